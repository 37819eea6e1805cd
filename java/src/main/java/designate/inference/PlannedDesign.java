package designate.inference;

import designate.moments.DesignException;
import designate.moments.Problem;

/**
 * Planning values for a trial, in units of the outcome's standard deviation within blocks.
 *
 * @param clusters m, the number of clusters in all
 * @param blocks h, the number of blocks
 * @param size the mean number of persons in a cluster
 * @param sizeVariation the coefficient of variation of the cluster sizes
 * @param icc the share of the outcome's variance that lies between clusters
 * @param betweenExplained the share of the variance between clusters that covariates explain
 * @param withinExplained the share of the variance within clusters that covariates explain
 * @param covariates v, the number of covariate columns
 * @param treatedShare the share of clusters treated
 */
public record PlannedDesign(
    int clusters,
    int blocks,
    double size,
    double sizeVariation,
    double icc,
    double betweenExplained,
    double withinExplained,
    int covariates,
    double treatedShare) {

  /** Returns the power of the test of the average person's effect. */
  public Power power(double alpha) {
    double between = icc * (1 - betweenExplained) * (1 + sizeVariation * sizeVariation);
    double within = (1 - icc) * (1 - withinExplained) / size;
    double variance = (between + within) / (treatedShare * (1 - treatedShare) * clusters);
    boolean small = Math.min(treatedShare, 1 - treatedShare) * clusters / blocks < 2 - 1e-9;
    double df = (small ? blocks - 1 : clusters - 2 * blocks) - covariates;
    DesignException.throwIf(df < 1, Problem.NO_DF);
    return new Power(Math.sqrt(variance), df, alpha);
  }
}
