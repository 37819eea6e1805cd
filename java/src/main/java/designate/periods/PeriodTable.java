package designate.periods;

import designate.design.Enrolment;
import designate.design.Sample;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A sample of a trial over time, tabulated by period. */
public final class PeriodTable {
  private PeriodTable() {}

  /**
   * One sequence in one period.
   *
   * @param sequence its number among the {@link Sequences}
   * @param period the period
   * @param condition 1 if it was treated then
   * @param clusters the clusters that have usable rows
   * @param outcome their persons' outcomes, weighted as the estimate is but not adjusted
   * @param events the outcome's unweighted total if it is binary or has an exposure, or else NaN
   * @param exposure the total time at risk, or NaN if the outcome is not a rate
   */
  public record Cell(
      int sequence,
      int period,
      int condition,
      int clusters,
      Spread outcome,
      double events,
      double exposure) {}

  /**
   * The persons of one condition in one period.
   *
   * @param period the period
   * @param condition 1 for the treated
   * @param assigned all of them
   * @param lost those who have no outcome
   * @param leftOut those who have it, but miss a weight or a covariate
   */
  public record Loss(int period, int condition, double assigned, double lost, double leftOut) {}

  /** Returns the cells that have usable rows, by sequence and then by period. */
  public static List<Cell> bySequence(Timeline timeline, Sequences sequences, Sample sample) {
    return tabulate(
        timeline,
        sequences.conditions(),
        u -> sequences.ofCluster()[timeline.clusterOfUnit()[u]],
        sample);
  }

  /** Does the same for the two conditions, as if each were a sequence that never changed. */
  public static List<Cell> byCondition(Timeline timeline, Sample sample) {
    int[][] conditions = new int[2][timeline.periods()];
    Arrays.fill(conditions[1], 1);
    return tabulate(timeline, conditions, timeline::condition, sample);
  }

  private static List<Cell> tabulate(
      Timeline timeline, int[][] conditions, IntUnaryOperator rowOfUnit, Sample sample) {
    int periods = timeline.periods();
    int count = conditions.length * periods;
    int[] cell =
        Arrays.stream(sample.units())
            .map(u -> rowOfUnit.applyAsInt(u) * periods + timeline.period(u))
            .toArray();
    Spread[] spreads = Spread.ofOutcome(sample.moments(), count, j -> cell[j]);
    double[] clusters = totals(Vectors.filled(cell.length, 1), cell, count);
    double[] events = totals(sample.totals().events(), cell, count);
    double[] exposures = totals(sample.totals().exposures(), cell, count);
    return IntStream.range(0, count)
        .filter(c -> clusters[c] > 0)
        .mapToObj(
            c ->
                new Cell(
                    c / periods,
                    c % periods,
                    conditions[c / periods][c % periods],
                    (int) clusters[c],
                    spreads[c],
                    events[c],
                    exposures[c]))
        .toList();
  }

  /** Returns everyone assigned, by period and then by condition. */
  public static List<Loss> losses(Timeline timeline, Sample sample) {
    Enrolment all = sample.enrolment();
    int count = 2 * timeline.periods();
    int[] cell = new int[all.assigned().length];
    Arrays.setAll(
        cell,
        j ->
            2 * timeline.periodOfStratum()[all.roster().block()[j]]
                + (all.roster().arm()[j] == timeline.treatedArm() ? 1 : 0));
    double[] assigned = totals(all.assigned(), cell, count);
    double[] lost = totals(all.lost(), cell, count);
    double[] leftOut = totals(all.leftOut(), cell, count);
    return IntStream.range(0, count)
        .filter(c -> assigned[c] > 0)
        .mapToObj(c -> new Loss(c / 2, c % 2, assigned[c], lost[c], leftOut[c]))
        .toList();
  }

  private static double[] totals(double[] values, int[] cell, int count) {
    if (values.length == 0) {
      return Vectors.filled(count, Double.NaN);
    }
    double[] totals = new double[count];
    for (int j = 0; j < cell.length; j++) {
      totals[cell[j]] += values[j];
    }
    return totals;
  }
}
