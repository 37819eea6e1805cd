#' The options of an analysis
#'
#' What the further arguments of [estimate_ate()] do. `vignette("methods")` has the formulas, and
#' says which to choose. An option that does not apply to the model is an error.
#'
#' @section Whose effect:
#' `estimand = "individual"` leaves the weights as they are. `"cluster"` and `"block"` rescale them
#' so that each cluster, or each block, counts equally.
#'
#' Each outcome uses its own complete rows. Each arm is compared with the control on those two arms'
#' rows, in the blocks that hold both. Each block is weighted by its total size, counting all arms.
#'
#' With `by`, each subgroup is analysed as its own trial, and subgroups may cut across clusters. A
#' block in which a subgroup has only one arm is kept, by the Hajek model; `model = "interacted"`
#' leaves it out, with a notice. Several columns, as in `by = c(sex, grade)`, each give their own
#' subgroups and their own test in [test_heterogeneity()]. For their combinations,
#' write `by = interaction(sex, grade)`.
#'
#' @section Models:
#' * `"interacted"` estimates each block's effect, and pools these by weight.
#' * `"hajek"` targets the same average, and stays reliable where blocks have few clusters.
#' * `"restricted"` fits one treatment term, and so targets a precision-weighted mean of the
#'   effects in the blocks.
#' * `"auto"` is `"interacted"`, or `"hajek"` if a block has a single cluster in an arm, or if many
#'   blocks with few, unequal clusters could bias the interacted estimate. With `se_type = "design"`
#'   or a cluster-robust error, only the first of these gives `"hajek"`.
#' * `"mixed"` needs `periods`; see [designate-periods].
#'
#' @section Standard errors:
#' * `"calibrated"` corrects for unequal cluster sizes, covariates and few events, with
#'   Satterthwaite's degrees of freedom. Its interval is for the effect in this trial's own blocks.
#' * `"design"` is the paper's own analysis of the same effect.
#' * `"blocks"` is for the effect in a wider population of blocks, of which the trial's are taken to
#'   be a random sample. It needs three blocks or more. `vignette("designs")` says which question
#'   each answers.
#' * `"CR0"`, `"CR1"` (Stata's) and `"CR2"` are the cluster-robust errors of the restricted model,
#'   or of the interacted one if no block has a single cluster in an arm.
#' * `"auto"` is `"calibrated"`. It is `"design"` if `covariate_df`, `collinearity` or `bound` is
#'   given, or if `model = "interacted"` meets a block with a single cluster in an arm.
#'
#' Three options change the design error. `covariate_df` is the degrees of freedom charged for the
#' covariates: by default one for each column, or a number, or `"icc"` for the trace of their ICC
#' matrix. In the interacted model, `collinearity = TRUE` inflates the variance by the collinearity
#' of treatment and covariates, and `bound = TRUE` subtracts a lower bound on the variance of the
#' clusters' effects.
#'
#' @section Covariates:
#' A formula may have factors, products and functions, as in `~ factor(grade) + poly(age, 2)`. To
#' adjust each outcome for its own baseline, give a list such as
#' `list(reading = ~ reading0 + sex, math = ~ math0 + sex)`. An outcome that the list omits has no
#' covariates. The estimates still share adjusted p-values and a randomization test.
#'
#' `slopes = "block"` fits each block's own slopes, in the interacted model. `slopes = "arm"` fits
#' each arm's own, which is Lin's (2013) estimator; see [moderator_effects()].
#'
#' @section Scales:
#' `scale` says how the two arms' adjusted means are compared. `"ratio"` gives a risk ratio, a rate
#' ratio or a ratio of means, and `"odds_ratio"` a marginal odds ratio. Their tests and intervals
#' are made on the log scale. An arm with no events gives `NA` and the reason. For
#' `"win_difference"` and hazard ratios, see [designate-events].
#'
#' @section Several tests:
#' `p_adjust` adds p-values that are adjusted over all the fit's estimates: `"holm"`, `"BH"`
#' (Benjamini-Hochberg) or `"BKY"`. The last are the sharpened q-values of Benjamini, Krieger and
#' Yekutieli's (2006) two-stage procedure, which can be below the p-values when many effects are
#' clear. For Westfall and Young's, see [randomization_test()]. An index listed beside its own parts
#' counts as one more test; to keep it apart, give it a fit of its own.
#'
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~pretest)
#' update(fit, estimand = "cluster")
#' update(fit, se_type = "blocks")
#' update(fit, by = c(sex, lunch), p_adjust = "holm")
#' @name designate-options
NULL
