# What the user is told for each of the engine's problems; see Problem.java.

abort_engine <- function(failure, detail) {
  if (failure == "internal") {
    abort(
      "The engine failed unexpectedly. This is a fault in designate, not in your data; please ",
      "report it with this detail: ", sub("^[[:alnum:].]+[.]", "", detail)
    )
  }
  abort(problem_text(failure), class = paste0("designate_", failure))
}

problem_text <- function(problem) paste(problem_texts[[problem]], collapse = " ")

small_block <- "a block has a single cluster in one arm"

problem_texts <- list(
  out_of_memory = c(
    "The engine ran out of memory. Restart R and, before any package starts Java, run",
    "options(java.parameters = \"-Xmx4g\") or more. Memory grows with the numbers of clusters and",
    "of covariate columns, so also check that `clusters` is given and that no id is a covariate."
  ),
  block_lacks_arm = "Every block needs a treated and a control cluster.",
  lone_cluster = c(
    "An arm has a single cluster, so the effect cannot be told from that cluster's own level and",
    "has no standard error. Each arm needs two clusters or more; check `clusters` and the rows",
    "used."
  ),
  no_design_df = c(
    "The design standard error has no degrees of freedom left: an arm or a block has too few",
    "clusters for this many covariate columns. Use fewer covariates, a smaller `covariate_df`, or",
    "the default `model` with `se_type = \"calibrated\"`."
  ),
  no_df = c(
    "No degrees of freedom are left: the blocks and covariates use up all the clusters.",
    "Use fewer covariates or fewer blocks."
  ),
  invalid_value = c(
    "A value is infinite or too large to square, or a weight is negative.",
    "Correct or rescale the outcome, the weights and the covariates."
  ),
  block_slopes_need_interacted = c(
    "`slopes = \"block\"` applies only to `model = \"interacted\"`, which is not the default when",
    paste0(small_block, ". Name that model, or use `slopes = \"common\"`.")
  ),
  refinement_needs_interacted = c(
    "`bound` and `collinearity` apply only to `model = \"interacted\"`, which is not the default",
    "when", paste0(small_block, ". Name that model, or leave them out.")
  ),
  refinement_needs_large_block = c(
    "`bound` and `collinearity` apply only to blocks with two clusters or more in each arm, and",
    "this trial has none. Leave them out."
  ),
  option_needs_design_se = c(
    "`covariate_df`, `collinearity` and `bound` apply only to `se_type = \"design\"`, which is not",
    "the default for the Hajek model. Name that standard error, or leave them out."
  ),
  se_needs_large_blocks = c(
    "With `model = \"interacted\"`, only `se_type = \"design\"` applies when",
    paste0(small_block, "."), "For this standard error use `model = \"restricted\"`; for the",
    "calibrated one, `model = \"hajek\"` also applies."
  ),
  se_needs_regression = c(
    "Cluster-robust errors do not apply to the Hajek model, which is the default when",
    paste0(small_block, "."), "Use `se_type = \"calibrated\"` or `\"design\"`, or",
    "`model = \"restricted\"`."
  ),
  se_needs_rows = "This standard error needs the rows, which a fit does not keep. Pass `data`.",
  ill_conditioned = c(
    "A cluster has so much of the weight or the leverage that this standard error cannot be",
    "computed accurately. Check for extreme weights, or use `se_type = \"calibrated\"`."
  ),
  no_first_stage = c(
    "Assignment has no effect on receipt, so there are no compliers whose effect could be",
    "estimated. Check the column given as `received`."
  ),
  no_shared_block = "No block holds all the arms that are compared.",
  invalid_exposure = c(
    "With `exposure`, the outcome counts events: neither may be negative, and events need some",
    "exposure. Correct those values or set them to NA."
  ),
  invalid_counts = c(
    "With `trials`, the outcome counts the persons who succeeded: both must be whole numbers, and",
    "the outcome from 0 up to the trials. Give counts, not shares."
  ),
  no_events = c(
    "An arm has no events (or, for odds, nothing but events), so the ratio is 0 or infinite.",
    "Report the difference."
  ),
  mean_outside_scale = c(
    "An arm's adjusted mean is not above 0 (or, for odds, not below 1), so the ratio is undefined.",
    "Report the difference, or use fewer covariates."
  ),
  needs_difference = "This applies to differences only.",
  fitted_exactly = c(
    "The blocks, the treatment and the covariates explain the outcome exactly, which leaves no",
    "variance from which to plan. Check the outcome, or give the planning values yourself."
  ),
  no_respondents = c(
    "No one in one of the two arms has the outcome, so nothing bounds the effect.",
    "Check the outcome and the rows used."
  ),
  no_joint_test = c(
    "The joint test is undefined: the estimates have too few degrees of freedom for their number,",
    "or a difference between them has no variance. Use fewer, larger groups."
  )
)

problem_summaries <- c(
  no_design_df = "too few clusters for the covariates",
  no_df = "no degrees of freedom left",
  ill_conditioned = "a cluster has nearly all the leverage",
  lone_cluster = "an arm has one cluster",
  se_needs_large_blocks = "undefined with small blocks",
  se_needs_regression = "not a regression",
  needs_difference = "for differences only",
  no_events = "an arm has no events",
  mean_outside_scale = "an adjusted mean is out of range",
  se_needs_rows = "needs the rows: pass `data`",
  block_slopes_need_interacted = "has no slopes by block",
  refinement_needs_interacted = "has no `bound` or `collinearity`",
  refinement_needs_large_block = "every block is small",
  option_needs_design_se = "options need the design error"
)
