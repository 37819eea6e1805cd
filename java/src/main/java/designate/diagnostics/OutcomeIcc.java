package designate.diagnostics;

import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.estimate.Sweep;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;

/** The outcome's intraclass correlation, net of blocks and treatment, by the ANOVA method. */
public final class OutcomeIcc {
  private OutcomeIcc() {}

  /** Returns the ICC, cut off at zero; NaN where no cluster has two persons or nothing varies. */
  public static double of(ClusterMoments moments, Assignment assignment) {
    ClusterMoments outcome = moments.column(moments.covariates());
    Clusters clusters = moments.clusters();
    Sweep sweep = Model.RESTRICTED.sweep(assignment);
    double[] residuals = sweep.apply(outcome.means()[0]);
    double withinWeight = 0;
    double betweenWeight = 0;
    double samplingWeight = 0;
    double betweenSquares = 0;
    for (int j = 0; j < residuals.length; j++) {
      double weight = clusters.weights()[j];
      withinWeight += weight * (1 - 1 / clusters.effectiveSizes()[j]);
      betweenWeight += weight * sweep.diagonal(j);
      samplingWeight += weight * sweep.diagonal(j) / clusters.effectiveSizes()[j];
      betweenSquares += weight * residuals[j] * residuals[j];
    }
    if (withinWeight <= 1e-12 * clusters.totalWeight() || clusters.count() <= sweep.rank()) {
      return Double.NaN;
    }
    double within = outcome.within(0, 0, 0) / withinWeight;
    double between = Math.max(0, (betweenSquares - within * samplingWeight) / betweenWeight);
    return between / (between + within);
  }
}
