# The fit object. It holds plain values only; see ?`designate-fit` for the format.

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

check_fit <- function(fit, complier = TRUE) {
  if (!inherits(fit, "designate_fit")) {
    abort("`fit` must be the result of estimate_ate(), but is of class ", class(fit)[1], ".")
  }
  check_format(fit)
  if (!complier && inherits(fit, "designate_cace")) {
    abort("This applies to the effect of assignment. Fit that with estimate_ate().")
  }
  invisible(fit)
}

check_format <- function(result) {
  if (!isTRUE(result$format_version <= format_version)) {
    abort("This result was saved by a newer version of designate. Update the package to use it.")
  }
}

estimated <- function(fit) which(!is.na(fit$estimates$estimate))

# The models or the standard errors that a fit's estimates use.
used_by <- function(fit, field) unique(pluck(fit$details[estimated(fit)], field, ""))

# Sends one of a fit's samples to the engine.
ask_about <- function(fit, index, operation, ..., options = fit$options, alpha = fit$alpha) {
  sample <- fit$trial$samples[[index]]
  engine(operation,
    moments = sample$moments, treated = sample$treated, options = options, alpha = alpha, ...
  )
}

# Stacks a table for each of some samples, led by the columns that tell the samples apart.
stack_samples <- function(samples, indices, table_of, always = character()) {
  keys <- sample_keys(samples)
  keys <- keys[names(keys) %in% always | vapply(keys, function(key) any(key != key[1]), NA)]
  tables <- lapply(indices, function(i) {
    table <- table_of(i)
    new_frame(c(lapply(keys, function(key) rep(key[i], length(table[[1]]))), table))
  })
  do.call(rbind, tables)
}

# The one estimate that a function works on, by position or by name.
choose_estimate <- function(fit, estimate) {
  names <- rownames(fit$vcov)
  index <- if (is.character(estimate)) match(estimate, names) else estimate
  if (!is.numeric(index) || length(index) != 1 || !index %in% estimated(fit)) {
    abort(
      "`estimate` must be the position or the name of one of the fit's estimates: ",
      listed(quoted(names[estimated(fit)])), "."
    )
  }
  index
}
