package designate.linearization;

import designate.moments.DesignException;
import designate.moments.Problem;

/**
 * One difference over another, as a complier effect is the effect on the outcome over the effect on
 * receipt. Its terms are those of numerator - quotient x denominator, over the denominator.
 *
 * @param numerator the effect on the outcome
 * @param denominator the effect on receipt
 */
public record Quotient(Linearization numerator, Linearization denominator) {
  // A denominator below this share of its outcome's standard deviation is taken as zero.
  private static final double NO_EFFECT = 1e-10;

  /** Checks that the denominator is not zero. */
  public Quotient {
    DesignException.throwIf(
        Math.abs(denominator.value()) <= NO_EFFECT * denominator.rounding().spread(),
        Problem.NO_FIRST_STAGE);
  }

  /** Returns the quotient. */
  public double value() {
    return numerator.value() / denominator.value();
  }

  /** Returns the rounding that numerator - quotient x denominator has from the two. */
  public double inheritedNoise() {
    return numerator.rounding().noise() + Math.abs(value()) * denominator.rounding().noise();
  }
}
