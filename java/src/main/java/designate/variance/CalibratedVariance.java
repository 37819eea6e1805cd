package designate.variance;

import designate.linearization.Linearization;
import designate.linearization.RepeatedUnits;
import designate.linearization.ResidualMap;

/**
 * The calibrated variance: the correction of Bell and McCaffrey (2002) at the level of the units'
 * means, with Satterthwaite's df. With R the map from those means to residuals and c the estimate's
 * coefficients on them, owner j's score is c_j' (R_j R_j')^(-1/2) times its residuals. The sum of
 * the squared scores is unbiased when the means are independent and have equal variance.
 */
@FunctionalInterface
public interface CalibratedVariance {
  /** Prepares the correction for any estimates whose units have this map to their residuals. */
  static CalibratedVariance over(ResidualMap map) {
    return map instanceof RepeatedUnits repeated
        ? new RepeatedUnitCorrection(repeated)
        : estimate -> new SingleUnitCorrection(estimate).ofAverage();
  }

  /** Prepares it for one estimate and for its blocks' own effects, in a trial of one period. */
  static VarianceEstimator withBlocks(Linearization estimate) {
    return new SingleUnitCorrection(estimate);
  }

  /**
   * Returns an estimate's variance.
   *
   * @throws DesignException if the residuals show none of it
   */
  Variance of(Linearization estimate);
}
