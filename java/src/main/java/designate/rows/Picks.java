package designate.rows;

import designate.moments.RowSelection;

/** The usable rows of a stretch of a chunk whose clusters are in one lane. It is reused. */
final class Picks {
  private final int firstCluster;
  private final int endCluster;
  private int[] rows = {};
  private int[] clusters = {};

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
    }
    int[] groups = chunk.groups();
    int[] clusterOf = routes.clusters();
    int found = 0;
    for (int i = from; i < to; i++) {
      int group = fates[i] == Rows.USED ? groups[i] : -1;
      int cluster = group < 0 || clusterOf.length == 0 ? group : clusterOf[group];
      rows[found] = i;
      clusters[found] = cluster;
      // This adds 1 for a cluster in the lane. A branch would be mispredicted at random.
      found += ((cluster - endCluster) & ~(cluster - firstCluster)) >>> (Integer.SIZE - 1);
    }
    return found;
  }

  int cluster(int pick) {
    return clusters[pick];
  }

  /** Adds one of the picks to a selection. */
  void select(int pick, Rows chunk, Routes routes, RowSelection selection) {
    chunk.select(selection, rows[pick], clusters[pick], routes.scales());
  }
}
