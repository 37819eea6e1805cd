package designate.variance;

import designate.estimate.Assignment;
import designate.estimate.Contrast;
import designate.estimate.Projection;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * The calibrated variances of many blocks' effects, each at a cost that does not grow with the
 * trial. Through common slopes, a block's coefficient on any cluster is c_j = a_j - z_j . d, where
 * d is the block's whitened imbalance and a_j is zero outside it. So k_j = c_j^2 / B_jj is a term
 * within the block, plus the products d_r d_s times vectors that all blocks share. The variance is
 * linear in k, and the denominator of the df quadratic.
 */
final class SharedSlopeTerms {
  private final Projection projection;
  private final ResidualProducts map;
  private final double[] residuals;
  private final double[][] directions;
  private final double[] inverses;
  private final int[][] pairs;
  // For each pair's vector k: its variance, its sums of k_j B_jj and of c_j^2, its products with
  // the other pairs' vectors through the squares of B, and those with each block's own term.
  private final double[][] totals;
  private final double[][] products;
  private final double[][] crossings;

  /** Returns the pairs (r, s) of some numbers, with s at most r. */
  static int[][] pairs(int count) {
    return IntStream.range(0, count)
        .boxed()
        .flatMap(r -> IntStream.rangeClosed(0, r).mapToObj(s -> new int[] {r, s}))
        .toArray(int[][]::new);
  }

  /** Returns each pair's coefficient in the square of a combination. */
  static double[] loadings(int[][] pairs, double[] weights) {
    double[] loadings = new double[pairs.length];
    Arrays.setAll(
        loadings,
        p -> (pairs[p][0] == pairs[p][1] ? 1 : 2) * weights[pairs[p][0]] * weights[pairs[p][1]]);
    return loadings;
  }

  SharedSlopeTerms(Projection projection, ResidualProducts map, double[] residuals) {
    this.projection = projection;
    this.map = map;
    this.residuals = residuals;
    directions = map.right(projection.rank());
    inverses = new double[residuals.length];
    Arrays.setAll(inverses, j -> map.diagonal(j) > 0 ? 1 / map.diagonal(j) : 0);
    pairs = pairs(directions.length);
    Clusters clusters = projection.assignment().clusters();
    double[] local = new double[residuals.length];
    for (int b = 0; b < clusters.blocks(); b++) {
      double[] own = localTerm(b, BlockScores.imbalance(projection, b));
      System.arraycopy(own, 0, local, clusters.start(b), own.length);
    }
    local = Vectors.product(local, inverses);
    totals = new double[pairs.length][];
    products = new double[pairs.length][pairs.length];
    crossings = new double[clusters.blocks()][pairs.length];
    for (int p = 0; p < pairs.length; p++) {
      double[] squares = Vectors.product(directions[pairs[p][0]], directions[pairs[p][1]]);
      totals[p] = totals(0, squares);
      double[] through = map.squaredTimes(0, Vectors.product(squares, inverses));
      for (int b = 0; b < clusters.blocks(); b++) {
        crossings[b][p] = Vectors.dot(local, through, clusters.start(b), clusters.end(b));
      }
      DMatrixRMaj others = new DMatrixRMaj(directions.length, directions.length);
      Vectors.addCrossProducts(
          directions, Vectors.product(through, inverses), 0, through.length, others);
      Arrays.setAll(products[p], q -> others.get(pairs[q][0], pairs[q][1]));
    }
  }

  /** Returns the blocks' scores, each of which is c_j times a residual over the root of B_jj. */
  BlockScores scores() {
    Assignment assignment = projection.assignment();
    double[] scaled = new double[residuals.length];
    Arrays.setAll(scaled, j -> residuals[j] * Math.sqrt(inverses[j]));
    double[] local = new double[residuals.length];
    Arrays.setAll(local, j -> assignment.sign(j) * assignment.cells().share(j) * scaled[j]);
    return new BlockScores(
        projection,
        local,
        Arrays.stream(directions).map(z -> Vectors.product(z, scaled)).toArray(double[][]::new));
  }

  // What c_j^2 has beyond (z_j . d)^2, for the block's own clusters.
  private double[] localTerm(int block, double[] imbalance) {
    Contrast contrast = Contrast.ofBlock(projection.assignment(), block);
    double[] term = contrast.coefficients();
    for (int i = 0; i < term.length; i++) {
      double global = 0;
      for (int r = 0; r < imbalance.length; r++) {
        global += imbalance[r] * directions[r][contrast.from() + i];
      }
      term[i] *= term[i] - 2 * global;
    }
    return term;
  }

  private double[] totals(int from, double[] squares) {
    double[] sums = new double[3];
    for (int i = 0; i < squares.length; i++) {
      sums[0] += squares[i] * inverses[from + i] * residuals[from + i] * residuals[from + i];
      sums[1] += inverses[from + i] > 0 ? squares[i] : 0;
      sums[2] += squares[i];
    }
    return sums;
  }

  /** Returns a block's variance, as a single score. */
  Optional<Variance> ofBlock(int block) {
    int from = projection.assignment().clusters().start(block);
    double[] imbalance = BlockScores.imbalance(projection, block);
    double[] local = localTerm(block, imbalance);
    double[] k = Vectors.product(local, Arrays.copyOfRange(inverses, from, from + local.length));
    double[] loadings = loadings(pairs, imbalance);
    double[] sums = totals(from, local);
    double squares = Vectors.dot(k, map.squaredTimes(from, k));
    for (int p = 0; p < pairs.length; p++) {
      Vectors.addScaled(sums, loadings[p], totals[p], 0, sums.length);
      squares += loadings[p] * (2 * crossings[block][p] + Vectors.dot(products[p], loadings));
    }
    double[] score = {Math.sqrt(Math.max(0, sums[0]))};
    return Variance.ifSeen(from, score, sums[1] * sums[1] / squares, sums[1] / sums[2]);
  }
}
