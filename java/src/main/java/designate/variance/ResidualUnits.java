package designate.variance;

import designate.estimate.Grouping;

/**
 * The residual units of the calibrated variance, the rows of L = L0 - sum_t p_t z_t'. L0 acts
 * within groups, and there (L0 L0')_uv = offset(u) + offset(v) for two different units. A unit has
 * the number of its first cluster; the rows of the other clusters are zero.
 */
interface ResidualUnits {
  /** Returns the groups within which L0 acts. */
  Grouping groups();

  /** Returns the unit that holds a cluster. */
  int unitOf(int cluster);

  /** Returns L0 x. */
  double[] local(double[] values);

  /** Returns a row of L0. */
  double[] localRow(int unit);

  /** Returns (L0 L0')_uu for every unit. */
  double[] localSquares();

  /** Returns offset(u) for every unit. */
  double[] offsets();

  /** Returns the vectors p_t. */
  double[][] terms();

  /** Returns the vectors z_t. */
  double[][] projections();

  /** Returns L x. */
  double[] apply(double[] values);

  /** Returns the sign that makes a unit's residual point the way its coefficient c does. */
  double orientation(double coefficient);
}
