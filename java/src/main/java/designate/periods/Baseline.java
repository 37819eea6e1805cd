package designate.periods;

import designate.design.Sample;
import designate.linearization.Rounding;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Each cluster's outcome before any cluster of its block was treated, as a covariate. Which periods
 * a cluster has can follow from its sequence. So each is measured from its stratum's mean, or the
 * trend would pass for an effect; and a cluster with none gets 0 and no indicator, which would
 * absorb the effect of duration.
 *
 * @param columns the covariate for some units. There is none if they all lack it
 * @param lacking the number of their clusters that lack it
 */
record Baseline(double[][] columns, int lacking) {
  static final Baseline NONE = new Baseline(new double[0][], 0);

  private static final double ENOUGH_OBSERVED = 0.75;

  /**
   * Works out the baseline of some of the roster's units. The first edition took raw means of all
   * the periods, with an indicator of the clusters that have none.
   *
   * @param ends for each block, the first period that is not before treatment
   */
  static Baseline of(
      Timeline timeline, Sample sample, int[] units, int[] ends, boolean firstEdition) {
    Clusters strata = sample.moments().clusters();
    double[] means =
        firstEdition
            ? sample.moments().means()[sample.moments().covariates()]
            : deviations(sample.moments());
    boolean[] counted = strata(timeline, sample.units(), ends, firstEdition ? 0 : ENOUGH_OBSERVED);
    double[] weights = new double[timeline.clusters()];
    double[] totals = new double[weights.length];
    for (int j = 0; j < means.length; j++) {
      if (counted[sample.block(j)]) {
        int cluster = timeline.clusterOfUnit()[sample.units()[j]];
        weights[cluster] += strata.weights()[j];
        totals[cluster] += strata.weights()[j] * means[j];
      }
    }
    double[] column = new double[units.length];
    boolean[] without = new boolean[weights.length];
    boolean any = false;
    for (int u = 0; u < units.length; u++) {
      int cluster = timeline.clusterOfUnit()[units[u]];
      without[cluster] = weights[cluster] == 0;
      column[u] = without[cluster] ? 0 : totals[cluster] / weights[cluster];
      any |= !without[cluster];
    }
    int lacking = Vectors.which(without).length;
    if (firstEdition && any && lacking > 0) {
      double[] indicator = new double[units.length];
      Arrays.setAll(indicator, u -> without[timeline.clusterOfUnit()[units[u]]] ? 1 : 0);
      return new Baseline(new double[][] {column, indicator}, lacking);
    }
    return new Baseline(any ? new double[][] {column} : new double[0][], lacking);
  }

  // Rounding error is removed, or a baseline that does not vary would become a covariate of noise.
  private static double[] deviations(ClusterMoments moments) {
    Clusters strata = moments.clusters();
    int outcome = moments.covariates();
    Rounding rounding = Rounding.of(moments.pooled());
    double[] centres = new double[strata.blocks()];
    Arrays.setAll(centres, stratum -> moments.blockMean(stratum, outcome));
    double[] deviations = new double[strata.count()];
    for (int j = 0; j < deviations.length; j++) {
      deviations[j] = rounding.zeroIfNoise(moments.means()[outcome][j] - centres[strata.block(j)]);
    }
    return deviations;
  }

  /** Marks the strata that make the baseline, if all of the roster's units are observed. */
  static boolean[] strata(Timeline timeline) {
    int[] all = IntStream.range(0, timeline.clusterOfUnit().length).toArray();
    return strata(timeline, all, timeline.firstTreatedByBlock(), ENOUGH_OBSERVED);
  }

  // The strata before treatment in which more than a share of the block's clusters are observed.
  private static boolean[] strata(Timeline timeline, int[] observed, int[] ends, double share) {
    int[] inStratum = new int[timeline.blockOfStratum().length];
    int[] inBlock = new int[ends.length];
    boolean[] seen = new boolean[timeline.clusters()];
    for (int unit : observed) {
      inStratum[timeline.roster().block()[unit]]++;
      inBlock[timeline.block(unit)] += seen[timeline.clusterOfUnit()[unit]] ? 0 : 1;
      seen[timeline.clusterOfUnit()[unit]] = true;
    }
    boolean[] counted = new boolean[inStratum.length];
    for (int unit : observed) {
      int stratum = timeline.roster().block()[unit];
      counted[stratum] =
          timeline.period(unit) < ends[timeline.block(unit)]
              && inStratum[stratum] > share * inBlock[timeline.block(unit)];
    }
    return counted;
  }

  /** Returns the units' moments with these columns after the other covariates. */
  ClusterMoments joinedTo(ClusterMoments moments) {
    int covariates = moments.covariates();
    int size = covariates + columns.length + 1;
    double[][] means = Arrays.copyOf(moments.means(), size);
    System.arraycopy(columns, 0, means, covariates, columns.length);
    means[size - 1] = moments.means()[covariates];
    double[] origin = Arrays.copyOf(Arrays.copyOf(moments.origin(), covariates), size);
    origin[size - 1] = moments.origin()[covariates];
    double[] within = new double[size * size];
    for (int r = 0; r <= covariates; r++) {
      for (int c = 0; c <= covariates; c++) {
        within[(r < covariates ? r : size - 1) * size + (c < covariates ? c : size - 1)] =
            moments.within(0, r, c);
      }
    }
    return new ClusterMoments(
        moments.clusters(),
        size - 1,
        origin,
        means,
        new double[][] {within},
        moments.outcomeSquares(),
        null);
  }
}
