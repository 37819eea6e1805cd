#' How the effect changes with each covariate
#'
#' Gives each covariate column's slope in the treated arm less its slope in the control arm: the
#' change in the effect for one more unit of it, with the other covariates held fixed. It describes
#' who gains more, not what changing the covariate would do.
#'
#' The slopes come from a regression in which each row is weighted by its share of its arm in the
#' fit's estimate. Both arms then stand for the same mix of blocks, even where the treated share
#' differs by block. The standard error is that regression's CR2 error, on Satterthwaite's degrees
#' of freedom, whatever the fit's own is. Under the Hajek model the regression is the restricted
#' one. A column whose slope was dropped in either arm is `NA`. In the interacted model that
#' includes one that is constant within blocks: use `by`.
#'
#' The weights cannot fully align a cluster-level covariate when blocks have few clusters and
#' different treated shares. A warning then says so.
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
  replies <- list()
  for (i in estimated(fit)) replies[[i]] <- ask_about(fit, i, "moderators")
  table <- stack_comparisons(fit$trial, estimated(fit), always = "term", function(i) {
    c(list(covariate = fit$trial$covariates), replies[[i]]$table)
  })
  unequal <- unique(unlist(lapply(replies, function(reply) {
    setdiff(reply$unequal_mix + 1, which(is.na(reply$table$estimate)))
  })))
  covariates <- fit$trial$covariates[unequal]
  notices <- if (length(covariates) > 0) notice("unequal_mix", covariates = covariates)
  signal_warnings(notices)
  new_table(table,
    title = paste0(
      "Change in the effect on ", listed(fit$trial$labels$outcomes), " for one unit of each ",
      "covariate, with cluster-robust (CR2) standard errors"
    ),
    hidden = "statistic", alpha = fit$alpha, fit = fit,
    caption = "Change, for one unit of each covariate, in the effect",
    methods = list(estimator = NULL, errors = errors_footnote("CR2")),
    record = derived_record(fit, rep(estimated(fit), each = length(fit$trial$covariates))),
    notes = c(
      if (anyNA(table$estimate)) "A column whose slope was dropped in either arm is NA.",
      notice_texts(notices)
    )
  )
}
