package designate.variance;

/** The kinds of standard error. */
public enum SeType {
  /** The design-based formula; see {@link DesignVariance}. */
  DESIGN,
  /** The Bell-McCaffrey correction on cluster means; see {@link CalibratedVariance}. */
  CALIBRATED,
  /** The calibrated variance with one score for each block, as if the blocks were a sample. */
  BLOCKS,
  /** The cluster-robust sandwich, uncorrected, on m - 1 df. */
  CR0,
  /** The sandwich times Stata's m / (m - 1) x (n - 1) / (n - k), on m - 1 df. */
  CR1,
  /** The bias-reduced sandwich under an identity working model, on Satterthwaite's df. */
  CR2;

  /** Returns whether this is one of the sandwiches. */
  public boolean isClusterRobust() {
    return this != DESIGN && !isCalibrated();
  }

  /** Returns whether this has the Bell-McCaffrey correction on the clusters' means. */
  public boolean isCalibrated() {
    return this == CALIBRATED || this == BLOCKS;
  }
}
