package designate.inference;

import designate.estimate.Assignment;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import java.util.function.IntUnaryOperator;

/**
 * What few events add to the calibrated variance of a difference, after Agresti and Caffo (2000).
 * An arm that happens to have hardly any events shows hardly any variance, so it adds the square of
 * what one more event would add to its mean.
 *
 * @param control that step in the control arm's mean, or 0 if the arm has enough events
 * @param treated the same for the treated arm
 */
public record FewEvents(double control, double treated) {
  /** Adds nothing. */
  public static final FewEvents NONE = new FewEvents(0, 0);

  private static final double ENOUGH = 5 - 1e-9;

  /**
   * Returns the addition for counted events. An outcome that is the same for everyone gets none,
   * since it has no test.
   *
   * @param events the events in the control and the treated arm
   * @param most the events that each arm could have had, which is infinite for a rate
   * @param steps what one more event adds to each arm's mean
   */
  public static FewEvents of(double[] events, double[] most, double[] steps) {
    double[] nonEvents = {most[0] - events[0], most[1] - events[1]};
    if (Math.min(events[0] + events[1], nonEvents[0] + nonEvents[1]) < 1e-6) {
      return NONE;
    }
    return new FewEvents(
        areFew(events[0], most[0]) ? steps[0] : 0, areFew(events[1], most[1]) ? steps[1] : 0);
  }

  /** Returns whether an arm has few events, or few non-events, of the most that it could have. */
  public static boolean areFew(double events, double most) {
    return Math.min(events, most - events) < ENOUGH;
  }

  /** Returns the addition for the moments' first outcome, which is none unless that is binary. */
  public static FewEvents of(ClusterMoments moments, Assignment assignment) {
    return isBinary(moments)
        ? ofRisks(moments, 0, moments.clusters().count(), assignment::arm)
        : NONE;
  }

  /** Returns the addition for persons who count equally, from the events among them. */
  public static FewEvents among(double[] events, double[] persons) {
    return of(events, persons, new double[] {1 / persons[0], 1 / persons[1]});
  }

  /** Returns the addition for a binary outcome in a range of clusters. */
  static FewEvents ofRisks(ClusterMoments moments, int from, int to, IntUnaryOperator arm) {
    double[] events = new double[2];
    double[] persons = new double[2];
    for (int j = from; j < to; j++) {
      events[arm.applyAsInt(j)] += risk(moments, j) * moments.clusters().sizes()[j];
      persons[arm.applyAsInt(j)] += moments.clusters().sizes()[j];
    }
    return of(events, persons, rowShares(moments.clusters(), from, to, arm));
  }

  /** Returns a typical row's share of each arm's weight, which is 1 / n without weights. */
  public static double[] rowShares(Clusters clusters, int from, int to, IntUnaryOperator arm) {
    double[] totals = new double[2];
    double[] squares = new double[2];
    for (int j = from; j < to; j++) {
      double share = clusters.weights()[j] / clusters.totalWeight();
      totals[arm.applyAsInt(j)] += share;
      squares[arm.applyAsInt(j)] += share * share / clusters.effectiveSizes()[j];
    }
    return new double[] {squares[0] / totals[0] / totals[0], squares[1] / totals[1] / totals[1]};
  }

  /** Returns whether the first outcome is 0 or 1 for everyone: then y (1 - y) sums to zero. */
  public static boolean isBinary(ClusterMoments moments) {
    double[] weights = moments.clusters().weights();
    double events = 0;
    double squares = 0;
    for (int j = 0; j < weights.length; j++) {
      double risk = risk(moments, j);
      if (Math.abs(risk - 0.5) > 0.5 + 1e-9) {
        return false;
      }
      events += weights[j] * risk;
      squares += weights[j] * risk * (1 - risk);
    }
    for (int pool = 0; pool < moments.pools(); pool++) {
      squares -= moments.within(pool, moments.covariates(), moments.covariates());
    }
    return Math.abs(squares) <= 1e-6 * Math.min(events, moments.clusters().totalWeight() - events);
  }

  private static double risk(ClusterMoments moments, int cluster) {
    return moments.origin()[moments.covariates()] + moments.means()[moments.covariates()][cluster];
  }

  /** Returns an arm's step, with the sign that the arm has in the difference. */
  public double score(int arm) {
    return arm == 1 ? treated : -control;
  }

  /** Returns the variance that is added. */
  public double variance() {
    return control * control + treated * treated;
  }
}
