package designate.variance;

import designate.estimate.Contrast;
import designate.estimate.Projection;
import designate.linearization.Linearization;
import designate.linearization.SingleUnits;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The cluster-robust sandwiches of the interacted and the restricted regression. */
public final class ClusterRobustVariance implements VarianceEstimator {
  private final Projection projection;
  private final Linearization estimate;
  private final SingleUnits.Centre centre;
  private final SeType type;
  private final ClusterRows rows;
  // Each of these takes a pass over the clusters, and is made when it is first needed.
  private @Nullable BiasReducedSandwich biasReduced;
  private @Nullable BlockSandwiches manyBlocks;
  private @Nullable BlockScores plainScores;

  /**
   * Prepares CR0, CR1 or CR2 for an estimate. Person-level fits need the clusters' own products.
   */
  public static VarianceEstimator of(Linearization estimate, SeType type) {
    ClusterRobustVariance sandwich = new ClusterRobustVariance(estimate, type);
    // With one row in each cluster, CR2 is the calibrated variance, which is faster and steadier.
    boolean oneRowEach = sandwich.rows.persons() == estimate.terms().length;
    return type == SeType.CR2 && oneRowEach ? new SingleUnitCorrection(estimate) : sandwich;
  }

  /** Returns the CR2 or the CR3 variances of combinations of a regression's common slopes. */
  public static List<Optional<Variance>> ofSlopes(
      Linearization estimate, double[][] loadings, boolean jackknife) {
    ClusterRows rows = new ClusterRows(estimate, SeType.CR2);
    return new BiasReducedSandwich(rows)
        .of(Arrays.stream(loadings).map(rows::ofSlopes).toList(), jackknife);
  }

  private ClusterRobustVariance(Linearization estimate, SeType type) {
    this.estimate = estimate;
    centre = SingleUnits.of(estimate.units()).centre();
    projection = SingleUnits.of(estimate.units()).projection();
    this.type = type;
    DesignException.throwIf(centre == SingleUnits.Centre.ARM, Problem.SE_NEEDS_REGRESSION);
    DesignException.throwIf(
        centre == SingleUnits.Centre.CELL && projection.assignment().smallBlocks() > 0,
        Problem.SE_NEEDS_LARGE_BLOCKS);
    rows = new ClusterRows(estimate, type);
    DesignException.throwIf(rows.persons() <= columns(), Problem.NO_DF);
  }

  private int columns() {
    return projection.sweep().rank() + projection.rank();
  }

  @Override
  public Variance ofAverage() {
    return variances(List.of(new Contrast(0, estimate.units().coefficients())))
        .get(0)
        .orElseThrow(() -> new DesignException(Problem.NO_DF));
  }

  @Override
  public List<Optional<Variance>> ofBlocks(int from, int to) {
    if (centre != SingleUnits.Centre.CELL) {
      throw new IllegalStateException("only the interacted regression has a term for each block");
    }
    List<Contrast> contrasts = new ArrayList<>();
    for (int block = from; block < to; block++) {
      contrasts.add(Contrast.ofBlock(projection.assignment(), block));
    }
    return variances(contrasts);
  }

  @Override
  public List<Optional<Variance>> ofBlocksApart(int from, int to, int wanted) {
    if (!together(wanted) || (type == SeType.CR2 && !manyBlocks().isSteady())) {
      return ofBlocks(from, to);
    }
    return IntStream.range(from, to).mapToObj(this::amongMany).toList();
  }

  @Override
  public BlockCovariance blockCovariance(int blocks) {
    if (!together(blocks)) {
      return VarianceEstimator.super.blockCovariance(blocks);
    }
    return (type == SeType.CR2 ? manyBlocks().scores() : plainScores())::covariance;
  }

  private boolean together(int blocks) {
    return centre == SingleUnits.Centre.CELL && BlockScores.pay(projection, blocks);
  }

  private Optional<Variance> amongMany(int block) {
    Clusters clusters = projection.moments().clusters();
    return type == SeType.CR2
        ? manyBlocks().ofBlock(block)
        : Optional.of(
            new Variance(
                clusters.start(block), plainScores().asOneScore(block), clusters.count() - 1));
  }

  private synchronized BiasReducedSandwich biasReduced() {
    if (biasReduced == null) {
      biasReduced = new BiasReducedSandwich(rows);
    }
    return biasReduced;
  }

  private synchronized BlockSandwiches manyBlocks() {
    if (manyBlocks == null) {
      manyBlocks = biasReduced().forManyBlocks();
    }
    return manyBlocks;
  }

  private synchronized BlockScores plainScores() {
    if (plainScores == null) {
      int clusters = projection.moments().clusters().count();
      plainScores =
          new BlockScores(
              projection,
              scores(new ClusterRows.Reach(0, clusters, rows::inOwnBlock)),
              Arrays.stream(rows.ofWhitenedSlopes()).map(this::scores).toArray(double[][]::new));
    }
    return plainScores;
  }

  private List<Optional<Variance>> variances(List<Contrast> contrasts) {
    List<ClusterRows.Reach> reaches = contrasts.stream().map(rows::ofContrast).toList();
    if (type == SeType.CR2) {
      return biasReduced().of(reaches);
    }
    int df = projection.moments().clusters().count() - 1;
    return reaches.stream()
        .map(reach -> Optional.of(new Variance(reach.from(), scores(reach), df)))
        .toList();
  }

  // The scores of CR0 or CR1.
  private double[] scores(ClusterRows.Reach reach) {
    double clusters = projection.moments().clusters().count();
    double stata = clusters / (clusters - 1) * (rows.persons() - 1) / (rows.persons() - columns());
    double factor = type == SeType.CR1 ? Math.sqrt(stata) : 1;
    double[] scores = new double[reach.to() - reach.from()];
    for (int j = reach.from(); j < reach.to(); j++) {
      scores[j - reach.from()] =
          factor * Vectors.dot(reach.coefficients().apply(j), rows.residualSums(j, 1));
    }
    return scores;
  }
}
