package designate.design;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.ComplierEffect;
import designate.inference.Estimate;
import designate.inference.JointCovariance;
import designate.inference.JointEstimates;
import designate.inference.Options;
import designate.inference.Scale;
import designate.moments.ClusterMoments;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A comparison, estimated.
 *
 * @param comparison the two arms
 * @param moments their moments
 * @param analysis the analysis whose scores are the estimate's
 * @param complier the effect on compliers, where the sample's second outcome is receipt
 */
public record Effect(
    Comparison comparison,
    ClusterMoments moments,
    Analysis analysis,
    @Nullable ComplierEffect complier) {
  /** Estimates the effect of assignment, or that on compliers if the sample has receipt. */
  public static Effect of(Comparison comparison, Options options) {
    ClusterMoments moments = comparison.momentsToEstimate(options);
    Assignment assignment = comparison.assignment(moments);
    if (!comparison.sample().hasReceipt()) {
      // A hazard ratio's pseudo-outcomes are already on the log scale.
      Options own = comparison.sample().hasArmValues() ? options : options.with(Scale.DIFFERENCE);
      return new Effect(comparison, moments, new Analysis(moments, assignment, own), null);
    }
    ComplierEffect complier = new ComplierEffect(moments, assignment, options);
    return new Effect(comparison, moments, complier.remainder(), complier);
  }

  /** Returns the estimate. */
  public Estimate estimate() {
    return complier == null ? analysis.estimate() : complier.estimate();
  }

  /** Returns the factor from the analysis's scores to the estimate's. */
  double scale() {
    return complier == null ? 1 : complier.scale();
  }

  /** Returns the analysis's coefficients on the adjusted cluster means. */
  double[] coefficients() {
    return analysis.fit().regression().contrast().coefficients();
  }

  /** Returns the outcome in each arm, unadjusted. */
  public ArmSummary arms() {
    return ArmSummary.of(moments, analysis.assignment());
  }

  /** Returns some effects with their covariance. */
  public static JointEstimates jointly(List<Effect> effects) {
    List<Estimate> estimates = new ArrayList<>();
    List<JointCovariance.Member> members = new ArrayList<>();
    for (Effect effect : effects) {
      estimates.add(effect.estimate());
      members.add(
          new JointCovariance.Member(effect.analysis, effect.scale(), effect.comparison.units()));
    }
    return new JointEstimates(estimates, JointCovariance.of(members));
  }
}
