package designate.inference;

import designate.linearization.Rounding;
import designate.numeric.Distributions;
import designate.variance.Variance;

/**
 * An estimate with its t test. With a standard error of zero or NaN there is no test, and the
 * statistic, the p-value and the margin are NaN.
 *
 * @param value the estimate
 * @param standardError its standard error
 * @param df the degrees of freedom
 */
public record Estimate(double value, double standardError, double df) {
  /** Pairs a value with its variance. Rounding error is reported as the zero that it is. */
  public static Estimate of(double value, Variance variance, Rounding rounding) {
    return of(value, variance.value(), variance.df(), rounding);
  }

  static Estimate of(double value, double variance, double df, Rounding rounding) {
    double standardError = rounding.zeroIfNoise(Math.sqrt(variance));
    return new Estimate(standardError > 0 ? value : rounding.zeroIfNoise(value), standardError, df);
  }

  /** Returns the t statistic against zero. */
  public double statistic() {
    return standardError > 0 ? value / standardError : Double.NaN;
  }

  /** Returns the two-sided p-value against zero. */
  public double probability() {
    return Distributions.twoSidedT(statistic(), df);
  }

  /** Returns half the width of the 1 - alpha confidence interval. */
  public double margin(double alpha) {
    return standardError > 0 ? Distributions.criticalT(alpha, df) * standardError : Double.NaN;
  }
}
