# Makes the fit object. It holds plain values only, and users save it: a change to what it holds
# needs a new format_version and a migration.

format_version <- 1L

fit_trial <- function(frame, call, roles) {
  options <- analysis_options(
    frame$model, frame$se_type, frame$aggregate, frame$slopes, frame$covariate_df,
    frame$collinearity, frame$bound
  )
  alpha <- check_share(frame$alpha, "alpha")
  p_adjust <- check_choice(frame$p_adjust, "p_adjust", adjustments)
  has_covariates <- length(roles$covariates$variables) > 0
  powers <- switch(options$se_type, CR2 = "all", CR0 = , CR1 = if (has_covariates) "first")
  trial <- read_trial(frame, roles, options$slopes == "block", powers)
  complier <- !is.null(roles$received)
  result <- estimate_samples(trial$samples, options, alpha, complier)
  check_any_estimate(result, trial)
  fit <- list(
    format_version = format_version, call = portable_call(call, frame, roles), options = options,
    alpha = alpha, p_adjust = p_adjust, estimates = result$estimates, vcov = result$vcov,
    details = result$details, trial = trial
  )
  if (!is.null(roles$ids$by)) fit$overall <- overall_estimates(frame, roles, fit, powers)
  fit$notices <- c(trial$notices, estimate_notices(fit))
  signal_warnings(fit$notices)
  structure(fit, class = c(if (complier) "designate_cace", "designate_fit", "designate_result"))
}

# The effects in the whole sample, for the forest plot. They cannot be had from the subgroups'
# own, which may each have lost different blocks.
overall_estimates <- function(frame, roles, fit, powers) {
  roles$ids["by"] <- list(NULL)
  trial <- read_trial(frame, roles, fit$options$slopes == "block", powers)
  estimate_samples(trial$samples, fit$options, fit$alpha, !is.null(roles$received))$estimates
}

# Returns a row, a row of the covariance and details for every sample, estimable or not.
estimate_samples <- function(samples, options, alpha, complier = FALSE) {
  details <- lapply(samples, function(sample) list(reason = sample$reason))
  usable <- which(is.na(pluck(samples, "reason", NA_character_)))
  reply <- engine("estimate",
    samples = lapply(samples[usable], `[`, c("moments", "treated", "cluster_keys")),
    options = options, alpha = alpha, complier = complier
  )
  details[usable] <- lapply(reply$details, function(detail) {
    if (!is.null(detail$problem)) detail$reason <- problem_text(detail$problem)
    detail
  })
  position <- match(seq_along(samples), which(is.na(pluck(details, "reason", NA_character_))))
  names <- sample_names(samples, always_arm = TRUE)
  vcov <- square_matrix(reply$covariance)[position, position, drop = FALSE]
  dimnames(vcov) <- list(names, names)
  keys <- sample_keys(samples)
  estimates <- new_frame(c(keys[1], lapply(reply$table, `[`, position), keys[-1]))
  list(estimates = estimates, vcov = vcov, details = details)
}

square_matrix <- function(rows, names = NULL) {
  matrix(as.numeric(unlist(rows)), length(rows), byrow = TRUE, dimnames = list(names, names))
}

# The columns that say which estimate a row belongs to.
sample_keys <- function(samples) {
  keys <- list(term = pluck(samples, "arm", ""), outcome = pluck(samples, "outcome", ""))
  if (!is.null(samples[[1]]$subgroup)) keys$subgroup <- pluck(samples, "subgroup", "")
  keys
}

check_any_estimate <- function(result, trial) {
  reasons <- pluck(result$details, "reason", NA_character_)
  if (!anyNA(reasons)) {
    first <- which(!is.na(pluck(result$details, "problem", NA_character_)))[1]
    sample <- trial$samples[[first]]
    about_size <- result$details[[first]]$problem %in% c("lone_cluster", "no_df", "no_design_df")
    size <- paste0(
      " Left in ", code(trial$labels$treatment), " are ", counted(sum(sample$treated), "cluster"),
      " of arm ", sample$arm, " and ", counted(sum(!sample$treated)), " of arm ", trial$control,
      ", with ", counted(length(trial$covariates), "covariate column"), "."
    )
    abort_design(if (about_size) trial, reasons[first], if (about_size) size)
  }
}
