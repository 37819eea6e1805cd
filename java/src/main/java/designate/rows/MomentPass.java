package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;

/** A pass that makes one measure's moments, or adds to them. */
interface MomentPass {
  /** Returns how many covariate columns a lane builds. */
  int width();

  /** Takes a lane's share of a chunk. Lanes may run at the same time. */
  void add(int lane, Rows rows);

  /** Returns the moments of the plan's clusters and slices. */
  ClusterMoments finish(SamplePlan plan);
}
