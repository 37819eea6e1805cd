# Reads a trial through the engine, for every exported function that takes data.
#
# The engine works out the design and keeps a *sample* for each measure and subgroup: the moments
# of all its arms. A measure is a list of outcomes that are analysed on the same rows.
# A *comparison* is one arm of a sample against the control.
#
# A *source* is a data frame or a database table, opened as a list. It has the coded `ids`, the
# covariates' `variables` and their expansion as `covariates`, any `strata` (see fold_periods()),
# and these functions:
# * `design(needs)` sends the engine the rows, or their counts, and returns the engine's design.
# * `send_sums(needs)` then sends a database's sums. A data frame has none.
# * `notices()` and `fingerprints()` describe the columns; `incomplete()` lists those with gaps,
#   and `fills()` gives the values that stand in for them.

read_trial <- function(arguments, needs = list()) read_and_estimate(arguments, needs)$trial

# Returns the `trial` and, given `options`, its `results`, which the engine works out in the same
# request. `needs` may ask for more than the usual moments:
# * `powers`, for each cluster's own cross-products; see ClusterProducts.java.
# * `by_block`, for each block's own cross-products.
# * `bounds`, for samples of everyone assigned. The trial then has each comparison's `bounds`.
read_and_estimate <- function(arguments, needs, options = NULL, alpha = 0.05) {
  roles <- arguments$roles
  if (length(roles$measures) == 0) {
    abort("`formula` needs an outcome on its left, as in score ~ treatment.")
  }
  read <- if (!is.null(arguments$imputation)) {
    read_imputed
  } else if (!is.null(roles$splits)) {
    read_each_split
  } else {
    read_once
  }
  read(arguments, needs, options, alpha)
}

read_once <- function(arguments, needs, options, alpha) {
  roles <- arguments$roles
  settings <- arguments$settings
  check_countable(arguments)
  roles$one_fill <- !is.null(options$edition)
  open_source <- if (is_database(arguments$data)) database_source else frame_source
  source <- open_source(arguments$data, roles, settings$missing_covariates != "drop")
  needs <- c(settings["estimand"], list(
    nest = settings$nest || !is.null(roles$ids$periods),
    powers = needs$powers, by_block = isTRUE(needs$by_block), bounds = needs$bounds,
    always = is.null(roles$ids$treatment), options = options,
    over_time = !is.null(roles$ids$periods),
    pseudo = if (!is.null(arguments$pseudo)) {
      c(options, pseudo = arguments$pseudo$kind, horizon = arguments$pseudo$horizon)
    }
  ))
  on.exit(clear_engine())
  design <- source$design(needs)
  trial <- name_design(design, source, roles, settings)
  trial$pseudo <- arguments$pseudo
  if (!is.null(source$send_sums)) source$send_sums(needs)
  left_out <- columns_left_out(roles, source$variables, source$covariates)
  reply <- engine("finish",
    left_out = left_out,
    options = options, alpha = alpha, gaps = gap_request(source, settings, options),
    measures = length(roles$measures), arms = length(trial$arms),
    control = arm_code(trial, trial$control), roster = if (needs$over_time) trial$roster,
    has_baseline = trial$sequences$has_baseline
  )
  trial <- with_own_covariates(with_outlines(trial, reply), roles, left_out)
  trial <- with_source_facts(with_gap_facts(trial, source, design$keys), source, roles)
  trial <- with_persons(trial, arguments, source, design$keys)
  trial$notices <- c(
    trial$notices, lost_cluster_notices(trial, design$losses, source$incomplete),
    lacking_arm_notices(trial), cancelled_weights_notice(trial), probability_weights_notice(trial)
  )
  if (!is.null(options) && length(trial$covariates) > 0) {
    trial$person_samples <- person_samples(arguments)
  }
  list(trial = trial, results = if (!is.null(options)) named_results(trial, reply))
}

# What a trial keeps of its data, since it does not keep the rows.
with_source_facts <- function(trial, source, roles) {
  trial$covariates <- source$covariates$names
  trial$column_labels <- source$column_labels
  trial$fingerprints <- source$fingerprints()
  trial$data_rows <- source$data_rows
  trial$response <- source$response
  if (is_visits(roles$formula$expr[[2]])) trial$has_visits <- TRUE
  if (length(source$variables) > 0) {
    trial$baseline <- baseline_variables(source$variables, source$covariates$recipe)
  }
  if (roles$has_index) with_index_records(trial, roles$measures) else trial
}

with_outlines <- function(trial, reply) {
  trial$samples <- reply$samples
  trial$bounds <- reply$bounds
  trial$headcount <- headcount(reply)
  trial$comparisons <- named_comparisons(trial, trial$subgroups, reply)
  trial$subgroups <- NULL
  if (length(trial$arms) > 1 && length(formed(trial)) == 0) {
    abort_design(trial, reason_texts(trial)[1])
  }
  with_outcome_kinds(trial)
}

headcount <- function(reply) {
  counts <- reply$headcount
  if (counts$nobs <= .Machine$integer.max) counts$nobs <- as.integer(counts$nobs)
  counts
}
