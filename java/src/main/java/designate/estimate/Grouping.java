package designate.estimate;

import designate.moments.Clusters;
import java.util.Arrays;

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

  Grouping(int[] group, int groups, double[] weights) {
    this.group = group;
    this.weights = weights;
    start = starts(group, groups);
    order = listed(group, start.clone());
    groupWeights = new double[groups];
    for (int g = 0; g < groups; g++) {
      groupWeights[g] = weigh(start[g], start[g + 1]);
    }
  }

  private static int[] starts(int[] group, int groups) {
    int[] start = new int[groups + 1];
    for (int own : group) {
      start[own + 1]++;
    }
    for (int g = 0; g < groups; g++) {
      start[g + 1] += start[g];
    }
    return start;
  }

  private static int[] listed(int[] group, int[] next) {
    int[] order = new int[group.length];
    for (int j = 0; j < group.length; j++) {
      order[next[group[j]]++] = j;
    }
    return order;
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
    Arrays.setAll(blocks, clusters::block);
    return new Grouping(blocks, clusters.blocks(), clusters.weights());
  }

  /** Returns the partition into the two arms. */
  public static Grouping ofArms(Assignment assignment) {
    int[] arms = new int[assignment.clusters().count()];
    Arrays.setAll(arms, assignment::arm);
    return new Grouping(arms, 2, assignment.clusters().weights());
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
    double sum = 0;
    for (int at = from; at < to; at++) {
      sum += weights[order[at]] * (values[order[at]] - reference);
    }
    double mean = sum / weight;
    for (int at = from; at < to; at++) {
      result[order[at]] = values[order[at]] - reference - mean;
    }
  }
}
