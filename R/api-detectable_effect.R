#' Minimum detectable effect, or power
#'
#' Gives the smallest effect that a two-sided test detects with a given power, or the power against
#' a given effect, from the noncentral t distribution.
#'
#' From planning values, effects are in standard deviations of the outcome within blocks, and the
#' estimator's variance is
#' \deqn{\frac{\rho (1 - R^2_B)(1 + cv^2) + (1 - \rho)(1 - R^2_W) / \bar n}{p (1 - p) m}.}{
#' (icc (1 - r2_between) (1 + size_cv^2) + (1 - icc) (1 - r2_within) / size) /
#' (treated (1 - treated) clusters).}
#' The degrees of freedom are `clusters - 2 * blocks - covariates`, or `blocks - 1 - covariates` if
#' a block has fewer than two clusters in an arm. This is a large-sample formula: with few clusters
#' and many covariates it is optimistic, and [simulate_coverage()] is the better guide.
#'
#' From a fit, effects are in the outcome's units, and its own standard error and degrees of freedom
#' are taken as true.
#'
#' @param fit A fit, or `NULL` to use the planning values. Each of those may be a numeric vector;
#'   every combination gets a row.
#' @param clusters,blocks Whole numbers: the clusters in all, and the blocks.
#' @param size,size_cv Numbers: the mean cluster size, and the sizes' coefficient of variation.
#' @param icc A number from 0 to 1: the share of the outcome's variance within blocks that lies
#'   between clusters.
#' @param r2_between,r2_within Numbers from 0 to below 1: the shares of the variance between and
#'   within clusters that the covariates explain.
#' @param covariates A whole number: the covariate columns.
#' @param treated A number between 0 and 1: the share of clusters treated.
#' @param power Numbers between `alpha` and 1. Give this or `effect`.
#' @param effect Numbers: true effects, for which the power is wanted.
#' @param alpha A number between 0 and 1: the test's level, by default 0.05 or the fit's.
#' @return A data frame with the planning values or the fit's estimates, and `effect`, `power`,
#'   `std.error` and `df`. `plot()` draws the power curves.
#' @examples
#' detectable_effect(clusters = c(40, 60), size = 25, icc = 0.15, r2_between = 0.5, covariates = 1)
#' detectable_effect(clusters = 40, size = 25, icc = 0.15, effect = 0.3)
#' detectable_effect(estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district))
#' @export
detectable_effect <- function(fit = NULL, clusters, size, icc, blocks = 1, size_cv = 0,
                              r2_between = 0, r2_within = 0, covariates = 0, treated = 0.5,
                              power = 0.8, effect = NULL, alpha = NULL) {
  given <- names(match.call())[-1]
  if (!is.null(fit)) fit <- check_fit(fit)
  alpha <- check_share(alpha %||% fit$alpha %||% 0.05, "alpha")
  if (!is.null(effect) && "power" %in% given) abort("Give either `power` or `effect`, not both.")
  goal <- if (is.null(effect)) {
    list(power = check_number(power, "power", alpha, 1, open = c(TRUE, TRUE), several = TRUE))
  } else {
    list(effect = check_number(effect, "effect", several = TRUE))
  }
  designs <- if (is.null(fit)) planned_designs(environment(), given) else fitted_designs(fit, given)
  cases <- c(
    lapply(designs, rep, each = length(goal[[1]])), lapply(goal, rep, times = nrow(designs))
  )
  answers <- power_cases(cases, alpha)
  table <- new_frame(c(cases[setdiff(names(cases), names(answers))], answers))
  new_table(table,
    title = paste0(
      if (is.null(effect)) "Minimum detectable effect" else "Power", ", in a two-sided test at ",
      "level ", alpha
    ),
    notes = if (is.null(fit)) "Effects are in standard deviations of the outcome within blocks.",
    hidden = if (is.null(fit)) setdiff(names(designs), given), alpha = alpha,
    class = "designate_power"
  )
}

power_cases <- function(cases, alpha) {
  numeric <- Filter(is.numeric, cases)
  answers <- engine("plan", cases = .mapply(list, numeric, NULL), alpha = alpha)$cases
  lapply(stats::setNames(nm = names(answers[[1]])), pluck, items = answers, missing = 0)
}

planned_designs <- function(frame, given) {
  if (!all(c("clusters", "size", "icc") %in% given)) {
    abort("Give a fit, or at least the planning values `clusters`, `size` and `icc`.")
  }
  explained <- function(name) {
    check_number(frame[[name]], name, 0, 1, c(FALSE, TRUE), several = TRUE)
  }
  designs <- expand.grid(
    clusters = check_count(frame$clusters, "clusters", 4, several = TRUE),
    blocks = check_count(frame$blocks, "blocks", several = TRUE),
    size = check_number(frame$size, "size", 1, several = TRUE),
    size_cv = check_number(frame$size_cv, "size_cv", 0, several = TRUE),
    icc = check_number(frame$icc, "icc", 0, 1, several = TRUE),
    r2_between = explained("r2_between"), r2_within = explained("r2_within"),
    covariates = check_count(frame$covariates, "covariates", 0, several = TRUE),
    treated = check_share(frame$treated, "treated", several = TRUE)
  )
  smaller_arm <- pmin(designs$treated, 1 - designs$treated) * designs$clusters
  if (any(smaller_arm < designs$blocks - 1e-9)) {
    abort("Each block needs a cluster in each arm. Check `clusters`, `blocks` and `treated`.")
  }
  designs
}

fitted_designs <- function(fit, given) {
  planning <- setdiff(given, c("fit", "power", "effect", "alpha"))
  if (length(planning) > 0) {
    abort("Give a fit or planning values, not both: ", listed(code(planning)), " would be ignored.")
  }
  usable <- which(fit$estimates$std.error > 0)
  if (length(usable) == 0) abort("The fit has no standard error above zero from which to plan.")
  fit$estimates[usable, c(names(comparison_keys(fit$trial)), "std.error", "df")]
}
