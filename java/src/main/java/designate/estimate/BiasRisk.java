package designate.estimate;

import designate.moments.Clusters;
import designate.moments.HajekWeights;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * A bound on the interacted estimate's ratio bias, in standard errors, that does not look at the
 * outcome. That estimate averages one ratio for each cell. More blocks shrink its standard error
 * and leave the ratios' bias as it was.
 */
public final class BiasRisk {
  // Up to this risk, the bias was at most 0.19 standard deviations in simulated designs.
  private static final double TOLERATED = 0.3;

  private BiasRisk() {}

  /**
   * Returns sum q_b cv_b (1 / min(m_b1, m_b0) - 1 / m_b) over the root of sum q_b^2 (1 / m_b1 + 1 /
   * m_b0), where cv_b is the standard deviation of a block's cluster weights over their mean.
   */
  public static double of(Assignment assignment) {
    return of(assignment, MathArrays.natural(assignment.clusters().blocks()));
  }

  /** Does the same for the estimate that pools only some of the blocks. */
  public static double of(Assignment assignment, int[] blocks) {
    Clusters clusters = assignment.clusters();
    double bias = 0;
    double variance = 0;
    for (int b : blocks) {
      int count = clusters.countIn(b);
      double mean = clusters.blockWeight(b) / count;
      double spread =
          Math.sqrt(StatUtils.variance(clusters.weights(), mean, clusters.start(b), count)) / mean;
      double control = assignment.cells().count(2 * b);
      double treated = assignment.cells().count(2 * b + 1);
      double share = clusters.blockShare(b);
      bias += share * spread * (1 / Math.min(control, treated) - 1.0 / count);
      variance += share * share * (1 / control + 1 / treated);
    }
    return bias / Math.sqrt(variance);
  }

  /** Returns whether a risk is too high for the interacted estimate. */
  public static boolean isHigh(double risk) {
    return risk > TOLERATED;
  }

  /**
   * Returns whether there are several blocks whose cells' weights are random, at too high a risk.
   */
  public static boolean isHigh(Assignment assignment) {
    return assignment.clusters().blocks() > 1
        && assignment.clusters().hajek().finding() != HajekWeights.Finding.GROUPS_AGAINST_PERSONS
        && isHigh(of(assignment));
  }
}
