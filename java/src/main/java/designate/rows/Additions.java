package designate.rows;

import java.util.Arrays;

/**
 * Additions to scattered places in a large table, which wait so as to be made together. Made one by
 * one among other work, each would find its place gone from the cache.
 */
final class Additions {
  private static final int MOST = 1 << 17;

  private int[] places = {};
  private double[] amounts = {};
  private int count;

  /** Notes an amount for each of some places. */
  void note(int[] where, double[] howMuch) {
    int length = where.length;
    if (count + length > places.length) {
      places = Arrays.copyOf(places, Math.max(count + length, Math.min(MOST, 8 * count)));
      amounts = Arrays.copyOf(amounts, places.length);
    }
    System.arraycopy(where, 0, places, count, length);
    System.arraycopy(howMuch, 0, amounts, count, length);
    count += length;
  }

  /** Returns whether so many more additions may wait. */
  boolean hasRoom(int more) {
    return count + more <= MOST;
  }

  /** Makes the additions, in their order. */
  void make(double[] table) {
    int[] where = places;
    double[] howMuch = amounts;
    for (int i = 0; i < count; i++) {
      table[where[i]] += howMuch[i];
    }
    count = 0;
  }
}
