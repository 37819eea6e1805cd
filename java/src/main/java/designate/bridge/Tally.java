package designate.bridge;

import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;

/** For one measure, each group's rows counted by their fate, and the weight of those used. */
final class Tally {
  // Apart, the two arrays that most rows touch are small enough for the cache.
  private final int[][] rows = new int[RowLayout.FATES][0];
  private double[] weights = new double[0];

  void add(int[] groups, int groupCount, double[] rowWeights, byte[] fates) {
    if (weights.length < groupCount) {
      weights = Arrays.copyOf(weights, groupCount + groupCount / 2);
      for (int fate = 0; fate < rows.length; fate++) {
        rows[fate] = Arrays.copyOf(rows[fate], weights.length);
      }
    }
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0) {
        DesignException.throwIf(
            rowWeights[i] < 0 || rowWeights[i] == Double.POSITIVE_INFINITY, Problem.INVALID_VALUE);
        rows[fates[i]][groups[i]]++;
        if (fates[i] == RowLayout.USED) {
          weights[groups[i]] += rowWeights[i];
        }
      }
    }
  }

  double[] rows(byte fate, int[] groups) {
    double[] counts = new double[groups.length];
    for (int i = 0; i < counts.length; i++) {
      counts[i] = rows[fate][groups[i]];
    }
    return counts;
  }

  double[] weights(int[] groups) {
    double[] totals = new double[groups.length];
    for (int i = 0; i < totals.length; i++) {
      totals[i] = weights[groups[i]];
    }
    return totals;
  }
}
