package designate.numeric;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/** Loops over column vectors that sit on the hot path of every fit. */
public final class Vectors {
  // Many long columns are worked through in pieces that stay in the cache.
  static final int TILE = 256;

  private Vectors() {}

  /** Returns the inner product of two vectors of the same length. */
  public static double dot(double[] a, double[] b) {
    return dot(a, b, 0, a.length);
  }

  /** Returns the inner product over the positions {@code from} (inclusive) to {@code to}. */
  public static double dot(double[] a, double[] b, int from, int to) {
    // Independent sums let the processor overlap the additions.
    double first = 0;
    double second = 0;
    int i = from;
    for (; i + 1 < to; i += 2) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
    }
    return i < to ? first + second + a[i] * b[i] : first + second;
  }

  /** Adds {@code factor * source} to {@code target} over a range of positions. */
  public static void addScaled(double[] target, double factor, double[] source, int from, int to) {
    for (int i = from; i < to; i++) {
      target[i] += factor * source[i];
    }
  }

  /** Returns the elementwise product. */
  public static double[] product(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = a[i] * b[i];
    }
    return result;
  }

  /**
   * Adds {@code left[r] . right[c]}, over a range of positions, to a symmetric matrix. The two sets
   * of columns may differ only by weights, so that the product is symmetric.
   */
  public static void addCrossProducts(
      double[][] left, double[][] right, int from, int to, DMatrixRMaj target) {
    int size = left.length;
    double[] sums = new double[4];
    for (int row = 0; row < size; row += 2) {
      for (int column = 0; column <= row; column += 2) {
        int nextRow = Math.min(row + 1, size - 1);
        int nextColumn = Math.min(column + 1, size - 1);
        fourProducts(left[row], left[nextRow], right[column], right[nextColumn], from, to, sums);
        for (int corner = 0; corner < 4; corner++) {
          int r = row + corner / 2;
          int c = column + corner % 2;
          if (r < size && c <= r) {
            target.add(r, c, sums[corner]);
            target.unsafe_set(c, r, target.unsafe_get(r, c));
          }
        }
      }
    }
  }

  // A two-by-two tile halves the loads for each multiplication.
  private static void fourProducts(
      double[] a, double[] b, double[] c, double[] d, int from, int to, double[] sums) {
    double ac = 0;
    double ad = 0;
    double bc = 0;
    double bd = 0;
    for (int i = from; i < to; i++) {
      ac += a[i] * c[i];
      ad += a[i] * d[i];
      bc += b[i] * c[i];
      bd += b[i] * d[i];
    }
    sums[0] = ac;
    sums[1] = ad;
    sums[2] = bc;
    sums[3] = bd;
  }

  /** Adds the weighted cross-products of some columns, over a range, to a symmetric matrix. */
  public static void addCrossProducts(
      double[][] columns, double[] weights, int from, int to, DMatrixRMaj target) {
    int length = Math.min(TILE, to - from);
    double[][] plain = new double[columns.length][length];
    double[][] weighted = new double[columns.length][length];
    for (int first = from; first < to; first += TILE) {
      int count = Math.min(TILE, to - first);
      for (int c = 0; c < columns.length; c++) {
        System.arraycopy(columns[c], first, plain[c], 0, count);
        System.arraycopy(weights, first, weighted[c], 0, count);
        multiply(weighted[c], plain[c], count);
      }
      addCrossProducts(weighted, plain, 0, count, target);
    }
  }

  private static void multiply(double[] target, double[] factors, int count) {
    for (int i = 0; i < count; i++) {
      target[i] *= factors[i];
    }
  }

  /** Returns the values at some positions. */
  public static double[] gather(double[] values, int[] positions) {
    double[] result = new double[positions.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = values[positions[i]];
    }
    return result;
  }

  /** Returns the integers at some positions. */
  public static int[] gather(int[] values, int[] positions) {
    int[] result = new int[positions.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = values[positions[i]];
    }
    return result;
  }

  /** Returns each value as many times as its count says. */
  public static double[] repeat(double[] values, int[] counts) {
    double[] result = new double[Arrays.stream(counts).sum()];
    int from = 0;
    for (int i = 0; i < values.length; i++) {
      Arrays.fill(result, from, from + counts[i], values[i]);
      from += counts[i];
    }
    return result;
  }

  /** Returns a vector that holds one value. */
  public static double[] filled(int length, double value) {
    double[] result = new double[length];
    Arrays.fill(result, value);
    return result;
  }
}
