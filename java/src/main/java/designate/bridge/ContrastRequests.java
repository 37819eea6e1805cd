package designate.bridge;

import designate.design.ArmContrasts;
import designate.design.ContrastWeights;
import designate.inference.Analysis;
import designate.inference.AndersonRubin;
import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.inference.JointTest;
import designate.inference.Moderators;
import designate.moments.DesignException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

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
    Map<Integer, AndersonRubin.Result> tests = new HashMap<>();
    double alpha = request.number("alpha");
    for (Message contrast : request.messages("contrasts")) {
      double[][] weights = weights(request, contrast);
      try {
        ArmContrasts.Result<Estimate> result = contrasts.combine(weights);
        if (ComplierMessages.asksAndersonRubin(request)) {
          tests.put(estimates.size(), contrasts.testCompliers(weights, result.value(), alpha));
        }
        estimates.add(result.value());
        details.add(
            new Message()
                .put("lacking", result.lackingBlocks())
                .put("se_types", result.seTypes())
                .put(
                    "calibrated_ratio",
                    contrasts.muchWiderCalibrated(weights, result, alpha).orElse(Double.NaN)));
      } catch (DesignException e) {
        estimates.add(new Estimate(Double.NaN, Double.NaN, Double.NaN));
        details.add(new Message().put("problem", e.problem()));
      }
    }
    return new Message()
        .put("table", ComplierMessages.table(estimates, tests, alpha))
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
    List<Estimate> estimates = Moderators.of(analysis);
    int[] onFewClusters =
        IntStream.range(0, estimates.size())
            .filter(
                column -> Moderators.restsOnFewClusters(analysis, column, estimates.get(column)))
            .toArray();
    return new Message()
        .put("table", Marshal.table(estimates, request.number("alpha")))
        .put("on_few_clusters", onFewClusters);
  }

  private static double[][] weights(Message request, Message contrast) {
    double[][] weights = new double[request.messages("samples").size()][request.integer("arms")];
    int[] samples = contrast.integers("sample");
    int[] arms = contrast.integers("arm");
    for (int i = 0; i < arms.length; i++) {
      weights[samples[i]][arms[i]] = contrast.numbers("weight")[i];
    }
    return weights;
  }

  static Message jointContrasts(Message request) {
    List<double[][]> contrasts =
        request.messages("contrasts").stream().map(own -> weights(request, own)).toList();
    JointEstimates joint =
        ComplierMessages.asksAndersonRubin(request) && request.has("values")
            ? prepare(request).compliersUnder(contrasts, request.numbers("values"))
            : prepare(request).combineJointly(contrasts);
    return new Message()
        .put("table", Marshal.table(joint.estimates(), request.number("alpha")))
        .put("covariance", List.of(joint.covariance()));
  }

  static Message testArms(Message request) {
    ArmContrasts.Result<JointTest> result =
        prepare(request)
            .testEqual(0, request.integers("arms"), ComplierMessages.asksAndersonRubin(request));
    return new Message()
        .put("test", Marshal.write(result.value()))
        .put("lacking", result.lackingBlocks());
  }

  /** Tests that estimates are equal to the request's values, or else to each other. */
  static Message testEqual(Message request) {
    JointEstimates joint =
        ComplierMessages.asksAndersonRubin(request)
            ? ComplierMessages.underEquality(request)
            : new JointEstimates(
                Marshal.estimates(request.message("table")), request.vectors("covariance"));
    JointTest test;
    if (request.has("values")) {
      test = joint.testValues(request.numbers("values"));
    } else {
      boolean earlier = request.has("options") && request.message("options").has("edition");
      test = earlier ? joint.testEqual() : joint.testEqualSubgroups();
    }
    return new Message().put("test", Marshal.write(test));
  }
}
