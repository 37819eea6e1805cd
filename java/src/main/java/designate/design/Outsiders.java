package designate.design;

import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.HajekWeights;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The clusters that have no one in a subgroup, where that leaves a block of the subgroup without
 * one of its arms. They keep their places with no weight. The Hajek model then weights the
 * subgroup's clusters by their chances of assignment in the whole trial, and no block is dropped.
 */
final class Outsiders {
  // Weights must be positive, and one this far below the others is lost in every sum.
  private static final double NO_WEIGHT = 1e-40;

  private final Roster roster;
  private final int[] units;
  private final Map<Integer, BitSet> armsByBlock = new HashMap<>();

  private Outsiders(Roster roster, int[] units) {
    this.roster = roster;
    this.units = units;
    Arrays.stream(units)
        .forEach(
            j ->
                armsByBlock
                    .computeIfAbsent(roster.block()[j], b -> new BitSet())
                    .set(roster.arm()[j]));
  }

  static Outsiders none(Roster roster) {
    return new Outsiders(roster, new int[0]);
  }

  /**
   * Finds a subgroup's outsiders, or none if each of its blocks has all its arms.
   *
   * @param whole all the trial's clusters, from {@link #all}
   * @param enrolled the clusters that have anyone assigned in the subgroup
   * @param analysed those of them that have usable rows
   */
  static Outsiders of(Outsiders whole, int[] enrolled, int[] analysed) {
    Roster roster = whole.roster;
    Outsiders inside = new Outsiders(roster, enrolled);
    if (inside.armsByBlock.keySet().stream()
        .allMatch(b -> inside.armsIn(b).equals(whole.armsIn(b)))) {
      return none(roster);
    }
    BitSet blocks = new BitSet();
    Arrays.stream(analysed).forEach(j -> blocks.set(roster.block()[j]));
    return new Outsiders(
        roster,
        Arrays.stream(whole.units)
            .filter(j -> blocks.get(roster.block()[j]) && Arrays.binarySearch(enrolled, j) < 0)
            .toArray());
  }

  /** Returns the outsiders of a subgroup that has no one. */
  static Outsiders all(Roster roster) {
    return new Outsiders(roster, MathArrays.natural(roster.arm().length));
  }

  /** Returns the arms that have an outsider in a block. */
  BitSet armsIn(int block) {
    return armsByBlock.getOrDefault(block, new BitSet());
  }

  /** Returns a subgroup's sample with these clusters among its own. */
  Sample addedTo(Sample sample) {
    if (units.length == 0) {
      return sample;
    }
    int[] all =
        IntStream.concat(Arrays.stream(sample.units()), Arrays.stream(units)).sorted().toArray();
    int[] source = Arrays.stream(all).map(j -> Arrays.binarySearch(sample.units(), j)).toArray();
    ClusterMoments own = sample.moments();
    Clusters clusters = own.clusters();
    HajekWeights hajek = clusters.hajek();
    double weight = NO_WEIGHT * clusters.totalWeight();
    ClusterProducts products = own.products();
    ClusterMoments moments =
        new ClusterMoments(
            new Clusters(
                    Sample.countByBlock(roster, all),
                    spread(clusters.sizes(), source, 0),
                    spread(clusters.weights(), source, weight))
                .withEffectiveSizes(spread(clusters.effectiveSizes(), source, 1))
                .with(new HajekWeights(spread(hajek.weights(), source, weight), hajek.finding())),
            own.covariates(),
            own.origin(),
            Arrays.stream(own.means())
                .map(means -> spread(means, source, 0))
                .toArray(double[][]::new),
            own.within(),
            spread(own.outcomeSquares(), source, 0),
            products == null
                ? null
                : products.select(
                    Arrays.stream(source).map(j -> Math.max(0, j)).toArray(),
                    j -> source[j] < 0 ? 0 : 1));
    Sample.Totals totals = sample.totals();
    return new Sample(
        roster,
        all,
        moments,
        sample.slices(),
        sample.estimand(),
        new Sample.Totals(
            totals.range(),
            spread(totals.events(), source, 0),
            spread(totals.exposures(), source, 0)),
        sample.enrolment());
  }

  private static double[] spread(double[] values, int[] source, double outside) {
    return values.length == 0
        ? values
        : Arrays.stream(source).mapToDouble(j -> j < 0 ? outside : values[j]).toArray();
  }
}
