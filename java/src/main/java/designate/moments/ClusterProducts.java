package designate.moments;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Each cluster's own sums of w^k z z', where z is 1 followed by a row's deviations from the cluster
 * means. They stand in for the rows in the cluster-robust errors, at O(m v^2) memory.
 */
public final class ClusterProducts {
  /** Which powers k of the weights are kept. */
  public enum Powers {
    /** Only k = 1, which is enough for CR0 and CR1. */
    FIRST(1),
    /** All of k = 1, 2 and 0, in that order, as CR2 needs. */
    ALL(3);

    private final int count;

    Powers(int count) {
      this.count = count;
    }
  }

  private final int size;
  private final int length;
  private final double[][] packed;

  /**
   * Wraps existing sums.
   *
   * @param columns the number of covariates and outcomes
   * @param packed for each power, the clusters' lower triangles by rows, end to end
   */
  public ClusterProducts(int columns, double[][] packed) {
    this.size = columns + 1;
    this.length = position(size, 0);
    this.packed = packed;
  }

  /** Returns sums over no rows yet. */
  public static ClusterProducts empty(int clusters, int columns, Powers powers) {
    long entries = (long) clusters * position(columns + 1, 0);
    return new ClusterProducts(
        columns, new double[powers.count][(int) Math.min(entries, Integer.MAX_VALUE)]);
  }

  private static int position(int row, int column) {
    return row * (row + 1) / 2 + column;
  }

  private static int slot(int power) {
    return (power + 2) % 3;
  }

  /** Returns the powers kept. */
  public Powers powers() {
    return packed.length == 1 ? Powers.FIRST : Powers.ALL;
  }

  /** Returns the sums in the constructor's layout. The arrays are shared. */
  public double[][] packed() {
    return packed;
  }

  /** Adds some rows, given the moments from the first pass over all the rows. */
  public void add(ClusterMoments moments, RowSelection selection, double[]... values) {
    double[] z = new double[size];
    z[0] = 1;
    for (int i = 0; i < selection.count(); i++) {
      int cluster = selection.clusters()[i];
      for (int c = 0; c < values.length; c++) {
        z[c + 1] =
            values[c][selection.rows()[i]] - moments.origin()[c] - moments.means()[c][cluster];
      }
      double persons = selection.persons(i);
      double share = selection.isShared() ? values[values.length - 1][selection.rows()[i]] : 0;
      add(cluster, selection.weights()[i] / persons, persons, z, share * (1 - share));
    }
  }

  private void add(int cluster, double weight, double persons, double[] z, double spread) {
    for (int s = 0; s < packed.length; s++) {
      double factor = persons * (s == slot(1) ? weight : s == slot(2) ? weight * weight : 1);
      double[] sums = packed[s];
      int at = cluster * length;
      for (int r = 0; r < size; r++) {
        double scaled = factor * z[r];
        for (int c = 0; c <= r; c++) {
          sums[at++] += scaled * z[c];
        }
      }
      sums[at - 1] += factor * spread;
    }
  }

  /** Returns a cluster's sum of w^power z z'. */
  public DMatrixRMaj get(int cluster, int power) {
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    double[] sums = packed[slot(power)];
    int at = cluster * length;
    for (int r = 0; r < size; r++) {
      for (int c = 0; c <= r; c++) {
        matrix.unsafe_set(r, c, sums[at]);
        matrix.unsafe_set(c, r, sums[at++]);
      }
    }
    return matrix;
  }

  void set(int cluster, int power, DMatrixRMaj matrix) {
    for (int r = 0; r < size; r++) {
      System.arraycopy(
          matrix.data, r * size, packed[slot(power)], cluster * length + position(r, 0), r + 1);
    }
  }

  int[] keptPowers() {
    return Arrays.copyOf(new int[] {1, 2, 0}, packed.length);
  }

  /** Returns some clusters' sums, with each one's weights multiplied by its scale. */
  public ClusterProducts select(int[] clusters, IntToDoubleFunction scale) {
    ClusterProducts result = empty(clusters.length, size - 1, powers());
    for (int power : keptPowers()) {
      double[] source = packed[slot(power)];
      double[] target = result.packed[slot(power)];
      for (int j = 0; j < clusters.length; j++) {
        double factor = Math.pow(scale.applyAsDouble(j), power);
        for (int i = 0; i < length; i++) {
          target[j * length + i] = factor * source[clusters[j] * length + i];
        }
      }
    }
    return result;
  }

  /** Returns the sums as they would be if some columns were zero in every row. */
  ClusterProducts without(int[] columns) {
    double[][] sums = Arrays.stream(packed).map(double[]::clone).toArray(double[][]::new);
    for (double[] own : sums) {
      for (int start = 0; start < own.length; start += length) {
        for (int column : columns) {
          for (int other = 0; other < size; other++) {
            own[start + position(Math.max(column + 1, other), Math.min(column + 1, other))] = 0;
          }
        }
      }
    }
    return new ClusterProducts(size - 1, sums);
  }

  /** Moves each cluster's first columns to places among more columns, where the rest are zero. */
  public ClusterProducts spread(int columns, IntFunction<int[]> placesOfCluster) {
    int clusters = packed[0].length / length;
    ClusterProducts result = empty(clusters, columns, powers());
    for (int j = 0; j < clusters; j++) {
      int[] places = placesOfCluster.apply(j);
      for (int s = 0; s < packed.length; s++) {
        for (int r = 0; r <= places.length; r++) {
          for (int c = 0; c <= r; c++) {
            int to = position(r == 0 ? 0 : places[r - 1] + 1, c == 0 ? 0 : places[c - 1] + 1);
            result.packed[s][j * result.length + to] = packed[s][j * length + position(r, c)];
          }
        }
      }
    }
    return result;
  }

  /** Replaces the outcomes by one linear combination of them, which may differ by cluster. */
  public ClusterProducts combineOutcomes(IntFunction<double[]> loadingsOfCluster) {
    int clusters = packed[0].length / length;
    ClusterProducts result = empty(clusters, size - loadingsOfCluster.apply(0).length, powers());
    for (int j = 0; j < clusters; j++) {
      for (int power : keptPowers()) {
        result.set(j, power, combineLastColumns(get(j, power), loadingsOfCluster.apply(j)));
      }
    }
    return result;
  }

  static DMatrixRMaj combineLastColumns(DMatrixRMaj products, double[] loadings) {
    int last = products.numRows - loadings.length;
    DMatrixRMaj result = CommonOps_DDRM.extract(products, 0, last + 1, 0, last + 1);
    double[] combined = new double[products.numRows];
    for (int r = 0; r < combined.length; r++) {
      for (int k = 0; k < loadings.length; k++) {
        combined[r] += loadings[k] * products.get(r, last + k);
      }
    }
    for (int r = 0; r < last; r++) {
      result.set(r, last, combined[r]);
      result.set(last, r, combined[r]);
    }
    result.set(
        last, last, Vectors.dot(loadings, Arrays.copyOfRange(combined, last, combined.length)));
    return result;
  }
}
