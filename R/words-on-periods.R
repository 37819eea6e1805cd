# The wordings for a trial over time: its notices (see wording()) and its methods (method_topics).

in_periods <- function(counts, periods) {
  listed(paste(vapply(counts, counted, ""), "in period", periods), 12)
}

wordings$no_condition <- wording(function(say, periods, counts, treatment, noun) {
  c(
    "The ", noun, "s without a value of ", say$variable(treatment), " number ",
    in_periods(counts, periods), "."
  )
})

wordings$absent_clusters <- wording(function(say, periods, counts) {
  c("Some clusters are not observed in every period. Absent are ", in_periods(counts, periods), ".")
})

wordings$one_period_each <- wording(
  function(say, clusters, periods) {
    c(
      "No cluster of ", say$variable(clusters), " is seen in two periods of ",
      say$variable(periods), ", so the periods are taken as independent."
    )
  },
  advice = "If the same clusters recur, give ids that do not change with the period.", warns = TRUE,
  footnote = function(say, rows) "No cluster is seen in two periods."
)

wordings$leavers <- wording(
  function(say, clusters) {
    c("Treatment ends, after it has begun, in ", named("cluster", clusters), ", unlike the others.")
  },
  advice = "The treatment must be the condition that was assigned, whether or not it was followed.",
  warns = TRUE
)

wordings$negative_weights <- wording(
  function(say, durations) {
    c(
      "The mixed model gives a negative weight to ", named("duration", durations), ". So it may ",
      "mislead if the effect grows or fades with the time under treatment: it can then lie ",
      "outside the range of the true effects."
    )
  },
  advice = "See effects_over_time(), or compare within periods with `model = \"auto\"`.",
  footnote = function(say, rows) {
    c(
      "The estimate", rows, " assumes one effect however long the treatment has run, and gives ",
      "some durations a negative weight."
    )
  }
)

wordings$period_ratio_bias <- wording(
  "The interacted estimate may be biased, since it averages ratios of a few, unequal clusters.",
  "The default then uses the restricted model, which has no such bias.",
  footnote = function(say, rows) {
    c("The estimate", rows, " may be biased: it compares a few, unequal clusters at a time.")
  }
)

wordings$no_baseline <- wording(function(say, count, indicator = TRUE) {
  c(
    "The baseline is missing for ", counted(count, "cluster"),
    if (indicator) ", which an indicator marks." else ", and is taken to be the mean of the others."
  )
})

wordings$sparse_baseline <- wording(c(
  "The estimate is not adjusted for a baseline, since no period before treatment has outcomes for ",
  "more than three quarters of a block's clusters."
))

wordings$rounds_before <- wording(function(say, periods, treatment) {
  c(
    "Everyone counts as untreated in ", level_list_words("period", periods), ", whatever the ",
    "value of ", say$variable(treatment), "."
  )
})

wordings$collinear_baseline <- wording(
  "Dropped the baseline: constant, or collinear with the periods, the treatment or the covariates."
)

wordings$not_for_periods <- wording(
  c(
    "This does not apply to a trial with `periods`: it would take a cluster's periods as ",
    "independent. For such a fit there are summary(), effects_over_time(), randomization_test(), ",
    "describe_trial(), effect_sizes(), and the tables and reports; update() refits it with other ",
    "options, and `by` with test_heterogeneity() compares subgroups or blocks."
  )
)

wordings$lone_cluster_in_period <- wording(
  c(
    "The interacted model needs two clusters in each condition wherever the conditions are ",
    "compared, and some period has only one."
  ),
  "Use `model = \"restricted\"`, as the default then does.",
  brief = "a period has one cluster in a condition"
)

wordings$confounded_with_time <- wording(
  "Treatment cannot be told from time.",
  brief = "cannot be told from time"
)

wordings$no_period_with_both <- wording(function(say, periods, blocks) {
  c(
    "No period of ", say$variable(periods), " holds both conditions",
    if (!is.null(blocks)) c(" within a block of ", say$variable(blocks)),
    ", so treatment cannot be told from time.",
    say$advice(" Some clusters must be treated while others are controls.")
  )
})

wordings$leaves_treatment <- wording(
  "Some clusters go back from treatment to control, so the treatment has no duration.",
  "Use `by = \"period\"`.",
  brief = "a cluster leaves treatment"
)

wordings$levels_missing <- wording(function(say, by, levels, problem) {
  c(
    "There is no effect for ", level_list_words(by, levels), ", which the mean leaves out. ",
    notice_text(notice(problem)[[1]], say)
  )
})

