package designate.rows;

import designate.moments.RowSelection;
import java.util.Arrays;

/** The usable rows of a stretch of a chunk whose clusters are in one lane. It is reused. */
final class Picks {
  private final int firstCluster;
  private final int endCluster;
  private int from;
  // The cluster of each row of the stretch, and the picks' places in it.
  private int[] clusters = {};
  private int[] rows = {};
  private int[] slices = {};
  private int[] sorted = {};

  Picks(Routes routes, int lanes, int lane) {
    int known = routes.arePlanned() ? routes.slices().length : Integer.MAX_VALUE;
    firstCluster = firstOfLane(lane, lanes, known);
    endCluster = firstOfLane(lane + 1, lanes, known);
  }

  /** Returns the first of some clusters that a lane takes. The next lane's first is its end. */
  static int firstOfLane(int lane, int lanes, int clusters) {
    return (int) ((long) clusters * lane / lanes);
  }

  /** Picks anew from a range of a chunk's rows, and returns how many it found. */
  int pick(Rows chunk, byte[] fates, Routes routes, int from, int to) {
    if (rows.length < to - from) {
      rows = new int[to - from];
      clusters = new int[to - from];
      slices = new int[to - from];
      sorted = new int[to - from];
    }
    this.from = from;
    route(chunk.groups(), fates, routes.clusters(), to - from);
    int found = 0;
    for (int i = 0; i < to - from; i++) {
      rows[found] = i;
      // This adds 1 for a cluster in the lane. A branch would be mispredicted at random.
      found += ((clusters[i] - endCluster) & ~(clusters[i] - firstCluster)) >>> (Integer.SIZE - 1);
    }
    return found;
  }

  // Each look-up has a loop to itself, so that its cache misses overlap.
  private void route(int[] groups, byte[] fates, int[] clusterOf, int count) {
    for (int i = 0; i < count; i++) {
      int group = fates[from + i] == Rows.USED ? groups[from + i] : -1;
      clusters[i] = group < 0 || clusterOf.length == 0 ? group : clusterOf[group];
    }
  }

  /**
   * Puts the picks in order of their slices, after those that have none. Returns where each slice
   * starts, and then where the last ends.
   */
  int[] sortBySlice(int count, int[] sliceOf) {
    int highest = 0;
    for (int pick = 0; pick < count; pick++) {
      slices[pick] = sliceOf[clusters[rows[pick]]] + 1;
      highest = Math.max(highest, slices[pick]);
    }
    int[] next = new int[highest + 2];
    for (int pick = 0; pick < count; pick++) {
      next[slices[pick] + 1]++;
    }
    for (int slice = 1; slice < next.length; slice++) {
      next[slice] += next[slice - 1];
    }
    for (int pick = 0; pick < count; pick++) {
      sorted[next[slices[pick]]++] = rows[pick];
    }
    int[] unsorted = rows;
    rows = sorted;
    sorted = unsorted;
    return Arrays.copyOf(next, highest + 1);
  }

  /** Makes a selection of a range of the picks. */
  void select(int first, int end, Rows chunk, Routes routes, RowSelection selection) {
    selection.clear();
    for (int pick = first; pick < end; pick++) {
      chunk.select(selection, from + rows[pick], clusters[rows[pick]], routes.scales());
    }
  }
}
