package designate.pseudo;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * An outcome's distinct values, and each row's place among them. The rows come in ascending order.
 *
 * @param values the distinct values, ascending
 * @param ofRow each row's level
 */
public record Levels(double[] values, int[] ofRow) {
  /** Times that differ by less than this share of their size are tied, as in R's survival. */
  static final double TIED = Math.sqrt(Math.ulp(1.0));

  /**
   * Ties values that differ by rounding alone, as change scores do. Neighbours must be close beside
   * both their own size and the range, so that neither a shift nor a long tail ties real values.
   */
  public static Levels ofValues(double[] ascending) {
    double[] values = withExactZeros(ascending);
    double range = values.length == 0 ? 0 : values[values.length - 1] - values[0];
    return of(values, value -> TIED * Math.min(Math.abs(value), range) + Math.ulp(value));
  }

  /** Ties times that differ by rounding alone, as end less start often does. */
  public static Levels ofTimes(double[] ascending) {
    double tolerance = TIED * meanOfDistinct(ascending);
    return of(ascending, time -> tolerance);
  }

  // A difference such as 0.1 + 0.2 - 0.3 leaves a trace that is far below every other value.
  private static double[] withExactZeros(double[] values) {
    double trace = 0;
    double least = Double.POSITIVE_INFINITY;
    for (double value : values) {
      double size = Math.abs(value);
      trace = size < TIED ? Math.max(trace, size) : trace;
      least = size < TIED ? least : Math.min(least, size);
    }
    if (trace == 0 || trace > TIED * least || Double.isInfinite(least)) {
      return values;
    }
    return Arrays.stream(values).map(value -> Math.abs(value) < TIED ? 0 : value).toArray();
  }

  private static Levels of(double[] ascending, DoubleUnaryOperator toleranceAt) {
    int[] ofRow = new int[ascending.length];
    int count = 0;
    for (int i = 0; i < ofRow.length; i++) {
      double value = ascending[i];
      count += i == 0 || value - ascending[i - 1] > toleranceAt.applyAsDouble(value) ? 1 : 0;
      ofRow[i] = count - 1;
    }
    // A level's value is the lowest of those tied in it.
    double[] values = new double[count];
    for (int i = ofRow.length - 1; i >= 0; i--) {
      values[ofRow[i]] = ascending[i];
    }
    return new Levels(values, ofRow);
  }

  private static double meanOfDistinct(double[] sorted) {
    double sum = 0;
    int count = 0;
    for (int i = 0; i < sorted.length; i++) {
      if (i == 0 || sorted[i] > sorted[i - 1]) {
        sum += sorted[i];
        count++;
      }
    }
    return sum / count;
  }

  private static int countUpTo(double[] values, double limit) {
    int found = Arrays.binarySearch(values, limit);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Returns the number of levels at or before a time, allowing for rounding. */
  public int upTo(double time) {
    return countUpTo(values, time * (1 + TIED));
  }

  /** Returns the number of levels before a time, likewise. */
  int before(double time) {
    return time <= 0 ? 0 : countUpTo(values, time * (1 - TIED));
  }

  /** Returns the number of levels. */
  int count() {
    return values.length;
  }
}