level_row_words <- function(by, levels, mean) {
  listed(c(if (length(levels) > 0) level_list_words(by, levels), if (mean) "the mean"))
}

level_list_words <- function(noun, levels, most = 5) {
  paste0(noun, if (length(levels) > 1) "s", " ", listed(levels, most))
}

wordings$levels_few_df <- wording(
  function(say, by, levels, mean) {
    c(
      "For ", level_row_words(by, levels, mean), ", the test has fewer than ", few_df,
      " degrees of freedom, so it leans on normality."
    )
  },
  footnote = function(say, rows) c("Some tests have fewer than ", few_df, " degrees of freedom.")
)

wordings$levels_alone <- wording(
  function(say, by, levels, mean) {
    c(
      "There is no standard error or interval for ", level_row_words(by, levels, mean), ". Much ",
      "of the estimate rests on a single cluster, as when a step has only one, and the data ",
      "cannot show how much it would differ with another."
    )
  },
  warns = TRUE,
  footnote = function(say, rows) "An effect that rests on a single cluster has no interval."
)

wordings$unknown_starts <- wording(
  function(say, clusters) {
    c(
      "Gaps in the data hide when treatment began in ", named("cluster", clusters), ". Those ",
      "treated periods have no known duration, and are left out."
    )
  },
  advice = "To keep them, add rows with the missing periods' treatment and NA as the outcome.",
  footnote = function(say, rows) "Treated periods whose duration is not known are left out."
)

no_start_words <- paste(
  "The data do not show when treatment began, so its duration is not known. If the treatment",
  "column is the arm, name the periods before treatment in `baseline`, even if `subset` leaves",
  "them out. Otherwise use `by = \"period\"`."
)

# This and the next are for fits of the first edition.
wordings$levels_unseen <- wording(
  function(say, by, levels, mean) {
    c(
      "For ", level_row_words(by, levels, mean), ", the interval may be too short: the model fits ",
      "some of its clusters exactly, as when only one is treated."
    )
  },
  warns = TRUE, footnote = function(say, rows) "Some intervals rest on clusters fitted exactly."
)

wordings$unseen_starts <- wording(function(say, count) {
  c(
    "Durations count from a cluster's first observed period of treatment. For ",
    counted(count, "cluster"), ", the period before that is not observed."
  )
})

wordings$sequences_permuted <- wording(function(say, blocks) {
  c("Whole sequences are reassigned among the clusters", if (blocks) " of each block", ".")
})

wordings$ambiguous_sequences <- wording(function(say, count) {
  c(
    "For ", counted(count, "cluster"), ", gaps hide which of several sequences was assigned; the ",
    "commonest that fits is taken."
  )
})

wordings$sequence_gaps <- wording(c(
  "Some sequences are not observed in every period. The test keeps each cluster's gaps where they ",
  "are, and a sequence keeps its condition through a gap. So the test is only approximate if the ",
  "gaps follow from the assignment, as transition periods do."
))

wordings$tested_differs <- wording(function(say, mixed) {
  c("The estimate is not quite the fit's, since ", if (mixed) {
    "the clusters' variance is estimated under the null hypothesis."
  } else {
    "it uses all the periods that an assignment could bring in."
  })
})

layout_names <- c(
  parallel = "parallel trial", parallel_with_baseline = "parallel trial with a baseline",
  stepped_wedge = "stepped wedge", crossover = "crossover trial"
)

layout_words <- function(trial) {
  paste0(
    "a ", layout_names[[trial$sequences$layout]], ", with ",
    counted(length(trial$sequences$sizes), "sequence"), " and ",
    counted(length(trial$periods), "period")
  )
}

# Three periods or more in a row are given by their ends.
period_run_words <- function(trial, positions) {
  names <- trial$periods[positions]
  in_row <- length(positions) > 2 && all(diff(positions) == 1)
  if (!in_row) {
    return(level_list_words("period", names))
  }
  paste("periods", names[1], "to", names[length(names)])
}

method_topics$periods <- function(fit, form) {
  trial <- fit$trial
  if (!is_over_time(trial)) {
    return(NULL)
  }
  design <- switch(form,
    console = sprintf("Design: %s (%s).", layout_words(trial), trial$labels$periods),
    paste0("The design is ", layout_words(trial), ".")
  )
  if (length(estimated(fit)) == 0 || is_mixed(fit)) {
    return(c(design, if (form == "console") duration_weight_words(fit)))
  }
  compared <- sort(unique(unlist(lapply(trial$comparisons[estimated(fit)], `[[`, "periods")))) + 1
  c(design, paste0(
    "The conditions are compared within ",
    if (length(compared) == length(trial$periods)) {
      "each period"
    } else {
      paste0(period_run_words(trial, compared), ", since no other holds both")
    },
    "."
  ))
}

