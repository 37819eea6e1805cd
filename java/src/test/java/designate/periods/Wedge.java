package designate.periods;

import designate.design.Comparison;
import designate.design.Roster;
import designate.design.Sample;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Estimand;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A simulated stepped wedge as unit means with weights and one covariate. */
final class Wedge {
  final int periods;
  final int[] cluster;
  final int[] stratum;
  final int[] treated;
  final double[] weight;
  final double[] covariate;
  final double[] outcome;

  /** Draws a trial of four periods. */
  Wedge(int[][] starts, int gap, int seed) {
    this(4, starts, gap, seed);
  }

  /**
   * Draws the trial.
   *
   * @param starts by block, each cluster's first treated period
   * @param gap a cluster that misses the second period, or -1
   */
  Wedge(int periods, int[][] starts, int gap, int seed) {
    this.periods = periods;
    Random random = new Random(seed);
    List<int[]> units = new ArrayList<>();
    int first = 0;
    for (int block = 0; block < starts.length; first += starts[block++].length) {
      for (int period = 0; period < periods; period++) {
        for (int j = 0; j < starts[block].length; j++) {
          if (first + j != gap || period != 1) {
            int condition = period >= starts[block][j] ? 1 : 0;
            units.add(new int[] {first + j, block * periods + period, condition});
          }
        }
      }
    }
    cluster = units.stream().mapToInt(unit -> unit[0]).toArray();
    stratum = units.stream().mapToInt(unit -> unit[1]).toArray();
    treated = units.stream().mapToInt(unit -> unit[2]).toArray();
    weight = column(u -> 1 + cluster[u] % 3 + 3 * random.nextDouble());
    covariate = column(u -> random.nextGaussian() + Math.cos(cluster[u]));
    outcome =
        column(
            u ->
                9
                    + Math.sin(stratum[u])
                    + treated[u]
                    + covariate[u] / 2
                    + 2 * Math.sin(5.0 * cluster[u])
                    + random.nextGaussian());
  }

  /** Draws a trial whose clusters start in turn, from the second period to the last. */
  static Wedge even(int blocks, int perBlock, int periods) {
    int[][] starts = new int[blocks][];
    Arrays.fill(starts, IntStream.range(0, perBlock).map(j -> 1 + j % (periods - 1)).toArray());
    return new Wedge(periods, starts, 1, perBlock);
  }

  int period(int unit) {
    return stratum[unit] % periods;
  }

  int[] units(IntPredicate chosen) {
    return IntStream.range(0, cluster.length).filter(chosen).toArray();
  }

  double[] column(IntToDoubleFunction ofUnit) {
    return IntStream.range(0, cluster.length).mapToDouble(ofUnit).toArray();
  }

  Timeline timeline(int[] conditions) {
    int strata = Arrays.stream(stratum).max().orElseThrow() + 1;
    return new Timeline(
        new Roster(stratum, conditions),
        cluster,
        IntStream.range(0, strata).map(s -> s / periods).toArray(),
        IntStream.range(0, strata).map(s -> s % periods).toArray(),
        1);
  }

  PeriodEffect analyse(Options options) {
    return analyse(options, treated);
  }

  PeriodEffect analyse(Options options, int[] conditions) {
    Timeline timeline = timeline(conditions);
    Comparison comparison = new Comparison(sample(timeline, 0), 1, 0);
    return PeriodEffect.of(Panel.of(timeline, comparison, options), options);
  }

  /** Returns the moments, given the outcome's sum of squares within units. */
  Sample sample(Timeline timeline, double withinSquares) {
    Sample means = Sample.ofMeans(timeline.roster(), weight, outcome, Estimand.INDIVIDUAL);
    ClusterMoments moments =
        new ClusterMoments(
            means.moments().clusters(),
            1,
            new double[2],
            new double[][] {covariate, outcome},
            new double[][] {{0, 0, 0, withinSquares}},
            new double[outcome.length],
            null);
    return new Sample(
        means.roster(),
        means.units(),
        moments,
        means.slices(),
        means.estimand(),
        means.totals(),
        null);
  }
}
