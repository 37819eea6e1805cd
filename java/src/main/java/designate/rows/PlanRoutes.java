package designate.rows;

import designate.design.SamplePlan;
import java.util.Arrays;

/**
 * A plan, looked up by group.
 *
 * @param clusters each group's cluster in the plan, or -1
 * @param slices its slice, or -1
 * @param scales the factor for its weights
 */
record PlanRoutes(int[] clusters, int[] slices, double[] scales) implements Reduction.Routes {
  static PlanRoutes of(SamplePlan plan, int groups) {
    PlanRoutes routes =
        new PlanRoutes(clustersByGroup(plan, groups), new int[groups], new double[groups]);
    double[] scales = plan.scales();
    for (int group = 0; group < groups; group++) {
      int cluster = routes.clusters[group];
      routes.slices[group] = cluster < 0 ? -1 : plan.slice()[cluster];
      routes.scales[group] = cluster < 0 ? 0 : scales[cluster];
    }
    return routes;
  }

  static int[] clustersByGroup(SamplePlan plan, int groups) {
    int[] clusters = new int[groups];
    Arrays.fill(clusters, -1);
    for (int j = 0; j < plan.groups().length; j++) {
      clusters[plan.groups()[j]] = j;
    }
    return clusters;
  }
}
