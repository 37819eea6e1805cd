package designate.variance;

import designate.estimate.Grouping;
import designate.estimate.Regression;
import designate.moments.ClusterMoments;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * The map LA = L0 - P Z' from cluster means to residual units, held in O(m v) memory. Its Gram
 * matrix is B = L0 L0' + P Q' + Q P', with Q = P Z'Z / 2 - L0 Z.
 */
final class ResidualMap {
  // Below this share of its terms' size, a diagonal entry of B is recomputed from its whole row.
  private static final double CANCELLATION = 1e-5;
  private static final double FITTED_EXACTLY = 1e-19;

  private final ResidualUnits units;
  private final Regression regression;
  private final int rank;
  private final double[][] left;
  private final double[][] right;
  private final double[][] partner;
  private final double[] diagonal;
  private final boolean[] delicate;

  ResidualMap(ResidualUnits units, Regression regression) {
    this.units = units;
    this.regression = regression;
    ClusterMoments moments = regression.moments();
    int count = moments.clusters().count();
    int slopes = 0;
    for (int pool = 0; pool < moments.pools(); pool++) {
      slopes = Math.max(slopes, regression.factor(pool).rank());
    }
    rank = slopes + units.terms().length;
    left = join(whiten(regression.covariates().swept(units::apply), slopes), units.terms());
    right =
        join(
            regression.covariates().weighted(whiten(regression.swept(), slopes)),
            units.projections());
    partner = new double[rank][];
    for (int r = 0; r < rank; r++) {
      partner[r] = units.local(right[r]);
      MathArrays.scaleInPlace(-1, partner[r]);
    }
    for (int pool = 0; pool < moments.pools(); pool++) {
      DMatrixRMaj gram = new DMatrixRMaj(rank, rank);
      Vectors.addCrossProducts(right, right, moments.start(pool), moments.end(pool), gram);
      for (int r = 0; r < rank; r++) {
        for (int c = 0; c < rank; c++) {
          Vectors.addScaled(
              partner[r], gram.get(r, c) / 2, left[c], moments.start(pool), moments.end(pool));
        }
      }
    }
    diagonal = units.localSquares().clone();
    delicate = new boolean[count];
    for (int unit = 0; unit < count; unit++) {
      completeDiagonal(unit);
    }
  }

  private double[][] whiten(double[][] columns, int slopes) {
    ClusterMoments moments = regression.moments();
    double[][] whitened = new double[slopes][moments.clusters().count()];
    for (int pool = 0; pool < moments.pools(); pool++) {
      regression.factor(pool).whiten(columns, moments.start(pool), moments.end(pool), whitened);
    }
    return whitened;
  }

  private static double[][] join(double[][] first, double[][] second) {
    double[][] joined = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, joined, first.length, second.length);
    return joined;
  }

  private void completeDiagonal(int unit) {
    double size = diagonal[unit];
    for (int r = 0; r < rank; r++) {
      double term = 2 * left[r][unit] * partner[r][unit];
      diagonal[unit] += term;
      size += Math.abs(term);
    }
    if (diagonal[unit] < CANCELLATION * size) {
      double[] row = row(unit);
      double squares = Vectors.dot(row, row);
      delicate[unit] = squares > FITTED_EXACTLY * size;
      diagonal[unit] = delicate[unit] ? squares : 0;
    }
  }

  private double[] row(int unit) {
    double[] row = units.localRow(unit);
    ClusterMoments moments = regression.moments();
    int pool = regression.poolOf(unit);
    for (int r = 0; r < rank; r++) {
      Vectors.addScaled(row, -left[r][unit], right[r], moments.start(pool), moments.end(pool));
    }
    return row;
  }

  /** Returns B_uu, which is zero for a unit that the model fits exactly. */
  double diagonal(int unit) {
    return diagonal[unit];
  }

  /** Returns the sums for the df, given k_u for the units of whole blocks from a cluster on. */
  Satterthwaite satterthwaite(int from, double[] k) {
    Satterthwaite sums = new Satterthwaite(rank);
    Grouping groups = units.groups();
    double[] offsets = units.offsets();
    double[] earlier = {0, 1};
    double[] later = {1, 0};
    double[] global = new double[2 * rank];
    int group = -1;
    double reference = 0;
    for (int position = from; position < from + k.length; position++) {
      int unit = groups.clusterAt(position);
      if (groups.of(unit) != group) {
        // Offsets are taken from the heaviest member's, with which the others nearly cancel.
        group = groups.of(unit);
        reference = offsets[unit];
        sums.moveTo(regression.poolOf(unit), group);
      }
      if (k[unit - from] > 0 && !delicate[unit]) {
        earlier[0] = offsets[unit] - reference;
        later[1] = offsets[unit] + reference;
        for (int r = 0; r < rank; r++) {
          global[r] = left[r][unit];
          global[rank + r] = partner[r][unit];
        }
        sums.add(k[unit - from], diagonal[unit], earlier, later, global);
      }
    }
    addDelicateUnits(sums, from, k);
    return sums;
  }

  private void addDelicateUnits(Satterthwaite sums, int from, double[] k) {
    for (int unit = from; unit < from + k.length; unit++) {
      if (delicate[unit] && k[unit - from] > 0) {
        double[] row = row(unit);
        double[] products = applyWithinPool(row, regression.poolOf(unit));
        double squares = 0;
        for (int other = from; other < from + k.length; other++) {
          if (!delicate[other]) {
            squares += k[other - from] * products[other] * products[other];
          } else if (other < unit) {
            squares += k[other - from] * Math.pow(Vectors.dot(row, row(other)), 2);
          }
        }
        sums.addDirectly(k[unit - from] * diagonal[unit], k[unit - from] * squares);
      }
    }
  }

  private double[] applyWithinPool(double[] values, int pool) {
    double[] result = units.local(values);
    ClusterMoments moments = regression.moments();
    for (int r = 0; r < rank; r++) {
      Vectors.addScaled(
          result, -Vectors.dot(right[r], values), left[r], moments.start(pool), moments.end(pool));
    }
    return result;
  }
}
