package designate.rows;

import designate.design.SamplePlan;

/**
 * Where the rows of each group go.
 *
 * @param clusters each group's cluster, or -1; or nothing if each group is the cluster of its
 *     number
 * @param slices each cluster's within matrix, or -1 to pass its rows by
 * @param scales the factor for each cluster's weights, or nothing if all are 1
 */
record Routes(int[] clusters, int[] slices, double[] scales) {
  static Routes of(SamplePlan plan) {
    double[] scales = plan.isRescaled() ? plan.scales() : new double[0];
    return new Routes(plan.clustersByGroup(), plan.slice(), scales);
  }

  /** Returns whether these are a plan's routes, and not a guess at them. */
  boolean arePlanned() {
    return clusters.length > 0;
  }

  /** Returns whether a group's usable rows go anywhere. Those outside the subset have group -1. */
  boolean leadsToSlice(int group) {
    return group >= 0 && (arePlanned() ? clusters[group] : slices[group]) >= 0;
  }
}
