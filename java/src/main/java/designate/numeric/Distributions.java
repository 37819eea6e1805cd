package designate.numeric;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;

/** Tail areas and quantiles, through Commons Math, kept accurate far into the tails. */
public final class Distributions {
  private static final double ACCURACY = 1e-13;
  private static final double SMALLEST_INVERTIBLE_TAIL = 1e-12;

  private Distributions() {}

  /** Returns P(|T| > |t|) for Student's T. */
  public static double twoSidedT(double t, double df) {
    return upperF(t * t, 1, df);
  }

  /** Returns the t with P(|T| > t) = alpha. */
  public static double criticalT(double alpha, double df) {
    if (Double.isNaN(df)) {
      return Double.NaN;
    }
    double upper = 2;
    while (twoSidedT(upper, df) > alpha) {
      upper *= 2;
    }
    return root(t -> twoSidedT(t, df) / alpha - 1, upper > 2 ? upper / 2 : 0, upper);
  }

  /** Returns P(F > f). */
  public static double upperF(double f, double numeratorDf, double denominatorDf) {
    double x = denominatorDf / (denominatorDf + numeratorDf * f);
    return Beta.regularizedBeta(x, denominatorDf / 2, numeratorDf / 2);
  }

  /** Returns P(X > x) for a chi-squared X. */
  public static double upperChiSquared(double x, double df) {
    return Gamma.regularizedGammaQ(df / 2, x / 2);
  }

  /** Returns P(Z < z) for a standard normal Z. */
  public static double lowerNormal(double z) {
    return Erf.erfc(-z / Math.sqrt(2)) / 2;
  }

  /** Returns the z with P(Z < z) = p. */
  public static double normalQuantile(double p) {
    return Math.sqrt(2) * Erf.erfInv(2 * p - 1);
  }

  /** Returns the square of the normal deviate that is as extreme as t is on its df. */
  public static double squaredNormalEquivalent(double t, double df) {
    double tail = Math.max(twoSidedT(t, df), Double.MIN_NORMAL);
    if (tail > SMALLEST_INVERTIBLE_TAIL) {
      return Math.pow(normalQuantile(tail / 2), 2);
    }
    // The quantile function runs out of digits here; Mills' ratio does not.
    double leading = -2 * Math.log(tail);
    return leading - Math.log(Math.PI / 2 * leading);
  }

  /** Returns a root of a function that changes sign between the bounds. */
  public static double root(UnivariateFunction function, double lower, double upper) {
    return new BrentSolver(ACCURACY, ACCURACY * (upper - lower), 0)
        .solve(1000, function, lower, upper);
  }
}
