package designate.moments;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Some rows of a chunk, each with its cluster and its positive weight. It can be reused. */
public final class RowSelection {
  private int[] rows = new int[16];
  private int[] clusters = new int[16];
  private double[] weights = new double[16];
  private double[] persons = new double[0];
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
    resize(count + 1);
    rows[count - 1] = row;
    clusters[count - 1] = cluster;
    weights[count - 1] = weight;
  }

  /**
   * Adds a row that stands for several persons, whose one outcome is the share of them who
   * succeeded. A selection holds only such rows, or none.
   *
   * @param weight the persons' total weight
   */
  public void addShared(int row, int cluster, double weight, double size) {
    add(row, cluster, weight);
    if (persons.length < rows.length) {
      persons = Arrays.copyOf(persons, rows.length);
    }
    persons[count - 1] = size;
  }

  /** Sets the number of rows. The caller then fills in their rows, clusters and weights. */
  public void resize(int size) {
    if (size > rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
      clusters = Arrays.copyOf(clusters, 2 * size);
      weights = Arrays.copyOf(weights, 2 * size);
    }
    count = size;
  }

  /** Makes every row one that stands for several persons, given their numbers for the chunk. */
  public void shareAmong(double[] sizes) {
    persons = persons.length < rows.length ? new double[rows.length] : persons;
    for (int i = 0; i < count; i++) {
      persons[i] = sizes[rows[i]];
    }
  }

  /** Empties the selection. */
  public void clear() {
    count = 0;
  }

  /** Returns the number of rows. */
  public int count() {
    return count;
  }

  /** Returns the rows' positions in their chunk. The array is shared, and may be too long. */
  public int[] rows() {
    return rows;
  }

  /** Returns the rows' clusters, likewise. */
  public int[] clusters() {
    return clusters;
  }

  /** Returns the rows' weights, likewise. */
  public double[] weights() {
    return weights;
  }

  boolean isShared() {
    return persons.length > 0;
  }

  double persons(int index) {
    return isShared() ? persons[index] : 1;
  }

  /** Returns the rows of each block that has any, in their order here. */
  Map<Integer, RowSelection> byBlock(Clusters layout) {
    Map<Integer, RowSelection> parts = new TreeMap<>();
    for (int i = 0; i < count; i++) {
      RowSelection part = parts.computeIfAbsent(layout.block(clusters[i]), b -> new RowSelection());
      if (isShared()) {
        part.addShared(rows[i], clusters[i], weights[i], persons[i]);
      } else {
        part.add(rows[i], clusters[i], weights[i]);
      }
    }
    return parts;
  }
}
