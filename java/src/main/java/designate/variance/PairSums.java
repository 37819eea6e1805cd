package designate.variance;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The sum of (P_j . Q_k + Q_j . P_k)^2 over all pairs of owners, which the degrees of freedom need.
 * A few owners are taken pair by pair. Many are summed into one matrix of products, from which each
 * one's term with itself is then taken out, so the cost is linear in the owners.
 */
final class PairSums {
  private static final double HIGH_LEVERAGE = 100;
  private static final int AT_ONCE = 48;

  private final int half;

  // The owners that are not yet in the products, in rows that are used again.
  private final double[][] waiting;
  private int count;

  // Taking such an owner's own term out of a total would lose too many digits, so they come last.
  private final List<double[]> ofHighLeverage = new ArrayList<>();

  private double[][] products = {};
  private double withThemselves;

  /** Starts the sum, for vectors P and Q of the given length. */
  PairSums(int half) {
    this.half = half;
    waiting = new double[Math.max(AT_ONCE, half)][];
  }

  /** Returns whether the terms of P . Q are large beside the owner's own entry of B. */
  static boolean hasHighLeverage(double[] factors, double diagonal) {
    int half = factors.length / 2;
    double size = 0;
    for (int r = 0; r < half; r++) {
      size += Math.abs(factors[r] * factors[half + r]);
    }
    return size > HIGH_LEVERAGE * diagonal;
  }

  /**
   * Adds an owner, whose terms are multiplied by a weight.
   *
   * @param factors P followed by Q
   */
  void add(double weight, double[] factors, boolean highLeverage) {
    if (half == 0) {
      return;
    }
    double[] row = highLeverage ? new double[factors.length] : nextRow();
    double root = Math.sqrt(weight);
    for (int r = 0; r < row.length; r++) {
      row[r] = root * factors[r];
    }
    if (highLeverage) {
      ofHighLeverage.add(row);
    }
  }

  private double[] nextRow() {
    if (count == waiting.length) {
      sumWaiting();
    }
    if (waiting[count] == null) {
      waiting[count] = new double[2 * half];
    }
    return waiting[count++];
  }

  private void sumWaiting() {
    if (products.length == 0) {
      products = new double[2 * half][];
      Arrays.setAll(products, r -> new double[r + 1]);
    }
    double[] column = new double[AT_ONCE];
    int[] present = new int[AT_ONCE];
    for (int first = 0; first < count; first += AT_ONCE) {
      double[][] rows = Arrays.copyOfRange(waiting, first, Math.min(count, first + AT_ONCE));
      for (int r = 0; r < products.length; r++) {
        for (int i = 0; i < rows.length; i++) {
          column[i] = rows[i][r];
        }
        int terms = Vectors.findNonzero(column, rows.length, present);
        Vectors.addCombination(products[r], 0, r + 1, rows, column, present, terms);
      }
      for (double[] row : rows) {
        double own = 0;
        for (int r = 0; r < half; r++) {
          own += 2 * row[r] * row[half + r];
        }
        withThemselves += own * own;
      }
    }
    count = 0;
  }

  /** Returns the sum of another owner's terms with those added, but for any of high leverage. */
  double against(double[] factors) {
    if (count > 2 * half) {
      sumWaiting();
    }
    double[] swapped = swapped(factors);
    double sum = againstWaiting(swapped, count);
    for (int r = 0; r < products.length; r++) {
      if (swapped[r] != 0) {
        double below = Vectors.dot(products[r], swapped, 0, r);
        sum += swapped[r] * (2 * below + products[r][r] * swapped[r]);
      }
    }
    return sum;
  }

  private double[] swapped(double[] factors) {
    double[] swapped = new double[factors.length];
    System.arraycopy(factors, 0, swapped, half, half);
    System.arraycopy(factors, half, swapped, 0, half);
    return swapped;
  }

  private double againstWaiting(double[] swapped, int rows) {
    double sum = 0;
    for (int i = 0; i < rows; i++) {
      double product = Vectors.dot(waiting[i], swapped);
      sum += product * product;
    }
    return sum;
  }

  /** Returns the sum over all the pairs, and starts again with no owner. */
  double finish() {
    double sum = 0;
    if (products.length > 0) {
      sumWaiting();
      sum = (overAllProducts() - withThemselves) / 2;
    }
    for (int i = 1; i < count; i++) {
      sum += againstWaiting(swapped(waiting[i]), i);
    }
    for (double[] factors : ofHighLeverage) {
      sum += against(factors);
      add(1, factors, false);
    }
    ofHighLeverage.clear();
    products = new double[0][];
    withThemselves = 0;
    count = 0;
    return sum;
  }

  // This counts each pair twice, and each owner with itself.
  private double overAllProducts() {
    double sum = 0;
    for (int r = 0; r < products.length; r++) {
      int row = (r + half) % products.length;
      for (int c = 0; c <= r; c++) {
        int column = c < half ? c + half : c - half;
        double partner = products[Math.max(row, column)][Math.min(row, column)];
        sum += (c < r ? 2 : 1) * products[r][c] * partner;
      }
    }
    return sum;
  }
}
