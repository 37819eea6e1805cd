#' Check baseline balance
#'
#' Compares the arms on each covariate column, as if it were an outcome, under the same design,
#' rows and weights as the impact estimate. A fit's `exposure` is not used as a weight, since
#' follow-up comes after assignment. Every level of a factor has a row.
#' By default each covariate is compared on the rows that have it, and a
#' further row compares the shares that miss it; only interactions and the joint test use the
#' imputed values.
#'
#' The standardized difference divides by the standard deviation among persons, pooled over the
#' arms. The joint test is Hansen and Bowers's (2008): its chi-squared statistic uses the covariance
#' of the differences over all assignments, which is known exactly. It is conservative with few
#' clusters. A fit with cluster-robust errors gets the default standard error here.
#'
#' `equivalence` applies the What Works Clearinghouse's rule to `wwc_effect_size`: up to 0.05 is
#' equivalent, up to 0.25 needs adjustment, and more is not equivalent. That effect size is the
#' standardized difference or, for a binary variable, Cox's index: the difference in log odds over
#' 1.65. It is a check, not a rating, which depends on other criteria too.
#'
#' @inheritParams estimate_ate
#' @param formula Either a fit, with no other argument but `clearinghouse`; or
#'   `outcome ~ treatment`, for the rows that have that outcome; or `~ treatment`, for all rows.
#'   Without `covariates`, the left side lists them: `cbind(pretest, age) ~ treatment`.
#' @param se_type A string: `"auto"`, `"design"` or `"calibrated"`.
#' @param clearinghouse `TRUE` to print the What Works Clearinghouse's verdicts. The result holds
#'   them either way.
#' @return A list of two data frames, with methods for `print()` and `plot()`. `covariates`, which
#'   `tidy()` returns, has `covariate`, `control_mean`, `treated_mean`, `std.difference`, the
#'   difference with its test, `equivalence` and `wwc_effect_size`. `joint`, which `glance()`
#'   returns with the smallest `df.residual`, has the joint test.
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
                          missing_covariates = c("auto", "impute", "drop"), nest = FALSE,
                          alpha = 0.05,
                          clearinghouse = FALSE) {
  check_flag(clearinghouse, "clearinghouse")
  if (given_fit(nargs() - !missing(clearinghouse))) {
    fit <- check_fit(formula)
    options <- balance_options(fit$options)
    usable <- estimated(check_estimated(fit))
    balance <- balance_of(baseline_trial(fit$trial), usable, options, fit$alpha, clearinghouse)
    balance$notices <- c(balance$notices, refit_note(fit, "first_levels"))
    return(balance)
  }
  options <- analysis_options(
    model, check_choice(se_type, "se_type", c("auto", "design", "calibrated"))
  )
  alpha <- check_share(alpha, "alpha")
  trial <- with_warnings(read_trial(balance_arguments(read_arguments())))
  balance_of(trial, formed(trial), options, alpha, clearinghouse)
}

# Cluster-robust errors would need the rows, which a fit does not keep.
balance_options <- function(options) {
  untuned_options(options,
    se_type = sub("^CR.$|blocks", "auto", options$se_type), aggregate = FALSE, slopes = "common",
    scale = "difference"
  )
}

# Without covariates, the variables on the left of the formula are the ones to compare.
balance_arguments <- function(arguments) {
  roles <- arguments$roles
  if (length(roles$covariates$variables) == 0 && length(roles$measures) > 0) {
    variables <- lapply(roles$measures, `[[`, 1)
    coding <- diag(length(variables))
    colnames(coding) <- pluck(variables, "label", "")
    roles$covariates <- list(variables = variables, coding = coding)
    roles$measures <- list()
  }
  if (length(roles$measures) == 0) roles$measures <- list(list())
  replace(arguments, "roles", list(roles))
}

equivalence_words <- c(
  equivalent = "equivalent", needs_adjustment = "adjust", not_equivalent = "not equivalent",
  unknown = NA
)

balance_of <- function(trial, usable, options, alpha, clearinghouse) {
  if (length(trial$covariates) == 0) {
    abort("There are no covariates to compare. Name them with `covariates = ~ ...`.")
  }
  rows <- baseline_rows(trial)
  replies <- vector("list", length(trial$comparisons))
  for (i in usable) {
    replies[i] <- list(tryCatch(
      ask_comparisons(
        trial, i, "balance",
        variables = baseline_codes(rows, trial$samples[[trial$comparisons[[i]]$sample]]),
        options = options, alpha = alpha
      ),
      designate_lone_cluster = function(cause) {
        if (length(usable) == 1) stop(cause)
        trial$comparisons[[i]]$reason <<- "lone_cluster"
        NULL
      }
    ))
  }
  usable <- which(lengths(replies) > 0)
  if (length(usable) == 0) abort(problem_text("lone_cluster"))
  new_result("designate_balance", list(
    covariates = stack_comparisons(trial, usable, function(i) {
      reply <- replies[[i]]
      reply$std.difference <- finite_or_na(reply$std.difference)
      c(
        list(covariate = pluck(rows, "name", "")),
        reply[c("control_mean", "treated_mean", "std.difference")], reply$table,
        list(
          equivalence = unname(equivalence_words[unlist(reply$equivalence)]),
          wwc_effect_size = reply$effect_size
        )
      )
    }),
    joint = stack_comparisons(trial, usable, function(i) {
      (replies[[i]]$joint %||% no_test)[c("statistic", "df", "p.value")]
    }),
    control = trial$control, alpha = alpha, notices = c(trial_notes(trial), follow_up_note(trial)),
    column_labels = trial$column_labels, clearinghouse = clearinghouse
  ))
}

# nolint start: object_name_linter. The argument names are broom's.
#' @export
tidy.designate_balance <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, ...) {
  for_pooling(with_intervals(x$covariates, conf.int, conf.level, x$alpha), ...)
}
# nolint end

#' @export
glance.designate_balance <- function(x, ...) cbind(x$joint, df.residual = df.residual(x))

#' @rawNamespace S3method(present, designate_balance, present_balance)
present_balance <- function(x) {
  asked <- isTRUE(x$clearinghouse)
  hidden <- c(
    "estimate", "std.error", "statistic", "df", "conf.low", "conf.high", "equivalence",
    "wwc_effect_size"
  )
  table <- x$covariates[setdiff(names(x$covariates), hidden)]
  calendar <- time_field(x, table$covariate, "calendar")
  unit <- replace(time_field(x, table$covariate, "unit"), !is.na(calendar), NA)
  table$covariate <- paste0(table$covariate, ifelse(is.na(unit), "", paste0(" (", unit, ")")))
  keys <- table[seq_len(match("covariate", names(table)))]
  list(
    heading(paste("Baseline balance against arm", quoted(x$control))),
    grid(with_dates(table, calendar)),
    sentences(no_deviation_note(table$std.difference)),
    heading("Joint test (chi-squared)"), grid(x$joint),
    heading(if (asked) "Baseline equivalence, by the What Works Clearinghouse's rule"),
    if (asked) grid(cbind(keys, x$covariates[c("wwc_effect_size", "equivalence")])),
    sentences(if (asked) {
      paste(
        "An effect size up to 0.05 is equivalent, and one up to 0.25 needs adjustment. That of a",
        "binary variable is Cox's index. This is not a rating."
      )
    }),
    notes(x$notices)
  )
}
