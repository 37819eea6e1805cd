# Fits of times to an event and of ordered outcomes: their notices, their summary, and what they
# cannot do. The wordings are in words-on-events.R.
#
# Such a trial has `pseudo`; see with_pseudo_outcomes(). Each comparison has `distributions`, the
# control's first; see ArmDistribution.java. A sample's own moments are of all arms' pooled scores.

is_pseudo <- function(fit) !is.null(fit$trial[["pseudo"]])

# See fit-family.R.
pseudo_family <- function(trial) {
  pseudo <- trial$pseudo
  competing <- !is.null(pseudo$censoring)
  usual <- list(
    outcome_kind = if (competing && pseudo$kind == "hazard") "cause_hazard" else pseudo$kind,
    subject = if (pseudo$kind == "time_lost") "mean time lost to", horizon = pseudo$horizon,
    reason = timed_reason,
    gives_scale = function(fit, scale) isTRUE(has_scale(fit$record, scale[1])),
    has_block_effects = FALSE, has_diagnostics = FALSE, has_own_slopes = FALSE,
    tests_constant_effect = FALSE, refuse_means = not_a_mean, summary = pseudo_summary,
    tested_options = pooled_test_options, finish_tests = with_fit_estimates,
    # Pooled scores need no finite ratio, so an arm without events is tested too.
    also_testable = function(fit) which(pluck(fit$details, "problem", "") %in% undefined_ratios),
    effect_words = function(fit, form) paste(effect_name(fit), "for"), scale_words = none,
    summary_notes = pseudo_notes[c(!is.null(trial$labels$blocks), !is.null(pseudo$horizon))],
    figures = function(fit) {
      ordered <- !is.null(category_counts(trial, formed(trial)[1]))
      c(if (competing) "causes", if (ordered) "categories", "curves")
    },
    # Curves can be drawn even where an arm has no events, and so the fit has no estimate.
    drawable = function(fit) formed(trial)
  )
  c(
    usual, if (pseudo$kind == "rank") list(finding = win_sentence, ratio_numbers = win_odds_numbers)
  )
}

win_odds_numbers <- function(fit) {
  odds <- vapply(fit$details, function(detail) as.numeric(detail$wins$odds)[1:3], numeric(3))
  list(
    ratio_name = "win odds", ratio_letters = "WO", ratio = odds[1, ], ratio.low = odds[2, ],
    ratio.high = odds[3, ]
  )
}

# One fact of follow-up, for the control and the treated arm.
follow_up <- function(comparison, name) {
  unlist(lapply(comparison$distributions, function(arm) arm$follow_up[[name]]))
}

compared_arms <- function(trial, index) c(trial$control, trial$comparisons[[index]]$arm)

# What the engine's notices need of the arms' curves, which its moments do not hold.
follow_up_request <- function(trial) {
  arms <- lapply(trial$comparisons, function(comparison) {
    lapply(comparison$distributions, function(arm) list(follow_up = arm$follow_up))
  })
  if (any(lengths(arms) > 0)) arms
}

# The reasons that have more to say for a time to an event, or NULL.
timed_reason <- function(trial, index, reason) {
  comparison <- trial$comparisons[[index]]
  arms <- compared_arms(trial, index)
  if (reason == "horizon_past_follow_up") {
    short <- !follow_up(comparison, "reaches_horizon")
    notice("short_follow_up",
      horizon = trial$pseudo$horizon, arms = arms[short],
      times = follow_up(comparison, "last_time")[short]
    )
  } else if (reason == "no_events" && trial$pseudo$kind == "hazard") {
    notice("no_hazard", arms = arms[comparison$events == 0])
  }
}

pseudo_summary <- function(fit) {
  new_summary(fit, by_arm = pseudo_arm_table(fit), categories = category_table(fit$trial))
}

