#' Compare every estimator on one trial
#'
#' Refits a trial with each model and each standard error, with covariate slopes fitted first to
#' persons and then to cluster means. The design standard errors use their default options. A note
#' says which row is the default analysis. Use the table to see how far the choices matter, not to
#' choose among them after the fact.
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
  fit <- check_fit(fit, complier = FALSE)
  check_applies(fit, "means", "This comparison of estimators is")
  index <- choose_estimate(fit, estimate)
  trial <- trial_with_products(fit, index, data, parent.frame())
  methods <- expand.grid(
    se_type = if (is_ratio(fit)) se_types[1:2] else se_types,
    level = c("persons", "cluster means"), model = models,
    stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )[3:1]
  table <- do.call(rbind, .mapply(function(model, level, se_type) {
    slopes <- fit$options$slopes
    if (slopes == "block" && model != "interacted") slopes <- "common"
    options <- untuned_options(fit$options,
      model = model, se_type = se_type, aggregate = level != "persons", slopes = slopes
    )
    result <- estimate_trial(trial, options, fit$alpha)
    reason <- brief_problems(pluck(result$details, "problem", NA_character_))
    cbind(result$estimates[2:8], reason = reason)
  }, methods, NULL))
  new_table(cbind(methods, table),
    title = paste0(
      "Estimators of the ", if (is_ratio(fit)) paste(effect_name(fit), "for ") else "effect on ",
      fit$estimates$outcome[index], ": ", names(coef(fit))[index]
    ),
    hidden = c("statistic", "conf.low", "conf.high"), alpha = fit$alpha,
    record = fit$record[rep(index, nrow(table)), ], arms = fit$arms[rep(index, nrow(table)), ],
    fit = fit,
    caption = "Estimators of the effect", methods = list(estimator = NULL, errors = NULL),
    notes = c(
      default_analysis_note(trial, fit),
      "The restricted model targets a precision-weighted mean of the block effects."
    )
  )
}

default_analysis_note <- function(trial, fit) {
  options <- untuned_options(fit$options, model = "auto", se_type = "auto", aggregate = FALSE)
  default <- estimate_trial(trial, options, fit$alpha)$details[[1]]
  if (!is.null(default$model)) {
    paste0(
      "The default analysis is the ", default$model, " model's row for persons, with the ",
      default$se_type, " standard error."
    )
  }
}

# The trial with just one comparison and its sample.
one_comparison <- function(trial, index) {
  trial$comparisons <- trial$comparisons[index]
  trial$samples <- trial$samples[trial$comparisons[[1]]$sample]
  trial$comparisons[[1]]$sample <- 1L
  trial
}

trial_with_products <- function(fit, index, data, env) {
  trial <- one_comparison(fit$trial, index)
  call <- original_call(fit)
  at_hand <- is.name(call$data) && is.data.frame(get0(as.character(call$data), env))
  if (length(trial$samples[[1]]$moments$products) == 3 || is.null(data) && !at_hand) {
    return(trial)
  }
  # The fit's own call is made to a function that takes the same arguments, and only reads them.
  needs <- list(powers = "all", by_block = fit$options$slopes == "block")
  call[[1]] <- as.function(c(formals(estimate_ate), bquote(
    read_and_estimate(read_arguments(), .(needs), .(fit$options))$trial
  )), topenv())
  call$data <- data %||% call$data
  again <- tryCatch(
    eval(call, env), designate_error = function(cause) if (!is.null(data)) stop(cause)
  )
  if (same_results(fit, again, index)) {
    return(one_comparison(again, index))
  }
  if (!is.null(data)) {
    abort("`data`, or a variable that the fit uses, is not as it was when the fit was made.")
  }
  trial
}

# Whether a trial that was read again gives one of a fit's estimates, with its error and slopes.
same_results <- function(fit, again, index) {
  if (length(again$comparisons) != length(fit$details) || !index %in% formed(again)) {
    return(FALSE)
  }
  essence <- function(result, i) list(as.list(result$estimates[i, 1:3]), result$details[[i]]$slopes)
  redone <- estimate_trial(one_comparison(again, index), fit$options, fit$alpha)
  isTRUE(all.equal(essence(fit, index), essence(redone, 1), tolerance = 1e-10))
}
