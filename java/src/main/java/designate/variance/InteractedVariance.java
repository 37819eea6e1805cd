package designate.variance;

import designate.estimate.Assignment;
import designate.estimate.Contrast;
import designate.estimate.Grouping;
import designate.estimate.Projection;
import designate.linearization.Linearization;
import designate.linearization.SingleUnits;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Optional;
import java.util.Set;

/**
 * The design variance of Theorem 1: V_b = s2_b1 / m_b1 + s2_b0 / m_b0 and V = sum q_b^2 V_b. Small
 * blocks enter through the spread of their effects (Imai, King and Nall 2009).
 */
final class InteractedVariance {
  private final Projection projection;
  private final double[] values;
  private final Assignment assignment;
  private final Clusters clusters;
  private final double[] covariateDf;
  private final Set<Refinement> refinements;
  private final double[] residuals;

  InteractedVariance(Linearization estimate, double[] covariateDf, Set<Refinement> refinements) {
    projection = SingleUnits.of(estimate.units()).projection();
    values = estimate.terms();
    this.covariateDf = covariateDf;
    this.refinements = refinements;
    assignment = projection.assignment();
    clusters = assignment.clusters();
    residuals = assignment.cells().residuals(values);
  }

  Variance ofAverage() {
    double[] scores = new double[clusters.count()];
    boolean byBlock = covariateDf.length > 1;
    double df = DesignVariance.largeBlockDf(assignment) - (byBlock ? 0 : covariateDf[0]);
    for (int b = 0; b < clusters.blocks(); b++) {
      if (!assignment.isSmall(b)) {
        double own = score(b, clusters.blockShare(b), scores, 0);
        DesignException.throwIf(own == 0, Problem.NO_DESIGN_DF);
        df -= byBlock ? covariateDf[b] : 0;
      }
    }
    if (assignment.smallBlocks() > 0) {
      scoreSmallBlocks(scores);
      df += Math.max(1, assignment.smallBlocks() - 1);
    }
    return new Variance(0, scores, DesignVariance.positive(df));
  }

  Optional<Variance> ofBlock(int block) {
    double[] scores = new double[clusters.countIn(block)];
    double df = score(block, 1, scores, clusters.start(block));
    return df == 0
        ? Optional.empty()
        : Optional.of(new Variance(clusters.start(block), scores, df));
  }

  // Puts a multiple of a block's scores in an array that starts at the cluster `offset`. Returns
  // their df, or 0 if there are none.
  private double score(int block, double multiple, double[] scores, int offset) {
    Grouping cells = assignment.cells();
    ClusterMoments moments = projection.moments();
    int pool = moments.pool(block);
    double[] denominators = new double[2];
    double[] factors = new double[2];
    for (int arm = 0; arm < 2; arm++) {
      int cell = 2 * block + arm;
      denominators[arm] =
          cells.count(cell) - 1 - covariateDf[pool] * cells.weight(cell) / moments.poolWeight(pool);
      if (!DesignVariance.isPositive(denominators[arm])) {
        return 0;
      }
      factors[arm] =
          (2 * arm - 1) * Math.sqrt(cells.count(cell) / denominators[arm]) / cells.weight(cell);
    }
    double scale = multiple;
    if (refinements.contains(Refinement.BOUND)) {
      scale *= Math.sqrt(shareLeftByBound(block, factors));
    }
    if (refinements.contains(Refinement.COLLINEARITY)) {
      scale *= Math.sqrt(inflation(block));
    }
    int end = clusters.end(block);
    for (int j = clusters.start(block); j < end; j++) {
      scores[j - offset] = scale * score(j, factors);
    }
    return denominators[0] + denominators[1];
  }

  // A cluster's score is its arm's factor times w_j e_j.
  private double score(int cluster, double[] factors) {
    return factors[assignment.arm(cluster)] * clusters.weights()[cluster] * residuals[cluster];
  }

  private double shareLeftByBound(int block, double[] factors) {
    double[] armVariances = new double[2];
    for (int j = clusters.start(block); j < clusters.end(block); j++) {
      armVariances[assignment.arm(j)] += score(j, factors) * score(j, factors);
    }
    double gap =
        Math.sqrt(armVariances[1] * assignment.cells().count(2 * block + 1))
            - Math.sqrt(armVariances[0] * assignment.cells().count(2 * block));
    return gap == 0
        ? 1
        : 1 - gap * gap / clusters.whole().assigned()[block] / (armVariances[0] + armVariances[1]);
  }

  // 1 / (1 - R2_b) = 1 + (W_b1 W_b0 / W_b) d_b' Sxx^-1 d_b
  private double inflation(int block) {
    Contrast contrast = Contrast.ofBlock(assignment, block);
    int pool = projection.moments().pool(block);
    double[] whitened = projection.factor(pool).whiten(projection.imbalance(contrast, pool));
    double treatedShare = assignment.cells().weight(2 * block + 1) / clusters.blockWeight(block);
    return 1
        + treatedShare * assignment.cells().weight(2 * block) * Vectors.dot(whitened, whitened);
  }

  private void scoreSmallBlocks(double[] scores) {
    int small = assignment.smallBlocks();
    double[] terms = new double[clusters.blocks()];
    double smallSum = 0;
    double otherSum = 0;
    double otherShare = 0;
    for (int b = 0; b < terms.length; b++) {
      terms[b] = clusters.blockShare(b) * Contrast.ofBlock(assignment, b).apply(values);
      if (assignment.isSmall(b)) {
        smallSum += terms[b];
      } else {
        otherSum += terms[b];
        otherShare += clusters.blockShare(b);
      }
    }
    for (int b = 0; b < terms.length; b++) {
      if (assignment.isSmall(b)) {
        scores[clusters.start(b)] =
            small == 1
                ? terms[b] - clusters.blockShare(b) * otherSum / otherShare
                : Math.sqrt(small / (small - 1.0)) * (terms[b] - smallSum / small);
      }
    }
  }
}
