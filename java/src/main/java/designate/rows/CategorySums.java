package designate.rows;

import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import designate.sharing.SharedLoops;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The moments of the indicators of categories with many levels. A row adds to its own level alone,
 * so the pass does not grow with the number of levels; the sums are centred at the end.
 */
final class CategorySums {
  private static final int CLUSTERS_AT_ONCE = 96;

  private final List<CovariateColumns.Category> categories;
  // The column of each indicator, and for each category the indicator of each code plus one.
  private final int[] columns;
  private final int[][] indicatorOf;
  private final int others;
  // By lane and slice: each indicator's raw products with the indicators before it, then with the
  // other columns, and last with itself.
  private final List<List<double[][]>> products = new ArrayList<>();
  private final int allColumns;
  private final Additions[] waiting;

  // By cluster: a place for the rows that have no indicator, then each indicator's total.
  private double[] sums = new double[0];

  /** Prepares for categories beside some other columns. Several lanes need all their clusters. */
  CategorySums(List<CovariateColumns.Category> categories, int others, int clusters, int lanes) {
    this.categories = categories;
    this.others = others;
    columns = columnsOf(categories);
    allColumns = columns.length + others;
    reserve(clusters);
    waiting = new Additions[lanes];
    for (int lane = 0; lane < lanes; lane++) {
      waiting[lane] = new Additions();
      products.add(new ArrayList<>());
    }
    indicatorOf = new int[categories.size()][];
    int next = 0;
    for (int k = 0; k < indicatorOf.length; k++) {
      int[] levels = categories.get(k).levels();
      indicatorOf[k] = new int[Arrays.stream(levels).max().orElse(0) + 1];
      for (int level : levels) {
        indicatorOf[k][Math.max(0, level)] = ++next;
      }
    }
  }

  static int[] columnsOf(List<CovariateColumns.Category> categories) {
    int[] columns = {};
    for (CovariateColumns.Category category : categories) {
      int known = columns.length;
      columns = Arrays.copyOf(columns, known + category.levels().length);
      for (int l = known; l < columns.length; l++) {
        columns[l] = category.first() + l - known;
      }
    }
    return columns;
  }

  /** Adds some rows, given the other columns and the accumulator that has just taken them. */
  void add(
      int lane,
      int slice,
      RowSelection rows,
      Chunk chunk,
      double[][] values,
      MomentAccumulator dense) {
    double[][] own = products(lane, slice);
    int[][] found = new int[categories.size()][];
    for (int k = 0; k < found.length; k++) {
      found[k] = indicators(k, rows, chunk);
      addToClusters(found[k], rows, waiting[lane]);
      for (int c = 0; c < others; c++) {
        addColumn(found[k], rows, own, columns.length + c, values[c], dense.origin(c));
      }
      for (int earlier = 0; earlier < k; earlier++) {
        for (int i = 0; i < rows.count(); i++) {
          if (found[k][i] >= 0 && found[earlier][i] >= 0) {
            own[found[k][i]][found[earlier][i]] += rows.weights()[i];
          }
        }
      }
    }
  }

  private double[][] products(int lane, int slice) {
    List<double[][]> own = products.get(lane);
    while (own.size() <= slice) {
      own.add(new double[0][]);
    }
    if (own.get(slice).length == 0) {
      own.set(slice, new double[columns.length][allColumns + 1]);
    }
    return own.get(slice);
  }

  // A missing value has the place of code 0. The first level has no indicator, and gets -1.
  private int[] indicators(int category, RowSelection rows, Chunk chunk) {
    int[] codes = chunk.codes(categories.get(category).input());
    int[] table = indicatorOf[category];
    int[] found = new int[rows.count()];
    for (int i = 0; i < found.length; i++) {
      int code = Math.max(0, codes[rows.rows()[i]]);
      found[i] = code < table.length ? table[code] - 1 : -1;
    }
    return found;
  }

  private void addToClusters(int[] found, RowSelection rows, Additions additions) {
    int[] clusters = rows.clusters();
    int[] places = new int[found.length];
    int width = width();
    int highest = 0;
    for (int i = 0; i < places.length; i++) {
      highest = Math.max(highest, clusters[i]);
      places[i] = clusters[i] * width + found[i] + 1;
    }
    if ((highest + 1L) * width > sums.length) {
      reserve(highest + highest / 4 + 16);
    }
    if (!additions.hasRoom(places.length)) {
      additions.make(sums);
    }
    additions.note(places, rows.weights());
  }

  private int width() {
    return 1 + columns.length;
  }

  private static void addColumn(
      int[] found, RowSelection rows, double[][] own, int column, double[] values, double origin) {
    int[] places = rows.rows();
    double[] weights = rows.weights();
    for (int i = 0; i < found.length; i++) {
      if (found[i] >= 0) {
        own[found[i]][column] += weights[i] * (values[places[i]] - origin);
      }
    }
  }

  private void reserve(int clusters) {
    long length = Math.min((long) clusters * width(), Integer.MAX_VALUE);
    sums = length > sums.length ? Arrays.copyOf(sums, (int) length) : sums;
  }

