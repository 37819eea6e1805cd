package designate.planning;

import designate.inference.Power;
import designate.numeric.Distributions;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;

/**
 * A design's power, averaged over the trials that it may give.
 *
 * @param average the test's standard error and its mean df
 * @param curve the power against an effect
 * @param between the chance that the interval excludes values so far below and above the effect
 * @param hajek the share of those trials that get the Hajek estimate
 */
record PlannedPower(
    Power average, UnivariateFunction curve, DoubleBinaryOperator between, double hajek) {
  /** Averages the power of some t tests, none of which is of the Hajek estimate. */
  PlannedPower(Power average, List<Power> equallyLikely) {
    this(
        average,
        effect -> equallyLikely.stream().mapToDouble(test -> test.at(effect)).average().orElse(0),
        (below, above) ->
            equallyLikely.stream()
                .mapToDouble(test -> test.between(below, above))
                .average()
                .orElse(0),
        0);
  }

  double at(double effect) {
    return curve.value(effect);
  }

  double detectableEffect(double power) {
    UnivariateFunction excess = effect -> at(effect) - power;
    if (excess.value(0) >= 0) {
      return 0;
    }
    double upper = 4 * average.standardError();
    while (excess.value(upper) < 0) {
      upper *= 2;
    }
    return Distributions.root(excess, 0, upper);
  }
}
