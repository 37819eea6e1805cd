package designate.diagnostics;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The shares of the persons assigned who are not in the analysis.
 *
 * @param overall the share in both arms together
 * @param control the share in the control arm
 * @param treated the share in the treated arm
 * @param differential the effect of treatment on being lost, estimated under the trial's design
 */
public record Attrition(double overall, double control, double treated, Estimate differential) {
  /**
   * Computes attrition from counts, for clusters listed block by block.
   *
   * @param block each cluster's block, ascending
   */
  public static Attrition of(int[] block, boolean[] treated, double[] assigned, double[] lost) {
    double[] armAssigned = new double[2];
    double[] armLost = new double[2];
    for (int j = 0; j < block.length; j++) {
      armAssigned[treated[j] ? 1 : 0] += assigned[j];
      armLost[treated[j] ? 1 : 0] += lost[j];
    }
    return new Attrition(
        StatUtils.sum(armLost) / StatUtils.sum(armAssigned),
        armLost[0] / armAssigned[0],
        armLost[1] / armAssigned[1],
        differential(block, treated, assigned, lost));
  }

  private static Estimate differential(
      int[] block, boolean[] treated, double[] assigned, double[] lost) {
    boolean[][] hasArm = new boolean[block[block.length - 1] + 1][2];
    for (int j = 0; j < block.length; j++) {
      hasArm[block[j]][treated[j] ? 1 : 0] = true;
    }
    int[] counts = new int[hasArm.length];
    int[] kept =
        IntStream.range(0, block.length)
            .filter(j -> hasArm[block[j]][0] && hasArm[block[j]][1])
            .toArray();
    double[] sizes = new double[kept.length];
    double[] shares = new double[kept.length];
    boolean[] arms = new boolean[kept.length];
    for (int i = 0; i < kept.length; i++) {
      counts[block[kept[i]]]++;
      sizes[i] = assigned[kept[i]];
      shares[i] = lost[kept[i]] / sizes[i];
      arms[i] = treated[kept[i]];
    }
    Clusters clusters =
        new Clusters(Arrays.stream(counts).filter(count -> count > 0).toArray(), sizes, sizes);
    try {
      return new Analysis(
              ClusterMoments.ofMeans(clusters, shares),
              new Assignment(clusters, arms),
              Options.defaults())
          .estimate();
    } catch (DesignException tooSmall) {
      return new Estimate(Double.NaN, Double.NaN, Double.NaN);
    }
  }
}
