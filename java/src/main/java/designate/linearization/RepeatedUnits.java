package designate.linearization;

/**
 * The map to residuals where a cluster has several units, as it has over time. It is I - F F'W, for
 * columns F that are orthonormal under the weights. Each block has its own columns, and then come
 * those that all blocks share. Clusters are numbered block by block.
 */
public interface RepeatedUnits extends ResidualMap {
  /**
   * One cluster's rows of F. The first columns are narrow: each lies within one period, so a unit
   * has few entries in them, and two units of a cluster never meet there. The others are wide.
   *
   * @param columns for each kind of narrow column, the one in which each unit has its entry
   * @param values those entries
   * @param wide the last columns, each with an entry for every unit
   */
  record Rows(int[][] columns, double[][] values, double[][] wide) {}

  /** Returns the units' weights. */
  double[] weights();

  /** Returns the number of owners in the whole trial, some of which may have no unit here. */
  int owners();

  /** Returns the number of blocks. */
  int blocks();

  /** Returns a block's first cluster, or the number of clusters after the last block. */
  int blockStart(int block);

  /** Returns a cluster's units. */
  int[] members(int cluster);

  /** Returns the number of a block's own columns. */
  int ownColumns(int block);

  /** Returns the number of columns that reach across blocks. */
  int sharedColumns();

  /** Returns a cluster's rows. */
  Rows rows(int block, int cluster);

  /** Returns an estimate's coefficients on the means before they were adjusted for covariates. */
  double[] throughSlopes(double[] coefficients);
}
