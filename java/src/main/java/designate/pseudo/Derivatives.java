package designate.pseudo;

import designate.numeric.Vectors;

/** Turns the derivatives of an effect that has no unit into pseudo-outcomes. */
final class Derivatives {
  // Where all values are tied, rounding would otherwise be taken for an effect or a variance.
  private static final double NOISE = 1e-11;

  private Derivatives() {}

  /** Centres an arm's derivatives at a value, in place. */
  static double[] centredAt(double value, double[] derivatives, OrderedRows arm) {
    double mean = Vectors.dot(derivatives, arm.share());
    double centre = Math.abs(value) < NOISE ? 0 : value;
    for (int i = 0; i < derivatives.length; i++) {
      double deviation = derivatives[i] - mean;
      derivatives[i] = centre + (Math.abs(deviation) < NOISE ? 0 : deviation);
    }
    return derivatives;
  }
}
