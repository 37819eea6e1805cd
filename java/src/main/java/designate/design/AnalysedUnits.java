package designate.design;

import designate.moments.ClusterMoments;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The units that enter any of some comparisons of one outcome in one subgroup, each listed once.
 *
 * @param units their numbers in the roster
 * @param roster their blocks and arms
 * @param sizes their persons
 * @param means their weighted mean outcomes, unadjusted
 */
public record AnalysedUnits(int[] units, Roster roster, double[] sizes, double[] means) {
  /** Lists the units in the order in which the comparisons use them. */
  public static AnalysedUnits of(Roster all, List<Comparison> comparisons) {
    int[] units = new int[all.arm().length];
    double[] sizes = new double[units.length];
    double[] means = new double[units.length];
    BitSet listed = new BitSet();
    int count = 0;
    for (Comparison comparison : comparisons) {
      ClusterMoments moments = comparison.sample().moments();
      int outcome = moments.covariates();
      for (int j : comparison.chosen()) {
        int unit = comparison.sample().units()[j];
        if (!listed.get(unit) && moments.clusters().hasMembers(j)) {
          listed.set(unit);
          units[count] = unit;
          sizes[count] = moments.clusters().sizes()[j];
          means[count++] = moments.means()[outcome][j] + moments.origin()[outcome];
        }
      }
    }
    int[] used = Arrays.copyOf(units, count);
    return new AnalysedUnits(
        used, all.select(used), Arrays.copyOf(sizes, count), Arrays.copyOf(means, count));
  }

  /** Counts them all. */
  public Headcount headcount() {
    return headcount(arm -> true);
  }

  /** Counts those in some arms. */
  public Headcount headcount(IntPredicate arms) {
    int[] own = IntStream.range(0, units.length).filter(j -> arms.test(roster.arm()[j])).toArray();
    return new Headcount(
        StatUtils.sum(Vectors.gather(sizes, own)),
        own.length,
        (int) Arrays.stream(Vectors.gather(roster.block(), own)).distinct().count());
  }
}
