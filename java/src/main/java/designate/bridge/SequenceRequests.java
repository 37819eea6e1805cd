package designate.bridge;

import designate.parallel.Task;
import designate.periods.PeriodAnalysis;
import designate.periods.Permutations;
import designate.periods.SequenceTest;
import designate.periods.Sequences;
import designate.periods.Timeline;
import designate.randomization.NullDistribution;
import java.util.Arrays;
import java.util.List;

/** The request for a randomization test of a trial over time. */
final class SequenceRequests {
  private SequenceRequests() {}

  /** Tests each of the request's samples, over the same assignments. */
  static Task<Message> randomization(Message request) {
    Permutations permutations = permutations(request);
    List<PeriodAnalysis> analyses = TimelineMessages.analyses(request);
    List<SequenceTest> tests =
        analyses.stream()
            .map(analysis -> new SequenceTest(analysis, request.number("null"), permutations))
            .toList();
    int[] starts = new int[tests.size() + 1];
    for (int k = 0; k < tests.size(); k++) {
      starts[k + 1] = starts[k] + tests.get(k).steps();
    }
    return new Task<>() {
      @Override
      public int steps() {
        return starts[tests.size()];
      }

      @Override
      public void run(int step) {
        int test = 0;
        while (step >= starts[test + 1]) {
          test++;
        }
        tests.get(test).run(step - starts[test]);
      }

      @Override
      public Message result() {
        List<NullDistribution> distributions = tests.stream().map(SequenceTest::result).toList();
        return RandomizationRequests.write(distributions, request, true, k -> false);
      }
    };
  }

  private static Permutations permutations(Message request) {
    Timeline timeline = TimelineMessages.timeline(request);
    if (!request.has("set")) {
      return Permutations.of(timeline, request.integer("draws"), SimulationRequests.seed(request));
    }
    Message set = request.message("set");
    int periods = timeline.periods();
    int[] flat = set.integers("conditions");
    int[][] conditions = new int[flat.length / periods][];
    Arrays.setAll(conditions, s -> Arrays.copyOfRange(flat, s * periods, (s + 1) * periods));
    return Permutations.given(
        timeline,
        new Sequences(conditions, set.integers("actual"), 0),
        set.integers("arms"),
        set.flag("exact"));
  }
}
