package designate.inference;

import designate.numeric.Distributions;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.integration.IterativeLegendreGaussIntegrator;
import org.apache.commons.math3.special.Gamma;

/**
 * The power of a two-sided t test, from the noncentral t distribution.
 *
 * @param standardError the estimator's true standard error
 * @param df the test's degrees of freedom
 * @param alpha the test's level
 */
public record Power(double standardError, double df, double alpha) {
  private static final double NEGLIGIBLE_TAIL = 1e-13;
  private static final double NEGLIGIBLE_DEVIATE = 9;

  // A narrower range has too few distinct numbers for the integrator.
  private static final double NARROW = 1e-9;

  /** Returns the chance that the test rejects, given the true effect. */
  public double at(double effect) {
    return atShift(Math.abs(effect) / standardError, Distributions.criticalT(alpha, df));
  }

  /**
   * Returns the chance that the interval excludes two values, which lie some way below and above
   * the true effect. One of the distances may be infinite.
   */
  public double between(double below, double above) {
    double critical = Distributions.criticalT(alpha, df);
    double near = Math.min(below, above) / standardError;
    double far = Math.max(below, above) / standardError;
    return overBars(
        bar -> Distributions.lowerNormal(near - bar) - Distributions.lowerNormal(bar - far),
        near,
        Math.min(near + NEGLIGIBLE_DEVIATE, (near + far) / 2),
        critical);
  }

  private double atShift(double shift, double critical) {
    return overBars(
        bar -> Distributions.lowerNormal(shift - bar) + Distributions.lowerNormal(-shift - bar),
        shift,
        shift + NEGLIGIBLE_DEVIATE,
        critical);
  }

  // Averages a chance over the bars, or half widths of the interval. It is 0 beyond the highest.
  private double overBars(
      UnivariateFunction chance, double shift, double highest, double critical) {
    // Average over the log of the estimated variance, whose density is smooth for every df.
    double half = df / 2;
    double logNormalizer = half * Math.log(half) - half - Gamma.logGamma(half);
    UnivariateFunction logDensity = u -> logNormalizer + half * (u - Math.expm1(u));
    UnivariateFunction integrand =
        u -> chance.value(critical * Math.exp(u / 2)) * Math.exp(logDensity.value(u));
    // Rejection goes from certain to impossible where the bar passes the shift. With few df and a
    // strict level that is a cliff, so it is integrated apart from the plateau before it.
    double first = edge(logDensity, -1);
    double last = edge(logDensity, 1);
    double cliff = 2 * Math.log(Math.max(0, shift - NEGLIGIBLE_DEVIATE) / critical);
    double foot = 2 * Math.log(Math.max(0, highest) / critical);
    if (cliff >= last) {
      return 1;
    }
    return Math.min(
        1,
        integral(integrand, first, cliff)
            + integral(integrand, Math.max(first, cliff), Math.min(last, foot)));
  }

  private static double integral(UnivariateFunction integrand, double from, double to) {
    if (to - from < NARROW) {
      return from < to ? (to - from) * integrand.value((from + to) / 2) : 0;
    }
    return new IterativeLegendreGaussIntegrator(6, 1e-10, 1e-12, 4, 64)
        .integrate(1_000_000, integrand, from, to);
  }

  private double edge(UnivariateFunction logDensity, int direction) {
    double u = direction / Math.sqrt(df);
    while (logDensity.value(u) > Math.log(NEGLIGIBLE_TAIL)) {
      u *= 1.5;
    }
    return u;
  }

  /** Returns the smallest effect that is detected with a power above alpha and below 1. */
  public double detectableEffect(double power) {
    double critical = Distributions.criticalT(alpha, df);
    UnivariateFunction excess = shift -> atShift(shift, critical) - power;
    double upper = 1;
    while (excess.value(upper) < 0) {
      upper *= 2;
    }
    return excess.value(0) >= 0 ? 0 : standardError * Distributions.root(excess, 0, upper);
  }
}
