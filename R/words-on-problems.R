# The wordings of the engine's problems (see Problem.java), which end a call or leave one estimate
# missing; see wording(). `brief` is for a cell of a table.

problem_text <- function(problem) notice_text(notice(problem)[[1]])

brief_problems <- function(problems) pluck(wordings[problems], "brief", NA_character_)

abort_engine <- function(failure, detail) {
  if (failure == "internal") {
    abort(
      "The engine failed unexpectedly. This is a fault in designate, not in your data; please ",
      "report it with this detail: ", sub("^[[:alnum:].]+[.]", "", detail)
    )
  }
  abort(problem_text(failure), class = paste0("designate_", failure))
}

# The `reason` why a comparison has no estimate, as one notice. A reason is a problem's code, or
# its text in a result of an earlier release.
reason_notice <- function(trial, index, reason) {
  if (is.null(wordings[[reason]])) {
    return(list(text = reason))
  }
  comparison <- trial$comparisons[[index]]
  lost <- lost_to(trial, "no_covariate", comparison$outcome)
  labels <- trial$labels
  found <- family_of(trial)$reason(trial, index, reason) %||% switch(reason,
    no_rows = notice("no_rows", subset = labels$subset, lost_covariates = lost),
    no_shared_block = notice("no_block_with_both", blocks = labels$blocks, lost_covariates = lost),
    no_treated_rows = ,
    no_control_rows = notice(reason,
      arm = if (reason == "no_treated_rows") comparison$arm else trial$control,
      treatment = labels$treatment, received = labels$received, lost_covariates = lost
    ),
    notice(reason)
  )
  found[[1]]
}

# Why each of a trial's comparisons has no estimate, or NA. `items` are the comparisons, or the
# details of a fit's estimates.
reason_texts <- function(trial, items = trial$comparisons, say = console_voice) {
  reasons <- pluck(items, "reason", NA_character_)
  for (i in which(!is.na(reasons))) {
    reasons[i] <- notice_text(reason_notice(trial, i, reasons[i]), say)
  }
  reasons
}

lost_covariates_words <- function(say) {
  c(
    " Rows were lost to missing covariates",
    say$advice("; leaving `missing_covariates` out keeps them"), "."
  )
}

wordings$no_rows <- wording(function(say, subset, lost_covariates = FALSE) {
  c(
    "No rows are left to analyse", if (!is.null(subset)) c(" in the subset ", say$variable(subset)),
    ".", if (lost_covariates) lost_covariates_words(say)
  )
})

wordings$no_block_with_both <- wording(function(say, blocks, lost_covariates) {
  c(
    "No block of ", say$variable(blocks), " has both arms.",
    say$advice(" `blocks` must be the groups within which clusters were assigned."),
    if (lost_covariates) lost_covariates_words(say)
  )
})

wordings$no_treated_rows <- wording(function(say, arm, treatment, received, lost_covariates) {
  c(
    "The ", named("arm", arm), " of ", say$variable(treatment), " has no rows left, so only one ",
    "arm remains.",
    if (!is.null(received)) {
      say$advice(" If ", code(received), " is blank for those who had no offer, set it to 0.")
    },
    if (lost_covariates) lost_covariates_words(say)
  )
})

wordings$no_control_rows <- wordings$no_treated_rows

wordings$out_of_memory <- wording("The engine ran out of memory.", c(
  "Restart R and, before any package starts Java, run",
  "options(java.parameters = \"-Xmx4g\") or more. Memory grows with the numbers of clusters and",
  "of covariate columns, so also check that `clusters` is given and that no id is a covariate."
))

wordings$block_lacks_arm <- wording("Every block needs a treated and a control cluster.")

wordings$lone_cluster <- wording(
  c(
    "An arm has a single cluster, so the effect cannot be told from that cluster's own level and ",
    "has no standard error."
  ),
  "Each arm needs two clusters or more; check `clusters` and the rows used.",
  brief = "an arm has one cluster"
)

wordings$no_design_df <- wording(
  c(
    "The design standard error has no degrees of freedom left: an arm or a block has too few ",
    "clusters for this many covariate columns."
  ),
  c(
    "Use fewer covariates, a smaller `covariate_df`, or the default `model` with",
    "`se_type = \"calibrated\"`."
  ),
  brief = "too few clusters for the covariates"
)

wordings$no_df <- wording(
  "No degrees of freedom are left: the blocks and covariates use up all the clusters.",
  "Use fewer covariates or fewer blocks.",
  brief = "no degrees of freedom left"
)

wordings$invalid_value <- wording(
  "A value is infinite or too large to square, or a weight is negative.",
  "Correct or rescale the outcome, the weights and the covariates."
)

# An option that does not apply can be explained only by its code, so a document says less.
option_wording <- function(brief, ...) {
  text <- paste(...)
  wording(brief = brief, function(say) {
    say$advice(text) %||% "The method chosen does not apply to the blocks of this sample."
  })
}

