#' Test non-inferiority or equivalence
#'
#' With one margin, tests that the effect lies on the same side of it as no effect does:
#' non-inferiority. With two, one on each side of no effect, tests that the effect lies between
#' them: equivalence. Fix the margin before you see the outcomes.
#'
#' The verdict is whether the fit's own interval excludes the margin, so at the default
#' `alpha = 0.05` each one-sided test is at the level 0.025. For one-sided tests at 0.05, fit with
#' `alpha = 0.1`. The p-value is one-sided; for equivalence it is the larger of the two. It is not
#' adjusted for the number of estimates.
#'
#' [impact_table()] and [report_ate()] take the result, and `plot()` draws the margin on the forest
#' plot. To plan such a trial, give `margin` to [required_clusters()].
#'
#' @param fit A fit from [estimate_ate()], or a table of its effects such as that of
#'   [contrast_effects()].
#' @param margin One number, or two, on the effect's scale: a difference in the outcome's own units
#'   (-0.05 for five percentage points lower), or a ratio (1.25). If outcomes have different
#'   margins, a list of them named by outcome; an outcome that it omits is not tested.
#' @return An object whose `tidy()` has a row for each estimate: the `estimate`, `conf.low` and
#'   `conf.high`, as ratios if a ratio was fitted; `margin.low` and `margin.high`, of which one may
#'   be `NA`; the t `statistic` against the nearer margin, its `df` and `p.value`; and whether
#'   non-inferiority or equivalence is `shown`.
#' @examples
#' fit <- estimate_ate(math ~ arm, tutoring, school, district, covariates = ~pretest)
#' test_margin(fit, -2)
#' test_margin(fit, c(-5, 5))
#' @export
test_margin <- function(fit, margin) {
  x <- as_result(fit)
  if (!is_fit(x) && !inherits(x, "designate_effects")) {
    abort("`fit` must be a fit, or a table of its effects such as that of contrast_effects().")
  }
  check_applies(source_fit(x), "margin")
  table <- x$estimates
  margins <- margins_by_estimate(if (!missing(margin)) margin, x)
  tests <- engine("margin",
    estimate = table$estimate, std.error = table$std.error, df = table$df, low = margins$margin.low,
    high = margins$margin.high, ratios = is_ratio(x), alpha = x$alpha
  )
  tests$shown <- unlist(tests$shown)
  tests <- lapply(tests, replace, is.na(table$p.value) | rowSums(!is.na(margins)) == 0, NA)
  keys <- Filter(Negate(is.numeric), table[names(table) != "reason"])
  limits <- (
    if (is_ratio(x)) exponentiated(table) else table
  )[c("estimate", "conf.low", "conf.high")]
  estimates <- c(
    keys, limits, margins, tests["statistic"], table["df"], tests[c("p.value", "shown")]
  )
  new_result(
    "designate_margin", list(estimates = new_frame(estimates), alpha = x$alpha, source = x)
  )
}

margins_by_estimate <- function(margin, x) {
  record <- x$record
  outcomes <- unique(record$outcome)
  by_outcome <- is.list(margin) || any(names(margin) %in% outcomes)
  if (length(margin) == 0) abort("Give the `margin`: one number, or two for equivalence.")
  if (by_outcome && !all(
    has_name(margin), names(margin) %in% outcomes, !duplicated(names(margin))
  )) {
    abort(
      "A list of margins must be named by outcomes, which are ", listed(code(outcomes), 12), "."
    )
  }
  scale <- if (is_ratio(x)) "ratio" else "difference"
  each <- vapply(seq_len(nrow(record)), FUN.VALUE = numeric(2), function(i) {
    own <- if (by_outcome) as.list(margin)[[record$outcome[i]]] else margin
    own <- check_planned_margin(own, scale, record$multiplier[i] == 100)
    c(
      own[own < no_effect_on(scale)][1] %||% NA_real_,
      own[own > no_effect_on(scale)][1] %||% NA_real_
    )
  })
  data.frame(margin.low = each[1, ], margin.high = each[2, ])
}

#' @export
tidy.designate_margin <- function(x, ...) x$estimates

# In a table or a report, the test stands beside the estimates that it is about.
#' @rawNamespace S3method(as_result, designate_margin, margin_as_result)
margin_as_result <- function(x) {
  result <- as_result(x$source)
  result$checks$margin <- list(result = x["estimates"], rows = seq_len(nrow(x$estimates)))
  result
}

#' @rawNamespace S3method(present, designate_margin, present_margin)
present_margin <- function(x) {
  table <- x$estimates
  varies <- vapply(table, function(column) is.numeric(column) || any(column != column[1]), NA)
  shown <- Filter(
    function(column) !all(is.na(column)), table[varies %in% TRUE | names(table) == "shown"]
  )
  list(
    heading(paste("Test of", margin_name(table))), grid(shown, x$alpha),
    sentences(margin_verdicts(as_result(x)), "P-values are one-sided.")
  )
}

#' @rdname designate-plots
#' @export
plot.designate_margin <- function(x, ..., labels = NULL) {
  check_dots_empty(...)
  plot(impact_table(x, labels = labels))
}
