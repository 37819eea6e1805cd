package designate.variance;

import java.util.List;
import java.util.Optional;

/** One way to estimate the variances of a fitted outcome's effects. */
public interface VarianceEstimator {
  /** Returns the variance of the average effect. */
  Variance ofAverage();

  /** Returns the variances of a range of blocks' own effects; empty where one is undefined. */
  List<Optional<Variance>> ofBlocks(int from, int to);
}
