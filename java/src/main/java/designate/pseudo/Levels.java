package designate.pseudo;

import java.util.Arrays;

/**
 * An outcome's distinct values, and each row's place among them. The rows come in ascending order.
 *
 * @param values the distinct values, ascending
 * @param ofRow each row's level
 */
public record Levels(double[] values, int[] ofRow) {
  /** Times that differ by less than this share of their size are tied, as in R's survival. */
  static final double TIED = Math.sqrt(Math.ulp(1.0));

  /** Ties only equal values. */
  public static Levels ofValues(double[] ascending) {
    return of(ascending, 0);
  }

  /** Also ties times that differ by rounding alone, as end less start often does. */
  public static Levels ofTimes(double[] ascending) {
    return of(ascending, TIED);
  }

  private static Levels of(double[] ascending, double relativeTolerance) {
    double tolerance = relativeTolerance > 0 ? relativeTolerance * meanOfDistinct(ascending) : 0;
    int[] ofRow = new int[ascending.length];
    int count = 0;
    for (int i = 0; i < ofRow.length; i++) {
      count += i == 0 || ascending[i] - ascending[i - 1] > tolerance ? 1 : 0;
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
