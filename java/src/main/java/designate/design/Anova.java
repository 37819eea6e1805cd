package designate.design;

import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.estimate.Sweep;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;

/**
 * An outcome's sums of squares between and within clusters, net of blocks and treatment. With
 * variances s_b between clusters and s_w within them, they are expected to be s_b betweenWeight +
 * s_w samplingWeight, and s_w withinWeight.
 *
 * @param between the sum of squares between clusters
 * @param within that within them
 * @param betweenWeight see above
 * @param samplingWeight see above
 * @param withinWeight see above
 */
public record Anova(
    double between,
    double within,
    double betweenWeight,
    double samplingWeight,
    double withinWeight) {

  /** Analyses the moments' first outcome. */
  public static Anova of(ClusterMoments moments, Assignment assignment) {
    ClusterMoments outcome = moments.column(moments.covariates());
    Clusters clusters = moments.clusters();
    Sweep sweep = Model.RESTRICTED.sweep(assignment);
    double[] residuals = sweep.apply(outcome.means()[0]);
    double withinWeight = 0;
    double betweenWeight = 0;
    double samplingWeight = 0;
    double squares = 0;
    for (int j = 0; j < residuals.length; j++) {
      double weight = clusters.weights()[j];
      withinWeight += weight * (1 - 1 / clusters.effectiveSizes()[j]);
      betweenWeight += weight * sweep.diagonal(j);
      samplingWeight += weight * sweep.diagonal(j) / clusters.effectiveSizes()[j];
      squares += weight * residuals[j] * residuals[j];
    }
    return new Anova(squares, outcome.within(0, 0, 0), betweenWeight, samplingWeight, withinWeight);
  }
}
