#' Randomization test and interval
#'
#' Tests that treatment adds the same amount to everyone's outcome, by reassigning the clusters
#' within their blocks. The statistic is the fit's estimate divided by its design standard error,
#' with no degrees-of-freedom correction for covariates. The slopes are refitted for every
#' assignment. The interval holds the constant effects that the same assignments do not reject, and
#' is unbounded when they are too few to reject any.
#'
#' If there are at most `draws` assignments, all are used and the test is exact. Otherwise they are
#' drawn, under [set.seed()], and the p-value is (1 + count) / (1 + draws). With further arms, only
#' the clusters of the two that are compared are reassigned. Clusters that have no rows in an
#' estimate are not reassigned, except as the section on shared assignments describes. A fit with
#' `slopes = "arm"` is tested with common slopes, and an [outcome_index()] is standardized on all
#' the arms, which no assignment changes. `estimate` is always the one that was tested.
#'
#' @section Trials over time:
#' With `periods`, whole sequences are reassigned among the clusters of each block, and the
#' statistic has the calibrated standard error. The mixed model keeps the clusters' variance that it
#' estimates under `null`. Each cluster keeps its missing periods. So the test is exact if those
#' would have been the same under any assignment, and only approximate with transition periods.
#'
#' @section Shared assignments:
#' With Westfall-Young p-values or `assignments`, one set of assignments of all the clusters serves
#' all of an arm's outcomes and subgroups, and gives the unadjusted p-values too. Treatment is
#' assumed not to change who has an outcome. Where an outcome or a subgroup lacks some clusters, an
#' assignment can leave a block without an arm. The block then drops out for that assignment, the
#' slopes take the variation within clusters from all blocks, and `model = "auto"` is chosen anew.
#' An assignment that leaves too few clusters for a statistic counts as not extreme.
#'
#' Westfall and Young's (1993) step-down p-values control the family-wise error rate among an arm's
#' estimates. They allow for the estimates' correlation, and so are less conservative than Holm's
#' for related outcomes. The intervals are not adjusted.
#'
#' @section A constrained assignment:
#' `assignments` must hold the actual assignment and every cluster of the fit, and each of its
#' columns must have been equally likely. If it has more than `draws`, that many are drawn from it.
#'
#' With three arms or more, such a set has too few assignments that exchange just two arms. So it is
#' used whole, and tests a wider hypothesis: that *every* arm adds `null` to the control outcome.
#' Each row's statistic is most sensitive to its own arm, but there is no interval for that arm.
#'
#' For a time to an event or a win difference, the test is of no effect and gives no interval. It
#' compares scores made from all arms together; see [designate-events].
#'
#' @param fit The result of [estimate_ate()]. Each of its estimates is tested.
#' @param draws A whole number: the most assignments to use.
#' @param null A number: the constant effect to test.
#' @param alpha A number between 0 and 1: the significance level, by default the fit's.
#' @param p_adjust A string. `"holm"`, `"BH"` and `"BKY"` adjust over all the estimates, as in
#'   [estimate_ate()]; `"westfall-young"` adjusts over each arm's.
#' @param assignments `NULL`, or the set from which the assignment was drawn: the result of
#'   [assign_clusters()], or a matrix with a row for each cluster and a column for each assignment.
#'   Its row names are the clusters' ids (`"block/cluster"` with `nest`). It holds the arms' names,
#'   or for two arms 0 and 1, or `FALSE` and `TRUE`. With `periods`, it holds the numbers of the
#'   sequences, as [describe_trial()] gives them.
#' @return A list with methods for `print()`, `plot()` and `tidy()`. The last has `term`,
#'   `estimate`, `statistic`, `p.value`, `conf.low`, `conf.high`, `draws`, `exact` and `outcome`;
#'   also `subgroup` with `by`, and `adj.p.value` with `p_adjust`. `statistics` holds each
#'   estimate's randomization distribution.
#' @references Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#' @examples
#' fit <- estimate_ate(cbind(reading, math) ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~pretest
#' )
#' set.seed(1)
#' randomization_test(fit, draws = 2000, p_adjust = "westfall-young")
#' @export
randomization_test <- function(fit, draws = 10000, null = 0, alpha = fit$alpha,
                               p_adjust = c("none", "holm", "BH", "BKY", "westfall-young"),
                               assignments = NULL) {
  fit <- check_fit(fit, complier = FALSE)
  draws <- check_draws(draws)
  null <- check_number(null, "null")
  check_applies(fit, "randomization")
  options <- family_of(fit)$tested_options(fit, null)
  alpha <- check_share(alpha, "alpha")
  p_adjust <- check_choice(p_adjust, "p_adjust", c(adjustments, "westfall-young"))
  check_spelling(assignments, "assignments", environment())
  shared <- p_adjust == "westfall-young" || !is.null(assignments)
  if (shared) check_kept(fit, "assigned_clusters")
  set <- if (!is.null(assignments)) read_assignments(assignments, fit$trial, draws)
  samples <- tested_samples(fit)
  tests <- vector("list", nrow(fit$estimates))
  for (family in test_families(fit, shared, set$count %||% draws)) {
    codes <- comparison_codes(fit$trial, family)
    tests[family] <- engine("randomization",
      roster = fit$trial$roster, samples = samples[codes$sample + 1], arm = codes$arm[1],
      control = codes$control, options = options, shared = shared, set = set, draws = draws,
      null = null, alpha = alpha, seed = engine_seed()
    )$tests
  }
  tests <- family_of(fit)$finish_tests(tests, fit)
  statistics <- stats::setNames(lapply(tests, `[[`, "statistics"), names(coef(fit)))
  column <- function(name) pluck(tests, name, NA_real_)
  keys <- comparison_keys(fit$trial)
  table <- new_frame(c(
    keys[1], sapply(test_columns, column, simplify = FALSE),
    list(draws = unname(lengths(statistics)), exact = pluck(tests, "exact", NA)), keys[-1]
  ))
  table$adj.p.value <- if (p_adjust == "westfall-young") {
    column("step_down")
  } else {
    adjusted_p(table$p.value, p_adjust)
  }
  notices <- c(
    test_method_notices(fit, p_adjust, set), family_notice(fit$trial, p_adjust),
    test_notices(fit, tests)
  )
  new_result("designate_randomization", list(
    estimates = table, arms = fit$arms, flow = fit$flow, record = fit$record,
    notices = notices %||% list(), trial = fit$trial, alpha = alpha, source = fit,
    statistics = statistics, null = null, fitted = fit$estimates$estimate,
    caption = "Randomization tests of the effects", analysis_name = "Randomization test"
  ))
}

