package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;

/** A pass that makes one measure's moments, or adds to them. */
interface MomentPass {
  /** Returns the covariate columns that it needs in full. */
  int[] columns();

  /** Takes a lane's share of a chunk, with those columns. Lanes may run at the same time. */
  void add(int lane, Rows rows, byte[] fates, double[][] covariates);

  /** Returns the moments of the plan's clusters and slices. */
  ClusterMoments finish(SamplePlan plan);
}
