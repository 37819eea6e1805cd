package designate.linearization;

import designate.estimate.Regression;
import designate.moments.ClusterMoments;
import org.apache.commons.math3.util.MathArrays;

/**
 * The size below which an estimate or a standard error is only rounding error, and is reported as
 * zero.
 *
 * @param noise that size
 * @param spread the outcome's standard deviation among persons
 */
public record Rounding(double noise, double spread) {
  /** No rounding at all. */
  public static final Rounding NONE = new Rounding(0, 0);

  // Rounding error reaches these shares of the outcome's standard deviation and of its size.
  private static final double SHARE_OF_SPREAD = 1e-11;
  private static final double SHARE_OF_SIZE = 1e-20;

  // Nearly collinear covariates raise it, to at most this share of the standard deviation.
  private static final double MOST_FROM_COLLINEARITY = 1e-4;

  // Check for rounding from collinearity only when the SE is below 1% of the unadjusted one.
  private static final double SUSPECT_SE_RATIO = 1e-2;

  /** Returns the rounding in the unit means of the first outcome of pooled moments. */
  public static Rounding of(ClusterMoments pooled) {
    int outcome = pooled.covariates();
    double mean = pooled.poolMean(0, outcome);
    double spread = deviation(pooled.squaresAbout(mean, 0, outcome), pooled);
    // The origin may be another subgroup's value, and summing over clusters rounds that distance.
    double summing = pooled.clusters().count() * Math.ulp(1.0) * mean;
    double size = Math.abs(pooled.origin()[outcome]);
    return new Rounding(
        SHARE_OF_SPREAD * spread + SHARE_OF_SIZE * size + Math.abs(summing), spread);
  }

  /** Returns a column's standard deviation among all the persons of pooled moments. */
  public static double standardDeviation(ClusterMoments pooled, int column) {
    return deviation(pooled.totalSquares(0, column), pooled);
  }

  // Where outcomes cancel, rounding can leave a sum of squares just below zero.
  private static double deviation(double squares, ClusterMoments pooled) {
    return Math.sqrt(Math.max(0, squares) / pooled.poolWeight(0));
  }

  /** Adds the rounding of other outcomes from which this one was made. */
  public Rounding plus(double inherited) {
    return new Rounding(noise + inherited, spread);
  }

  /** Returns the rounding after the outcome is multiplied by a positive factor. */
  public Rounding times(double factor) {
    return new Rounding(factor * noise, factor * spread);
  }

  /** Allows for the digits that nearly collinear covariates cost a suspiciously small variance. */
  public Rounding withCollinearity(Regression regression, double variance) {
    double unadjusted = 2 * spread / Math.sqrt(regression.moments().clusters().count());
    if (Math.sqrt(variance) > SUSPECT_SE_RATIO * unadjusted) {
      return this;
    }
    double error = 0;
    for (int pool = 0; pool < regression.moments().pools(); pool++) {
      error = Math.max(error, regression.factor(pool).relativeError());
    }
    double norm =
        MathArrays.safeNorm(regression.throughSlopes(regression.contrast()).coefficients());
    return new Rounding(
        Math.max(noise, Math.min(error, MOST_FROM_COLLINEARITY) * spread * norm), spread);
  }

  /** Returns a value, or zero if it is no more than rounding error. */
  public double zeroIfNoise(double value) {
    return Math.abs(value) <= noise ? 0 : value;
  }
}
