package designate.estimate;

import designate.numeric.Vectors;

/**
 * The map M: it subtracts group means, then the projection on each trial-wide term.
 *
 * @param groups the cells or the blocks
 * @param terms trial-wide terms, centred within the groups
 * @param projections for each term t, the vector w t / sum w t^2
 */
public record Sweep(Grouping groups, double[][] terms, double[][] projections) {
  /** Returns the map that subtracts the mean of each arm in each block. */
  public static Sweep ofCells(Assignment assignment) {
    return new Sweep(assignment.cells(), new double[0][], new double[0][]);
  }

  /** Returns M x. */
  public double[] apply(double[] values) {
    double[] residuals = groups.residuals(values);
    for (int t = 0; t < terms.length; t++) {
      double slope = Vectors.dot(projections[t], residuals);
      Vectors.addScaled(residuals, -slope, terms[t], 0, residuals.length);
    }
    return residuals;
  }

  /** Returns the number of columns that the sweep stands for. */
  public int rank() {
    return groups.groups() + terms.length;
  }

  /** Returns M_jj, one less the cluster's leverage. */
  public double diagonal(int cluster) {
    double value = 1 - groups.share(cluster);
    for (int t = 0; t < terms.length; t++) {
      value -= terms[t][cluster] * projections[t][cluster];
    }
    return value;
  }
}
