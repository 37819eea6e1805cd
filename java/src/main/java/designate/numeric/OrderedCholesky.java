package designate.numeric;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * A Cholesky factor of a cross-product matrix that skips each column which the columns before it
 * explain, as R's {@code lm()} does. EJML's factorizations either pivot or fail on such a column.
 */
public final class OrderedCholesky {
  private static final double TOLERANCE = 1e-12;
  private static final double CLEARLY_INDEPENDENT = 1e-3;
  private static final double ROUNDING = 2e-15;

  private final DMatrixRMaj products;
  private final int[] kept;
  private final double[][] rows;

  /** Factors a positive semi-definite matrix. */
  public OrderedCholesky(DMatrixRMaj products) {
    this(products, new double[products.numRows]);
  }

  /**
   * Factors a positive semi-definite matrix.
   *
   * @param floors for each column, the sum of squares at or below which it is rounding noise
   */
  public OrderedCholesky(DMatrixRMaj products, double[] floors) {
    this.products = products;
    int size = products.numRows;
    int[] columns = new int[size];
    int rank = 0;
    rows = new double[size][];
    // The factor is also held by column, and negated, so that the work is a sum of long vectors.
    double[][] negated = new double[size][];
    int[] earlier = MathArrays.natural(size);
    for (int k = 0; k < size; k++) {
      double[] row = new double[rank + 1];
      for (int i = 0; i < rank; i++) {
        row[i] = -negated[i][k];
      }
      rows[k] = row;
      double squares = products.get(k, k);
      double left = squares - Vectors.dot(row, row, 0, rank);
      boolean clear = left > CLEARLY_INDEPENDENT * squares;
      if (left > floors[k] && (clear || left > roundingError(products, k, columns, rank))) {
        row[rank] = Math.sqrt(left);
        negated[rank] = below(k);
        Vectors.addCombination(negated[rank], k + 1, size, negated, row, earlier, rank);
        divide(negated[rank], k + 1, -row[rank]);
        columns[rank++] = k;
      }
    }
    kept = Arrays.copyOf(columns, rank);
  }

  // Returns a column of the products, with zeros down to the diagonal.
  private double[] below(int column) {
    double[] values = new double[products.numRows];
    for (int r = column + 1; r < values.length; r++) {
      values[r] = products.data[r * products.numCols + column];
    }
    return values;
  }

  private static void divide(double[] values, int from, double divisor) {
    for (int r = from; r < values.length; r++) {
      values[r] /= divisor;
    }
  }

  // The error in a pivot grows with the coefficients that express its column by the earlier ones.
  private double roundingError(DMatrixRMaj products, int column, int[] columns, int rank) {
    double[] coefficients = backSolve(Arrays.copyOf(rows[column], rank), columns);
    double scale = products.get(column, column);
    for (int i = 0; i < rank; i++) {
      scale += coefficients[i] * coefficients[i] * products.get(columns[i], columns[i]);
    }
    return TOLERANCE * scale;
  }

  private double[] backSolve(double[] values, int[] columns) {
    for (int i = values.length - 1; i >= 0; i--) {
      double[] row = rows[columns[i]];
      values[i] /= row[i];
      Vectors.addScaled(values, -values[i], row, 0, i);
    }
    return values;
  }

  /** Returns the number of columns kept. */
  public int rank() {
    return kept.length;
  }

  /**
   * Returns a generous estimate of a solution's relative error, which grows with the sum of the
   * kept columns' variance inflation factors.
   */
  public double relativeError() {
    double sum = 0;
    for (int column : kept) {
      double[] unit = new double[rows.length];
      unit[column] = Math.sqrt(Vectors.dot(rows[column], rows[column]));
      double[] z = whiten(unit);
      sum += Vectors.dot(z, z);
    }
    return ROUNDING * sum;
  }

  /** Returns the log of the determinant on the kept columns. */
  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < kept.length; i++) {
      sum += 2 * Math.log(rows[kept[i]][i]);
    }
    return sum;
  }

  /** Returns the indices of the columns kept, in order. */
  public int[] kept() {
    return kept.clone();
  }

  /** Returns z with z'z = x' S^-1 x, taken over the kept columns. */
  public double[] whiten(double[] x) {
    double[] z = new double[kept.length];
    for (int i = 0; i < z.length; i++) {
      double[] row = rows[kept[i]];
      z[i] = (x[kept[i]] - Vectors.dot(row, z, 0, i)) / row[i];
    }
    return z;
  }

  /** Whitens a range of rows of a table held by column, into the first columns of the target. */
  public void whiten(double[][] columns, int from, int to, double[][] target) {
    double[][] factors = new double[kept.length][];
    for (int i = 0; i < kept.length; i++) {
      double[] row = rows[kept[i]];
      Vectors.addScaled(target[i], 1 / row[i], columns[kept[i]], from, to);
      factors[i] = new double[i];
      Vectors.addScaled(factors[i], -1 / row[i], row, 0, i);
    }
    Vectors.addCombinations(target, factors, target, from, to);
  }

  /** Whitens some rows of a table held by column, and returns them by column too. */
  public double[][] whitenRows(double[][] columns, int[] chosen) {
    double[][] gathered = new double[columns.length][];
    Arrays.setAll(gathered, c -> Vectors.gather(columns[c], chosen));
    double[][] whitened = new double[kept.length][chosen.length];
    whiten(gathered, 0, chosen.length, whitened);
    return whitened;
  }

  /** Solves S x = b on the kept columns; x is zero for the others. */
  public double[] solve(double[] b) {
    double[] compact = backSolve(whiten(b), kept);
    double[] x = new double[rows.length];
    for (int i = 0; i < kept.length; i++) {
      x[kept[i]] = compact[i];
    }
    return x;
  }

  /** Returns a copy of a value for each column, with NaN for the columns dropped. */
  public double[] markDropped(double[] values) {
    double[] marked = new double[values.length];
    Arrays.fill(marked, Double.NaN);
    for (int column : kept) {
      marked[column] = values[column];
    }
    return marked;
  }
}
