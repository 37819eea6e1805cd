# A report's randomization tests.

randomization_part <- function(tests, fits) {
  if (length(tests) == 0) {
    return(NULL)
  }
  report_part("Randomization tests", c(
    list(sentences(
      "These tests rest on the randomization alone. The assignment was drawn again many times, and",
      "each p-value is the share of those assignments whose t statistic is at least as extreme as",
      "the trial's own."
    )),
    lapply(tests, function(test) randomization_exhibit(test, tested_fit(test, fits)))
  ))
}

# A test is matched to its fit by its estimates' names and values. One of format 1 has only the
# names.
tested_fit <- function(test, fits) {
  same <- Filter(function(fit) {
    keys <- comparison_keys(fit$trial)
    identical(as.list(test$estimates[intersect(names(keys), names(test$estimates))]), keys) && (
      is.null(test$fitted) ||
        isTRUE(all.equal(test$fitted, tested_scale(fit)$estimates$estimate))
    )
  }, fits)
  if (length(same) == 0) abort("A randomization test needs its own fit in the list too.")
  same[[1]]
}

tested_scale <- function(fit) {
  if (family_of(fit)$tests_constant_effect) on_scale(fit, "difference") else fit
}

randomization_exhibit <- function(test, fit) {
  table <- test$estimates
  constant <- family_of(fit)$tests_constant_effect
  rows <- utils::tail(fit_numbers(tested_scale(fit), 1, "control"), nrow(table))
  rows[c("estimate", "conf.low", "conf.high")] <- table[c("estimate", "conf.low", "conf.high")]
  cells <- difference_cells(rows)
  name <- paste0("Difference\n(", unbroken(level_words(test$alpha)), ")")
  if (all(is.na(table$conf.low))) {
    cells <- difference_figures(rows$estimate, rows)
    name <- "Difference"
  }
  columns <- c(
    if (constant) stats::setNames(list(cells), name),
    p_value_columns(table[grep("p.value", names(table))]),
    list(Assignments = paste0(counted(table$draws), ifelse(table$exact %in% TRUE, " (all)", "")))
  )
  figures_exhibit(
    paste0(
      "Randomization tests of ",
      if (constant) paste("a constant effect of", as_text(test$null)) else "no effect",
      if (test$null != 0) ", in the outcome's own units"
    ), "",
    key_words(fit$trial, table), columns,
    notes = c(
      if (!all(is.na(table$conf.low))) "The confidence interval (CI) inverts the test.",
      if (any(is_percentage(rows)) && constant) points_note,
      if (any(is_rate(rows))) rate_words(fit, display_units(rows)[1]),
      method_sentences(fit, "footnote", c("estimand", "covariates", "sample")),
      notice_texts(test$notices, document_voice(fit$trial))
    )
  )
}
