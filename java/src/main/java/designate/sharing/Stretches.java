package designate.sharing;

/**
 * Cuts a loop over many clusters into stretches that threads can share. The cuts depend on the size
 * of the work alone, so the threads never change a sum.
 */
public final class Stretches {
  private static final int FEWEST_CLUSTERS = 1 << 14;
  private static final int FEW_COLUMNS = 4;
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

  private static int count(long clusters) {
    return (int) Math.max(1, Math.min(MOST, clusters / FEWEST_CLUSTERS));
  }

  // Long stretches of each column are read fastest, so only two are made for the columns' sake.
  private static int count(int clusters, int columns) {
    return Math.max(count(clusters), Math.min(2, count((long) clusters * columns / FEW_COLUMNS)));
  }

  private static int cut(int from, int to, int stretch, int count) {
    return from + (int) ((long) (to - from) * stretch / count);
  }

  /** Works through a range of clusters. */
  public static void each(int from, int to, Work work) {
    split(from, to, count(to - from), work);
  }

  /** Does the same, where the work on each cluster is on some number of columns. */
  public static void each(int from, int to, int columns, Work work) {
    split(from, to, count(to - from, columns), work);
  }

  private static void split(int from, int to, int count, Work work) {
    SharedLoops.each(count, s -> work.on(cut(from, to, s, count), cut(from, to, s + 1, count)));
  }

  /** Works through the blocks or cells that hold some number of clusters in all. */
  public static void ofGroups(int groups, int clusters, Work work) {
    split(0, groups, count(clusters), work);
  }

  /** Adds to some sums over a range of clusters. */
  public static void sum(int from, int to, double[] sums, Summing work) {
    int count = count(to - from, sums.length);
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
