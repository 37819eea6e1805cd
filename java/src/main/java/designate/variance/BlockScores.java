package designate.variance;

import designate.estimate.Contrast;
import designate.estimate.Projection;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The scores of all the blocks' effects, without a score for each block in each cluster. Through
 * common slopes, block b's score in cluster j is l_j - d_b . g_j. Here l_j counts only in the
 * block's own clusters, d_b is the block's whitened imbalance, and all blocks share g_j.
 */
final class BlockScores {
  private final double[][] imbalances;
  // For each block: the sum of l_j^2, the sums of l_j g_j, and d_b times the sum of g_j g_j'.
  private final double[] ownSquares;
  private final double[][] ownProducts;
  private final double[][] sharedProducts;

  /** Returns whether so many blocks are cheaper taken together than one at a time. */
  static boolean pay(Projection projection, int blocks) {
    int rank = projection.rank();
    return projection.moments().pools() == 1 && rank > 0 && blocks > rank * (rank + 1);
  }

  /** Returns d_b. */
  static double[] imbalance(Projection projection, int block) {
    Contrast contrast = Contrast.ofBlock(projection.assignment(), block);
    return projection.factor(0).whiten(projection.imbalance(contrast, 0));
  }

  /** Takes l_j for every cluster, and g_j by column. */
  BlockScores(Projection projection, double[] local, double[][] shared) {
    Clusters clusters = projection.assignment().clusters();
    DMatrixRMaj products = new DMatrixRMaj(shared.length, shared.length);
    Vectors.addCrossProducts(shared, shared, 0, local.length, products);
    imbalances = new double[clusters.blocks()][];
    ownSquares = new double[clusters.blocks()];
    ownProducts = new double[clusters.blocks()][shared.length];
    sharedProducts = new double[clusters.blocks()][];
    for (int b = 0; b < clusters.blocks(); b++) {
      int from = clusters.start(b);
      int to = clusters.end(b);
      imbalances[b] = imbalance(projection, b);
      ownSquares[b] = Vectors.dot(local, local, from, to);
      Arrays.setAll(ownProducts[b], r -> Vectors.dot(local, shared[r], from, to));
      DMatrixRMaj column = DMatrixRMaj.wrap(shared.length, 1, imbalances[b]);
      sharedProducts[b] = CommonOps_DDRM.mult(products, column, null).data;
    }
  }

  /** Returns the sum of the products of two blocks' scores. */
  double covariance(int first, int second) {
    double sum =
        Vectors.dot(imbalances[first], sharedProducts[second])
            - Vectors.dot(imbalances[first], ownProducts[second])
            - Vectors.dot(imbalances[second], ownProducts[first]);
    return first == second ? Math.max(0, ownSquares[first] + sum) : sum;
  }

  /** Returns a block's variance as one score. */
  double[] asOneScore(int block) {
    return new double[] {Math.sqrt(covariance(block, block))};
  }
}
