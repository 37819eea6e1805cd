#' How the effect changes with each covariate
#'
#' Gives each covariate column's slope in the treated arm less its slope in the control arm: the
#' change in the effect for one more unit of it, with the other covariates held fixed. It describes
#' who gains more, not what changing the covariate would do.
#'
#' The standard error is the CR2 error of the regression with slopes by arm, on Satterthwaite's
#' degrees of freedom, whatever the fit's own is. Under the Hajek model that is the restricted
#' regression, from which the model takes its slopes. A column whose slope was dropped in either arm
#' is `NA`. In the interacted model that includes one that is constant within blocks: use `by`.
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
  table <- stack_comparisons(fit$trial, estimated(fit), always = "term", function(i) {
    c(list(covariate = fit$trial$covariates), ask_about(fit, i, "moderators"))
  })
  new_table(table,
    title = paste0(
      "Change in the effect on ", listed(fit$trial$labels$outcomes), " for one unit of each ",
      "covariate, with cluster-robust (CR2) standard errors"
    ),
    hidden = "statistic", alpha = fit$alpha,
    notes = if (anyNA(table$estimate)) "A column whose slope was dropped in either arm is NA."
  )
}
