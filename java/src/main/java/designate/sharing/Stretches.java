package designate.sharing;

/**
 * Cuts a loop over many clusters into stretches that threads can share. The cuts depend on the
 * number of clusters alone, so the threads never change a sum.
 */
public final class Stretches {
  private static final int FEWEST_CLUSTERS = 1 << 14;
  private static final int MOST = 8;

  /** Work on the positions from {@code from} (inclusive) to {@code to}. */
  @FunctionalInterface
  public interface Work {
    /** Does the work. */
    void on(int from, int to);
  }

  /** Work that adds to some sums. */
  @FunctionalInterface
  public interface Summing {
    /** Adds a stretch's part of each sum. */
    void add(int from, int to, double[] sums);
  }

  private Stretches() {}

  private static int count(int clusters) {
    return Math.max(1, Math.min(MOST, clusters / FEWEST_CLUSTERS));
  }

  private static int cut(int from, int to, int stretch, int count) {
    return from + (int) ((long) (to - from) * stretch / count);
  }

  /** Works through a range of clusters. */
  public static void each(int from, int to, Work work) {
    each(from, to, count(to - from), work);
  }

  private static void each(int from, int to, int count, Work work) {
    SharedLoops.each(count, s -> work.on(cut(from, to, s, count), cut(from, to, s + 1, count)));
  }

  /** Works through the blocks or cells that hold some number of clusters in all. */
  public static void ofGroups(int groups, int clusters, Work work) {
    each(0, groups, count(clusters), work);
  }

  /** Adds to some sums over a range of clusters. */
  public static void sum(int from, int to, double[] sums, Summing work) {
    int count = count(to - from);
    double[][] parts = new double[count][];
    SharedLoops.each(
        count,
        s -> {
          parts[s] = s == 0 ? sums : new double[sums.length];
          work.add(cut(from, to, s, count), cut(from, to, s + 1, count), parts[s]);
        });
    for (int s = 1; s < count; s++) {
      for (int k = 0; k < sums.length; k++) {
        sums[k] += parts[s][k];
      }
    }
  }
}
