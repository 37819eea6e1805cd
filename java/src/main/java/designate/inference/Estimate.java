package designate.inference;

import designate.numeric.Distributions;

/**
 * An estimate with its t test. With a standard error of zero or NaN there is no test, and the
 * statistic, the p-value and the margin are NaN.
 *
 * @param value the estimate
 * @param standardError its standard error
 * @param df the degrees of freedom
 */
public record Estimate(double value, double standardError, double df) {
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
