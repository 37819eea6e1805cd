#' Minimum detectable effect, or power
#'
#' Gives the smallest effect that a two-sided test detects with a given power, or the power against
#' a given effect. [required_clusters()] gives the clusters needed, and `vignette("planning")` an
#' example.
#'
#' @section The method:
#' The plan is for the default analysis of [estimate_ate()], with two arms. In standard deviations
#' of the outcome within blocks, the estimator's variance in a large trial is
#' \deqn{\frac{\rho (1 - R^2_B)(1 + cv^2) + (1 - \rho)(1 - R^2_W) / \bar n}{p (1 - p) m},}{
#' (icc (1 - r2_between) (1 + size_cv^2) + (1 - icc) (1 - r2_within) / size) /
#' (treated (1 - treated) clusters),}
#' whose root is `std.error`. With equal sizes, equal arms and no covariates, the power is that of
#' the noncentral t on `clusters - 2 * blocks` degrees of freedom, or `blocks - 1` for pairs.
#'
#' Otherwise the calibrated standard error and its degrees of freedom depend on the sizes and the
#' covariates that the trial happens to get. So the analysis is run on a fixed sample of trials,
#' with lognormal sizes and normal cluster means, and the power is averaged over them. It does not
#' depend on the seed, and its own sampling error is about 0.005. `df` is what the analysis will
#' report, on average. Unequal sizes and unequal arms can lower it a long way.
#'
#' **The Hajek model** analyses blocks with a single cluster in an arm, such as pairs, and many
#' small blocks of unequal clusters. Then `block_sd^2 * size_cv_within^2` is added to the numerator,
#' so it pays to match on size. Each trial in the sample gets the model that `"auto"` would choose.
#'
#' **Covariates** cost degrees of freedom and precision only as far as they vary between clusters,
#' which `covariate_icc` says. Twenty that describe persons may cost less than two of clusters.
#'
#' **A binary outcome** has the variance `risk * (1 - risk) / (1 + block_sd^2)` within blocks, with
#' each arm's own risk; a ratio's follows by the delta method. `icc` is that of the zeros and ones,
#' not of a logistic model. The power is summed over the two arms' counts of events. So it allows
#' for the wider interval of a difference when an arm has fewer than five, and for a ratio's being
#' undefined when it has none. Effects have a sign, and a detectable effect is given in each
#' direction.
#'
#' **Attrition** is of persons, at random. If whole clusters may be lost, plan for those that will
#' remain; a lost cluster takes the rest of its pair with it.
#'
#' @section Non-inferiority and equivalence:
#' With a `margin`, the power is the chance that the fit's two-sided interval excludes it, which is
#' the verdict of [test_margin()]. One margin asks for non-inferiority: the whole interval must lie
#' on the side of it where there is no effect. So it is negative if higher outcomes are better, and
#' positive (for a ratio, above 1) if they are worse. Two margins ask for equivalence: the interval
#' must lie between them. A 95% interval makes each a one-sided test at 2.5%; for 5%, write
#' `alpha = 0.1`.
#'
#' `effect` is the true effect, which [required_clusters()] takes to be none unless you give it.
#' Without it, [detectable_effect()] finds the least favourable true effect that has the `power`,
#' or for equivalence the lowest and the highest. With `take_up`, the margin is for the effect of
#' assignment.
#'
#' @section A population of blocks:
#' With `se_type = "blocks"`, the plan is for the mean effect in a population from which the blocks
#' are drawn; see `vignette("designs")`. The test has at most `blocks - 1` degrees of freedom, and
#' the variance gains `block_effect_sd^2 / blocks`, or a little more if the blocks' sizes differ.
#' More clusters in each block do not reduce that term, so give `block_size` to
#' [required_clusters()], which then finds the number of blocks. The blocks are taken to have equal
#' numbers of clusters, and normal effects. There must be three or more, and no `schedule`.
#'
#' @section Trials over time:
#' With a `schedule`, the plan is for [estimate_ate()] with `periods`. `size` and `icc` are then
#' those of one period, and a cluster keeps its size. Its means in two periods have the covariance
#' `icc * autocorrelation + (1 - icc) * person_autocorrelation / size`, where `decay` raises
#' `autocorrelation` to their distance. The estimate is a weighted sum of these means, and its
#' standard error follows from the weights that the chosen `model` will use. Within periods, these
#' include the slope on each cluster's baseline mean. For the mixed model, with an autocorrelation
#' of 1 and new persons, the result is Hussey and Hughes's. The effect is taken to be the same in
#' every treated period; if it grows, the mixed model is biased.
#'
#' `df` is what the analysis will report, on average. With few clusters, the power differs a little
#' from the noncentral t on `std.error` and `df`, because it allows for the error of the baseline's
#' slope and for the true mean and spread of the estimated variance. It is averaged over a fixed
#' sample of lognormal sizes, baseline means, and ways of dealing out leftover clusters, so it does
#' not depend on the seed. Each covariate is taken to cost one cluster's share of the `df`.
#'
#' @section Hazard ratios:
#' With `scale = "hazard_ratio"`, the plan is for a `Surv()` outcome with proportional hazards.
#' `control_risk` is the share of the control arm that will be seen to have the event, and `icc` is
#' that of having it, in the control arm. The persons' variance comes from Cox's information at the
#' true ratio; with no effect and no clustering this is Schoenfeld's formula. Each cluster
#' multiplies its hazard by a frailty, so the ICC is lower in an arm with fewer events. The
#' power allows for the correlation between the estimate and its standard error, which matters when
#' an arm has few events.
#'
#' @section How well it holds:
#' The script `tools/power-study.R`, in the package's sources, compares the planned power, mostly
#' 0.8, with that in simulated trials. Most have clusters of 20 persons on average, or 10 in each
#' period. Each of its 99 designs had 1,600 to 10,000 trials, so simulation errors are about 0.01.
#'
#' | Designs | Clusters | Simulated less planned power |
#' |:--|:--|:--|
#' | No blocks; `size_cv` up to 1, or as few as a fifth treated | 8 to 48 | -0.01 to 0.02 |
#' | Pairs, and blocks of 4 to 12; `block_sd` up to 1 | 24 to 500 | -0.02 to 0.02 |
#' | 4 to 20 covariates, of persons or of clusters | 12 to 24 | -0.02 to 0.01 |
#' | A risk of 0.005 to 0.4, as a difference or a ratio | 12 to 60 | -0.01 to 0.01 |
#' | A hazard ratio, with a control risk of 0.1 to 0.8 | 12 to 60 | -0.01 to 0.01 |
#' | Stepped wedges, crossovers and parallel trials with a baseline | 8 to 40 | -0.01 to 0.02 |
#' | One margin or two, on each scale | 8 to 40 | -0.02 to 0.01 |
#' | One margin or two, with a schedule | 8 to 24 | -0.02 to 0.01 |
#' | A population of 3 to 50 blocks, on each scale | 30 to 400 | -0.02 to 0.02 |
#' | Planned from an earlier trial of the same size | 60, 120 | -0.02 to 0.01 |
#' | The same, from a small one | 24 | -0.04 |
#'
#' So the plan is within 0.03 when its values are right. Those from a small earlier trial have
#' errors of their own, which cost power on average; the last row's simulation error is 0.02.
#'
#' @section From a fit:
#' With a fit alone, `detectable_effect()` describes that trial: effects are in the outcome's units,
#' or ratios if the fit's are, and its own standard errors and degrees of freedom are taken as true.
#'
#' To plan a new trial from an earlier one, give its fit to [required_clusters()], or to
#' `detectable_effect()` with `clusters` or any other planning value. Fit it with the covariates
#' that the new trial will have. The values are estimated from the fit and printed, and any that you
#' give replaces its estimate. This is safer than rescaling the fit's standard error, which cannot
#' allow for a change of design, and than using a regression's R-squared, which is neither
#' `r2_between` nor `r2_within`.
#'
#' * `sd` and `icc` come from an analysis of variance, net of blocks and treatment. The printout has
#'   an interval for the ICC, which assumes normal cluster effects; try its upper limit too.
#' * `r2_between` and `r2_within` are the shares of those two variances that the fit's covariates
#'   remove, and `block_sd` is the spread of the blocks' levels after adjusting for them. If they
#'   add to a variance, `sd` and `icc` include that.
#' * `covariate_icc` is the mean ICC of those covariates.
#' * `size` counts the persons analysed, so `attrition` is any loss beyond the earlier trial's. With
#'   weights or another `estimand`, `size` and `size_cv` are those that give the same variance.
#' * A binary outcome gives `control_risk`. A fit with `exposure` gives no planning values.
#' * The new trial has the same number of blocks or, if most had four clusters or fewer, blocks of
#'   the same size. Its blocks are assumed to be as homogeneous as the earlier ones. With
#'   `blocks = 1`, their differences join the ICC.
#' * A fit with `se_type = "blocks"` gives a plan for that error, whose blocks keep their size. Any
#'   plan for it takes `block_effect_sd` from the fit, as [test_heterogeneity()] estimates it, and
#'   leaves that variation out of `icc`. For a ratio it is converted by the delta method.
#' * `treated` is not taken from the fit.
#' * A fit with `periods` gives its sequences as the `schedule`, its `model`, the `size`, `sd` and
#'   `icc` of one period, and `autocorrelation`. These values assume no gain from covariates.
#'
#' @param fit The result of [estimate_ate()], or `NULL`. Each planning value may be a numeric
#'   vector, and every combination gets a row, up to 100,000.
#' @param clusters,blocks Whole numbers: the clusters in all, and the blocks.
#' @param size,size_cv Numbers: the mean cluster size, and the sizes' coefficient of variation.
#' @param icc A number from 0 to 1: the share of the outcome's variance within blocks that lies
#'   between clusters.
#' @param r2_between,r2_within Numbers from 0 to below 1: the shares of the variance between and
#'   within clusters that the covariates explain.
#' @param covariates A whole number: the covariate columns.
#' @param treated A number between 0 and 1: the share of clusters treated. A rounded share, such as
#'   0.67, is read as the simple fraction that it rounds, and a note says so.
#' @param power Numbers between `alpha` and 1. Give this or `effect`.
#' @param effect Numbers: true effects. They are in the outcome's units with a fit or `sd`, on
#'   `scale` for a binary outcome, and otherwise in standard deviations within blocks.
#' @param alpha A number between 0 and 1: the test's level, by default 0.05 or the fit's.
#' @param block_size A whole number, in place of `blocks`: the clusters in a block, 2 for pairs.
#' @param block_sd A number: the standard deviation of the blocks' levels, after any covariates,
#'   over the outcome's standard deviation within blocks.
#' @param size_cv_within A number: the sizes' standard deviation within blocks, over their overall
#'   mean. By default it is `size_cv`, as when blocks are formed without regard to size.
#' @param sd A number: the outcome's standard deviation within blocks, before any covariates.
#' @param control_risk A number between 0 and 1: a binary outcome's mean in the control arm.
#' @param scale A string, for a binary outcome: `effect` is a `"difference"` of risks, a `"ratio"`
#'   or an `"odds_ratio"`; or, for a time to an event, a `"hazard_ratio"`. By default it is the
#'   fit's, or a difference.
#' @param attrition A number from 0 to below 1: the share of `size` that will have no outcome.
#' @param take_up A number above 0 and at most 1: the share that takes up the treatment in the
#'   treated arm, less that in the control arm. `effect` is then the effect on those persons.
#' @param estimate The position or the name of one of the fit's estimates. Planning values come from
#'   the first by default.
#' @param schedule `NULL`, or a matrix of sequences by periods, such as [stepped_wedge()] makes. It
#'   takes the place of `treated`, and may have up to 100 of each. The next four arguments apply
#'   only with it.
#' @param autocorrelation Numbers from 0 to 1: the correlation of a cluster's levels in two periods,
#'   which is the ICC between periods over that within one.
#' @param decay `TRUE` to raise that correlation to the distance between the periods.
#' @param person_autocorrelation Numbers from 0 to 1: the correlation of a person's own errors in
#'   two periods. It is 0 when each period has new persons, and above 0 for a cohort.
#' @param model A string, as in [estimate_ate()]: `"auto"` to compare within periods, `"interacted"`
#'   or `"restricted"` to say how, or `"mixed"`. By default it is the fit's, or `"auto"`.
#' @param covariate_icc Numbers from 0 to 1: the covariates' mean ICC, which is 1 if they all
#'   describe clusters. By default it is the ICC of the part of the outcome that they explain, or 1
#'   if they explain none. It does not apply with a `schedule`.
#' @param margin `NULL`, one number for non-inferiority, or two for equivalence: the effects to be
#'   ruled out, in the units of `effect`.
#' @param se_type A string: `"calibrated"` or `"auto"` for the default analysis, or `"blocks"` for a
#'   population of blocks. By default it is `"blocks"` only if the fit's is.
#' @param block_effect_sd Numbers: the standard deviation of the effect in a population of blocks,
#'   in the units of `effect`. For a ratio, it is that of its log. It needs `se_type = "blocks"`.
#' @return A data frame with the planning values or the fit's estimates, and `effect`, `power`,
#'   `std.error` and `df`. The standard error is that of the effect of assignment, or of its log if
#'   it is a ratio. A binary outcome adds `treated_risk`, the risk in the whole treated arm. A
#'   margin adds `margin`, and two add `margin.low` and `margin.high`.
#'   `plot()` draws the power against the effect or, with `against = "clusters"`, against the
#'   number of clusters. [protocol_text()] gives a paragraph that justifies the sample size.
#' @seealso [required_clusters()], [assign_clusters()], [simulate_coverage()]
#' @examples
#' detectable_effect(clusters = 40, size = 25, icc = 0.15, r2_between = 0.5, covariates = 1)
#'
#' # Pairs lose power when their levels and their clusters' sizes differ.
#' detectable_effect(
#'   clusters = 60, block_size = 2, size = 50, size_cv = 0.5, icc = 0.05, effect = 0.2,
#'   block_sd = c(0, 1)
#' )
#'
#' detectable_effect(clusters = 40, size = 100, icc = 0.02, control_risk = 0.2, scale = "ratio")
#' detectable_effect(estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district))
#'
#' detectable_effect(clusters = 24, size = 20, icc = 0.05, schedule = stepped_wedge(4))
#'
#' # The power to show equivalence within a quarter of a standard deviation.
#' detectable_effect(clusters = 120, size = 25, icc = 0.15, effect = 0, margin = c(-0.25, 0.25))
#' @export
detectable_effect <- function(fit = NULL, clusters, size, icc, blocks = 1, size_cv = 0,
                              r2_between = 0, r2_within = 0, covariates = 0, treated = 0.5,
                              power = 0.8, effect = NULL, alpha = NULL, block_size = NULL,
                              block_sd = NULL, size_cv_within = NULL, sd = NULL,
                              control_risk = NULL, scale = NULL, attrition = 0, take_up = 1,
                              estimate = NULL, schedule = NULL, autocorrelation = 0.8,
                              decay = FALSE, person_autocorrelation = 0, model = NULL,
                              covariate_icc = NULL, margin = NULL, se_type = NULL,
                              block_effect_sd = NULL) {
  if (!is.null(fit)) fit <- check_fit(fit)
  alpha <- check_share(alpha %||% fit$alpha %||% 0.05, "alpha")
  if (!is.null(effect) && !missing(power)) abort("Give either `power` or `effect`, not both.")
  given <- given_values(environment(), match.call())
  timing <- given_timing(environment(), match.call())
  title <- if (is.null(margin)) "Minimum detectable effect" else "True effect needed"
  if (!is.null(effect)) title <- "Power"
  goals <- function(plan, symmetric) power_goals(effect, power, alpha, plan, symmetric)
  own_error <- is.null(se_type) || identical(se_type, fit$options$se_type)
  if (!is.null(fit) && length(c(given, timing, scale)) == 0 && own_error) {
    return(own_power(fit, estimate, goals, title, alpha, margin))
  }
  needed <- c("clusters", "size", "icc")
  plan <- new_plan(fit, given, needed, scale, estimate, timing, margin, se_type)
  answers <- answer_grid(plan, goals(plan, symmetric = !plan$binary), alpha)
  planned_table(plan, answers, title, alpha)
}

