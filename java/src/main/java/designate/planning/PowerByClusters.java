package designate.planning;

import designate.moments.DesignException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * A point on the curve of a plan's power against its number of clusters.
 *
 * @param clusters the clusters in all
 * @param power the power against the plan's effect
 */
public record PowerByClusters(int clusters, double power) {
  private static final int POINTS = 60;

  /** Returns each plan's curve, up to twice the clusters of the largest. */
  public static List<List<PowerByClusters>> curves(List<PowerQuestion.OfPlan> plans) {
    int largest = plans.stream().mapToInt(plan -> plan.layout().clusters()).max().orElseThrow();
    int most = (int) Math.min(2L * largest, Integer.MAX_VALUE);
    return plans.stream().map(plan -> curve(plan, most)).toList();
  }

  /**
   * Returns the curve up to a number of clusters. It passes through the question's own number, and
   * otherwise through numbers that split whole and leave the test a degree of freedom.
   */
  static List<PowerByClusters> curve(PowerQuestion.OfPlan question, int most) {
    Layout layout = question.layout();
    long step = layout.step() > 0 ? layout.step() : layout.clusters();
    long steps = most / step;
    SortedSet<Integer> counts = new TreeSet<>(List.of(layout.clusters()));
    for (int point = 1; point <= POINTS && steps > 0; point++) {
      counts.add((int) (step * Math.max(1, steps * point / POINTS)));
    }
    Plan plan = question.plan();
    List<PowerByClusters> curve = new ArrayList<>();
    for (int count : counts) {
      try {
        curve.add(new PowerByClusters(count, plan.power(count, question.goal().linkedEffect())));
      } catch (DesignException tooFewForATest) {
        // The curve starts at the first number that has a test.
      }
    }
    return curve;
  }
}
