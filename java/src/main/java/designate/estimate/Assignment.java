package designate.estimate;

import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.HajekWeights;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;

/** Which clusters were treated. Block b's control cell is cell 2b, its treated cell 2b + 1. */
public final class Assignment {
  private final Clusters clusters;
  private final Grouping cells;
  private final int smallBlocks;

  /** Records an assignment, in which every block has both arms. */
  public Assignment(Clusters clusters, boolean[] treated) {
    this(clusters, indicators(treated), 1);
  }

  /** Does the same from each cluster's arm, where arms are numbered from 0 and one is treated. */
  public static Assignment of(Clusters clusters, int[] arms, int treatedArm) {
    return new Assignment(clusters, arms, treatedArm);
  }

  private Assignment(Clusters clusters, int[] arms, int treatedArm) {
    if (arms.length != clusters.count()) {
      throw new IllegalArgumentException("the assignment must have one entry for each cluster");
    }
    this.clusters = clusters;
    cells = Grouping.byArm(clusters.countsByBlock(), arms, treatedArm, clusters.weights());
    int small = 0;
    for (int b = 0; b < clusters.blocks(); b++) {
      int fewer = Math.min(cells.count(2 * b), cells.count(2 * b + 1));
      DesignException.throwIf(fewer == 0, Problem.BLOCK_LACKS_ARM);
      small += fewer == 1 ? 1 : 0;
    }
    smallBlocks = small;
  }

  private static int[] indicators(boolean[] treated) {
    int[] arms = new int[treated.length];
    for (int j = 0; j < arms.length; j++) {
      arms[j] = treated[j] ? 1 : 0;
    }
    return arms;
  }

  /** Returns the clusters. */
  public Clusters clusters() {
    return clusters;
  }

  /** Returns the partition into cells. */
  public Grouping cells() {
    return cells;
  }

  /** Returns T_j, 1 for a treated cluster and 0 for a control. */
  public int arm(int cluster) {
    return cells.of(cluster) & 1;
  }

  /** Returns s_j = 2 T_j - 1. */
  public int sign(int cluster) {
    return 2 * arm(cluster) - 1;
  }

  /** Returns T_j for every cluster. */
  public double[] indicator() {
    double[] indicator = new double[clusters.count()];
    Arrays.setAll(indicator, this::arm);
    return indicator;
  }

  /** Returns T~_j = T_j - p*_b for every cluster. */
  public double[] centred() {
    double[] centred = new double[clusters.count()];
    for (int j = 0; j < centred.length; j++) {
      int otherCell = cells.of(j) ^ 1;
      centred[j] = sign(j) * cells.weight(otherCell) / clusters.blockWeight(clusters.block(j));
    }
    return centred;
  }

  /**
   * Returns the factor by which the Hajek model multiplies the weights in each cell: m_b / m_bt,
   * corrected for what assignment did to those weights.
   *
   * @throws DesignException if that cannot be undone
   */
  public double[] inflations() {
    HajekWeights hajek = clusters.hajek();
    DesignException.throwIf(
        hajek.finding() == HajekWeights.Finding.FOLLOW_SHARES, Problem.WEIGHTS_FOLLOW_SHARES);
    double[] totals = new double[cells.groups()];
    for (int j = 0; j < hajek.weights().length; j++) {
      totals[cells.of(j)] += hajek.weights()[j];
    }
    double scale = clusters.totalWeight() / Vectors.sum(totals);
    double[] inflations = new double[totals.length];
    for (int cell = 0; cell < totals.length; cell++) {
      double correction = totals[cell] > 0 ? scale * totals[cell] / cells.weight(cell) : 1;
      inflations[cell] =
          hajek.finding() == HajekWeights.Finding.GROUPS_AGAINST_PERSONS
              ? clusters.whole().weights()[cell / 2] / cells.weight(cell)
              : correction * clusters.whole().counts()[cell / 2] / cells.count(cell);
    }
    return inflations;
  }

  /** Returns whether one of a block's cells has a single cluster. */
  public boolean isSmall(int block) {
    return cells.count(2 * block) == 1 || cells.count(2 * block + 1) == 1;
  }

  /** Returns the number of a cell's clusters that have anyone in the subgroup. */
  public int withMembers(int cell) {
    return (int) Arrays.stream(cells.members(cell)).filter(clusters::hasMembers).count();
  }

  /** Returns the number of small blocks. */
  public int smallBlocks() {
    return smallBlocks;
  }
}
