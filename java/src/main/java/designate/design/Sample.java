package designate.design;

import designate.estimate.Assignment;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One measure in one subgroup, with all its arms: all that any comparison of them needs.
 *
 * @param roster the trial's clusters
 * @param units those that have usable rows here, ascending
 * @param moments their moments, with a within matrix for each slice
 * @param slices the sets of clusters that any comparison takes or leaves together
 * @param estimand how the weights were rescaled
 * @param totals what the weights hide
 * @param losses everyone assigned, if anyone was lost or left out
 * @param pairs the pseudo-outcomes of each pair of arms, if the effect is not one on a mean. The
 *     outcome in {@code moments} is then the scores of all arms pooled
 * @param completion what response weights made of the outcome, if they were used
 */
public record Sample(
    Roster roster,
    int[] units,
    ClusterMoments moments,
    Slices slices,
    Estimand estimand,
    Totals totals,
    @Nullable Enrolment losses,
    @Nullable ArmPairs pairs,
    @Nullable Completion completion) {

  /** Creates a sample whose outcome is analysed as it is. */
  public Sample(
      Roster roster,
      int[] units,
      ClusterMoments moments,
      Slices slices,
      Estimand estimand,
      Totals totals,
      @Nullable Enrolment losses) {
    this(roster, units, moments, slices, estimand, totals, losses, null, null);
  }

  /**
   * A slice is one arm of one block, or of all the blocks that hold the same arms.
   *
   * @param arm each slice's arm
   * @param block its block, or one of them
   */
  public record Slices(int[] arm, int[] block) {}

  /**
   * What the weighted moments do not tell of the outcome.
   *
   * @param range its values in the whole trial
   * @param events each cluster's unweighted total, if it is binary or has an exposure; else empty
   * @param exposures each cluster's exposure, or empty
   */
  public record Totals(Counts.Range range, double[] events, double[] exposures) {
    /** Nothing known. */
    public static final Totals NONE =
        new Totals(new Counts.Range(Double.NaN, Double.NaN, false), new double[0], new double[0]);
  }

  /** Returns a sample of one value for each unit of a roster that has weight. */
  public static Sample ofMeans(Roster roster, double[] weights, double[] means, Estimand estimand) {
    int[] units = IntStream.range(0, means.length).filter(j -> weights[j] > 0).toArray();
    int[] counts = countByBlock(roster, units);
    double[] own = Vectors.gather(weights, units);
    double[] scaled = Vectors.product(own, estimand.scales(new Clusters(counts, own, own)));
    return new Sample(
        roster,
        units,
        ClusterMoments.ofMeans(new Clusters(counts, own, scaled), Vectors.gather(means, units)),
        new Slices(new int[0], new int[0]),
        estimand,
        Totals.NONE,
        null);
  }

  /** Returns this sample with its clusters described anew. */
  public Sample withClusters(Clusters same) {
    return new Sample(
        roster,
        units,
        moments.withClusters(same),
        slices,
        estimand,
        totals,
        losses,
        pairs,
        completion);
  }

  /** Returns the sample whose outcome is one of this one's columns, with no covariates. */
  Sample ofColumn(int column) {
    double[][] within = new double[moments.pools()][1];
    for (int pool = 0; pool < within.length; pool++) {
      within[pool][0] = moments.within(pool, column, column);
    }
    return withOutcome(moments.origin()[column], moments.means()[column], within);
  }

  Sample withOutcome(double origin, double[] means, double[][] within) {
    ClusterMoments own =
        new ClusterMoments(
            moments.clusters(),
            0,
            new double[] {origin},
            new double[][] {means},
            within,
            new double[means.length],
            null);
    return new Sample(roster, units, own, slices, estimand, Totals.NONE, null);
  }

  /** Returns this sample with some covariate columns at zero, so that no estimate uses them. */
  public Sample without(int[] columns) {
    if (columns.length == 0) {
      return this;
    }
    ArmPairs others =
        pairs == null
            ? null
            : new ArmPairs(
                pairs.kind(),
                pairs.columns().stream().map(own -> own.without(columns)).toList(),
                pairs.pairs());
    Completion completed =
        completion == null
            ? null
            : new Completion(
                completion.observed(),
                completion.withLost().without(columns),
                completion.weights());
    return new Sample(
        roster,
        units,
        moments.without(columns),
        slices,
        estimand,
        totals,
        losses,
        others,
        completed);
  }

  /** Returns each cluster's share of one arm, as a comparison with all the others weights it. */
  public double[] sharesOf(int arm, Options options) {
    Roster twoArms =
        new Roster(
            roster.block(), Arrays.stream(roster.arm()).map(own -> own == arm ? 1 : 0).toArray());
    double[] shares = new double[units.length];
    Comparison comparison;
    try {
      comparison =
          new Comparison(
              new Sample(
                  twoArms,
                  units,
                  moments,
                  new Slices(new int[0], new int[0]),
                  estimand,
                  totals,
                  null),
              1,
              0);
    } catch (DesignException neverCompared) {
      return shares;
    }
    Assignment assignment = comparison.assignment(comparison.moments(Options.defaults()));
    double[] coefficients = options.modelFor(assignment).contrast(assignment).coefficients();
    for (int j = 0; j < coefficients.length; j++) {
      shares[comparison.chosen()[j]] = Math.max(0, coefficients[j]);
    }
    return shares;
  }

  /** Counts some units in each block that has any. */
  static int[] countByBlock(Roster roster, int[] units) {
    int[] counts = (units.length == roster.arm().length ? roster : roster.select(units)).perBlock();
    int blocks = 0;
    for (int count : counts) {
      if (count > 0) {
        counts[blocks++] = count;
      }
    }
    return Arrays.copyOf(counts, blocks);
  }

  /** Returns the arm of one of the sample's clusters. */
  public int arm(int cluster) {
    return roster.arm()[units[cluster]];
  }

  /** Returns the arms of all the sample's clusters. The array may be shared. */
  int[] arms() {
    return units.length == roster.arm().length ? roster.arm() : Vectors.gather(roster.arm(), units);
  }

  /** Returns the roster's number for the block of one of the sample's clusters. */
  public int block(int cluster) {
    return roster.block()[units[cluster]];
  }

  /** Returns the roster of just this sample's clusters. */
  public Roster ownRoster() {
    return roster.select(units);
  }

  /** Returns everyone who was assigned. */
  public Enrolment enrolment() {
    double[] none = new double[units.length];
    return losses != null
        ? losses
        : new Enrolment(ownRoster(), moments.clusters().sizes(), none, none);
  }

  /** Returns the sum of the within matrices of one arm. */
  public double[] within(int arm) {
    return within(arm, block -> true);
  }

  /** Does the same in some blocks, which must be whole slices, as those of comparisons are. */
  public double[] within(int arm, IntPredicate blocks) {
    double[] sum = new double[moments.columns() * moments.columns()];
    for (int p = 0; p < slices.arm().length; p++) {
      if (slices.arm()[p] == arm && blocks.test(slices.block()[p])) {
        Vectors.addScaled(sum, 1, moments.within()[p], 0, sum.length);
      }
    }
    return sum;
  }

  /** Returns whether each arm has a mean or other value, of which an effect compares two. */
  public boolean hasArmValues() {
    return pairs == null || pairs.kind().hasArmValues();
  }

  /** Returns whether a second outcome records receipt. */
  public boolean hasReceipt() {
    return moments.columns() > moments.covariates() + 1;
  }

  /** Returns whether rescaling for the estimand has made all the weights as if none were given. */
  public boolean weightsCancel() {
    Clusters clusters = moments.clusters();
    boolean cancel = estimand != Estimand.INDIVIDUAL;
    for (int j = 0; cancel && j < clusters.count(); j++) {
      int first = estimand == Estimand.BLOCK ? clusters.start(clusters.block(j)) : j;
      double relative =
          clusters.weights()[j]
              / clusters.sizes()[j]
              * clusters.sizes()[first]
              / clusters.weights()[first];
      cancel =
          !clusters.hasMembers(j)
              || !clusters.hasMembers(first)
              || Math.abs(clusters.effectiveSizes()[j] / clusters.sizes()[j] - 1)
                      + Math.abs(relative - 1)
                  < 1e-9;
    }
    return cancel;
  }
}
