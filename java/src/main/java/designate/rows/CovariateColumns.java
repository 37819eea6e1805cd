package designate.rows;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Builds some rows' covariate columns from the inputs, so that R makes no model matrix. A column is
 * a product of factors. A factor is an input's value (level 0), whether it equals a level (from 1),
 * or whether it is missing (level -1).
 */
public final class CovariateColumns {
  // From this many levels on, a row is added to its own level alone.
  private static final int MANY_LEVELS = 6;

  private final int[] ends;
  private final int[] inputs;
  private final int[] levels;

  /**
   * The indicators of one input's levels, which lie side by side.
   *
   * @param input the input
   * @param first the first of its columns
   * @param levels each column's level
   */
  record Category(int input, int first, int[] levels) {}

  /**
   * Describes the columns by their factors, listed end to end.
   *
   * @param ends for each column, the number of factors up to its last
   */
  public CovariateColumns(int[] ends, int[] inputs, int[] levels) {
    this.ends = ends;
    this.inputs = inputs;
    this.levels = levels;
  }

  /** Returns the number of columns. */
  public int count() {
    return ends.length;
  }

  private int start(int column) {
    return column == 0 ? 0 : ends[column - 1];
  }

  /** Returns the categories that have many levels. */
  List<Category> categories() {
    List<Category> categories = new ArrayList<>();
    int first = 0;
    for (int c = 0; c <= ends.length; c++) {
      if (c == ends.length
          || !isLevel(c)
          || !isLevel(first)
          || inputs[start(c)] != inputs[start(first)]) {
        if (c - first >= MANY_LEVELS) {
          categories.add(
              new Category(
                  inputs[start(first)], first, Arrays.copyOfRange(levels, start(first), start(c))));
        }
        first = c;
      }
    }
    return categories;
  }

  private boolean isLevel(int column) {
    return ends[column] - start(column) == 1 && levels[start(column)] != 0;
  }

  /** Returns some of the columns. A plain numeric covariate is the input itself, not a copy. */
  double[][] of(RowRange range, int[] wanted) {
    double[][] columns = new double[wanted.length][];
    for (int c = 0; c < columns.length; c++) {
      columns[c] = factor(start(wanted[c]), range);
      for (int f = start(wanted[c]) + 1; f < ends[wanted[c]]; f++) {
        columns[c] = Vectors.product(columns[c], factor(f, range));
      }
    }
    return columns;
  }

  /** Returns one column of some rows, with NaN wherever one of its inputs is missing. */
  public double[] withGaps(int column, double[][] given) {
    double[] product = Vectors.filled(given[0].length, 1);
    for (int f = start(column); f < ends[column]; f++) {
      double[] values = given[inputs[f]];
      for (int i = 0; i < product.length; i++) {
        boolean plain = levels[f] == 0 || Double.isNaN(values[i]);
        product[i] *= plain ? values[i] : values[i] == levels[f] ? 1 : 0;
      }
    }
    return product;
  }

  private double[] factor(int f, RowRange range) {
    double[] values = range.numbers(inputs[f]);
    if (levels[f] == 0) {
      return values;
    }
    double[] factor = range.buffer(f);
    if (levels[f] > 0) {
      // Codes are whole numbers; without a branch, shuffled levels cost no mispredictions.
      for (int i = 0; i < factor.length; i++) {
        factor[i] = (((int) values[i] ^ levels[f]) - 1) >>> (Integer.SIZE - 1);
      }
      return factor;
    }
    for (int i = 0; i < factor.length; i++) {
      factor[i] = Double.isNaN(values[i]) ? 1 : 0;
    }
    return factor;
  }
}
