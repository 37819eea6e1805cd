package designate.diagnostics;

import designate.design.Anova;
import designate.estimate.Assignment;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;

/** The outcome's intraclass correlation, net of blocks and treatment, by the ANOVA method. */
public final class OutcomeIcc {
  // Below this share of the outcome's squares, what blocks and treatment leave is rounding.
  private static final double NOISE = 1e-22;

  private OutcomeIcc() {}

  /** Returns the ICC, cut off at zero; NaN where no cluster has two persons or nothing varies. */
  public static double of(ClusterMoments moments, Assignment assignment) {
    Clusters clusters = moments.clusters();
    Anova anova = Anova.of(moments, assignment);
    double squares = moments.column(moments.covariates()).totalSquares(0, 0);
    if (anova.between() + anova.within() <= NOISE * squares
        || anova.withinWeight() <= 1e-12 * clusters.totalWeight()
        || clusters.count() <= clusters.blocks() + 1) {
      return Double.NaN;
    }
    double within = anova.within() / anova.withinWeight();
    double between =
        Math.max(0, (anova.between() - within * anova.samplingWeight()) / anova.betweenWeight());
    return between / (between + within);
  }
}
