package designate.inference;

import designate.estimate.Assignment;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.moments.WholeBlocks;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * Slopes by arm (Lin 2013), as common slopes on the columns T (x - mean x) and then (1 - T)(x -
 * mean x). Each arm's within matrix comes from its clusters' own products.
 */
final class ArmSlopes {
  /** Whose mean of x is subtracted. An effect is then that at this mean. */
  enum Centre {
    TRIAL,
    BLOCK
  }

  private ArmSlopes() {}

  /**
   * Returns the moments of those 2v columns and the first outcome.
   *
   * @param moments pooled moments, with the clusters' products unless each has one row
   * @param withProducts whether the result needs its own products, for a cluster-robust error
   */
  static ClusterMoments split(
      ClusterMoments moments, Assignment assignment, Centre centre, boolean withProducts) {
    Clusters clusters = moments.clusters();
    ClusterProducts products = moments.products();
    int count = moments.covariates();
    DesignException.throwIf(
        products == null && clusters.persons() > clusters.count(), Problem.SE_NEEDS_ROWS);
    double[][] means = new double[2 * count + 1][clusters.count()];
    double[] origin = new double[means.length];
    for (int c = 0; c < count; c++) {
      double[] centres = centres(moments, c, centre);
      for (int j = 0; j < clusters.count(); j++) {
        means[c + count * (1 - assignment.arm(j))][j] =
            moments.means()[c][j] - centres[clusters.block(j)];
      }
      // Rounding is judged by the origin's size, which must include what was subtracted.
      origin[c] = Math.abs(moments.origin()[c]) + Vectors.largestSize(centres);
      origin[c + count] = origin[c];
    }
    means[2 * count] = moments.means()[count];
    origin[2 * count] = moments.origin()[count];

    int[][] places = new int[2][count + 1];
    for (int arm = 0; arm < 2; arm++) {
      places[arm] = MathArrays.sequence(count + 1, count * (1 - arm), 1);
      places[arm][count] = 2 * count;
    }
    double[] within = new double[means.length * means.length];
    for (int j = 0; products != null && j < clusters.count(); j++) {
      DMatrixRMaj own = products.get(j, 1);
      int[] place = places[assignment.arm(j)];
      for (int r = 0; r <= count; r++) {
        for (int c = 0; c <= count; c++) {
          within[place[r] * means.length + place[c]] += own.get(r + 1, c + 1);
        }
      }
    }
    WholeBlocks whole = clusters.whole();
    return new ClusterMoments(
        clusters.within(
            new WholeBlocks(
                whole.weights(), whole.counts(), whole.assigned(), new double[1][2 * count])),
        2 * count,
        origin,
        means,
        new double[][] {within},
        moments.outcomeSquares(),
        products == null || !withProducts
            ? null
            : products.spread(means.length, j -> places[assignment.arm(j)]));
  }

  private static double[] centres(ClusterMoments moments, int covariate, Centre centre) {
    double[] centres = new double[moments.clusters().blocks()];
    if (centre == Centre.BLOCK) {
      Arrays.setAll(centres, b -> moments.blockCentre(b, covariate));
    } else {
      Arrays.fill(centres, moments.centre(0, covariate));
    }
    return centres;
  }
}
