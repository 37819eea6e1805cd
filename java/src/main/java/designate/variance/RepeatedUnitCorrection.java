package designate.variance;

import designate.linearization.Linearization;
import designate.linearization.RepeatedUnits;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.parallel.Progress;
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
  // The matrices that are kept may take this share of the heap. Any others are made anew each time.
  private static final int SHARE_OF_HEAP = 3;

  private final RepeatedUnits map;
  private final ColumnProducts[] products;
  private final List<ResidualCovariance> kept = new ArrayList<>();

  /** Prepares the correction. */
  public RepeatedUnitCorrection(RepeatedUnits map) {
    this.map = map;
    products = ColumnProducts.of(map);
  }

  /** Prepares it for many estimates, which share the work on each cluster's matrix. */
  public static RepeatedUnitCorrection forMany(RepeatedUnits map) {
    RepeatedUnitCorrection correction = new RepeatedUnitCorrection(map);
    long room = Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP;
    for (int b = 0; b < map.blocks(); b++) {
      for (int j = map.blockStart(b); room > 0 && j < map.blockStart(b + 1); j++) {
        correction.kept.add(correction.covariance(b, j, Progress.Stage.LEVERAGES));
        room -= correction.kept.get(j).bytes();
      }
    }
    return correction;
  }

  private ResidualCovariance covariance(int block, int cluster, Progress.Stage stage) {
    Progress.report(stage, cluster, map.blockStart(products.length));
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
        adjusted[j] =
            covariance(b, j, Progress.Stage.STANDARD_ERRORS)
                .inverseRoot(Vectors.gather(coefficients, map.members(j)));
      }
    }
    return adjusted;
  }

  /**
   * Returns the scores of an estimate whose coefficients have been through {@link #onResiduals}.
   */
  public double[] scores(Linearization estimate, double[][] adjusted) {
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
    PairSums acrossBlocks = new PairSums(shared);
    for (int b = 0; b < products.length; b++) {
      int own = map.ownColumns(b);
      PairSums inBlock = new PairSums(own + shared);
      List<double[]> sharedParts = new ArrayList<>();
      for (int j = map.blockStart(b); j < map.blockStart(b + 1); j++) {
        ResidualCovariance covariance = covariance(b, j, Progress.Stage.STANDARD_ERRORS);
        double[] onUnits = Vectors.gather(coefficients, map.members(j));
        double diagonal = covariance.squaresSeen(onUnits);
        adjusted[j] = covariance.inverseRoot(onUnits);
        double[] factors = covariance.factors(adjusted[j]);
        double[] part = Arrays.copyOfRange(factors, own, own + 2 * shared);
        System.arraycopy(factors, 2 * own + shared, part, shared, shared);
        sharedParts.add(part);
        trace += diagonal;
        squares += diagonal * diagonal + (b > 0 ? 2 * acrossBlocks.against(part) : 0);
        inBlock.add(1, factors, PairSums.hasHighLeverage(factors, diagonal));
      }
      squares += 2 * inBlock.finish();
      if (b + 1 < products.length) {
        sharedParts.forEach(part -> acrossBlocks.add(1, part, false));
      }
    }
    double seen = trace / Vectors.dot(coefficients, coefficients);
    return Variance.ifSeen(0, scores(estimate, adjusted), trace * trace / squares, seen)
        .orElseThrow(() -> new DesignException(Problem.NO_DF));
  }
}
