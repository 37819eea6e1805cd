package designate.randomization;

import designate.numeric.Vectors;

/**
 * One assignment's t statistic as a function of tau: (intercept - slope tau) over the root of least
 * + curvature (tau - vertex)^2. The variance is kept as a completed square, so it cannot go
 * negative.
 */
public record NullStatistic(
    double intercept, double slope, double least, double curvature, double vertex) {
  /** Stands for a statistic that an assignment leaves undefined. It is zero for every tau. */
  public static final NullStatistic UNDEFINED =
      new NullStatistic(0, 0, Double.POSITIVE_INFINITY, 0, 0);

  // The treatment's scores have a natural scale of 1; below this they are rounding noise.
  private static final double NOISE = 1e-24;

  /**
   * Returns the statistic, from the estimates and scores of the outcome and of actual treatment.
   */
  public static NullStatistic of(
      double intercept, double[] outcome, double slope, double[] treatment) {
    double curvature = Vectors.dot(treatment, treatment);
    if (curvature < NOISE) {
      return new NullStatistic(intercept, slope, Vectors.dot(outcome, outcome), 0, 0);
    }
    double vertex = Vectors.dot(outcome, treatment) / curvature;
    double[] rest = outcome.clone();
    Vectors.addScaled(rest, -vertex, treatment, 0, rest.length);
    return new NullStatistic(intercept, slope, Vectors.dot(rest, rest), curvature, vertex);
  }

  /** Returns t, taking an estimate or a standard error at or below the noise as zero. */
  double at(double tau, double noise) {
    double estimate = intercept - slope * tau;
    double standardError = Math.sqrt(least + curvature * (tau - vertex) * (tau - vertex));
    if (Math.abs(estimate) <= noise) {
      return 0;
    }
    return estimate / (standardError <= noise ? 0 : standardError);
  }
}
