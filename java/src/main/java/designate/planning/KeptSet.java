package designate.planning;

import designate.numeric.Vectors;
import designate.randomization.Allocation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** The assignments that a constraint kept, and how far they depart from a free draw. */
public final class KeptSet {
  /** The assignments in one word of {@link #members()}, which then fits an R integer. */
  public static final int WORD = 31;

  private static final int MOST_LISTED = 3;

  private final Allocation allocation;
  private final int count;
  private final int words;
  private final int[][] members;
  private final int[] blocks;
  private final double[][] freeChances;

  /**
   * Two clusters, and their chance of sharing an arm.
   *
   * @param first a cluster
   * @param second a later cluster
   * @param kept the chance in the kept set
   * @param free the chance without the constraint
   */
  public record Pair(int first, int second, double kept, double free) {
    // Below 1/2 if the clusters are together, or apart, less than half as often as when free.
    double freedom() {
      return Math.min(free > 0 ? kept / free : 1, free < 1 ? (1 - kept) / (1 - free) : 1);
    }
  }

  /**
   * The pairs that are together, or apart, less than half as often as without the constraint.
   *
   * @param count their number
   * @param worst a few of them, the most extreme first
   */
  public record TiedPairs(int count, List<Pair> worst) {}

  /**
   * A cluster's chance of an arm.
   *
   * @param cluster the cluster
   * @param arm the arm
   * @param kept the chance in the kept set
   * @param free the chance without the constraint
   * @param beyondNoise whether they differ by more than sampling the assignments would explain
   */
  public record Chance(int cluster, int arm, double kept, double free, boolean beyondNoise) {
    /** Returns whether the constraint changed the chance by more than five points. */
    public boolean matters() {
      return beyondNoise && Math.abs(kept - free) > 0.05;
    }
  }

  KeptSet(Allocation allocation, Candidates kept) {
    this.allocation = allocation;
    count = kept.count();
    words = (count - 1) / WORD + 1;
    blocks = allocation.blocks();
    freeChances = allocation.chances();
    members = new int[blocks.length][allocation.arms() * words];
    for (int k = 0; k < count; k++) {
      int[] assignment = kept.get(k);
      for (int j = 0; j < assignment.length; j++) {
        members[j][assignment[j] * words + k / WORD] |= 1 << (k % WORD);
      }
    }
  }

  /** Returns the number of assignments. */
  public int count() {
    return count;
  }

  /** Returns for each cluster, arm after arm, bits that mark the assignments that put it there. */
  public int[][] members() {
    return members;
  }

  /** Returns the chance that the constraint moved most. */
  public Chance mostChanged(boolean sampled) {
    Chance worst = new Chance(0, 0, 0, 0, false);
    for (int j = 0; j < members.length; j++) {
      for (int arm = 0; arm < allocation.arms(); arm++) {
        double kept = shareInCommon(j, j, arm * words, (arm + 1) * words);
        double free = freeChances[blocks[j]][arm];
        if (Math.abs(kept - free) > Math.abs(worst.kept - worst.free)) {
          // Five standard errors, since this is the largest of up to thousands.
          double noise = sampled ? 5 * Math.sqrt(free * (1 - free) / count) : 1e-9;
          worst = new Chance(j, arm, kept, free, Math.abs(kept - free) > noise);
        }
      }
    }
    return worst;
  }

  /** Returns the pairs of clusters that the constraint ties together or holds apart. */
  public TiedPairs tiedPairs() {
    Comparator<Pair> worstFirst = Comparator.comparingDouble(Pair::freedom);
    PriorityQueue<Pair> worst = new PriorityQueue<>(worstFirst.reversed());
    int tied = 0;
    for (int i = 0; i < members.length; i++) {
      for (int j = i + 1; j < members.length; j++) {
        Pair pair = new Pair(i, j, shareInCommon(i, j, 0, members[i].length), freeTogether(i, j));
        if (pair.freedom() < 0.5) {
          tied++;
          worst.add(pair);
          if (worst.size() > MOST_LISTED) {
            worst.remove();
          }
        }
      }
    }
    List<Pair> listed = new ArrayList<>(worst);
    listed.sort(worstFirst);
    return new TiedPairs(tied, listed);
  }

  private double shareInCommon(int first, int second, int fromWord, int toWord) {
    int common = 0;
    for (int word = fromWord; word < toWord; word++) {
      common += Integer.bitCount(members[first][word] & members[second][word]);
    }
    return (double) common / count;
  }

  private double freeTogether(int first, int second) {
    if (blocks[first] != blocks[second]) {
      return Vectors.dot(freeChances[blocks[first]], freeChances[blocks[second]]);
    }
    double clusters = 0;
    double together = 0;
    for (int inArm : allocation.counts()[blocks[first]]) {
      clusters += inArm;
      together += inArm * (inArm - 1.0);
    }
    return together / (clusters * (clusters - 1));
  }

  /**
   * Returns whether a randomization test may be unable to reach p = 0.05. With two equal arms, an
   * assignment and its mirror image have the same two-sided statistic.
   */
  public boolean isTooFewToTest() {
    return count < 40;
  }
}
