# Makes the fit object. It holds plain values only, and users save it; see fit-migrate.R.

# The steps of estimate_ate() and estimate_cace(), once their arguments have been read.
fit_trial <- function(arguments, options, alpha, p_adjust, call) {
  roles <- arguments$roles
  check_options_apply(roles, options)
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

  complier <- !is.null(roles$received)
  class(fit) <- c(if (complier) "designate_cace", "designate_fit", "designate_result")
  with_warnings(with_results(fit, main$results, whole$results))
}

check_options_apply <- function(roles, options) {
  check_period_options(roles, options)
  if (options$slopes == "arm" && length(roles$covariates$variables) == 0) {
    abort("`slopes = \"arm\"` needs covariates. Name them with `covariates = ~ ...`.")
  }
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
  if (effect_scales[[fit$options$scale]]$exponentiate) check_scale(fit)
  if (all(is.na(results$estimates$estimate))) check_failure(results, fit$trial)
  fit[names(results)] <- results
  fit$record <- new_record(fit$trial, fit$options$scale)
  if (!is.null(fit$whole)) {
    fit$whole$details <- whole_results$details
    fit$overall <- whole_results$estimates
  }
  fit$notices <- c(fit$trial$notices, estimate_notices(fit), period_notices(fit))
  fit
}

# Estimates a trial again, from its moments.
estimate_trial <- function(trial, options, alpha) {
  named_results(trial, do.call(engine, c(
    list("estimate", roster = trial$roster, samples = trial$samples, options = options),
    list(alpha = alpha), comparison_codes(trial)
  )))
}

# The engine's reply as a row, a row of the covariance and details for every comparison, whether or
# not it has an estimate.
named_results <- function(trial, reply) {
  details <- Map(function(detail, comparison) {
    detail$reason <- comparison$reason %||% detail$problem
    detail
  }, reply$details, trial$comparisons)
  position <- match(seq_along(details), which(is.na(pluck(details, "reason", NA_character_))))
  names <- comparison_names(trial, always_arm = TRUE)
  vcov <- square_matrix(reply$covariance)[position, position, drop = FALSE]
  dimnames(vcov) <- list(names, names)
  keys <- comparison_keys(trial)
  estimates <- new_frame(c(keys[1], lapply(reply$table, `[`, position), keys[-1]))
  list(estimates = estimates, vcov = vcov, details = details, headcount = headcount(reply))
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
