#' Compare every estimator on one trial
#'
#' Refits a trial with each model, each level of the slopes and each standard error. The design
#' errors have their default options. Use it to see how far the choices matter, not to choose among
#' them after the fact.
#'
#' Most cluster-robust errors need the rows, which a fit does not keep. They are read again from
#' `data`, or from the data frame that the fit names if that is still at hand and unchanged.
#'
#' @inheritParams diagnose_ate
#' @param data The data frame or table from which the fit was made, or `NULL`.
#' @return A data frame: `model`, `level` (`"persons"` or `"cluster means"`), `se_type`, the columns
#'   of `tidy()`, and the `reason` where a method does not apply.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~pretest
#' )
#' compare_estimators(fit)
#' @export
compare_estimators <- function(fit, data = NULL, estimate = 1) {
  index <- choose_estimate(check_fit(fit, complier = FALSE), estimate)
  sample <- sample_with_products(fit, index, data, parent.frame())
  methods <- expand.grid(
    se_type = se_types, level = c("persons", "cluster means"), model = models,
    stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )[3:1]
  table <- do.call(rbind, .mapply(function(model, level, se_type) {
    slopes <- if (model == "interacted") fit$options$slopes else "common"
    options <- analysis_options(model, se_type, level != "persons", slopes)
    result <- estimate_samples(list(sample), options, fit$alpha)
    reason <- unname(problem_summaries[pluck(result$details, "problem", NA_character_)])
    cbind(result$estimates[2:8], reason = reason)
  }, methods, NULL))
  new_table(cbind(methods, table),
    title = paste0("Estimators of the effect on ", sample$outcome, ": ", names(coef(fit))[index]),
    hidden = c("statistic", "conf.low", "conf.high"), alpha = fit$alpha,
    notes = "The restricted model targets a precision-weighted mean of the block effects."
  )
}

sample_with_products <- function(fit, index, data, env) {
  sample <- fit$trial$samples[[index]]
  call <- fit$call
  at_hand <- is.name(call$data) && is.data.frame(get0(as.character(call$data), env))
  if (length(sample$moments$products) == 3 || is.null(data) && !at_hand) {
    return(sample)
  }
  call[[1]] <- reread_trial
  call$data <- data %||% call$data
  again <- tryCatch(eval(call, env)$samples[index][[1]], designate_error = function(cause) {
    if (!is.null(data)) stop(cause)
  })
  if (same_sample(sample, again)) {
    return(again)
  }
  if (!is.null(data)) {
    abort("`data`, or a variable that the fit uses, is not as it was when the fit was made.")
  }
  sample
}

# Takes the arguments of estimate_ate().
reread_trial <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                         covariates = NULL, subset = NULL, by = NULL, control = NULL,
                         estimand = "individual", slopes = "common", missing_covariates = "drop",
                         nest = FALSE, ...) {
  frame <- environment()
  read_trial(frame, read_roles(frame), identical(slopes, "block"), "all")
}

same_sample <- function(first, second) {
  essence <- function(sample) {
    moments <- sample$moments
    c(
      list(sample$treated, moments$size, moments$weight), moments$within,
      lapply(moments$means, function(means) means - means[1])
    )
  }
  isTRUE(all.equal(essence(first), essence(second), tolerance = 1e-10))
}
