package designate.rows;

import java.util.Arrays;

/**
 * Numbers the groups of rows that share a cluster, a block, a treatment and a subgroup, in order of
 * appearance. A missing value is a key like any other, so that dropped rows can be counted by arm.
 */
final class GroupIndex {
  static final int KEYS = 4;
  private static final int AT_ONCE = 256;
  private static final int FITS_IN_CACHE = 1 << 17;
  private static final int ENTRY = 4;
  private static final int FEWEST_SLOTS = 128;
  private static final int MOST_BLOCK_BITS = 10;
  private static final int SUBGROUP_SPACING = 0x9E3779B1;
  static final long MIX = 0x9E3779B97F4A7C15L;

  // Each group's keys as codes. Those that have none are kept apart, since most tables have no
  // such.
  private int[] codes = new int[64 * KEYS];
  private double[] uncoded = {};
  // Ids are mostly small whole numbers, so a table by their low bits holds most groups. An entry
  // has the cluster, the block, the arm with the subgroup, and the group plus one.
  private int[] entries = new int[1024 * ENTRY];

  // The other groups are hashed, by open addressing. A slot holds a group's number plus one.
  private int[] slots = new int[FEWEST_SLOTS];
  private int hashed;
  private final int[] touched = new int[1];

  // A cluster's id may recur in several blocks, as it does in each period of a trial over time.
  // This many low bits of the block then keep its entries apart.
  private int blockBits;
  private int neededBits;
  private int count;

  int count() {
    return count;
  }

  /** Returns one of the four keys for every group. */
  double[] key(int which) {
    double[] values = new double[count];
    for (int group = 0; group < count; group++) {
      values[group] = value(group * KEYS + which);
    }
    return values;
  }

  private double value(int at) {
    return codes[at] == RowRange.NO_CODE ? uncoded[at] : codes[at];
  }

  private static int powerOfTwo(int atLeast) {
    return Integer.highestOneBit(Math.max(1, 2 * atLeast - 1));
  }

  /** Finds the group of each row that is chosen, and gives -1 to the others. New ones are added. */
  void find(RowRange range, int[] inputs, int subset, int[] groups) {
    int[] cluster = range.codes(inputs[0]);
    int[] block = range.codes(inputs[1]);
    int[] arm = range.codes(inputs[2]);
    int[] subgroup = range.codes(inputs[3]);
    int[][] keys = {cluster, block, arm, subgroup};
    int[] chosen = range.codes(subset);
    for (int from = 0; from < groups.length; from += AT_ONCE) {
      int to = Math.min(from + AT_ONCE, groups.length);
      boolean allFound = lookUp(cluster, block, arm, subgroup, from, to, groups);
      for (int i = allFound && subset < 0 ? to : from; i < to; i++) {
        if (chosen[i] != 1) {
          groups[i] = -1;
        } else if (groups[i] < 0) {
          // The row waits in the place of the next new group.
          for (int k = 0; k < KEYS; k++) {
            putWaiting(k, keys[k][i], range, inputs[k], i);
          }
          groups[i] = enter(count);
          if (groups[i] == count) {
            admit();
          }
        }
      }
    }
  }

  private void putWaiting(int key, int code, RowRange range, int input, int row) {
    codes[count * KEYS + key] = code;
    if (code == RowRange.NO_CODE) {
      uncoded = uncoded.length < codes.length ? Arrays.copyOf(uncoded, codes.length) : uncoded;
      uncoded[count * KEYS + key] = range.numbers(input)[row];
    }
  }

