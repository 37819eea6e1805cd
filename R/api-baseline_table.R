#' A table of baseline characteristics, ready for a paper
#'
#' Describes each arm: its clusters and their sizes, the variables that are constant within
#' clusters, and then those of persons. A categorical variable is shown as `n (%)` for every level,
#' a 0/1 variable as `n (%)` for its ones, and any other variable as its mean and standard
#' deviation. The table prints and is written as [impact_table()] is.
#'
#' Variables of clusters are summarized over clusters, each counting once. Those of persons are
#' weighted as the estimate is, but never by `exposure`, since follow-up comes after assignment.
#' With weights, they have percentages but no counts. The standardized differences and the tests are
#' those of [check_balance()], and so allow for the blocks. A date's mean is printed as a date.
#'
#' From a fit, the table is of its covariates, among the persons analysed for its first outcome,
#' over all subgroups. For other variables, or for everyone assigned, give a formula and the data.
#'
#' From a fit with `periods`, it describes the two conditions in the periods that the fit uses, with
#' differences taken within periods and no tests. To compare the sequences, give their column as the
#' treatment: `baseline_table(~sequence, data, clusters, covariates = )`.
#'
#' @inheritParams check_balance
#' @inheritParams impact_table
#' @param formula Either a fit, in which case leave out the arguments before `tests`; or
#'   `~ treatment`, for all rows; or `outcome ~ treatment`, for the rows that have that outcome.
#'   Without `covariates`, the left side lists them: `cbind(pretest, age) ~ treatment`.
#' @param covariates The variables to describe: a one-sided formula such as
#'   `~ age + factor(grade)`, or a character vector of column names.
#' @param by A column of subgroups, given like `clusters`. Each gets a part of the table.
#' @param missing_covariates A string. `"auto"` and `"impute"` keep every row: each variable is
#'   described on the rows that have it, and the others are counted as missing. `"drop"` keeps the
#'   complete rows.
#' @param tests `TRUE` to add p-values, and the joint test. CONSORT advises against them.
#' @return The table; invisibly if it was written to a file. `tidy()` gives its numbers, with a row
#'   for each variable or level in each arm: `unit` (`"clusters"` or `"persons"`), `variable`,
#'   `level`, `arm`, the number `observed`, `mean` and `sd`; and, against the control,
#'   `std.difference` and `p.value`.
#' @examples
#' baseline_table(~arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + sex + lunch,
#'   labels = list(pretest = "Reading score", sex = "Sex", lunch = "Free lunch")
#' )
#' @export
baseline_table <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                           covariates = NULL, subset = NULL, by = NULL, control = NULL,
                           estimand = c("individual", "cluster", "block"),
                           model = c("auto", "interacted", "restricted", "hajek"),
                           se_type = c("auto", "design", "calibrated"),
                           missing_covariates = c("auto", "impute", "drop"), nest = FALSE,
                           tests = FALSE, labels = NULL, title = NULL, file = NULL,
                           overwrite = FALSE) {
  check_flag(tests, "tests")
  showing <- c("tests", "labels", "title", "file", "overwrite")
  if (given_fit(sum(!names(match.call())[-1] %in% showing))) {
    source <- whole_fit(check_fit(formula))
    check_kept(source, "arm_spreads")
  } else {
    source <- list(options = analysis_options(
      model, check_choice(se_type, "se_type", c("auto", "design", "calibrated"))
    ))
    source$trial <- with_warnings(read_trial(balance_arguments(read_arguments())))
  }
  write_if_asked(baseline_of(with_labels(list(source), labels)[[1]], tests, title), file, overwrite)
}

baseline_of <- function(source, tests = FALSE, title = NULL) {
  trial <- baseline_trial(source$trial)
  if (length(trial$covariates) == 0) {
    abort(
      "There are no variables to describe. Name them, as in ",
      "baseline_table(~treatment, data, clusters, covariates = ~ age + sex)."
    )
  }
  source <- family_of(trial)$baseline_source(list(
    trial = trial, options = balance_options(source$options),
    analysed = inherits(source, "designate_fit"), tested = TRUE
  ), tests)
  trial <- source$trial
  usable <- formed(trial)
  measures <- pluck(trial$comparisons[usable], "measure", 0L)
  usable <- usable[measures == measures[1]]
  subgroups <- pluck(trial$comparisons[usable], "subgroup", "")
  panels <- lapply(unname(split(usable, match(subgroups, subgroups))), function(indices) {
    panel <- baseline_panel(trial, indices, source$options, source$analysed)
    if (!source$tested) panel$p.value[] <- NA
    panel
  })
  title <- check_string(title %||% "Baseline characteristics", "title")
  new_exhibit(
    "designate_baseline", baseline_exhibit(panels, trial, title, tests),
    do.call(rbind, lapply(panels, baseline_frame, trial))
  )
}
