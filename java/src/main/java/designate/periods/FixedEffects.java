package designate.periods;

import designate.linearization.RepeatedUnits;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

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
  private final OrderedCholesky[] factors;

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
    factors = new OrderedCholesky[panel.blocks()];
    int[] numbers = new int[2 * panel.strata().blocks()];
    totals = new double[numbers.length];
    int levels = 0;
    for (int b = 0; b < factors.length; b++) {
      for (int j = panel.blockStart(b); j < panel.blockStart(b + 1); j++) {
        for (int unit : panel.members(j)) {
          int cell = 2 * panel.strata().block(unit) + split[unit];
          numbers[cell] = numbers[cell] > 0 ? numbers[cell] : ++levels;
          level[unit] = numbers[cell] - 1;
          totals[level[unit]] += panel.weights()[unit];
        }
      }
      firstLevel[b + 1] = levels;
      factors[b] = new OrderedCholesky(products(b));
    }
  }

  private DMatrixRMaj products(int block) {
    int first = firstLevel[block];
    int size = firstLevel[block + 1] - first;
    double[] weights = panel.weights();
    double[] products = new double[size * size];
    for (int j = panel.blockStart(block); j < panel.blockStart(block + 1); j++) {
      double pull = intercept.doublePull(j);
      for (int unit : panel.members(j)) {
        int row = (level[unit] - first) * size - first;
        products[row + level[unit]] += weights[unit];
        for (int i = 0; pull > 0 && i < panel.members(j).length; i++) {
          int other = panel.members(j)[i];
          products[row + level[other]] -= pull * weights[unit] * weights[other];
        }
      }
    }
    return DMatrixRMaj.wrap(size, size, products);
  }

  /** Returns the number of indicators. */
  int rank() {
    return Arrays.stream(factors).mapToInt(OrderedCholesky::rank).sum();
  }

  /** Returns the number in one block. */
  int rank(int block) {
    return factors[block].rank();
  }

  double logDeterminant() {
    return Arrays.stream(factors).mapToDouble(OrderedCholesky::logDeterminant).sum();
  }

  /** Returns Q x, less its weighted least squares fit on the indicators. */
  double[] residuals(double[] values) {
    double[] twice = intercept.apply(intercept.apply(values));
    double[] effects = new double[firstLevel[factors.length]];
    for (int unit = 0; unit < level.length; unit++) {
      effects[level[unit]] += panel.weights()[unit] * twice[unit];
    }
    for (int b = 0; b < factors.length; b++) {
      double[] own =
          factors[b].solve(Arrays.copyOfRange(effects, firstLevel[b], firstLevel[b + 1]));
      System.arraycopy(own, 0, effects, firstLevel[b], own.length);
    }
    double[] residuals = values.clone();
    Vectors.addScaled(residuals, -1, Vectors.gather(effects, level), 0, residuals.length);
    return intercept.apply(residuals);
  }

  /**
   * Returns a cluster's rows of its block's indicators, made orthonormal under the weights. Each
   * indicator stays within its period, unless a random intercept spreads it over the others.
   */
  RepeatedUnits.Rows rows(int block, int cluster) {
    int[] members = panel.members(cluster);
    int[] places = new int[members.length];
    Arrays.setAll(places, i -> level[members[i]] - firstLevel[block]);
    if (intercept.varianceRatio() == 0) {
      double[] values = new double[members.length];
      Arrays.setAll(values, i -> 1 / Math.sqrt(totals[level[members[i]]]));
      return new RepeatedUnits.Rows(new int[][] {places}, new double[][] {values}, new double[0][]);
    }
    double[][] columns = new double[firstLevel[block + 1] - firstLevel[block]][members.length];
    for (int i = 0; i < members.length; i++) {
      Arrays.fill(columns[places[i]], -intercept.pull(cluster) * panel.weights()[members[i]]);
      columns[places[i]][i] += 1;
    }
    double[][] whitened = new double[rank(block)][members.length];
    factors[block].whiten(columns, 0, members.length, whitened);
    return new RepeatedUnits.Rows(new int[0][], new double[0][], whitened);
  }
}
