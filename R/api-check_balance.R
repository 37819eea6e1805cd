#' Check baseline balance
#'
#' Compares the arms on each covariate column, as if it were an outcome, under the same design,
#' rows and weights as the impact estimate. A factor's first level is left out, as in the fit.
#'
#' The standardized difference divides by the standard deviation among persons, pooled over the
#' arms. The joint test is Hansen and Bowers's (2008): its chi-squared statistic uses the covariance
#' of the differences over all assignments, which is known exactly. It is conservative with few
#' clusters. A fit with cluster-robust errors gets the default standard error here.
#'
#' @inheritParams estimate_ate
#' @param formula A fit, and then no other argument. Or `outcome ~ treatment`, for the rows that
#'   have that outcome; or `~ treatment`, for all rows. Without `covariates`, the left side lists
#'   them: `cbind(pretest, age) ~ treatment`.
#' @param se_type A string: `"auto"`, `"design"` or `"calibrated"`.
#' @return A list of two data frames, with methods for `print()` and `plot()`. `covariates`, which
#'   `tidy()` returns, has `covariate`, `control_mean`, `treated_mean`, `std.difference`, and the
#'   difference with its test. `joint`, which `glance()` returns, has the joint test.
#' @references Hansen, B. B. and Bowers, J. (2008). Covariate balance in simple, stratified and
#'   clustered comparative studies. *Statistical Science*.
#' @examples
#' check_balance(~arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + lunch + sex
#' )
#' @export
check_balance <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                          covariates = NULL, subset = NULL, by = NULL, control = NULL,
                          estimand = c("individual", "cluster", "block"),
                          model = c("auto", "interacted", "restricted", "hajek"),
                          se_type = c("auto", "design", "calibrated"),
                          missing_covariates = c("drop", "impute"), nest = FALSE, alpha = 0.05) {
  frame <- environment()
  if (given_fit(frame, nargs())) {
    se_type <- sub("^CR.$", "auto", formula$options$se_type)
    options <- analysis_options(formula$options$model, se_type)
    return(balance_of(formula$trial, estimated(formula), options, formula$alpha))
  }
  options <- analysis_options(
    model, check_choice(se_type, "se_type", c("auto", "design", "calibrated"))
  )
  alpha <- check_share(alpha, "alpha")
  trial <- warned(read_trial(frame, balance_roles(read_roles(frame))))
  balance_of(trial, with_moments(trial$samples), options, alpha)
}

balance_roles <- function(roles) {
  if (length(roles$covariates$variables) == 0 && length(roles$measures) > 0) {
    variables <- lapply(roles$measures, `[[`, 1)
    coding <- diag(length(variables))
    colnames(coding) <- pluck(variables, "label", "")
    roles$covariates <- list(variables = variables, coding = coding)
    roles$measures <- list()
  }
  if (length(roles$measures) == 0) roles$measures <- list(list())
  roles
}

balance_of <- function(trial, usable, options, alpha) {
  if (length(trial$covariates) == 0) {
    abort("There are no covariates to compare. Name them with `covariates = ~ ...`.")
  }
  samples <- trial$samples
  replies <- vector("list", length(samples))
  for (i in usable) {
    replies[i] <- list(tryCatch(
      engine(
        "balance", moments = samples[[i]]$moments, treated = samples[[i]]$treated,
        options = options, alpha = alpha
      ),
      designate_lone_cluster = function(cause) {
        if (length(usable) == 1) stop(cause)
        trial$samples[[i]]$reason <<- conditionMessage(cause)
        NULL
      }
    ))
  }
  usable <- which(lengths(replies) > 0)
  if (length(usable) == 0) abort(problem_text("lone_cluster"))
  new_result("designate_balance", list(
    covariates = stack_samples(samples, usable, function(i) {
      reply <- replies[[i]]
      c(
        list(covariate = trial$covariates),
        reply[c("control_mean", "treated_mean", "std.difference")], reply$table
      )
    }),
    joint = stack_samples(samples, usable, function(i) {
      (replies[[i]]$joint %||% no_test)[c("statistic", "df", "p.value")]
    }),
    control = trial$control, alpha = alpha, notices = trial_notes(trial)
  ))
}

# nolint start: object_name_linter. The argument names are broom's.
#' @export
tidy.designate_balance <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, ...) {
  with_intervals(x$covariates, conf.int, conf.level, x$alpha)
}
# nolint end

#' @export
glance.designate_balance <- function(x, ...) x$joint

#' @rawNamespace S3method(present, designate_balance, present_balance)
present_balance <- function(x) {
  hidden <- c("estimate", "std.error", "statistic", "df", "conf.low", "conf.high")
  list(
    heading(paste("Baseline balance against arm", quoted(x$control))),
    grid(x$covariates[setdiff(names(x$covariates), hidden)]),
    heading("Joint test (chi-squared)"), grid(x$joint), notes(x$notices)
  )
}
