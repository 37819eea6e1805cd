package designate.variance;

import designate.linearization.Linearization;
import designate.linearization.RepeatedUnits;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The algorithm for {@link CalibratedVariance} where a cluster has several units. Cluster j's score
 * is p_j times its residuals, for p_j = (R_j R_j')^(-1/2) c_j. The df need B_jk = p_j' R_j R_k'
 * p_k, which for two clusters is P_j . Q_k + Q_j . P_k, with an entry of P and of Q for each
 * column.
 */
public final class RepeatedUnitCorrection implements CalibratedVariance {
  // The clusters' matrices are kept if they hold no more numbers than this, and else made anew.
  private static final long MOST_KEPT = 1 << 23;

  private final RepeatedUnits map;
  private final ColumnProducts[] products;
  private final List<ResidualCovariance> kept = new ArrayList<>();

  /** Prepares the correction. */
  public RepeatedUnitCorrection(RepeatedUnits map) {
    this.map = map;
    products = ColumnProducts.of(map);
    if ((long) map.weights().length * map.rows(0, 0).wide().length <= MOST_KEPT) {
      for (int b = 0; b < products.length; b++) {
        for (int j = map.blockStart(b); j < map.blockStart(b + 1); j++) {
          kept.add(covariance(b, j));
        }
      }
    }
  }

  private ResidualCovariance covariance(int block, int cluster) {
    return cluster < kept.size()
        ? kept.get(cluster)
        : new ResidualCovariance(
            map.rows(block, cluster),
            Vectors.gather(map.weights(), map.members(cluster)),
            products[block]);
  }

  /** Returns p_j for each cluster: the coefficients of its score on its own residuals. */
  public double[][] onResiduals(double[] unitCoefficients) {
    double[] coefficients = map.throughSlopes(unitCoefficients);
    double[][] adjusted = new double[map.blockStart(products.length)][];
    for (int b = 0; b < products.length; b++) {
      for (int j = map.blockStart(b); j < map.blockStart(b + 1); j++) {
        adjusted[j] = covariance(b, j).inverseRoot(Vectors.gather(coefficients, map.members(j)));
      }
    }
    return adjusted;
  }

  @Override
  public double[] scores(Linearization estimate) {
    return scores(estimate, onResiduals(estimate.units().coefficients()));
  }

  private double[] scores(Linearization estimate, double[][] adjusted) {
    double[] residuals = map.residuals(estimate.terms());
    double[] scores = new double[map.owners()];
    for (int j = 0; j < adjusted.length; j++) {
      int[] members = map.members(j);
      scores[estimate.units().owner().applyAsInt(members[0])] =
          Vectors.dot(adjusted[j], Vectors.gather(residuals, members));
    }
    return scores;
  }

  @Override
  public Variance of(Linearization estimate) {
    double[] coefficients = map.throughSlopes(estimate.units().coefficients());
    double[][] adjusted = new double[map.blockStart(products.length)][];
    int shared = map.sharedColumns();
    double trace = 0;
    double squares = 0;
    PairSums acrossBlocks = new PairSums(shared, map.blockStart(products.length - 1));
    for (int b = 0; b < products.length; b++) {
      int own = map.ownColumns(b);
      PairSums inBlock = new PairSums(own + shared, map.blockStart(b + 1) - map.blockStart(b));
      List<double[]> sharedParts = new ArrayList<>();
      for (int j = map.blockStart(b); j < map.blockStart(b + 1); j++) {
        ResidualCovariance covariance = covariance(b, j);
        double[] onUnits = Vectors.gather(coefficients, map.members(j));
        double diagonal = covariance.squaresSeen(onUnits);
        adjusted[j] = covariance.inverseRoot(onUnits);
        double[] factors = covariance.factors(adjusted[j]);
        double[] part = Arrays.copyOfRange(factors, own, own + 2 * shared);
        System.arraycopy(factors, 2 * own + shared, part, shared, shared);
        sharedParts.add(part);
        trace += diagonal;
        squares +=
            diagonal * diagonal + 2 * (inBlock.against(factors) + acrossBlocks.against(part));
        inBlock.add(factors);
      }
      if (b + 1 < products.length) {
        sharedParts.forEach(acrossBlocks::add);
      }
    }
    double seen = trace / Vectors.dot(coefficients, coefficients);
    return Variance.ifSeen(0, scores(estimate, adjusted), trace * trace / squares, seen)
        .orElseThrow(() -> new DesignException(Problem.NO_DF));
  }

  /**
   * The sum of B_jk^2 over the clusters k added so far. Few clusters are kept one by one, and many
   * as their running products, so the cost is linear in the larger of the clusters and the columns.
   */
  private static final class PairSums {
    private final int size;
    private final List<double[]> added = new ArrayList<>();
    private final double[][] products;

    PairSums(int size, int clusters) {
      this.size = size;
      products = new double[clusters > 4 * size ? 2 * size : 0][];
      Arrays.setAll(products, r -> new double[r + 1]);
    }

    void add(double[] factors) {
      if (products.length < factors.length) {
        added.add(factors);
      }
      for (int r = 0; r < products.length; r++) {
        if (factors[r] != 0) {
          Vectors.addScaled(products[r], factors[r], factors, 0, r + 1);
        }
      }
    }

    double against(double[] factors) {
      double[] swapped = new double[factors.length];
      System.arraycopy(factors, 0, swapped, size, size);
      System.arraycopy(factors, size, swapped, 0, size);
      double sum = 0;
      for (double[] other : added) {
        double product = Vectors.dot(other, swapped);
        sum += product * product;
      }
      for (int r = 0; r < products.length; r++) {
        if (swapped[r] != 0) {
          double below = Vectors.dot(products[r], swapped, 0, r);
          sum += swapped[r] * (2 * below + products[r][r] * swapped[r]);
        }
      }
      return sum;
    }
  }
}
