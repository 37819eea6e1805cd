package designate.pseudo;

import java.util.Arrays;

/**
 * An outcome's distinct values, and each row's place among them. This is the only sort.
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
    double[] sorted = new double[outcomes.length];
    // Adding zero turns -0 into 0, which a sort would otherwise tell apart.
    Arrays.setAll(sorted, i -> outcomes[i] + 0.0);
    Arrays.sort(sorted);
    int count = keepDistinct(sorted, sorted.length, 0);
    if (relativeTolerance > 0 && count > 0) {
      double mean = Arrays.stream(sorted, 0, count).sum() / count;
      count = keepDistinct(sorted, count, relativeTolerance * mean);
    }
    double[] values = Arrays.copyOf(sorted, count);
    int[] ofRow = new int[outcomes.length];
    Arrays.setAll(ofRow, i -> countUpTo(values, outcomes[i] + 0.0) - 1);
    return new Levels(values, ofRow);
  }

  // Moves the first of each run of tied values to the front, and counts them.
  private static int keepDistinct(double[] sorted, int length, double tolerance) {
    int count = 0;
    double previous = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < length; i++) {
      double value = sorted[i];
      if (value - previous > tolerance) {
        sorted[count++] = value;
      }
      previous = value;
    }
    return count;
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
