package designate.variance;

import designate.estimate.Assignment;
import designate.estimate.Contrast;
import designate.estimate.Projection;
import designate.estimate.Sweep;
import designate.linearization.Linearization;
import designate.linearization.SingleUnits;
import designate.linearization.Units;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fast algorithm for {@link CalibratedVariance} where each cluster is one unit: V = sum k_u (L
 * u)_u^2, where k_u is the owner's sum of c_j^2 over B_uu. It costs O(m v^2).
 */
final class SingleUnitCorrection implements VarianceEstimator {
  private final Units units;
  private final double[] terms;
  private final SingleUnits.Centre centre;
  private final Projection projection;
  private final Assignment assignment;
  private @Nullable Scorer blockScorer;
  private @Nullable SharedSlopeTerms sharedTerms;

  SingleUnitCorrection(Linearization estimate) {
    units = estimate.units();
    terms = estimate.terms();
    centre = SingleUnits.of(units).centre();
    projection = SingleUnits.of(units).projection();
    assignment = projection.assignment();
  }

  @Override
  public Variance ofAverage() {
    DesignException.throwIf(
        centre == SingleUnits.Centre.CELL && assignment.smallBlocks() > 0,
        Problem.SE_NEEDS_LARGE_BLOCKS);
    OwnerResiduals owners =
        centre == SingleUnits.Centre.ARM
            ? new ArmResiduals(assignment, units)
            : new SweptResiduals(projection.sweep(), terms.length);
    return new Scorer(owners)
        .of(new Contrast(0, units.coefficients()))
        .orElseThrow(() -> new DesignException(Problem.NO_DF));
  }

  private synchronized Scorer blockScorer() {
    if (blockScorer == null) {
      // Residuals about the cell means leave out the differences between the blocks' effects.
      blockScorer = new Scorer(new SweptResiduals(Sweep.ofCells(assignment), terms.length));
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
        .<BlockCovariance>map(shared -> shared.scores()::covariance)
        .orElseGet(() -> VarianceEstimator.super.blockCovariance(blocks));
  }

  private synchronized Optional<SharedSlopeTerms> sharedTerms(int blocks) {
    if (sharedTerms == null
        && BlockScores.pay(projection, blocks)
        && blockScorer().map.isSteady()) {
      sharedTerms = new SharedSlopeTerms(projection, blockScorer().map, blockScorer().residuals);
    }
    return Optional.ofNullable(sharedTerms);
  }

  /** Scores any contrast on one set of owners. */
  private final class Scorer {
    private final OwnerResiduals owners;
    private final ResidualProducts map;
    private final double[] residuals;

    Scorer(OwnerResiduals owners) {
      this.owners = owners;
      map = new ResidualProducts(owners, projection);
      residuals = owners.apply(terms);
    }

    Optional<Variance> of(Contrast contrast) {
      Contrast total = projection.throughSlopes(contrast);
      int from = total.from();
      double[] coefficients = total.coefficients();
      double[] k = new double[coefficients.length];
      for (int i = 0; i < k.length; i++) {
        k[owners.ownerOf(from + i) - from] += coefficients[i] * coefficients[i];
      }
      double[] scores = new double[k.length];
      for (int i = 0; i < k.length; i++) {
        k[i] = map.diagonal(from + i) > 0 ? k[i] / map.diagonal(from + i) : 0;
        scores[i] = owners.orientation(coefficients[i]) * Math.sqrt(k[i]) * residuals[from + i];
      }
      Satterthwaite sums = map.satterthwaite(from, k);
      double seen = sums.trace() / Vectors.dot(coefficients, coefficients);
      return Variance.ifSeen(from, scores, sums.df(), seen);
    }
  }
}
