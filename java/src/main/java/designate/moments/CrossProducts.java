package designate.moments;

import designate.numeric.Vectors;
import org.ejml.data.DMatrixRMaj;

/** A running sum of weighted outer products, added in batches that stay in the cache. */
final class CrossProducts {
  private final double[][] pending;
  private final int capacity;
  private final DMatrixRMaj total;
  private int count;

  CrossProducts(int columns, int capacity) {
    this.capacity = capacity;
    pending = new double[columns][capacity];
    total = new DMatrixRMaj(columns, columns);
  }

  void add(double weight, double[] row) {
    double root = Math.sqrt(weight);
    for (int c = 0; c < pending.length; c++) {
      pending[c][count] = root * row[c];
    }
    if (++count == capacity) {
      flush();
    }
  }

  /** Returns the sum, by rows. */
  double[] total() {
    flush();
    return total.data.clone();
  }

  private void flush() {
    Vectors.addCrossProducts(pending, pending, 0, count, total);
    count = 0;
  }
}
