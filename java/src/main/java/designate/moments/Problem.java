package designate.moments;

/** Why a trial cannot be analysed as asked. */
public enum Problem {
  /** A block has no treated or no control cluster. */
  BLOCK_LACKS_ARM,
  /** An unblocked trial has a single cluster in one arm. */
  LONE_CLUSTER,
  /** A denominator or the df of the design variance is not positive. */
  NO_DESIGN_DF,
  /** The terms of the model leave no residual from which to estimate a variance. */
  NO_DF,
  /** A value is infinite or too large to square, or a weight is negative. */
  INVALID_VALUE,
  /** Slopes by block were asked of a model other than the interacted one. */
  BLOCK_SLOPES_NEED_INTERACTED,
  /** The bound or the collinearity factor was asked of a model other than the interacted one. */
  REFINEMENT_NEEDS_INTERACTED,
  /** The bound or the collinearity factor was asked where every block is small. */
  REFINEMENT_NEEDS_LARGE_BLOCK,
  /** An option of the design variance was given with another standard error. */
  OPTION_NEEDS_DESIGN_SE,
  /** The standard error is undefined for the interacted model with a small block. */
  SE_NEEDS_LARGE_BLOCKS,
  /** A cluster-robust error was asked of the Hajek model, which is not a regression. */
  SE_NEEDS_REGRESSION,
  /** A cluster-robust error needs each cluster's own cross-products, which were not kept. */
  SE_NEEDS_ROWS,
  /** A cluster is fitted so nearly exactly that its CR2 adjustment has too few digits. */
  ILL_CONDITIONED,
  /** Assignment has no effect on receipt. */
  NO_FIRST_STAGE,
  /** A joint test has too few usable estimates, or too few df for their number. */
  NO_JOINT_TEST
}
