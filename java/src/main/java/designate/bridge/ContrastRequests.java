package designate.bridge;

import designate.design.ArmContrasts;
import designate.design.ContrastWeights;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.inference.JointTest;
import designate.inference.Moderators;
import designate.moments.DesignException;
import java.util.ArrayList;
import java.util.List;

/** Requests for contrasts and joint tests among a fit's estimates. */
final class ContrastRequests {
  private ContrastRequests() {}

  private static ArmContrasts prepare(Message request) {
    return new ArmContrasts(
        SampleMessages.samples(request),
        request.integer("control"),
        Marshal.options(request.message("options")));
  }

  /** Each contrast lists its effects by sample and arm, with their weights. */
  static Message contrasts(Message request) {
    ArmContrasts contrasts = prepare(request);
    List<Estimate> estimates = new ArrayList<>();
    List<Message> details = new ArrayList<>();
    for (Message contrast : request.messages("contrasts")) {
      double[][] weights = new double[request.messages("samples").size()][request.integer("arms")];
      int[] samples = contrast.integers("sample");
      int[] arms = contrast.integers("arm");
      for (int i = 0; i < arms.length; i++) {
        weights[samples[i]][arms[i]] = contrast.numbers("weight")[i];
      }
      try {
        ArmContrasts.Result<Estimate> result = contrasts.combine(weights);
        estimates.add(result.value());
        details.add(
            new Message()
                .put("lacking", result.lackingBlocks())
                .put("se_types", result.seTypes())
                .put(
                    "calibrated_ratio",
                    contrasts
                        .muchWiderCalibrated(weights, result, request.number("alpha"))
                        .orElse(Double.NaN)));
      } catch (DesignException e) {
        estimates.add(new Estimate(Double.NaN, Double.NaN, Double.NaN));
        details.add(new Message().put("problem", e.problem()));
      }
    }
    return new Message()
        .put("table", Marshal.table(estimates, request.number("alpha")))
        .put("details", details);
  }

  static Message factorialWeights(Message request) {
    List<Message> factors = request.messages("factors");
    List<ContrastWeights.FactorialEffect> effects =
        ContrastWeights.factorial(
            factors.stream().map(factor -> factor.integers("level")).toArray(int[][]::new),
            factors.stream().mapToInt(factor -> factor.integer("count")).toArray());
    return new Message()
        .put("levels", effects.stream().map(ContrastWeights.FactorialEffect::levels).toList())
        .put("weights", effects.stream().map(ContrastWeights.FactorialEffect::weights).toList());
  }

  static Message pairwiseWeights(Message request) {
    return new Message()
        .put(
            "weights",
            ContrastWeights.pairwise(
                request.integers("outcome"),
                request.integers("arm"),
                request.integers("subgroup"),
                request.integers("available")));
  }

  static Message moderators(Message request) {
    Analysis analysis = Marshal.analysis(request);
    return new Message()
        .put("table", Marshal.table(Moderators.of(analysis), request.number("alpha")))
        .put("unequal_mix", Moderators.withUnequalMixes(analysis));
  }

  static Message testArms(Message request) {
    ArmContrasts.Result<JointTest> result = prepare(request).testEqual(0, request.integers("arms"));
    return new Message()
        .put("test", Marshal.write(result.value()))
        .put("lacking", result.lackingBlocks());
  }

  static Message testEqual(Message request) {
    JointEstimates joint =
        new JointEstimates(
            Marshal.estimates(request.message("table")), request.vectors("covariance"));
    return new Message().put("test", Marshal.write(joint.testEqual()));
  }
}
