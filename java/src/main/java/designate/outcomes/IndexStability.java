package designate.outcomes;

import designate.design.Roster;
import designate.design.Sample;
import designate.moments.Clusters;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Whether standardizing an index by the control arm distorts its test.
 *
 * <p>A skewed part's standard deviation rises with its mean, so the part counts for less just when
 * the control arm is high on it by chance. That shifts the t statistic. Inverse-covariance weights
 * also fit the control arm's noise, and so understate its variance. Both are approximated to first
 * order, from all the arms' clusters.
 */
public final class IndexStability {
  // A shift of 0.3, or a variance that is 9% too small, makes a 5% test reject 6% of the time. The
  // limits are lower because the approximations fall short for very rare parts.
  private static final double MOST_SHIFT = 0.15;
  private static final double MOST_OVERFIT = 0.08;

  private final double[][] meanScores;
  private final double[][] deviationScores;
  private final double[] armShares;
  private final int control;

  /** Prepares the check from a sample for each part. */
  public IndexStability(List<Sample> parts, int control) {
    this.control = control;
    Roster roster = parts.get(0).roster();
    meanScores = new double[parts.size()][roster.arm().length];
    deviationScores = new double[parts.size()][roster.arm().length];
    armShares = new double[Arrays.stream(roster.arm()).max().orElse(0) + 1];
    for (int k = 0; k < parts.size(); k++) {
      score(parts.get(k), meanScores[k], deviationScores[k]);
    }
  }

  // Each cluster's influence on the part's standardized mean, and on its log standard deviation.
  private void score(Sample part, double[] onMean, double[] onDeviation) {
    Clusters clusters = part.moments().clusters();
    double[] weights = clusters.weights();
    double[] means = part.moments().means()[0];
    double[] within = part.moments().outcomeSquares();
    Spread[] arms =
        Spread.of(clusters.sizes(), weights, means, within, armShares.length, part::arm);
    double total = StatUtils.sum(weights);
    double squares = Arrays.stream(arms).mapToDouble(Spread::squares).sum();
    double[] residuals = new double[means.length];
    Arrays.setAll(residuals, j -> means[j] - arms[part.arm(j)].mean());
    Spread[] blocks =
        Spread.of(clusters.sizes(), weights, residuals, within, clusters.blocks(), clusters::block);
    for (int j = 0; j < means.length; j++) {
      double centred = residuals[j] - blocks[clusters.block(j)].mean();
      double own = within[j] + weights[j] * residuals[j] * residuals[j];
      onMean[part.units()[j]] = weights[j] * centred / Math.sqrt(squares * total);
      onDeviation[part.units()[j]] = (own / squares - weights[j] / total) / 2;
      armShares[part.arm(j)] += weights[j] / total / meanScores.length;
    }
    double restored = Math.sqrt(means.length / Math.max(1.0, means.length - clusters.blocks()));
    Arrays.setAll(onMean, u -> restored * onMean[u]);
    Arrays.setAll(onDeviation, u -> restored * onDeviation[u]);
  }

  /**
   * Returns whether a 5% test may reject a true null more than 6% of the time.
   *
   * @param weights the parts' weights
   * @param completeShare the share of rows from which those were estimated; infinite if fixed
   */
  public boolean unstable(double[] weights, double completeShare) {
    double variance =
        Arrays.stream(meanScores).mapToDouble(own -> Vectors.dot(own, own)).average().orElse(0);
    double overfit = (weights.length - 1) * variance / armShares[control] / completeShare;
    return Math.pow(shift(weights) / MOST_SHIFT, 2) + overfit / MOST_OVERFIT > 1;
  }

  // The mean of the t statistic under no effect. Rescaling all parts alike does not change it.
  private double shift(double[] weights) {
    double[] index = new double[meanScores[0].length];
    for (int k = 0; k < weights.length; k++) {
      Vectors.addScaled(index, weights[k], meanScores[k], 0, index.length);
    }
    double variance = Vectors.dot(index, index);
    double bias = 0;
    for (int k = 0; k < weights.length; k++) {
      double common =
          Vectors.dot(index, meanScores[k]) / variance * Vectors.dot(index, deviationScores[k]);
      bias += weights[k] * (Vectors.dot(meanScores[k], deviationScores[k]) - common);
    }
    double share = armShares[control];
    double largest = 0;
    for (int arm = 0; arm < armShares.length; arm++) {
      largest = arm == control ? largest : Math.max(largest, armShares[arm]);
    }
    return bias / share / Math.sqrt(variance * (1 / share + 1 / largest));
  }
}
