package designate.planning;

import designate.inference.Scale;
import designate.numeric.Distributions;
import java.util.Arrays;
import org.apache.commons.math3.analysis.UnivariateFunction;

/**
 * The values that an interval must exclude, on the scale of the link. One of them shows
 * non-inferiority, and two show equivalence.
 *
 * @param low the margin below no effect, or minus infinity
 * @param high the margin above it, or infinity
 */
public record Margins(double low, double high) {
  private static final int STEPS = 100;

  /** Reads one margin or two, as users give them. */
  public static Margins of(double[] given, Scale scale) {
    double[] linked =
        Arrays.stream(given).map(x -> scale == Scale.DIFFERENCE ? x : Math.log(x)).toArray();
    return new Margins(
        Arrays.stream(linked).filter(x -> x < 0).min().orElse(Double.NEGATIVE_INFINITY),
        Arrays.stream(linked).filter(x -> x > 0).max().orElse(Double.POSITIVE_INFINITY));
  }

  /** Returns how far an effect lies inside the nearer margin, which is negative outside it. */
  double room(double effect) {
    return Math.min(effect - low, high - effect);
  }

  /** Returns whether an effect is at a margin or beyond it, but for rounding. */
  boolean exclude(double effect) {
    return room(effect) <= 1e-12 * Math.abs(effect);
  }

  /**
   * Returns the effect nearest to a margin that has a power, or NaN if there is none.
   *
   * @param power the power at an effect, or NaN if that effect is impossible
   * @param error about the size of the standard error
   * @param up whether to start from the higher margin, if there are two
   */
  double nearest(UnivariateFunction power, double wanted, double error, boolean up) {
    boolean two = Double.isFinite(high - low);
    boolean fromHigh = two ? up : Double.isFinite(high);
    double near = fromHigh ? high : low;
    double step = (fromHigh ? -1 : 1) * (two ? (high - low) / STEPS : error / 4);
    UnivariateFunction excess = effect -> power.value(effect) - wanted;
    // The power falls again at another margin, or as a risk nears its limit, so this walks.
    for (int i = 0; i < STEPS; i++) {
      double far = near + step;
      if (excess.value(far) >= 0) {
        return excess.value(near) < 0
            ? Distributions.root(excess, Math.min(near, far), Math.max(near, far))
            : Double.NaN;
      }
      near = far;
      step *= two ? 1 : 1.1;
    }
    return Double.NaN;
  }
}
