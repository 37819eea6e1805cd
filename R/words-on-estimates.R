# The wordings of notices about estimates and tests; see wording().

# The thresholds that these wordings state. The engine applies them; see Notices.java.
few_df <- 4
weak_first_stage <- 10

wordings$failed <- wording(warns = TRUE, function(say, reason) {
  c("No estimate. ", notice_text(reason, say))
})

wordings$collinear <- wording(function(say, covariates, by_block, by_arm) {
  c(
    "Dropped ", if (by_block) "in some blocks ", if (by_arm) "in one arm or both ",
    "the covariate", if (length(covariates) > 1) "s", " ", listed(say$variable(covariates), 20),
    ": constant, or collinear with the blocks, the treatment or earlier covariates."
  )
})

wordings$one_arm <- wording(
  function(say, covariates) {
    c(
      "Only one arm gives a slope for ", listed(say$variable(covariates)), ", as when the other ",
      "lacks a level of a factor. That arm's mean is then extrapolated, and the estimate depends ",
      "on the order of the levels and covariates."
    )
  },
  advice = "Merge rare levels, or use `slopes = \"common\"`.", warns = TRUE,
  footnote = function(say, rows) {
    c("An arm's mean is extrapolated", rows, ": a covariate has a slope in one arm only.")
  }
)

wordings$constant <- wording(
  c(
    "The outcome has no variation beyond what the model fits exactly, so the standard error is 0 ",
    "and there is no test."
  ),
  footnote = function(say, rows) c("There is no test", rows, ": the model fits exactly.")
)

wordings$few_df <- wording(
  function(say, df) {
    c("The test has only ", format_number(df, 2), " degrees of freedom, so it leans on normality.")
  },
  advice = "See randomization_test() for one that does not.", advises_test = TRUE, warns = TRUE,
  footnote = function(say, rows) {
    c("The test", rows, " has fewer than ", few_df, " degrees of freedom, and leans on normality.")
  }
)

too_short <- function(why) function(say, rows) c("The interval", rows, " may be too short: ", why)

wordings$unseen <- wording(
  function(say, share) {
    c(
      "The covariates fit some clusters exactly. These carry ", percent(share), " of the ",
      "estimate's variance, which the standard error misses."
    )
  },
  advice = "Use fewer covariates.", warns = TRUE,
  footnote = too_short("the covariates fit some clusters exactly.")
)

wordings$unseen_assumed <- wording(function(say, share) {
  c(
    "The model fits some clusters exactly. These carry ", percent(share), " of the estimate's ",
    "variance, and the standard error takes them to vary as the others do."
  )
})

wordings$wider <- wording(
  function(say, ratio) {
    c(
      "This interval may be too short: ",
      say$advice("`se_type = \"calibrated\"`") %||% "a small-sample correction", " gives one ",
      percent(ratio - 1), " wider."
    )
  },
  footnote = too_short("a small-sample correction would widen it noticeably."), in_appendix = FALSE
)

wordings$bias_risk <- wording(
  function(say, risk) {
    c(
      "The interacted estimate may be biased by up to ", format_number(risk, 2), " standard ",
      "errors, since it averages ratios from many blocks with few, unequal clusters."
    )
  },
  advice = "The default analysis, or `model = \"hajek\"`, has no such bias.",
  footnote = function(say, rows) {
    c("The estimate", rows, " may be biased: the blocks have few, unequal clusters.")
  }
)

wordings$probability_weights <- wording(function(say, weights) {
  c(
    "The weights ", say$variable(weights), " hold the inverse probability of assignment. That ",
    "factor was taken out, since the analysis already allows for each block's treated share."
  )
})

wordings$dominant <- wording(
  function(say, weight) {
    c(
      "This interval may be too short: one cluster has ", format_number(weight, 2), " times the ",
      "mean weight, and the standard error cannot show how far its effect differs from the others'."
    )
  },
  advice = "`estimand = \"cluster\"` weights the clusters equally.",
  footnote = too_short("one cluster carries much of the weight.")
)

wordings$few_events <- wording(
  function(say, events) {
    c(
      "This interval may be too short: an arm has only ", counted(events, "event"), "."
    )
  },
  advice = "randomization_test() gives a p-value that does not need many events.",
  advises_test = TRUE,
  footnote = too_short("an arm has few events.")
)

wordings$moderator_clusters <- wording(
  function(say, covariates) {
    c(
      "The interval for ", listed(say$variable(covariates)), " may be too short, and the estimate ",
      "slightly biased: each arm's slope rests on the few clusters that were assigned to it."
    )
  },
  footnote = too_short("a covariate's slope in each arm rests on few clusters.")
)

wordings$hajek <- wording(function(say, ratio) {
  c(
    "This interval is ", format_number(ratio, 2), " times as wide as the interacted model's, ",
    "since the blocks' levels and their clusters' sizes both differ. A baseline measure of the ",
    "outcome among the covariates removes much of that."
  )
})

