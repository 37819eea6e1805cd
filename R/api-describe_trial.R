#' Describe a trial's design
#'
#' Counts the blocks, clusters and persons that each estimate uses, and gives the spread of the
#' cluster sizes, the outcome's intraclass correlation, and attrition.
#'
#' The ICC is the analysis-of-variance estimate, net of blocks and treatment and cut off at zero.
#' Attrition is the unweighted share of the rows with a known cluster and arm that miss an outcome,
#' a weight or a covariate, so it is right only if `data` has a row for everyone assigned. The
#' differential is the effect of treatment on being lost, estimated under the trial's design.
#'
#' @inheritParams estimate_ate
#' @param formula A formula, `outcome ~ treatment`; or a fit, and then no other argument.
#' @return A list of data frames: `arms` (which `tidy()` returns), `design` and `attrition`.
#' @examples
#' describe_trial(reading ~ arm, tutoring, clusters = school, blocks = district)
#' @export
describe_trial <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                           covariates = NULL, subset = NULL, by = NULL, control = NULL,
                           estimand = c("individual", "cluster", "block"),
                           missing_covariates = c("drop", "impute"), nest = FALSE) {
  frame <- environment()
  trial <- if (given_fit(frame, nargs())) {
    formula$trial
  } else {
    warned(read_trial(frame, read_roles(frame)))
  }
  samples <- trial$samples
  usable <- with_moments(samples)
  replies <- vector("list", length(samples))
  replies[usable] <- lapply(samples[usable], function(sample) {
    engine(
      "describe", moments = sample$moments, treated = sample$treated, roster = sample$roster,
      alpha = 0.05
    )
  })
  design <- stack_samples(samples, usable, function(i) {
    sizes <- replies[[i]]$sizes
    c(
      list(blocks = length(samples[[i]]$blocks)), replies[[i]]["small_blocks"],
      stats::setNames(sizes, paste0("size_", names(sizes))), replies[[i]]["icc"]
    )
  })
  attrition <- stack_samples(samples, usable, function(i) {
    differential <- replies[[i]]$differential
    c(
      stats::setNames(as.list(replies[[i]]$attrition), c("overall", "control", "treated")),
      list(differential = differential$estimate), differential[c("std.error", "p.value")]
    )
  })
  new_result("designate_description", list(
    title = paste0(
      "Trial of ", trial$labels$treatment, ": ", sample_words(trial, sample_counts(samples[usable]))
    ),
    arms = arm_counts(trial, usable), design = design, attrition = attrition,
    notices = trial_notes(trial)
  ))
}

given_fit <- function(frame, arguments) {
  fit <- tryCatch(get("formula", frame), error = function(cause) NULL)
  if (!inherits(fit, "designate_fit")) {
    return(FALSE)
  }
  check_fit(fit)
  if (arguments > 1) {
    abort("With a fit, give no other argument: its own design and options are used.")
  }
  TRUE
}

warned <- function(trial) {
  signal_warnings(trial$notices)
  trial
}

with_moments <- function(samples) which(is.na(pluck(samples, "reason", NA_character_)))

# The notices of a trial that was read without being fitted, and why any sample is missing.
trial_notes <- function(trial) {
  reasons <- pluck(trial$samples, "reason", NA_character_)
  failed <- unlist(
    Map(about, sample_names(trial$samples), reasons)[!is.na(reasons)], use.names = FALSE
  )
  c(pluck(trial$notices, "text", ""), failed)
}

arm_counts <- function(trial, usable) {
  table <- stack_samples(trial$samples, usable, function(i) {
    sample <- trial$samples[[i]]
    roster <- sample$roster
    by_arm <- function(values, treated) c(sum(values[!treated]), sum(values[treated]))
    list(
      arm = c(trial$control, sample$arm), blocks = rep(length(sample$blocks), 2),
      clusters_assigned = by_arm(roster$assigned > 0, roster$treated),
      clusters = c(sum(!sample$treated), sum(sample$treated)),
      persons_assigned = by_arm(roster$assigned, roster$treated),
      persons = by_arm(sample$moments$size, sample$treated)
    )
  })
  # The control arm is listed once, unless comparisons use different parts of it.
  compact <- unique(table[names(table) != "term"])
  keys <- compact[intersect(c("outcome", "subgroup", "arm"), names(compact))]
  plain_frame(if (anyDuplicated(keys)) table else compact)
}

#' @export
tidy.designate_description <- function(x, ...) x$arms

#' @rawNamespace S3method(present, designate_description, present_description)
present_description <- function(x) {
  list(
    heading(x$title), grid(x$arms),
    heading("Blocks, cluster sizes and the outcome's ICC"), grid(x$design),
    heading("Attrition, as a share of those assigned"), grid(x$attrition), notes(x$notices)
  )
}
