package designate.pseudo;

import java.util.Arrays;

/**
 * An outcome's distinct values, and each row's place among them.
 *
 * @param values the distinct values, ascending
 * @param ofRow each row's level
 */
public record Levels(double[] values, int[] ofRow) {
  /** Times that differ by less than this share of their size are tied, as in R's survival. */
  static final double TIED = Math.sqrt(Math.ulp(1.0));

  /** Ties only equal values. */
  public static Levels ofValues(double[] outcomes) {
    return of(outcomes, 0);
  }

  /** Also ties times that differ by rounding alone, as end less start often does. */
  public static Levels ofTimes(double[] times) {
    return of(times, TIED);
  }

  private static Levels of(double[] outcomes, double relativeTolerance) {
    Ordering ordering = Ordering.of(outcomes);
    double[] sorted = ordering.values();
    double tolerance = relativeTolerance > 0 ? relativeTolerance * meanOfDistinct(sorted) : 0;
    int[] ofRow = new int[outcomes.length];
    int count = 0;
    double previous = Double.NEGATIVE_INFINITY;
    // The first of each run of tied values moves to the front.
    for (int i = 0; i < sorted.length; i++) {
      double value = sorted[i];
      if (value - previous > tolerance) {
        sorted[count++] = value;
      }
      ofRow[ordering.rows()[i]] = count - 1;
      previous = value;
    }
    return new Levels(Arrays.copyOf(sorted, count), ofRow);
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
