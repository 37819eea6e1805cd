package designate.planning;

import designate.diagnostics.OutcomeIcc;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.estimate.Sweep;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import org.apache.commons.math3.distribution.FDistribution;

/** An outcome's variance between and within clusters, net of blocks and treatment. */
final class VarianceComponents {
  private final double icc;
  private final double total;
  private final double withinDf;
  private final double betweenDf;

  // The analysis of variance's F ratio, which is expected to be 1 + size x icc / (1 - icc).
  private final double ratio;
  private final double size;

  /** Splits the variance of moments that have one column. */
  VarianceComponents(ClusterMoments outcome, Assignment assignment) {
    double estimated = OutcomeIcc.of(outcome, assignment);
    // Where no cluster has two persons, larger clusters cannot be assumed to help.
    icc = Double.isNaN(estimated) ? 1 : estimated;
    Clusters clusters = outcome.clusters();
    Sweep sweep = Model.RESTRICTED.sweep(assignment);
    double[] residuals = sweep.apply(outcome.means()[0]);
    double squares = 0;
    double withinWeight = 0;
    double betweenWeight = 0;
    double samplingWeight = 0;
    double unevenness = 0;
    for (int j = 0; j < residuals.length; j++) {
      double weight = clusters.weights()[j];
      double sampling = 1 / clusters.effectiveSizes()[j];
      squares += weight * residuals[j] * residuals[j];
      withinWeight += weight * (1 - sampling);
      betweenWeight += weight * sweep.diagonal(j);
      samplingWeight += weight * sweep.diagonal(j) * sampling;
      unevenness += sweep.diagonal(j) * Math.pow(weight * (icc + (1 - icc) * sampling), 2);
    }
    double expected = icc * betweenWeight + (1 - icc) * samplingWeight;
    double withinSquares = outcome.within(0, 0, 0);
    total = (squares + withinSquares) / (expected + (1 - icc) * withinWeight);
    ratio = squares / samplingWeight / (withinSquares / withinWeight);
    size = betweenWeight / samplingWeight;
    betweenDf = expected * expected / unevenness;
    withinDf = clusters.persons() - clusters.count();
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
