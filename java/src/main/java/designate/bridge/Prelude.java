package designate.bridge;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Distributions;
import designate.numeric.Vectors;

/**
 * Analyses four made-up clusters on a thread of its own. That loads the classes for the later steps
 * of a first fit, while R's thread loads those that read its rows.
 */
final class Prelude extends Thread {
  Prelude() {
    super("designate-prelude");
    setDaemon(true);
  }

  @Override
  public void run() {
    Distributions.criticalT(0.05, 2);
    double[] ones = Vectors.filled(4, 1);
    Clusters clusters = new Clusters(new int[] {4}, ones, ones);
    ClusterMoments moments = ClusterMoments.ofMeans(clusters, new double[] {1, 2, 4, 8});
    Assignment assignment = Assignment.of(clusters, new int[] {0, 0, 1, 1}, 1);
    new Analysis(moments, assignment, Options.defaults()).muchWiderCalibrated(0.05);
  }
}
