#' Estimate the effect on compliers
#'
#' Divides the effect of assignment on the outcome by its effect on receipt, both from the same
#' model and rows. This is the average effect among those who take part only if assigned to,
#' provided that assignment acts on the outcome only through receipt (the exclusion restriction) and
#' stops no one from taking part (monotonicity). With `model = "restricted"` it is the two-stage
#' least squares estimate.
#'
#' The interval is the Anderson-Rubin set: the values `b` for which the effect of assignment on
#' `outcome - b * received` is not significant. It holds its level however weak the first stage is,
#' and need not be symmetric about the estimate. At `b = 0` this is the test of assignment, so the
#' p-value is that of [estimate_ate()] on the same rows. If the effect on receipt is not itself
#' significant, the set is every value, or every value outside some interval. Its limits are then
#' `-Inf` and `Inf`, and a note describes it.
#'
#' [contrast_effects()], [test_heterogeneity()] and `car::linearHypothesis()` make the same test of
#' several effects at once, at the values that fit the hypothesis best.
#'
#' The standard error is the delta method's: that of the effect on `outcome - estimate * received`,
#' divided by the absolute effect on receipt. `vcov()` and `mice::pool()` use it, and so need a
#' strong first stage.
#'
#' @inheritParams estimate_ate
#' @param received A numeric or logical column, given like `clusters`: whether, or how much, each
#'   person took part.
#' @param interval A string. `"wald"` makes the interval and the test from the standard error, as
#'   two-stage least squares does. A first-stage F below 10 then gives a warning.
#' @param ... Not used. A complier effect is a difference, and takes no `scale`, `exposure` or
#'   `trials`.
#' @return A [designate-fit]. `tidy()` has the columns that it has for [estimate_ate()];
#'   [first_stage()] gives the rest.
#' @examples
#' fit <- estimate_cace(reading ~ arm, tutoring,
#'   received = tutored, clusters = school, blocks = district, covariates = ~pretest
#' )
#' fit
#' first_stage(fit)
#' @export
estimate_cace <- function(formula, data, received, clusters = NULL, blocks = NULL, weights = NULL,
                          covariates = NULL, subset = NULL, by = NULL, control = NULL,
                          estimand = c("individual", "cluster", "block"),
                          model = c("auto", "interacted", "restricted", "hajek"),
                          se_type = c(
                            "auto", "design", "calibrated", "CR0", "CR1", "CR2", "blocks"
                          ),
                          aggregate = FALSE, slopes = c("common", "block", "arm"),
                          covariate_df = NULL, collinearity = FALSE, bound = FALSE,
                          missing_covariates = c("auto", "impute", "drop"), nest = FALSE,
                          alpha = 0.05, p_adjust = c("none", "holm", "BH", "BKY"),
                          interval = c("anderson-rubin", "wald"), ...) {
  for (
    name in intersect(...names(), c("scale", names(amount_roles)))
  ) abort(not_for_compliers(name))
  check_dots_empty(...)
  arguments <- read_arguments()
  options <- analysis_options(
    model, se_type, aggregate, slopes, covariate_df, collinearity, bound,
    given = given_facts(arguments)
  )
  options$interval <- check_choice(interval, "interval", c("anderson-rubin", "wald"))
  fit_trial(arguments, options, alpha, p_adjust, match.call())
}

#' The first stage and the Anderson-Rubin set of a complier effect
#'
#' @param fit The result of [estimate_cace()].
#' @return A data frame with a row for each estimate: the effect of assignment on the outcome
#'   (`itt`) and on receipt (`estimate`, with its test and `f.statistic`), and the Anderson-Rubin
#'   set. That set runs from `ar.low` to `ar.high`, or, where `ar.outside` is `TRUE`, is all that
#'   lies outside them.
#' @examples
#' first_stage(estimate_cace(reading ~ arm, tutoring, tutored, clusters = school, blocks =
#' district))
#' @export
first_stage <- function(fit) {
  fit <- check_applies(check_fit(fit), "first_stage")
  table <- stack_comparisons(fit$trial, estimated(fit), always = "term", function(i) {
    detail <- fit$details[[i]]
    c(lapply(detail$stages, `[`, 2), list(
      f.statistic = detail$first_stage_f, itt = detail$stages$estimate[1],
      itt.std.error = detail$stages$std.error[1], ar.low = detail$anderson_rubin[1],
      ar.high = detail$anderson_rubin[2], ar.outside = detail$anderson_rubin_outside
    ))
  })
  new_table(table,
    title = paste("First stage: the effect of assignment on", fit$trial$labels$received),
    hidden = c("statistic", "df", "p.value", "conf.low", "conf.high", "itt.std.error")
  )
}
