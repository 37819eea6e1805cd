package designate.rows;

import designate.design.ArmPairs;
import designate.design.Comparison;
import designate.design.Counts;
import designate.design.Sample;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.pseudo.ArmDistribution;
import designate.pseudo.Levels;
import designate.pseudo.OrderedRows;
import designate.pseudo.PseudoOutcome;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** Makes the pseudo-outcomes of one sample, for all its arms pooled and for each pair of them. */
final class PseudoSample {
  private final PseudoOutcome outcome;
  private final Sample weighed;
  private final UsedRows rows;
  private final Levels levels;
  private final double[] clusterWeights;
  private final List<ArmPairs.Pair> pairs = new ArrayList<>();
  private final Map<List<Integer>, List<ArmDistribution>> distributions = new HashMap<>();

  /** Takes a sample that has only its clusters' weights so far. */
  PseudoSample(PseudoOutcome outcome, Sample weighed, UsedRows used) {
    this.outcome = outcome;
    this.weighed = weighed;
    rows = used.ascending();
    boolean timed = outcome.kind().isTimed();
    for (double value : rows.values()) {
      DesignException.throwIf(
          Double.isInfinite(value) || (timed && value < 0), Problem.INVALID_VALUE);
    }
    levels = timed ? Levels.ofTimes(rows.values()) : Levels.ofValues(rows.values());
    clusterWeights = rows.byCluster(i -> rows.weights()[i]);
  }

  /** Writes the scores of all arms pooled into a column of the table. */
  void writePooled(double[] column) {
    if (rows.count() > 0) {
      double[] weights = weighed.moments().clusters().weights();
      double total = StatUtils.sum(weights);
      int[] all = MathArrays.natural(rows.count());
      OrderedRows pooled = ordered(all, MathArrays.scale(1 / total, weights), total);
      rows.write(all, outcome.pooledScores(pooled), column);
    }
  }

  /** Writes two arms' pseudo-outcomes into one of the table's columns, if they can be compared. */
  void writePair(int first, int second, Options options, int place, double[] column) {
    Comparison comparison;
    try {
      comparison = new Comparison(weighed, second, first);
    } catch (DesignException neverCompared) {
      return;
    }
    ClusterMoments moments = comparison.moments(options);
    Assignment assignment = comparison.assignment(moments);
    Model model = options.modelFor(assignment);
    double[] coefficients = model.contrast(assignment).coefficients();
    double[][] shares = new double[2][clusterWeights.length];
    double[] armWeights = new double[2];
    for (int j = 0; j < coefficients.length; j++) {
      shares[assignment.arm(j)][comparison.chosen()[j]] = Math.abs(coefficients[j]);
      armWeights[assignment.arm(j)] += moments.clusters().weights()[j];
    }
    int[][] members = {rows.inClusters(shares[0]), rows.inClusters(shares[1])};
    OrderedRows control = ordered(members[0], shares[0], armWeights[0]);
    OrderedRows treated = ordered(members[1], shares[1], armWeights[1]);
    List<ArmDistribution> both = ArmDistribution.of(outcome, control, treated);
    distributions.put(List.of(first, second), both);
    distributions.put(List.of(second, first), List.of(both.get(1), both.get(0)));
    Problem problem = null;
    try {
      double[][] made = outcome.ofArms(control, treated);
      rows.write(members[0], made[0], column);
      rows.write(members[1], made[1], column);
    } catch (DesignException undefined) {
      problem = undefined.problem();
    }
    pairs.add(
        new ArmPairs.Pair(
            first,
            second,
            place,
            model,
            comparison.blocks().length,
            new double[] {outcome.endStep(control), outcome.endStep(treated)},
            problem));
  }

  // A row has its cluster's share, in proportion to its weight.
  private OrderedRows ordered(int[] members, double[] clusterShares, double weight) {
    int[] level = new int[members.length];

    double[] share = new double[members.length];
    for (int m = 0; m < members.length; m++) {
      int i = members[m];
      int cluster = rows.clusters()[i];
      level[m] = levels.ofRow()[i];

      share[m] = clusterShares[cluster] * (rows.weights()[i] / clusterWeights[cluster]);
    }
    return OrderedRows.of(levels, level, UsedRows.gather(rows.endings(), members), share, weight);
  }

  /** Returns all that is needed later, which holds no rows. */
  Made made() {
    if (!outcome.kind().isTimed()) {
      return new Made(outcome.kind(), pairs, distributions, Sample.Totals.NONE);
    }
    int counted = levels.upTo(outcome.horizon());
    Sample.Totals totals =
        new Sample.Totals(
            new Counts.Range(Double.NaN, Double.NaN, false),
            rows.byCluster(
                i -> rows.endings()[i] == OrderedRows.EVENT && levels.ofRow()[i] < counted ? 1 : 0),
            rows.byCluster(i -> Math.min(rows.values()[i], outcome.horizon())));
    return new Made(outcome.kind(), pairs, distributions, totals);
  }

  /**
   * What remains of a sample's rows, besides the moments.
   *
   * @param kind what is estimated
   * @param pairs the pairs of arms
   * @param distributions the outcomes of a control and a treated arm, by their numbers
   * @param totals each cluster's events and person-time, up to any horizon
   */
  record Made(
      PseudoOutcome.Kind kind,
      List<ArmPairs.Pair> pairs,
      Map<List<Integer>, List<ArmDistribution>> distributions,
      Sample.Totals totals) {

    /** Completes the sample of pooled scores. */
    Sample sample(Sample pooled, List<ClusterMoments> columns) {
      return new Sample(
          pooled.roster(),
          pooled.units(),
          pooled.moments().withoutProducts(),
          pooled.slices(),
          pooled.estimand(),
          totals,
          pooled.losses(),
          new ArmPairs(kind, columns, pairs),
          null);
    }
  }
}
