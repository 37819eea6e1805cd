package designate.design;

import designate.estimate.Assignment;
import designate.inference.Estimate;
import designate.moments.ClusterMoments;
import designate.moments.Spread;
import java.util.ArrayList;
import java.util.List;

/**
 * The outcome in the two arms of a comparison, unadjusted.
 *
 * @param control the control arm's persons
 * @param treated the treated arm's
 */
public record ArmSummary(Spread control, Spread treated) {
  // A standard deviation below this share of the mean is what rounding leaves of none.
  private static final double NOISE = 1e-14;

  /** What an effect is divided by to give its size. */
  public enum Yardstick {
    /** The control arm's standard deviation. */
    CONTROL,
    /** The two arms' pooled one, with Hedges's correction. */
    POOLED
  }

  /** Summarizes the first outcome of two arms' moments. */
  public static ArmSummary of(ClusterMoments moments, Assignment assignment) {
    Spread[] arms = Spread.ofOutcome(moments, 2, assignment::arm);
    return new ArmSummary(arms[0], arms[1]);
  }

  /** Divides estimates by deviations that are taken as fixed. Zero gives NaN. */
  public static List<Estimate> effectSizes(List<Estimate> estimates, double[] deviations) {
    List<Estimate> sizes = new ArrayList<>();
    for (int i = 0; i < estimates.size(); i++) {
      Estimate estimate = estimates.get(i);
      double factor = deviations[i] > 0 ? 1 / deviations[i] : Double.NaN;
      sizes.add(
          new Estimate(
              factor * estimate.value(), factor * estimate.standardError(), estimate.df()));
    }
    return sizes;
  }

  /** Returns the divisor of an effect size, which is zero if the outcome does not vary. */
  public double deviation(Yardstick yardstick) {
    double deviation =
        yardstick == Yardstick.CONTROL
            ? control.deviation()
            : control.pooledDeviation(treated)
                / (1 - 3 / (4 * (control.persons() + treated.persons()) - 9));
    double size = Math.max(Math.abs(control.mean()), Math.abs(treated.mean()));
    return deviation <= NOISE * size ? 0 : deviation;
  }
}
