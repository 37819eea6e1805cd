package designate.design;

import designate.estimate.Model;
import designate.inference.AndersonRubin;
import designate.inference.Estimate;
import designate.inference.JointCovariance;
import designate.inference.JointEstimates;
import designate.inference.Options;
import designate.linearization.Linearization;
import designate.variance.SeType;
import designate.variance.Variance;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** A comparison, estimated, in any kind of trial. */
public interface Effect {
  /** Estimates a parallel trial's effect of assignment, or that on compliers if it has receipt. */
  static ParallelEffect of(Comparison comparison, Options options) {
    return ParallelEffect.of(comparison, options);
  }

  /** Prepares the Anderson-Rubin tests of some effects on compliers. */
  static AndersonRubin andersonRubin(List<ParallelEffect> effects) {
    return ParallelEffect.andersonRubin(effects);
  }

  /** Returns some effects of one trial, with the covariance that their shared clusters give. */
  static JointEstimates jointly(List<? extends Effect> effects) {
    List<JointCovariance.Member> members = new ArrayList<>();
    IdentityHashMap<Sample, Map<Integer, Integer>> armKeys = new IdentityHashMap<>();
    for (Effect effect : effects) {
      Comparison comparison = effect.comparison();
      Map<Integer, Integer> keys =
          armKeys.computeIfAbsent(comparison.sample(), sample -> new HashMap<>());
      int[] arms = {
        keys.computeIfAbsent(comparison.control(), arm -> 2 * members.size()),
        keys.computeIfAbsent(comparison.treated(), arm -> 2 * members.size() + 1)
      };
      members.add(effect.member(arms));
    }
    return new JointEstimates(
        effects.stream().map(Effect::estimate).toList(), JointCovariance.of(members));
  }

  /** Returns the two arms. */
  Comparison comparison();

  /** Returns the estimate, which for a ratio is its log. */
  Estimate estimate();

  /** Returns the arms' adjusted means, and the units with their coefficients and terms. */
  Linearization linearization();

  /** Returns the scores of the linearization. */
  Variance variance();

  /** Returns the model used. */
  Model model();

  /** Returns the standard error used. */
  SeType seType();

  /** Returns the number of blocks, or of their periods, that have a single cluster in one arm. */
  int smallBlocks();

  /** Returns each set of the covariates' slopes, with NaN for a column that was dropped. */
  double[][] slopes();

  /** Returns the outcome in each arm, unadjusted. */
  ArmSummary arms();

  /** Returns the signs that the interval may be too short. */
  Cautions cautions(double alpha);

  /** Returns its place among other estimates, given the numbers by which they know its arms. */
  JointCovariance.Member member(int[] armKeys);
}
