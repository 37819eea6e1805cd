package designate.design;

import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.Estimand;
import designate.moments.HajekWeights;
import designate.moments.ProductPooling;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The moments that one measure needs of its rows, and how they then split into a sample for each
 * subgroup. Its clusters are the groups with usable rows, by subgroup and then by unit.
 */
public final class SamplePlan {
  private final Design design;
  private final Counts counts;
  private final Estimand estimand;
  private final int[] placed;
  private final int[] groups;
  private final int[] units;
  private final boolean everyUnit;
  private final int[] clusterStart;
  private final int[] sliceStart;
  private final int[][] perBlock;
  private final List<Integer> sliceFirsts = new ArrayList<>();
  // For each block of each subgroup: the slice of each arm that it holds.
  private final List<int[]> slicesByBlock = new ArrayList<>();

  private final List<Outsiders> outsiders = new ArrayList<>();
  private final @Nullable ArmWeights armWeights;
  private final HajekWeights.Finding finding;

  SamplePlan(Design design, int measure, Needs needs) {
    this.design = design;
    estimand = needs.estimand();
    counts = design.census().counts().get(measure);
    placed = design.placedBySubgroup();
    boolean complete = !counts.hasLosses() && !counts.has(Fate.ZERO_WEIGHT);
    groups = complete ? placed : counts.withUsedRows(placed);
    boolean inOrder = complete && groups.length == design.roster().arm().length;
    everyUnit = inOrder && design.ids(Census.Key.SUBGROUP).length == 1;
    units = everyUnit ? MathArrays.natural(groups.length) : Vectors.gather(design.units(), groups);
    clusterStart = subgroupStarts(groups);
    sliceStart = new int[clusterStart.length];
    perBlock = new int[clusterStart.length - 1][];
    boolean weighted = counts.weights().length > 0;
    boolean matter =
        ArmWeights.matter(design.roster(), estimand) && !needs.options().isFirstEdition();
    double[] assigned = matter ? byUnit(counts::assigned) : new double[0];
    boolean grouped = matter && ArmWeights.setGroupsAgainstPersons(design.roster(), assigned);
    armWeights =
        matter && !grouped && (weighted || counts.hasLosses())
            ? new ArmWeights(
                design.roster(),
                byUnit(g -> weighted ? counts.weights()[g] : counts.of(Fate.USED, g)),
                byUnit(g -> counts.of(Fate.USED, g)),
                assigned)
            : null;
    finding =
        grouped
            ? HajekWeights.Finding.GROUPS_AGAINST_PERSONS
            : armWeights == null
                ? HajekWeights.Finding.NOTHING
                : armWeights.finding(needs.options());
    findOutsiders(!grouped && needs.options().keepsSubgroupsWhole());
    // With other arms in a block, its weights are rescaled again for each comparison.
    boolean apart =
        needs.byBlock() || (estimand == Estimand.BLOCK && design.ids(Census.Key.ARM).length > 2);
    for (int s = 1; s < clusterStart.length; s++) {
      perBlock[s - 1] = Sample.countByBlock(design.roster(), unitsOf(s - 1));
      numberSlices(clusterStart[s - 1], perBlock[s - 1], apart, outsiders.get(s - 1));
      sliceStart[s] = sliceFirsts.size();
    }
  }

  private void findOutsiders(boolean wanted) {
    Roster roster = design.roster();
    boolean possible =
        wanted && roster.blocks() > 1 && design.census().key(Census.Key.SUBGROUP).length > 0;
    Outsiders whole = possible ? Outsiders.all(roster) : Outsiders.none(roster);
    int[] starts = subgroupStarts(placed);
    for (int s = 0; s + 1 < starts.length; s++) {
      IntStream enrolled = Arrays.stream(placed, starts[s], starts[s + 1]).map(design::unit);
      outsiders.add(possible ? Outsiders.of(whole, enrolled.toArray(), unitsOf(s)) : whole);
    }
  }

  private double[] byUnit(IntToDoubleFunction ofGroup) {
    double[] totals = new double[design.roster().arm().length];
    for (int j = 0; j < groups.length; j++) {
      totals[units[j]] += ofGroup.applyAsDouble(groups[j]);
    }
    return totals;
  }

