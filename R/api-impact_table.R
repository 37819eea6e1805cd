#' A table of impacts, ready for a paper
#'
#' Sets out one fit or several, with footnotes written from the options that each really used. The
#' table prints in the console and in R Markdown documents, and `file` writes it as HTML, Word or
#' LaTeX. `plot()` draws the same rows as a forest plot, each on the scale that was fitted.
#'
#' With `layout = "rows"`, the style of medical and education journals, a row shows the `n/N (%)`,
#' the mean and standard deviation, or the rate in each arm; the difference and its interval; the
#' ratio for a risk or a rate, and otherwise the effect size; the p-value, adjusted too if the fit
#' has `p_adjust`; and the ICC. Subgroups follow the whole sample, with the p-value of
#' [test_heterogeneity()] in place of the ICC. A complier effect, or a fit with cluster-robust
#' errors, has no ratio. A complier effect has its first stage and F statistic, in every layout.
#'
#' A time to an event has each arm's events over its persons, its person-time, and any risk or mean
#' time by the horizon. A win difference has the win odds too, and a row for each category; a number
#' with more than 12 values has its median and quartiles instead. A trial over time has the two
#' conditions in the periods that the estimate uses, and the ICC within and between periods.
#'
#' With `layout = "columns"`, the style of economics journals, each estimate stands over its
#' standard error, and each column ends with its own control mean and counts.
#'
#' With `layout = "models"`, each outcome has one row, and each fit a group of columns with its
#' effect and p-value: for example, unadjusted and adjusted results side by side. The arms are
#' described once. If the fits use different persons or weights, the first fit describes the arms
#' and each has its own N.
#'
#' A table of effects, such as that of [contrast_effects()] or [effect_sizes()], can stand in place
#' of a fit, whole or as some of its rows. It has no columns for the arms.
#'
#' The results of [randomization_test()], [test_margin()] and [attrition_bounds()] join the fit that
#' they are about. Their p-values and bounds go beside its estimates, or under them in the layout
#' `"columns"`. In the layout `"rows"`, bounds have a row of their own; so has a test or bounds that
#' you name, or whose fit is not in the table. So one call sets out sensitivity analyses:
#' `impact_table(complete, weighted, imputed, bounds)`. Bounds on a binary outcome are in percentage
#' points if the table also has a fit of that outcome.
#'
#' All of a table's percentages have the same decimals, and all its rates the same unit, which suits
#' the commonest event.
#'
#' @section Columns:
#' In the layouts `"rows"` and `"models"`, `columns` chooses among these. Those for the arms come
#' first and the test of interaction last; the others keep the order given.
#'
#' | Name | Shows |
#' |---|---|
#' | `"clusters"`, `"persons"` | The number analysed in each arm |
#' | `"summary"` | Each arm's mean and standard deviation, percentage, or rate |
#' | `"effect"` | The effect on the scale that was fitted, with its interval |
#' | `"difference"`, `"ratio"`, `"effect_size"` | That effect, with its interval |
#' | `"std.error"` | The standard error of the difference |
#' | `"first_stage"`, `"f.statistic"` | The first stage of a complier effect, and its F statistic |
#' | `"p.value"`, `"adj.p.value"` | The p-value, and the one adjusted by `p_adjust` |
#' | `"randomization"`, `"margin"` | The p-values of those tests |
#' | `"bounds"` | The bounds for missing outcomes, with their interval |
#' | `"interaction.p.value"` | The test that the subgroups' effects are equal |
#' | `"icc"` | The intracluster correlation |
#'
#' @section Labels:
#' Variables and values are called by their Stata or SPSS labels, if they have any. `labels` gives
#' your own, as a list with an entry for each variable: an unnamed string labels the variable, and
#' named strings label its values. The entries `.persons`, `.clusters` and `.blocks` say what those
#' are, in the plural. Entries for other variables are ignored, so that one list can serve every
#' table, figure and report of a trial. Where two variables or two values have one label, each is
#' followed by its name or its value in the data. A `difftime` is followed by its unit.
#'
#' The entry `.measures` renames measures of effect: `c("risk ratio" = "prevalence ratio")`.
#'
#' @section Formats:
#' Word needs the package flextable, and `flextable::as_flextable()` gives a table to restyle. A
#' `.tex` file is for `\input{}`, and needs the LaTeX packages booktabs, graphicx and longtable.
#' Greek letters and common mathematical signs are written as commands that pdflatex knows; other
#' scripts are written as they are, with a warning that they need xelatex or lualatex. A table that
#' is too wide for the page continues below.
#'
#' In R Markdown, the chunk option `tab.cap` replaces the title, as plain text. With bookdown, refer
#' to the table as `\@ref(tab:label)`, by the chunk's label; a chunk's second table is
#' `tab:label-2`. In Quarto, give the chunk a `tbl-cap` and a label that starts with `tbl-`, and
#' refer to it as `@tbl-label`; the table of any other chunk has a title but no number. Quarto's
#' HTML, Word, PDF and Typst formats are all supported.
#'
#' @param ... Fits from [estimate_ate()] or [estimate_cace()], or tables of their effects, or a list
#'   of them, all with the same `alpha`. Their names, if any, label them; otherwise what sets them
#'   apart does, such as their adjustment, their estimand or their subset.
#' @param layout A string: `"rows"`, `"columns"` or `"models"`.
#' @param labels A named list of character vectors; see the section on labels in [impact_table()].
#' @param title A string: the table's title.
#' @param sd A string: the standard deviation of the effect sizes, as in [effect_sizes()].
#' @param stars `TRUE` to mark p-values below 0.10, 0.05 and 0.01, in the layout `"columns"`.
#' @param file A string: a path that ends in `.html`, `.docx` or `.tex`, to write the table to.
#' @param overwrite `TRUE` to replace an existing file.
#' @param columns A character vector: the columns to show, in the layout `"rows"` or `"models"`.
#' @param digits Whole numbers from 0 to 7: the decimal places of effects, their intervals and
#'   standard errors, and the arms' summaries. A number named by an outcome applies to that outcome,
#'   and one without a name to the rest. By default the decimals follow each effect's precision.
#' @return The table; invisibly if it was written to a file. `tidy()` gives its numbers, unrounded
#'   and in the outcome's own units, with a row for each estimate: its labels; each arm's
#'   `clusters`, `persons`, `events`, `exposure`, `mean` and `sd`, after `treated_` or `control_`;
#'   the difference as `estimate`, `std.error`, `conf.low` and `conf.high`; `ratio` and
#'   `effect_size`, each with `.low` and `.high`; the p-values; and `icc`. Complier effects add
#'   `first_stage`, `first_stage.std.error` and `f.statistic`, and trials over time `icc_between`.
#'   For a time to an event, `exposure` is the person-time and `mean` the risk or the mean time.
#'   For a win difference, `ratio` is the win odds. Bounds and further tests add columns that start
#'   with `bound.`, `randomization.` and `margin.`.
#' @seealso [format_effect()], [baseline_table()], [report_ate()]
#' @examples
#' words <- list(
#'   reading = "Reading", math = "Mathematics", pretest = "Reading at baseline",
#'   sex = c("Sex", boy = "Boys", girl = "Girls"), .persons = "pupils", .clusters = "schools"
#' )
#' fit <- estimate_ate(cbind(reading, math) ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~pretest
#' )
#' impact_table(fit, labels = words)
#' impact_table(fit, update(fit, by = sex), layout = "columns", labels = words)
#' impact_table(update(fit, covariates = NULL), fit,
#'   layout = "models", columns = c("clusters", "effect", "p.value"), digits = 2, labels = words
#' )
#' @export
impact_table <- function(..., layout = c("rows", "columns", "models"), labels = NULL, title = NULL,
                         sd = c("control", "pooled"), stars = FALSE, file = NULL,
                         overwrite = FALSE, columns = NULL, digits = NULL) {
  layout <- check_choice(layout, "layout", c("rows", "columns", "models"))
  sd <- check_choice(sd, "sd", c("control", "pooled"))
  if (check_flag(stars, "stars") && layout != "columns") {
    abort("`stars` applies to `layout = \"columns\"`. By rows, the p-values are printed.")
  }
  check_table_columns(columns, layout, sd)
  fits <- with_checks(table_fits(list(...)), c("randomization", if (layout != "rows") "bounds"))
  fits <- named_fits(with_digits(with_labels(fits, labels), digits))
  if (layout != "columns") fits <- with_whole_samples(fits, each_model = layout == "models")
  write_if_asked(impacts_of(fits, layout, title, sd, stars, columns), file, overwrite)
}

