package designate.design;

import designate.inference.Estimate;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.BiFunction;

/**
 * A covariate whose missing values were filled in. If its gaps depend on the arm, it was not
 * measured alike in the arms, and an indicator of the gaps would undo the randomization.
 *
 * @param indicators the columns that mark its gaps
 * @param columns all the columns that are made from it
 * @param categorical whether its gaps are a level of their own, which is the same in every block
 */
public record CovariateGaps(int[] indicators, int[] columns, boolean categorical) {
  private static final double BEYOND_CHANCE = 0.001;

  /**
   * Returns whether assignment to any of some arms has an effect on the gaps in a sample.
   *
   * @param effect gives an arm's effect on a sample's outcome, under the trial's design
   */
  public boolean dependOnArm(
      Sample sample, int[] arms, BiFunction<Sample, Integer, Estimate> effect) {
    for (int indicator : indicators) {
      Sample gaps = sample.ofColumn(indicator);
      for (int arm : arms) {
        if (isClear(gaps, arm, effect)
            || (categorical && isClear(byLevelOfBlock(gaps, sample.moments()), arm, effect))) {
          return true;
        }
      }
    }
    return false;
  }

  // One level for all gaps also misleads if one arm has them in high blocks and the other in low.
  private static Sample byLevelOfBlock(Sample gaps, ClusterMoments all) {
    Clusters clusters = all.clusters();
    int outcome = all.covariates();
    double overall = Vectors.dot(clusters.weights(), all.means()[outcome]) / clusters.totalWeight();
    double[] levels = new double[clusters.blocks()];
    Arrays.setAll(levels, b -> clusters.blocks() > 1 ? all.blockMean(b, outcome) - overall : 0);
    ClusterMoments own = gaps.moments();
    double[] products = new double[clusters.count()];
    Arrays.setAll(products, j -> levels[clusters.block(j)] * (own.origin()[0] + own.means()[0][j]));
    return gaps.withOutcome(0, products, new double[own.pools()][1]);
  }

  private static boolean isClear(
      Sample gaps, int arm, BiFunction<Sample, Integer, Estimate> effect) {
    try {
      Estimate estimate = effect.apply(gaps, arm);
      return estimate.standardError() > 0
          ? estimate.probability() < BEYOND_CHANCE
          : estimate.value() != 0;
    } catch (DesignException tooSmall) {
      return false;
    }
  }
}
