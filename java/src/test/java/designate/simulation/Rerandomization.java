package designate.simulation;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.parallel.Task;
import designate.randomization.NullDistribution;
import designate.randomization.NullStatistic;
import designate.randomization.Refitter;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Re-randomizes a trial under the sharp null y(1) = y(0) + tau. The statistic is the estimate of
 * the difference over its design standard error with v* = 0, and the slopes are refitted each time.
 * An analysis with slopes by arm is tested with common slopes.
 */
public final class Rerandomization implements Task<NullDistribution> {
  private final Assignment actual;
  private final Refitter refitter;
  private final Assignments assignments;
  private final NullStatistic[] statistics;

  /** Prepares the test: exact if there are at most {@code draws} assignments. */
  public Rerandomization(Analysis analysis, int draws, long seed) {
    actual = analysis.assignment();
    refitter = new Refitter(List.of(analysis.moments()), actual.indicator(), analysis.options());
    assignments =
        new Assignments(
            actual.clusters().countsByBlock(),
            IntStream.range(0, actual.clusters().blocks())
                .map(b -> actual.cells().count(2 * b + 1))
                .toArray(),
            draws,
            seed);
    statistics = new NullStatistic[assignments.count()];
  }

  @Override
  public int steps() {
    return assignments.steps();
  }

  @Override
  public void run(int step) {
    assignments.forStep(
        step,
        i ->
            statistics[i] =
                refitter.under(new Assignment(actual.clusters(), assignments.get(i)))[0]);
  }

  @Override
  public NullDistribution result() {
    return refitter
        .distributions(actual, new NullStatistic[][] {statistics}, assignments.exact())
        .get(0);
  }
}
