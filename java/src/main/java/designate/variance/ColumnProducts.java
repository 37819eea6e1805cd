package designate.variance;

import designate.linearization.RepeatedUnits;
import designate.numeric.Vectors;
import designate.parallel.Progress;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/**
 * Omega = F'W^2 F, on one block's own columns and then the shared ones. Between narrow columns it
 * is nearly all zeros, which a product with it skips.
 */
final class ColumnProducts {
  private final int own;
  private final double[][] rows;
  private final int[][] nonzero;
  private final double[][] halfOfWide;

  private ColumnProducts(int own, int wide, double[][] rows) {
    this.own = own;
    this.rows = rows;
    int firstWide = rows.length - wide;
    nonzero = new int[rows.length][];
    int[] positions = new int[rows.length];
    for (int r = 0; r < rows.length; r++) {
      nonzero[r] = Arrays.copyOf(positions, Vectors.findNonzero(rows[r], rows.length, positions));
    }
    halfOfWide = new double[wide][];
    Arrays.setAll(
        halfOfWide,
        r ->
            MathArrays.scale(0.5, Arrays.copyOfRange(rows[firstWide + r], firstWide, rows.length)));
  }

  /** Returns each block's products. Those of the shared columns are summed over all the blocks. */
  static ColumnProducts[] of(RepeatedUnits map) {
    int shared = map.sharedColumns();
    double[][][] sums = new double[map.blocks()][][];
    double[][] total = new double[shared][shared];
    for (int b = 0; b < sums.length; b++) {
      sums[b] = inBlock(map, b);
      int own = map.ownColumns(b);
      for (int r = 0; r < shared; r++) {
        for (int c = 0; c < shared; c++) {
          total[r][c] += sums[b][own + r][own + c];
        }
      }
    }
    ColumnProducts[] products = new ColumnProducts[sums.length];
    for (int b = 0; b < sums.length; b++) {
      int own = map.ownColumns(b);
      for (int r = 0; r < shared; r++) {
        System.arraycopy(total[r], 0, sums[b][own + r], own, shared);
      }
      products[b] = new ColumnProducts(own, map.rows(b, map.blockStart(b)).wide().length, sums[b]);
    }
    return products;
  }

  private static double[][] inBlock(RepeatedUnits map, int block) {
    int size = map.ownColumns(block) + map.sharedColumns();
    double[][] sums = new double[size][size];
    for (int j = map.blockStart(block); j < map.blockStart(block + 1); j++) {
      Progress.report(Progress.Stage.LEVERAGES, j, map.blockStart(map.blocks()));
      RepeatedUnits.Rows rows = map.rows(block, j);
      double[] weights = Vectors.gather(map.weights(), map.members(j));
      double[] squares = Vectors.product(weights, weights);
      int firstWide = size - rows.wide().length;
      for (int k = 0; k < rows.values().length; k++) {
        for (int i = 0; i < squares.length; i++) {
          double weighted = squares[i] * rows.values()[k][i];
          for (int other = k; other < rows.values().length; other++) {
            sums[rows.columns()[other][i]][rows.columns()[k][i]] +=
                weighted * rows.values()[other][i];
          }
          for (int c = firstWide; c < size; c++) {
            sums[c][rows.columns()[k][i]] += weighted * rows.wide()[c - firstWide][i];
          }
        }
      }
      for (int r = firstWide; r < size; r++) {
        double[] weighted = Vectors.product(squares, rows.wide()[r - firstWide]);
        for (int c = firstWide; c <= r; c++) {
          sums[r][c] += Vectors.dot(weighted, rows.wide()[c - firstWide]);
        }
      }
    }
    for (int r = 0; r < size; r++) {
      for (int c = 0; c < r; c++) {
        sums[c][r] = sums[r][c];
      }
    }
    return sums;
  }

  /** Returns half of the products among the wide columns. */
  double[][] halfOfWide() {
    return halfOfWide;
  }

  int size() {
    return rows.length;
  }

  double get(int row, int column) {
    return rows[row][column];
  }

  /**
   * Adds H x, for an H with H + H' = Omega. Clusters of two blocks meet only in the shared columns,
   * so H has all the products of those with the block's own columns in its shared rows.
   */
  void addHalfTimes(double[] x, double[] target) {
    for (int r = 0; r < rows.length; r++) {
      double withOwn = 0;
      double withShared = 0;
      if (2 * nonzero[r].length > x.length) {
        withOwn = Vectors.dot(rows[r], x, 0, own);
        withShared = Vectors.dot(rows[r], x, own, x.length);
      } else {
        for (int c : nonzero[r]) {
          if (c < own) {
            withOwn += rows[r][c] * x[c];
          } else {
            withShared += rows[r][c] * x[c];
          }
        }
      }
      target[r] += r < own ? withOwn / 2 : withOwn + withShared / 2;
    }
  }
}
