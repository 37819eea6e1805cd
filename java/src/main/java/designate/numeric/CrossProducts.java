package designate.numeric;

import org.ejml.data.DMatrixRMaj;

/**
 * The symmetric products of long columns. EJML's own would need the columns copied into one matrix,
 * and would compute both triangles.
 */
final class CrossProducts {
  // The compiler vectorizes updates but not sums, so many columns are better added row by row.
  private static final int MANY_COLUMNS = 48;
  private static final int ROWS_AT_ONCE = 48;
  private static final int SIDE = 3;

  private CrossProducts() {}

  static void add(double[][] left, double[][] right, int from, int to, DMatrixRMaj target) {
    int size = left.length;
    if (size == 1) {
      target.add(0, 0, Vectors.dot(left[0], right[0], from, to));
      return;
    }
    double[] sums = new double[SIDE * SIDE];
    for (int row = 0; row < size; row += SIDE) {
      for (int column = 0; column <= row; column += SIDE) {
        square(left, row, right, column, from, to, sums);
        for (int entry = 0; entry < sums.length; entry++) {
          int r = row + entry / SIDE;
          int c = column + entry % SIDE;
          if (r < size && c <= r) {
            addBoth(target, r, c, sums[entry]);
          }
        }
      }
    }
  }

  private static void addBoth(DMatrixRMaj target, int row, int column, double value) {
    target.add(row, column, value);
    target.unsafe_set(column, row, target.unsafe_get(row, column));
  }

  // Nine sums at once keep the adders busy. Past the last column, it is repeated.
  private static void square(
      double[][] left, int row, double[][] right, int column, int from, int to, double[] sums) {
    int last = left.length - 1;
    double[] a = left[row];
    double[] b = left[Math.min(row + 1, last)];
    double[] c = left[Math.min(row + 2, last)];
    double[] x = right[column];
    double[] y = right[Math.min(column + 1, last)];
    double[] z = right[Math.min(column + 2, last)];
    double ax = 0;
    double ay = 0;
    double az = 0;
    double bx = 0;
    double by = 0;
    double bz = 0;
    double cx = 0;
    double cy = 0;
    double cz = 0;
    for (int i = from; i < to; i++) {
      ax += a[i] * x[i];
      ay += a[i] * y[i];
      az += a[i] * z[i];
      bx += b[i] * x[i];
      by += b[i] * y[i];
      bz += b[i] * z[i];
      cx += c[i] * x[i];
      cy += c[i] * y[i];
      cz += c[i] * z[i];
    }
    sums[0] = ax;
    sums[1] = ay;
    sums[2] = az;
    sums[3] = bx;
    sums[4] = by;
    sums[5] = bz;
    sums[6] = cx;
    sums[7] = cy;
    sums[8] = cz;
  }

  static void addWeighted(
      double[][] left, double[][] right, double[] weights, int from, int to, DMatrixRMaj target) {
    if (left.length >= MANY_COLUMNS) {
      addByRows(left, right, weights, from, to, target);
      return;
    }
    int length = Math.min(Vectors.TILE, to - from);
    double[][] plain = new double[left.length][length];
    double[][] weighted = new double[left.length][length];
    double[] factors = new double[length];
    for (int first = from; first < to; first += Vectors.TILE) {
      int count = Math.min(Vectors.TILE, to - first);
      System.arraycopy(weights, first, factors, 0, count);
      for (int c = 0; c < left.length; c++) {
        System.arraycopy(right[c], first, plain[c], 0, count);
        System.arraycopy(left[c], first, weighted[c], 0, count);
        multiply(weighted[c], factors, count);
      }
      add(weighted, plain, 0, count, target);
    }
  }

  private static void multiply(double[] target, double[] factors, int count) {
    for (int i = 0; i < count; i++) {
      target[i] *= factors[i];
    }
  }

  private static void addByRows(
      double[][] left, double[][] right, double[] weights, int from, int to, DMatrixRMaj target) {
    int size = left.length;
    double[][] sums = new double[size][];
    for (int r = 0; r < size; r++) {
      sums[r] = new double[r + 1];
    }
    double[][] rows = new double[ROWS_AT_ONCE][size];
    int[] present = new int[ROWS_AT_ONCE];
    double[] factors = new double[ROWS_AT_ONCE];
    for (int first = from; first < to; first += ROWS_AT_ONCE) {
      int count = Math.min(ROWS_AT_ONCE, to - first);
      for (int r = 0; r < size; r++) {
        takeColumn(left[r], right[r], weights, first, count, factors, rows, r);
        Vectors.addCombination(
            sums[r],
            0,
            r + 1,
            rows,
            factors,
            present,
            Vectors.findNonzero(factors, count, present));
      }
    }
    for (int r = 0; r < size; r++) {
      addRow(sums[r], r, target);
    }
  }

  private static void takeColumn(
      double[] left,
      double[] right,
      double[] weights,
      int first,
      int count,
      double[] factors,
      double[][] rows,
      int column) {
    for (int i = 0; i < count; i++) {
      factors[i] = weights[first + i] * left[first + i];
      rows[i][column] = right[first + i];
    }
  }

  private static void addRow(double[] sums, int row, DMatrixRMaj target) {
    for (int c = 0; c <= row; c++) {
      addBoth(target, row, c, sums[c]);
    }
  }
}