  private boolean lookUp(
      int[] cluster, int[] block, int[] arm, int[] subgroup, int from, int to, int[] groups) {
    int[] table = entries;
    int bits = blockBits;
    int mask = table.length - 1;
    // Each row's entry waits in the place of its group. This loop vectorizes.
    for (int i = from; i < to; i++) {
      groups[i] = entry(cluster[i], block[i], subgroup[i], bits) & mask;
    }
    // A loop that only loads lets many cache misses overlap. The sum is stored so that it runs.
    int sum = 0;
    for (int i = table.length > FITS_IN_CACHE ? from : to; i < to; i++) {
      sum += table[groups[i]] + table[groups[i] + 3];
    }
    touched[0] = sum;
    int signs = 0;
    for (int i = from; i < to; i++) {
      int at = groups[i];
      int wrong =
          (table[at] ^ cluster[i])
              | (table[at + 1] ^ block[i])
              | (table[at + 2] ^ packed(arm[i], subgroup[i]))
              | tooWide(arm[i], subgroup[i]);
      groups[i] = wrong == 0 ? table[at + 3] - 1 : -1;
      signs |= groups[i];
    }
    return signs >= 0;
  }

  private static int entry(int cluster, int block, int subgroup, int bits) {
    int place = cluster << bits | (block & ((1 << bits) - 1));
    return (place + subgroup * SUBGROUP_SPACING) * ENTRY;
  }

  private static int packed(int arm, int subgroup) {
    return arm << Short.SIZE | subgroup;
  }

  private static int tooWide(int arm, int subgroup) {
    return (arm | subgroup) >>> Short.SIZE;
  }

  // Returns the group that has the same keys as this one, and enters this one if there is none.
  private int enter(int group) {
    int cluster = codes[group * KEYS];
    int block = codes[group * KEYS + 1];
    int arm = codes[group * KEYS + 2];
    int subgroup = codes[group * KEYS + 3];
    if (cluster != RowRange.NO_CODE && block != RowRange.NO_CODE && tooWide(arm, subgroup) == 0) {
      int at = entry(cluster, block, subgroup, blockBits) & (entries.length - 1);
      if (entries[at + 3] == 0) {
        entries[at] = cluster;
        entries[at + 1] = block;
        entries[at + 2] = packed(arm, subgroup);
        entries[at + 3] = group + 1;
        return group;
      }
      if (entries[at] == cluster && entries[at + 1] != block) {
        int needed = Integer.numberOfTrailingZeros(entries[at + 1] ^ block) + 1;
        neededBits = Math.max(neededBits, Math.min(needed, MOST_BLOCK_BITS));
      } else if (entries[at] == cluster && entries[at + 2] == packed(arm, subgroup)) {
        return entries[at + 3] - 1;
      }
    }
    int slot = slot(group);
    if (slots[slot] == 0) {
      slots[slot] = group + 1;
      if (2 * ++hashed > slots.length) {
        growSlots();
      }
      return group;
    }
    return slots[slot] - 1;
  }

  private void growSlots() {
    int[] before = slots;
    slots = new int[4 * before.length];
    for (int held : before) {
      if (held != 0) {
        slots[slot(held - 1)] = held;
      }
    }
  }

  // Counts the waiting row as a group, and enters all the groups again if the tables are crowded.
  private void admit() {
    count++;
    if (count * KEYS == codes.length) {
      codes = Arrays.copyOf(codes, 2 * codes.length);
    }
    int room = 2 * count * ENTRY;
    if (neededBits > blockBits || (hashed > 0 && room > entries.length)) {
      blockBits = neededBits;
      entries = new int[Math.max(entries.length, powerOfTwo(room))];
      slots = new int[FEWEST_SLOTS];
      hashed = 0;
      for (int group = 0; group < count; group++) {
        enter(group);
      }
    }
  }

  // The slot that holds a group with the same keys as this one, or else the free one for it.
  private int slot(int group) {
    int at = group * KEYS;
    long hash = 0;
    for (int k = 0; k < KEYS; k++) {
      hash = (hash ^ Double.doubleToLongBits(value(at + k))) * MIX;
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
      if (Double.doubleToLongBits(value(first + k)) != Double.doubleToLongBits(value(second + k))) {
        return false;
      }
    }
    return true;
  }
}