check_table_columns <- function(columns, layout, sd) {
  if (!is.null(columns)) {
    if (layout == "columns") abort("`columns` applies to `layout = \"rows\"` and `\"models\"`.")
    known <- names(available_columns(NULL))
    if (!is.character(columns) ||
      !all(length(columns) > 0, columns %in% known, !duplicated(columns))) {
      abort("`columns` must name some of ", listed(quoted(known), 20), ", each once.")
    }
  }
  has_sizes <- if (is.null(columns)) layout == "rows" else "effect_size" %in% columns
  if (sd == "pooled" && !has_sizes) {
    abort(
      "`sd` applies to `layout = \"rows\"`, which has effect sizes, or to `columns` that have ",
      "\"effect_size\"."
    )
  }
}

with_digits <- function(fits, digits) {
  if (is.null(digits)) {
    return(fits)
  }
  check_number(digits, "digits", 0, 7, whole = TRUE, several = TRUE)
  outcomes <- unique(unlist(lapply(fits, function(fit) fit$trial$labels$outcomes)))
  names <- names(digits) %||% character(length(digits))
  if (anyDuplicated(names) || !all(names %in% c("", outcomes))) {
    abort(
      "`digits` takes one number for all outcomes, or numbers named by outcomes, which are ",
      listed(code(outcomes), 12), "."
    )
  }
  lapply(fits, replace, "digits", list(digits))
}

