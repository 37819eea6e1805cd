package designate.variance;

import java.util.List;
import java.util.Optional;

/** One way to estimate the variances of a fitted outcome's effects. */
public interface VarianceEstimator {
  /** Returns the variance of the average effect. */
  Variance ofAverage();

  /** Returns the variances of a range of blocks' own effects; empty where one is undefined. */
  List<Optional<Variance>> ofBlocks(int from, int to);

  /**
   * Returns the same values and df, but perhaps with one score in place of the owners'. That gives
   * no covariances, and can cost much less.
   *
   * @param wanted the number of blocks that will be asked for in all
   */
  default List<Optional<Variance>> ofBlocksApart(int from, int to, int wanted) {
    return ofBlocks(from, to);
  }

  /** The covariances of the blocks' effects. */
  @FunctionalInterface
  interface BlockCovariance {
    /** Returns that of two blocks, both of which have a variance. */
    double of(int first, int second);
  }

  /** Prepares the covariances of the first blocks' effects. */
  default BlockCovariance blockCovariance(int blocks) {
    List<Optional<Variance>> variances = ofBlocks(0, blocks);
    return (first, second) ->
        variances.get(first).orElseThrow().covariance(variances.get(second).orElseThrow());
  }
}
