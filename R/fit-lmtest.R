# Methods for lmtest, which give each estimate its own df.

# nolint start: object_name_linter. The argument names are lmtest's.
#' @exportS3Method lmtest::coeftest
coeftest.designate_fit <- function(x, vcov. = NULL, df = NULL, ...) {
  check_method_dots(...)
  x <- check_fit(x)
  if (!is.null(vcov.) || !is.null(df)) {
    return(lmtest::coeftest.default(x, vcov., df %||% min(x$estimates$df, na.rm = TRUE), ...))
  }
  table <- as.matrix(tidy(x)[c("estimate", "std.error", "statistic", "p.value")])
  dimnames(table) <- list(names(coef(x)), c("Estimate", "Std. Error", "t value", "Pr(>|t|)"))
  structure(table,
    class = c("designate_coeftest", "coeftest"), method = "t test of coefficients",
    df = x$estimates$df, nobs = nobs(x)
  )
}

#' @exportS3Method lmtest::coefci
coefci.designate_fit <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) {
  confint(lmtest::coeftest(x, vcov., df, ...), parm, level)
}
# nolint end

# lmtest's own method takes one df for all rows.
#' @export
confint.designate_coeftest <- function(object, parm = NULL, level = 0.95, ...) {
  table <- list(estimate = object[, 1], std.error = object[, 2], df = attr(object, "df"))
  limit_matrix(with_intervals(table, TRUE, level, Inf), rownames(object), level, parm)
}