table_fits <- function(given) {
  if (length(given) == 1 && is.list(given[[1]]) && !is.object(given[[1]])) given <- given[[1]]
  results <- lapply(given, as_result)
  others <- which(lengths(results) == 0)
  if (length(given) == 0 || length(others) > 0) {
    name <- c(names(given)[others], "")[1]
    abort(
      "impact_table() takes results of estimate_ate() or estimate_cace(), and tables of their ",
      "effects, such as that of contrast_effects(), with all their columns. It also takes bounds, ",
      "randomization tests and tests of margins.",
      if (nzchar(name)) paste0(" ", code(name), " is neither one of those nor an argument.")
    )
  }
  for (x in results) check_has_estimates(x)
  if (length(unique(pluck(results, "alpha", 0))) > 1) {
    abort("The fits have different confidence levels. Give them the same `alpha` with update().")
  }
  in_shared_units(each_split(with_margins_joined(results)))
}

check_has_estimates <- function(x) {
  if (nrow(x$estimates) == 0) abort("The table of effects has no rows.")
  if (lacks(x, "flow")) {
    abort("This result was saved by an earlier release, without what a table needs. Make it again.")
  }
  x
}

# The results that an impact table shows.
results_in <- function(table) lapply(table$fits, as_result)

impacts_of <- function(fits, layout = "rows", title = NULL, sd = "control", stars = FALSE,
                       columns = NULL) {
  table <- impact_numbers(fits, sd)
  title <- check_string(title %||% impacts_title(table, fits), "title")
  shown <- switch(layout,
    rows = rows_exhibit(table, fits, title, sd, columns),
    models = models_exhibit(table, fits, title, sd, columns),
    columns = columns_exhibit(table, fits, title, stars)
  )
  unused <- setdiff(extra_columns, unlist(family_entries(fits, "extra_columns")))
  unused <- c(unused, names(Filter(function(column) all(is.na(column)), table[check_columns])))
  kept <- setdiff(names(table), c(display_columns, unused))
  new_exhibit("designate_impacts", shown, table[kept], fits = fits, layout = layout)
}

impacts_title <- function(table, fits) {
  outcomes <- setdiff(table$outcome, unlist(family_entries(fits, "all_outcomes")))
  captions <- unique(pluck(fits, "caption", ""))
  paste0(
    if (length(captions) == 1 && nzchar(captions)) captions else "Estimated effects",
    if (length(outcomes) == 1 && all(table$outcome == outcomes)) paste(" on", in_quotes(outcomes)),
    if (any(!is.na(table$by))) ", by subgroup"
  )
}
