package designate.periods;

import designate.design.Comparison;
import designate.design.Sample;
import designate.estimate.Model;
import designate.inference.FewEvents;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The units that one analysis of a trial over time uses, with their moments. Nothing here depends
 * on which of them were treated.
 */
public final class Panel {
  private final Timeline timeline;
  private final Sample sample;
  private final int[] conditions;
  private final int owners;
  private final int[] units;
  private final ClusterMoments moments;
  private final Baseline baseline;
  private final int[] clusterOfUnit;
  private final int[][] members;
  private final double[] clusterWeights;
  private final int[] blockStart;

  private Panel(
      Timeline timeline, Sample sample, int[] units, ClusterMoments moments, Baseline baseline) {
    this.timeline = timeline;
    this.sample = sample;
    conditions = new int[units.length];
    owners = timeline.clusters();
    this.units = units;
    this.moments = moments;
    this.baseline = baseline;
    clusterOfUnit = new int[units.length];
    // Units come block by block, so clusters in the order of their first units do too.
    int[] numbers = new int[owners];
    int[] counts = new int[owners];
    int clusters = 0;
    for (int u = 0; u < units.length; u++) {
      conditions[u] = timeline.condition(units[u]);
      int owner = timeline.clusterOfUnit()[units[u]];
      numbers[owner] = numbers[owner] > 0 ? numbers[owner] : ++clusters;
      clusterOfUnit[u] = numbers[owner] - 1;
      counts[clusterOfUnit[u]]++;
    }
    members = Arrays.stream(counts, 0, clusters).mapToObj(int[]::new).toArray(int[][]::new);
    clusterWeights = new double[clusters];
    Arrays.fill(counts, 0);
    for (int u = 0; u < units.length; u++) {
      members[clusterOfUnit[u]][counts[clusterOfUnit[u]]++] = u;
      clusterWeights[clusterOfUnit[u]] += moments.clusters().weights()[u];
    }
    blockStart =
        IntStream.rangeClosed(0, members.length)
            .filter(
                j ->
                    j == 0
                        || j == members.length
                        || block(members[j][0]) != block(members[j - 1][0]))
            .toArray();
  }

  /** Returns the units that an analysis with some options uses. */
  public static Panel of(Timeline timeline, Comparison comparison, Options options) {
    return options.model().equals(Optional.of(Model.MIXED))
        ? ofAll(timeline, comparison.sample())
        : withBaseline(
            timeline,
            comparison.sample(),
            comparison.units(),
            comparison.moments(Options.defaults()),
            timeline.firstTreatedByBlock(),
            options);
  }

  /** Takes all of a sample's units, as the mixed model does. */
  static Panel ofAll(Timeline timeline, Sample sample) {
    return new Panel(timeline, sample, sample.units(), sample.moments().pooled(), Baseline.NONE);
  }

  /**
   * Takes some units, with each cluster's baseline as a covariate if the options ask for it.
   *
   * @param baselineEnds for each block, the first period that is not before treatment
   */
  static Panel withBaseline(
      Timeline timeline,
      Sample sample,
      int[] units,
      ClusterMoments moments,
      int[] baselineEnds,
      Options options) {
    Baseline baseline =
        options.adjustsForBaseline()
            ? Baseline.of(timeline, sample, units, baselineEnds, options.isFirstEdition())
            : Baseline.NONE;
    return new Panel(timeline, sample, units, baseline.joinedTo(moments), baseline);
  }

  /** Keeps some units, by their numbers in the roster. The slopes still use all the persons. */
  Panel keeping(IntPredicate kept) {
    int[] chosen = IntStream.range(0, units.length).filter(u -> kept.test(units[u])).toArray();
    int[] counts = new int[strata().blocks()];
    Arrays.stream(chosen).forEach(unit -> counts[strata().block(unit)]++);
    int[] filled = Arrays.stream(counts).filter(count -> count > 0).toArray();
    return new Panel(
        timeline,
        sample,
        Vectors.gather(units, chosen),
        moments.select(chosen, filled, new double[0], moments.within()),
        baseline);
  }

  /** Returns the moments, whose clusters are the units and whose blocks are the strata. */
  public ClusterMoments moments() {
    return moments;
  }

  /** Returns the units, by their numbers in the roster. */
  public int[] units() {
    return units;
  }