# Two rows for each comparison, the control's first.
pseudo_arm_table <- function(fit) {
  trial <- fit$trial
  kind <- trial$pseudo$kind
  stack_comparisons(trial, formed(trial), function(i) {
    comparison <- trial$comparisons[[i]]
    quartiles <- vapply(comparison$distributions, `[[`, numeric(3), "quartiles")
    columns <- list(
      arm = compared_arms(trial, i), clusters = comparison$clusters, persons = comparison$persons,
      events = comparison$events, person_time = comparison$exposure
    )
    value <- fit$record$arm_summary[i]
    if (!is.null(curve_values(comparison, value))) {
      columns[[value]] <- curve_values(comparison, value)
      if (is_adjusted(trial)) {
        columns$adjusted <- fit$details[[i]]$arm_means %||% c(NA_real_, NA_real_)
      }
    } else if (kind == "hazard" && is.null(trial$pseudo$censoring)) {
      columns$median_time <- replace(quartiles[2, ], is.nan(quartiles[2, ]), NA)
    } else if (kind == "rank" && length(trial$pseudo$categories) == 0) {
      columns[c("lower_quartile", "median", "upper_quartile")] <- asplit(quartiles, 1)
    }
    lapply(columns[lengths(columns) > 0], as.vector)
  })
}

most_categories <- 12

# The `names` of an ordered outcome's categories, with each arm's `persons` and `shares` as columns,
# the control's first. NULL unless the outcome is a factor, or a number with few values.
category_counts <- function(trial, index) {
  comparison <- trial$comparisons[[index]]
  arms <- lapply(comparison$distributions, `[[`, "categories")
  values <- if (length(arms) > 0) arms[[1]]$value
  levels <- trial$pseudo$categories[[comparison$outcome]]
  if (length(values) > 0 && (length(values) <= most_categories || !is.null(levels))) {
    both <- function(name) cbind(arms[[1]][[name]], arms[[2]][[name]])
    list(
      names = levels[values] %||% as_text(without_rounding(values)),
      persons = both("persons"), shares = both("share")
    )
  }
}

# A change score of 0.19999999999999 is shown as 0.2.
without_rounding <- function(values) {
  if (anyDuplicated(signif(values, 10))) values else signif(values, 10)
}

category_table <- function(trial) {
  counts <- lapply(seq_along(trial$comparisons), category_counts, trial = trial)
  stack_comparisons(trial, which(lengths(counts) > 0), function(i) {
    own <- counts[[i]]
    list(
      category = own$names, control_persons = own$persons[, 1], control_share = own$shares[, 1],
      treated_persons = own$persons[, 2], treated_share = own$shares[, 2]
    )
  })
}

# Each arm's own risk or mean time, the control's first, if `name` is one of those. Else NULL.
curve_values <- function(comparison, name) {
  if (name %in% c("risk", "mean_time")) follow_up(comparison, name)
}

# The randomization test of a pseudo-outcome.

pooled_test_options <- function(fit, null) {
  if (null != 0) {
    abort(
      "For a time to an event or a win difference, only no effect can be tested, since no other ",
      "value says what each person's outcome would have been. Leave `null` out."
    )
  }
  replace(fit$options, "scale", "difference")
}

# The difference in pooled scores is no measure of the effect, and has no interval to invert.
with_fit_estimates <- function(tests, fit) {
  Map(function(test, estimate) {
    if (!is.null(test)) {
      test[c("estimate", "conf.low", "conf.high")] <- list(estimate, NA_real_, NA_real_)
    }
    test
  }, tests, fit$estimates$estimate)
}

pooled_scores_notice <- function(fit) {
  if (is_pseudo(fit)) {
    notice("pooled_scores",
      outcome_kind = fit$trial$pseudo$kind, effect = effect_name(fit), logged = is_ratio(fit)
    )
  }
}

# Hazard ratios and win differences are not differences between values that the arms have alone.
pairwise_measure_notice <- function(trial, weights) {
  kind <- trial[["pseudo"]]$kind
  arms <- unique(pluck(trial$comparisons[weights != 0], "arm", ""))
  if (isTRUE(kind %in% c("hazard", "rank")) && length(arms) > 1) {
    notice("pairwise_measure", effect = kinds_of_outcome[[kind]]$measures[[1]][1])
  }
}
