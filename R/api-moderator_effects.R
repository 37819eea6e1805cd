#' How the effect changes with each covariate
#'
#' Gives each covariate column's slope in the treated arm less its slope in the control arm: the
#' change in the effect for one more unit of it, with the other covariates held fixed. It describes
#' who gains more, not what changing the covariate would do.
#'
#' It estimates the least-squares slope of the persons' own effects on the covariates, with persons
#' weighted as in the fit's estimate. In the interacted model that is the slope within blocks, so a
#' column that is constant within blocks is `NA`: use `by`. In the restricted and Hajek models it is
#' the slope over the whole trial. A column whose slope was dropped in either arm is also `NA`.
#'
#' @section The regression:
#' Without blocks it is that of `estimatr::lm_lin()`. With blocks, both arms must stand for the same
#' mix of blocks and clusters, or slopes that differ among them would pass for moderation. Call a
#' block large if each arm has at least \eqn{\sqrt{m}} clusters in it, of \eqn{m} in the two arms.
#'
#' * A large block has the model's block terms, and each row is weighted by its share of its arm in
#'   the fit's estimate. The Hajek model takes the restricted model's terms.
#' * In any other block, the weights come from the numbers of clusters assigned to each arm. A term
#'   for such a block would absorb part of the variation between its clusters, and that bias does
#'   not shrink as blocks multiply. So in the restricted and Hajek models these blocks share one
#'   term.
#' * The interacted model keeps the terms of a block with two or more clusters in each arm, and
#'   scales the clusters' deviations from their arm's mean in the block to restore what was
#'   absorbed. The remaining blocks share their terms, with covariates centred in each block.
#'
#' The standard error is that regression's CR2 error, on Satterthwaite's degrees of freedom,
#' whatever the fit's own is. Differences in level between blocks that share a term widen the
#' interval, and make it conservative. A baseline measure of the outcome among the covariates
#' removes much of that.
#'
#' A covariate that varies mostly between clusters has a slope in each arm that rests on that arm's
#' clusters alone, and CR2 errors are then too small. So with fewer than 20 degrees of freedom it
#' gets the larger CR3 error, which is much like leaving out each cluster in turn, on the same
#' degrees of freedom. Where a slope rests on a cluster that it fits exactly, such as an arm's only
#' cluster at one level of a factor, nothing shows its error and there is no interval.
#' `vignette("coverage")` has the simulated coverage.
#'
#' @param fit A fit of differences from [estimate_ate()], with `slopes = "arm"`.
#' @return A data frame with a row for each covariate column of each estimate: `covariate`, and the
#'   columns of the fit's `tidy()`.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + lunch, slopes = "arm"
#' )
#' moderator_effects(fit)
#' @export
moderator_effects <- function(fit) {
  fit <- check_difference(check_fit(fit, complier = FALSE), "Moderators are")
  if (fit$options$slopes != "arm") {
    abort("Moderators need a slope in each arm. Use update(fit, slopes = \"arm\").")
  }
  own <- lapply(seq_along(fit$details), own_columns, trial = fit$trial)
  replies <- list()
  replies[estimated(fit)] <- lapply(estimated(fit), function(i) ask_about(fit, i, "moderators"))
  table <- stack_comparisons(fit$trial, estimated(fit), always = "term", function(i) {
    lapply(c(list(covariate = fit$trial$covariates), replies[[i]]$table), `[`, own[[i]])
  })
  columns <- unlist(lapply(replies, `[[`, "on_few_clusters"))
  on_few <- fit$trial$covariates[sort(unique(columns)) + 1]
  # A fit of an earlier release keeps its CR2 errors, and the notice that they may be too small.
  jackknifed <- length(on_few) > 0 && is.null(fit$options$edition)
  errors <- if (jackknifed) {
    paste(
      "Standard errors are cluster-robust: CR3 for a covariate that varies mostly between clusters",
      "and has fewer than 20 degrees of freedom, and otherwise CR2."
    )
  }
  new_table(table,
    title = paste0(
      "Change in the effect on ", listed(fit$trial$labels$outcomes), " for one unit of each ",
      "covariate, with cluster-robust ", if (!jackknifed) "(CR2) ", "standard errors"
    ),
    hidden = "statistic", alpha = fit$alpha, fit = fit,
    caption = "Change, for one unit of each covariate, in the effect",
    methods = list(estimator = NULL, errors = errors %||% errors_footnote("CR2")),
    record = derived_record(fit, rep(estimated(fit), lengths(own[estimated(fit)]))),
    notices = if (length(on_few) > 0 && !jackknifed) {
      notice("moderator_clusters", covariates = on_few)
    },
    notes = c(errors, moderator_gaps(table))
  )
}

moderator_gaps <- function(table) {
  c(
    if (anyNA(table$estimate)) "A column whose slope was dropped in either arm is NA.",
    if (any(is.na(table$std.error) & !is.na(table$estimate))) {
      paste(
        "There is no interval where a slope rests on a cluster that it fits exactly, such as an",
        "arm's only cluster at one level of a factor. Merge rare levels, or use fewer covariates."
      )
    }
  )
}
