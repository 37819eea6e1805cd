package designate.outcomes;

import designate.design.ArmSummary;
import designate.design.Comparison;
import designate.design.Completion;
import designate.design.Effect;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.numeric.Distributions;
import designate.response.ResponseModel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.UnivariateFunction;

/**
 * How far the outcomes of those lost would have to differ from what response weights gave them, for
 * a limit of the interval to reach no effect.
 */
public final class TippingPoint {
  private static final int MOST_STEPS = 60;
  // The search ends this many standard deviations out.
  private static final double FARTHEST = 1e4;

  private final Comparison comparison;
  private final Completion completion;
  private final Options options;
  private final double deviation;

  /** Prepares the search for a comparison whose sample has response weights. */
  public TippingPoint(Comparison comparison, Options options) {
    this.comparison = comparison;
    this.options = options;
    completion = Objects.requireNonNull(comparison.sample().completion());
    deviation = Effect.of(comparison, options).arms().deviation(ArmSummary.Yardstick.POOLED);
  }

  /**
   * Returns the estimate after each arm's lost are shifted; NaN where a ratio is then undefined.
   */
  public Estimate shifted(double control, double treated) {
    Sample sample =
        completion.shifted(
            comparison.sample(), arm -> arm == comparison.control() ? control : treated);
    try {
      return Effect.of(new Comparison(sample, comparison.treated(), comparison.control()), options)
          .estimate();
    } catch (DesignException undefined) {
      return new Estimate(Double.NaN, Double.NaN, Double.NaN);
    }
  }

  /** Returns the weights of one of the two arms. */
  public ResponseModel.Summary weights(int arm) {
    return Objects.requireNonNull(completion.weights().get(arm));
  }

  /** Returns the least and the greatest shift of an arm, which keep a risk between 0 and 1. */
  public double[] range(int arm) {
    double mean = weights(arm).lostMean();
    if (Double.isNaN(mean)) {
      return new double[2];
    }
    return comparison.sample().totals().range().binary()
        ? new double[] {Math.min(0, -mean), Math.max(0, 1 - mean)}
        : new double[] {-FARTHEST * deviation, FARTHEST * deviation};
  }

  /** Returns the shift of one arm's lost that is nearest 0 and tips the interval, or else NaN. */
  public double shift(int arm, double alpha) {
    DoubleStream.Builder roots = DoubleStream.builder();
    for (int side : new int[] {-1, 1}) {
      UnivariateFunction limit =
          shift -> {
            Estimate estimate = arm == comparison.control() ? shifted(shift, 0) : shifted(0, shift);
            return estimate.value() + side * estimate.margin(alpha);
          };
      Arrays.stream(range(arm)).forEach(end -> roots.add(firstRoot(limit, end)));
    }
    // NaN sorts last.
    return roots.build().boxed().min(Comparator.comparingDouble(Math::abs)).orElseThrow();
  }

  // Walks from 0 toward an end in growing steps, and in shrinking ones where the limit is
  // undefined.
  private double firstRoot(UnivariateFunction limit, double end) {
    double start = limit.value(0);
    double near = 0;
    double step = Math.copySign(deviation / 4, end);
    for (int i = 0; i < MOST_STEPS && near != end; i++) {
      double far = Math.abs(near + step) < Math.abs(end) ? near + step : end;
      double value = limit.value(far);
      if (value * start <= 0) {
        return Distributions.root(limit, Math.min(near, far), Math.max(near, far));
      }
      near = Double.isNaN(value) ? near : far;
      step *= Double.isNaN(value) ? 0.25 : 2;
    }
    return Double.NaN;
  }
}
