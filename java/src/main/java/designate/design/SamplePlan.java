package designate.design;

import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.Estimand;
import designate.moments.ProductPooling;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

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
  private final int[] slice;
  private final int[] clusterStart;
  private final int[] sliceStart;
  private final List<Integer> sliceFirsts = new ArrayList<>();
  private boolean slicesAreArms;

  /**
   * Plans a measure.
   *
   * @param byBlock whether each block needs its own within matrix, for its own slopes
   */
  SamplePlan(Design design, int measure, Estimand estimand, boolean byBlock) {
    this.design = design;
    this.estimand = estimand;
    counts = design.census().counts().get(measure);
    placed = design.placedBySubgroup();
    boolean complete = !counts.hasLosses() && !counts.has(Fate.ZERO_WEIGHT);
    groups =
        complete
            ? placed
            : Arrays.stream(placed).filter(g -> counts.of(Fate.USED, g) > 0).toArray();
    units = new int[groups.length];
    for (int j = 0; j < units.length; j++) {
      units[j] = design.unit(groups[j]);
    }
    slice = new int[groups.length];
    clusterStart = subgroupStarts(groups);
    sliceStart = new int[clusterStart.length];
    // With other arms in a block, its weights are rescaled again for each comparison.
    boolean apart =
        byBlock || (estimand == Estimand.BLOCK && design.ids(Census.Key.ARM).length > 2);
    slicesAreArms = !apart;
    for (int s = 1; s < clusterStart.length; s++) {
      numberSlices(clusterStart[s - 1], clusterStart[s], apart);
      sliceStart[s] = sliceFirsts.size();
    }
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

  private void numberSlices(int from, int to, boolean apart) {
    Roster roster = design.roster();
    int arms = design.ids(Census.Key.ARM).length;
    Map<BitSet, int[]> byArmsHeld = new HashMap<>();
    int end;
    for (int start = from; start < to; start = end) {
      boolean[] held = new boolean[arms];
      int block = roster.block()[units[start]];
      for (end = start; end < to && roster.block()[units[end]] == block; end++) {
        held[roster.arm()[units[end]]] = true;
      }
      BitSet key = new BitSet(arms);
      for (int arm = 0; arm < arms; arm++) {
        key.set(arm, held[arm]);
      }
      int[] numbers = apart ? new int[arms] : byArmsHeld.computeIfAbsent(key, k -> new int[arms]);
      for (int j = start; j < end; j++) {
        int arm = roster.arm()[units[j]];
        if (numbers[arm] == 0) {
          sliceFirsts.add(j);
          numbers[arm] = sliceFirsts.size();
        }
        slice[j] = numbers[arm] - 1;
      }
    }
    slicesAreArms &= byArmsHeld.size() <= 1;
  }

  /** Returns each cluster's group in the census. */
  public int[] groups() {
    return groups;
  }

  /** Returns each cluster's slice, which is the within matrix that it adds to. */
  public int[] slice() {
    return slice;
  }

  /** Returns the first cluster of each slice. */
  public int[] sliceFirsts() {
    return sliceFirsts.stream().mapToInt(Integer::intValue).toArray();
  }

  /**
   * Returns whether each arm of each subgroup is one slice, as can be guessed before the census.
   */
  public boolean slicesAreArms() {
    return slicesAreArms;
  }

  /** Returns the factor by which the estimand multiplies each cluster's weights. */
  public double[] scales() {
    if (estimand == Estimand.INDIVIDUAL || groups.length == 0) {
      return Vectors.filled(groups.length, 1);
    }
    int[] blocks =
        IntStream.range(1, clusterStart.length)
            .flatMap(s -> Arrays.stream(Sample.countByBlock(design.roster(), unitsOf(s - 1))))
            .toArray();
    double[] weights = Vectors.gather(counts.weights(), groups);
    return estimand.scales(new Clusters(blocks, weights, weights));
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
            slice);
    return samples(needs.productsOf(clusters) ? moments : moments.withoutProducts());
  }

  /** Splits the moments of this plan's clusters and slices by subgroup. */
  public List<Sample> samples(ClusterMoments moments) {
    int[] placedStart = subgroupStarts(placed);
    int[] firsts = Vectors.gather(units, sliceFirsts());
    List<Sample> samples = new ArrayList<>();
    for (int s = 0; s + 1 < clusterStart.length; s++) {
      int[] chosen = MathArrays.sequence(clusterStart[s + 1] - clusterStart[s], clusterStart[s], 1);
      int[] own = unitsOf(s);
      int[] sliceUnits = Arrays.copyOfRange(firsts, sliceStart[s], sliceStart[s + 1]);
      UnaryOperator<double[]> pick =
          values ->
              values.length == 0 ? values : Vectors.gather(values, Vectors.gather(groups, chosen));
      samples.add(
          new Sample(
              design.roster(),
              own,
              moments.select(
                  chosen,
                  Sample.countByBlock(design.roster(), own),
                  new double[0],
                  Arrays.copyOfRange(moments.within(), sliceStart[s], sliceStart[s + 1])),
              new Sample.Slices(
                  Vectors.gather(design.roster().arm(), sliceUnits),
                  Vectors.gather(design.roster().block(), sliceUnits)),
              estimand,
              new Sample.Totals(
                  counts.range(), pick.apply(counts.events()), pick.apply(counts.exposures())),
              counts.hasLosses()
                  ? Enrolment.of(
                      design,
                      counts,
                      Arrays.copyOfRange(placed, placedStart[s], placedStart[s + 1]))
                  : null));
    }
    return samples;
  }
}
