#' Working with a fit
#'
#' A fit holds plain R values: the estimates and the cluster moments, but neither the rows nor a
#' Java object. It can be saved with [saveRDS()] and used in another R process or a later version of
#' the package; its `format_version`, now 3, makes that possible. Read it through these methods
#' rather than its fields. A fit from an earlier release shows the numbers that it had; where it
#' lacks what an answer now needs, the function says to refit it. A cluster of one person has that
#' person's values as its moments, so share a fit without `clusters` as you would share its data. A
#' table of effects, such as that of [contrast_effects()], carries its fit too; its `tidy()` does
#' not.
#'
#' Estimates are named by their arm, joined by `:` to the outcome and the subgroup where there are
#' several. Their covariance allows for the clusters that they share.
#'
#' As for [glm()], a ratio's `coef()`, `vcov()`, `confint()` and `tidy()` are on the log scale;
#' `tidy(exponentiate = TRUE)` gives the ratio and its limits. `tidy(fit, scale = )` and
#' `update(fit, scale = )` give another scale from the fit alone, without its rows.
#'
#' `df.residual()` of any result is one number, the smallest of its degrees of freedom, or `NA` if
#' it has none; `tidy()` gives each estimate's own. `mice::pool()` uses that number. It pools a list
#' of fits, or of tables such as those of [contrast_effects()] and [effects_over_time()], row by
#' row.
#'
#' modelsummary reads a fit through `tidy()` and `glance()`. With several outcomes or subgroups, it
#' needs `shape` to tell their rows apart, as in
#' `modelsummary(fit, shape = term + subgroup ~ outcome)`. `statistic = c("std.error", "nobs")`
#' gives each estimate its own N, as [impact_table()] does by itself.
#'
#' @param x,object A fit from [estimate_ate()] or [estimate_cace()].
#' @param conf.int `TRUE` to include the confidence limits.
#' @param conf.level,level A number between 0 and 1: the confidence level, by default the fit's.
#' @param p_adjust A string: `"none"`, `"holm"`, `"BH"` or `"BKY"`; by default the fit's.
#' @param exponentiate `TRUE` to give a ratio rather than its log. The standard error stays that of
#'   the log.
#' @param scale A string: `"difference"`, `"ratio"` or `"odds_ratio"`; by default the fit's.
#' @param vcov A covariance matrix of the estimates, to use in place of the fit's, as
#'   `modelsummary(vcov = )` does. Each estimate keeps its degrees of freedom.
#' @param parm The names or positions of estimates; by default all.
#' @param of A string: `"estimates"`, or `"blocks"` for the covariance of one estimate's block
#'   effects.
#' @param estimate With `of = "blocks"`, the position or the name of that estimate.
#' @param formula. A formula that changes the fit's, as in [update.formula()].
#' @param evaluate `FALSE` for the changed call rather than its result.
#' @param ... For `update()`, arguments to change; it finds `data` again by its name. Otherwise
#'   ignored, as other packages expect, with a warning if one is an option of the estimate.
#' @return `tidy()` and `as.data.frame()` give a row for each estimate: `term` (the arm),
#'   `estimate`, `std.error`, `statistic`, `df`, `p.value`, `conf.low`, `conf.high` and `outcome`;
#'   also `subgroup` with `by`, `adj.p.value` with `p_adjust`, and `reason` if an estimate is `NA`.
#'   Last come its own counts: `nobs`, and the clusters as `n_treated` and `n_control`.
#'
#'   `glance()` gives one row: `nobs`, `n_clusters` and `n_blocks` (for the outcome with the most),
#'   the `model`, `se_type` and `estimand` used, and the smallest `df.residual`.
#'
#'   `summary()` gives a list of data frames: `estimates`; `arms`, with the adjusted means and the
#'   effect in the whole sample's control-arm standard deviations; `by_arm`, with each arm's
#'   `clusters`, `persons`, raw `mean` and `sd`, its `events` and `exposure` where those apply, and
#'   its `adjusted_mean`; `blocks` (the first 20); `slopes`; and `dropped`, the rows left out by
#'   reason and arm. It also has the `notices`, and the `indices`' weights.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district)
#' tidy(fit, conf.level = 0.9)
#' glance(fit)
#' confint(fit)
#' update(fit, covariates = ~pretest)
#' @name designate-fit
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

# nolint start: object_name_linter. These argument names are those of broom.