test_columns <- c("estimate", "statistic", "p.value", "conf.low", "conf.high")

constant_effect_options <- function(fit, null) {
  check_difference(fit, "The test of a constant effect is")$options
}

tested_samples <- function(fit) {
  if (length(control_indices(fit$indices)) == 0) {
    return(fit$trial$samples)
  }
  check_kept(fit, "index_on_all_arms")
  Map(`%||%`, fit$samples_on_all_arms, fit$trial$samples)
}

# The groups of estimates that are tested over the same assignments.
test_families <- function(fit, shared, draws) {
  usable <- sort(c(estimated(fit), family_of(fit)$also_testable(fit)))
  arms <- fit$estimates$term[usable]
  families <- split(usable, if (shared) match(arms, arms) else usable)
  most <- max(0, lengths(families))
  if (most * draws > most_draws) {
    abort(
      counted(draws, "assignment"), " for each of ", counted(most, "estimate"), " would be too ",
      "many statistics to keep; the most is ", counted(most_draws), ". Lower `draws`."
    )
  }
  families
}

test_method_notices <- function(fit, p_adjust, set) {
  within_arms <- p_adjust == "westfall-young" && length(fit$trial$arms) > 2
  c(
    if (!is.null(set)) notice("given_assignments", count = set$size, drawn = !set$exact),
    if (p_adjust != "none") notice("adjusted_tests", method = p_adjust, within_arms = within_arms)
  )
}

test_notices <- function(fit, tests) {
  moved <- abs(pluck(tests, "estimate", NA_real_) - fit$estimates$estimate) >
    1e-8 * fit$estimates$std.error
  rescaled <- fit$estimates$outcome %in% control_indices(fit$indices)
  c(
    if (any(rescaled)) notice("index_on_all_arms", differs = TRUE),
    pooled_scores_notice(fit),
    if (!all(pluck(tests, "pairwise", TRUE))) notice("all_arms_move"),
    family_of(fit)$test_notices(
      fit, moved %in% TRUE, !rescaled & pluck(tests, "all_within", FALSE)
    ),
    notice_for_some(fit, pluck(tests, "undefined", 0L) > 0, "undefined_draws")
  )
}

notice_for_some <- function(fit, which, kind) {
  if (any(which)) notice(kind, about = comparison_names(fit$trial)[which])
}

# An estimate has `moved` if it is not the fit's, perhaps since its slopes use `all_within`.
slope_test_notices <- function(fit, moved, all_within) {
  if (fit$options$slopes == "arm") {
    return(notice("common_slopes"))
  }
  notice_for_some(fit, moved & all_within, "other_slopes")
}

# nolint start: object_name_linter. The argument names are broom's.
#' @export
tidy.designate_randomization <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, ...) {
  if (abs(check_share(conf.level, "conf.level") - 1 + x$alpha) > 1e-12) {
    abort("For an interval at another level, run randomization_test() again with `alpha`.")
  }
  with_intervals(as_result(x)$estimates, conf.int, 1 - x$alpha, x$alpha)
}
# nolint end

#' @rawNamespace S3method(present, designate_randomization, present_randomization)
present_randomization <- function(x) {
  x <- as_result(x)
  table <- x$estimates
  first <- c("outcome", "term", "subgroup", "estimate", "statistic", "p.value", "adj.p.value")
  shown <- table[union(intersect(first, names(table)), names(table))]
  if (all(is.na(shown$conf.low))) shown[c("conf.low", "conf.high")] <- NULL
  list(
    heading(paste0(
      "Randomization test of a constant effect of ", as_text(x$null), ", against arm ",
      quoted(x$trial$control)
    )),
    grid(shown, x$alpha),
    notes(notice_texts(x$notices), if (any(is.infinite(table$conf.low))) {
      "There are too few assignments to reject any effect at this level."
    })
  )
}
