# Bounds and randomization tests, as rows of impact_table(). Each has an interval, and no single
# standard error.

#' @rawNamespace S3method(result_numbers, designate_bounds, bounds_numbers)
bounds_numbers <- function(x, sd) {
  table <- x$estimates
  own <- c(
    key_numbers(x), arm_numbers(x$arms), table[bound_limits],
    list(rounding_error = pmax(table$std.error.low, table$std.error.high))
  )
  replace(plain_numbers(x), names(own), own)
}

bound_limits <- c("bound.low", "bound.high")

#' @rawNamespace S3method(result_notes, designate_bounds, bounds_notes)
bounds_notes <- function(x, beside = FALSE) {
  trial <- x$trial
  c(
    paste(
      "The bounds are Lee's, for those who would have an outcome in either arm, and use no",
      "covariates. Their interval, in parentheses, is for the effect."
    ),
    if (!beside) {
      c("Their counts are of everyone assigned.", weights_words(trial), subset_words(trial))
    },
    bounds_weight_words(trial),
    notice_texts(x$notices, document_voice(trial))
  )
}

# Bounds do not know that an outcome is binary. Beside a fit that does, they take its units.
in_shared_units <- function(results) {
  risks <- unlist(lapply(results, function(x) x$record$outcome[x$record$kind == "risk"]))
  lapply(results, function(x) {
    if (inherits(x, "designate_bounds")) {
      kinds <- ifelse(x$record$outcome %in% risks, "risk", "mean")
      measures <- measure_columns(kinds, "difference")
      x$record[names(measures)] <- lapply(measures, unname)
    }
    x
  })
}

#' @rawNamespace S3method(result_numbers, designate_randomization, test_numbers)
test_numbers <- function(x, sd) {
  own <- c(
    key_numbers(x), arm_numbers(x$arms),
    list(
      described = TRUE, typical = x$arms$control_mean, rounding_error = x$source$estimates$std.error
    )
  )
  replace(plain_numbers(x), names(own), own)
}

#' @rawNamespace S3method(result_notes, designate_randomization, test_notes)
test_notes <- function(x) {
  c(
    paste0(
      "The p-value is that of a randomization test of ", null_words(x), ".",
      if (!all(is.na(x$estimates$conf.low))) " The interval, in parentheses, inverts the test."
    ),
    method_sentences(x$source, "footnote", c("measure", "estimand", "covariates", "sample")),
    notice_texts(x$notices, document_voice(x$trial))
  )
}

null_words <- function(test) {
  if (test$null == 0) "no effect" else paste("a constant effect of", as_text(test$null))
}
