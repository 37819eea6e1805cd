package designate.randomization;

import java.util.Arrays;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * How many of each block's clusters go to each of any number of arms. An assignment gives each
 * cluster's arm, with the clusters numbered block by block.
 *
 * @param counts the clusters, by block and then by arm
 */
public record Allocation(int[][] counts) {
  /** Shares out each block's clusters, the leftover ones at random. The shares sum to 1. */
  public static Allocation draw(int[] clustersPerBlock, double[] shares, RandomGenerator random) {
    return new Allocation(ArmCounts.draw(clustersPerBlock, shares, random));
  }

  /** Returns the number of arms. */
  public int arms() {
    return counts[0].length;
  }

  /** Returns the number of clusters. */
  public int clusters() {
    return Arrays.stream(counts).flatMapToInt(Arrays::stream).sum();
  }

  /** Returns the number of clusters in a block. */
  public int clustersIn(int block) {
    return Arrays.stream(counts[block]).sum();
  }

  /** Returns each cluster's block. */
  public int[] blocks() {
    int[] blocks = new int[clusters()];
    int start = 0;
    for (int b = 0; b < counts.length; b++) {
      Arrays.fill(blocks, start, start + clustersIn(b), b);
      start += clustersIn(b);
    }
    return blocks;
  }

  /** Returns the chance of each arm, by block, given these counts. */
  public double[][] chances() {
    double[][] chances = new double[counts.length][];
    for (int b = 0; b < counts.length; b++) {
      double clusters = clustersIn(b);
      chances[b] = Arrays.stream(counts[b]).mapToDouble(count -> count / clusters).toArray();
    }
    return chances;
  }

  /** Returns the number of assignments, which may be infinite in floating point. */
  public double possible() {
    double possible = 1;
    for (int b = 0; b < counts.length; b++) {
      possible *= possibleIn(b);
    }
    return possible;
  }

  private double possibleIn(int block) {
    double possible = 1;
    int placed = 0;
    for (int count : counts[block]) {
      placed += count;
      possible *= CombinatoricsUtils.binomialCoefficientDouble(placed, count);
    }
    return possible;
  }

  /** Returns one of the assignments, each as likely as any other. */
  public int[] assign(RandomGenerator random) {
    int[] assignment = new int[clusters()];
    int start = 0;
    for (int b = 0; b < counts.length; b++) {
      int[] inBlock = new int[clustersIn(b)];
      int placed = 0;
      for (int arm = 0; arm < arms(); arm++) {
        Arrays.fill(inBlock, placed, placed + counts[b][arm], arm);
        placed += counts[b][arm];
      }
      MathArrays.shuffle(inBlock, random);
      System.arraycopy(inBlock, 0, assignment, start, placed);
      start += placed;
    }
    return assignment;
  }

  /** Returns the assignment of a given rank, from 0 to below {@link #possible()}. */
  public int[] assignment(long rank) {
    int[] assignment = new int[clusters()];
    long rest = rank;
    int j = 0;
    for (int b = 0; b < counts.length; b++) {
      int[] wanted = counts[b].clone();
      long cases = (long) possibleIn(b);
      long rankInBlock = rest % cases;
      rest /= cases;
      for (int left = clustersIn(b); left > 0; left--, j++) {
        // Of the cases that remain, each arm has this cluster in its share of the places left.
        int arm = 0;
        while (rankInBlock >= cases * wanted[arm] / left) {
          rankInBlock -= cases * wanted[arm++] / left;
        }
        cases = cases * wanted[arm]-- / left;
        assignment[j] = arm;
      }
    }
    return assignment;
  }
}
