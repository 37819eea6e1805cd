package designate.trial;

import java.util.function.UnaryOperator;

/**
 * What an estimate rests on. Each pair of figures has the control's first.
 *
 * @param blocks the blocks used, or over time their strata, by their numbers in the roster
 * @param lacking those that have usable rows but lack an arm; over time, one for each such block
 * @param periods the periods used, of which a parallel trial lists none
 * @param clusters the clusters that are seen in each arm
 * @param units the clusters, or over time the cluster-periods
 * @param persons the persons, each counted once in every period
 * @param events the events, or nothing if the outcome counts none
 * @param exposure the person-time, or nothing
 */
public record Outline(
    int[] blocks,
    int[] lacking,
    int[] periods,
    int[] clusters,
    int[] units,
    double[] persons,
    double[] events,
    double[] exposure) {
  /** Sums a figure for each of a sample's units by arm, if the sample has that figure. */
  static double[] byArm(double[] figure, UnaryOperator<double[]> totals) {
    return figure.length == 0 ? figure : totals.apply(figure);
  }
}
