# The paragraph in which a protocol justifies its sample size.

sample_size_paragraphs <- function(plan, labels) {
  display <- attr(plan, "display")
  if (is.null(plan[["icc"]])) {
    abort(
      "This is the power of a trial that has been run, which has no planning values to state. ",
      "To plan a new trial from its fit, use required_clusters(), or give `clusters`."
    )
  }
  table <- plain_frame(plan)[!is.na(plan$effect), ]
  if (nrow(table) == 0) abort("No effect has this power, so there is no sample size to justify.")
  earlier <- display$earlier
  trial <- labelled_trial(list(
    labels = list(outcomes = c(".outcome", earlier$outcome)), column_labels = earlier$column_labels
  ), labels)
  # The least fall and the least rise that one design detects share a paragraph.
  designs <- do.call(paste, table[setdiff(names(table), c("effect", "treated_risk", "std.error"))])
  by_design <- unname(split(table, factor(designs, unique(designs))))
  vapply(by_design, FUN.VALUE = "", function(rows) {
    design <- c(
      as.list(rows[1, names(rows) != "margin"]), display[c("scale", "alpha")],
      list(taken = earlier$taken),
      display[intersect(c(timing_names, "margin"), names(display))],
      answer_cases(cases_of_plan(rows[1, ]), display, display$alpha, "sample_size")
    )
    paste(collapse = " ", unlist(c(
      size_sentence(design, trial), power_sentences(design, rows, trial),
      lapply(assumption_sentences, function(sentence) sentence(design, trial)),
      taken_sentence(design), design_effect_sentences(design, trial),
      calculation_sentence(design, trial)
    )))
  })
}

stated_number <- function(x, digits = 3) {
  ifelse(abs(x) < 10^digits, as_text(signif(x, digits)), counted(x))
}

stated_share <- function(x) paste0(stated_number(100 * x), "%")

one_of <- function(trial, kind) singular(noun_words(trial, kind))

planned_outcome_words <- function(trial) {
  name <- trial$labels$outcomes[-1]
  if (!is.null(trial$own_labels[[".outcome"]])) {
    variable_words(trial, ".outcome")
  } else if (length(name) > 0) {
    in_quotes(variable_words(trial, name))
  } else {
    "the outcome"
  }
}

size_sentence <- function(design, trial) {
  if (!is.null(design$schedule)) {
    return(scheduled_size_sentences(design, trial))
  }
  split <- if (is.na(design$treated_clusters)) {
    paste(stated_share(design$treated), "of them in the treatment arm")
  } else if (design$treated_clusters == design$control_clusters) {
    paste(counted(design$treated_clusters), "in each arm")
  } else {
    paste(
      counted(design$treated_clusters), "in the treatment arm and",
      counted(design$control_clusters), "in the control arm"
    )
  }
  paste0(
    "The trial will randomize ", tally_words(trial, design$clusters, "clusters"), " (", split, ")",
    if (design$blocks > 1) paste(" within", tally_words(trial, design$blocks, "blocks")),
    if (design$blocks > 1 && !is.null(design[["block_size"]])) paste(" of", design$block_size),
    ", with ", size_words(design, trial), " (", counted(design$recruited), " in all)."
  )
}

size_words <- function(design, trial) {
  noun <- noun_words(trial, "persons")
  paste(c(
    if (design$size_cv > 0) "an average of", stated_number(design[["size"]], 4),
    if (design[["size"]] == 1) singular(noun) else noun, "per", one_of(trial, "clusters")
  ), collapse = " ")
}

power_sentences <- function(design, rows, trial) {
  outcome <- planned_outcome_words(trial)
  c(
    paste0(
      "This gives ", if (design$power > 0.995) "over 99%" else percent(design$power), " power",
      if (is.null(design$margin)) {
        paste0(
          ", in a two-sided test at the ", stated_share(design$alpha), " level, to detect ",
          effect_words_of_plan(design, rows, outcome), "."
        )
      } else {
        margin_sentences(design, rows, outcome)
      }
    ),
    if (design$scale == "hazard_ratio" && nrow(rows) == 1) {
      paste0("We expect ", counted(round(design$events), "event"), " in all.")
    },
    if (!is.null(design[["target"]])) smallest_number_sentence(design, trial)
  )
}

smallest_number_sentence <- function(design, trial) {
  in_blocks <- design$blocks > 1
  paste0(
    "It is the smallest number of ", noun_words(trial, "clusters"), " that gives at least ",
    stated_share(design$target), " power",
    if (design$splits_whole) {
      paste(" and splits whole between the", if (is.null(design$schedule)) "arms" else "sequences")
    } else {
      paste0(" with at least two in each arm", if (in_blocks) " and the same number")
    },
    if (in_blocks) paste(" in each", one_of(trial, "blocks")), "."
  )
}

