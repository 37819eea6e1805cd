# How the functions that take a fit check it and reach its estimates.

# Returns the fit, in the current format.
check_fit <- function(fit, complier = TRUE) {
  if (!inherits(fit, "designate_fit")) {
    abort("`fit` must be the result of estimate_ate(), but is of class ", class(fit)[1], ".")
  }
  if (!complier) check_applies(fit, "assignment")
  migrate_fit(fit)
}

# The positions of the estimates that are not NA.
estimated <- function(fit) which(!is.na(fit$estimates$estimate))

check_estimated <- function(fit) {
  if (length(estimated(fit)) == 0) {
    abort("The fit has no estimate. ", reason_texts(fit$trial, fit$details)[1])
  }
  fit
}

# The models or the standard errors that a fit's estimates use.
used_by <- function(fit, field) unique(pluck(fit$details[estimated(fit)], field, ""))

# Sends one of a fit's estimates to the engine.
ask_about <- function(fit, index, operation, ..., options = fit$options, alpha = fit$alpha) {
  ask_comparisons(fit$trial, index, operation, options = options, alpha = alpha, ...)
}

# Whether a function that takes a formula or a fit was given a fit, and then nothing else.
# `given` counts the arguments.
given_fit <- function(given, frame = parent.frame()) {
  fit <- formula_argument(frame)
  if (inherits(fit, "designate_fit") && given > 1) {
    abort("With a fit, give no other argument: its own design and options are used.")
  }
  inherits(fit, "designate_fit")
}

# The one estimate that a function works on, by position or by name.
choose_estimate <- function(fit, estimate) {
  names <- rownames(fit$vcov)
  check_estimated(fit)
  index <- if (is.character(estimate)) match(estimate, names) else estimate
  if (!is.numeric(index) || length(index) != 1 || !index %in% estimated(fit)) {
    abort(
      "`estimate` must be the position or the name of one of the fit's estimates: ",
      listed(quoted(names[estimated(fit)])), "."
    )
  }
  index
}
