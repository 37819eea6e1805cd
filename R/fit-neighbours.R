#' Testing a fit with lmtest, car and multcomp
#'
#' These packages' tests use the fit's own estimates, standard errors and degrees of freedom. If you
#' pass them a covariance matrix or coefficients of your own, they use those instead, with the
#' smallest of the fit's degrees of freedom.
#'
#' * `lmtest::coeftest()` and `coefci()` give each estimate its own degrees of freedom.
#' * `car::linearHypothesis()` gives an F test by default. For one hypothesis its p-value is that of
#'   [contrast_effects()]. For several it is Hotelling's test, on the smallest of their degrees of
#'   freedom less one for each hypothesis after the first.
#' * `multcomp::glht()` takes a matrix or strings, but not `mcp()`. Each row is the contrast that
#'   [contrast_effects()] gives. multcomp needs one whole number of degrees of freedom for all rows,
#'   so it gets the smallest, rounded down, with a warning if any row has more.
#'
#' A ratio is tested on the log scale. For complier effects, lmtest and car give the Anderson-Rubin
#' test. multcomp cannot: it warns, or stops if a first stage is weak.
#'
#' @examplesIf requireNamespace("car", quietly = TRUE)
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district, by = sex)
#' car::linearHypothesis(fit, "tutoring:boy = tutoring:girl")
#' contrast_effects(fit)
#' @name designate-neighbours
NULL

