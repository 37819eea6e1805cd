package designate.randomization;

import designate.design.Comparison;
import designate.design.Roster;
import designate.design.Sample;
import designate.estimate.Assignment;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One arm's comparisons on the same rows, under any assignment of the roster. For the test to hold
 * its level, nothing here may depend on which assignment is the actual one, except the effect that
 * the null hypothesis takes out.
 */
final class SameRows implements Refits {
  private final List<Comparison> members;
  private final Comparison first;
  private final Options options;
  private final boolean pairwise;
  private final boolean steady;
  private final Refitter usual;

  SameRows(List<Comparison> members, Options options, Reassignments reassignments) {
    this.members = members;
    this.options = options;
    first = members.get(0);
    pairwise = reassignments.pairwise();
    steady = reassignments.keepClusters(first);
    usual = refitter(members);
  }

  /** Returns each comparison's refits, which those on the same rows share. */
  static List<Refits> of(List<Comparison> family, Options options, Reassignments reassignments) {
    Refits[] refits = new Refits[family.size()];
    for (int k = 0; k < refits.length; k++) {
      if (refits[k] == null) {
        Sample sample = family.get(k).sample();
        List<Integer> alike =
            IntStream.range(k, refits.length)
                .filter(other -> refits[other] == null && match(family.get(other).sample(), sample))
                .boxed()
                .toList();
        Refits shared =
            new SameRows(alike.stream().map(family::get).toList(), options, reassignments);
        alike.forEach(other -> refits[other] = shared);
      }
    }
    return List.of(refits);
  }

  /** Returns whether two samples differ in nothing but their outcome. */
  private static boolean match(Sample one, Sample other) {
    ClusterMoments a = one.moments();
    ClusterMoments b = other.moments();
    boolean same =
        Arrays.equals(one.units(), other.units())
            && Arrays.equals(a.clusters().weights(), b.clusters().weights());
    for (int c = 0; same && c < a.covariates(); c++) {
      same = Arrays.equals(a.means()[c], b.means()[c]);
      int from = c * a.columns();
      int to = from + a.covariates();
      for (int slice = 0; same && slice < a.pools(); slice++) {
        same = Arrays.equals(a.within()[slice], from, to, b.within()[slice], from, to);
      }
    }
    return same;
  }

  /** Forms a comparison as if the roster's units had other arms. Its within matrix is not right. */
  static Comparison reassigned(Comparison comparison, int[] arms) {
    Sample sample = comparison.sample();
    return new Comparison(
        new Sample(
            new Roster(sample.roster().block(), arms),
            sample.units(),
            sample.moments().withoutProducts(),
            sample.slices(),
            sample.estimand(),
            sample.totals(),
            null),
        comparison.treated(),
        comparison.control());
  }

  @Override
  public int units() {
    return first.chosen().length;
  }

  @Override
  public boolean steady() {
    return steady;
  }

  private Refitter refitter(List<Comparison> comparisons) {
    List<ClusterMoments> moments = new ArrayList<>();
    for (Comparison comparison : comparisons) {
      ClusterMoments own = comparison.moments(options);
      moments.add(
          steady
              ? own
              : new ClusterMoments(
                  own.clusters(),
                  own.covariates(),
                  own.origin(),
                  own.means(),
                  fixedWithin(comparison),
                  own.outcomeSquares(),
                  null));
    }
    double[] actual =
        Arrays.stream(comparisons.get(0).chosen())
            .mapToDouble(j -> first.sample().arm(j) == first.control() ? 0 : 1)
            .toArray();
    return new Refitter(moments, actual, options);
  }

  // Only sums by actual arm are kept, so this takes all the clusters that could be compared.
  private double[][] fixedWithin(Comparison comparison) {
    Sample.Slices slices = comparison.sample().slices();
    double[][] matrices = comparison.sample().moments().within();
    boolean byBlock = options.slopes() == Options.Slopes.BLOCK;
    int[] blocks = byBlock ? comparison.blocks() : new int[1];
    double[][] sums = new double[blocks.length][matrices[0].length];
    for (int p = 0; p < matrices.length; p++) {
      int pool = byBlock ? Arrays.binarySearch(blocks, slices.block()[p]) : 0;
      int arm = slices.arm()[p];
      if (pool >= 0 && (!pairwise || arm == first.treated() || arm == first.control())) {
        Vectors.addScaled(sums[pool], 1, matrices[p], 0, matrices[p].length);
      }
    }
    return sums;
  }

  /** Returns each member's statistic. A block that lacks an arm drops out. */
  @Override
  public NullStatistic[] under(int[] arms) {
    try {
      Comparison drawn = steady ? first : reassigned(first, arms);
      Refitter refitter =
          Arrays.equals(drawn.chosen(), first.chosen())
              ? usual
              : refitter(members.stream().map(member -> reassigned(member, arms)).toList());
      return refitter.under(assignment(refitter, drawn.units(), arms));
    } catch (DesignException tooFewClusters) {
      NullStatistic[] none = new NullStatistic[members.size()];
      Arrays.fill(none, NullStatistic.UNDEFINED);
      return none;
    }
  }

  private Assignment assignment(Refitter refitter, int[] units, int[] arms) {
    boolean[] treated = new boolean[units.length];
    for (int j = 0; j < units.length; j++) {
      treated[j] = arms[units[j]] == first.treated();
    }
    return new Assignment(refitter.clusters(), treated);
  }

  @Override
  public List<NullDistribution> distributions(NullStatistic[][] statistics, boolean exact) {
    return usual.distributions(
        assignment(usual, first.units(), first.sample().roster().arm()), statistics, exact);
  }
}
