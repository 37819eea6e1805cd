# Finds the rows, clusters and blocks that a trial left out. The wordings are in words-on-data.R.

# Rows left out, by outcome, cause and arm. A row is counted under the first cause that applies.
# `cause` is the engine's code, and `reason` is how summary() words it.
dropped_table <- function(losses, arms, labels) {
  dropped <- list(
    outcome = character(), reason = character(), arm = character(), rows = numeric(),
    cause = character()
  )
  for (measure in which(lengths(losses) > 0)) {
    own <- losses[[measure]]
    outcome <- labels$outcomes[measure]
    causes <- unlist(own$reason)
    dropped <- Map(c, dropped, list(
      rep(outcome, length(causes)), unname(loss_reasons(labels, outcome)[causes]),
      arms[match(own$arm + 1, seq_along(arms))], own$rows, causes
    ))
  }
  new_frame(dropped)
}

loss_reasons <- function(labels, outcome) {
  gap <- function(...) paste("missing", paste(c(...), collapse = " or "))
  c(
    arm = gap(labels$treatment), cluster = gap(labels$clusters),
    block = gap(labels$blocks, labels$periods), subgroup = gap(labels$by),
    no_weight = gap(labels$weights, labels$exposure),
    no_outcome = gap(outcome, labels$received, labels$trials), no_covariate = "missing covariates",
    zero_weight = paste("zero", listed(last = "or", c(
      if (is.null(labels$exposure) || !is.null(labels$weights)) "weight", labels$exposure
    )))
  )
}

# Whether rows of any of the `outcomes` were left out for a cause.
lost_to <- function(trial, cause, outcomes = trial$dropped$outcome) {
  any(trial$dropped$cause == cause & trial$dropped$outcome %in% outcomes)
}

# With `trials`, the counts are of the persons whom the rows stand for.
row_noun <- function(labels) if (is.null(labels$trials)) "row" else "person"

dropped_notices <- function(dropped, labels) {
  unlist(recursive = FALSE, lapply(unique(dropped$outcome), function(outcome) {
    own <- dropped$outcome %in% outcome
    notice("rows",
      reasons = dropped$reason[own], arms = dropped$arm[own], rows = dropped$rows[own],
      noun = row_noun(labels), about = if (length(labels$outcomes) > 1) outcome else ""
    )
  }))
}

lost_cluster_notices <- function(trial, losses, incomplete) {
  if (is.null(trial$labels$clusters)) {
    return(NULL)
  }
  outcomes <- trial$labels$outcomes
  notices_by_estimate(if (length(outcomes) > 1) outcomes else "", function(measure) {
    own <- if (length(losses) > 0) losses[[measure]]
    c(
      if (length(own$by_covariates) > 0) {
        lost <- lost_clusters(trial, own$by_covariates)
        notice("covariate_clusters", covariates = incomplete(), lost = lost)
      },
      if (length(own$by_outcomes) > 0) {
        notice("outcome_clusters", lost = lost_clusters(trial, own$by_outcomes))
      }
    )
  })
}

lost_clusters <- function(trial, units) {
  counts <- tabulate(trial$roster$arm[units + 1] + 1, length(trial$arms))
  told <- counts > 0 & length(counts) > 1
  list(
    names = unit_names(trial, units), counts = counts[told], arms = trial$arms[told],
    noun = family_of(trial)$unit_noun
  )
}

lacking_arm_notices <- function(trial) {
  notices_by_estimate(comparison_names(trial), function(i) {
    blocks <- trial$blocks[trial$comparisons[[i]]$lacking + 1]
    if (length(blocks) > 0) notice("blocks", blocks = blocks, variable = trial$labels$blocks)
  })
}

weights_cancel <- function(trial) {
  !is.null(trial$labels$weights) && all(pluck(trial$samples, "weights_cancel", FALSE))
}

cancelled_weights_notice <- function(trial) {
  if (weights_cancel(trial)) {
    notice("cancelled", weights = trial$labels$weights, estimand = trial$estimand)
  }
}

probability_weights_notice <- function(trial) {
  findings <- unlist(lapply(trial$samples, function(sample) sample$moments$hajek$finding))
  if ("probabilities_removed" %in% findings) {
    notice("probability_weights", weights = trial$labels$weights)
  }
}

# The notices of a trial that was read without being fitted, and why any comparison is missing.
trial_notes <- function(trial) {
  reasons <- reason_texts(trial)
  c(notice_texts(trial$notices), for_estimates(comparison_names(trial), reasons)[!is.na(reasons)])
}
