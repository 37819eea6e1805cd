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
    start = new int[groups + 1];
    groupWeights = new double[groups];
    for (int j = 0; j < group.length; j++) {
      start[group[j] + 1]++;
      groupWeights[group[j]] += weights[j];
    }
    for (int g = 0; g < groups; g++) {
      start[g + 1] += start[g];
    }
    order = new int[group.length];
    int[] next = start.clone();
    for (int j = 0; j < group.length; j++) {
      int first = start[group[j]];
      int at = next[group[j]]++;
      order[at] = j;
      if (weights[j] > weights[order[first]]) {
        order[at] = order[first];
        order[first] = j;
      }
    }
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
    double[] centres = new double[2 * groupWeights.length];
    for (int g = 0; g < groupWeights.length; g++) {
      // Measured from the heaviest member, ties give exact zeros and its own residual keeps digits.
      double reference = values[order[start[g]]];
      double sum = 0;
      for (int at = start[g]; at < start[g + 1]; at++) {
        sum += weights[order[at]] * (values[order[at]] - reference);
      }
      centres[2 * g] = reference;
      centres[2 * g + 1] = sum / groupWeights[g];
    }
    double[] result = new double[values.length];
    for (int j = 0; j < result.length; j++) {
      result[j] = values[j] - centres[2 * group[j]] - centres[2 * group[j] + 1];
    }
    return result;
  }
}