  /** Returns whether the covariates end with the baseline. */
  public boolean hasBaseline() {
    return baseline.columns().length > 0;
  }

  /** Returns the number of clusters here that lack the baseline, if it was asked for. */
  public int clustersWithoutBaseline() {
    return baseline.lacking();
  }

  /** Returns the strata that have a unit here, by their numbers in the roster. */
  public int[] strataInRoster() {
    return IntStream.range(0, strata().blocks())
        .map(stratum -> timeline.roster().block()[units[strata().start(stratum)]])
        .toArray();
  }

  /** Returns one of some strata for each of their blocks that has no unit here. */
  public int[] inOtherBlocks(int[] strata) {
    boolean[] listed = new boolean[timeline.blocks()];
    Arrays.stream(members).forEach(own -> listed[block(own[0])] = true);
    IntStream.Builder others = IntStream.builder();
    for (int stratum : strata) {
      if (!listed[timeline.blockOfStratum()[stratum]]) {
        listed[timeline.blockOfStratum()[stratum]] = true;
        others.add(stratum);
      }
    }
    return others.build().toArray();
  }

  /** Sums a figure for each of the sample's units over the control and the treated ones here. */
  public double[] totals(double[] values) {
    return totals(values, unit -> true);
  }

  private double[] totals(double[] values, IntPredicate chosen) {
    double[] totals = new double[2];
    for (int j = 0, here = 0; j < values.length && here < units.length; j++) {
      if (sample.units()[j] == units[here]) {
        totals[timeline.condition(units[here])] += chosen.test(here) ? values[j] : 0;
        here++;
      }
    }
    return totals;
  }

  /** Returns what few events among some of the units add to the variance of their difference. */
  FewEvents fewEvents(IntPredicate chosen) {
    double[] events = sample.totals().events();
    if (events.length == 0 || Arrays.stream(events).anyMatch(count -> count % 1 != 0)) {
      return FewEvents.NONE;
    }
    Clusters all = sample.moments().clusters();
    boolean isRate = sample.totals().exposures().length > 0;
    double[] time = totals(sample.totals().exposures(), chosen);
    double[] weights = totals(all.weights(), chosen);
    double[] squares =
        totals(
            MathArrays.ebeDivide(
                Vectors.product(all.weights(), all.weights()), all.effectiveSizes()),
            chosen);
    double[] steps = new double[2];
    Arrays.setAll(steps, c -> isRate ? 1 / time[c] : squares[c] / weights[c] / weights[c]);
    return FewEvents.of(
        totals(events, chosen),
        isRate ? Vectors.filled(2, Double.POSITIVE_INFINITY) : totals(all.sizes(), chosen),
        steps);
  }

  /** Returns the number of clusters that have a unit here. */
  public int clusters() {
    return members.length;
  }

  /** Returns the number of blocks that have a unit here. */
  public int blocks() {
    return blockStart.length - 1;
  }

  /** Returns the periods that have a unit here, ascending. */
  public int[] periods() {
    return Arrays.stream(Vectors.gather(timeline.periodOfStratum(), strataInRoster()))
        .distinct()
        .sorted()
        .toArray();
  }

  /** Returns each unit's actual condition. The array is shared. */
  public int[] conditions() {
    return conditions;
  }

  Sample sample() {
    return sample;
  }

  /** Returns the number of clusters in the whole trial. */
  int owners() {
    return owners;
  }

  Timeline timeline() {
    return timeline;
  }

  Clusters strata() {
    return moments.clusters();
  }

  double[] weights() {
    return moments.clusters().weights();
  }

  /** Returns each unit's cluster, among this panel's. The array is shared. */
  int[] clusterOfUnit() {
    return clusterOfUnit;
  }

  /** Returns each cluster's weight in all its periods. The array is shared. */
  double[] clusterWeights() {
    return clusterWeights;
  }

  /** Returns the units of this panel's j-th cluster, ascending. */
  int[] members(int j) {
    return members[j];
  }

  /** Returns the first cluster of this panel's b-th block, or the count after the last block. */
  int blockStart(int b) {
    return blockStart[b];
  }

  /** Returns a unit's cluster, by its number in the whole trial. */
  int owner(int unit) {
    return timeline.clusterOfUnit()[units[unit]];
  }

  int period(int unit) {
    return timeline.period(units[unit]);
  }

  int block(int unit) {
    return timeline.block(units[unit]);
  }
}