margin_sentences <- function(design, rows, outcome) {
  points <- design$scale == "difference" && !is.null(design[["control_risk"]])
  measure <- switch(design$scale,
    difference = "difference", ratio = "risk ratio", sub("_", " ", design$scale)
  )
  paste0(
    " to show ", margin_aim(design$margin), ", if there is truly ",
    if (all(rows$effect == no_effect_on(design$scale))) {
      no_effect_words(design, outcome)
    } else {
      effect_words_of_plan(design, rows, outcome)
    },
    ". ", capitalized(margin_aim(design$margin)), " will be concluded if the two-sided ",
    stated_share(1 - design$alpha), " confidence interval for the ", measure, " lies wholly ",
    margin_words(
      design, function(margin) stated_number(margin * if (points) 100 else 1), "the margin of ",
      "the margins of "
    ),
    difference_unit(design), "."
  )
}

no_effect_words <- function(design, outcome) {
  if (is.null(design[["control_risk"]])) {
    return(paste("no difference in", outcome))
  }
  paste0("no change in the risk of ", outcome, " from ", stated_share(design$control_risk))
}

difference_unit <- function(design) {
  if (is.null(design[["control_risk"]])) {
    if (is.null(design[["sd"]])) " standard deviations"
  } else if (design$scale == "difference") {
    " percentage points"
  }
}

effect_words_of_plan <- function(design, rows, outcome) {
  effects <- stated_number(rows$effect)
  takers <- if (isTRUE(design[["take_up"]] < 1)) " among those who take up the treatment"
  if (is.null(design[["control_risk"]])) {
    unit <- difference_unit(design)
    return(paste0("a difference of ", listed(effects, last = "or"), unit, " in ", outcome, takers))
  }
  measures <- switch(design$scale,
    difference = paste("a difference of", stated_number(100 * rows$effect), "percentage points"),
    ratio = paste("a risk ratio of", effects),
    odds_ratio = paste("an odds ratio of", effects),
    hazard_ratio = paste("a hazard ratio of", effects)
  )
  changes <- paste0(stated_share(rows$treated_risk), " (", measures, takers, ")")
  where <- c(" in the control arm", " in the treatment arm")
  if (!is.null(design$schedule)) where <- c(" under control", " under treatment")
  paste0(
    "a change in the risk of ", outcome, " from ", stated_share(design$control_risk), where[1],
    " to ", listed(changes, last = "or to"), where[2]
  )
}

variation_assumption <- function(design, trial) {
  paste0(
    "We assume an intracluster correlation (ICC) of ", stated_number(design$icc),
    if (!is.null(design$schedule)) " in one period",
    if (!is.null(design[["sd"]])) paste(" and a standard deviation of", stated_number(design$sd)),
    if (design$blocks > 1) paste(" within", noun_words(trial, "blocks")),
    if (!is.null(design[["control_risk"]])) " (on the scale of proportions)", ", and ",
    if (design$size_cv == 0) {
      paste(noun_words(trial, "clusters"), "of equal size.")
    } else {
      paste0(
        "a coefficient of variation of ", stated_number(design$size_cv), " in ",
        one_of(trial, "clusters"), " size."
      )
    }
  )
}

hazards_assumption <- function(design, trial) {
  if (design$scale == "hazard_ratio") {
    paste(
      "The hazards are taken to be proportional, and follow-up to be alike in both arms. The ICC",
      "is that of having the event in the control arm."
    )
  }
}

periods_assumption <- function(design, trial) {
  if (!is.null(design$schedule)) period_sentences(design, trial)
}

blocks_assumption <- function(design, trial) {
  spread <- design[["block_sd"]] %||% 0
  blocks <- noun_words(trial, "blocks")
  binary <- !is.null(design[["control_risk"]]) && design$blocks > 1
  within <- design[["size_cv_within"]] %||% design$size_cv
  c(
    if (spread > 0 && (design$hajek || binary)) {
      paste0(
        "The standard deviation between ", blocks, " is taken as ", stated_number(spread),
        " times that within them."
      )
    } else if (design$hajek) {
      paste0("The ", blocks, " are taken not to differ in their mean outcome.")
    },
    if (design$size_cv > 0 && (design$hajek || design$blocks > 1 && within < design$size_cv)) {
      paste0(
        "Within ", blocks, ", the sizes have a standard deviation of ", stated_share(within),
        " of the mean size."
      )
    }
  )
}

