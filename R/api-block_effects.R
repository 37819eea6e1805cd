#' Each block's own effect
#'
#' Gives the difference between the treated and control means in each block, adjusted with the fit's
#' covariate slopes. With `slopes = "arm"`, each block's effect is that at its own mean of the
#' covariates. They are centred there and the slopes are refitted, which changes the slopes only in
#' the restricted and Hajek models.
#'
#' The standard errors are of the same type as the fit's. The exception is a restricted model with
#' cluster-robust errors: its regression has no treatment term for each block, so calibrated errors
#' are used. A block has an effect but no standard error if it has a single cluster in an arm, or if
#' its design variance has no degrees of freedom.
#'
#' @param fit A fit of differences, from [estimate_ate()].
#' @return A data frame with a row for each block of each estimate: `block`, `nobs`, `n_treated` and
#'   `n_control` (clusters), `weight` (the block's share, over all its arms), and the columns of the
#'   fit's `tidy()`. `vcov(fit, of = "blocks")` gives the effects' covariance.
#' @seealso [test_heterogeneity()]
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district)
#' block_effects(fit)
#' @export
block_effects <- function(fit) {
  block_table(check_block_fit(fit), .Machine$integer.max)
}

check_block_fit <- function(fit) {
  check_difference(check_fit(fit, complier = FALSE), "The blocks' own effects are")
}

block_table <- function(fit, limit) {
  types <- character()
  table <- stack_comparisons(fit$trial, estimated(fit), always = c(
    "term", "outcome", "subgroup"
  ), function(i) {
    reply <- ask_about(fit, i, "block_effects", limit = limit)
    people <- fit$trial$comparisons[[i]]$people
    if (!is.null(people)) reply$nobs <- utils::head(people$by_block, limit)
    types <<- union(types, reply$se_type)
    c(
      list(block = utils::head(comparison_blocks(fit$trial, i), limit)),
      reply[c("nobs", "n_treated", "n_control", "weight")], reply$table
    )
  })
  leading <- c("block", "nobs", "n_treated", "n_control", "weight")
  table <- table[c(leading, names(fit$estimates))]
  constant <- names(Filter(function(key) all(key == key[1]), comparison_keys(fit$trial)))
  blocks <- lengths(lapply(fit$trial$comparisons, `[[`, "blocks"))[estimated(fit)]
  new_table(table,
    record = derived_record(fit, rep(estimated(fit), pmin(blocks, limit))),
    fit = fit, caption = "Each block's effect",
    methods = list(estimator = NULL, errors = errors_footnote(types)),
    title = paste0(
      "Block effects, with ", listed(se_names[types], last = "or"), " standard errors"
    ),
    hidden = c(constant, "statistic", "df", "p.value"), alpha = fit$alpha,
    notes = c(
      if (anyNA(table$std.error)) "A block with too few clusters in an arm has no standard error.",
      if (glance(fit)$n_blocks > limit) {
        paste("These are the first", limit, "blocks; block_effects() gives them all.")
      }
    )
  )
}
