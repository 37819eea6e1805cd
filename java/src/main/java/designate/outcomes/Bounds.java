package designate.outcomes;

import designate.inference.Estimate;
import designate.numeric.Distributions;

/**
 * The least and the greatest value that an effect can have, each estimated on the same df.
 *
 * @param low the lower bound
 * @param high the upper bound
 */
public record Bounds(Estimate low, Estimate high) {
  /**
   * Returns Imbens and Manski's (2004) interval for the effect: c standard errors beyond each
   * bound, where F(c + (high - low) / the larger error) - F(-c) = 1 - alpha for Student's F. As for
   * an estimate, it is NaN if there is no error.
   */
  double[] interval(double alpha) {
    double larger = Math.max(low.standardError(), high.standardError());
    if (!(larger > 0)) {
      return new double[] {Double.NaN, Double.NaN};
    }
    double gap = Math.max(0, high.value() - low.value()) / larger;
    double critical =
        Distributions.root(
            c -> (upperTail(c + gap) + upperTail(c)) / alpha - 1,
            -Distributions.criticalT(Math.min(0.5, 1 - alpha), low.df()),
            2 * Distributions.criticalT(alpha, low.df()));
    return new double[] {
      low.value() - critical * low.standardError(), high.value() + critical * high.standardError()
    };
  }

  /**
   * Returns that interval joined with the reversed bounds', unless the response rates differ at the
   * level. Alone it misses a skewed outcome's effect whenever chance picks the wrong arm to trim.
   */
  public double[] interval(double alpha, Bounds reversed, double rateGapProbability) {
    double[] own = interval(alpha);
    double[] other = rateGapProbability > alpha ? reversed.interval(alpha) : own;
    return Double.isNaN(other[0])
        ? own
        : new double[] {Math.min(own[0], other[0]), Math.max(own[1], other[1])};
  }

  private double upperTail(double t) {
    double beyond = Distributions.twoSidedT(t, low.df()) / 2;
    return t > 0 ? beyond : 1 - beyond;
  }
}
