package designate.rows;

import designate.moments.RowSelection;
import java.util.Arrays;

/** The usable rows of a stretch of a chunk whose clusters are in one lane. It is reused. */
final class Picks {
  private final int firstCluster;
  private final int endCluster;
  private final int onlySlice;
  private int from;
  // The cluster of each row of the stretch, and the picks' places in it.
  private int[] clusters = {};
  private int[] rows = {};
  private int[] slices = {};
  private int[] sorted = {};

  Picks(Routes routes, int lanes, int lane) {
    firstCluster = routes.firstOfLane(lane, lanes);
    endCluster = routes.firstOfLane(lane + 1, lanes);
    onlySlice = routes.onlySlice(firstCluster, endCluster);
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
    return inRange(clusters, to - from, firstCluster, endCluster, rows);
  }

  private static int inRange(int[] values, int count, int first, int end, int[] places) {
    int found = 0;
    for (int i = 0; i < count; i++) {
      int value = values[i];
      places[found] = i;
      // This adds 1 for a value in the range. A branch would be mispredicted at random.
      found += ((value - end) & ~(value - first)) >>> (Integer.SIZE - 1);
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
    if (onlySlice >= 0) {
      int[] starts = new int[onlySlice + 2];
      starts[onlySlice + 1] = count;
      return starts;
    }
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
    selection.resize(end - first);
    int[] chosen = selection.rows();
    int[] owners = selection.clusters();
    double[] weights = selection.weights();
    double[] given = chunk.weights();
    for (int i = 0; i < end - first; i++) {
      int place = rows[first + i];
      chosen[i] = from + place;
      owners[i] = clusters[place];
      weights[i] = given[from + place];
    }
    double[] scales = routes.scales();
    for (int i = 0; scales.length > 0 && i < end - first; i++) {
      weights[i] *= scales[owners[i]];
    }
    if (chunk.areShared()) {
      selection.shareAmong(chunk.persons());
    }
  }
}
