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

  /** Returns whether a block has fewer than two clusters in an arm. */
  public boolean hasSmallBlocks() {
    return Math.min(treatedShare, 1 - treatedShare) * clusters / blocks < 2 - 1e-9;
  }

  /** Returns the power of the test of the average person's effect, if the blocks are alike. */
  public Power power(double alpha) {
    return power(alpha, 0, sizeVariation);
  }

  /**
   * Returns the power of the test of the average person's effect. With small blocks the estimate is
   * Hajek's, which keeps the differences between blocks in proportion to those of size within them.
   *
   * @param alpha the test's level
   * @param blockSpread the standard deviation of the blocks' levels
   * @param variationInBlocks the sizes' standard deviation within blocks, over their overall mean
   */
  public Power power(double alpha, double blockSpread, double variationInBlocks) {
    boolean small = hasSmallBlocks();
    double between = icc * (1 - betweenExplained) * (1 + sizeVariation * sizeVariation);
    double within = (1 - icc) * (1 - withinExplained) / size;
    double levels = small ? Math.pow(blockSpread * variationInBlocks, 2) : 0;
    double total = between + within + levels;
    double df = (small ? blocks - 1 : clusters - 2.0 * blocks) - covariates;
    DesignException.throwIf(df < 1, Problem.NO_DF);
    if (small && sizeVariation > 0) {
      // Given the blocks, the term for their levels is estimated almost without error.
      df = 1 + (df - 1) / (1 + unevenness(variationInBlocks) * (1 - levels / total));
    }
    return new Power(Math.sqrt(total / (treatedShare * (1 - treatedShare) * clusters)), df, alpha);
  }

  /**
   * Returns the squared coefficient of variation of a pair's sum of squared sizes, for gamma sizes.
   * Satterthwaite's df, which go with the Hajek estimate, fall by one plus this factor.
   */
  private double unevenness(double variationInBlocks) {
    double squared = sizeVariation * sizeVariation;
    double ofCluster = (1 + 2 * squared) * (1 + 3 * squared) / (1 + squared) - 1;
    double correlation = Math.max(0, 1 - variationInBlocks * variationInBlocks / squared);
    return ofCluster * (1 + correlation) / 2;
  }
}
