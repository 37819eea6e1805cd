#' Test whether effects differ between blocks, subgroups or arms
#'
#' Blocks share no clusters, and nor do subgroups of whole clusters. Their test depends on how well
#' each effect's variance is known:
#'
#' * A few large ones, whose values of 1 / df sum to a half or less, are compared much as in
#'   Alexander and Govern's test. Each effect's deviation from a common value becomes the normal
#'   deviate that is as extreme on its own degrees of freedom, and the least sum of their squares is
#'   referred to a chi-squared distribution.
#' * Otherwise, the spread of the effects is divided by the spread that their variances predict, and
#'   referred to an F distribution with Box's degrees of freedom, as in the ANOVA-type test of
#'   Brunner, Dette and Munk (1997). Each effect is weighted by its degrees of freedom plus 2. For
#'   blocks, the effects and variances are those of the clusters' weighted residuals under a common
#'   effect. This test holds its level across hundreds of small blocks, with binary, rare or skewed
#'   outcomes.
#'
#' Effects that share clusters get a Wald statistic from their covariance, referred to Hotelling's
#' distribution on their smallest degrees of freedom. Arms are compared directly with each other, in
#' the blocks that hold them all; the control arm takes no part. Ratios are tested on the log scale.
#'
#' A joint test compounds any shortfall in its standard errors, so it never uses the design or
#' cluster-robust ones. Its p-value can therefore differ from that of [contrast_effects()] for
#' the same two subgroups: report this one. Blocks, subgroups and arms that have no standard error
#' are left out, with a warning.
#'
#' @section How much the blocks' effects differ:
#' `sd` is the standard deviation of the blocks' true effects, in the outcome's units: the spread of
#' the effects that the test compares, less what their own errors explain, as in DerSimonian and
#' Laird (1986). Its interval, at the fit's level, holds each value that the test would not reject
#' in either tail if its square were added to the effects' variances. So a 95% interval starts above
#' zero where `p.value` is below 0.025. It takes the blocks as a sample, and is cautious where their
#' arms have few clusters. If the true effects are very skewed, a few dozen blocks often miss the
#' extreme ones, and it is then too short. All three are `NA` if a block has an arm of one cluster.
#' [required_clusters()] takes `sd` as `block_effect_sd`.
#'
#' @param fit The result of [estimate_ate()], or of [estimate_cace()] except across blocks.
#' @param across A string: `"blocks"`, `"subgroups"` or `"arms"`. By default it is the subgroups if
#'   the fit has them, and otherwise the blocks.
#' @return A data frame with a row for each test: `statistic`, `df`, `df.residual` (`NA` for a
#'   chi-squared statistic), `p.value`, and `n_groups`, the number of effects compared. Across
#'   blocks, `sd`, `sd.low` and `sd.high` follow.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district)
#' test_heterogeneity(fit)
#' test_heterogeneity(update(fit, by = sex))
#' @export
test_heterogeneity <- function(fit, across = NULL) {
  fit <- check_estimated(check_fit(fit))
  across <- across %||% if (is.null(fit$trial$labels$by)) "blocks" else "subgroups"
  across <- check_choice(across, "across", c("blocks", "subgroups", "arms"))
  tests <- if (across == "blocks") block_tests(fit) else group_tests(fit, across)
  if (all(is.na(tests$table$p.value))) {
    abort(
      "There is nothing to test across ", across, ": fewer than two of them have a standard error.",
      if (across == "blocks") {
        " A block needs two clusters or more in each arm. To compare groups of blocks, use `by`."
      }
    )
  }
  signal_warnings(tests$notices)
  chi_squared <- all(is.na(tests$table$df.residual))
  new_table(tests$table,
    title = paste0(
      "Test of equal effects across ", across, if (chi_squared) " (chi-squared)" else " (F)",
      if (is_ratio(fit)) paste(", on the log of the", effect_name(fit)),
      if (chi_squared || across != "blocks") ", with calibrated standard errors"
    ),
    hidden = if (chi_squared) "df.residual", notes = notice_texts(tests$notices)
  )
}

no_test <- list(statistic = NA_real_, df = NA_integer_, df.residual = NA_real_, p.value = NA_real_)

left_out_notice <- function(name, noun, left_out) {
  if (length(left_out) > 0) notice("untested", noun = noun, values = left_out, about = name)
}

block_tests <- function(fit) {
  trial <- check_block_fit(fit)$trial
  notices <- list()
  table <- stack_comparisons(trial, estimated(fit), function(i) {
    reply <- ask_about(fit, i, "block_heterogeneity")
    blocks <- comparison_blocks(trial, i)
    untested <- blocks[!seq_along(blocks) %in% (reply$tested + 1)]
    notices <<- c(notices, left_out_notice(comparison_names(trial)[i], "block", untested))
    c(reply[["test"]] %||% no_test, list(n_groups = length(reply$tested)), reply$spread)
  })
  list(table = table, notices = notices)
}

group_tests <- function(fit, across) {
  trial <- fit$trial
  keys <- comparison_keys(trial)
  compared <- c(subgroups = "subgroup", arms = "term")[[across]]
  if (is.null(keys[[compared]])) abort("This fit has no subgroups. Fit it with `by`.")
  options <- family_of(fit)$calibrated_options(fit$options)
  joint <- estimate_trial(trial, options, fit$alpha)
  family <- do.call(paste, c(unname(keys[names(keys) != compared]), sep = ":"))
  notices <- list()
  table <- stack_comparisons(trial, which(!duplicated(family)), function(first) {
    members <- which(family == family[first])
    usable <- members[which(joint$estimates$std.error[members] > 0)]
    name <- if (any(family != family[1])) family[first] else ""
    reply <- if (length(usable) > 1) test_members(fit, joint, usable, across, options)
    notices <<- c(
      notices,
      left_out_notice(name, sub("s$", "", across), keys[[compared]][setdiff(members, usable)]),
      lacking_blocks_notice(trial, reply$lacking, name), unequal_blocks_notice(trial, usable, name)
    )
    c(reply$test %||% no_test, list(n_groups = length(usable)))
  })
  list(table = table[names(table) != compared], notices = notices)
}

test_members <- function(fit, joint, members, across, options) {
  family_of(fit)[[paste0("test_", across)]](fit, joint, members, options)
}

test_arms_directly <- function(fit, joint, members, options) {
  check_kept(fit, "other_arms")
  arms <- comparison_codes(fit$trial, members)$arm
  ask_about(fit, members[1], "test_arms", arms = arms, options = options)
}

test_joint_estimates <- function(fit, joint, members, options) {
  engine("test_equal",
    table = lapply(joint$estimates[c("estimate", "std.error", "df")], `[`, members),
    covariance = lapply(members, function(i) joint$vcov[i, members]), options = options
  )
}

# The interacted model has no calibrated error with small blocks; the Hajek model, which has the
# same estimand, stands in for it there.
calibrated_options <- function(options) {
  model <- if (options$model == "interacted" && options$slopes != "block") "auto" else options$model
  se_type <- if (options$se_type == "blocks") "blocks" else "calibrated"
  untuned_options(options, model = model, se_type = se_type)
}