small_block <- "a block has a single cluster in one arm."

wordings$block_slopes_need_interacted <- option_wording(
  brief = "has no slopes by block",
  "`slopes = \"block\"` applies only to `model = \"interacted\"`, which is not the default when",
  small_block, "Name that model, or use `slopes = \"common\"`."
)

wordings$refinement_needs_interacted <- option_wording(
  brief = "has no `bound` or `collinearity`",
  "`bound` and `collinearity` apply only to `model = \"interacted\"`, which is not the default",
  "when", small_block, "Name that model, or leave them out."
)

wordings$refinement_needs_large_block <- option_wording(
  brief = "every block is small",
  "`bound` and `collinearity` apply only to blocks with two clusters or more in each arm, and",
  "this trial has none. Leave them out."
)

wordings$option_needs_design_se <- option_wording(
  brief = "options need the design error",
  "`covariate_df`, `collinearity` and `bound` apply only to `se_type = \"design\"`. Name that",
  "standard error, or leave them out."
)

wordings$se_needs_large_blocks <- option_wording(
  brief = "undefined with small blocks",
  "With `model = \"interacted\"`, only `se_type = \"design\"` applies when", small_block,
  "For this standard error use `model = \"restricted\"`; for the calibrated one,",
  "`model = \"hajek\"` also applies."
)

wordings$subgroup_needs_hajek <- wording(
  c(
    "In this subgroup some blocks lack an arm. The fit keeps them by the Hajek model, and this ",
    "method cannot."
  ),
  "To drop those blocks instead, fit the subgroup alone with `subset`.",
  brief = "some blocks lack an arm"
)

wordings$too_few_blocks <- wording(
  c(
    "An interval for a population of blocks needs three blocks or more that hold both arms, since ",
    "it rests on how their effects differ."
  ),
  "Leave `se_type` out for an interval that is for these blocks alone.",
  brief = "fewer than three blocks"
)

wordings$se_needs_regression <- option_wording(
  brief = "not a regression",
  "Cluster-robust errors do not apply to the Hajek model, which is the default when", small_block,
  "Use `se_type = \"calibrated\"` or `\"design\"`, or `model = \"restricted\"`."
)

wordings$weights_follow_shares <- wording(brief = "the weights follow the arms", function(say) {
  c(
    "The weights are larger wherever an arm is a smaller share of its block, as they are if they ",
    "include the inverse probability of assignment. The analysis applies that probability ",
    "itself, and applying it twice would pass off differences between blocks as an effect.",
    say$advice(
      " Give `weights` without that factor, such as the sampling weights alone, or use ",
      "`model = \"restricted\"`."
    )
  )
})

wordings$se_needs_rows <- wording(
  "This standard error needs the rows, which a fit does not keep.", "Pass `data`.",
  brief = "needs the rows: pass `data`"
)

wordings$ill_conditioned <- wording(
  c(
    "A cluster has so much of the weight or the leverage that this standard error cannot be ",
    "computed accurately."
  ),
  "Check for extreme weights, or use `se_type = \"calibrated\"`.",
  brief = "a cluster has nearly all the leverage"
)

wordings$no_first_stage <- wording(
  "Assignment has no effect on receipt, so there are no compliers whose effect could be estimated.",
  "Check the column given as `received`."
)

wordings$no_shared_block <- wording("No block holds all the arms that are compared.")

wordings$invalid_exposure <- wording(c(
  "With `exposure`, the outcome counts events: neither may be negative, and events need some ",
  "exposure. Correct those values or set them to NA."
))

wordings$invalid_counts <- wording(c(
  "With `trials`, the outcome counts the persons who succeeded: both must be whole numbers, and ",
  "the outcome from 0 up to the trials. Give counts, not shares."
))

wordings$no_events <- wording(
  "An arm has no events (or, for odds, nothing but events), so the ratio is 0 or infinite.",
  "Report the difference.",
  brief = "an arm has no events"
)

wordings$mean_outside_scale <- wording(
  "An arm's adjusted mean is not above 0 (or, for odds, not below 1), so the ratio is undefined.",
  "Report the difference, or use fewer covariates.",
  brief = "an adjusted mean is out of range"
)

wordings$needs_difference <- wording(
  "This applies to differences only.",
  brief = "for differences only"
)

wordings$fitted_exactly <- wording(
  c(
    "The blocks, the treatment and the covariates explain the outcome exactly, which leaves no ",
    "variance from which to plan."
  ),
  "Check the outcome, or give the planning values yourself."
)

wordings$no_respondents <- wording(
  "No one in one of the two arms has the outcome, so nothing bounds the effect.",
  "Check the outcome and the rows used."
)

wordings$no_joint_test <- wording(
  c(
    "The joint test is undefined: the estimates have too few degrees of freedom for their number, ",
    "or a difference between them has no variance."
  ),
  "Use fewer, larger groups."
)
