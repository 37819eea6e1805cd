package designate.rows;

import java.util.Arrays;

/**
 * Numbers the groups of rows that share a cluster, a block, a treatment and a subgroup, in order of
 * appearance. A missing value is a key like any other, so that dropped rows can be counted by arm.
 */
final class GroupIndex {
  static final int KEYS = 4;
  private static final int BATCH = 256;
  static final long MIX = 0x9E3779B97F4A7C15L;

  private double[] keys = new double[64 * KEYS];
  // Open addressing, at most half full; a slot holds a group's number plus one.
  private int[] slots = new int[128];
  // The last group seen for a cluster id's low bits. Ids are mostly small whole numbers and a
  // cluster mostly has one group, so this usually answers without hashing.
  private int[] recent = new int[128];
  private final double[] gaps = new double[BATCH];
  private int count;

  int count() {
    return count;
  }

  double key(int group, int which) {
    return keys[group * KEYS + which];
  }

  /** Returns whether a group has all its keys. */
  boolean isPlaced(int group) {
    boolean placed = true;
    for (int which = 0; which < KEYS; which++) {
      placed &= !Double.isNaN(key(group, which));
    }
    return placed;
  }

  /** Returns one of the four keys for every group. */
  double[] key(int which) {
    double[] values = new double[count];
    for (int group = 0; group < count; group++) {
      values[group] = keys[group * KEYS + which];
    }
    return values;
  }

  /** Returns the group of each row that is chosen, and -1 for the others. New groups are added. */
  int[] find(
      double[] chosen, double[] cluster, double[] block, double[] treatment, double[] subgroup) {
    int[] groups = new int[chosen.length];
    for (int from = 0; from < groups.length; from += BATCH) {
      int to = Math.min(from + BATCH, groups.length);
      // The guesses are checked without a branch, so that their cache misses overlap.
      for (int i = from; i < to; i++) {
        groups[i] = recent[(int) cluster[i] & (recent.length - 1)];
      }
      for (int i = from; i < to; i++) {
        int at = groups[i] * KEYS;
        gaps[i - from] =
            Math.abs(keys[at] - cluster[i])
                + Math.abs(keys[at + 1] - block[i])
                + Math.abs(keys[at + 2] - treatment[i])
                + Math.abs(keys[at + 3] - subgroup[i]);
      }
      boolean known = count > 0;
      for (int i = from; i < to; i++) {
        if (chosen[i] != 1) {
          groups[i] = -1;
        } else if (!known || gaps[i - from] != 0) {
          groups[i] = find(cluster[i], block[i], treatment[i], subgroup[i]);
        }
      }
    }
    return groups;
  }

  private int find(double cluster, double block, double treatment, double subgroup) {
    // Adding zero turns -0.0 into 0.0. The row waits in the place of the next new group.
    int at = count * KEYS;
    keys[at] = cluster + 0.0;
    keys[at + 1] = block + 0.0;
    keys[at + 2] = treatment + 0.0;
    keys[at + 3] = subgroup + 0.0;
    int group = findWaiting();
    recent[(int) cluster & (recent.length - 1)] = group;
    return group;
  }

  private int findWaiting() {
    int slot = slot(count);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    slots[slot] = ++count;
    if (count * KEYS == keys.length) {
      keys = Arrays.copyOf(keys, 2 * keys.length);
      slots = new int[2 * slots.length];
      recent = new int[slots.length];
      for (int group = 0; group < count; group++) {
        recent[(int) keys[group * KEYS] & (recent.length - 1)] = group;
        slots[slot(group)] = group + 1;
      }
    }
    return count - 1;
  }

  // The slot that holds a group with the same keys as this one, or else the free one for it.
  private int slot(int group) {
    int at = group * KEYS;
    long hash = 0;
    for (int k = 0; k < KEYS; k++) {
      hash = (hash ^ Double.doubleToLongBits(keys[at + k])) * MIX;
      hash ^= hash >>> Integer.SIZE;
    }
    int slot = (int) ((hash * MIX) >>> Integer.SIZE) & (slots.length - 1);
    while (slots[slot] != 0 && !sameKeys(at, (slots[slot] - 1) * KEYS)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private boolean sameKeys(int first, int second) {
    for (int k = 0; k < KEYS; k++) {
      if (Double.doubleToLongBits(keys[first + k]) != Double.doubleToLongBits(keys[second + k])) {
        return false;
      }
    }
    return true;
  }
}
