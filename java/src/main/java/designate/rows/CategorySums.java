package designate.rows;

import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * The moments of the indicators of categories with many levels. A row adds to its own level alone,
 * so the pass does not grow with the number of levels; the sums are centred at the end.
 */
final class CategorySums {
  private static final int CLUSTERS_AT_ONCE = 128;

  private final List<CovariateColumns.Category> categories;
  // The column of each indicator, and for each category the indicator of each code plus one.
  private final int[] columns;
  private final int[][] indicatorOf;
  private final int others;
  // By slice: each indicator's raw products with the indicators, then with the other columns.
  private final List<double[][]> products = new ArrayList<>();
  private double[] sums = new double[0];

  /** Prepares for categories beside a number of other columns. */
  CategorySums(List<CovariateColumns.Category> categories, int others) {
    this.categories = categories;
    this.others = others;
    columns = columnsOf(categories);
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
        .flatMapToInt(c -> IntStream.range(c.first(), c.first() + c.levels().length))
        .toArray();
  }

  /** Adds some rows, given the other columns and the accumulator that has just taken them. */
  void add(int slice, RowSelection rows, Chunk chunk, double[][] values, MomentAccumulator dense) {
    while (products.size() <= slice) {
      products.add(new double[columns.length][others + columns.length]);
    }
    double[][] own = products.get(slice);
    int[][] found = new int[categories.size()][];
    for (int k = 0; k < found.length; k++) {
      found[k] = indicators(k, rows, chunk);
      addToClusters(found[k], rows);
      for (int c = 0; c < others; c++) {
        double origin = dense.origin(c);
        for (int i = 0; i < rows.count(); i++) {
          if (found[k][i] >= 0) {
            own[found[k][i]][columns.length + c] +=
                rows.weights()[i] * (values[c][rows.rows()[i]] - origin);
          }
        }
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

  private void addToClusters(int[] found, RowSelection rows) {
    int highest = 0;
    for (int i = 0; i < found.length; i++) {
      highest = Math.max(highest, rows.clusters()[i]);
    }
    reserve(highest);
    for (int i = 0; i < found.length; i++) {
      if (found[i] >= 0) {
        sums[rows.clusters()[i] * columns.length + found[i]] += rows.weights()[i];
      }
    }
  }

  private void reserve(int highest) {
    if ((highest + 1L) * columns.length > sums.length) {
      long length = (highest + highest / 4L + 16) * columns.length;
      sums = Arrays.copyOf(sums, (int) Math.min(length, Integer.MAX_VALUE));
    }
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
    for (int column : columns) {
      means[column] = new double[order.length];
    }
    reserve(Arrays.stream(order).max().orElse(0));
    double[][] totals = new double[CLUSTERS_AT_ONCE][columns.length];
    for (int first = 0; first < order.length; first += CLUSTERS_AT_ONCE) {
      int count = Math.min(CLUSTERS_AT_ONCE, order.length - first);
      for (int i = 0; i < count; i++) {
        System.arraycopy(sums, order[first + i] * columns.length, totals[i], 0, columns.length);
      }
      setShares(dense, first, count, totals, means);
      for (int own : Arrays.stream(slice, first, first + count).distinct().toArray()) {
        centre(
            dense,
            IntStream.range(first, first + count).filter(j -> slice[j] == own).toArray(),
            totals,
            products.get(own));
      }
    }
    double[][] within = new double[dense.pools()][];
    Arrays.setAll(within, p -> within(dense, p, places));
    return new ClusterMoments(
        dense.clusters(),
        dense.covariates() + columns.length,
        origin,
        means,
        within,
        dense.outcomeSquares(),
        null);
  }

  private void setShares(
      ClusterMoments dense, int first, int count, double[][] totals, double[][] means) {
    double[] weights = dense.clusters().weights();
    for (int l = 0; l < columns.length; l++) {
      double[] shares = means[columns[l]];
      for (int i = 0; i < count; i++) {
        shares[first + i] = totals[i][l] / weights[first + i];
      }
    }
  }

  // Takes some clusters' means out of their slice's products. The diagonal is summed apart, so that
  // it stays exactly zero for a level that never shares a cluster.
  private void centre(ClusterMoments dense, int[] clusters, double[][] totals, double[][] own) {
    double[][] rows = new double[clusters.length][];
    double[] factors = new double[clusters.length];
    double[] diagonal = new double[columns.length];
    double[][] withOthers = new double[others][columns.length];
    for (int i = 0; i < clusters.length; i++) {
      double[] row = totals[clusters[i] % CLUSTERS_AT_ONCE];
      double weight = dense.clusters().weights()[clusters[i]];
      rows[i] = row;
      factors[i] = -1 / weight;
      for (int l = 0; l < row.length; l++) {
        diagonal[l] += row[l] * (1 - row[l] / weight);
      }
      for (int c = 0; c < others; c++) {
        Vectors.addScaled(withOthers[c], dense.means()[c][clusters[i]], row, 0, row.length);
      }
    }
    for (int l = 0; l < columns.length; l++) {
      diagonal[l] += own[l][l];
    }
    Vectors.addOuterProducts(own, rows, factors, rows.length);
    for (int l = 0; l < columns.length; l++) {
      own[l][l] = diagonal[l];
      for (int c = 0; c < others; c++) {
        own[l][columns.length + c] -= withOthers[c][l];
      }
    }
  }

  // A column that is constant within clusters has an exact zero on the diagonal, and then its
  // other products are only rounding.
  private double[] within(ClusterMoments dense, int slice, int[] places) {
    int size = others + columns.length;
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    for (int r = 0; r < others; r++) {
      for (int c = 0; c < others; c++) {
        matrix.set(places[r], places[c], dense.within(slice, r, c));
      }
    }
    for (int l = 0; slice < products.size() && l < columns.length; l++) {
      double[] row = products.get(slice)[l];
      matrix.set(columns[l], columns[l], row[l]);
      for (int c = 0; row[l] > 0 && c < l + others; c++) {
        int column = c < l ? columns[c] : places[c - l];
        double product =
            matrix.get(column, column) > 0 ? row[c < l ? c : columns.length + c - l] : 0;
        matrix.set(columns[l], column, product);
        matrix.set(column, columns[l], product);
      }
    }
    return matrix.data;
  }
}
