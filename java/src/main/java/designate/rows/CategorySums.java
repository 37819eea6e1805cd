package designate.rows;

import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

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
  // The columns that are not indicators, which an accumulator takes, and their number.
  private final int[] places;
  private final int others;
  // For each within matrix: each indicator's raw products with the indicators before it, then with
  // the other columns, and last with itself.
  private final Map<Integer, double[][]> products = new HashMap<>();
  private final int allColumns;

  // By cluster: a place for the rows that have no indicator, then each indicator's total.
  private final double[] sums;

  /** Prepares for categories beside the other columns, which are at the given places. */
  CategorySums(List<CovariateColumns.Category> categories, int[] places, int clusters) {
    this.categories = categories;
    this.places = places;
    others = places.length;
    columns = columnsOf(categories);
    allColumns = columns.length + others;
    // A size that no array can have is then reported as a lack of memory.
    sums = new double[(int) Math.min((long) clusters * width(), Integer.MAX_VALUE)];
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
    return categories.stream()
        .flatMapToInt(each -> IntStream.range(each.first(), each.first() + each.levels().length))
        .toArray();
  }

  /** Adds some rows, given the other columns and the accumulator that has just taken them. */
  void add(
      int matrix, RowSelection rows, RowRange range, double[][] values, MomentAccumulator dense) {
    double[][] own = products(matrix);
    int[][] found = new int[categories.size()][];
    for (int k = 0; k < found.length; k++) {
      found[k] = indicators(k, rows, range);
      for (int i = 0; i < rows.count(); i++) {
        sums[rows.clusters()[i] * width() + found[k][i] + 1] += rows.weights()[i];
      }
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

  private double[][] products(int matrix) {
    return products.computeIfAbsent(matrix, m -> new double[columns.length][allColumns + 1]);
  }

  // A missing value has the place of code 0. The first level has no indicator, and gets -1.
  private int[] indicators(int category, RowSelection rows, RowRange range) {
    int[] codes = range.codes(categories.get(category).input());
    int[] table = indicatorOf[category];
    int[] found = new int[rows.count()];
    for (int i = 0; i < found.length; i++) {
      int code = Math.max(0, codes[rows.rows()[i]]);
      found[i] = code < table.length ? table[code] - 1 : -1;
    }
    return found;
  }

  private int width() {
    return 1 + columns.length;
  }

  private static void addColumn(
      int[] found, RowSelection rows, double[][] own, int column, double[] values, double origin) {
    int[] positions = rows.rows();
    double[] weights = rows.weights();
    for (int i = 0; i < found.length; i++) {
      if (found[i] >= 0) {
        own[found[i]][column] += weights[i] * (values[positions[i]] - origin);
      }
    }
  }

  /**
   * Returns the other columns' moments with the indicators put among them.
   *
   * @param matrixOf each cluster's within matrix, in ascending order
   */
  ClusterMoments merge(ClusterMoments dense, int[] matrixOf) {
    double[][] means = new double[allColumns][];
    double[] origin = new double[allColumns];
    for (int c = 0; c < others; c++) {
      means[places[c]] = dense.means()[c];
      origin[places[c]] = dense.origin()[c];
    }
    for (int column : columns) {
      means[column] = new double[matrixOf.length];
    }
    Centring centring = new Centring(dense, means);
    for (int j = 0; j < matrixOf.length; j++) {
      centring.add(j);
      if (centring.isFull() || j + 1 == matrixOf.length || matrixOf[j + 1] != matrixOf[j]) {
        centring.centre(products(matrixOf[j]));
      }
    }
    double[][] within = new double[dense.within().length][];
    Arrays.setAll(within, matrix -> within(dense, matrix));
    return new ClusterMoments(
        dense.clusters(),
        dense.covariates() + columns.length,
        origin,
        means,
        within,
        dense.outcomeSquares(),
        null);
  }

  /** Takes the means of several clusters at once out of the products to which they added. */
  private final class Centring {
    private final ClusterMoments dense;
    private final double[][] means;
    private final int[] clusters = new int[CLUSTERS_AT_ONCE];
    private final double[] weights = new double[CLUSTERS_AT_ONCE];
    private final double[][] totals = new double[CLUSTERS_AT_ONCE][columns.length];
    private final double[] factors = new double[CLUSTERS_AT_ONCE];
    private final int[] present = new int[CLUSTERS_AT_ONCE];
    private int count;

    Centring(ClusterMoments dense, double[][] means) {
      this.dense = dense;
      this.means = means;
    }

    boolean isFull() {
      return count == CLUSTERS_AT_ONCE;
    }

    void add(int cluster) {
      System.arraycopy(sums, cluster * width() + 1, totals[count], 0, columns.length);
      weights[count] = dense.clusters().weights()[cluster];
      clusters[count++] = cluster;
    }

    void centre(double[][] own) {
      for (int l = 0; l < columns.length; l++) {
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

  private double[] within(ClusterMoments dense, int number) {
    double[] matrix = new double[allColumns * allColumns];
    for (int r = 0; r < others; r++) {
      for (int c = 0; c < others; c++) {
        matrix[places[r] * allColumns + places[c]] = dense.within(number, r, c);
      }
    }
    boolean[] varies = new boolean[allColumns];
    for (int place : places) {
      varies[place] = matrix[place * allColumns + place] > 0;
    }
    for (int l = 0; l < columns.length; l++) {
      double[] row = products(number)[l];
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
