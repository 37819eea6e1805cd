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

  /** Takes all of a sample's units, as the mixed model does. */
  static Panel ofAll(Timeline timeline, Sample sample) {
    return new Panel(timeline, sample.units(), sample.moments().pooled(), 0);
  }

  /** Takes the strata that hold both conditions, perhaps with the baseline as a covariate. */
  static Panel withinPeriods(Timeline timeline, Comparison comparison, boolean baseline) {
    ClusterMoments moments = comparison.moments(Options.defaults());
    int[] units = comparison.units();
    double[][] columns =
        baseline ? Baseline.columns(timeline, comparison.sample(), units) : new double[0][];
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
    return Arrays.stream(units).map(timeline::period).distinct().sorted().toArray();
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

  /** Returns the units of this panel's j-th cluster, in time order. */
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

  private int block(int unit) {
    return timeline.block(units[unit]);
  }
}