# nolint start: object_name_linter. The argument names are those of the other packages.
#' @exportS3Method lmtest::coeftest
coeftest.designate_fit <- function(x, vcov. = NULL, df = NULL, ...) {
  check_method_dots(...)
  x <- check_fit(x)
  if (!is.null(vcov.) || !is.null(df)) {
    return(lmtest::coeftest.default(x, vcov., df %||% glance(x)$df.residual, ...))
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

#' @exportS3Method car::linearHypothesis
linearHypothesis.designate_fit <- function(model, hypothesis.matrix, rhs = NULL,
                                           test = c("F", "Chisq"), vcov. = NULL, coef. = NULL,
                                           error.df = NULL, ...) {
  fit <- check_estimated(check_fit(model))
  test <- check_choice(test, "test", c("F", "Chisq"))
  if (!is.null(vcov.) || !is.null(coef.)) {
    return(car::linearHypothesis.default(fit, hypothesis.matrix, rhs, test, vcov.,
      coef. = coef. %||% coef(fit), error.df = error.df %||% glance(fit)$df.residual, ...
    ))
  }
  weights <- rbind(hypothesis.matrix)
  if (is.character(weights)) {
    both_sides <- rbind(car::makeHypothesis(names(coef(fit)), hypothesis.matrix, rhs))
    weights <- both_sides[, -ncol(both_sides), drop = FALSE]
    rhs <- both_sides[, ncol(both_sides)]
  }
  if (qr(weights)$rank < nrow(weights)) {
    abort("One of the hypotheses follows from the others. Leave it out.")
  }
  rhs <- rep_len(check_number(rhs %||% 0, "rhs", several = TRUE), nrow(weights))
  joint <- joint_contrasts(fit, weights, values = rhs)
  own <- if (test == "F" && is.null(error.df)) {
    engine("test_equal", table = joint$table, covariance = joint$covariance, values = rhs)$test
  }
  # Where a name has a sign in it, car prints the row's name as the hypothesis.
  each <- structure(diag(nrow(weights)), dimnames = list(paste(names(joint$coef), "=", rhs), NULL))
  result <- car::linearHypothesis.default(fit, each, rhs, test, joint$vcov,
    coef. = joint$coef, error.df = error.df %||% own$df.residual %||% min(joint$table$df),
    suppress.vcov.msg = TRUE, ...
  )
  if (!is.null(own)) result[2, c("F", "Pr(>F)")] <- own[c("statistic", "p.value")]
  result
}

#' @exportS3Method multcomp::modelparm
modelparm.designate_fit <- function(model, coef. = NULL, vcov. = NULL, df = NULL, ...) {
  check_method_dots(...)
  fit <- check_estimated(check_fit(model))
  # glht() would combine coef() and vcov(), but two arms are compared directly, on df of their own.
  # It has no method by model, so its hypotheses are read here, and become the parameters.
  glht <- parent.frame()
  matrix_method <- utils::getS3method("glht", "matrix", envir = asNamespace("multcomp"))
  if (identical(sys.function(sys.parent()), matrix_method) && is.null(c(coef., vcov.))) {
    joint <- joint_contrasts(fit, glht$linfct)
    df <- df %||% one_whole_df(joint$table$df)
    rows <- rownames(glht$linfct) %||% names(joint$coef)
    glht$linfct <- structure(
      diag(length(rows)), dimnames = list(rows, rows), type = attr(glht$linfct, "type")
    )
    glht$model <- list(call = fit$call, df.residual = df)
    return(model_parameters(joint$coef, joint$vcov, df))
  }
  kept <- estimated(fit)
  given_or <- function(given, own) if (is.function(given)) given(fit) else given %||% own
  model_parameters(
    given_or(coef., coef(fit)[kept]), given_or(vcov., vcov(fit)[kept, kept, drop = FALSE]),
    df %||% max(1, floor(glance(fit)$df.residual + 1e-8))
  )
}
# nolint end

# lmtest's own method takes one df for all rows.
#' @export
confint.designate_coeftest <- function(object, parm = NULL, level = 0.95, ...) {
  table <- list(estimate = object[, 1], std.error = object[, 2], df = attr(object, "df"))
  limit_matrix(with_intervals(table, TRUE, level, Inf), rownames(object), level, parm)
}

# A table of estimates with the standard errors of another covariance matrix, and their own df.
with_vcov <- function(table, vcov, alpha, names = table$term) {
  if (is.null(vcov)) {
    return(table)
  }
  if (!all(c("estimate", "std.error", "df") %in% names(table))) {
    abort("`vcov` does not apply to this result.")
  }
  square <- is.matrix(vcov) && is.numeric(vcov) && all(dim(vcov) == nrow(table))
  order <- if (is.null(rownames(vcov))) TRUE else match(names, rownames(vcov))
  variances <- if (square && !anyNA(order)) diag(vcov)[order]
  if (length(variances) == 0 || any(variances < 0, na.rm = TRUE)) {
    abort("`vcov` must be a covariance matrix with a row for each estimate, in order or by name.")
  }
  tested <- engine("intervals",
    estimate = table$estimate, std.error = sqrt(unname(variances)), df = table$df, alpha = alpha
  )
  shared <- intersect(names(tested), names(table))
  table$adj.p.value <- NULL
  replace(table, shared, tested[shared])
}

model_parameters <- function(coef, vcov, df) {
  structure(list(coef = coef, vcov = vcov, df = df, estimable = !is.na(coef)), class = "modelparm")
}

# The contrasts in a matrix's rows, as contrast_effects() gives them, with their covariance.
joint_contrasts <- function(fit, weights, ...) {
  weights <- asplit(unname(weights), 1)
  # multcomp does not count an estimate that is NA.
  if (length(weights[[1]]) == length(estimated(fit))) {
    weights <- lapply(weights, stats::setNames, rownames(fit$vcov)[estimated(fit)])
  }
  weights <- lapply(weights, full_weights, rownames(fit$vcov), estimated(fit))
  joint <- ask_contrasts(fit, "joint_contrasts", weights, ...)
  notices <- attr(contrast_effects(fit, weights), "display")$notices
  for (note in notice_texts(notices)) message(note)
  names <- vapply(weights, contrast_name, "", rownames(fit$vcov), is_ratio = FALSE)
  joint$coef <- stats::setNames(joint$table$estimate, names)
  joint$vcov <- square_matrix(joint$covariance, names)
  joint
}

one_whole_df <- function(df) {
  whole <- max(1, floor(min(df) + 1e-8))
  if (any(df > whole + 1e-8)) {
    warn(
      "multcomp takes one whole number of degrees of freedom, so it uses ", whole, " where ",
      "contrast_effects() has ", listed(unique(signif(df, 3))), ". Its p-values are a little ",
      "larger for that."
    )
  }
  whole
}