wordings$weak <- wording(
  function(say, received, f) {
    c(
      "The effect of assignment on ", say$variable(received), " is weak (F = ", format_number(f, 2),
      ", below ", weak_first_stage, "), so the usual interval may mislead."
    )
  },
  advice = "Report the Anderson-Rubin set.", warns = TRUE,
  footnote = function(say, rows) {
    c("The first stage", rows, " is weak, so the interval may mislead.")
  }
)

wordings$unbounded <- wording(
  function(say, ends = NULL) {
    c(
      "The first stage is too weak to bound the effect on compliers",
      if (!is.null(ends)) c(": the confidence set is ", set_words(ends[1], ends[2], TRUE)), "."
    )
  },
  footnote = function(say, rows) {
    c("The first stage", rows, " is too weak to bound the effect on compliers.")
  }
)

wordings$lowers_receipt <- wording(
  function(say, received) {
    c(
      "Assignment lowers ", say$variable(received), ", so the sign of the complier effect is the ",
      "reverse of the effect of assignment."
    )
  },
  advice = "Check `control`, and that taking part is the higher value.", warns = TRUE,
  footnote = function(say, rows) {
    c("Assignment lowers taking part", rows, ", so its effect and the compliers' differ in sign.")
  }
)

wordings$range <- wording(
  function(say, mean, limit) {
    what <- c("an adjusted mean lies outside 0 to 1", "a confidence limit lies outside -1 to 1")
    c(
      "The outcome is binary, but ", listed(what[c(mean, limit)]), ". Linear adjustment and the t ",
      "interval do not know its range", say$advice("; see randomization_test()"), "."
    )
  },
  advises_test = TRUE,
  footnote = function(say, rows) {
    c("An adjusted mean or a confidence limit", rows, " lies outside a binary outcome's range.")
  }
)

wordings$time <- wording(function(say, variables, units, dated) {
  since <- ifelse(dated, " since the start of 1970", "")
  c(listed(paste0(say$variable(variables), " is in ", units, since), 20), ".")
})

wordings$family <- wording(
  function(say, indices) {
    c(
      "An index beside its own parts (", listed(say$variable(indices)), ") counts as one more ",
      "test in the adjusted p-values."
    )
  },
  advice = paste(
    "To keep it apart, fit it alone, give `p_adjust` to a separate fit of its parts, and pass both",
    "fits to impact_table()."
  )
)

index_unit_words <- function(by_control) {
  paste(if (by_control) "the control arm's" else "all the arms'", "standard deviations")
}

wordings$index <- wording(in_appendix = FALSE, function(say, index, parts, weights, by_control) {
  parts <- say$variable(parts)
  c(
    "The index ", say$variable(index), if (is.null(weights)) {
      c(" weights equally ", listed(parts, 20))
    } else {
      c(" has inverse-covariance weights: ", listed(sprintf("%s (%.3f)", parts, weights), 20))
    },
    ". Each part is in ", index_unit_words(by_control), ", and a row's index averages those that ",
    "it has."
  )
})

wordings$unstable_index <- wording(
  function(say, index, correlations) {
    c(
      "The control arm's standard deviations", if (correlations) " and correlations",
      " are too unstable for the index ", say$variable(index), ", as happens with rare, skewed or ",
      "many parts, so its test may reject too often."
    )
  },
  advice = "Set `standardize = \"all\"` in outcome_index().", warns = TRUE,
  footnote = function(say, rows) {
    c("The test", rows, " may reject too often: the control arm gives the index unstable weights.")
  }
)

wordings$negative_weight <- wording(
  function(say, index, parts) {
    c(
      "The index ", say$variable(index), " gives a negative weight to ",
      listed(say$variable(parts)), ", so a gain there counts as a loss, and a row that lacks ",
      "other parts can get an extreme value."
    )
  },
  advice = "Consider `method = \"mean\"`.", warns = TRUE,
  footnote = function(say, rows) {
    c("A part of the index has a negative weight", rows, ", so a gain there counts as a loss.")
  }
)

# Contrasts, tests of heterogeneity and moderators.

wordings$blocks_left_out <- wording(function(say, blocks, variable) {
  c(
    "Left out ", named("block", blocks), " of ", say$variable(variable),
    ", where an arm has no rows."
  )
})

wordings$unequal_blocks <- wording(
  "The subgroups lost different blocks, so a difference between them may be one between blocks."
)

wordings$untested <- wording(warns = TRUE, function(say, noun, values) {
  c("The test leaves out ", named(noun, values), ", for want of a standard error.")
})

# Bounds.

wordings$no_bounds <- wording(warns = TRUE, function(say, reason) {
  c("No bounds. ", notice_text(reason, say))
})

wordings$weightless <- wording(
  function(say, rows, weights) {
    c(
      "The bounds do not count as lost ", counted(rows, "row"), " with no outcome, where ",
      say$variable(weights), " is zero or missing."
    )
  },
  advice = "Give everyone assigned their design weight, or leave `weights` out.", warns = TRUE
)

wordings$complete <- wording(
  "No outcome is missing, so both bounds are the estimate.",
  advice = "If some persons were lost, `data` needs their rows."
)

wordings$few_df_bounds <- wording(warns = TRUE, function(say, df) {
  c(
    "The interval has only ", format_number(df, 2), " degrees of freedom, so it leans on normality."
  )
})
