#' A table of impacts, ready for a paper
#'
#' Sets out one fit or several, with footnotes written from the options that each really used. The
#' table prints in the console and in R Markdown documents, and `file` writes it as HTML, Word or
#' LaTeX. `plot()` draws the same rows as a forest plot, each on the scale that was fitted.
#'
#' By rows, as medical and education journals have it, each estimate has both arms' `n/N (%)`, mean
#' and standard deviation, or rate; the difference and its interval; the ratio for a risk or a rate,
#' and otherwise the effect size; the p-value, adjusted too if the fit has `p_adjust`; and the ICC.
#' Subgroups follow the whole sample, with the p-value of [test_heterogeneity()] in place of the
#' ICC. A complier effect, or a fit with cluster-robust errors, has no ratio.
#'
#' By columns, as economics journals have it, each estimate stands over its standard error, and
#' each column ends with its own control mean and counts.
#'
#' @section Labels:
#' Variables and values are called by their Stata or SPSS labels, if they have any. `labels` gives
#' your own, as a list with an entry for each variable: an unnamed string labels the variable, and
#' named strings label its values. The entries `.persons`, `.clusters` and `.blocks` say what those
#' are, in the plural. Entries for other variables are passed over, so that one list can serve every
#' table, figure and report of a trial. Where two variables or two values have one label, each is
#' followed by its name or its value in the data. A `difftime` is followed by its unit.
#'
#' @section Formats:
#' Word needs the package flextable, and `flextable::as_flextable()` gives a table to restyle. A
#' `.tex` file is for `\input{}`, and needs the LaTeX packages booktabs, graphicx and longtable.
#' Greek letters and common mathematical signs are written as commands that pdflatex knows; other
#' scripts are written as they are, with a warning that they need xelatex or lualatex. A table that
#' is too wide for the page continues below.
#'
#' @param ... Fits from [estimate_ate()] or [estimate_cace()], or a list of them, all with the same
#'   `alpha`. Their names, if any, label them; otherwise their adjustment or their subset does.
#' @param layout A string: `"rows"` or `"columns"`.
#' @param labels A named list of character vectors; see the section on labels in [impact_table()].
#' @param title A string: the table's title.
#' @param sd By rows, a string: the standard deviation of the effect sizes, as in [effect_sizes()].
#' @param stars By columns, `TRUE` to mark p-values below 0.10, 0.05 and 0.01.
#' @param file A string: a path that ends in `.html`, `.docx` or `.tex`, to write the table to.
#' @param overwrite `TRUE` to replace an existing file.
#' @return The table; invisibly if it was written to a file. `tidy()` gives its numbers, unrounded
#'   and in the outcome's own units, with a row for each estimate: its labels; each arm's
#'   `clusters`, `persons`, `events`, `exposure`, `mean` and `sd`, after `treated_` or `control_`;
#'   the difference as `estimate`, `std.error`, `conf.low` and `conf.high`; `ratio` and
#'   `effect_size`, each with `.low` and `.high`; the p-values; and `icc`.
#' @seealso [baseline_table()], [report_ate()]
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
#' @export
impact_table <- function(..., layout = c("rows", "columns"), labels = NULL, title = NULL,
                         sd = c("control", "pooled"), stars = FALSE, file = NULL,
                         overwrite = FALSE) {
  layout <- check_choice(layout, "layout", c("rows", "columns"))
  sd <- check_choice(sd, "sd", c("control", "pooled"))
  if (check_flag(stars, "stars") && layout == "rows") {
    abort("`stars` applies to `layout = \"columns\"`. By rows, the p-values are printed.")
  }
  if (sd == "pooled" && layout == "columns") {
    abort("`sd` applies to `layout = \"rows\"`, which has effect sizes.")
  }
  fits <- named_fits(with_labels(table_fits(list(...)), labels))
  if (layout == "rows") fits <- with_whole_samples(fits)
  write_if_asked(impacts_of(fits, layout, title, sd, stars), file, overwrite)
}

table_fits <- function(given) {
  if (length(given) == 1 && is.list(given[[1]]) && !is.object(given[[1]])) given <- given[[1]]
  others <- which(!vapply(given, inherits, NA, "designate_fit"))
  if (length(given) == 0 || length(others) > 0) {
    name <- c(names(given)[others], "")[1]
    abort(
      "impact_table() takes results of estimate_ate() or estimate_cace().",
      if (nzchar(name)) paste0(" ", code(name), " is neither one of those nor an argument.")
    )
  }
  fits <- lapply(given, check_fit)
  if (length(unique(pluck(fits, "alpha", 0))) > 1) {
    abort("The fits have different confidence levels. Give them the same `alpha` with update().")
  }
  fits
}

impacts_of <- function(fits, layout = "rows", title = NULL, sd = "control", stars = FALSE) {
  table <- impact_numbers(fits, sd)
  title <- check_string(title %||% impacts_title(table), "title")
  shown <- if (layout == "rows") {
    rows_exhibit(table, fits, title, sd)
  } else {
    columns_exhibit(table, fits, title, stars)
  }
  internal <- c("fit", "estimate_index", "kind", "scale", "weighted", "calendar", "ratio_name")
  new_exhibit("designate_impacts", shown, table[setdiff(names(table), internal)], fits = fits)
}

impacts_title <- function(table) {
  outcomes <- unique(table$outcome)
  paste0(
    "Estimated effects", if (length(outcomes) == 1) paste(" on", in_quotes(outcomes)),
    if (any(!is.na(table$by))) ", by subgroup"
  )
}
