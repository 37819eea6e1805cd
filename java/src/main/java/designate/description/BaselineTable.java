package designate.description;

import designate.design.Comparison;
import designate.design.Sample;
import designate.diagnostics.BaselineVariable;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.Estimand;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The arms of a sample at baseline, as in a paper's first table. A variable that is constant within
 * clusters is described over clusters, each counting once. The control arm is listed last.
 */
public final class BaselineTable {
  private static final double ROUNDING = 1e-9;

  private final Sample sample;
  private final List<Comparison> comparisons;
  private final int[] arms;
  private final BitSet[] blocks;
  private final List<Row> rows = new ArrayList<>();
  private final List<BalanceTable> balance;

  /**
   * A row that is asked for.
   *
   * @param values how its values follow from the moments
   * @param variable a number that the rows of one variable share
   * @param marksGaps whether it is the share that lacks the variable
   */
  public record Entry(BaselineVariable values, int variable, boolean marksGaps) {}

  /**
   * A row of the table.
   *
   * @param entry its position among those asked for
   * @param ofClusters whether it describes clusters and not persons
   * @param arms its spread in each arm
   * @param differences each treatment arm compared with the control
   */
  public record Row(
      int entry,
      boolean ofClusters,
      List<Spread> arms,
      List<BaselineVariable.Compared> differences) {
    /** Returns whether the values are 0 or 1: only then is their mean square their mean. */
    public boolean isShare() {
      boolean known = false;
      for (Spread arm : arms) {
        double square =
            arm.deviation() * arm.deviation() * (arm.persons() - 1) / arm.persons()
                + arm.mean() * arm.mean();
        if (Math.abs(square - arm.mean()) > ROUNDING * Math.abs(arm.mean()) + 1e-13) {
          return false;
        }
        known |= Double.isFinite(square);
      }
      return known;
    }
  }

  /**
   * Describes the arms of some comparisons of one sample.
   *
   * @param clustered whether the units are clusters, and not persons or rows of counts
   * @param comparedOnly whether to describe an arm only in the blocks where it is compared
   */
  public BaselineTable(
      List<Comparison> comparisons,
      List<Entry> entries,
      Options options,
      boolean clustered,
      boolean comparedOnly) {
    this.comparisons = comparisons;
    sample = comparisons.get(0).sample();
    arms = new int[comparisons.size() + 1];
    blocks = new BitSet[arms.length];
    chooseBlocks(comparedOnly);
    // A variable's gaps may all lie in rows that are left out for another reason.
    int[] shown =
        IntStream.range(0, entries.size()).filter(i -> !marksNothing(entries.get(i))).toArray();
    List<Entry> kept = Arrays.stream(shown).mapToObj(entries::get).toList();
    Set<Integer> ofClusters = clustered ? clusterVariables(kept) : Set.of();
    Sample byCluster = ofClusters.isEmpty() ? sample : clustersAsPersons();
    balance = compare(sample, kept, options);
    List<BalanceTable> clusterBalance =
        ofClusters.isEmpty() ? balance : compare(byCluster, kept, options);
    for (int k = 0; k < shown.length; k++) {
      boolean own = ofClusters.contains(kept.get(k).variable());
      List<BaselineVariable.Compared> differences = new ArrayList<>();
      for (BalanceTable table : own ? clusterBalance : balance) {
        differences.add(table.rows().get(k));
      }
      rows.add(new Row(shown[k], own, spreads(own ? byCluster : sample, kept.get(k)), differences));
    }
  }

  private void chooseBlocks(boolean comparedOnly) {
    int control = arms.length - 1;
    Arrays.setAll(blocks, a -> new BitSet());
    for (int a = 0; a < control; a++) {
      Comparison comparison = comparisons.get(a);
      arms[a] = comparison.treated();
      arms[control] = comparison.control();
      Arrays.stream(comparison.blocks()).forEach(blocks[a]::set);
      if (!comparedOnly) {
        Arrays.stream(comparison.lackingBlocks()).forEach(blocks[a]::set);
      }
      blocks[control].or(blocks[a]);
    }
  }

  private List<Spread> spreads(Sample source, Entry entry) {
    return IntStream.range(0, arms.length)
        .mapToObj(a -> entry.values().inArm(source, arms[a], blocks[a]::get))
        .toList();
  }

  private boolean marksNothing(Entry entry) {
    return entry.marksGaps() && spreads(sample, entry).stream().allMatch(arm -> arm.mean() == 0);
  }

  private List<BalanceTable> compare(Sample source, List<Entry> entries, Options options) {
    List<BaselineVariable> variables = entries.stream().map(Entry::values).toList();
    return comparisons.stream()
        .map(own -> new Comparison(source, own.treated(), own.control()))
        .map(own -> BalanceTable.orUnknown(own, variables, options))
        .toList();
  }

  // A variable belongs to the clusters if it spreads as much without its spread within them.
  private Set<Integer> clusterVariables(List<Entry> entries) {
    Set<Integer> variables = new HashSet<>();
    if (sizes().stream().allMatch(arm -> arm.persons() <= arm.clusters())) {
      return variables;
    }
    entries.forEach(entry -> variables.add(entry.variable()));
    Sample between = withoutWithin(sample.moments().clusters(), sample.estimand());
    for (Entry entry : entries) {
      List<Spread> whole = spreads(sample, entry);
      List<Spread> part = spreads(between, entry);
      for (int a = 0; a < arms.length; a++) {
        double deviation = whole.get(a).deviation();
        if (Math.abs(deviation - part.get(a).deviation()) > ROUNDING * deviation) {
          variables.remove(entry.variable());
        }
      }
    }
    return variables;
  }

  private Sample clustersAsPersons() {
    Clusters clusters = sample.moments().clusters();
    double[] ones = Arrays.stream(clusters.sizes()).map(Math::signum).toArray();
    double[] weights = ones.clone();
    Arrays.setAll(weights, j -> ones[j] > 0 ? 1 : clusters.weights()[j] / clusters.totalWeight());
    return withoutWithin(
        new Clusters(clusters.countsByBlock(), ones, weights), Estimand.INDIVIDUAL);
  }

  private Sample withoutWithin(Clusters clusters, Estimand estimand) {
    ClusterMoments moments = sample.moments();
    return new Sample(
        sample.roster(),
        sample.units(),
        new ClusterMoments(
            clusters,
            moments.covariates(),
            moments.origin(),
            moments.means(),
            new double[moments.pools()][moments.columns() * moments.columns()],
            new double[clusters.count()],
            null),
        sample.slices(),
        estimand,
        sample.totals(),
        sample.losses());
  }

  /** Returns the rows, but for any that marks gaps and finds none. */
  public List<Row> rows() {
    return rows;
  }

  /** Returns the sizes of each arm's clusters. */
  public List<ClusterSizes> sizes() {
    double[] sizes = sample.moments().clusters().sizes();
    return IntStream.range(0, arms.length)
        .mapToObj(
            a ->
                IntStream.range(0, sizes.length)
                    .filter(j -> sample.arm(j) == arms[a] && blocks[a].get(sample.block(j)))
                    .toArray())
        .map(own -> ClusterSizes.of(Vectors.gather(sizes, own)))
        .toList();
  }

  /** Returns each treatment arm's p-value in the joint test of all covariates, or NaN. */
  public double[] jointProbabilities() {
    return balance.stream()
        .mapToDouble(table -> table.joint().map(JointTest::probability).orElse(Double.NaN))
        .toArray();
  }
}
