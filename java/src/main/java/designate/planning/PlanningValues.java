package designate.planning;

import designate.inference.PlannedDesign;

/**
 * What is assumed of a trial's clusters, however many they are. {@link PlannedDesign} defines each.
 *
 * @param size the mean number of persons in a cluster
 * @param sizeVariation the sizes' coefficient of variation
 * @param variationInBlocks the part of that within blocks
 * @param icc the share of the variance within blocks that lies between clusters
 * @param betweenExplained the share of the variance between clusters that covariates explain
 * @param withinExplained the same within clusters
 * @param covariates the number of covariate columns
 * @param blockSpread the standard deviation of the blocks' levels, over that within blocks
 */
public record PlanningValues(
    double size,
    double sizeVariation,
    double variationInBlocks,
    double icc,
    double betweenExplained,
    double withinExplained,
    int covariates,
    double blockSpread) {

  /** Returns the values once a share of persons is lost at random, which also spreads the sizes. */
  public PlanningValues afterAttrition(double lost) {
    double remaining = size * (1 - lost);
    double added = Math.sqrt(lost / remaining);
    return new PlanningValues(
        remaining,
        Math.hypot(sizeVariation, added),
        Math.hypot(variationInBlocks, added),
        icc,
        betweenExplained,
        withinExplained,
        covariates,
        blockSpread);
  }

  PlannedDesign design(int clusters, int blocks, double treatedShare) {
    return new PlannedDesign(
        clusters,
        blocks,
        size,
        sizeVariation,
        icc,
        betweenExplained,
        withinExplained,
        covariates,
        treatedShare);
  }

  /** Returns the power against effects in standard deviations within blocks. */
  PlannedPower power(int clusters, int blocks, double treatedShare, double alpha) {
    return new PlannedPower(
        design(clusters, blocks, treatedShare), alpha, blockSpread, variationInBlocks);
  }
}
