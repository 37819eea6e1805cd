package designate.design;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Ids numbered from 0 in their sorted order.
 *
 * @param ids the distinct ids, ascending
 * @param of each group's number, or -1 if it was not chosen or has no id
 */
public record Ranks(double[] ids, int[] of) {
  private static final int NO_ID = Integer.MIN_VALUE;

  /** Ranks the ids of the chosen groups. Without any ids, they all share the id 1. */
  public static Ranks of(double[] keys, boolean[] chosen) {
    int[] ranks = new int[chosen.length];
    if (keys.length == 0) {
      for (int g = 0; g < ranks.length; g++) {
        ranks[g] = chosen[g] ? 0 : -1;
      }
      return new Ranks(new double[] {1}, ranks);
    }
    int low = Integer.MAX_VALUE;
    int high = Integer.MIN_VALUE;
    for (int g = 0; g < ranks.length; g++) {
      int key = (int) keys[g];
      if (!chosen[g] || Double.isNaN(keys[g])) {
        ranks[g] = NO_ID;
      } else if (key != keys[g] || key == NO_ID) {
        return bySorting(keys, chosen);
      } else {
        ranks[g] = key;
        low = Math.min(low, key);
        high = Math.max(high, key);
      }
    }
    boolean close = low <= high && (long) high - low < 8L * ranks.length + 1000;
    return close ? byTable(ranks, low, high - low + 1) : bySorting(keys, chosen);
  }

  // Most ids are whole numbers that lie close together, and these need no sorting.
  private static Ranks byTable(int[] ranks, int low, int width) {
    int[] table = new int[width];
    for (int g = 0; g < ranks.length; g++) {
      if (ranks[g] == NO_ID) {
        ranks[g] = -1;
      } else {
        ranks[g] -= low;
        table[ranks[g]] = 1;
      }
    }
    double[] ids = new double[Math.min(width, ranks.length)];
    int count = 0;
    for (int i = 0; i < width; i++) {
      if (table[i] == 1) {
        ids[count] = low + i;
        table[i] = count++;
      }
    }
    for (int g = 0; count < width && g < ranks.length; g++) {
      ranks[g] = ranks[g] < 0 ? -1 : table[ranks[g]];
    }
    return new Ranks(Arrays.copyOf(ids, count), ranks);
  }

  // Adding zero turns -0.0 into 0.0.
  private static Ranks bySorting(double[] keys, boolean[] chosen) {
    int[] ranks = new int[chosen.length];
    Arrays.setAll(ranks, g -> chosen[g] && !Double.isNaN(keys[g]) ? 0 : -1);
    double[] ids =
        IntStream.range(0, ranks.length)
            .filter(g -> ranks[g] == 0)
            .mapToDouble(g -> keys[g] + 0.0)
            .toArray();
    Arrays.sort(ids);
    int count = 0;
    for (double id : ids) {
      if (count == 0 || id != ids[count - 1]) {
        ids[count++] = id;
      }
    }
    for (int g = 0; g < ranks.length; g++) {
      ranks[g] = ranks[g] < 0 ? -1 : Arrays.binarySearch(ids, 0, count, keys[g] + 0.0);
    }
    return new Ranks(Arrays.copyOf(ids, count), ranks);
  }

  /** Returns those of some groups that have a rank, in its order and otherwise as they were. */
  int[] sort(int[] groups) {
    return sort(groups, new int[of.length]);
  }

  /** Does the same, and notes each group's place in the result, or -1. */
  int[] sort(int[] groups, int[] places) {
    int[] ranks = Vectors.gather(of, groups);
    int[] order = Vectors.order(ranks);
    int unranked = 0;
    while (unranked < order.length && ranks[order[unranked]] < 0) {
      unranked++;
    }
    int[] sorted =
        Vectors.gather(
            groups, unranked == 0 ? order : Arrays.copyOfRange(order, unranked, order.length));
    Arrays.fill(places, -1);
    for (int i = 0; i < sorted.length; i++) {
      places[sorted[i]] = i;
    }
    return sorted;
  }
}
