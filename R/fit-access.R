# How the functions that take a fit check it and reach its estimates.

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
