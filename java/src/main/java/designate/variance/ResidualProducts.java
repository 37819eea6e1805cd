package designate.variance;

import designate.estimate.Grouping;
import designate.estimate.Projection;
import designate.moments.ClusterMoments;
import designate.numeric.Vectors;
import designate.parallel.Progress;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The map LA = L0 - P Z' from cluster means to owners, held in O(m v) memory. Its Gram matrix is B
 * = L0 L0' + P Q' + Q P', with Q = P Z'Z / 2 - L0 Z.
 */
final class ResidualProducts {
  // Below this share of its terms' size, a diagonal entry of B is recomputed from its whole row.
  private static final double CANCELLATION = 1e-5;
  // Above this share, sums over all owners keep ten digits when an owner's own term is
  // taken out.
  private static final double STEADY = 1e-3;
  private static final double FITTED_EXACTLY = 1e-19;
  private static final int OWNERS_BETWEEN_REPORTS = 256;

  private final OwnerResiduals owners;
  private final Projection projection;
  private final int rank;
  private final double[][] left;
  private final double[][] right;
  private final double[][] partner;
  private final double[] diagonal;
  private final boolean[] delicate;
  private final double[] noise;
  private boolean steady = true;

  ResidualProducts(OwnerResiduals owners, Projection projection) {
    this.owners = owners;
    this.projection = projection;
    ClusterMoments moments = projection.moments();
    int count = moments.clusters().count();
    int slopes = 0;
    for (int pool = 0; pool < moments.pools(); pool++) {
      slopes = Math.max(slopes, projection.factor(pool).rank());
    }
    rank = slopes + owners.terms().length;
    double[][] swept = whiten(projection.swept(), slopes);
    double[][] ofOwners = projection.covariates().swept(owners::apply);
    // In a regression, the owners' residuals are the swept columns themselves.
    boolean same = Arrays.deepEquals(ofOwners, projection.swept());
    left = join(same ? swept : whiten(ofOwners, slopes), owners.terms());
    right = join(projection.covariates().weighted(swept), owners.projections());
    partner = new double[rank][];
    for (int r = 0; r < rank; r++) {
      partner[r] = owners.local(right[r]);
      MathArrays.scaleInPlace(-1, partner[r]);
    }
    for (int pool = 0; pool < moments.pools(); pool++) {
      DMatrixRMaj gram = new DMatrixRMaj(rank, rank);
      Vectors.addCrossProducts(right, right, moments.start(pool), moments.end(pool), gram);
      CommonOps_DDRM.scale(0.5, gram);
      Vectors.addCombinations(
          partner, gram.get2DData(), left, moments.start(pool), moments.end(pool));
    }
    diagonal = owners.localSquares().clone();
    delicate = new boolean[count];
    noise = new double[moments.pools()];
    for (int owner = 0; owner < count; owner++) {
      completeDiagonal(owner);
    }
  }

  private double[][] whiten(double[][] columns, int slopes) {
    ClusterMoments moments = projection.moments();
    double[][] whitened = new double[slopes][moments.clusters().count()];
    for (int pool = 0; pool < moments.pools(); pool++) {
      projection.factor(pool).whiten(columns, moments.start(pool), moments.end(pool), whitened);
    }
    return whitened;
  }

