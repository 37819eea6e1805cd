package designate.variance;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Contrast;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Bell-McCaffrey correction at the level of cluster means, with Satterthwaite's df: V = sum k_u
 * (L u)_u^2, where k_u is the contributor's sum of c_j^2 over B_uu. It is unbiased when the cluster
 * means have equal variance, and costs O(m v^2).
 */
public final class CalibratedVariance implements VarianceEstimator {
  private final AdjustedMeans fit;
  private final Regression regression;
  private final Assignment assignment;
  private @Nullable Scorer blockScorer;
  private @Nullable SharedSlopeTerms sharedTerms;

  /** Prepares the variances of a fit. */
  public CalibratedVariance(AdjustedMeans fit) {
    this.fit = fit;
    regression = fit.regression();
    assignment = regression.assignment();
  }

  @Override
  public Variance ofAverage() {
    DesignException.throwIf(
        regression.model() == Model.INTERACTED && assignment.smallBlocks() > 0,
        Problem.SE_NEEDS_LARGE_BLOCKS);
    Contributors contributors =
        regression.model() == Model.HAJEK
            ? new HajekContributors(assignment, regression.contrast())
            : new SweepContributors(regression.sweep(), fit.values().length);
    return new Scorer(contributors)
        .of(regression.contrast())
        .orElseThrow(() -> new DesignException(Problem.NO_DF));
  }

  private synchronized Scorer blockScorer() {
    if (blockScorer == null) {
      // Residuals about the cell means leave out the differences between the blocks' effects.
      blockScorer =
          new Scorer(
              new SweepContributors(Model.INTERACTED.sweep(assignment), fit.values().length));
    }
    return blockScorer;
  }

  @Override
  public List<Optional<Variance>> ofBlocks(int from, int to) {
    List<Optional<Variance>> variances = new ArrayList<>();
    for (int block = from; block < to; block++) {
      variances.add(
          assignment.isSmall(block)
              ? Optional.empty()
              : blockScorer().of(Contrast.ofBlock(assignment, block)));
    }
    return variances;
  }

  @Override
  public List<Optional<Variance>> ofBlocksApart(int from, int to, int wanted) {
    Optional<SharedSlopeTerms> shared = sharedTerms(wanted);
    if (shared.isEmpty()) {
      return ofBlocks(from, to);
    }
    return IntStream.range(from, to)
        .mapToObj(b -> assignment.isSmall(b) ? Optional.<Variance>empty() : shared.get().ofBlock(b))
        .toList();
  }

  @Override
  public BlockCovariance blockCovariance(int blocks) {
    return sharedTerms(blocks)
        .<BlockCovariance>map(terms -> terms.scores()::covariance)
        .orElseGet(() -> VarianceEstimator.super.blockCovariance(blocks));
  }

  private synchronized Optional<SharedSlopeTerms> sharedTerms(int blocks) {
    if (sharedTerms == null
        && BlockScores.pay(regression, blocks)
        && blockScorer().map.isSteady()) {
      sharedTerms = new SharedSlopeTerms(regression, blockScorer().map, blockScorer().residuals);
    }
    return Optional.ofNullable(sharedTerms);
  }

  /** Scores any contrast on one set of contributors. */
  private final class Scorer {
    private final Contributors contributors;
    private final ResidualMap map;
    private final double[] residuals;

    Scorer(Contributors contributors) {
      this.contributors = contributors;
      map = new ResidualMap(contributors, regression);
      residuals = contributors.apply(fit.values());
    }

    Optional<Variance> of(Contrast contrast) {
      Contrast total = regression.throughSlopes(contrast);
      int from = total.from();
      double[] coefficients = total.coefficients();
      double[] k = new double[coefficients.length];
      for (int i = 0; i < k.length; i++) {
        k[contributors.contributorOf(from + i) - from] += coefficients[i] * coefficients[i];
      }
      double[] scores = new double[k.length];
      for (int i = 0; i < k.length; i++) {
        k[i] = map.diagonal(from + i) > 0 ? k[i] / map.diagonal(from + i) : 0;
        scores[i] =
            contributors.orientation(coefficients[i]) * Math.sqrt(k[i]) * residuals[from + i];
      }
      Satterthwaite sums = map.satterthwaite(from, k);
      double seen = sums.trace() / Vectors.dot(coefficients, coefficients);
      return Variance.ifSeen(from, scores, sums.df(), seen);
    }
  }
}
