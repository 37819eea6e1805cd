#' Working with a fit
#'
#' A fit holds plain R values: the estimates and the cluster moments, but neither the rows nor a
#' Java object. It can be saved with [saveRDS()] and used in another R process or a later version of
#' the package; its `format_version`, now 1, makes that possible. Read it through these methods
#' rather than its fields.
#'
#' Estimates are named by their arm, joined by `:` to the outcome and the subgroup where there are
#' several. Their covariance allows for the clusters that they share.
#'
#' modelsummary reads a fit through `tidy()` and `glance()`. With several outcomes or subgroups, it
#' needs `shape` to tell their rows apart, as in
#' `modelsummary(fit, shape = term + subgroup ~ outcome)`.
#'
#' @param x,object A fit from [estimate_ate()] or [estimate_cace()].
#' @param conf.int `TRUE` to include the confidence limits.
#' @param conf.level,level A number between 0 and 1: the confidence level, by default the fit's.
#' @param p_adjust A string: `"none"`, `"holm"` or `"BH"`; by default the fit's.
#' @param parm The names or positions of estimates; by default all.
#' @param of A string: `"estimates"`, or `"blocks"` for the covariance of one estimate's block
#'   effects.
#' @param estimate With `of = "blocks"`, the position or the name of that estimate.
#' @param formula. A formula that changes the fit's, as in [update.formula()].
#' @param evaluate `FALSE` for the changed call rather than its result.
#' @param ... For `update()`, arguments to change; it finds `data` again by its name. Otherwise
#'   ignored, as other packages expect.
#' @return `tidy()` and `as.data.frame()` give a row for each estimate: `term` (the arm),
#'   `estimate`, `std.error`, `statistic`, `df`, `p.value`, `conf.low`, `conf.high` and `outcome`;
#'   also `subgroup` with `by`, `adj.p.value` with `p_adjust`, and `reason` if an estimate is `NA`.
#'
#'   `glance()` gives one row: `nobs`, `n_clusters` and `n_blocks` (for the outcome with the most),
#'   and the `model`, `se_type` and `estimand` used.
#'
#'   `summary()` gives a list of data frames: `estimates`; `arms`, with the adjusted means and the
#'   effect in control-arm standard deviations; `blocks` (the first 20); `slopes`; and `dropped`,
#'   the rows left out by reason and arm. It also has the `notices`.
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
                               ...) {
  check_fit(x)
  table <- with_intervals(x$estimates, conf.int, conf.level, x$alpha)
  if (check_choice(p_adjust, "p_adjust", adjustments) != "none") {
    table$adj.p.value <- stats::p.adjust(table$p.value, p_adjust)
  }
  if (anyNA(table$estimate)) table$reason <- pluck(x$details, "reason", NA_character_)
  table
}

# nolint end

limit_matrix <- function(table, names, level, parm) {
  limits <- cbind(table$conf.low, table$conf.high)
  dimnames(limits) <- list(names, paste(signif(50 + c(-50, 50) * level, 6), "%"))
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
  check_fit(x)
  used <- function(field) toString(used_by(x, field))
  new_frame(c(
    sample_counts(x$trial$samples[estimated(x)]),
    list(model = used("model"), se_type = used("se_type"), estimand = x$trial$estimand)
  ))
}

# The rows, clusters and blocks that some sample uses, for the outcome that has the most rows.
sample_counts <- function(samples) {
  counts <- lapply(split(samples, pluck(samples, "measure", 0L)), function(own) {
    gather <- function(get) unlist(lapply(own, get), use.names = FALSE)
    rows <- sum(gather(function(s) s$moments$size)[!duplicated(gather(function(s) s$groups))])
    list(
      nobs = if (rows <= .Machine$integer.max) as.integer(rows) else rows,
      n_clusters = length(unique(gather(function(s) s$cluster_keys))),
      n_blocks = length(unique(gather(function(s) s$blocks)))
    )
  })
  counts[[which.max(pluck(counts, "nobs", 0))]]
}

#' @rdname designate-fit
#' @importFrom stats coef
#' @export
coef.designate_fit <- function(object, ...) {
  stats::setNames(check_fit(object)$estimates$estimate, rownames(object$vcov))
}

#' @rdname designate-fit
#' @importFrom stats vcov
#' @export
vcov.designate_fit <- function(object, of = c("estimates", "blocks"), estimate = 1, ...) {
  if (check_choice(of, "of", c("estimates", "blocks")) == "estimates") {
    return(check_fit(object)$vcov)
  }
  index <- choose_estimate(check_fit(object, complier = FALSE), estimate)
  square_matrix(
    ask_about(object, index, "block_covariance")$rows, as_text(object$trial$samples[[index]]$blocks)
  )
}

#' @rdname designate-fit
#' @importFrom stats confint
#' @export
confint.designate_fit <- function(object, parm = NULL, level = 1 - object$alpha, ...) {
  limit_matrix(
    tidy(object, conf.level = check_share(level, "level")), names(coef(object)), level, parm
  )
}

#' @rdname designate-fit
#' @importFrom stats nobs
#' @export
nobs.designate_fit <- function(object, ...) glance(object)$nobs

#' @rdname designate-fit
#' @importFrom stats df.residual
#' @export
df.residual.designate_fit <- function(object, ...) check_fit(object)$estimates$df

#' @rdname designate-fit
#' @importFrom stats formula update
#' @export
formula.designate_fit <- function(x, ...) eval(check_fit(x)$call$formula, globalenv())
