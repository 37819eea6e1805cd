package designate.rows;

import designate.design.SamplePlan;
import designate.numeric.Vectors;

/**
 * Where the rows of each group go.
 *
 * @param clusters each group's cluster, or -1; or nothing if each group is the cluster of its
 *     number
 * @param slices each cluster's within matrix, or -1 to pass its rows by
 * @param scales the factor for each cluster's weights, or nothing if all are 1
 */
record Routes(int[] clusters, int[] slices, double[] scales) {
  // A lane may take this much more than its share, so as to end where a slice does.
  private static final double LANE_SLACK = 0.1;

  /** Returns the routes to a plan's clusters, numbered as in the plan. */
  static Routes of(SamplePlan plan) {
    double[] scales = plan.isRescaled() ? plan.scales() : new double[0];
    return new Routes(plan.clustersByGroup(), plan.slice(), scales);
  }

  /**
   * Numbers these planned routes' clusters anew, slice by slice. A lane then often has a single
   * slice, and need not sort its rows.
   */
  Routes bySlice() {
    int count = 0;
    for (int slice : slices) {
      count = Math.max(count, slice + 1);
    }
    int[] next = new int[count + 1];
    for (int slice : slices) {
      next[slice + 1]++;
    }
    for (int slice = 1; slice < count; slice++) {
      next[slice] += next[slice - 1];
    }
    int[] numbers = new int[slices.length];
    int[] order = new int[slices.length];
    for (int j = 0; j < numbers.length; j++) {
      numbers[j] = next[slices[j]]++;
      order[numbers[j]] = j;
    }
    int[] renumbered = new int[clusters.length];
    for (int group = 0; group < renumbered.length; group++) {
      renumbered[group] = clusters[group] < 0 ? -1 : numbers[clusters[group]];
    }
    return new Routes(
        renumbered,
        Vectors.gather(slices, order),
        scales.length == 0 ? scales : Vectors.gather(scales, order));
  }

  /** Returns whether these are a plan's routes, and not a guess at them. */
  boolean arePlanned() {
    return clusters.length > 0;
  }

  /** Returns the cluster of each of some groups. */
  int[] clustersOf(int[] groups) {
    return arePlanned() ? Vectors.gather(clusters, groups) : groups;
  }

  /** Returns whether a group's usable rows go anywhere. Those outside the subset have group -1. */
  boolean leadsToSlice(int group) {
    return group >= 0 && (arePlanned() ? clusters[group] : slices[group]) >= 0;
  }

  /** Returns the first cluster that a lane takes. The next lane's first is its end. */
  int firstOfLane(int lane, int lanes) {
    if (lane == 0 || lane == lanes) {
      return lane == 0 ? 0 : arePlanned() ? slices.length : Integer.MAX_VALUE;
    }
    int even = (int) ((long) slices.length * lane / lanes);
    for (int step = 0; step + 1 < LANE_SLACK * slices.length / lanes; step++) {
      if (slices[even + step] != slices[even + step - 1]) {
        return even + step;
      }
      if (slices[even - step] != slices[even - step - 1]) {
        return even - step;
      }
    }
    return even;
  }

  /** Returns the slice that all of a range of planned clusters share, or else -1. */
  int onlySlice(int first, int end) {
    boolean shared = arePlanned() && first < end;
    for (int j = first; shared && j < end; j++) {
      shared = slices[j] == slices[first];
    }
    return shared ? slices[first] : -1;
  }
}
