package designate.inference;

import designate.estimate.Model;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.parallel.Task;
import designate.variance.SeType;
import designate.variance.Variance;
import designate.variance.VarianceEstimator;
import java.util.List;
import java.util.Optional;

/**
 * Each block's own effect, under the slopes of an analysis. A small block has no standard error.
 */
public final class BlockEffects implements Task<List<Estimate>> {
  private static final int BLOCKS_IN_STEP = 32;

  private final Analysis analysis;
  private final SeType seType;
  private final VarianceEstimator estimator;
  private final boolean countsEvents;
  private final Estimate[] effects;

  /**
   * Prepares the first blocks' effects. Their standard error is of the given type, except that the
   * calibrated one stands in for a sandwich of a regression that has no term for each block, and
   * for the error that takes the blocks as a sample.
   */
  public BlockEffects(Analysis analysis, SeType type, int blocks) {
    DesignException.throwIf(
        analysis.options().scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    this.analysis = analysis.forBlocks();
    boolean hasTerms = analysis.model() == Model.INTERACTED;
    seType =
        type == SeType.BLOCKS || (type.isClusterRobust() && !hasTerms) ? SeType.CALIBRATED : type;
    estimator = this.analysis.estimator(seType);
    countsEvents = analysis.allowsForFewEvents(seType) && FewEvents.isBinary(analysis.moments());
    effects = new Estimate[Math.min(blocks, analysis.moments().clusters().blocks())];
  }

  /** Prepares every block's effect, with the analysis's own kind of standard error. */
  public BlockEffects(Analysis analysis) {
    this(analysis, analysis.seType(), Integer.MAX_VALUE);
  }

  /** Returns the standard error used. */
  public SeType seType() {
    return seType;
  }

  @Override
  public int steps() {
    return (effects.length + BLOCKS_IN_STEP - 1) / BLOCKS_IN_STEP;
  }

  @Override
  public void run(int step) {
    int block = step * BLOCKS_IN_STEP;
    int end = Math.min(effects.length, block + BLOCKS_IN_STEP);
    for (Optional<Variance> variance : estimator.ofBlocksApart(block, end, effects.length)) {
      double effect = fewestMembers(block) > 0 ? analysis.fit().blockEffect(block) : Double.NaN;
      effects[block] =
          variance.isPresent() && fewestMembers(block) > 1
              ? Estimate.of(
                  effect,
                  variance.get().value() + addedByFewEvents(block),
                  variance.get().df(),
                  analysis.rounding())
              : new Estimate(effect, Double.NaN, Double.NaN);
      block++;
    }
  }

  private int fewestMembers(int block) {
    return Math.min(
        analysis.assignment().withMembers(2 * block),
        analysis.assignment().withMembers(2 * block + 1));
  }

  private double addedByFewEvents(int block) {
    Clusters clusters = analysis.moments().clusters();
    return countsEvents
        ? FewEvents.ofRisks(
                analysis.moments(),
                clusters.start(block),
                clusters.end(block),
                analysis.assignment()::arm)
            .variance()
        : 0;
  }

  @Override
  public List<Estimate> result() {
    return List.of(effects);
  }

  /** Returns the covariance of the effects, with NaN for blocks that have no standard error. */
  public double[][] covariance() {
    List<Optional<Variance>> variances = estimator.ofBlocksApart(0, effects.length, effects.length);
    VarianceEstimator.BlockCovariance blocks = estimator.blockCovariance(effects.length);
    double[][] covariance = new double[effects.length][effects.length];
    boolean[] known = new boolean[effects.length];
    for (int a = 0; a < effects.length; a++) {
      known[a] = variances.get(a).isPresent() && fewestMembers(a) > 1;
      for (int b = 0; b <= a; b++) {
        boolean defined = known[a] && known[b];
        covariance[a][b] = defined ? blocks.of(a, b) : Double.NaN;
        covariance[b][a] = covariance[a][b];
      }
      covariance[a][a] += addedByFewEvents(a);
    }
    return covariance;
  }
}
