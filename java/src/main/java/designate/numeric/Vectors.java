package designate.numeric;

import java.util.Arrays;
import org.apache.commons.math3.stat.descriptive.summary.Sum;
import org.apache.commons.math3.util.MathArrays;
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
    double third = 0;
    double fourth = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < to; i++) {
      first += a[i] * b[i];
    }
    return (first + second) + (third + fourth);
  }

  /** Returns the sum. */
  public static double sum(double[] values) {
    return new Sum().evaluate(values);
  }

  /** Returns the sum of some counts. */
  public static int sum(int[] counts) {
    int sum = 0;
    for (int count : counts) {
      sum += count;
    }
    return sum;
  }

  /** Returns the largest absolute value. */
  public static double largestSize(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElse(0);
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
    CrossProducts.add(left, right, from, to, target);
  }

  /** Adds the weighted cross-products of some columns, over a range, to a symmetric matrix. */
  public static void addCrossProducts(
      double[][] columns, double[] weights, int from, int to, DMatrixRMaj target) {
    CrossProducts.addWeighted(columns, columns, weights, from, to, target);
  }

  /**
   * Does the same for two sets of columns whose product is symmetric. With many columns, zeros on
   * the left save time.
   */
  public static void addCrossProducts(
      double[][] left, double[][] right, double[] weights, int from, int to, DMatrixRMaj target) {
    CrossProducts.addWeighted(left, right, weights, from, to, target);
  }

  /** Lists the positions among the first values that are not zero, and returns their number. */
  public static int findNonzero(double[] values, int count, int[] positions) {
    int found = 0;
    for (int i = 0; i < count; i++) {
      positions[found] = i;
      // Without its sign, only zero has no bits. A branch would be mispredicted at random.
      long bits = Double.doubleToRawLongBits(values[i]) & Long.MAX_VALUE;
      found += (int) (-bits >>> (Long.SIZE - 1));
    }
    return found;
  }

  /**
   * Adds multiples of some vectors to a target, over a range of positions.
   *
   * @param factors a factor for each vector
   * @param chosen the numbers of the vectors to add, in its first {@code terms} places
   */
  public static void addCombination(
      double[] target,
      int from,
      int to,
      double[][] vectors,
      double[] factors,
      int[] chosen,
      int terms) {
    for (int k = 0; k < terms; k += 4) {
      // Past the last term, it is repeated with a factor of zero.
      int last = terms - 1;
      double[] a = vectors[chosen[k]];
      double[] b = vectors[chosen[Math.min(k + 1, last)]];
      double[] c = vectors[chosen[Math.min(k + 2, last)]];
      double[] d = vectors[chosen[Math.min(k + 3, last)]];
      double first = factors[chosen[k]];
      double second = k + 1 < terms ? factors[chosen[k + 1]] : 0;
      double third = k + 2 < terms ? factors[chosen[k + 2]] : 0;
      double fourth = k + 3 < terms ? factors[chosen[k + 3]] : 0;
      for (int j = from; j < to; j++) {
        target[j] += (first * a[j] + second * b[j]) + (third * c[j] + fourth * d[j]);
      }
    }
  }

  /**
   * Adds a combination of some vectors to each of several targets in turn, over a range of
   * positions.
   *
   * @param factors for each target, a factor for each of the first vectors
   */
  public static void addCombinations(
      double[][] targets, double[][] factors, double[][] vectors, int from, int to) {
    int[] all = MathArrays.natural(vectors.length);
    for (int first = from; first < to; first += TILE) {
      for (int r = 0; r < factors.length; r++) {
        addCombination(
            targets[r],
            first,
            Math.min(to, first + TILE),
            vectors,
            factors[r],
            all,
            factors[r].length);
      }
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

  /** Returns the positions of some keys in ascending order of the keys. Ties keep their order. */
  public static int[] order(int[] keys) {
    int low = Integer.MAX_VALUE;
    int high = Integer.MIN_VALUE;
    for (int key : keys) {
      low = Math.min(low, key);
      high = Math.max(high, key);
    }
    if (low <= high && (long) high - low < keys.length) {
      return orderByCounting(keys, low, high - low + 1);
    }
    long[] pairs = new long[keys.length];
    for (int i = 0; i < pairs.length; i++) {
      pairs[i] = (long) keys[i] << Integer.SIZE | i;
    }
    Arrays.sort(pairs);
    int[] positions = new int[pairs.length];
    for (int i = 0; i < pairs.length; i++) {
      positions[i] = (int) pairs[i];
    }
    return positions;
  }

  // Most keys are ranks or classes, of which there are no more than there are keys.
  private static int[] orderByCounting(int[] keys, int low, int width) {
    int[] next = new int[width + 1];
    for (int key : keys) {
      next[key - low + 1]++;
    }
    for (int k = 1; k < width; k++) {
      next[k] += next[k - 1];
    }
    int[] positions = new int[keys.length];
    for (int i = 0; i < keys.length; i++) {
      positions[next[keys[i] - low]++] = i;
    }
    return positions;
  }

  /** Returns one more than the greatest of some numbers that count from 0. */
  public static int countOf(int[] numbers) {
    int greatest = -1;
    for (int number : numbers) {
      greatest = Math.max(greatest, number);
    }
    return greatest + 1;
  }

  /** Returns the positions of the flags that are set. */
  public static int[] which(boolean[] flags) {
    int[] positions = new int[flags.length];
    int count = 0;
    for (int i = 0; i < flags.length; i++) {
      positions[count] = i;
      count += flags[i] ? 1 : 0;
    }
    return count == flags.length ? positions : Arrays.copyOf(positions, count);
  }

  /** Returns each value as many times as its count says. */
  public static double[] repeat(double[] values, int[] counts) {
    double[] result = new double[sum(counts)];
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
