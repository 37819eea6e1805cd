# Makes the fit object. It holds plain values only, and users save it; see fit-migrate.R.

# The steps of estimate_ate() and estimate_cace(), once their arguments have been read.
fit_trial <- function(arguments, options, alpha, p_adjust, call) {
  roles <- arguments$roles
  fit <- list(
    format_version = format_version, options = options, alpha = check_share(alpha, "alpha"),
    p_adjust = check_adjustment(p_adjust)
  )
  fit$call <- portable_call(call, roles, c(arguments$settings, options, fit))
  needs <- sums_needed(options, roles)

  main <- read_and_estimate(arguments, needs, options, fit$alpha)
  fit$trial <- main$trial
  if (roles$has_index) {
    fit$indices <- main$trial$indices
    fit$samples_on_all_arms <- samples_on_all_arms(main$trial, arguments, needs)
  }
  # The whole sample cannot be had from the subgroups, which may each have lost different blocks.
  whole <- if (!is.null(roles$ids$by)) {
    read_and_estimate(without_subgroups(arguments), needs, options, fit$alpha)
  }
  fit$whole <- whole["trial"]

  family <- family_of(fit)
  fit$call[[1]] <- family$made_by
  class(fit) <- c(family$class, "designate_fit", "designate_result")
  with_warnings(with_results(fit, main$results, whole$results))
}

# What the estimator needs of the rows beyond the usual moments; see read_and_estimate().
sums_needed <- function(options, roles) {
  powers <- if (options$se_type == "CR2" || options$slopes == "arm") {
    "all"
  } else if (length(roles$covariates$variables) > 0 && options$se_type %in% c("CR0", "CR1")) {
    "first"
  }
  list(powers = powers, by_block = options$slopes == "block")
}

# Completes a fit with the results for its trial and, if it has subgroups, for its whole sample.
with_results <- function(fit, results, whole_results) {
  if (!is.null(results$conflict)) abort_conflict(named_notices(list(results$conflict), fit$trial))
  if (all(is.na(results$estimates$estimate))) check_failure(results, fit$trial)
  fit <- with_estimates(fit, results)
  if (!is.null(fit$whole)) {
    fit$whole$details <- whole_results$details
    fit$overall <- whole_results$estimates
  }
  fit$notices <- c(fit$notices, notices_by_estimate(comparison_names(fit$trial), function(i) {
    named_notices(results$design_notices[[i]], fit$trial)
  }))
  fit
}

with_estimates <- function(fit, results) {
  kept <- c("estimates", "vcov", "details")
  fit[kept] <- results[kept]
  fit$record <- new_record(fit$trial, fit$options$scale)
  fit$arms <- new_arms(fit$trial, fit$record, fit$details)
  fit$flow <- new_flow(fit$trial, results$headcount)
  fit$notices <- c(fit$trial$notices, estimate_notices(fit, results$notices))
  fit
}

# Estimates a trial again, from its moments.
estimate_trial <- function(trial, options, alpha) {
  named_results(trial, do.call(engine, c(
    list("estimate", roster = trial$roster, samples = trial$samples, options = options),
    list(alpha = alpha, has_baseline = trial$sequences$has_baseline), comparison_codes(trial),
    list(distributions = follow_up_request(trial))
  )))
}

# Names the rows of the engine's tables, which have one for every comparison.
named_results <- function(trial, reply) {
  details <- Map(function(detail, comparison) {
    detail$reason <- comparison$reason %||% detail$problem
    detail
  }, reply$details, trial$comparisons)
  keys <- comparison_keys(trial)
  list(
    estimates = new_frame(c(keys[1], reply$table, keys[-1])),
    vcov = square_matrix(reply$covariance, comparison_names(trial, always_arm = TRUE)),
    details = details, headcount = headcount(reply), outlines = reply$outlines,
    notices = reply$notices,
    design_notices = reply$design_notices, conflict = reply$conflict
  )
}

square_matrix <- function(rows, names = NULL) {
  matrix(as.numeric(unlist(rows)), length(rows), byrow = TRUE, dimnames = list(names, names))
}

# A fit with no estimate at all is an error, unless a ratio is undefined, which is a finding.
check_failure <- function(result, trial) {
  problems <- pluck(result$details, "problem", NA_character_)
  if (!any(problems %in% undefined_ratios)) {
    first <- which(!is.na(problems))[1]
    comparison <- trial$comparisons[[first]]
    about_size <- problems[first] %in% c("lone_cluster", "no_df", "no_design_df")
    size <- paste0(
      " Left in ", code(trial$labels$treatment), " are ",
      counted(comparison$clusters[2], "cluster"), " of arm ", comparison$arm, " and ",
      counted(comparison$clusters[1]), " of arm ", trial$control, ", with ",
      counted(length(trial$covariates), "covariate column"), ".",
      if (isTRUE(trial$sequences$has_baseline)) " `baseline = FALSE` saves one more."
    )
    reason <- reason_texts(trial, result$details)[first]
    abort_design(if (about_size) trial, reason, if (about_size) size)
  }
}
