#' Missing outcomes and covariates
#'
#' By default, [estimate_ate()] uses those who have the outcome. Response weights, [visits()] and
#' imputed data keep everyone assigned in the estimate. Each needs a row for everyone assigned, with
#' `NA` for a lost outcome. `vignette("missing")` works through them.
#'
#' @section Response weights:
#' `response = ~ age + sex` assumes that, within an arm, those lost are like the respondents with
#' the same predictors. The covariates are always among the predictors, so `response = ~1` uses just
#' those. A predictor may be measured after assignment, such as an interim outcome; it helps to
#' stand in for the lost, and the effect is not adjusted for it.
#'
#' In each arm, the respondents are weighted to match everyone assigned, and a regression on the
#' same predictors is added. The estimate holds if either model does, and its standard error allows
#' for fitting both. Both models allow for the blocks. Whole clusters may be lost.
#'
#' The printout has each arm's largest weight and effective sample. A predictor's missing values are
#' marked by an indicator. One that is known only for the lost gets a warning, and an arm with no
#' respondents gives no estimate. [tipping_point()] asks what would follow if the assumption failed.
#'
#' @section Imputed data:
#' `data` may be a `mids` object of the package mice, or a list of data frames with the same rows in
#' the same order. The result is one fit, pooled by Rubin's rules with Barnard and Rubin's degrees
#' of freedom. Tables, contrasts, plots and reports take it like any other. The arms, the clusters
#' and the blocks must be the same in every set.
#'
#' An imputation model that leaves out the arm pulls the estimate toward no effect, and one that
#' leaves out the clusters makes the interval too short. The fit warns of either, where a `mids`
#' object shows it.
#'
#' @section What these do not apply to:
#' All of them work with blocks, pairs, weights, covariates, estimands, several arms, `by` and
#' ratios. None applies with `periods`, to a time to an event or a win difference, to a database
#' table, to a complier effect, or in [randomization_test()]. Response weights do not apply with
#' `exposure` or `trials`. Each error says what to do instead.
#'
#' @section Missing covariates:
#' `missing_covariates = "impute"` fills a number with the mean of its block and adds an indicator,
#' and gives a category a level of its own, so that no row is lost. The default, `"auto"`, does the
#' same, but leaves out, with a warning, a covariate whose gaps depend on the arm (p < 0.001).
#' `"drop"` leaves out the rows that miss a covariate; it does not apply to a list of covariates.
#'
#' @seealso [attrition_bounds()] for bounds that assume less, and [describe_trial()] for who was
#'   lost.
#' @examples
#' estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~pretest, response = ~lunch)
#' @name designate-lost
NULL

#' The effect at each of several visits
#'
#' On the left of a formula, `visits(y1, y2, y3)` lists the columns of one outcome at successive
#' visits, with one row for each person. The fit has the effect at each visit, for everyone
#' assigned. Those who miss a visit are stood in for by those of their arm who have the same
#' covariates, the same `response` predictors and the same earlier visits. That is the assumption of
#' a mixed model for repeated measures, but this does not need normal outcomes or a model of their
#' covariance.
#'
#' A person may miss a visit and return. A single visit gives the same as `response = ~1`. Give the
#' baseline as a covariate, not as a visit.
#'
#' [contrast_effects()] gives the mean over visits, `plot()` draws the arms' adjusted means, and a
#' report leads with the last visit. A file with a row for each visit is made wide by
#' `reshape(long, direction = "wide", idvar = "id", timevar = "visit", v.names = "y", sep = "")`.
#'
#' `visits()` has a meaning only within a formula, and is not a function of its own.
#'
#' @seealso [designate-lost], [tipping_point()], `vignette("missing")`
#' @examples
#' # The first visit here is simulated, from the scores before and after.
#' trial <- transform(tutoring, midyear = (pretest + reading) / 2 + sin(seq_along(arm)))
#' fit <- estimate_ate(visits(midyear, reading) ~ arm, trial, school, district,
#'   covariates = ~pretest
#' )
#' fit
#' contrast_effects(fit)
#' @name visits
NULL