  private int[] subgroupStarts(int[] sorted) {
    int[] starts = new int[design.ids(Census.Key.SUBGROUP).length + 1];
    for (int j = 0; starts.length > 2 && j < sorted.length; j++) {
      starts[design.subgroup(sorted[j]) + 1]++;
    }
    for (int s = 1; s < starts.length; s++) {
      starts[s] += starts[s - 1];
    }
    starts[starts.length - 1] = sorted.length;
    return starts;
  }

  private void numberSlices(int from, int[] blockCounts, boolean apart, Outsiders outside) {
    int arms = design.ids(Census.Key.ARM).length;
    Map<BitSet, int[]> byArmsHeld = new HashMap<>();
    int[] armOf = design.roster().arm();
    int[] firsts = new int[arms];
    int end = from;
    for (int count : blockCounts) {
      int start = end;
      end += count;
      BitSet held = new BitSet(arms);
      int seen = 0;
      for (int j = start; j < end && seen < arms; j++) {
        if (!held.get(armOf[units[j]])) {
          held.set(armOf[units[j]]);
          firsts[seen++] = j;
        }
      }
      outside.armsIn(design.roster().block()[units[start]]).stream()
          .forEach(arm -> held.set(arms + arm));
      int[] numbers = apart ? null : byArmsHeld.get(held);
      if (numbers == null) {
        numbers = new int[arms];
        for (int k = 0; k < seen; k++) {
          numbers[armOf[units[firsts[k]]]] = sliceFirsts.size();
          sliceFirsts.add(firsts[k]);
        }
        byArmsHeld.put(held, numbers);
      }
      slicesByBlock.add(numbers);
    }
  }

  /** Returns each cluster's group in the census. */
  public int[] groups() {
    return groups;
  }

  /** Returns each group's cluster, or -1. The array may be shared. */
  public int[] clustersByGroup() {
    if (everyUnit) {
      return design.units();
    }
    int[] clusters = new int[design.census().groups()];
    Arrays.fill(clusters, -1);
    for (int j = 0; j < groups.length; j++) {
      clusters[groups[j]] = j;
    }
    return clusters;
  }

  /** Returns the number of clusters in each block of each subgroup, in order. */
  public int[] clustersPerBlock() {
    int[] all = {};
    for (int[] own : perBlock) {
      all = Arrays.copyOf(all, all.length + own.length);
      System.arraycopy(own, 0, all, all.length - own.length, own.length);
    }
    return all;
  }

  /** Returns each cluster's slice, which is the within matrix that it adds to. */
  public int[] slice() {
    int[] slice = new int[groups.length];
    int[] sizes = clustersPerBlock();
    int[] armOf = design.roster().arm();
    int j = 0;
    for (int b = 0; b < sizes.length; b++) {
      int[] numbers = slicesByBlock.get(b);
      for (int end = j + sizes[b]; j < end; j++) {
        slice[j] = numbers[armOf[units[j]]];
      }
    }
    return slice;
  }

  /** Returns the first cluster of each slice. */
  public int[] sliceFirsts() {
    int[] firsts = new int[sliceFirsts.size()];
    for (int s = 0; s < firsts.length; s++) {
      firsts[s] = sliceFirsts.get(s);
    }
    return firsts;
  }

  /** Returns whether the rows' weights are changed. */
  public boolean isRescaled() {
    return groups.length > 0
        && (estimand != Estimand.INDIVIDUAL
            || finding == HajekWeights.Finding.PROBABILITIES_REMOVED);
  }

  /** Returns the factor by which each cluster's weights are multiplied. */
  public double[] scales() {
    if (!isRescaled()) {
      return Vectors.filled(groups.length, 1);
    }
    double[] factors = probabilityFactors(HajekWeights.Finding.PROBABILITIES_REMOVED);
    double[] weights = Vectors.product(Vectors.gather(counts.weights(), groups), factors);
    return Vectors.product(
        factors, estimand.scales(new Clusters(clustersPerBlock(), weights, weights)));
  }

