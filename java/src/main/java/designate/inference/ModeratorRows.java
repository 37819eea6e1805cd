package designate.inference;

import designate.estimate.Assignment;
import designate.estimate.Grouping;
import designate.estimate.Model;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The weights, block terms and cluster means of the moderators' regression, chosen so that both
 * arms' slopes stand for the same persons.
 *
 * <p>Weighting each row by its share of its arm does that in a large block. Elsewhere it leaves two
 * biases, of order 1 / k in a cell of k clusters, which do not shrink as blocks multiply: a block's
 * own term absorbs some of the variation between its clusters, and a share is a ratio of random
 * sums. So those blocks get weights that are fixed before assignment, and a term of their own only
 * where what it absorbs can be put back.
 */
final class ModeratorRows {
  private final Analysis analysis;
  private final ClusterMoments pooled;
  private final Clusters clusters;
  private final Grouping cells;
  private final boolean withinBlocks;
  private final int[] order;
  private final Clusters regrouped;

  ModeratorRows(Analysis analysis) {
    this.analysis = analysis;
    pooled = analysis.moments().pooled();
    clusters = pooled.clusters();
    cells = analysis.assignment().cells();
    withinBlocks = analysis.model() == Model.INTERACTED;
    // The blocks that share one term come last, as one block.
    int[] sharing = clustersWhere(false);
    order = IntStream.concat(Arrays.stream(clustersWhere(true)), Arrays.stream(sharing)).toArray();
    IntStream own = IntStream.range(0, clusters.blocks()).filter(this::hasOwnTerm);
    int[] counts =
        IntStream.concat(own.map(clusters::countIn), IntStream.of(sharing.length))
            .filter(count -> count > 0)
            .toArray();
    regrouped =
        new Clusters(
            counts, Vectors.gather(clusters.sizes(), order), Vectors.gather(weights(), order));
  }

  /** Returns the assignment of the clusters of {@link #moments}. */
  Assignment assignment() {
    boolean[] treated = new boolean[order.length];
    for (int j = 0; j < treated.length; j++) {
      treated[j] = analysis.assignment().arm(order[j]) == 1;
    }
    return new Assignment(regrouped, treated);
  }

  /** Returns the moments. Their within matrix is stale: ArmSlopes makes its own from products. */
  ClusterMoments moments() {
    double[][] means = new double[pooled.covariates() + 1][];
    double[] origin = new double[means.length];
    for (int c = 0; c < means.length; c++) {
      double[] given = pooled.means()[c];
      means[c] = Vectors.gather(withinBlocks ? comparableWithinBlocks(c) : given, order);
      // Rounding is judged by the origin's size, which must include what was subtracted.
      origin[c] = Math.abs(pooled.origin()[c]) + Vectors.largestSize(given);
    }
    double[] factors = new double[order.length];
    Arrays.setAll(factors, j -> regrouped.weights()[j] / clusters.weights()[order[j]]);
    ClusterProducts products = pooled.products();
    return new ClusterMoments(
        regrouped,
        pooled.covariates(),
        origin,
        means,
        pooled.within(),
        Vectors.product(Vectors.gather(pooled.outcomeSquares(), order), factors),
        products == null ? null : products.select(order, j -> factors[j]));
  }

  // With m clusters in all, 1 / k is then no more than 1 / sqrt(m), the order of a standard error.
  private boolean isLarge(int block) {
    double fewest = Math.min(cells.count(2 * block), cells.count(2 * block + 1));
    return clusters.blocks() == 1 || fewest * fewest >= clusters.count();
  }

  private boolean hasOwnTerm(int block) {
    return isLarge(block) || (withinBlocks && !analysis.assignment().isSmall(block));
  }

  private int[] clustersWhere(boolean ownTerm) {
    return IntStream.range(0, clusters.count())
        .filter(j -> hasOwnTerm(clusters.block(j)) == ownTerm)
        .toArray();
  }

  private double[] weights() {
    double[] weights = new double[clusters.count()];
    double[] totals = new double[2];
    for (int j = 0; j < weights.length; j++) {
      weights[j] = clusters.weights()[j] * inflation(cells.of(j));
      totals[analysis.assignment().arm(j)] += weights[j];
    }
    for (int j = 0; j < weights.length; j++) {
      weights[j] *= clusters.totalWeight() / 2 / totals[analysis.assignment().arm(j)];
    }
    return weights;
  }

  // The model's own in a large block, and otherwise the same with counts in place of weights.
  private double inflation(int cell) {
    int block = cell / 2;
    if (analysis.model() == Model.RESTRICTED) {
      return isLarge(block)
          ? cells.weight(cell ^ 1) / clusters.blockWeight(block)
          : (double) cells.count(cell ^ 1) / clusters.countIn(block);
    }
    return withinBlocks && isLarge(block)
        ? clusters.whole().weights()[block] / cells.weight(cell)
        : (double) clusters.whole().counts()[block] / cells.count(cell);
  }

  private double[] comparableWithinBlocks(int column) {
    double[] values = pooled.means()[column].clone();
    double[] deviations = cells.residuals(values);
    for (int j = 0; j < values.length; j++) {
      int block = clusters.block(j);
      if (!hasOwnTerm(block)) {
        values[j] -= level(column, j);
      } else if (!isLarge(block)) {
        values[j] += (stretch(cells.of(j)) - 1) * deviations[j];
      }
    }
    return values;
  }

  // A sum of squares about a mean is a sum over pairs of clusters. This turns the inverse chance
  // that one cluster is in the cell into the inverse chance that two are.
  private double stretch(int cell) {
    int block = cell / 2;
    double share = cells.weight(cell) / clusters.whole().weights()[block];
    return Math.sqrt(share * (clusters.whole().counts()[block] - 1) / (cells.count(cell) - 1));
  }

  // A covariate's mean over the whole block is fixed before assignment. The outcome's is not, so
  // it loses only the part that those means predict.
  private double level(int column, int cluster) {
    int block = clusters.block(cluster);
    int count = pooled.covariates();
    if (column < count) {
      return pooled.blockCentre(block, column);
    }
    int first = count * (1 - analysis.assignment().arm(cluster));
    double level = 0;
    for (int c = 0; c < count; c++) {
      level += analysis.fit().slopes()[0][first + c] * pooled.blockCentre(block, c);
    }
    return level;
  }
}
