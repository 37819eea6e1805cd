package designate.design;

import designate.moments.ClusterMoments;
import designate.moments.Spread;
import designate.response.ResponseModel;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * What a sample keeps where response weights gave everyone assigned an outcome.
 *
 * @param observed the sample of those who have their own outcome
 * @param withLost everyone's moments, with an indicator of being lost as a second outcome
 * @param weights each arm's weights, by its number
 */
public record Completion(
    Sample observed, ClusterMoments withLost, Map<Integer, ResponseModel.Summary> weights) {
  /** Returns everyone's sample, with a shift for each arm added to the outcomes of its lost. */
  public Sample shifted(Sample everyone, IntToDoubleFunction shiftOfArm) {
    ClusterMoments moments =
        withLost.withSecondOutcomeAdded(
            j -> shiftOfArm.applyAsDouble(everyone.arm(j)),
            matrix -> shiftOfArm.applyAsDouble(everyone.slices().arm()[matrix]));
    return new Sample(
        everyone.roster(),
        everyone.units(),
        moments,
        everyone.slices(),
        everyone.estimand(),
        everyone.totals(),
        everyone.losses(),
        null,
        this);
  }

  /** Summarizes the observed outcomes in a comparison's arms and blocks. */
  ArmSummary observedIn(Comparison comparison) {
    int[] blocks = comparison.blocks();
    Spread[] spreads =
        Spread.ofOutcome(
            observed.moments(),
            3,
            j -> {
              boolean compared = Arrays.binarySearch(blocks, observed.block(j)) >= 0;
              int arm = compared ? observed.arm(j) : -1;
              return arm == comparison.control() ? 0 : arm == comparison.treated() ? 1 : 2;
            });
    return new ArmSummary(spreads[0], spreads[1]);
  }
}
