package designate.periods;

import designate.linearization.RepeatedUnits;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * An indicator for each stratum, or for each cell, after a random intercept's map Q. That map joins
 * a cluster's periods, but never two blocks, so each block's indicators are factored alone.
 */
final class FixedEffects {
  private final Panel panel;
  private final RandomIntercept intercept;
  // Each unit's indicator, numbered through all the blocks.
  private final int[] level;
  private final int[] firstLevel;
  private final double[] totals;

  // Without an intercept the indicators are orthogonal, and there is nothing to factor.
  private final OrderedCholesky[] factors;

  // For each block, each indicator made orthonormal, once some rows have been asked for.
  private final AtomicReferenceArray<double[][]> whitened;

  /**
   * Factors the indicators.
   *
   * @param split each unit's condition, to give each cell an indicator; or zeros, for each stratum
   */
  FixedEffects(Panel panel, RandomIntercept intercept, int[] split) {
    this.panel = panel;
    this.intercept = intercept;
    level = new int[split.length];
    firstLevel = new int[panel.blocks() + 1];
    int[] numbers = new int[2 * panel.strata().blocks()];
    totals = new double[numbers.length];
    int levels = 0;
    double[] weights = panel.weights();
    for (int b = 0; b < panel.blocks(); b++) {
      for (int j = panel.blockStart(b); j < panel.blockStart(b + 1); j++) {
        for (int unit : panel.members(j)) {
          int cell = 2 * panel.strata().block(unit) + split[unit];
          numbers[cell] = numbers[cell] > 0 ? numbers[cell] : ++levels;
          level[unit] = numbers[cell] - 1;
          totals[level[unit]] += weights[unit];
        }
      }
      firstLevel[b + 1] = levels;
    }
    factors = new OrderedCholesky[intercept.varianceRatio() == 0 ? 0 : panel.blocks()];
    Arrays.setAll(factors, b -> new OrderedCholesky(products(b)));
    whitened = new AtomicReferenceArray<>(factors.length);
  }

  // A factor reads only the lower triangle.
  private DMatrixRMaj products(int block) {
    int first = firstLevel[block];
    int size = firstLevel[block + 1] - first;
    double[][] products = new double[size][size];
    double[] own = new double[size];
    for (int j = panel.blockStart(block); j < panel.blockStart(block + 1); j++) {
      Arrays.fill(own, 0);
      for (int unit : panel.members(j)) {
        own[level[unit] - first] = panel.weights()[unit];
      }
      double pull = intercept.doublePull(j);
      for (int unit : panel.members(j)) {
        int row = level[unit] - first;
        products[row][row] += own[row];
        Vectors.addScaled(products[row], -pull * own[row], own, 0, row + 1);
      }
    }
    return new DMatrixRMaj(products);
  }

  /** Returns the number of indicators. */
  int rank() {
    return IntStream.range(0, panel.blocks()).map(this::rank).sum();
  }

  /** Returns the number in one block. */
  int rank(int block) {
    return factors.length == 0 ? firstLevel[block + 1] - firstLevel[block] : factors[block].rank();
  }

  double logDeterminant() {
    return factors.length == 0
        ? Arrays.stream(totals, 0, rank()).map(Math::log).sum()
        : Arrays.stream(factors).mapToDouble(OrderedCholesky::logDeterminant).sum();
  }

  /** Returns Q x, less its weighted least squares fit on the indicators. */
  double[] residuals(double[] values) {
    double[] twice = intercept.apply(intercept.apply(values));
    double[] effects = new double[firstLevel[panel.blocks()]];
    double[] weights = panel.weights();
    for (int unit = 0; unit < level.length; unit++) {
      effects[level[unit]] += weights[unit] * twice[unit];
    }
    for (int k = 0; factors.length == 0 && k < effects.length; k++) {
      effects[k] /= totals[k];
    }
    for (int b = 0; b < factors.length; b++) {
      double[] own =
          factors[b].solve(Arrays.copyOfRange(effects, firstLevel[b], firstLevel[b + 1]));
      System.arraycopy(own, 0, effects, firstLevel[b], own.length);
    }
    double[] residuals = new double[values.length];
    for (int unit = 0; unit < level.length; unit++) {
      residuals[unit] = values[unit] - effects[level[unit]];
    }
    return intercept.apply(residuals);
  }

  /**
   * Returns a cluster's rows of its block's indicators, made orthonormal under the weights. Each
   * indicator stays within its period, unless a random intercept spreads it over the others.
   */
  RepeatedUnits.Rows rows(int block, int cluster) {
    int[] members = panel.members(cluster);
    int[] places = new int[members.length];
    for (int i = 0; i < places.length; i++) {
      places[i] = level[members[i]] - firstLevel[block];
    }
    if (intercept.varianceRatio() == 0) {
      double[] values = new double[members.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = 1 / Math.sqrt(totals[level[members[i]]]);
      }
      return new RepeatedUnits.Rows(new int[][] {places}, new double[][] {values}, new double[0][]);
    }
    double[] weights = Vectors.gather(panel.weights(), members);
    double[][] columns = whitened(block).clone();
    for (int c = 0; c < columns.length; c++) {
      double[] column = Vectors.gather(columns[c], places);
      double shift = intercept.pull(cluster) * Vectors.dot(weights, column);
      for (int i = 0; i < column.length; i++) {
        column[i] -= shift;
      }
      columns[c] = column;
    }
    return new RepeatedUnits.Rows(new int[0][], new double[0][], columns);
  }

  // Whitening commutes with Q, so it is done once for the block and not for each cluster.
  private double[][] whitened(int block) {
    if (whitened.get(block) == null) {
      int size = firstLevel[block + 1] - firstLevel[block];
      double[][] identity = CommonOps_DDRM.identity(size).get2DData();
      whitened.set(block, factors[block].whitenRows(identity, MathArrays.natural(size)));
    }
    return whitened.get(block);
  }
}
