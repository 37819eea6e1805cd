#' Estimate average treatment effects
#'
#' Estimates the average effect of treatment in a trial that assigned whole clusters, perhaps
#' within blocks, by the design-based methods of Schochet, Pashley, Miratrix and Kautz (2022).
#' `vignette("methods")` gives the formulas and says which options to choose.
#'
#' @param formula A formula, `outcome ~ treatment`. The outcome is numeric or logical and may be
#'   transformed, as in `log(y)`. List several as `cbind(y1, y2)`; each uses its own complete rows.
#'   A character vector stands for the columns that it names, and [outcome_index()] combines some.
#'   Each arm is compared with the control on those two arms' rows, in the blocks that hold both.
#'   Each block is weighted by its total size, counting all arms. For indicator columns or a
#'   factorial design, see [arms()]. For `survival::Surv(time, event)` or an ordered factor, see
#'   [designate-events].
#' @param data A data frame with one row for each person, or a dbplyr table; see
#'   [designate-databases]. [designate-inputs] says what happens to untidy data.
#' @param clusters,blocks,weights Columns, each as a bare name, a string or `~name`: the units that
#'   were assigned, the groups within which they were assigned, and non-negative weights. Without
#'   them each row is a cluster, there is one block, and each row has weight 1. A column hides a
#'   variable of the same name; in a function, write `{{ argument }}`, here or in a formula.
#' @param covariates Baseline covariates: a one-sided formula such as
#'   `~ pretest + factor(grade) + poly(age, 2)`, or a character vector of column names.
#' @param subset A logical expression that picks the rows to use. `NA` counts as `FALSE`.
#' @param by A column of subgroups, given like `clusters`. Each is analysed as its own trial.
#'   Subgroups may cut across clusters.
#' @param control One value of the treatment column, or its value label, that marks the control arm.
#'   By default it is 0 or `FALSE`; else the one value that reads as untreated, such as "control" or
#'   "usual care"; else a factor's first level. See [designate-inputs].
#' @param estimand A string. `"individual"` leaves the weights as they are; `"cluster"` and
#'   `"block"` rescale them so that each cluster, or each block, counts equally.
#' @param model A string. `"interacted"` estimates each block's effect and pools by weight.
#'   `"hajek"` targets the same average, and stays reliable where blocks have few clusters.
#'   `"restricted"` fits one treatment term, and so targets a precision-weighted mean of the block
#'   effects. `"auto"` is `"interacted"`, or `"hajek"` if a block has a single cluster in an arm, or
#'   if many blocks with few, unequal clusters could bias the interacted estimate. With
#'   `se_type = "design"` or a cluster-robust error, only the first of these gives `"hajek"`.
#'   `"mixed"` needs `periods`; see [designate-periods] for the models over time.
#' @param se_type A string. `"auto"` is `"calibrated"`, which corrects for unequal cluster sizes,
#'   covariates and few events, with Satterthwaite's degrees of freedom. `"design"` gives the
#'   paper's own analysis; `"auto"` means that too if `covariate_df`, `collinearity` or `bound` is
#'   given, or if `model = "interacted"` meets a block with a single cluster in an arm. `"CR0"`,
#'   `"CR1"` (Stata's) and `"CR2"` are the cluster-robust errors of the restricted model, or of the
#'   interacted one without such blocks.
#' @param aggregate `TRUE` to fit the slopes to cluster means rather than to persons.
#' @param slopes A string: `"common"`; `"block"` to fit each block's own (interacted model only); or
#'   `"arm"` for each arm's own, which is Lin's (2013) estimator. See [moderator_effects()].
#' @param covariate_df The degrees of freedom that the design standard error charges for the
#'   covariates: `NULL` for one for each column, a number, or `"icc"` for the trace of their ICC
#'   matrix.
#' @param collinearity `TRUE` to inflate the interacted model's design variance by the collinearity
#'   of treatment and covariates.
#' @param bound `TRUE` to subtract from that variance a lower bound on the variance of the clusters'
#'   effects.
#' @param missing_covariates A string. `"impute"` fills a number with the mean of its block and adds
#'   an indicator, and gives a category a level of its own, so that no row is lost. `"auto"` does
#'   the same, but leaves out, with a warning, a covariate whose gaps depend on the arm (p < 0.001).
#'   `"drop"` leaves out the rows that miss a covariate.
#' @param nest `TRUE` if each block numbers its own clusters, so that an id may recur in other
#'   blocks.
#' @param alpha A number between 0 and 1: the significance level, so that 0.05 gives 95% intervals.
#' @param p_adjust A string: `"holm"`, `"BH"` (Benjamini-Hochberg) or `"BKY"` adds p-values adjusted
#'   over all the fit's estimates. The last are the sharpened q-values of Benjamini, Krieger and
#'   Yekutieli's (2006) two-stage procedure, which can be below the p-values when many effects are
#'   clear. For Westfall and Young's, see [randomization_test()]. An index listed beside its own
#'   parts counts as one more test; to keep it apart, give it a fit of its own.
#' @param scale A string: how the two arms' adjusted means are compared. `"ratio"` gives a risk
#'   ratio, a rate ratio or a ratio of means, and `"odds_ratio"` a marginal odds ratio. Their tests
#'   and intervals are made on the log scale. An arm with no events gives `NA` and the reason.
#'   `"win_difference"` compares an ordered factor or a number by its order alone. A time to an
#'   event without a `horizon` gives a hazard ratio.
#' @param exposure A column, given like `weights`: the person-time over which the outcome counts
#'   events. The arms' means are then rates.
#' @param trials A column, given like `weights`: the persons whom a row stands for, of whom the
#'   outcome counts the successes. Every result is that of those persons' own rows.
#' @param periods A column, given like `blocks`: each row's period in a stepped wedge, a crossover
#'   or a trial of several rounds. Treatment may change between periods. See [designate-periods].
#' @param baseline With `periods`, `TRUE` to adjust for each cluster's outcome in the periods before
#'   any cluster of its block was treated, or `FALSE` not to. Where the treatment column is the arm,
#'   and so never changes, give the periods before treatment, as in `baseline = 0` or
#'   `baseline = c("Round 1", "Round 2")`, or `FALSE` if there are none.
#' @param horizon With a `Surv()` outcome, a positive number in the unit of its times: the time by
#'   which the arms are compared, on any `scale` that applies. See [designate-events].
#' @param measure With `horizon`, a string: `"risk"` for the Kaplan-Meier risk by then, or `"time"`
#'   for the restricted mean time free of the event.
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
