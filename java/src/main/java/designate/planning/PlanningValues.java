package designate.planning;

/**
 * What is assumed of a trial's clusters, however many they are, in units of the outcome's standard
 * deviation within blocks.
 *
 * @param size the mean number of persons in a cluster
 * @param sizeVariation the sizes' coefficient of variation
 * @param variationInBlocks the sizes' standard deviation within blocks, over their overall mean
 * @param icc the share of the variance within blocks that lies between clusters
 * @param betweenExplained the share of the variance between clusters that covariates explain
 * @param withinExplained the same within clusters
 * @param covariates the number of covariate columns
 * @param blockSpread the standard deviation of the blocks' levels, over that within blocks
 * @param covariateIcc the covariates' own ICC, which is 1 if they describe clusters. NaN stands for
 *     the ICC of the part of the outcome that they explain, or 1 if there is none.
 */
public record PlanningValues(
    double size,
    double sizeVariation,
    double variationInBlocks,
    double icc,
    double betweenExplained,
    double withinExplained,
    int covariates,
    double blockSpread,
    double covariateIcc) {

  /** Works out the covariates' ICC if it is not given. */
  public PlanningValues {
    if (Double.isNaN(covariateIcc)) {
      double explained = icc * betweenExplained + (1 - icc) * withinExplained;
      covariateIcc = explained > 0 ? icc * betweenExplained / explained : 1;
    }
  }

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
        blockSpread,
        covariateIcc);
  }

  /** Returns the variance between clusters that the covariates leave. */
  double between() {
    return icc * (1 - betweenExplained);
  }

  /** Returns the same within clusters. */
  double within() {
    return (1 - icc) * (1 - withinExplained);
  }

  /**
   * Returns the large-sample standard error of a trial without periods. The Hajek estimate keeps
   * the differences between blocks, in proportion to those of size within them.
   *
   * @param hajek the chance that the trial gets that estimate
   */
  double standardError(int clusters, double treatedShare, double hajek) {
    double variance =
        between() * (1 + sizeVariation * sizeVariation)
            + within() / size
            + hajek * Math.pow(blockSpread * variationInBlocks, 2);
    return Math.sqrt(variance / (treatedShare * (1 - treatedShare) * clusters));
  }

  /**
   * Returns the variance that the blocks' own effects add to the estimate, per unit of their own.
   * It is 1 / blocks if they weigh the same. The Hajek estimate weighs each by its treated
   * clusters.
   */
  double effectsShare(int clusters, int blocks, double treatedShare, double hajek) {
    double inBlocks = variationInBlocks * variationInBlocks;
    return (1 + sizeVariation * sizeVariation - inBlocks) / blocks
        + inBlocks * (1 - hajek + hajek / treatedShare) / clusters;
  }
}
