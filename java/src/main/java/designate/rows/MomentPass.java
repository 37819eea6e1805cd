package designate.rows;

import designate.design.SamplePlan;
import designate.moments.ClusterMoments;

/** A pass that makes one measure's moments, or adds to them. */
interface MomentPass {
  /** Returns the covariate columns that it needs in full. */
  int[] columns();

  /** Takes a chunk, with those columns. */
  void add(Rows rows, byte[] fates, double[][] covariates);

  /** Returns the moments of the plan's clusters and parts. */
  ClusterMoments finish(SamplePlan plan);
}
