# The generics that need a model's rows or its likelihood. Left alone, they would give NULL, or the
# rows of some other data, or an error about R's own code.

abort_no_rows <- function(what) {
  abort(
    "A fit has no ", what, ": it keeps its clusters' sums, not its rows. For each cluster's ",
    "influence, use diagnose_ate(); for the arms' adjusted means, summary()."
  )
}

abort_no_likelihood <- function(what) {
  abort(
    "A fit has no ", what, ": it rests on the random assignment, not on a model for the outcome. ",
    "To test its effects, use contrast_effects() or test_heterogeneity()."
  )
}

# nolint start: object_name_linter. The generics are those of stats.
#' @importFrom stats anova deviance fitted logLik model.frame model.matrix predict residuals
#'   sigma weights
#' @export
residuals.designate_fit <- function(object, ...) abort_no_rows("residuals")

#' @export
fitted.designate_fit <- function(object, ...) abort_no_rows("fitted values")

#' @export
predict.designate_fit <- function(object, ...) abort_no_rows("predictions")

#' @export
weights.designate_fit <- function(object, ...) abort_no_rows("weights for its rows")

#' @export
model.frame.designate_fit <- function(formula, ...) abort_no_rows("model frame")

#' @export
model.matrix.designate_fit <- function(object, ...) abort_no_rows("model matrix")

#' @export
logLik.designate_fit <- function(object, ...) abort_no_likelihood("likelihood, AIC or BIC")

#' @export
deviance.designate_fit <- function(object, ...) abort_no_likelihood("deviance")

#' @export
sigma.designate_fit <- function(object, ...) abort_no_likelihood("residual standard deviation")

#' @export
anova.designate_fit <- function(object, ...) abort_no_likelihood("analysis of variance")
# nolint end
