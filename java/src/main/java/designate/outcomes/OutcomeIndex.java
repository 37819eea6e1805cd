package designate.outcomes;

import designate.design.ArmSummary;
import designate.design.Sample;
import designate.moments.ClusterMoments;
import designate.moments.Spread;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * What an index needs of its parts, from the arms that standardize it: their means and standard
 * deviations (Kling, Liebman and Katz 2007), and the row sums of their inverse covariance (Anderson
 * 2008).
 */
public final class OutcomeIndex {
  // A part that keeps less than this share of its variance on the complete rows is constant there.
  private static final double NOISE = 1e-18;

  private OutcomeIndex() {}

  /** Returns the spread of a sample's outcome in some arms together. */
  public static Spread spread(Sample sample, IntPredicate arms) {
    return Spread.ofOutcome(sample.moments(), 2, j -> arms.test(sample.arm(j)) ? 0 : 1)[0];
  }

  /** Returns the standard deviation, or zero if there is none beyond rounding. */
  public static double deviation(Spread spread) {
    double deviation = new ArmSummary(spread, spread).deviation(ArmSummary.Yardstick.CONTROL);
    return spread.persons() > 1 ? deviation : 0;
  }

  /**
   * Returns the weights of the standardized parts, which sum to 1. A part that the earlier ones
   * determine has NaN.
   *
   * @param complete the rows that have every part, with these as its columns
   * @param deviations the parts' standard deviations, each from its own rows
   */
  public static double[] inverseCovarianceWeights(
      Sample complete, IntPredicate arms, double[] deviations) {
    ClusterMoments moments = complete.moments();
    int[] own =
        IntStream.range(0, complete.units().length)
            .filter(j -> arms.test(complete.arm(j)))
            .toArray();
    double[] weights = Vectors.gather(moments.clusters().weights(), own);
    double[][] centred = new double[deviations.length][];
    for (int k = 0; k < deviations.length; k++) {
      double[] means = Vectors.gather(moments.means()[k], own);
      double mean = Vectors.dot(weights, means) / StatUtils.sum(weights);
      centred[k] = Arrays.stream(means).map(value -> value - mean).toArray();
    }
    DMatrixRMaj products = new DMatrixRMaj(deviations.length, deviations.length);
    for (int arm : Arrays.stream(own).map(complete::arm).distinct().toArray()) {
      Vectors.addScaled(products.data, 1, complete.within(arm), 0, products.data.length);
    }
    Vectors.addCrossProducts(centred, weights, 0, own.length, products);
    double[] floors =
        MathArrays.scale(NOISE * StatUtils.sum(weights), Vectors.product(deviations, deviations));
    OrderedCholesky factor = new OrderedCholesky(products, floors);
    // With D = diag(deviations), the standardized parts' inverse is D S^-1 D.
    double[] sums = Vectors.product(deviations, factor.solve(deviations));
    return factor.markDropped(MathArrays.scale(1 / StatUtils.sum(sums), sums));
  }
}
