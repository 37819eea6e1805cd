package designate.bridge;

import designate.design.Comparison;
import designate.parallel.Task;
import designate.randomization.FamilyTest;
import designate.randomization.NullDistribution;
import designate.randomization.WestfallYoung;
import designate.trial.Trial;
import java.util.ArrayList;
import java.util.List;

/** The request for a randomization test. */
final class RandomizationRequests {
  private RandomizationRequests() {}

  /** Tests one arm in each of the request's samples. */
  static Task<Message> randomization(Message request) {
    Trial trial = TimelineMessages.trial(request);
    List<Comparison> family =
        TimelineMessages.samples(request).stream()
            .map(
                sample -> trial.compare(sample, request.integer("arm"), request.integer("control")))
            .toList();
    double tau = request.number("null");
    FamilyTest test =
        request.has("set")
            ? trial.test(family, tau, listed(request.message("set")))
            : trial.test(
                family,
                tau,
                new Trial.Drawn(
                    request.integer("draws"),
                    SimulationRequests.seed(request),
                    request.flag("shared")));
    return Operations.replying(test, made -> write(test, made, tau, request.number("alpha")));
  }

  private static Trial.Listed listed(Message set) {
    return new Trial.Listed(
        set.integers("arms"),
        set.flag("exact"),
        set.has("conditions") ? set.integers("conditions") : new int[0],
        set.has("conditions") ? set.integers("actual") : new int[0]);
  }

  private static Message write(
      FamilyTest family, List<NullDistribution> distributions, double tau, double alpha) {
    double[] stepDown = WestfallYoung.of(distributions, tau);
    List<Message> tests = new ArrayList<>();
    for (int k = 0; k < stepDown.length; k++) {
      tests.add(
          write(distributions.get(k), tau, alpha, family.pairwise())
              .put("step_down", stepDown[k])
              .put("all_within", !family.steady(k)));
    }
    return new Message().put("tests", tests);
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
