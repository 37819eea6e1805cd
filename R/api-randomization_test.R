#' Randomization test and interval
#'
#' Tests that treatment adds the same amount to everyone's outcome, by reassigning the clusters
#' within their blocks. The statistic is the fit's estimate over its design standard error, with no
#' charge for covariates; the slopes are refitted for every assignment. The interval holds the
#' constant effects that the same assignments do not reject, and is unbounded when they are too few
#' to reject any.
#'
#' If there are at most `draws` assignments, all are used and the test is exact. Otherwise they are
#' drawn, under [set.seed()], and the p-value is (1 + count) / (1 + draws). Clusters that have no
#' rows in the fit are not reassigned.
#'
#' @param fit The result of [estimate_ate()]. Each of its estimates is tested.
#' @param draws A whole number: the most assignments to use.
#' @param null A number: the constant effect to test.
#' @param alpha A number between 0 and 1: one less the confidence level, by default the fit's.
#' @return A list with methods for `print()`, `plot()` and `tidy()`. The last has `term`,
#'   `estimate`, `statistic`, `p.value`, `conf.low`, `conf.high`, `draws`, `exact` and `outcome`,
#'   and `subgroup` with `by`. `statistics` holds each estimate's randomization distribution.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~pretest
#' )
#' set.seed(1)
#' randomization_test(fit, draws = 2000)
#' @export
randomization_test <- function(fit, draws = 10000, null = 0, alpha = fit$alpha) {
  fit <- check_difference(check_fit(fit, complier = FALSE), "The test of a constant effect is")
  draws <- check_draws(draws)
  null <- check_number(null, "null")
  alpha <- check_share(alpha, "alpha")
  replies <- vector("list", nrow(fit$estimates))
  for (i in estimated(fit)) {
    # The statistic needs no more than the design error with no charge for covariates.
    options <- analysis_options(
      fit$details[[i]]$model, "design", fit$options$aggregate, sub("arm", "common", fit$options$slopes), 0
    )
    replies[[i]] <- ask_about(fit, i, "randomization",
      draws = draws, null = null, seed = engine_seed(), options = options, alpha = alpha
    )
  }
  limits <- vapply(replies, function(reply) reply$interval %||% c(NA_real_, NA_real_), c(0, 0))
  statistics <- stats::setNames(lapply(replies, `[[`, "statistics"), names(coef(fit)))
  keys <- comparison_keys(fit$trial)
  table <- new_frame(c(keys[1], list(
    estimate = fit$estimates$estimate, statistic = pluck(replies, "statistic", NA_real_),
    p.value = pluck(replies, "p.value", NA_real_), conf.low = limits[1, ], conf.high = limits[2, ],
    draws = unname(lengths(statistics)), exact = pluck(replies, "exact", NA)
  ), keys[-1]))
  new_result("designate_randomization", list(
    table = table, statistics = statistics, null = null, alpha = alpha, control = fit$trial$control
  ))
}

# nolint start: object_name_linter. The argument names are broom's.
#' @export
tidy.designate_randomization <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, ...) {
  if (abs(check_share(conf.level, "conf.level") - 1 + x$alpha) > 1e-12) {
    abort("For an interval at another level, run randomization_test() again with `alpha`.")
  }
  with_intervals(x$table, conf.int, 1 - x$alpha, x$alpha)
}
# nolint end

#' @rawNamespace S3method(present, designate_randomization, present_randomization)
present_randomization <- function(x) {
  list(
    heading(paste0(
      "Randomization test of a constant effect of ", as_text(x$null), ", against arm ",
      quoted(x$control)
    )),
    grid(x$table, x$alpha),
    notes(if (any(is.infinite(x$table$conf.low))) {
      "There are too few assignments to reject any effect at this level."
    })
  )
}
