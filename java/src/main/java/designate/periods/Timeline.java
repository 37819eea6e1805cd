package designate.periods;

import designate.design.Comparison;
import designate.design.Ranks;
import designate.design.Roster;
import designate.design.Sample;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Where the units of a trial over time lie. A unit is one cluster in one period, and a stratum is
 * one period of one block. The roster's clusters are these units, and its blocks the strata.
 *
 * @param roster the units, by stratum, and strata by block
 * @param clusterOfUnit each unit's cluster, from 0
 * @param blockOfStratum each stratum's block, from 0
 * @param periodOfStratum each stratum's period, from 0 in time order
 * @param treatedArm the arm that is the treatment; the other is the control
 */
public record Timeline(
    Roster roster,
    int[] clusterOfUnit,
    int[] blockOfStratum,
    int[] periodOfStratum,
    int treatedArm) {
  /** Marks a period in which a cluster was not observed. */
  public static final int UNOBSERVED = -1;

  /**
   * Numbers the clusters, block by block and then in the order of their ids. An id that is found in
   * two blocks stands for two clusters.
   *
   * @param ids the id of each unit's cluster
   */
  public static Timeline of(
      Roster roster, double[] ids, int[] blockOfStratum, int[] periodOfStratum, int treatedArm) {
    boolean[] all = new boolean[ids.length];
    Arrays.fill(all, true);
    Ranks ranks = Ranks.of(ids, all);
    int[] clusters = ranks.of();
    int[] numbers = new int[ranks.ids().length];
    Arrays.fill(numbers, -1);
    int[] own = new int[numbers.length];
    int numbered = 0;
    int end;
    for (int start = 0; start < ids.length; start = end) {
      int block = blockOfStratum[roster.block()[start]];
      int count = 0;
      for (end = start; end < ids.length && blockOfStratum[roster.block()[end]] == block; end++) {
        // A number from an earlier block is that of another cluster with the same id.
        if (numbers[clusters[end]] < numbered) {
          numbers[clusters[end]] = numbered;
          own[count++] = clusters[end];
        }
      }
      Arrays.sort(own, 0, count);
      for (int j = 0; j < count; j++) {
        numbers[own[j]] = numbered++;
      }
      for (int unit = start; unit < end; unit++) {
        clusters[unit] = numbers[clusters[unit]];
      }
    }
    return new Timeline(roster, clusters, blockOfStratum, periodOfStratum, treatedArm);
  }

  /** Returns the ids that are found in more than one block, given that of each unit's cluster. */
  public double[] idsInSeveralBlocks(double[] ids) {
    double[] own = Vectors.gather(ids, firstUnits());
    Arrays.sort(own);
    return IntStream.range(1, own.length)
        .filter(j -> own[j] == own[j - 1])
        .mapToDouble(j -> own[j])
        .distinct()
        .toArray();
  }

  /** Returns the first unit of each cluster. */
  public int[] firstUnits() {
    int[] firsts = new int[clusters()];
    for (int unit = clusterOfUnit.length - 1; unit >= 0; unit--) {
      firsts[clusterOfUnit[unit]] = unit;
    }
    return firsts;
  }

  /** Returns how many clusters have no unit in each period. */
  public int[] absences() {
    int[] absent = new int[periods()];
    Arrays.fill(absent, clusters());
    for (int unit = 0; unit < clusterOfUnit.length; unit++) {
      absent[period(unit)]--;
    }
    return absent;
  }

  /** Sums a figure for each stratum by period. */
  public double[] byPeriod(double[] ofStrata) {
    double[] totals = new double[periods()];
    for (int stratum = 0; stratum < ofStrata.length; stratum++) {
      totals[periodOfStratum[stratum]] += ofStrata[stratum];
    }
    return totals;
  }

  /** Returns the number of clusters. */
  public int clusters() {
    return Vectors.countOf(clusterOfUnit);
  }

  /** Returns the number of periods. */
  public int periods() {
    return Vectors.countOf(periodOfStratum);
  }

  /** Returns the number of blocks. */
  public int blocks() {
    return Vectors.countOf(blockOfStratum);
  }

  /** Returns the two conditions of a sample, in the strata that hold both. */
  public Comparison compare(Sample sample) {
    DesignException.throwIf(sample.pairs() != null || sample.hasReceipt(), Problem.NOT_FOR_PERIODS);
    return new Comparison(sample, treatedArm, 1 - treatedArm);
  }

  /** Returns a unit's block. */
  public int block(int unit) {
    return blockOfStratum[roster.block()[unit]];
  }

  /** Returns a unit's period. */
  public int period(int unit) {
    return periodOfStratum[roster.block()[unit]];
  }

  /** Returns 1 for a treated unit and 0 for a control. */
  public int condition(int unit) {
    return roster.arm()[unit] == treatedArm ? 1 : 0;
  }

  /** Returns each cluster's block. */
  public int[] blockOfCluster() {
    int[] blocks = new int[clusters()];
    for (int unit = 0; unit < clusterOfUnit.length; unit++) {
      blocks[clusterOfUnit[unit]] = block(unit);
    }
    return blocks;
  }

  /** Returns each cluster's condition in each period, or {@link #UNOBSERVED}. */
  public int[][] conditions() {
    int[][] conditions = new int[clusters()][periods()];
    for (int[] own : conditions) {
      Arrays.fill(own, UNOBSERVED);
    }
    for (int unit = 0; unit < clusterOfUnit.length; unit++) {
      conditions[clusterOfUnit[unit]][period(unit)] = condition(unit);
    }
    return conditions;
  }

  /** Returns each block's first period with a treated cluster. Those before it are its baseline. */
  public int[] firstTreatedByBlock() {
    int[] first = new int[blocks()];
    Arrays.fill(first, periods());
    for (int unit = 0; unit < clusterOfUnit.length; unit++) {
      if (condition(unit) == 1 && period(unit) < first[block(unit)]) {
        first[block(unit)] = period(unit);
      }
    }
    return first;
  }

  /** Returns each cluster's first treated period, or the number of periods if it has none. */
  int[] firstTreatedByCluster() {
    int[] first = new int[clusters()];
    Arrays.fill(first, periods());
    for (int unit = 0; unit < clusterOfUnit.length; unit++) {
      if (condition(unit) == 1 && period(unit) < first[clusterOfUnit[unit]]) {
        first[clusterOfUnit[unit]] = period(unit);
      }
    }
    return first;
  }

  /** Returns the clusters that go back from treatment to control. */
  public int[] leavers() {
    int[] first = firstTreatedByCluster();
    boolean[] leaves = new boolean[first.length];
    for (int unit = 0; unit < clusterOfUnit.length; unit++) {
      leaves[clusterOfUnit[unit]] |=
          condition(unit) == 0 && period(unit) > first[clusterOfUnit[unit]];
    }
    return Vectors.which(leaves);
  }
}
