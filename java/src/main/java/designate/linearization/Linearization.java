package designate.linearization;

import designate.estimate.AdjustedMeans;
import designate.numeric.Vectors;

/**
 * An estimate to first order: its error is that of the sum of {@code coefficients[j] * terms[j]}
 * over the units. A variance needs nothing else of it, so a new estimator only has to make one.
 *
 * @param value the estimate
 * @param armMeans the control and the treated arm's means, in the outcome's own units
 * @param units each unit's arm and coefficient, its owner, and the map to its residual
 * @param terms each unit's adjusted mean, or what stands in for it on the estimate's scale
 * @param rounding how much of a term may be rounding error
 */
public record Linearization(
    double value, double[] armMeans, Units units, double[] terms, Rounding rounding) {
  /** Returns the difference that a fit estimates, with no allowance for rounding. */
  public static Linearization of(AdjustedMeans fit) {
    return ofDifference(Units.of(fit), fit.values(), 0, Rounding.NONE);
  }

  /** Returns the same estimate, with other owners or another map for its units. */
  public Linearization with(Units others) {
    return new Linearization(value, armMeans, others, terms, rounding);
  }

  /**
   * Returns the difference between the arms' means.
   *
   * @param adjusted each unit's covariate-adjusted mean, less the origin
   */
  public static Linearization ofDifference(
      Units units, double[] adjusted, double origin, Rounding rounding) {
    double[] means = units.armMeans(adjusted);
    for (int arm = 0; arm < means.length; arm++) {
      means[arm] = rounding.zeroIfNoise(means[arm] + origin);
    }
    return new Linearization(
        Vectors.dot(units.coefficients(), adjusted), means, units, adjusted, rounding);
  }
}
