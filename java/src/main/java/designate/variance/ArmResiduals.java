package designate.variance;

import designate.estimate.Assignment;
import designate.estimate.Grouping;
import designate.linearization.Units;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import org.apache.commons.math3.util.MathArrays;

/**
 * Residuals from the arms' means, made from E = diag(a) (I - the arm mean). A block that owns its
 * clusters has the sum of their rows of E; elsewhere a cluster has its row less the mean of its
 * cell's rows.
 */
final class ArmResiduals implements OwnerResiduals {
  private final Assignment assignment;
  private final Units units;
  private final double[] coefficients;
  private final double[] squares;
  private final double[] offsets;
  private final double[][] terms = new double[2][];
  private final double[][] projections;

  ArmResiduals(Assignment assignment, Units units) {
    this.assignment = assignment;
    this.units = units;
    coefficients = units.coefficients();
    int count = coefficients.length;
    Grouping cells = assignment.cells();
    double[] cellSquares = new double[cells.groups()];
    projections = new double[2][count];
    for (int j = 0; j < count; j++) {
      cellSquares[cells.of(j)] += coefficients[j] * coefficients[j];
      projections[assignment.arm(j)][j] = Math.abs(coefficients[j]);
    }
    for (int arm = 0; arm < 2; arm++) {
      terms[arm] = collect(assignment, units, MathArrays.scale(2 * arm - 1, projections[arm]));
    }
    squares = new double[count];
    offsets = new double[count];
    for (int j = 0; j < count; j++) {
      double own = coefficients[j] * coefficients[j];
      if (ownedByBlock(j)) {
        squares[ownerOf(j)] += own;
      } else {
        double inCell = cells.count(cells.of(j));
        offsets[j] = cellSquares[cells.of(j)] / (2 * inCell * inCell) - own / inCell;
        squares[j] = own + 2 * offsets[j];
      }
    }
  }

  /** Sums the values over each block that is an owner, and centres them in the other cells. */
  static double[] collect(Assignment assignment, Units units, double[] values) {
    Clusters clusters = assignment.clusters();
    Grouping cells = assignment.cells();
    double[] sums = new double[cells.groups()];
    for (int j = 0; j < values.length; j++) {
      sums[cells.of(j)] += values[j];
    }
    double[] owners = new double[values.length];
    for (int b = 0; b < clusters.blocks(); b++) {
      if (units.shareOwner(clusters, b)) {
        owners[clusters.start(b)] = sums[2 * b] + sums[2 * b + 1];
      } else {
        for (int j = clusters.start(b); j < clusters.end(b); j++) {
          owners[j] = values[j] - sums[cells.of(j)] / cells.count(cells.of(j));
        }
      }
    }
    return owners;
  }

  private boolean ownedByBlock(int cluster) {
    return units.shareOwner(assignment.clusters(), assignment.clusters().block(cluster));
  }

  @Override
  public Grouping groups() {
    return assignment.cells();
  }

  @Override
  public int ownerOf(int cluster) {
    return units.owner().applyAsInt(cluster);
  }

  @Override
  public double[] local(double[] values) {
    return collect(assignment, units, Vectors.product(coefficients, values));
  }

  @Override
  public double[] localRow(int owner) {
    // The map that collects is symmetric in a cell, and in a block that is an owner it sums them
    // all.
    double[] row = new double[coefficients.length];
    if (ownedByBlock(owner)) {
      int end = assignment.clusters().end(assignment.clusters().block(owner));
      System.arraycopy(coefficients, owner, row, owner, end - owner);
      return row;
    }
    row[owner] = 1;
    return Vectors.product(coefficients, collect(assignment, units, row));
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
