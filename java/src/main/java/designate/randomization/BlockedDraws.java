package designate.randomization;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * The assignments over which a result is averaged: all of them if they are few enough, else random
 * ones. Each depends only on its index and the seed.
 */
public final class BlockedDraws {
  private static final int CLUSTERS_IN_STEP = 2000;

  private final int[] clustersPerBlock;
  private final int[] treatedPerBlock;
  private final long seed;
  private final int clusters;
  private final long[] choices;
  private final int count;
  private final boolean exact;

  /**
   * Lists the assignments with a given number treated in each block, if there are at most draws.
   */
  public BlockedDraws(int[] clustersPerBlock, int[] treatedPerBlock, int draws, long seed) {
    this.clustersPerBlock = clustersPerBlock;
    this.treatedPerBlock = treatedPerBlock;
    this.seed = seed;
    choices = new long[clustersPerBlock.length];
    double total = 1;
    for (int b = 0; b < choices.length && total <= draws; b++) {
      double inBlock =
          CombinatoricsUtils.binomialCoefficientDouble(clustersPerBlock[b], treatedPerBlock[b]);
      choices[b] = (long) inBlock;
      total *= inBlock;
    }
    clusters = Arrays.stream(clustersPerBlock).sum();
    exact = total <= draws;
    count = exact ? (int) total : draws;
  }

  /** Returns a generator for one numbered stream under a seed. */
  public static RandomGenerator stream(long seed, int index) {
    return new MersenneTwister(new int[] {(int) (seed >>> 32), (int) seed, index});
  }

  /** Returns the number of assignments. */
  public int count() {
    return count;
  }

  /** Returns whether these are all the assignments, each once. */
  public boolean exact() {
    return exact;
  }

  /** Returns the number of steps into which a task over these assignments is cut. */
  public int steps() {
    return (count - 1) / perStep() + 1;
  }

  /** Runs an action on the index of each assignment of a step. */
  public void forStep(int step, IntConsumer action) {
    int first = step * perStep();
    for (int index = first; index - first < perStep() && index < count; index++) {
      action.accept(index);
    }
  }

  private int perStep() {
    return Math.max(1, CLUSTERS_IN_STEP / clusters);
  }

  /** Returns which clusters one assignment treats. */
  public boolean[] get(int index) {
    return exact ? enumerated(index) : drawn(index);
  }

  // Both methods walk down a block, treating a cluster in the share of cases in which it would be.
  private boolean[] drawn(int index) {
    RandomGenerator random = stream(seed, index);
    boolean[] treated = new boolean[clusters];
    int j = 0;
    for (int b = 0; b < clustersPerBlock.length; b++) {
      int wanted = treatedPerBlock[b];
      for (int left = clustersPerBlock[b]; left > 0; left--, j++) {
        treated[j] = random.nextInt(left) < wanted;
        wanted -= treated[j] ? 1 : 0;
      }
    }
    return treated;
  }

  private boolean[] enumerated(int index) {
    boolean[] treated = new boolean[clusters];
    long rest = index;
    int j = 0;
    for (int b = 0; b < clustersPerBlock.length; b++) {
      long cases = choices[b];
      long rank = rest % cases;
      rest /= cases;
      int wanted = treatedPerBlock[b];
      for (int left = clustersPerBlock[b]; left > 0; left--, j++) {
        long casesTreated = cases * wanted / left;
        treated[j] = rank < casesTreated;
        if (treated[j]) {
          cases = casesTreated;
          wanted--;
        } else {
          cases -= casesTreated;
          rank -= casesTreated;
        }
      }
    }
    return treated;
  }
}
