package designate.design;

import designate.inference.Analysis;
import designate.inference.Scale;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import org.apache.commons.math3.stat.descriptive.rank.Max;

/**
 * Signs that an interval may miss more often than its level says. Each is NaN where there is no
 * such sign. The thresholds keep misses without a sign below 6% in the coverage study.
 *
 * @param calibratedRatio the calibrated interval's width over the design interval's
 * @param largestWeight the largest cluster's weight over the mean, where that cluster dominates
 * @param fewestEvents the events in the arm that has fewer, where they are few for a ratio or for a
 *     time to an event
 */
public record Cautions(double calibratedRatio, double largestWeight, double fewestEvents) {
  private static final double LARGE_WEIGHT = 5;
  private static final double LARGE_VARIANCE_SHARE = 0.3;
  private static final double FEW_EVENTS = 15;

  /** Looks for the signs in an effect. */
  static Cautions of(ParallelEffect effect, double alpha) {
    double[] events = effect.comparison().sample().totals().events();
    return of(
        effect.analysis(),
        events.length == 0 ? events : effect.comparison().armTotals(events),
        effect.comparison().sample().pairs() != null,
        alpha);
  }

  /** Does the same for an analysis, whose events are counted if its outcome is binary. */
  public static Cautions of(Analysis analysis, double alpha) {
    ClusterMoments moments = analysis.moments();
    Clusters clusters = moments.clusters();
    int outcome = moments.covariates();
    double[] events = new double[2];
    boolean binary = true;
    for (int j = 0; binary && j < clusters.count(); j++) {
      double risk = moments.origin()[outcome] + moments.means()[outcome][j];
      double variance = moments.outcomeSquares()[j] / clusters.weights()[j];
      binary = Math.abs(variance - risk * (1 - risk)) < 1e-9;
      events[analysis.assignment().arm(j)] += risk * clusters.sizes()[j];
    }
    return of(analysis, binary ? events : new double[0], false, alpha);
  }

  private static Cautions of(Analysis analysis, double[] eventsByArm, boolean timed, double alpha) {
    // The calibrated interval holds its level with few events.
    boolean matter =
        !analysis.seType().isCalibrated()
            && (timed || analysis.options().scale() != Scale.DIFFERENCE);
    return of(
        analysis.moments().clusters(),
        matter ? eventsByArm : new double[0],
        analysis.muchWiderCalibrated(alpha).orElse(Double.NaN));
  }

  /** Looks at some clusters' weights, and at the arms' events if those matter. */
  public static Cautions of(Clusters clusters, double[] eventsByArm, double calibratedRatio) {
    double events = eventsByArm.length > 0 ? Math.min(eventsByArm[0], eventsByArm[1]) : Double.NaN;
    return new Cautions(
        calibratedRatio, largestWeight(clusters), events < FEW_EVENTS - 1e-9 ? events : Double.NaN);
  }

  // No residual shows the effect in such a cluster, which is only ever seen in one arm.
  private static double largestWeight(Clusters clusters) {
    double largest = new Max().evaluate(clusters.weights());
    double relative = largest * clusters.members().length / clusters.totalWeight();
    return relative > LARGE_WEIGHT
            && largest * largest
                > LARGE_VARIANCE_SHARE * Vectors.dot(clusters.weights(), clusters.weights())
        ? relative
        : Double.NaN;
  }

  /** Returns whether there is any sign. */
  public boolean any() {
    return !(Double.isNaN(calibratedRatio)
        && Double.isNaN(largestWeight)
        && Double.isNaN(fewestEvents));
  }
}
