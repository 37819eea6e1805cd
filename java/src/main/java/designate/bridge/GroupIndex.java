package designate.bridge;

import java.util.Arrays;

/**
 * Numbers the groups of rows that share a cluster, a block, a treatment and a subgroup, in order of
 * appearance. A missing value is a key like any other, so that dropped rows can be counted by arm.
 */
final class GroupIndex {
  static final int KEYS = 4;
  private static final long MIX = 0x9E3779B97F4A7C15L;

  private long[] keys = new long[64 * KEYS];
  // Open addressing, at most a quarter full; a slot holds a group's number plus one.
  private int[] slots = new int[256];
  private int shift = Long.SIZE - 8;
  private int count;

  int count() {
    return count;
  }

  /** Returns one of the four keys for every group. */
  double[] key(int which) {
    double[] values = new double[count];
    for (int group = 0; group < count; group++) {
      values[group] = Double.longBitsToDouble(keys[group * KEYS + which]);
    }
    return values;
  }

  /** Returns a row's group, which is added if it is new. */
  int find(double cluster, double block, double treatment, double subgroup) {
    long a = bits(cluster);
    long b = bits(block);
    long c = bits(treatment);
    long d = bits(subgroup);
    int slot = slot(a, b, c, d);
    while (slots[slot] != 0) {
      int at = (slots[slot] - 1) * KEYS;
      if (keys[at] == a && keys[at + 1] == b && keys[at + 2] == c && keys[at + 3] == d) {
        return slots[slot] - 1;
      }
      slot = (slot + 1) & (slots.length - 1);
    }
    System.arraycopy(new long[] {a, b, c, d}, 0, keys, count * KEYS, KEYS);
    slots[slot] = ++count;
    if (count * KEYS == keys.length) {
      grow();
    }
    return count - 1;
  }

  // Adding zero merges -0.0 with 0.0; doubleToLongBits merges the NaNs.
  private static long bits(double value) {
    return Double.doubleToLongBits(value + 0.0);
  }

  private int slot(long a, long b, long c, long d) {
    long hash = a + Long.rotateLeft(b, 21) + Long.rotateLeft(c, 7) + Long.rotateLeft(d, 43);
    hash = (hash ^ (hash >>> 32)) * MIX;
    return (int) (((hash ^ (hash >>> 29)) * MIX) >>> shift);
  }

  private void grow() {
    keys = Arrays.copyOf(keys, 2 * keys.length);
    slots = new int[2 * slots.length];
    shift--;
    for (int group = 0; group < count; group++) {
      int at = group * KEYS;
      int slot = slot(keys[at], keys[at + 1], keys[at + 2], keys[at + 3]);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = group + 1;
    }
  }
}