#' @rdname designate-fit
#' @export
tidy.designate_fit <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, p_adjust = x$p_adjust,
                               exponentiate = FALSE, scale = NULL, vcov = NULL, ...) {
  check_method_dots(...)
  x <- check_fit(x)
  if (!is.null(scale)) x <- on_scale(x, scale)
  table <- with_vcov(x$estimates, vcov, x$alpha, rownames(x$vcov))
  table <- with_intervals(table, conf.int, conf.level, x$alpha)
  table$adj.p.value <- adjusted_p(table$p.value, check_adjustment(p_adjust))
  if (anyNA(table$estimate)) table$reason <- reason_texts(x$trial, x$details)
  table[count_columns] <- estimate_counts(x$arms)
  if (!is.null(x$trial$people)) {
    table$nobs <- vapply(x$trial$comparisons, function(own) as.numeric(own$people$all), 0)
  }
  table <- for_pooling(table, ...)
  if (check_exponentiate(exponentiate, is_ratio(x))) exponentiated(table) else table
}
# nolint end

adjusted_p <- function(p, method) {
  switch(method, none = NULL, BKY = engine("sharpened_q", p = p)$q, stats::p.adjust(p, method))
}

count_columns <- c("nobs", "n_treated", "n_control")

estimate_counts <- function(arms) {
  known <- function(count) replace(count, is.na(count), 0)
  list(
    known(arms$treated_persons + arms$control_persons),
    as.integer(known(arms$treated_clusters)), as.integer(known(arms$control_clusters))
  )
}

limit_matrix <- function(table, names, level, parm) {
  limits <- cbind(table$conf.low, table$conf.high)
  dimnames(limits) <- list(names, paste(as_text(signif(50 + c(-50, 50) * level, 6)), "%"))
  if (!all(parm %in% if (is.character(parm)) names else seq_along(names))) {
    abort("`parm` must be positions, or names among ", listed(quoted(names)), ".")
  }
  limits[parm %||% TRUE, , drop = FALSE]
}

with_intervals <- function(table, include, level, alpha) {
  limits <- c("conf.low", "conf.high")
  if (!check_flag(include, "conf.int")) {
    return(table[setdiff(names(table), limits)])
  }
  if (check_share(level, "conf.level") != 1 - alpha) {
    table[limits] <- engine("intervals",
      estimate = table$estimate, std.error = table$std.error, df = table$df, alpha = 1 - level
    )[limits]
  }
  table
}

#' @rdname designate-fit
#' @export
glance.designate_fit <- function(x, ...) {
  check_method_dots(...)
  x <- check_fit(x)
  used <- function(field) toString(used_by(x, field))
  new_frame(c(x$flow[c("nobs", "n_clusters", "n_blocks")], list(
    model = used("model"), se_type = used("se_type"), estimand = x$trial$estimand,
    df.residual = smallest_df(x$estimates$df)
  )))
}

#' @rdname designate-fit
#' @importFrom stats coef
#' @export
coef.designate_fit <- function(object, ...) {
  check_method_dots(...)
  stats::setNames(check_fit(object)$estimates$estimate, rownames(object$vcov))
}

#' @rdname designate-fit
#' @importFrom stats vcov
#' @export
vcov.designate_fit <- function(object, of = c("estimates", "blocks"), estimate = 1, ...) {
  check_method_dots(...)
  if (check_choice(of, "of", c("estimates", "blocks")) == "estimates") {
    object <- check_fit(object)
    if (lacks(object, "arm_covariance")) warn(refit_note(object, "arm_covariance"))
    return(object$vcov)
  }
  fit <- check_block_fit(object)
  index <- choose_estimate(fit, estimate)
  square_matrix(
    ask_about(fit, index, "block_covariance")$rows, as_text(comparison_blocks(fit$trial, index))
  )
}

#' @rdname designate-fit
#' @importFrom stats confint
#' @export
confint.designate_fit <- function(object, parm = NULL, level = 1 - object$alpha, ...) {
  check_method_dots(...)
  object <- check_fit(object)
  limit_matrix(
    tidy(object, conf.level = check_share(level, "level")), names(coef(object)), level, parm
  )
}

#' @rdname designate-fit
#' @importFrom stats nobs
#' @export
nobs.designate_fit <- function(object, ...) glance(object)$nobs

#' @rdname designate-fit
#' @importFrom stats formula update
#' @export
formula.designate_fit <- function(x, ...) eval(x$call$formula, globalenv())
