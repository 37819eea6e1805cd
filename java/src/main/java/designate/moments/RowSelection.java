package designate.moments;

import java.util.Arrays;

/** Some rows of a chunk, each with its cluster and its positive weight. It can be reused. */
public final class RowSelection {
  private int[] rows = new int[16];
  private int[] clusters = new int[16];
  private double[] weights = new double[16];
  private int count;

  /** Creates an empty selection. */
  public RowSelection() {}

  /** Selects the rows of a chunk that have weight. */
  public static RowSelection of(int[] cluster, double[] weight) {
    RowSelection selection = new RowSelection();
    for (int i = 0; i < cluster.length; i++) {
      DesignException.throwIf(!(weight[i] >= 0), Problem.INVALID_VALUE);
      if (weight[i] > 0) {
        selection.add(i, cluster[i], weight[i]);
      }
    }
    return selection;
  }

  /** Adds a row, by its position in the chunk. */
  public void add(int row, int cluster, double weight) {
    if (count == rows.length) {
      rows = Arrays.copyOf(rows, 2 * count);
      clusters = Arrays.copyOf(clusters, 2 * count);
      weights = Arrays.copyOf(weights, 2 * count);
    }
    rows[count] = row;
    clusters[count] = cluster;
    weights[count++] = weight;
  }

  /** Empties the selection. */
  public void clear() {
    count = 0;
  }

  /** Returns the number of rows. */
  public int count() {
    return count;
  }

  int[] rows() {
    return rows;
  }

  int[] clusters() {
    return clusters;
  }

  double[] weights() {
    return weights;
  }

  /** Returns the same rows with each block's together, and otherwise in the same order. */
  RowSelection byBlock(Clusters layout) {
    long[] keys = new long[count];
    Arrays.setAll(keys, i -> (long) layout.block(clusters[i]) << Integer.SIZE | i);
    Arrays.sort(keys);
    RowSelection sorted = new RowSelection();
    for (long key : keys) {
      sorted.add(rows[(int) key], clusters[(int) key], weights[(int) key]);
    }
    return sorted;
  }
}
