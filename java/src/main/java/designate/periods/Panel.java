package designate.periods;

import designate.design.Comparison;
import designate.design.Sample;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The units that one analysis of a trial over time uses, with their moments. Nothing here depends
 * on which of them were treated.
 */
public final class Panel {
  private final Timeline timeline;
  private final int[] units;
  private final ClusterMoments moments;
  private final int baselineColumns;
  private final int[][] members;
  private final int[] blockStart;

  private Panel(Timeline timeline, int[] units, ClusterMoments moments, int baselineColumns) {
    this.timeline = timeline;
    this.units = units;
    this.moments = moments;
    this.baselineColumns = baselineColumns;
    int[] owner = Vectors.gather(timeline.clusterOfUnit(), units);
    int[] counts = new int[timeline.clusters()];
    // Units come block by block, so clusters in the order of their first units do too.
    int[] order = IntStream.of(owner).filter(cluster -> counts[cluster]++ == 0).toArray();
    int[][] byCluster = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int u = units.length - 1; u >= 0; u--) {
      byCluster[owner[u]][--counts[owner[u]]] = u;
    }
    members = Arrays.stream(order).mapToObj(cluster -> byCluster[cluster]).toArray(int[][]::new);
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
  public static Panel of(Timeline timeline, Comparison comparison, PeriodOptions options) {
    return options.model() == PeriodModel.MIXED
        ? ofAll(timeline, comparison.sample())
        : withBaseline(
            timeline,
            comparison.sample(),
            comparison.units(),
            comparison.moments(Options.defaults()),
            options.baseline() ? timeline.firstTreatedByBlock() : new int[timeline.blocks()]);
  }

  /** Takes all of a sample's units, as the mixed model does. */
  static Panel ofAll(Timeline timeline, Sample sample) {
    return new Panel(timeline, sample.units(), sample.moments().pooled(), 0);
  }

  /**
   * Takes some units, with each cluster's baseline as a covariate.
   *
   * @param baselineEnds for each block, the first period after its baseline
   */
  static Panel withBaseline(
      Timeline timeline, Sample sample, int[] units, ClusterMoments moments, int[] baselineEnds) {
    double[][] columns = Baseline.columns(timeline, sample, units, baselineEnds);
    return new Panel(timeline, units, Baseline.joined(moments, columns), columns.length);
  }

  /** Returns the moments, whose clusters are the units and whose blocks are the strata. */
  public ClusterMoments moments() {
    return moments;
  }

  /** Returns the units, by their numbers in the roster. */
  public int[] units() {
    return units;
  }

  /** Returns the last covariate columns: 1 for the baseline, and 2 if some cluster lacks it. */
  public int baselineColumns() {
    return baselineColumns;
  }

  /** Returns the number of clusters here that lack the baseline that others have. */
  public int clustersWithoutBaseline() {
    if (baselineColumns < 2) {
      return 0;
    }
    double[] lacking = moments.means()[moments.covariates() - 1];
    return (int) Arrays.stream(members).filter(own -> lacking[own[0]] == 1).count();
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

  /** Sums a figure for each of a sample's units over the control and the treated ones here. */
  public double[] totals(Sample sample, double[] values) {
    double[] totals = new double[2];
    for (int j = 0, here = 0; j < values.length && here < units.length; j++) {
      if (sample.units()[j] == units[here]) {
        totals[timeline.condition(units[here++])] += values[j];
      }
    }
    return totals;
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

  /** Returns each unit's actual condition. */
  public int[] conditions() {
    return Arrays.stream(units).map(timeline::condition).toArray();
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