  /**
   * Returns the other columns' moments with the indicators put among them.
   *
   * @param order the number here of each of their clusters
   * @param slice each of those clusters' slice
   * @param places the column that each of the other columns becomes
   */
  ClusterMoments merge(ClusterMoments dense, int[] order, int[] slice, int[] places) {
    int size = others + columns.length;
    double[][] means = new double[size][];
    double[] origin = new double[size];
    for (int c = 0; c < others; c++) {
      means[places[c]] = dense.means()[c];
      origin[places[c]] = dense.origin()[c];
    }
    SharedLoops.each(waiting.length, lane -> waiting[lane].make(sums));
    SharedLoops.each(columns.length, l -> means[columns[l]] = new double[order.length]);
    SharedLoops.each(products.size(), lane -> centre(lane, dense, order, slice, means));
    double[][] within = new double[dense.pools()][];
    SharedLoops.each(within.length, p -> within[p] = within(dense, p, places));
    return new ClusterMoments(
        dense.clusters(),
        dense.covariates() + columns.length,
        origin,
        means,
        within,
        dense.outcomeSquares(),
        null);
  }

  private void centre(int lane, ClusterMoments dense, int[] order, int[] slice, double[][] means) {
    Batch batch = new Batch(dense, means);
    int end = (int) ((lane + 1L) * order.length / products.size());
    int from = (int) ((long) lane * order.length / products.size());
    for (; from < end; from += CLUSTERS_AT_ONCE) {
      int count = Math.min(CLUSTERS_AT_ONCE, end - from);
      boolean[] taken = new boolean[count];
      for (int first = 0; first < count; first++) {
        int own = slice[from + first];
        for (int i = taken[first] ? count : first; i < count; i++) {
          if (slice[from + i] == own) {
            taken[i] = true;
            batch.add(from + i, order[from + i]);
          }
        }
        batch.centre(products(lane, own));
      }
    }
  }

  /** Some clusters of one slice, whose means are taken out of its products together. */
  private final class Batch {
    private final ClusterMoments dense;
    private final double[][] means;
    private final int[] clusters = new int[CLUSTERS_AT_ONCE];
    private final double[] weights = new double[CLUSTERS_AT_ONCE];
    private final double[][] totals = new double[CLUSTERS_AT_ONCE][columns.length];
    private final double[] factors = new double[CLUSTERS_AT_ONCE];
    private final int[] present = new int[CLUSTERS_AT_ONCE];
    private int count;

    Batch(ClusterMoments dense, double[][] means) {
      this.dense = dense;
      this.means = means;
    }

    void add(int cluster, int numberHere) {
      System.arraycopy(sums, numberHere * width() + 1, totals[count], 0, columns.length);
      weights[count] = dense.clusters().weights()[cluster];
      clusters[count++] = cluster;
    }

    void centre(double[][] own) {
      for (int l = 0; count > 0 && l < columns.length; l++) {
        centre(l, own[l], means[columns[l]]);
      }
      count = 0;
    }

    private void centre(int level, double[] row, double[] shares) {
      for (int i = 0; i < count; i++) {
        factors[i] = totals[i][level];
      }
      int terms = Vectors.findNonzero(factors, count, present);
      for (int c = 0; c < others; c++) {
        double[] other = dense.means()[c];
        double sum = 0;
        for (int k = 0; k < terms; k++) {
          sum += factors[present[k]] * other[clusters[present[k]]];
        }
        row[columns.length + c] -= sum;
      }
      // A square is summed cluster by cluster, so that it stays exactly zero for a level that never
      // shares one.
      double squares = 0;
      for (int k = 0; k < terms; k++) {
        int i = present[k];
        double share = factors[i] / weights[i];
        squares += factors[i] * (1 - share);
        shares[clusters[i]] = share;
        factors[i] = -share;
      }
      row[allColumns] += squares;
      Vectors.addCombination(row, 0, level, totals, factors, present, terms);
    }
  }

  private double[] within(ClusterMoments dense, int slice, int[] places) {
    double[] matrix = new double[allColumns * allColumns];
    for (int r = 0; r < others; r++) {
      for (int c = 0; c < others; c++) {
        matrix[places[r] * allColumns + places[c]] = dense.within(slice, r, c);
      }
    }
    boolean[] varies = new boolean[allColumns];
    for (int place : places) {
      varies[place] = matrix[place * allColumns + place] > 0;
    }
    double[] row = new double[allColumns + 1];
    for (int l = 0; l < columns.length; l++) {
      Arrays.fill(row, 0);
      for (List<double[][]> lane : products) {
        if (slice < lane.size() && lane.get(slice).length > 0) {
          Vectors.addScaled(row, 1, lane.get(slice)[l], 0, row.length);
        }
      }
      matrix[columns[l] * allColumns + columns[l]] = row[allColumns];
      varies[columns[l]] = row[allColumns] > 0;
      setProducts(matrix, columns[l], row, 0, columns, l, varies);
      setProducts(matrix, columns[l], row, columns.length, places, others, varies);
    }
    return matrix;
  }

  // A column that is constant within clusters has an exact zero on the diagonal, and then its
  // other products are only rounding.
  private void setProducts(
      double[] matrix, int own, double[] row, int from, int[] with, int count, boolean[] varies) {
    for (int c = varies[own] ? 0 : count; c < count; c++) {
      double product = varies[with[c]] ? row[from + c] : 0;
      matrix[own * allColumns + with[c]] = product;
      matrix[with[c] * allColumns + own] = product;
    }
  }
}
