package designate.estimate;

import designate.moments.Clusters;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/**
 * A partition of the clusters into cells, blocks or arms, which sweeps out the groups' weighted
 * means.
 */
public final class Grouping {
  private final int[] group;
  private final double[] weights;
  private final int[] start;
  private final int[] order;
  private final double[] groupWeights;

  private Grouping(int[] group, int[] start, int[] order, double[] weights) {
    this.group = group;
    this.start = start;
    this.order = order;
    this.weights = weights;
    groupWeights = new double[start.length - 1];
    Arrays.setAll(groupWeights, g -> weigh(start[g], start[g + 1]));
  }

  /**
   * Splits runs of clusters by arm. Run r gives group 2r + 1 of those in the treated arm, and group
   * 2r of the others.
   */
  static Grouping byArm(int[] runLengths, int[] arms, int treatedArm, double[] weights) {
    int[] group = new int[arms.length];
    int[] order = new int[arms.length];
    int[] start = new int[2 * runLengths.length + 1];
    for (int run = 0; run < runLengths.length; run++) {
      int from = start[2 * run];
      int to = from + runLengths[run];
      start[2 * run + 1] = to - number(arms, treatedArm, from, to, 2 * run, group);
      start[2 * run + 2] = to;
      list(group, from, start[2 * run + 1], to, order);
    }
    return new Grouping(group, start, order, weights);
  }

  // Gives a run's clusters their groups, and counts the treated. No branch can be mispredicted.
  private static int number(int[] arms, int treatedArm, int from, int to, int first, int[] group) {
    int count = 0;
    for (int j = from; j < to; j++) {
      int treated = ((arms[j] ^ treatedArm) - 1) >>> (Integer.SIZE - 1);
      group[j] = first + treated;
      count += treated;
    }
    return count;
  }

  private static void list(int[] group, int from, int middle, int to, int[] order) {
    int treatedSoFar = 0;
    for (int j = from; j < to; j++) {
      int treated = group[j] & 1;
      int asControl = j - treatedSoFar;
      order[asControl + (-treated & (middle + treatedSoFar - asControl))] = j;
      treatedSoFar += treated;
    }
  }

  // Returns the weight of one group's members, and moves the heaviest to the front.
  private double weigh(int from, int to) {
    double sum = 0;
    double heaviest = 0;
    for (int at = from; at < to; at++) {
      int j = order[at];
      sum += weights[j];
      if (weights[j] > heaviest) {
        heaviest = weights[j];
        order[at] = order[from];
        order[from] = j;
      }
    }
    return sum;
  }

  /** Returns the partition into blocks. */
  public static Grouping ofBlocks(Clusters clusters) {
    int[] blocks = new int[clusters.count()];
    int[] start = new int[clusters.blocks() + 1];
    for (int b = 0; b < clusters.blocks(); b++) {
      start[b + 1] = clusters.end(b);
      Arrays.fill(blocks, start[b], start[b + 1], b);
    }
    return new Grouping(blocks, start, MathArrays.natural(blocks.length), clusters.weights());
  }

  /** Returns the number of groups. */
  public int groups() {
    return groupWeights.length;
  }

  /** Returns a cluster's group. */
  public int of(int cluster) {
    return group[cluster];
  }

  /** Returns the number of clusters in a group. */
  public int count(int group) {
    return start[group + 1] - start[group];
  }

  /** Returns a group's total weight. */
  public double weight(int group) {
    return groupWeights[group];
  }

  /** Returns a cluster's share of its group's weight. */
  public double share(int cluster) {
    return weights[cluster] / groupWeights[group[cluster]];
  }

  /** Returns a group's clusters, the heaviest first. */
  public int[] members(int group) {
    return Arrays.copyOfRange(order, start[group], start[group + 1]);
  }

  /**
   * Returns the cluster at a position in the listing of all groups' members. Among cells or blocks,
   * a block's clusters take the same range of positions as of numbers.
   */
  public int clusterAt(int position) {
    return order[position];
  }

  /** Returns the values less their groups' weighted means. */
  public double[] residuals(double[] values) {
    double[] result = new double[values.length];
    for (int g = 0; g < groupWeights.length; g++) {
      centre(values, start[g], start[g + 1], groupWeights[g], result);
    }
    return result;
  }

  // Measured from the heaviest member, ties give exact zeros and its own residual keeps digits.
  private void centre(double[] values, int from, int to, double weight, double[] result) {
    double reference = values[order[from]];
    double even = 0;
    double odd = 0;
    // The heaviest member adds nothing, so it may be left out to make the count even.
    for (int at = from + (to - from) % 2; at < to - 1; at += 2) {
      even += weights[order[at]] * (values[order[at]] - reference);
      odd += weights[order[at + 1]] * (values[order[at + 1]] - reference);
    }
    double mean = (even + odd) / weight;
    for (int at = from; at < to; at++) {
      result[order[at]] = values[order[at]] - reference - mean;
    }
  }
}
