# Makes the fit object. It holds plain values only, and users save it: a change to what it holds
# needs a new format_version and a migration in fit-migrate.R.

format_version <- 2L

fit_trial <- function(frame, call) {
  roles <- read_roles(frame)
  options <- analysis_options(
    frame$model, frame$se_type, frame$aggregate, frame$slopes, frame$covariate_df,
    frame$collinearity, frame$bound, frame$scale %||% "difference"
  )
  check_measure(roles, options)
  fit <- list(
    format_version = format_version, options = options,
    alpha = check_share(frame$alpha, "alpha"),
    p_adjust = check_adjustment(frame$p_adjust)
  )
  powers <- needed_powers(options, length(roles$covariates$variables) > 0)
  read <- function(roles) read_trial(frame, roles, options, fit$alpha, powers)
  fit$trial <- with_person_samples(read(roles), frame, roles)
  fit$indices <- fit$trial$indices
  fit$samples_on_all_arms <- samples_on_all_arms(fit$trial, roles, read)
  fit$call <- portable_call(call, frame, roles)
  if (!is.null(roles$ids$by)) {
    # The whole sample cannot be had from the subgroups, which may each have lost different blocks.
    roles$ids["by"] <- list(NULL)
    fit$whole <- list(trial = with_person_samples(read(roles), frame, roles))
  }
  complier <- !is.null(roles$received)
  class(fit) <- c(if (complier) "designate_cace", "designate_fit", "designate_result")
  warned(with_estimates(fit))
}

check_measure <- function(roles, options) {
  if (!is.null(roles$exposure) && !is.null(roles$trials)) {
    abort(
      "Give `exposure` for events over person-time, or `trials` for counts of persons, not both."
    )
  }
  if (options$slopes == "arm" && length(roles$covariates$variables) == 0) {
    abort("`slopes = \"arm\"` needs covariates. Name them with `covariates = ~ ...`.")
  }
}

needed_powers <- function(options, has_covariates) {
  if (options$se_type == "CR2" || options$slopes == "arm") {
    "all"
  } else if (has_covariates && options$se_type %in% c("CR0", "CR1")) {
    "first"
  }
}

# Completes a fit from its trial and its options.
with_estimates <- function(fit) {
  if (!is.null(fit$indices) && is_ratio(fit)) {
    abort("An index has a control mean near 0, and so no ratio. Use `scale = \"difference\"`.")
  }
  check_scale(fit$trial, fit$options)
  result <- estimate_trial(fit$trial, fit$options, fit$alpha)
  check_any_estimate(result, fit$trial)
  attr(fit$trial, "fitted") <- NULL
  fit[names(result)] <- result
  if (!is.null(fit$whole)) {
    whole <- estimate_trial(fit$whole$trial, fit$options, fit$alpha)
    attr(fit$whole$trial, "fitted") <- NULL
    fit$whole$details <- whole$details
    fit$overall <- whole$estimates
  }
  fit$notices <- c(fit$trial$notices, estimate_notices(fit))
  fit
}

# Returns a row, a row of the covariance and details for every comparison, estimable or not.
# A trial that has just been read brings the engine's reply with it.
estimate_trial <- function(trial, options, alpha) {
  reply <- attr(trial, "fitted") %||% do.call(engine, c(
    list("estimate", roster = trial$roster, samples = trial$samples, options = options),
    list(alpha = alpha), comparison_codes(trial)
  ))
  details <- Map(function(detail, comparison) {
    reason <- comparison$reason %||% if (!is.null(detail$problem)) problem_text(detail$problem)
    c(detail, list(reason = reason)[!is.null(reason)])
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

# An undefined ratio is a finding, and so is NA with its reason even where it is the only estimate.
check_any_estimate <- function(result, trial) {
  problems <- pluck(result$details, "problem", NA_character_)
  if (all(is.na(result$estimates$estimate)) && !any(problems %in% undefined_ratios)) {
    first <- which(!is.na(problems))[1]
    comparison <- trial$comparisons[[first]]
    about_size <- problems[first] %in% c("lone_cluster", "no_df", "no_design_df")
    size <- paste0(
      " Left in ", code(trial$labels$treatment), " are ",
      counted(comparison$clusters[2], "cluster"), " of arm ", comparison$arm, " and ",
      counted(comparison$clusters[1]), " of arm ", trial$control, ", with ",
      counted(length(trial$covariates), "covariate column"), "."
    )
    abort_design(if (about_size) trial, result$details[[first]]$reason, if (about_size) size)
  }
}
