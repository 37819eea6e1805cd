package designate.diagnostics;

import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Grouping;
import designate.estimate.Level;
import designate.inference.JointTest;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.HajekWeights;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;

/** Baseline equivalence of the arms, under the design and the weights of the impact estimate. */
public final class Balance {
  private final ClusterMoments moments;
  private final Assignment assignment;

  /** Prepares the comparison of the moments' covariates. */
  public Balance(ClusterMoments moments, Assignment assignment) {
    this.moments = moments.pooled();
    this.assignment = assignment;
  }

  /**
   * Returns Hansen and Bowers's (2008) test of all covariates at once; empty if none varies between
   * the clusters of a block. Treatment cannot change a covariate, so the covariance of the
   * differences over assignments is known, not estimated.
   */
  public Optional<JointTest> jointTest() {
    Clusters clusters = moments.clusters();
    HajekWeights hajek = clusters.hajek();
    // The covariance is known only for weights that assignment did not set.
    if (hajek.finding() == HajekWeights.Finding.FOLLOW_SHARES) {
      return Optional.empty();
    }
    ClusterMoments fixed =
        hajek.finding() == HajekWeights.Finding.PROBABILITIES_KEPT
            ? moments.withClusters(
                new Clusters(clusters.countsByBlock(), clusters.sizes(), hajek.weights()))
            : moments;
    Covariates covariates = new Covariates(fixed, Level.CLUSTER);
    double[][] centred = covariates.swept(Grouping.ofBlocks(clusters)::residuals);
    double[][] totals = covariates.weighted(centred);
    int[] varying = covariates.factor(0, centred, totals).kept();
    double[] differences = new double[varying.length];
    double[][] scaled = new double[varying.length][clusters.count()];
    for (int j = 0; j < clusters.count(); j++) {
      int block = clusters.block(j);
      double inBlock = clusters.countIn(block);
      double share = assignment.cells().count(2 * block + 1) / inBlock;
      double spread = share * (1 - share);
      double inflation = clusters.whole().counts()[block] / inBlock;
      for (int c = 0; c < varying.length; c++) {
        double total = inflation * totals[varying[c]][j];
        differences[c] += assignment.arm(j) * total / spread;
        scaled[c][j] = total * Math.sqrt(inBlock / (inBlock - 1) / spread);
      }
    }
    DMatrixRMaj covariance = new DMatrixRMaj(varying.length, varying.length);
    Vectors.addCrossProducts(scaled, scaled, 0, clusters.count(), covariance);
    double[] whitened = new OrderedCholesky(covariance).whiten(differences);
    return whitened.length == 0
        ? Optional.empty()
        : Optional.of(JointTest.chiSquared(Vectors.dot(whitened, whitened), whitened.length));
  }
}