  private static double[][] join(double[][] first, double[][] second) {
    double[][] joined = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, joined, first.length, second.length);
    return joined;
  }

  private void completeDiagonal(int owner) {
    double size = diagonal[owner];
    for (int r = 0; r < rank; r++) {
      double term = 2 * left[r][owner] * partner[r][owner];
      diagonal[owner] += term;
      size += Math.abs(term);
    }
    if (diagonal[owner] < CANCELLATION * size) {
      double[] row = row(owner);
      double squares = Vectors.dot(row, row);
      delicate[owner] = squares > noise(projection.poolOf(owner)) * size;
      diagonal[owner] = delicate[owner] ? squares : 0;
    }
    steady &= diagonal[owner] == 0 || diagonal[owner] > STEADY * size;
  }

  // Nearly collinear covariates leave more rounding in the row of an owner that is fitted
  // exactly.
  private double noise(int pool) {
    if (noise[pool] == 0) {
      double rounding = projection.factor(pool).relativeError();
      noise[pool] = Math.max(FITTED_EXACTLY, rounding * rounding);
    }
    return noise[pool];
  }

  private double[] row(int owner) {
    double[] row = owners.localRow(owner);
    ClusterMoments moments = projection.moments();
    int pool = projection.poolOf(owner);
    for (int r = 0; r < rank; r++) {
      Vectors.addScaled(row, -left[r][owner], right[r], moments.start(pool), moments.end(pool));
    }
    return row;
  }

  /** Returns B_uu, which is zero for an owner that the model fits exactly. */
  double diagonal(int owner) {
    return diagonal[owner];
  }

  /**
   * Returns whether no owner is so nearly fitted exactly that {@link #squaredTimes} loses digits.
   */
  boolean isSteady() {
    return steady;
  }

  /** Returns the first so many of the vectors Z, each with an entry for every cluster. */
  double[][] right(int count) {
    return Arrays.copyOf(right, count);
  }

  /**
   * Returns, for each owner u of some whole blocks of one pool, the sum over those owners of k_v
   * B_uv^2.
   */
  double[] squaredTimes(int from, double[] k) {
    int size = 2 * rank;
    double[][] global = new double[size][];
    for (int r = 0; r < rank; r++) {
      global[r] = Arrays.copyOfRange(left[r], from, from + k.length);
      global[rank + r] = Arrays.copyOfRange(partner[r], from, from + k.length);
    }
    DMatrixRMaj sums = new DMatrixRMaj(size, size);
    Vectors.addCrossProducts(global, k, 0, k.length, sums);
    double[] result = new double[k.length];
    double[] row = new double[k.length];
    for (int r = 0; r < size; r++) {
      Arrays.fill(row, 0);
      for (int c = 0; c <= r; c++) {
        Vectors.addScaled(
            row, (c < r ? 2 : 1) * sums.get(r, c), global[(c + rank) % size], 0, k.length);
      }
      double[] swapped = global[(r + rank) % size];
      for (int i = 0; i < result.length; i++) {
        result[i] += row[i] * swapped[i];
      }
    }
    Grouping partition = owners.groups();
    for (int at = from;
        at < from + k.length;
        at += partition.count(partition.of(partition.clusterAt(at)))) {
      addSetTerms(partition.members(partition.of(partition.clusterAt(at))), from, k, result);
    }
    return result;
  }

  // Within a set, B_uv also has offset(u) + offset(v); and B_uu is not of that form at all.
  private void addSetTerms(int[] members, int from, double[] k, double[] result) {
    double[] offsets = owners.offsets();
    double[] powers = new double[3];
    double[][] sums = new double[2][2 * rank];
    for (int owner : members) {
      for (int power = 0; power < powers.length; power++) {
        double weight = k[owner - from] * Math.pow(offsets[owner], power);
        powers[power] += weight;
        for (int r = 0; power < 2 && r < rank; r++) {
          sums[power][r] += weight * partner[r][owner];
          sums[power][rank + r] += weight * left[r][owner];
        }
      }
    }
    for (int owner : members) {
      double offset = offsets[owner];
      double cross = 0;
      double self = 2 * offset;
      for (int r = 0; r < rank; r++) {
        cross += left[r][owner] * (offset * sums[0][r] + sums[1][r]);
        cross += partner[r][owner] * (offset * sums[0][rank + r] + sums[1][rank + r]);
        self += 2 * left[r][owner] * partner[r][owner];
      }
      result[owner - from] +=
          offset * (offset * powers[0] + 2 * powers[1])
              + powers[2]
              + 2 * cross
              + k[owner - from] * (diagonal[owner] * diagonal[owner] - self * self);
    }
  }

  /** Returns the sums for the df, given k_u for the owners of whole blocks from a cluster on. */
  Satterthwaite satterthwaite(int from, double[] k) {
    Satterthwaite sums = new Satterthwaite(rank);
    Grouping partition = owners.groups();
    double[] offsets = owners.offsets();
    double[] earlier = {0, 1};
    double[] later = {1, 0};
    double[] global = new double[2 * rank];
    int set = -1;
    double reference = 0;
    for (int position = from; position < from + k.length; position++) {
      if (position % OWNERS_BETWEEN_REPORTS == 0) {
        Progress.report(Progress.Stage.STANDARD_ERRORS, position - from, k.length);
      }
      int owner = partition.clusterAt(position);
      if (partition.of(owner) != set) {
        // Offsets are taken from the heaviest member's, with which the others nearly cancel.
        set = partition.of(owner);
        reference = offsets[owner];
        sums.moveTo(projection.poolOf(owner), set);
      }
      if (k[owner - from] > 0 && !delicate[owner]) {
        earlier[0] = offsets[owner] - reference;
        later[1] = offsets[owner] + reference;
        for (int r = 0; r < rank; r++) {
          global[r] = left[r][owner];
          global[rank + r] = partner[r][owner];
        }
        sums.add(k[owner - from], diagonal[owner], earlier, later, global);
      }
    }
    addDelicate(sums, from, k);
    return sums;
  }

  private void addDelicate(Satterthwaite sums, int from, double[] k) {
    for (int owner = from; owner < from + k.length; owner++) {
      if (delicate[owner] && k[owner - from] > 0) {
        double[] row = row(owner);
        double[] products = applyWithinPool(row, projection.poolOf(owner));
        double squares = 0;
        for (int other = from; other < from + k.length; other++) {
          if (!delicate[other]) {
            squares += k[other - from] * products[other] * products[other];
          } else if (other < owner) {
            squares += k[other - from] * Math.pow(Vectors.dot(row, row(other)), 2);
          }
        }
        sums.addDirectly(k[owner - from] * diagonal[owner], k[owner - from] * squares);
      }
    }
  }

  private double[] applyWithinPool(double[] values, int pool) {
    double[] result = owners.local(values);
    ClusterMoments moments = projection.moments();
    for (int r = 0; r < rank; r++) {
      Vectors.addScaled(
          result, -Vectors.dot(right[r], values), left[r], moments.start(pool), moments.end(pool));
    }
    return result;
  }
}
