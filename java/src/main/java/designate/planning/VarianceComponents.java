package designate.planning;

import designate.design.Anova;
import designate.diagnostics.OutcomeIcc;
import designate.estimate.Assignment;
import designate.estimate.Grouping;
import designate.estimate.Model;
import designate.estimate.Sweep;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import java.util.Arrays;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** An outcome's variance between and within clusters, net of blocks and treatment. */
final class VarianceComponents {
  private final double icc;
  private final double total;
  private final double withinDf;
  private final double betweenDf;

  // The analysis of variance's F ratio, which is expected to be 1 + size x icc / (1 - icc).
  private final double ratio;
  private final double size;

  /**
   * Splits the variance of moments that have one column.
   *
   * @param effectSpread the standard deviation of the blocks' effects, whose part is left out
   */
  VarianceComponents(ClusterMoments given, Assignment assignment, double effectSpread) {
    ClusterMoments outcome =
        effectSpread > 0 ? withoutEffects(given, assignment, effectSpread) : given;
    double estimated = OutcomeIcc.of(outcome, assignment);
    // Where no cluster has two persons, larger clusters cannot be assumed to help.
    icc = Double.isNaN(estimated) ? 1 : estimated;
    Clusters clusters = outcome.clusters();
    Sweep sweep = Model.RESTRICTED.sweep(assignment);
    double unevenness = 0;
    for (int j = 0; j < clusters.count(); j++) {
      double variance = icc + (1 - icc) / clusters.effectiveSizes()[j];
      unevenness += sweep.diagonal(j) * Math.pow(clusters.weights()[j] * variance, 2);
    }
    Anova anova = Anova.of(outcome, assignment);
    double expected = icc * anova.betweenWeight() + (1 - icc) * anova.samplingWeight();
    total = (anova.between() + anova.within()) / (expected + (1 - icc) * anova.withinWeight());
    ratio = anova.between() / anova.samplingWeight() / (anova.within() / anova.withinWeight());
    size = anova.betweenWeight() / anova.samplingWeight();
    betweenDf = expected * expected / unevenness;
    withinDf = clusters.persons() - clusters.count();
  }

  // Shrinks the clusters' residuals by the squares that the blocks' effects are expected to add.
  private static ClusterMoments withoutEffects(
      ClusterMoments outcome, Assignment assignment, double spread) {
    Clusters clusters = outcome.clusters();
    double[] precisions = new double[clusters.blocks()];
    Grouping cells = assignment.cells();
    Arrays.setAll(
        precisions, b -> cells.weight(2 * b) / clusters.blockWeight(b) * cells.weight(2 * b + 1));
    double total = StatUtils.sum(precisions);
    double added = spread * spread * (total - StatUtils.sumSq(precisions) / total);
    double kept = Math.max(0, 1 - added / Anova.of(outcome, assignment).between());
    return new ClusterMoments(
        clusters,
        0,
        new double[1],
        new double[][] {MathArrays.scale(Math.sqrt(kept), outcome.means()[0])},
        new double[][] {{outcome.within(0, 0, 0)}},
        outcome.outcomeSquares(),
        null);
  }

  double between() {
    return icc * total;
  }

  double within() {
    return (1 - icc) * total;
  }

  /** Returns Searle's interval for the ICC, with Satterthwaite's df for unequal clusters. */
  double[] iccInterval(double alpha) {
    if (!(withinDf > 0 && betweenDf > 0 && Double.isFinite(ratio))) {
      return new double[] {Double.NaN, Double.NaN};
    }
    FDistribution distribution = new FDistribution(null, betweenDf, withinDf);
    return new double[] {
      iccAt(ratio / distribution.inverseCumulativeProbability(1 - alpha / 2)),
      iccAt(ratio / distribution.inverseCumulativeProbability(alpha / 2))
    };
  }

  private double iccAt(double expectedRatio) {
    return Math.max(0, (expectedRatio - 1) / (expectedRatio - 1 + size));
  }
}