population_assumption <- function(design, trial) {
  spread <- design[["block_effect_sd"]]
  if (is.null(spread)) {
    return(NULL)
  }
  blocks <- noun_words(trial, "blocks")
  unit <- difference_unit(design)
  paste0(
    "The ", blocks, " are taken as a sample, and the effect is the mean in the population of ",
    blocks, " from which they come. ",
    if (spread == 0) {
      paste("The effect is taken not to differ between", blocks)
    } else {
      paste0(
        "The standard deviation of the ",
        if (design$scale == "difference") "effect" else "log ratio", " between ", blocks,
        " is taken as ",
        stated_number(spread * if (identical(unit, " percentage points")) 100 else 1), unit
      )
    },
    "."
  )
}

covariates_assumption <- function(design, trial) {
  if (design$covariates + design$r2_between + design$r2_within == 0) {
    return("We assume no gain from adjusting for covariates.")
  }
  paste0(
    "Adjustment for ",
    if (design$covariates > 0) counted(design$covariates, "covariate") else "covariates",
    " is assumed to explain ", stated_share(design$r2_between), " of the variance between ",
    noun_words(trial, "clusters"), " and ", stated_share(design$r2_within),
    " of the variance within them.",
    if (design$covariates > 0 && !is.null(design[["covariate_icc"]])) {
      paste0(" The covariate ICC is taken as ", stated_number(design$covariate_icc, 2), ".")
    }
  )
}

attrition_assumption <- function(design, trial) {
  if (!isTRUE(design[["attrition"]] > 0)) {
    return("We make no allowance for loss to follow-up.")
  }
  paste0(
    "We allow for the loss of ", stated_share(design$attrition), " of ",
    noun_words(trial, "persons"), " at random, which leaves ", counted(design$analysed),
    " to be analysed, but not for the loss of whole ", noun_words(trial, "clusters"), "."
  )
}

take_up_assumption <- function(design, trial) {
  if (isTRUE(design[["take_up"]] < 1)) {
    paste0(
      "Take-up is assumed to be ", stated_number(100 * design$take_up), " percentage points ",
      "higher in the treatment arm than in the control arm; the test is of the effect of ",
      "assignment."
    )
  }
}

# Each planning value is stated by one of these, in this order. A new value needs an entry.
assumption_sentences <- list(
  variation_assumption, hazards_assumption, periods_assumption, blocks_assumption,
  population_assumption, covariates_assumption, attrition_assumption, take_up_assumption
)

taken_words <- c(
  size = "the mean size", size_cv = "the variation in size", icc = "the ICC",
  sd = "the standard deviation", control_risk = "the control arm's risk",
  r2_between = "the variance explained", r2_within = "the variance explained",
  covariate_icc = "the covariate ICC", block_sd = "the variation between blocks",
  autocorrelation = "the autocorrelation", block_effect_sd = "the variation in the effect"
)

taken_sentence <- function(design) {
  unstated <- c(
    if (design$covariates == 0) c("r2_between", "r2_within", "covariate_icc"),
    if (!design$hajek && is.null(design[["control_risk"]])) "block_sd"
  )
  words <- unique(taken_words[intersect(names(taken_words), setdiff(design$taken, unstated))])
  if (length(words) > 0) {
    verb <- if (length(words) > 1) "were" else "was"
    paste(capitalized(listed(words, Inf)), verb, "estimated from an earlier trial.")
  }
}

design_effect_sentences <- function(design, trial) {
  effects <- format_number(c(design$design_effect, design$net_design_effect))
  if (!is.null(design$schedule)) {
    return(paste0(
      "The design effect is ", effects[2], ", against a trial that randomizes as many ",
      noun_words(trial, "persons"), " one by one and observes each once."
    ))
  }
  if (design$scale == "hazard_ratio") {
    return(paste0("The design effect is ", effects[2], "."))
  }
  causes <- c(
    if (design$r2_between + design$r2_within > 0) "the covariates",
    if (design$hajek && isTRUE(design[["block_sd"]] > 0) && effects[2] != effects[1]) {
      paste("the differences between", noun_words(trial, "blocks"))
    },
    if (isTRUE(design[["block_effect_sd"]] > 0)) "the variation in the effect"
  )
  paste0(
    "The design effect is ", effects[1],
    if (length(causes) > 0) paste0(", or ", effects[2], " after allowing for ", listed(causes)),
    "."
  )
}

calculation_sentence <- function(design, trial) {
  df <- paste(stated_number(design$df), if (design$df == 1) "degree" else "degrees", "of freedom")
  paste0(
    "Power was calculated ",
    if (is.null(design$schedule)) {
      paste0(
        "for a t test with a small-sample (Bell-McCaffrey) standard error",
        if (!is.null(design[["block_effect_sd"]])) {
          paste0(", estimated between ", noun_words(trial, "blocks"), ",")
        },
        " and ",
        if (design$df != round(design$df)) "an expected ", df
      )
    } else {
      paste(
        "from the noncentral t distribution, allowing for the small-sample behaviour of that",
        "analysis, with", df
      )
    },
    ", using ", software_words(), "."
  )
}
