#' Estimate average treatment effects
#'
#' Estimates the average effect of treatment in a trial that assigned whole clusters, perhaps
#' within blocks, by the design-based methods of Schochet, Pashley, Miratrix and Kautz (2022).
#' Most analyses need only the first six arguments: the `formula`, the `data`, the design's
#' `clusters`, `blocks` and `weights`, and any `covariates`. The others are for these purposes.
#'
#' | Purpose | Arguments | Explained in |
#' |---|---|---|
#' | Whose effect | `subset`, `by`, `estimand` | [designate-options] |
#' | Model and standard error | `model`, `se_type`, `bound` | [designate-options] |
#' | Slopes | `slopes`, `aggregate`, `covariate_df`, `collinearity` | [designate-options] |
#' | Level and several tests | `alpha`, `p_adjust` | [designate-options] |
#' | Ratios, rates and counts | `scale`, `exposure`, `trials` | `vignette("health")` |
#' | Missing values | `response`, `missing_covariates` | [designate-lost] |
#' | Trials over time | `periods`, `baseline`, `persons` | [designate-periods] |
#' | Times to an event | `horizon`, `measure` | [designate-events] |
#' | How the data are coded | `control`, `nest` | [designate-inputs] |
#'
#' @param formula A formula, `outcome ~ treatment`. The outcome is numeric or logical and may be
#'   transformed, as in `log(y)`. List several as `cbind(y1, y2)`, or name them in a character
#'   vector. See also [outcome_index()], [visits()], [arms()] and [designate-events].
#' @param data A data frame with one row for each person; a dbplyr table ([designate-databases]); or
#'   imputed data sets ([designate-lost]). [designate-inputs] says what happens to untidy data.
#' @param clusters,blocks,weights Columns, each as a bare name, a string or `~name`: the units that
#'   were assigned, the groups within which they were assigned, and non-negative weights. Without
#'   them each row is a cluster, there is one block, and each row has weight 1. A column hides a
#'   variable of the same name; in a function, write `{{ argument }}`, here or in a formula.
#' @param covariates Baseline covariates: a one-sided formula such as `~ pretest + factor(grade)`, a
#'   character vector of column names, or a list of these named by outcome.
#' @param subset A logical expression that picks the rows to use. `NA` counts as `FALSE`.
#' @param by A column of subgroups, given like `clusters`. [estimate_ate()] and [estimate_cace()]
#'   also take several, as `c(sex, grade)`.
#' @param control One value of the treatment column, or its label: the control arm. By default it is
#'   0 or `FALSE`, a value such as "control" or "usual care", or else a factor's first level.
#' @param estimand A string: whether each `"individual"`, `"cluster"` or `"block"` counts equally.
#' @param model A string: how the blocks are pooled. The default chooses for the design.
#' @param se_type A string: the standard error. The default has a small-sample correction.
#' @param aggregate `TRUE` to fit the slopes to cluster means rather than to persons.
#' @param slopes A string: whether the slopes are `"common"`, or differ by `"block"` or by `"arm"`.
#' @param covariate_df `NULL`, a number or `"icc"`: what the design error charges for covariates.
#' @param collinearity `TRUE` to inflate the design variance for the covariates' imbalance.
#' @param bound `TRUE` to reduce the design variance by a bound on the variance of the effects.
#' @param missing_covariates A string: whether to `"impute"` covariates, or `"drop"` their rows.
#' @param nest `TRUE` if each block numbers its own clusters, so that an id may recur in others.
#' @param alpha A number between 0 and 1: the significance level, so that 0.05 gives 95% intervals.
#' @param p_adjust A string: how p-values are adjusted over all the fit's estimates.
#' @param scale A string: how the two arms are compared.
#' @param exposure A column, given like `weights`: the person-time over which the outcome counts
#'   events. The arms' means are then rates.
#' @param trials A column, given like `weights`: the persons whom a row stands for, of whom the
#'   outcome counts the successes. Every result is that of those persons' own rows.
#' @param periods A column, given like `blocks`: each row's period in a trial over time.
#' @param baseline With `periods`: `TRUE` or `FALSE` for whether to adjust for the periods before
#'   treatment, or those periods' values.
#' @param horizon With a `Surv()` outcome, a positive number: the time by which to compare the arms.
#' @param measure With `horizon`, a string: the `"risk"` by then, or the mean `"time"`.
#' @param response A one-sided formula or a character vector: the predictors of having an outcome,
#'   besides the covariates. Those without an outcome are then kept in the estimate.
#' @param persons A column of ids, given like `clusters`, for data in which a person has several
#'   rows. Counts are then of persons. It changes no estimate.
#'
#' @return A `designate_fit`; see [designate-fit] for its methods. An option that does not apply to
#'   the model is an error. Among several estimates, one that cannot be made is `NA`, with its
#'   reason.
#' @references Schochet, P. Z., Pashley, N. E., Miratrix, L. W. and Kautz, T. (2022). Design-based
#'   ratio estimators and central limit theorems for clustered, blocked RCTs. *Journal of the
#'   American Statistical Association*, 117(540), 2135--2146.
#'   \doi{10.1080/01621459.2021.1906685}
#' @seealso [block_effects()], [contrast_effects()], [diagnose_ate()], [randomization_test()],
#'   [report_ate()]
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + lunch
#' )
#' fit
#' summary(fit)
#'
#' estimate_ate(cbind(reading, math) ~ arm, tutoring,
#'   clusters = school, blocks = district, by = sex, p_adjust = "holm"
#' )
#' @export
estimate_ate <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                         covariates = NULL, subset = NULL, by = NULL, control = NULL,
                         estimand = c("individual", "cluster", "block"),
                         model = c("auto", "interacted", "restricted", "hajek", "mixed"),
                         se_type = c("auto", "design", "calibrated", "CR0", "CR1", "CR2", "blocks"),
                         aggregate = FALSE, slopes = c("common", "block", "arm"),
                         covariate_df = NULL, collinearity = FALSE, bound = FALSE,
                         missing_covariates = c("auto", "impute", "drop"), nest = FALSE,
                         alpha = 0.05, p_adjust = c("none", "holm", "BH", "BKY"),
                         scale = c("difference", "ratio", "odds_ratio", "win_difference"),
                         exposure = NULL, trials = NULL, periods = NULL, baseline = TRUE,
                         horizon = NULL, measure = c("risk", "time"), response = NULL,
                         persons = NULL) {
  arguments <- with_measure(read_arguments(), scale, horizon, measure)
  arguments <- with_baseline(arguments, baseline)
  options <- analysis_options(
    model, se_type, aggregate, slopes, covariate_df, collinearity, bound, arguments$scale,
    arguments$uses_baseline, given_facts(arguments)
  )
  fit_trial(with_pseudo_outcomes(arguments), options, alpha, p_adjust, match.call())
}
