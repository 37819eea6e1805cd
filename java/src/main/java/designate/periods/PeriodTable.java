package designate.periods;

import designate.design.Enrolment;
import designate.design.Sample;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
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
   */
  public record Cell(
      int sequence, int period, int condition, int clusters, Spread outcome, double events) {}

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
    int periods = timeline.periods();
    int count = sequences.conditions().length * periods;
    int[] cell =
        Arrays.stream(sample.units())
            .map(
                u ->
                    sequences.ofCluster()[timeline.clusterOfUnit()[u]] * periods
                        + timeline.period(u))
            .toArray();
    Spread[] spreads = Spread.ofOutcome(sample.moments(), count, j -> cell[j]);
    double[] clusters = totals(Vectors.filled(cell.length, 1), cell, count);
    double[] own = sample.totals().events();
    double[] events =
        own.length == 0 ? Vectors.filled(count, Double.NaN) : totals(own, cell, count);
    return IntStream.range(0, count)
        .filter(c -> clusters[c] > 0)
        .mapToObj(
            c ->
                new Cell(
                    c / periods,
                    c % periods,
                    sequences.conditions()[c / periods][c % periods],
                    (int) clusters[c],
                    spreads[c],
                    events[c]))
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
    double[] totals = new double[count];
    for (int j = 0; j < cell.length; j++) {
      totals[cell[j]] += values[j];
    }
    return totals;
  }
}
