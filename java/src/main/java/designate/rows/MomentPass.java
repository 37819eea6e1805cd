package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;

/**
 * A pass that makes one measure's moments, or adds to them. Its work is divided among some jobs,
 * each of which sees every row and fills its own part of the result.
 */
interface MomentPass {
  /** Returns how many covariate columns a job builds. */
  int width();

  /** Does one job's work on some rows. Different jobs may run at the same time. */
  void add(int job, Rows rows);

  /** Returns the moments of the plan's clusters. */
  ClusterMoments finish(SamplePlan plan);
}
