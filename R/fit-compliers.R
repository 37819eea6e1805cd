# How a fit of complier effects differs from the usual one; see fit-family.R.

complier_family <- function() {
  list(
    class = "designate_cace", made_by = quote(estimate_cace),
    has_block_effects = FALSE, has_diagnostics = FALSE, has_arm_means = FALSE,
    refuse_assignment = function(...) {
      "This applies to the effect of assignment. Fit that with estimate_ate()."
    },
    refuse_scale = function(...) not_for_compliers("scale"), refuse_first_stage = none,
    first_stage = first_stage, with_own_tests = with_anderson_rubin_sets,
    refuse_margin = function(fit, ...) {
      if (is_anderson_rubin(fit)) {
        "A margin needs an interval from the standard error. Fit with `interval = \"wald\"`."
      }
    },
    table_class = function(fit) if (is_anderson_rubin(fit)) "designate_complier_table",
    test_subgroups = test_complier_subgroups,
    among = "among compliers", usual_name = "Intention to treat", analysis_name = "Compliers",
    effect_words = complier_effect_words,
    arms_heading = function(fit) "Adjusted mean receipt", extra_columns = first_stage_columns,
    summary_caveat = "The summaries are of everyone in the arm, not only of the compliers.",
    report_part = "compliers"
  )
}

# Effect sizes keep the fit's own tests and sets.
with_anderson_rubin_sets <- function(sizes, fit) {
  if (is_anderson_rubin(fit)) {
    sizes[c("statistic", "p.value")] <- fit$estimates[c("statistic", "p.value")]
    sizes[limit_names] <- limits_in_units(fit$estimates, sizes$sd)
  }
  sizes
}

test_complier_subgroups <- function(fit, joint, members, options) {
  if (!is_anderson_rubin(fit)) {
    return(test_joint_estimates(fit, joint, members, options))
  }
  ask_about(fit, members, "test_equal", options = options)
}

# A complier effect's Anderson-Rubin set does not follow from its standard error, so at another
# level it comes from the moments again.

is_anderson_rubin <- function(fit) identical(fit$options$interval, "anderson-rubin")

limit_names <- c("conf.low", "conf.high")

# nolint start: object_name_linter. The argument names are those of the other packages.
#' @export
tidy.designate_cace <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, ...) {
  table <- NextMethod()
  if (is_anderson_rubin(x) && conf.int && conf.level != 1 - x$alpha && is.null(list(...)$vcov)) {
    table[limit_names] <- estimate_trial(x$trial, x$options, 1 - conf.level)$estimates[limit_names]
  }
  table
}

#' @export
tidy.designate_complier_table <- function(x, conf.int = TRUE, conf.level = NULL, ...) {
  table <- NextMethod()
  if (!conf.int || is.null(conf.level) || nrow(x) == 0 || !is.null(list(...)$vcov)) {
    return(table)
  }
  fit <- check_fit(attr(x, "display")$fit)
  contrasts <- result_record(x)[["contrast"]]
  table[limit_names] <- if (is.null(contrasts)) {
    key <- function(rows) paste(rows$term, rows$outcome, rows[["subgroup"]], sep = "\n")
    all <- tidy(fit, conf.level = conf.level)
    limits_in_units(all[match(key(x), key(all)), ], x$sd)
  } else {
    fit$alpha <- 1 - conf.level
    ask_contrasts(fit, "contrasts", lapply(contrasts, `[[`, "weights"))$table[limit_names]
  }
  table
}

#' @exportS3Method lmtest::coeftest
coeftest.designate_cace <- function(x, ...) {
  tests <- NextMethod()
  if (!inherits(tests, "designate_coeftest")) {
    return(tests)
  }
  structure(tests, fit = x, class = c("designate_complier_test", class(tests)))
}

#' @export
confint.designate_complier_test <- function(object, parm = NULL, level = 0.95, ...) {
  confint(attr(object, "fit"), parm, level)
}

#' @exportS3Method multcomp::modelparm
modelparm.designate_cace <- function(model, ...) {
  if (is_anderson_rubin(model)) {
    weak <- any(pluck(model$details, "weak_first_stage", FALSE))
    (if (weak) abort else warn)(
      "multcomp makes its tests from standard errors, so they are not the Anderson-Rubin tests, ",
      "and they fail when a first stage is weak", if (weak) ", as it is here", ". Use ",
      "contrast_effects() with `p_adjust`, or fit with `interval = \"wald\"`."
    )
  }
  NextMethod()
}
# nolint end

limits_in_units <- function(table, unit) {
  lapply(table[limit_names], `/`, replace(unit, unit == 0, NA))
}
