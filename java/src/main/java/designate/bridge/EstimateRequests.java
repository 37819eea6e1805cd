package designate.bridge;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.inference.ComplierEffect;
import designate.inference.Estimate;
import designate.inference.JointCovariance;
import designate.inference.JointEstimates;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.parallel.Task;
import designate.variance.SeType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Requests for effects, their covariance, and tests and contrasts among them. */
final class EstimateRequests {
  private EstimateRequests() {}

  /**
   * Analyses every sample. One that cannot be analysed gets its problem and is left out of the
   * rest.
   */
  static Message estimate(Message request) {
    Options options = Marshal.options(request.message("options"));
    double alpha = request.number("alpha");
    List<Message> details = new ArrayList<>();
    List<Estimate> estimates = new ArrayList<>();
    List<JointCovariance.Member> members = new ArrayList<>();
    for (Message sample : request.messages("samples")) {
      ClusterMoments moments = Marshal.moments(sample);
      Assignment assignment = Marshal.assignment(sample, moments);
      int[] keys = sample.integers("cluster_keys");
      try {
        if (request.flag("complier")) {
          ComplierEffect effect = new ComplierEffect(moments, assignment, options);
          details.add(complierDetails(effect, alpha));
          estimates.add(effect.estimate());
          members.add(new JointCovariance.Member(effect.remainder(), effect.scale(), keys));
        } else {
          Analysis analysis = new Analysis(moments, assignment, options);
          details.add(effectDetails(analysis, alpha));
          estimates.add(analysis.estimate());
          members.add(new JointCovariance.Member(analysis, 1, keys));
        }
      } catch (DesignException e) {
        if (e.problem() == Problem.INVALID_VALUE) {
          throw e;
        }
        details.add(new Message().put("problem", e.problem()));
      }
    }
    return new Message()
        .put("table", Marshal.table(estimates, alpha))
        .put("details", details)
        .put("covariance", JointCovariance.of(members));
  }

  private static Message details(Analysis analysis, double alpha) {
    AdjustedMeans fit = analysis.fit();
    double[][] slopes = new double[fit.slopes().length][];
    for (int pool = 0; pool < slopes.length; pool++) {
      slopes[pool] = fit.regression().factor(pool).markDropped(fit.slopes()[pool]);
    }
    return new Message()
        .put("model", analysis.model())
        .put("se_type", analysis.seType())
        .put("small_blocks", analysis.assignment().smallBlocks())
        .put("calibrated_ratio", analysis.muchWiderCalibrated(alpha).orElse(Double.NaN))
        .put("unseen_share", analysis.variance().unseenShare())
        .put("slopes", slopes);
  }

  private static Message effectDetails(Analysis analysis, double alpha) {
    double deviation = analysis.controlStandardDeviation();
    return details(analysis, alpha)
        .put("arm_means", analysis.armMeans())
        .put("control_sd", deviation)
        .put("effect_size", deviation > 0 ? analysis.estimate().value() / deviation : Double.NaN);
  }

  private static Message complierDetails(ComplierEffect effect, double alpha) {
    ComplierEffect.ConfidenceSet set = effect.andersonRubin(alpha);
    Estimate stage = effect.receipt().estimate();
    return details(effect.remainder(), alpha)
        .put("stages", Marshal.table(List.of(effect.outcome().estimate(), stage), alpha))
        .put("first_stage_f", Math.pow(stage.value() / stage.standardError(), 2))
        .put("receipt_means", effect.receipt().armMeans())
        .put("anderson_rubin", new double[] {set.lower(), set.upper()})
        .put("anderson_rubin_outside", set.outside());
  }

  static Task<Message> blockEffects(Message request) {
    Analysis analysis = Marshal.analysis(request);
    BlockEffects effects = new BlockEffects(analysis, analysis.seType(), request.integer("limit"));
    Clusters clusters = analysis.moments().clusters();
    return Operations.replying(
        effects,
        estimates -> {
          double[] shares = new double[estimates.size()];
          Arrays.setAll(shares, clusters::blockShare);
          return new Message()
              .put("weight", shares)
              .put("se_type", effects.seType())
              .put("table", Marshal.table(estimates, request.number("alpha")));
        });
  }

  static Task<Message> blockHeterogeneity(Message request) {
    return Operations.replying(
        new BlockEffects(Marshal.analysis(request), SeType.CALIBRATED, Integer.MAX_VALUE),
        estimates -> {
          int[] usable =
              IntStream.range(0, estimates.size())
                  .filter(b -> estimates.get(b).standardError() > 0)
                  .toArray();
          List<Estimate> tested = Arrays.stream(usable).mapToObj(estimates::get).toList();
          Message reply = new Message().put("tested", usable);
          return usable.length < 2
              ? reply
              : reply.put("test", Marshal.write(JointTest.ofEqualIndependent(tested)));
        });
  }

  static JointEstimates joint(Message request) {
    return new JointEstimates(
        Marshal.estimates(request.message("table")), request.vectors("covariance"));
  }

  static Message contrasts(Message request) {
    List<Estimate> combined =
        Arrays.stream(request.vectors("weights")).map(joint(request)::combine).toList();
    return Marshal.table(combined, request.number("alpha"));
  }
}
