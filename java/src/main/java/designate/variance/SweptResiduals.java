package designate.variance;

import designate.estimate.Grouping;
import designate.estimate.Sweep;

/** A regression's own residuals: L = M, and each cluster is its own owner. */
final class SweptResiduals implements OwnerResiduals {
  private final Sweep sweep;
  private final double[] squares;
  private final double[] offsets;

  SweptResiduals(Sweep sweep, int clusters) {
    this.sweep = sweep;
    squares = new double[clusters];
    offsets = new double[clusters];
    Grouping partition = sweep.groups();
    for (int g = 0; g < partition.groups(); g++) {
      int[] members = partition.members(g);
      // The heaviest member's terms are summed from the others', or they would cancel.
      double otherShares = 0;
      double otherSquares = 0;
      for (int i = 1; i < members.length; i++) {
        double share = partition.share(members[i]);
        otherShares += share;
        otherSquares += share * share;
      }
      double heaviest = partition.share(members[0]);
      double norm = otherSquares + heaviest * heaviest;
      for (int j : members) {
        squares[j] = 1 - 2 * partition.share(j) + norm;
        offsets[j] = norm / 2 - partition.share(j);
      }
      squares[members[0]] = otherShares * otherShares + otherSquares;
    }
  }

  @Override
  public Grouping groups() {
    return sweep.groups();
  }

  @Override
  public int ownerOf(int cluster) {
    return cluster;
  }

  @Override
  public double[] local(double[] values) {
    return groups().residuals(values);
  }

  @Override
  public double[] localRow(int owner) {
    double[] row = new double[squares.length];
    for (int j : groups().members(groups().of(owner))) {
      if (j != owner) {
        row[j] = -groups().share(j);
        row[owner] += groups().share(j);
      }
    }
    return row;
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
    return sweep.terms();
  }

  @Override
  public double[][] projections() {
    return sweep.projections();
  }

  @Override
  public double[] apply(double[] values) {
    return sweep.apply(values);
  }

  @Override
  public double orientation(double coefficient) {
    return Math.signum(coefficient);
  }
}
