package designate.variance;

import designate.estimate.Assignment;
import designate.estimate.Contrast;
import designate.estimate.Grouping;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import org.apache.commons.math3.util.MathArrays;

/**
 * The Hajek model's contributors, made from E = diag(a) (I - the arm mean). A small block is one
 * contributor, the sum of its rows of E; elsewhere a cluster's contributor is its row less the mean
 * of its cell's rows.
 */
final class HajekContributors implements Contributors {
  private final Assignment assignment;
  private final double[] coefficients;
  private final double[] squares;
  private final double[] offsets;
  private final double[][] terms = new double[2][];
  private final double[][] projections;

  HajekContributors(Assignment assignment, Contrast contrast) {
    this.assignment = assignment;
    coefficients = contrast.coefficients();
    int count = coefficients.length;
    Grouping cells = assignment.cells();
    double[] cellSquares = new double[cells.groups()];
    projections = new double[2][count];
    for (int j = 0; j < count; j++) {
      cellSquares[cells.of(j)] += coefficients[j] * coefficients[j];
      projections[assignment.arm(j)][j] = Math.abs(coefficients[j]);
    }
    for (int arm = 0; arm < 2; arm++) {
      terms[arm] = collect(assignment, MathArrays.scale(2 * arm - 1, projections[arm]));
    }
    squares = new double[count];
    offsets = new double[count];
    for (int j = 0; j < count; j++) {
      double own = coefficients[j] * coefficients[j];
      if (inSmallBlock(j)) {
        squares[contributorOf(j)] += own;
      } else {
        double inCell = cells.count(cells.of(j));
        offsets[j] = cellSquares[cells.of(j)] / (2 * inCell * inCell) - own / inCell;
        squares[j] = own + 2 * offsets[j];
      }
    }
  }

  /** Sums the values over each small block and centres them in the other blocks' cells. */
  static double[] collect(Assignment assignment, double[] values) {
    Clusters clusters = assignment.clusters();
    Grouping cells = assignment.cells();
    double[] sums = new double[cells.groups()];
    for (int j = 0; j < values.length; j++) {
      sums[cells.of(j)] += values[j];
    }
    double[] contributors = new double[values.length];
    for (int b = 0; b < clusters.blocks(); b++) {
      if (assignment.isSmall(b)) {
        contributors[clusters.start(b)] = sums[2 * b] + sums[2 * b + 1];
      } else {
        for (int j = clusters.start(b); j < clusters.end(b); j++) {
          contributors[j] = values[j] - sums[cells.of(j)] / cells.count(cells.of(j));
        }
      }
    }
    return contributors;
  }

  private boolean inSmallBlock(int cluster) {
    return assignment.isSmall(assignment.clusters().block(cluster));
  }

  @Override
  public Grouping groups() {
    return assignment.cells();
  }

  @Override
  public int contributorOf(int cluster) {
    Clusters clusters = assignment.clusters();
    return inSmallBlock(cluster) ? clusters.start(clusters.block(cluster)) : cluster;
  }

  @Override
  public double[] local(double[] values) {
    return collect(assignment, Vectors.product(coefficients, values));
  }

  @Override
  public double[] localRow(int contributor) {
    // The map that collects is symmetric in a cell, and in a small block it sums every cluster.
    double[] row = new double[coefficients.length];
    if (inSmallBlock(contributor)) {
      int end = assignment.clusters().end(assignment.clusters().block(contributor));
      System.arraycopy(coefficients, contributor, row, contributor, end - contributor);
      return row;
    }
    row[contributor] = 1;
    return Vectors.product(coefficients, collect(assignment, row));
  }

  @Override
  public double[] localSquares() {
    return squares;
  }

  @Override
  public double[] offsets() {
    return offsets;
  }

  @Override
  public double[][] terms() {
    return terms;
  }

  @Override
  public double[][] projections() {
    return projections;
  }

  @Override
  public double[] apply(double[] values) {
    double[] armMeans = {Vectors.dot(projections[0], values), Vectors.dot(projections[1], values)};
    double[] centred = new double[values.length];
    for (int j = 0; j < centred.length; j++) {
      centred[j] = values[j] - armMeans[assignment.arm(j)];
    }
    return local(centred);
  }

  @Override
  public double orientation(double coefficient) {
    return 1;
  }
}
