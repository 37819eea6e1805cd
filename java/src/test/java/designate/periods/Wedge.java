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
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A simulated stepped wedge of four periods, as unit means with weights and one covariate. */
final class Wedge {
  static final int PERIODS = 4;

  final int[] cluster;
  final int[] stratum;
  final int[] treated;
  final double[] weight;
  final double[] covariate;
  final double[] outcome;

  /**
   * Draws the trial.
   *
   * @param starts by block, each cluster's first treated period
   * @param gap a cluster that misses the second period, or -1
   */
  Wedge(int[][] starts, int gap, int seed) {
    Random random = new Random(seed);
    List<int[]> units = new ArrayList<>();
    int first = 0;
    for (int block = 0; block < starts.length; first += starts[block++].length) {
      for (int period = 0; period < PERIODS; period++) {
        for (int j = 0; j < starts[block].length; j++) {
          if (first + j != gap || period != 1) {
            int condition = period >= starts[block][j] ? 1 : 0;
            units.add(new int[] {first + j, block * PERIODS + period, condition});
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

  double[] column(IntToDoubleFunction ofUnit) {
    return IntStream.range(0, cluster.length).mapToDouble(ofUnit).toArray();
  }

  Timeline timeline(int[] conditions) {
    int strata = Arrays.stream(stratum).max().orElseThrow() + 1;
    return new Timeline(
        new Roster(stratum, conditions),
        cluster,
        IntStream.range(0, strata).map(s -> s / PERIODS).toArray(),
        IntStream.range(0, strata).map(s -> s % PERIODS).toArray(),
        1);
  }

  PeriodEffect analyse(Options options) {
    return analyse(options, treated);
  }

  PeriodEffect analyse(Options options, int[] conditions) {
    Timeline timeline = timeline(conditions);
    Sample means = Sample.ofMeans(timeline.roster(), weight, outcome, Estimand.INDIVIDUAL);
    ClusterMoments moments =
        new ClusterMoments(
            means.moments().clusters(),
            1,
            new double[2],
            new double[][] {covariate, outcome},
            new double[1][4],
            new double[outcome.length],
            null);
    Sample sample =
        new Sample(
            means.roster(),
            means.units(),
            moments,
            means.slices(),
            means.estimand(),
            means.totals(),
            null);
    return PeriodEffect.of(Panel.of(timeline, new Comparison(sample, 1, 0), options), options);
  }
}
