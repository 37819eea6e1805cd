package designate.bridge;

import designate.design.Comparison;
import designate.design.Sample;
import designate.moments.Spread;
import designate.numeric.Vectors;
import designate.outcomes.Exchanges;
import designate.outcomes.FamilyTest;
import designate.outcomes.GivenSet;
import designate.outcomes.IndexStability;
import designate.outcomes.OutcomeIndex;
import designate.outcomes.Reassignments;
import designate.outcomes.WestfallYoung;
import designate.parallel.Task;
import designate.randomization.NullDistribution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** Requests about several outcomes at once. */
final class OutcomeRequests {
  private OutcomeRequests() {}

  /**
   * Standardizes an index's parts, by the control arm and by all arms. A sample after theirs asks
   * for inverse-covariance weights.
   */
  static Message index(Message request) {
    List<Sample> samples = SampleMessages.samples(request);
    int control = request.integer("control");
    List<Sample> parts = samples.subList(0, request.integer("parts"));
    double[] persons = Message.column(samples, part -> part.moments().clusters().persons());
    double completeShare =
        samples.size() > parts.size()
            ? persons[parts.size()] / StatUtils.mean(persons, 0, parts.size())
            : Double.POSITIVE_INFINITY;
    Message byControl = standardized(samples, parts, arm -> arm == control);
    boolean unstable =
        new IndexStability(parts, control).unstable(byControl.numbers("weight"), completeShare);
    return new Message()
        .put("control", byControl)
        .put("all", standardized(samples, parts, arm -> true))
        .put("persons", Arrays.copyOf(persons, parts.size()))
        .put("unstable", unstable);
  }

  private static Message standardized(List<Sample> samples, List<Sample> parts, IntPredicate arms) {
    List<Spread> spreads = parts.stream().map(part -> OutcomeIndex.spread(part, arms)).toList();
    double[] units = Message.column(spreads, OutcomeIndex::unit);
    double[] weights =
        samples.size() > units.length
            ? OutcomeIndex.inverseCovarianceWeights(samples.get(units.length), arms, units)
            : Vectors.filled(units.length, 1.0 / units.length);
    return new Message()
        .put("mean", Message.column(spreads, Spread::mean))
        .put("sd", units)
        .put("weight", weights)
        .put("multiplier", MathArrays.ebeDivide(weights, units));
  }

  /** Tests one arm in each of the request's samples. */
  static Task<Message> randomization(Message request) {
    List<Comparison> family =
        SampleMessages.samples(request).stream()
            .map(
                sample ->
                    new Comparison(sample, request.integer("arm"), request.integer("control")))
            .toList();
    Reassignments reassignments = reassignments(request, family.get(0));
    FamilyTest test =
        new FamilyTest(family, Marshal.options(request.message("options")), reassignments);
    double tau = request.number("null");
    return Operations.replying(
        test,
        distributions -> {
          double[] stepDown = WestfallYoung.of(distributions, tau);
          List<Message> tests = new ArrayList<>();
          for (int k = 0; k < stepDown.length; k++) {
            tests.add(
                write(distributions.get(k), tau, request.number("alpha"), reassignments.pairwise())
                    .put("step_down", stepDown[k])
                    .put("all_within", !test.steady(k)));
          }
          return new Message().put("tests", tests);
        });
  }

  private static Reassignments reassignments(Message request, Comparison first) {
    if (request.has("set")) {
      Message set = request.message("set");
      return new GivenSet(first, set.integers("arms"), set.flag("exact"));
    }
    return new Exchanges(
        first, request.flag("shared"), request.integer("draws"), SimulationRequests.seed(request));
  }

  private static Message write(NullDistribution test, double tau, double alpha, boolean pairwise) {
    double[] interval = pairwise ? test.interval(alpha) : new double[] {Double.NaN, Double.NaN};
    return new Message()
        .put("estimate", test.estimate())
        .put("statistic", test.observed(tau))
        .put("p.value", test.probability(tau))
        .put("conf.low", interval[0])
        .put("conf.high", interval[1])
        .put("exact", test.exact())
        .put("pairwise", pairwise)
        .put("undefined", test.undefined())
        .put("statistics", test.statistics(tau));
  }
}
