# Every result that holds estimates has the same parts, so that a table, a plot or a sentence takes
# any of them. The first three have a row for each estimate.
#
# * `estimates`: the numbers, as tidy() gives them.
# * `arms`: the two arms' own figures, which are NA where an effect has no two arms of its own.
# * `record`: what each estimate is; see fit-record.R.
# * `flow`: who was counted (`nobs`, `n_clusters` and `n_blocks`), and the rows `dropped`.
# * `notices`: codes with their facts; see words-notices.R.
#
# It also has its `alpha`, and the `trial` that names its variables. A result that was derived from
# a fit has that fit as its `source`. In a table, a result may have a `caption` and an
# `analysis_name`.

result_parts <- c("estimates", "arms", "flow", "record", "notices")

# Returns a result as a list of its parts, in the current format, or NULL for anything else.
as_result <- function(x) UseMethod("as_result")

# Its rows for a table, and its footnotes.
result_numbers <- function(x, sd) UseMethod("result_numbers")

result_notes <- function(x) UseMethod("result_notes")

#' @rawNamespace S3method(as_result, default, none)
#' @rawNamespace S3method(as_result, designate_fit, fit_as_result)
#' @rawNamespace S3method(as_result, designate_effects, unchanged)
#' @rawNamespace S3method(as_result, designate_bounds, migrate_bounds)
#' @rawNamespace S3method(as_result, designate_randomization, migrate_test)
#' @rawNamespace S3method(as_result, designate_table, table_as_result)
NULL

is_fit <- function(x) inherits(x, "designate_fit")

# The fit whose methods made a result. Bounds have none, and stand for themselves.
source_fit <- function(x) x[["source"]] %||% x

# A table of effects is a data frame to its user, and keeps the other parts as attributes.
is_effects_table <- function(x) {
  inherits(x, "designate_table") && !is.null(attr(x, "display")$fit) && !is.null(result_record(x))
}

table_as_result <- function(x) {
  if (!is_effects_table(x)) {
    return(NULL)
  }
  display <- attr(x, "display")
  fit <- check_fit(display$fit)
  result <- list(
    estimates = plain_frame(x), arms = attr(x, "arms") %||% unknown_arms(nrow(x)),
    flow = fit$flow, record = result_record(x), notices = display$notices %||% list(),
    trial = fit$trial, alpha = fit$alpha, source = fit,
    over_time = inherits(x, "designate_over_time")
  )
  structure(c(result, display[c("caption", "methods", "notes")]), class = "designate_effects")
}

#' @export
`$.designate_table` <- function(x, name) {
  is_part <- name %in% result_parts && !name %in% names(x) && is_effects_table(x)
  if (is_part) table_as_result(x)[[name]] else NextMethod()
}

arm_counts_kept <- c("clusters", "persons", "events", "exposure")

arm_quartiles <- c("lower_quartile", "median", "upper_quartile")

# An arm has `respondents` only if its `persons` include some who have no outcome.
arm_figures <- c(arm_counts_kept, "mean", "sd", "respondents", arm_quartiles)

arm_prefixes <- c("control_", "treated_")

# `figures` has a row for each estimate: the control's `arm_figures`, and then the treated arm's.
arms_frame <- function(figures) {
  names <- paste0(rep(arm_prefixes, each = length(arm_figures)), arm_figures)
  new_frame(stats::setNames(lapply(seq_along(names), function(k) figures[, k]), names))
}

unknown_arms <- function(rows) arms_frame(matrix(NA_real_, rows, 2 * length(arm_figures)))

# The means and deviations are in the `details` of the estimates that were made.
new_arms <- function(trial, record, details = NULL) {
  counts_respondents <- family_of(trial)$counts_respondents
  each <- vapply(seq_along(trial$comparisons), function(i) {
    comparison <- trial$comparisons[[i]]
    comparison$persons <- comparison$people$by_arm %||% comparison$persons
    own <- c(comparison[arm_counts_kept], list(
      curve_values(comparison, record$arm_summary[i]) %||% details[[i]]$raw_means,
      details[[i]]$raw_sds, if (counts_respondents) details[[i]]$raw_persons
    ))
    side <- function(k) {
      quartiles <- as.numeric(comparison$distributions[[k]]$quartiles)[1:3]
      c(vapply(own, function(both) as.numeric(both)[k], 0, USE.NAMES = FALSE), quartiles)
    }
    c(side(1), side(2))
  }, numeric(2 * length(arm_figures)))
  arms_frame(t(each))
}

new_flow <- function(trial, headcount) {
  c(in_persons(headcount, trial), list(dropped = trial$dropped))
}
