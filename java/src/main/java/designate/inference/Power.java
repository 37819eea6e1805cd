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

  /** Returns the chance that the test rejects, given the true effect. */
  public double at(double effect) {
    double shift = Math.abs(effect) / standardError;
    double critical = Distributions.criticalT(alpha, df);
    // Average over the log of the estimated variance, whose density is smooth for every df.
    double half = df / 2;
    double logNormalizer = half * Math.log(half) - half - Gamma.logGamma(half);
    UnivariateFunction logDensity = u -> logNormalizer + half * (u - Math.expm1(u));
    UnivariateFunction integrand =
        u -> {
          double bar = critical * Math.exp(u / 2);
          double rejects =
              Distributions.lowerNormal(shift - bar) + Distributions.lowerNormal(-shift - bar);
          return rejects * Math.exp(logDensity.value(u));
        };
    double power =
        new IterativeLegendreGaussIntegrator(6, 1e-10, 1e-12)
            .integrate(1_000_000, integrand, edge(logDensity, -1), edge(logDensity, 1));
    return Math.min(1, power);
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
    double upper = standardError;
    while (at(upper) < power) {
      upper *= 2;
    }
    return Distributions.root(effect -> at(effect) - power, 0, upper);
  }
}