power_goals <- function(effect, power, alpha, plan, symmetric) {
  if (!is.null(effect)) {
    return(list(effect = check_effect(effect, plan$scale)))
  }
  both_ways <- if (is.null(plan$margin)) !symmetric else length(plan$margin) == 2
  c(if (both_ways) list(direction = c(-1, 1)), list(power = check_power(power, alpha)))
}

# The power of a fit's own tests, with their standard errors and df taken as true.
own_power <- function(fit, estimate, goals, title, alpha, margin) {
  usable <- which(fit$estimates$std.error > 0)
  if (!is.null(estimate)) usable <- intersect(usable, choose_estimate(fit, estimate))
  if (length(usable) == 0) abort("The fit has no standard error above zero from which to plan.")
  if (!fit$options$scale %in% scales) check_applies(fit, "means", "Power is worked out only")
  keys <- names(comparison_keys(fit$trial))
  scale <- fit$options$scale
  risks <- all(fit$record$kind[usable] == "risk")
  plan <- list(scale = scale, margin = check_planned_margin(margin, scale, risks))
  goals <- goals(plan, symmetric = scale == "difference")
  check_case_count(c(list(estimate = usable), goals[names(goals) != "direction"]))
  tests <- c(list(row = usable), fit$estimates[usable, c("std.error", "df")])
  answers <- answer_grid(plan, goals, alpha, list(tests))
  rows <- fit$estimates[answers$cases$row, keys]
  outcomes <- unique(rows$outcome)
  units <- if (scale != "difference") {
    scale_units(scale, risks)
  } else {
    paste0(
      "in the units of ", if (length(outcomes) > 1) "each outcome" else code(outcomes),
      if (any(is_rate(fit$record))) paste(" for each unit of", code(fit$record$per[1]))
    )
  }
  new_power_table(
    new_frame(c(rows, answers[power_columns])), title, alpha, c(plan, units = units),
    notes = c(
      units_note(units, scale), directions_note(answers$cases, answers, plan),
      "This is for the trial as it was run. See required_clusters() to plan another."
    )
  )
}