  private double[] probabilityFactors(HajekWeights.Finding when) {
    return armWeights != null && finding == when
        ? Vectors.gather(armWeights.shares(), units)
        : Vectors.filled(groups.length, 1);
  }

  private HajekWeights hajekWeights(Clusters clusters) {
    boolean restores = armWeights != null && counts.hasLosses() && armWeights.leaveOutLosses();
    if (!restores && finding != HajekWeights.Finding.PROBABILITIES_KEPT) {
      return new HajekWeights(new double[0], finding);
    }
    double[] weights =
        Vectors.product(
            clusters.weights(), probabilityFactors(HajekWeights.Finding.PROBABILITIES_KEPT));
    for (int j = 0; restores && j < weights.length; j++) {
      weights[j] *= counts.assigned(groups[j]) / counts.of(Fate.USED, groups[j]);
    }
    return new HajekWeights(weights, finding);
  }

  private int[] unitsOf(int subgroup) {
    return clusterStart.length == 2
        ? units
        : Arrays.copyOfRange(units, clusterStart[subgroup], clusterStart[subgroup + 1]);
  }

  /**
   * Returns the samples, from sums that were made elsewhere for every group of the census.
   *
   * @param centres the values from which the products' deviations were taken, by column
   */
  public List<Sample> samples(
      int covariates,
      double[][] centres,
      ClusterProducts products,
      double[] weightSquares,
      Needs needs) {
    double[] weights = Vectors.gather(counts.weights(), groups);
    double[] sizes = Arrays.stream(groups).mapToDouble(g -> counts.of(Fate.USED, g)).toArray();
    Clusters clusters =
        new Clusters(new int[] {groups.length}, sizes, weights)
            .withEffectiveSizes(
                MathArrays.ebeDivide(
                    Vectors.product(weights, weights), Vectors.gather(weightSquares, groups)));
    ClusterMoments moments =
        ProductPooling.pool(
            clusters,
            covariates,
            Arrays.stream(centres).map(c -> Vectors.gather(c, groups)).toArray(double[][]::new),
            products.select(groups, j -> 1),
            scales(),
            slice());
    return samples(needs.productsOf(clusters) ? moments : moments.withoutProducts());
  }

  /** Splits the moments of this plan's clusters and slices by subgroup. */
  public List<Sample> samples(ClusterMoments summed) {
    ClusterMoments moments =
        summed.withClusters(summed.clusters().with(hajekWeights(summed.clusters())));
    int[] placedStart = subgroupStarts(placed);
    int[] firsts = Vectors.gather(units, sliceFirsts());
    List<Sample> samples = new ArrayList<>();
    for (int s = 0; s + 1 < clusterStart.length; s++) {
      int[] own = unitsOf(s);
      int[] chosen = everyUnit ? own : MathArrays.sequence(own.length, clusterStart[s], 1);
      int[] sliceUnits = Arrays.copyOfRange(firsts, sliceStart[s], sliceStart[s + 1]);
      Sample sample =
          new Sample(
              design.roster(),
              own,
              moments.select(
                  chosen,
                  perBlock[s],
                  new double[0],
                  Arrays.copyOfRange(moments.within(), sliceStart[s], sliceStart[s + 1])),
              new Sample.Slices(
                  Vectors.gather(design.roster().arm(), sliceUnits),
                  Vectors.gather(design.roster().block(), sliceUnits)),
              estimand,
              new Sample.Totals(
                  counts.range(),
                  byCluster(counts.events(), chosen),
                  byCluster(counts.exposures(), chosen)),
              counts.hasLosses()
                  ? Enrolment.of(
                      design,
                      counts,
                      Arrays.copyOfRange(placed, placedStart[s], placedStart[s + 1]))
                  : null);
      samples.add(outsiders.get(s).addedTo(sample));
    }
    return samples;
  }

  private double[] byCluster(double[] byGroup, int[] chosen) {
    return byGroup.length == 0 ? byGroup : Vectors.gather(byGroup, Vectors.gather(groups, chosen));
  }
}
