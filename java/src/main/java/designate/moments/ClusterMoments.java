package designate.moments;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * All that the estimators need of a trial's rows. The columns are the covariates, then the
 * outcomes; estimators read the first outcome. Arrays are shared, not copied.
 *
 * @param clusters the clusters and their blocks
 * @param covariates v, the number of covariate columns
 * @param origin a typical value of each column, taken out of its means to save digits
 * @param means the weighted cluster means less the origin, by column and then by cluster
 * @param within the within-cluster weighted cross-products: one matrix by rows, or one for each
 *     block
 * @param outcomeSquares each cluster's own within sum of squares of the first outcome
 * @param products each cluster's own cross-products, where they were kept
 */
public record ClusterMoments(
    Clusters clusters,
    int covariates,
    double[] origin,
    double[][] means,
    double[][] within,
    double[] outcomeSquares,
    @Nullable ClusterProducts products) {

  /** Returns the moments of a single outcome that is known only by its cluster means. */
  public static ClusterMoments ofMeans(Clusters clusters, double[] means) {
    return new ClusterMoments(
        clusters,
        0,
        new double[1],
        new double[][] {means},
        new double[1][1],
        new double[means.length],
        null);
  }

  /** Returns the number of columns. */
  public int columns() {
    return origin.length;
  }

  /** Returns the number of within matrices; each serves a pool of blocks that share slopes. */
  public int pools() {
    return within.length;
  }

  /** Returns the pool that holds a block. */
  public int pool(int block) {
    return pools() == 1 ? 0 : block;
  }

  /** Returns the first cluster of a pool. */
  public int start(int pool) {
    return clusters.start(pool);
  }

  /** Returns the cluster after the last of a pool. */
  public int end(int pool) {
    return pools() == 1 ? clusters.count() : clusters.end(pool);
  }

  /** Returns a pool's total weight. */
  public double poolWeight(int pool) {
    return pools() == 1 ? clusters.totalWeight() : clusters.blockWeight(pool);
  }

  /** Returns one entry of a pool's within matrix. */
  public double within(int pool, int row, int column) {
    return within[pool][row * columns() + column];
  }

  /** Returns the weighted mean of a column over a pool, less the origin. */
  public double poolMean(int pool, int column) {
    return Vectors.dot(clusters.weights(), means[column], start(pool), end(pool))
        / poolWeight(pool);
  }

  /** Returns the value, less the origin, at which a pool's means are adjusted for a covariate. */
  public double centre(int pool, int covariate) {
    double[][] whole = clusters.whole().centres();
    if (whole.length == pools()) {
      return whole[pool][covariate];
    }
    return pools() == 1 && whole.length == clusters.blocks()
        ? averageOfBlocks(clusters.whole().weights(), covariate)
        : poolMean(pool, covariate);
  }

  /** Returns these moments with the covariates centred at a weighted mean of the blocks' means. */
  public ClusterMoments centredBy(double[] blockWeights) {
    WholeBlocks whole = clusters.whole();
    if (whole.centres().length == 1) {
      return this;
    }
    double[][] centre = new double[1][covariates];
    Arrays.setAll(centre[0], c -> averageOfBlocks(blockWeights, c));
    return withClusters(
        clusters.within(
            new WholeBlocks(whole.weights(), whole.counts(), whole.assigned(), centre)));
  }

  private double averageOfBlocks(double[] blockWeights, int covariate) {
    double sum = 0;
    for (int b = 0; b < blockWeights.length; b++) {
      sum += blockWeights[b] * blockCentre(b, covariate);
    }
    return sum / Vectors.sum(blockWeights);
  }

  /** Returns a covariate's weighted mean over all the arms of a block, less the origin. */
  public double blockCentre(int block, int covariate) {
    double[][] whole = clusters.whole().centres();
    return whole.length == clusters.blocks()
        ? whole[block][covariate]
        : blockMean(block, covariate);
  }

  /** Returns the weighted mean of a column over a block, less the origin. */
  public double blockMean(int block, int column) {
    return Vectors.dot(
            clusters.weights(), means[column], clusters.start(block), clusters.end(block))
        / clusters.blockWeight(block);
  }

  /**
   * Returns the moments of some of the clusters.
   *
   * @param chosen their numbers here, ascending
   * @param scales for each of the new blocks, a factor for its weights; or empty
   * @param matrices the within matrices of just those clusters
   */
  public ClusterMoments select(
      int[] chosen, int[] clustersPerBlock, double[] scales, double[][] matrices) {
    boolean all = chosen.length == clusters.count();
    if (all && scales.length == 0 && clusters.isLaidOutAs(clustersPerBlock)) {
      return new ClusterMoments(
          clusters, covariates, origin, means, matrices, outcomeSquares, products);
    }
    UnaryOperator<double[]> pick = values -> all ? values : Vectors.gather(values, chosen);
    double[] sizes = pick.apply(clusters.sizes());
    double[] weights = pick.apply(clusters.weights());
    double[] squares = pick.apply(outcomeSquares);
    double[] factors = scales.length == 0 ? scales : Vectors.repeat(scales, clustersPerBlock);
    if (factors.length > 0) {
      weights = Vectors.product(weights, factors);
      squares = Vectors.product(squares, factors);
    }
    return new ClusterMoments(
        new Clusters(clustersPerBlock, sizes, weights)
            .withEffectiveSizes(pick.apply(clusters.effectiveSizes()))
            .with(clusters.hajek().select(pick)),
        covariates,
        origin,
        Arrays.stream(means).map(pick).toArray(double[][]::new),
        matrices,
        squares,
        products == null || (all && factors.length == 0)
            ? products
            : products.select(chosen, j -> factors.length == 0 ? 1 : factors[j]));
  }

  /** Returns these moments as they would be if some columns were zero in every row. */
  public ClusterMoments without(int[] unused) {
    double[] newOrigin = origin.clone();
    double[][] newMeans = means.clone();
    double[][] newWithin = Arrays.stream(within).map(double[]::clone).toArray(double[][]::new);
    for (int column : unused) {
      newOrigin[column] = 0;
      newMeans[column] = new double[clusters.count()];
      for (double[] matrix : newWithin) {
        for (int other = 0; other < columns(); other++) {
          matrix[column * columns() + other] = 0;
          matrix[other * columns() + column] = 0;
        }
      }
    }
    return new ClusterMoments(
        clusters,
        covariates,
        newOrigin,
        newMeans,
        newWithin,
        outcomeSquares,
        products == null ? null : products.without(unused));
  }

  /** Returns these moments without the clusters' own cross-products. */
  public ClusterMoments withoutProducts() {
    return new ClusterMoments(clusters, covariates, origin, means, within, outcomeSquares, null);
  }

  /** Returns these moments with the same clusters described anew. */
  public ClusterMoments withClusters(Clusters same) {
    return new ClusterMoments(same, covariates, origin, means, within, outcomeSquares, products);
  }

  /** Returns the persons' weighted sum of squares of a column about its pool's mean. */
  public double totalSquares(int pool, int column) {
    return squaresAbout(poolMean(pool, column), pool, column);
  }

  /** Does the same about any value, less the origin. */
  public double squaresAbout(double centre, int pool, int column) {
    double[] values = means[column];
    double[] weights = clusters.weights();
    double even = 0;
    double odd = 0;
    int end = end(pool);
    int j = start(pool);
    for (; j < end - 1; j += 2) {
      even += weights[j] * (values[j] - centre) * (values[j] - centre);
      odd += weights[j + 1] * (values[j + 1] - centre) * (values[j + 1] - centre);
    }
    double last = j < end ? weights[j] * (values[j] - centre) * (values[j] - centre) : 0;
    double squares = within(pool, column, column) + even + odd + last;
    DesignException.throwIf(!Double.isFinite(squares), Problem.INVALID_VALUE);
    return squares;
  }

  /** Returns these moments with one within matrix for the whole trial. */
  public ClusterMoments pooled() {
    if (pools() == 1) {
      return this;
    }
    double[] sum = new double[columns() * columns()];
    for (double[] matrix : within) {
      Vectors.addScaled(sum, 1, matrix, 0, sum.length);
    }
    return new ClusterMoments(
        clusters, covariates, origin, means, new double[][] {sum}, outcomeSquares, products);
  }

  /** Returns the moments of one column, as an outcome with no covariates. */
  public ClusterMoments column(int column) {
    double squares = 0;
    for (int pool = 0; pool < pools(); pool++) {
      squares += within(pool, column, column);
    }
    return new ClusterMoments(
        clusters,
        0,
        new double[] {origin[column]},
        new double[][] {means[column]},
        new double[][] {{squares}},
        unknownSquares(),
        null);
  }

  private double[] unknownSquares() {
    double[] unknown = new double[clusters.count()];
    Arrays.fill(unknown, Double.NaN);
    return unknown;
  }

  /** Returns these moments with each cluster's own cross-products attached. */
  public ClusterMoments withProducts(ClusterProducts own) {
    return new ClusterMoments(clusters, covariates, origin, means, within, outcomeSquares, own);
  }

  /**
   * Returns the moments of the covariates and one outcome, a linear combination of the outcomes.
   */
  public ClusterMoments combineOutcomes(double... loadings) {
    int size = covariates + 1;
    double[] newOrigin = Arrays.copyOf(origin, size);
    double[][] newMeans = Arrays.copyOf(means, size);
    newOrigin[covariates] = 0;
    newMeans[covariates] = new double[clusters.count()];
    for (int k = 0; k < loadings.length; k++) {
      newOrigin[covariates] += loadings[k] * origin[covariates + k];
      Vectors.addScaled(
          newMeans[covariates], loadings[k], means[covariates + k], 0, clusters.count());
    }
    double[][] newWithin = new double[pools()][];
    for (int pool = 0; pool < pools(); pool++) {
      DMatrixRMaj matrix = DMatrixRMaj.wrap(columns(), columns(), within[pool]);
      newWithin[pool] = ClusterProducts.combineLastColumns(matrix, loadings).data;
    }
    return new ClusterMoments(
        clusters,
        covariates,
        newOrigin,
        newMeans,
        newWithin,
        unknownSquares(),
        products == null ? null : products.combineOutcomes(j -> loadings));
  }

  /**
   * Returns the moments of the first outcome plus a multiple of the second, which may differ
   * between the clusters that add to different within matrices. The clusters' own squares stay as
   * they were.
   */
  public ClusterMoments withSecondOutcomeAdded(
      IntToDoubleFunction ofCluster, IntToDoubleFunction ofMatrix) {
    double[][] newMeans = Arrays.copyOf(means, covariates + 1);
    newMeans[covariates] = new double[clusters.count()];
    Arrays.setAll(
        newMeans[covariates],
        j ->
            means[covariates][j]
                + ofCluster.applyAsDouble(j) * (origin[covariates + 1] + means[covariates + 1][j]));
    double[][] newWithin = new double[pools()][];
    Arrays.setAll(
        newWithin,
        p ->
            ClusterProducts.combineLastColumns(
                    DMatrixRMaj.wrap(columns(), columns(), within[p]),
                    new double[] {1, ofMatrix.applyAsDouble(p)})
                .data);
    return new ClusterMoments(
        clusters,
        covariates,
        Arrays.copyOf(origin, covariates + 1),
        newMeans,
        newWithin,
        outcomeSquares,
        products == null
            ? null
            : products.combineOutcomes(j -> new double[] {1, ofCluster.applyAsDouble(j)}));
  }
}
