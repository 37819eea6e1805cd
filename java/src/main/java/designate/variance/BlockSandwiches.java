package designate.variance;

import designate.estimate.Contrast;
import designate.estimate.Grouping;
import designate.estimate.Projection;
import designate.numeric.Vectors;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;

/**
 * The CR2 variances of many blocks' effects, each at a cost that does not grow with the trial.
 * Outside a block, its effect is a combination of the slopes alone. So one pass sums over all the
 * clusters for the slopes, and each block then replaces the terms of its own clusters.
 */
final class BlockSandwiches {
  // An adjustment's eigenvalue below this would cost the df more than half their digits.
  private static final double STEADY = 1e-4;

  private final ClusterRows rows;
  private final HatMatrix hat;
  private final Projection projection;
  private final Grouping cells;
  private final SandwichSums slopeSums;
  private final BlockScores scores;
  private boolean steady = true;

  BlockSandwiches(ClusterRows rows, HatMatrix hat) {
    this.rows = rows;
    this.hat = hat;
    projection = rows.projection();
    cells = projection.sweep().groups();
    ClusterRows.Reach[] slopes = rows.ofWhitenedSlopes();
    slopeSums = new SandwichSums(slopes.length, globalLinks());
    double[] local = new double[projection.moments().clusters().count()];
    double[][] shared = new double[slopes.length][local.length];
    ClusterAdjustment.Part[] parts = new ClusterAdjustment.Part[slopes.length];
    for (int cell = 0; cell < cells.groups(); cell++) {
      for (int cluster : cells.members(cell)) {
        ClusterAdjustment adjustment = new ClusterAdjustment(rows, hat, cluster);
        steady &= adjustment.smallestEigenvalue() > STEADY;
        local[cluster] = adjustment.part(rows.inOwnBlock(cluster)).score();
        for (int r = 0; r < slopes.length; r++) {
          parts[r] = adjustment.part(slopes[r].coefficients().apply(cluster));
          shared[r][cluster] = parts[r].score();
        }
        slopeSums.add(parts);
      }
      slopeSums.endCell();
    }
    scores = new BlockScores(projection, local, shared);
  }

  private int globalLinks() {
    return 2 * (hat.size() - 1);
  }

  /** Returns whether {@link #ofBlock} is accurate, as it is unless a cluster has high leverage. */
  boolean isSteady() {
    return steady;
  }

  BlockScores scores() {
    return scores;
  }

  /** Returns a block's variance, as a single score. */
  Optional<Variance> ofBlock(int block) {
    Contrast contrast = Contrast.ofBlock(projection.assignment(), block);
    ClusterRows.Reach outside =
        rows.ofSlopes(MathArrays.scale(-1, projection.imbalance(contrast, 0)));
    SandwichSums replaced = new SandwichSums(1, globalLinks());
    SandwichSums own = new SandwichSums(1, globalLinks());
    for (int cell = 2 * block; cell < 2 * block + 2; cell++) {
      for (int cluster : cells.members(cell)) {
        ClusterAdjustment adjustment = new ClusterAdjustment(rows, hat, cluster);
        double[] coefficients = outside.coefficients().apply(cluster);
        replaced.add(adjustment.part(coefficients));
        own.add(adjustment.part(MathArrays.ebeAdd(coefficients, rows.inOwnBlock(cluster))));
      }
      replaced.endCell();
      own.endCell();
    }
    double[] totals = slopeSums.totals(BlockScores.imbalance(projection, block));
    Vectors.addScaled(totals, -1, replaced.totals(1), 0, totals.length);
    Vectors.addScaled(totals, 1, own.totals(1), 0, totals.length);
    return Variance.ifSeen(
        contrast.from(), scores.asOneScore(block), own.df(totals), SandwichSums.seenShare(totals));
  }
}
