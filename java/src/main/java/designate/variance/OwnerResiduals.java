package designate.variance;

import designate.estimate.Grouping;

/**
 * The owners' residuals in the calibrated variance, the rows of L = L0 - sum_t p_t z_t'. L0 acts
 * within sets, and there (L0 L0')_uv = offset(u) + offset(v) for two different owners. An owner has
 * the number of its first cluster; the rows of the other clusters are zero.
 */
interface OwnerResiduals {
  /** Returns the sets within which L0 acts. */
  Grouping groups();

  /** Returns the owner that holds a cluster. */
  int ownerOf(int cluster);

  /** Returns L0 x. */
  double[] local(double[] values);

  /** Returns a row of L0. */
  double[] localRow(int owner);

  /** Returns (L0 L0')_uu for every owner. */
  double[] localSquares();

  /** Returns offset(u) for every owner. */
  double[] offsets();

  /** Returns the vectors p_t. */
  double[][] terms();

  /** Returns the vectors z_t. */
  double[][] projections();

  /** Returns L x. */
  double[] apply(double[] values);

  /** Returns the sign that makes an owner's residual point the way its coefficient c does. */
  double orientation(double coefficient);
}
