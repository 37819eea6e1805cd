package designate.planning;

import designate.numeric.Vectors;
import designate.randomization.Allocation;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Raab and Butcher's score of an assignment: the sum, over the standardized columns, of the square
 * of the treated clusters' total less its expectation. With over two arms it is summed over arms.
 */
public final class BalanceScore {
  // A spread below this share of a column's size is rounding noise.
  private static final double NOISE = 1e-13;

  private final int arms;
  private final int[] armCounts;
  private final double[] means;
  private final double[] deviations;
  private final boolean[] varies;

  // Standardized, then centred in blocks: an arm's total of these is expected to be zero.
  private final double[][] centred;

  /** Prepares columns that hold one value for each cluster. */
  public BalanceScore(Allocation allocation, double[][] columns) {
    arms = allocation.arms();
    armCounts = new int[arms];
    Arrays.setAll(armCounts, a -> Arrays.stream(allocation.counts()).mapToInt(c -> c[a]).sum());
    means = Arrays.stream(columns).mapToDouble(StatUtils::mean).toArray();
    deviations = new double[columns.length];
    varies = new boolean[columns.length];
    centred = new double[columns.length][allocation.clusters()];
    for (int c = 0; c < columns.length; c++) {
      deviations[c] = Math.sqrt(StatUtils.variance(columns[c]));
      double[] gaps = centredInBlocks(allocation, columns[c]);
      double noise = NOISE * Vectors.largestSize(columns[c]);
      varies[c] = Arrays.stream(gaps).anyMatch(gap -> Math.abs(gap) > noise);
      for (int j = 0; varies[c] && j < gaps.length; j++) {
        centred[c][j] = gaps[j] / deviations[c];
      }
    }
  }

  private static double[] centredInBlocks(Allocation allocation, double[] column) {
    double[] gaps = column.clone();
    // The second pass removes the error of a large mean, which would otherwise break ties.
    for (int pass = 0; pass < 2; pass++) {
      int j = 0;
      for (int b = 0; b < allocation.counts().length; b++) {
        int end = j + allocation.clustersIn(b);
        double mean = StatUtils.mean(gaps, j, end - j);
        for (; j < end; j++) {
          gaps[j] -= mean;
        }
      }
    }
    return gaps;
  }

  /** Returns whether a column varies within blocks. One that does not adds nothing to a score. */
  public boolean varies(int column) {
    return varies[column];
  }

  /** Returns an assignment's score; lower is better. */
  public double of(int[] assignment) {
    double score = 0;
    for (int c = 0; c < centred.length; c++) {
      double[] totals = totals(c, assignment);
      score += arms == 2 ? totals[1] * totals[1] : StatUtils.sumSq(totals);
    }
    return score;
  }

  /**
   * Returns the score over the sum of the squared differences between two arms' standardized means,
   * or NaN if there are more arms.
   */
  public double multiplier() {
    double pairing = (double) armCounts[0] * armCounts[1] / (armCounts[0] + armCounts[1]);
    return arms == 2 ? pairing * pairing : Double.NaN;
  }

  /** Returns a column's mean in each arm, net of the differences between blocks. */
  public double[] armMeans(int column, int[] assignment) {
    return Arrays.stream(standardMeans(column, assignment))
        .map(mean -> means[column] + deviations[column] * mean)
        .toArray();
  }

  /** Returns the largest difference between two of those means, in standard deviations. */
  public double largestDifference(int column, int[] assignment) {
    double[] standard = standardMeans(column, assignment);
    double difference = StatUtils.max(standard) - StatUtils.min(standard);
    return difference > NOISE ? difference : 0;
  }

  private double[] standardMeans(int column, int[] assignment) {
    double[] totals = totals(column, assignment);
    Arrays.setAll(totals, arm -> totals[arm] / armCounts[arm]);
    return totals;
  }

  private double[] totals(int column, int[] assignment) {
    double[] totals = new double[arms];
    for (int j = 0; j < assignment.length; j++) {
      totals[assignment[j]] += centred[column][j];
    }
    return totals;
  }
}
