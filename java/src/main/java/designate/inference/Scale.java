package designate.inference;

import designate.linearization.Linearization;
import designate.linearization.Ratio;
import designate.linearization.Rounding;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import org.jspecify.annotations.Nullable;

/** How two arms' adjusted means are compared: by g(treated) - g(control), for a link g. */
public enum Scale {
  /** The difference. */
  DIFFERENCE(null),
  /** The log of the ratio. */
  RATIO(Ratio.OF_MEANS),
  /** The log of the ratio of the odds. */
  ODDS_RATIO(Ratio.OF_ODDS);

  private final @Nullable Ratio ratio;

  Scale(@Nullable Ratio ratio) {
    this.ratio = ratio;
  }

  /** Returns g(mean). */
  public double link(double mean) {
    return ratio == null ? mean : ratio.link(mean);
  }

  /** Returns the mean whose link has a value. */
  public double mean(double link) {
    return ratio == null ? link : ratio.mean(link);
  }

  /** Returns g'(mean). */
  public double slope(double mean) {
    return ratio == null ? 1 : ratio.slope(mean);
  }

  /** Returns the effect on this scale, from the adjusted means of the moments' first outcome. */
  public Linearization linearize(
      Units units, double[] adjusted, ClusterMoments moments, Rounding rounding) {
    double origin = moments.origin()[moments.covariates()];
    Linearization difference = Linearization.ofDifference(units, adjusted, origin, rounding);
    return ratio == null
        ? difference
        : ratio.of(difference, moments.means()[moments.covariates()], origin);
  }
}
