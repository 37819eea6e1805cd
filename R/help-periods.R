#' Trials over time: stepped wedges, crossovers and baselines
#'
#' Give [estimate_ate()] the column of `periods` when clusters are observed more than once. Clusters
#' are then randomized to *sequences* of two conditions, perhaps within blocks. Treatment is the
#' same throughout a cluster-period, and may change between periods. The persons may be the same in
#' each period or new. The standard error is `"calibrated"`: it is CR2 on the means of the
#' cluster-periods, and allows for any correlation among the periods of a cluster.
#'
#' @section The column of periods:
#' Periods are numbers, dates, a factor whose levels are in time order, or text that shows its
#' order. Such text starts with a year (`"2015Q4"`), differs in one number (`"Week 9"`), or has the
#' usual words for rounds (`"Baseline"`, `"Midline"` and `"Endline"`; `"pre"`, `"post"` and
#' `"follow-up"`). A factor whose levels are merely alphabetical is read as text, even if it is
#' ordered; put `I()` around it to keep its order. Times under a second apart are one period, and so
#' are dates under a day apart. There may be 500 periods at most.
#'
#' A cluster may miss periods. In a transition period, set the treatment to `NA`. Both are counted,
#' by period.
#'
#' @section A treatment column that is the arm:
#' A file with a row for each visit often has the same arm in every row, even at the visit before
#' treatment. Name the periods before treatment in `baseline`, as in `baseline = 0`, and everyone
#' counts as untreated in them. If there are none, set `baseline = FALSE`. With neither, a treatment
#' that never changes over several periods is an error.
#'
#' @section Within periods:
#' By default the conditions are compared only within a period of one block, so no trend over time
#' can bias the estimate. Periods that hold one condition do not enter it. `model = "interacted"`
#' pools the periods' effects by their weights, and so estimates the average effect in the periods
#' that are compared. `"restricted"` weights them by their precision. `"auto"` is `"interacted"`, or
#' `"restricted"` if any of those periods has a single cluster in a condition, or has clusters so
#' few and unequal that the interacted estimate could be biased (see `vignette("methods")`).
#' `estimand = "cluster"` gives each cluster-period the same weight, and `"block"` each period of a
#' block.
#'
#' A block's *baseline* periods are those before any of its clusters is treated, in which more than
#' three quarters of its clusters are observed. A cluster's mean difference from the block's mean in
#' those periods is a covariate, unless `baseline = FALSE`. It is 0 for a cluster that has none.
#' With one baseline round, this is the usual analysis of covariance.
#'
#' @section The mixed model:
#' `model = "mixed"` is that of Hussey and Hughes (2007), fitted by REML: a fixed effect for each
#' period of a block, one effect of treatment, and a random intercept for each cluster. Without
#' weights its estimate is that of `lme4::lmer()`. It uses every period, and usually gives shorter
#' intervals. But it assumes that the effect does not depend on how long the treatment has run. The
#' printout gives its weight on each duration. Where some are negative, an effect that grows can be
#' estimated below its smallest value; [effects_over_time()] drops that assumption.
#'
#' @section What else applies:
#' Weights, covariates, several outcomes, `by`, `trials`, `exposure`, ratios and database tables
#' work as they do without periods. An [outcome_index()] needs `standardize = "all"`. A fit's counts
#' are of the periods that its estimate uses. A cluster counts under each condition that it is seen
#' in. A person counts once in each period; where the same persons recur, give their ids as
#' `persons` to count them once. To keep those who drop out of a parallel trial, see [visits()].
#'
#' | Function | With periods |
#' |---|---|
#' | [effects_over_time()] | The effect by duration of treatment, or by period |
#' | [randomization_test()] | Reassigns whole sequences |
#' | [describe_trial()] | Clusters and persons by sequence and period, and the ICCs |
#' | [baseline_table()] | Compares the two conditions; give it a formula to compare the sequences |
#' | [impact_table()], [report_ate()] | Follow the CONSORT extension for stepped wedges |
#' | [plot()][designate-plots] | Draws each sequence's outcome, or the staircase diagram |
#' | [effect_sizes()] | Divides by the standard deviation in the periods used |
#' | [test_heterogeneity()] | Tests across subgroups; for blocks, give their column as `by` too |
#'
#' A function that would take a cluster's periods as independent refuses such a fit.
#'
#' @references Hussey, M. A. and Hughes, J. P. (2007). Design and analysis of stepped wedge cluster
#'   randomized trials. *Contemporary Clinical Trials*, 28(2), 182--191.
#' @examples
#' # A simulated stepped wedge: 24 clinics join in four steps, after a baseline quarter.
#' set.seed(1)
#' wedge <- expand.grid(person = 1:20, clinic = 1:24, quarter = 1:5)
#' wedge$treated <- wedge$quarter > 1 + wedge$clinic %% 4
#' wedge$score <- 0.3 * wedge$treated + 0.1 * wedge$quarter +
#'   rnorm(24, sd = 0.2)[wedge$clinic] + rnorm(nrow(wedge))
#' fit <- estimate_ate(score ~ treated, wedge, clusters = clinic, periods = quarter)
#' fit
#' update(fit, model = "mixed")
#' describe_trial(fit)
#' @name designate-periods
NULL