duration_weight_words <- function(fit) {
  shown <- Filter(function(i) length(fit$details[[i]]$duration_weights) > 1, estimated(fit))
  shortened(most = 3, vapply(shown, function(i) {
    weights <- fit$details[[i]]$duration_weights
    for_estimates(comparison_names(fit$trial)[i], sprintf(
      "Weights on durations 1 to %d: %s.", length(weights),
      toString(sprintf("%.2f", round(weights, 2) + 0))
    ))
  }, ""))
}

has_baseline <- function(fit) {
  any(!is.na(pluck(fit$details[estimated(fit)], "baseline_slope", NA_real_)))
}

method_topics$baseline <- function(fit, form) {
  if (has_baseline(fit)) {
    what <- paste0(
      "each cluster's mean outcome in the periods before any",
      if (!is.null(fit$trial$labels$blocks)) " in its block", " was treated"
    )
    switch(form,
      console = paste0("Baseline covariate: ", what, "."),
      paste0("The estimate is adjusted for the baseline: ", what, ".")
    )
  }
}

# As model_wordings, with the name of the strata in place of %s.
period_model_wordings <- list(
  interacted = list(
    console = "interacted model within periods",
    report = "compares the conditions' means within each %s and pools these by their weights"
  ),
  restricted = list(
    console = "restricted model within periods",
    report = paste(
      "compares the conditions as a regression with a fixed effect for each %s does, and so",
      "targets a precision-weighted mean of their effects"
    )
  ),
  mixed = list(
    console = "mixed model with a random intercept for each cluster",
    report = paste(
      "comes from a linear mixed model, fitted by REML, with a fixed effect for each %s, one",
      "effect of treatment and a random intercept for each cluster (Hussey and Hughes, 2007)"
    ),
    cites = "hussey_hughes"
  )
)

stratum_words <- function(trial) if (is.null(trial$labels$blocks)) "period" else "period of a block"

restricted_reason <- function(fit) {
  if (any(pluck(fit$details[estimated(fit)], "small_blocks", 0) > 0)) {
    paste(", because a", stratum_words(fit$trial), "has a single cluster in a condition")
  } else {
    ", because a period's few, unequal clusters could bias the interacted one"
  }
}

period_estimator_words <- function(fit, form) {
  used <- used_by(fit, "model")
  if (form == "console") {
    return(paste0(
      "Method: ", paste(in_form(period_model_wordings[used], form), collapse = " or "),
      if (fit$options$model == "auto" && "restricted" %in% used) restricted_reason(fit),
      "; calibrated standard error, with each cluster's periods taken together."
    ))
  }
  models <- either_of(in_form(period_model_wordings[used], "report"))
  c(
    paste0("The estimate ", gsub("%s", stratum_words(fit$trial), models, fixed = TRUE), "."),
    "The variance allows for any correlation among the periods of a cluster."
  )
}

over_time_words <- function(models, by) {
  paste0(
    "Method: ", paste(in_form(period_model_wordings[unique(models)], "console"), collapse = " or "),
    ", with an effect for each ", by, "; calibrated standard errors.",
    if (by == "duration") " Duration 1 is a cluster's first treated period."
  )
}

period_average_words <- function(fit, unit) {
  unit <- switch(unit, cluster = "cluster-period", block = stratum_words(fit$trial), unit)
  used <- used_by(fit, "model")
  if (is_mixed(fit)) {
    paste0(
      "one effect, assumed the same in every period and at every duration",
      if (fit$trial$estimand != "individual") paste(", with the same weight for each", unit)
    )
  } else if ("restricted" %in% used) {
    paste("a precision-weighted mean of the periods' effects on the average", unit)
  } else {
    paste("the average", unit, "in the periods that are compared")
  }
}

period_notes <- c(
  periods =
    "The summaries are of the periods that the estimate uses, and count a person once in each.",
  icc =
    "The ICCs are those of two persons of one cluster, within a period and between two periods. ",
  baseline =
    "A person counts once in each period that is used, and differences are taken within periods.",
  unblocked =
    "The plan has no blocks, but the ICC is that within the earlier ones, and so may be too low."
)
