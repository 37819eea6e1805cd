package designate.bridge;

import designate.design.Comparison;
import designate.parallel.Task;
import designate.randomization.Exchanges;
import designate.randomization.FamilyTest;
import designate.randomization.GivenSet;
import designate.randomization.NullDistribution;
import designate.randomization.Reassignments;
import designate.randomization.WestfallYoung;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/** The request for a randomization test. */
final class RandomizationRequests {
  private RandomizationRequests() {}

  /** Tests one arm in each of the request's samples. */
  static Task<Message> randomization(Message request) {
    if (TimelineMessages.isOverTime(request)) {
      return SequenceRequests.randomization(request);
    }
    List<Comparison> family =
        SampleMessages.samples(request).stream()
            .map(
                sample ->
                    new Comparison(sample, request.integer("arm"), request.integer("control")))
            .toList();
    Reassignments reassignments = reassignments(request, family.get(0));
    FamilyTest test =
        new FamilyTest(family, Marshal.options(request.message("options")), reassignments);
    return Operations.replying(
        test,
        distributions ->
            write(distributions, request, reassignments.pairwise(), k -> !test.steady(k)));
  }

  /** Writes the tests of a family that shares its assignments. */
  static Message write(
      List<NullDistribution> distributions,
      Message request,
      boolean pairwise,
      IntPredicate allWithin) {
    double tau = request.number("null");
    double[] stepDown = WestfallYoung.of(distributions, tau);
    List<Message> tests = new ArrayList<>();
    for (int k = 0; k < stepDown.length; k++) {
      tests.add(
          write(distributions.get(k), tau, request.number("alpha"), pairwise)
              .put("step_down", stepDown[k])
              .put("all_within", allWithin.test(k)));
    }
    return new Message().put("tests", tests);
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
