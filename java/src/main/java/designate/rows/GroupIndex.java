package designate.rows;

import java.util.Arrays;

/**
 * Numbers the groups of rows that share a cluster, a block, a treatment and a subgroup, in order of
 * appearance. A missing value is a key like any other, so that dropped rows can be counted by arm.
 */
final class GroupIndex {
  static final int KEYS = 4;
  private static final int BATCH = 256;
  private static final int ENTRY = 4;
  private static final int MOST_BLOCK_BITS = 10;
  private static final int SUBGROUP_SPACING = 0x9E3779B1;
  static final long MIX = 0x9E3779B97F4A7C15L;

  private double[] keys = new double[64 * KEYS];
  // Open addressing, at most half full; a slot holds a group's number plus one.
  private int[] slots = new int[128];
  // Ids are mostly small whole numbers, so a table of the groups last seen for their low bits
  // usually answers without hashing. An entry has the cluster, the block, the arm with the
  // subgroup, and the group plus one.
  private int[] recent = new int[1024 * ENTRY];
  // A cluster's id may recur in several blocks, as it does in each period of a trial over time.
  // This many low bits of the block then keep its entries apart.
  private int blockBits;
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
  int[] find(Chunk chunk, int[] inputs, int subset) {
    int[] cluster = chunk.codes(inputs[0]);
    int[] block = chunk.codes(inputs[1]);
    int[] arm = chunk.codes(inputs[2]);
    int[] subgroup = chunk.codes(inputs[3]);
    int[] chosen = chunk.codes(subset);
    int[] groups = new int[cluster.length];
    for (int from = 0; from < groups.length; from += BATCH) {
      int to = Math.min(from + BATCH, groups.length);
      guess(cluster, block, arm, subgroup, from, to, groups);
      for (int i = from; i < to; i++) {
        if (chosen[i] != 1) {
          groups[i] = -1;
        } else if (groups[i] < 0) {
          // Adding zero turns -0.0 into 0.0. The row waits in the place of the next new group.
          for (int k = 0; k < KEYS; k++) {
            keys[count * KEYS + k] = chunk.value(inputs[k], i) + 0.0;
          }
          groups[i] = findWaiting();
          remember(cluster[i], block[i], arm[i], subgroup[i], groups[i]);
        }
      }
    }
    return groups;
  }

  // The guesses are checked without a branch, so that their cache misses overlap.
  private void guess(
      int[] cluster, int[] block, int[] arm, int[] subgroup, int from, int to, int[] groups) {
    int[] table = recent;
    for (int i = from; i < to; i++) {
      int at = entry(cluster[i], block[i], subgroup[i]);
      int wrong =
          (table[at] ^ cluster[i])
              | (table[at + 1] ^ block[i])
              | (table[at + 2] ^ packed(arm[i], subgroup[i]))
              | tooWide(arm[i], subgroup[i]);
      groups[i] = (table[at + 3] - 1) | ((wrong | -wrong) >> (Integer.SIZE - 1));
    }
  }

  private int entry(int cluster, int block, int subgroup) {
    int place = cluster << blockBits | (block & ((1 << blockBits) - 1));
    return ((place + subgroup * SUBGROUP_SPACING) * ENTRY) & (recent.length - 1);
  }

  private static int packed(int arm, int subgroup) {
    return arm << Short.SIZE | subgroup;
  }

  private static int tooWide(int arm, int subgroup) {
    return (arm | subgroup) >>> Short.SIZE;
  }

  private void remember(int cluster, int block, int arm, int subgroup, int group) {
    if (cluster != Chunk.NO_CODE && block != Chunk.NO_CODE && tooWide(arm, subgroup) == 0) {
      int at = entry(cluster, block, subgroup);
      if (recent[at + 3] != 0 && recent[at] == cluster && recent[at + 1] != block) {
        int needed = Integer.numberOfTrailingZeros(recent[at + 1] ^ block) + 1;
        blockBits = Math.max(blockBits, Math.min(needed, MOST_BLOCK_BITS));
      }
      recent[at] = cluster;
      recent[at + 1] = block;
      recent[at + 2] = packed(arm, subgroup);
      recent[at + 3] = group + 1;
    }
  }

  private int code(int group, int which) {
    return Chunk.code(key(group, which));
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
      int entries = blockBits == 0 ? slots.length / 2 : slots.length;
      recent = new int[Math.max(recent.length, entries * ENTRY)];
      for (int group = 0; group < count; group++) {
        remember(code(group, 0), code(group, 1), code(group, 2), code(group, 3), group);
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
