package designate.bridge;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Distributions;

/**
 * A tiny analysis whose result is thrown away. Loading the classes takes most of a first fit's
 * time, so a second thread runs this while the first is still reading the rows.
 */
final class Rehearsal implements Runnable {
  @Override
  public void run() {
    Distributions.criticalT(0.05, 2);
    double[] sizes = {1, 2, 3, 4, 5, 6};
    double[][] means = {{0, 1, 4, 2, 0, 3}, {1, 0, 5, 3, 2, 2}};
    Clusters clusters = new Clusters(new int[] {sizes.length}, sizes, sizes);
    ClusterMoments moments =
        new ClusterMoments(
            clusters, 1, new double[2], means, new double[1][4], new double[sizes.length], null);
    boolean[] treated = {true, false, true, false, true, false};
    new Analysis(moments, new Assignment(clusters, treated), Options.defaults())
        .muchWiderCalibrated(0.05);
  }
}
