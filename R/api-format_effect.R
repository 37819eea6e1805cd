#' An effect as text, for a sentence
#'
#' Writes each estimate and its confidence interval with the digits and in the units that
#' [impact_table()] shows, so that the text of a paper agrees with its table. In R Markdown, call it
#' in inline code. A ratio is written as a ratio, and a difference in risk in percentage points.
#'
#' A table gives all the rows of an outcome the decimals that the most precise one needs. To match a
#' table of several fits, give the table itself. One with `layout = "columns"` has its differences
#' in the outcome's own units, and so has the text.
#'
#' @param x A fit from [estimate_ate()] or [estimate_cace()]; a table of effects, such as that of
#'   [contrast_effects()]; or the result of [attrition_bounds()], [randomization_test()] or
#'   [impact_table()].
#' @param ... Not used.
#' @param digits Whole numbers from 0 to 7: the decimal places, as in [impact_table()].
#' @param p `TRUE` to add the p-value, and the adjusted one if there is one.
#' @param units `FALSE` to leave out "percentage points", or the time that a rate is per.
#' @return A character vector with a string for each estimate, which is `NA` if there is no
#'   estimate. A fit's strings are named like its `coef()`, and a table's by its rows.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~pretest
#' )
#' format_effect(fit)
#' format_effect(update(fit, by = sex), p = TRUE)
#' @export
format_effect <- function(x, ..., digits = NULL, p = FALSE, units = TRUE) {
  check_dots_empty(...)
  local_plain_numbers()
  is_table <- inherits(x, "designate_impacts")
  # A saved fit's warnings are given once, by table_fits().
  if (!is_table && is.null(suppressWarnings(as_result(x), "designate_warning"))) {
    abort(
      "`x` must be a fit, a table of effects such as that of contrast_effects(), bounds, a ",
      "randomization test, or the result of impact_table()."
    )
  }
  fits <- if (is_table) results_in(x) else with_whole_samples(named_fits(table_fits(list(x))))
  fits <- with_digits(fits, digits)
  table <- impact_numbers(fits)
  own_units <- is_table && identical(x$layout, "columns")
  text <- effect_texts(table, fits, own_units, check_flag(units, "units"), check_flag(p, "p"))
  names(text) <- vapply(impact_paths(table), toString, "")
  if (is_table) {
    return(text)
  }
  added <- length(fits) - max(1, if (is_fit(x)) length(x$trial$splits))
  own <- which(table$fit > added & !is.na(table$estimate_index))
  text <- text[own[order(table$fit[own], table$estimate_index[own])]]
  if (is_fit(x)) stats::setNames(text, names(coef(x))) else text
}

effect_texts <- function(table, fits, own_units, with_units, with_p) {
  figures <- effect_figures(table, own_units)
  per <- if (own_units) rep(1, nrow(table)) else display_units(table)
  times <- unlist(Map(time_words, fits[table$fit], per))
  unit <- ifelse(is_rate(table), paste(" per", times), ifelse(per == 100, " percentage points", ""))
  test <- function(lead, p) ifelse(with_p & !is.na(p), paste0(lead, p_words(p)), "")
  text <- paste0(
    figures$estimate, ifelse(with_units & !table$is_ratio, unit, ""),
    " (", interval_words(figures, fits[[1]]$alpha),
    test("; ", table$p.value), test("; adjusted ", table$adj.p.value), ")"
  )
  replace(text, figures$estimate == no_figure, NA)
}

# Each row's `estimate` and its `low` and `high` limits as text, on the scale that was fitted.
effect_figures <- function(table, own_units = FALSE) {
  table$precision <- table[["precision"]] %||% least_errors(table)
  difference <- function(x) (if (own_units) column_figures else difference_figures)(x, table)
  figure <- function(shown, ratio) {
    ifelse(table$is_ratio, unitless_figures(table[[ratio]], table, "ratio"), shown)
  }
  list(
    estimate = figure(point_figures(table, difference), "ratio"),
    low = figure(difference(table$conf.low), "ratio.low"),
    high = figure(difference(table$conf.high), "ratio.high")
  )
}

interval_words <- function(figures, alpha, of = "") {
  words <- paste0(level_words(alpha), of, " ", figures$low, " to ", figures$high)
  words[figures$low == "-Inf" & figures$high == "Inf"] <- paste0(level_words(alpha), " unbounded")
  ifelse(figures$low == no_figure, "no interval", words)
}
