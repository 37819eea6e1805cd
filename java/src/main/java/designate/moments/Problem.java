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
  /** Inference to a population of blocks was asked of fewer than three. */
  TOO_FEW_BLOCKS,
  /** A cluster-robust error was asked of the Hajek model, which is not a regression. */
  SE_NEEDS_REGRESSION,
  /** A cluster-robust error needs each cluster's own cross-products, which were not kept. */
  SE_NEEDS_ROWS,
  /** A cluster is fitted so nearly exactly that its CR2 adjustment has too few digits. */
  ILL_CONDITIONED,
  /** The weights follow the blocks' treated shares, which the Hajek model would apply again. */
  WEIGHTS_FOLLOW_SHARES,
  /** Assignment has no effect on receipt. */
  NO_FIRST_STAGE,
  /** A joint test has too few usable estimates, or too few df for their number. */
  NO_JOINT_TEST,
  /** A cluster's id occurs in several blocks. */
  CLUSTER_IN_SEVERAL_BLOCKS,
  /** The arm varies within a cluster. */
  ARM_VARIES_IN_CLUSTER,
  /** There are too many outcomes, arms and subgroups to estimate them all. */
  TOO_MANY_ESTIMATES,
  /** No row can be used. */
  NO_ROWS,
  /** The arm that is compared has no usable row. */
  NO_TREATED_ROWS,
  /** The arm that it is compared with has no usable row. */
  NO_CONTROL_ROWS,
  /** No block holds all the arms that are compared. */
  NO_SHARED_BLOCK,
  /** An exposure or its events are negative, or there are events without exposure. */
  INVALID_EXPOSURE,
  /** Successes and trials are not whole numbers, the first from zero up to the second. */
  INVALID_COUNTS,
  /** An arm's outcome is always 0, or for odds always 1, so that the ratio is 0 or infinite. */
  NO_EVENTS,
  /** An arm's adjusted mean is not positive, or for odds not below 1. */
  MEAN_OUTSIDE_SCALE,
  /** No one in an arm has the outcome. */
  NO_RESPONDENTS,
  /** Response weights need the weights of those who were lost, and most of them have none. */
  LOST_WITHOUT_WEIGHT,
  /** What was asked has no rule for pooling over imputed data sets. */
  NOT_FOR_IMPUTED,
  /** A subgroup was kept whole for the Hajek model, and another method was asked of it. */
  SUBGROUP_NEEDS_HAJEK,
  /** What was asked is defined for a difference only. */
  NEEDS_DIFFERENCE,
  /** Blocks, treatment and covariates leave the outcome no variance from which to plan. */
  FITTED_EXACTLY,
  /** A cluster goes back from treatment to control, so a duration of treatment is undefined. */
  LEAVES_TREATMENT,
  /** A horizon lies past an arm's last time, where its curve is still above 0. */
  HORIZON_PAST_FOLLOW_UP,
  /** All of one arm's events come after the other's last time, so no hazard ratio is finite. */
  EVENTS_DO_NOT_OVERLAP,
  /** There are too many arms to make pseudo-outcomes for each pair of them. */
  TOO_MANY_ARMS,
  /** Two arms' pseudo-outcomes were made in more blocks than a wider contrast can use. */
  SHARES_NEED_BLOCKS,
  /** Two arms' pseudo-outcomes were made with another model's shares. */
  SHARES_NEED_MODEL,
  /** What was asked is defined for an outcome's mean, and not for pseudo-outcomes. */
  NEEDS_MEANS,
  /** What was asked would take the periods of one cluster as independent. */
  NOT_FOR_PERIODS,
  /** The interacted model was asked where a stratum has a single cluster in one condition. */
  LONE_CLUSTER_IN_PERIOD,
  /** The effect of one duration or period cannot be told from time and the others' effects. */
  CONFOUNDED_WITH_TIME
}
