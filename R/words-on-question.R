# The topics that say what a fit estimates, and for whom; see method_topics.

# The console's title has the names in the code, and a document's has their labels.
fit_title <- function(fit, form = "console") {
  trial <- fit$trial
  labels <- trial$labels
  arms <- unique(fit$estimates$term)
  complier <- !is.null(labels$received)
  named <- is_ratio(fit) || is_pseudo(fit)
  effect <- if (named) paste(effect_name(fit), "for") else "effect on"
  if (form == "console") {
    if (complier) effect <- paste("complier effect of", labels$received, "on")
    each <- paste("each", if (is.null(trial$factors)) labels$treatment else "arm")
    return(paste0(
      capitalized(paste0(if (!complier && !named) "average ", effect)), " ",
      listed(labels$outcomes), sprintf(" per %s", rate_denominator(fit)), ": ",
      if (length(arms) == 1) paste(labels$treatment, quoted(arms)) else each,
      " vs ", quoted(trial$control), sprintf(", by %s", labels$by)
    ))
  }
  few <- function(words, most, noun) {
    if (length(words) > most) counted(length(words), noun) else listed(words)
  }
  design <- if (length(factorial_weights(fit)) > 0) {
    paste("Factorial trial of", few(variable_words(trial, names(trial$factors)), 3, "factor"))
  } else {
    paste(
      "Trial of", few(arm_words(trial, arms), 3, "arm"), "against", arm_words(trial, trial$control)
    )
  }
  paste0(
    design, ": ", if (complier) "complier ", effect, " ",
    few(quoted_labels(trial, labels$outcomes), 2, "outcome"),
    sprintf(", by %s", quoted_labels(trial, labels$by))
  )
}

# The variable that a rate's events are counted per, or NULL for other outcomes.
rate_denominator <- function(fit) if (!is.na(fit$record$per[1])) fit$record$per[1]

assigned_words <- function(trial) {
  noun_words(trial, if (has_clusters(trial)) "clusters" else "persons")
}

method_topics$question <- function(fit, form) {
  if (form != "report") {
    return(NULL)
  }
  trial <- fit$trial
  arms <- arm_words(trial, unique(fit$estimates$term))
  blocks <- if (!is.null(trial$labels$blocks)) noun_words(trial, "blocks")
  c(
    paste0(
      "We estimated the effect on ", listed(quoted_labels(trial, trial$labels$outcomes), 20),
      " of assigning ", assigned_words(trial), " to ", listed(arms, 20, "or"), " rather than ",
      arm_words(trial, trial$control), "."
    ),
    if (length(arms) > 1) {
      paste0(
        "Each arm is compared with the control on those two arms' data",
        sprintf(", in the %s that hold both", blocks), "."
      )
    }
  )
}

method_topics$estimand <- function(fit, form) {
  trial <- fit$trial
  weights <- if (!weights_cancel(trial)) trial$labels$weights
  per <- rate_denominator(fit)
  by_person <- trial$estimand == "individual"
  unit <- if (by_person) "person" else trial$estimand
  equal <- paste(noun_words(trial, paste0(unit, "s")), "count equally")
  switch(form,
    console = {
      if (by_person && !is.null(per)) unit <- paste("unit of", per)
      paste0("Estimand: ", average_words(fit, unit), sprintf(", weighted by %s", weights), ".")
    },
    footnote = weighting_words(trial),
    report = if (is.null(c(weights, per))) {
      paste0("All ", equal, ".")
    } else if (is.null(weights) && by_person) {
      paste0(
        "A rate is the total number of events over the total of ", quoted_labels(trial, per), "."
      )
    } else {
      paste0(
        capitalized(noun_words(trial, "persons")), " are weighted by ",
        listed(quoted_labels(trial, c(weights, per))),
        if (!by_person) paste(", rescaled so that all", equal), "."
      )
    }
  )
}

average_words <- function(fit, unit) {
  if (is_over_time(fit$trial)) {
    return(period_average_words(fit, unit))
  }
  if (fit$options$model != "restricted" || is.null(fit$trial$labels$blocks)) {
    return(paste("the average", unit))
  }
  paste0(
    "a precision-weighted mean of the blocks' effects",
    if (unit == "block") ", after each block is given the same total weight",
    if (unit != "block") paste(" on the average", unit)
  )
}

weights_words <- function(trial) {
  sprintf("Weights: %s.", variable_words(trial, trial$labels$weights))
}

weighting_words <- function(trial) {
  c(if (!weights_cancel(trial)) weights_words(trial), if (trial$estimand != "individual") {
    paste("All", noun_words(trial, paste0(trial$estimand, "s")), "have the same total weight.")
  })
}

method_topics$scale <- function(fit, form) {
  if (form == "report" && !is_pseudo(fit)) {
    name <- effect_name(fit)
    paste0("The effect is a ", name, if (name == "difference") " in means", if (is_ratio(fit)) {
      paste(
        ", formed from the arms' means; its test and interval are made on the log scale, by the",
        "delta method"
      )
    }, ".")
  }
}

method_topics$sample <- function(fit, form) {
  if (form != "console") {
    subset_words(fit$trial)
  } else if (length(estimated(fit)) > 0) {
    paste0("Sample: ", sample_words(fit$trial, fit$headcount), ".")
  }
}

subset_words <- function(trial) sprintf("Sample: %s.", variable_words(trial, trial$labels$subset))

sample_words <- function(trial, counts) {
  labels <- trial$labels
  clusters <- labels$clusters %||% "one a row"
  paste0(
    if (length(labels$outcomes) > 1) "up to ", counted(counts$nobs, row_noun(labels)),
    if (has_clusters(trial)) {
      sprintf(" in %s (%s)", counted(counts$n_clusters, "cluster"), clusters)
    } else {
      ", each assigned alone"
    },
    sprintf(", %s (%s)", counted(counts$n_blocks, "block"), labels$blocks),
    sprintf(", where %s", labels$subset)
  )
}

method_topics$missing <- function(fit, form) {
  trial <- fit$trial
  if (form == "report") {
    paste0(
      if (length(trial$labels$outcomes) > 1) "Each" else "The", " outcome is analysed among the ",
      noun_words(trial, "persons"), " for whom it was observed",
      if (!is.null(trial$indices)) " (for an index, any of its parts)",
      if (lost_to(trial, "no_covariate")) " and who have every covariate", "."
    )
  }
}

# The console describes an index in a notice.
method_topics$index <- function(fit, form) {
  trial <- fit$trial
  indices <- if (form != "console") unique(trial$indices$outcome)
  vapply(indices, USE.NAMES = FALSE, FUN.VALUE = "", function(index) {
    equal <- diff(range(trial$indices$weight[trial$indices$outcome == index])) < 1e-12
    paste0(
      quoted_labels(trial, index), " averages ", listed(in_quotes(part_words(trial, index)), 20),
      ", each in ", index_unit_words(index %in% control_indices(trial$indices)),
      if (!is.null(trial$labels$subset)) " in this sample", ", with ",
      if (equal) "equal" else "inverse-covariance", " weights ",
      if (equal) citing("kling", "(Kling et al., 2007)."),
      if (!equal) citing("anderson", "(Anderson, 2008).")
    )
  })
}

# A report gets the variable alone, so that it can name several in one sentence.
method_topics$subgroups <- function(fit, form) {
  if (!is.null(fit$trial$labels$by)) {
    switch(form,
      footnote = paste(
        "Each subgroup is analysed as its own trial; the test of interaction, that their effects",
        "are equal, has a small-sample correction."
      ),
      report = quoted_labels(fit$trial, fit$trial$labels$by)
    )
  }
}

method_topics$compliers <- function(fit, form) {
  trial <- fit$trial
  if (is.null(trial$labels$received)) {
    return(NULL)
  }
  received <- quoted_labels(trial, trial$labels$received)
  switch(form,
    console = first_stage_words(fit),
    footnote = paste0(
      "The effect on compliers is the effect of assignment divided by its effect on ", received,
      ".", if (is_anderson_rubin(fit)) " Its interval and test are Anderson and Rubin's."
    ),
    report = paste0(
      "The effect on compliers divides the effect of assignment by its effect on ", received,
      if (is_anderson_rubin(fit)) {
        citing("anderson_rubin", paste(
          ". Its confidence interval inverts the test of Anderson and Rubin (1949), which holds",
          "even if that effect is weak, and its p-value is that of the effect of assignment"
        ))
      } else if (is.null(trial$labels$by)) {
        citing(
          "anderson_rubin",
          ", and has the confidence set of Anderson and Rubin (1949) beside its interval"
        )
      },
      ". It assumes that assignment affects the outcome only through taking part (the exclusion ",
      "restriction), and that it stops no one from taking part (monotonicity)."
    )
  )
}

set_words <- function(low, high, outside) {
  ends <- list(format_number(low), format_number(high))
  words <- ifelse(outside,
    paste("all below", ends[[1]], "or above", ends[[2]]), paste(ends[[1]], "to", ends[[2]])
  )
  ifelse(is.finite(low) | is.finite(high), words, "every value")
}

first_stage_words <- function(fit) {
  stage <- first_stage(fit)
  words <- sprintf(
    "First stage: %s (F = %s).", format_number(stage$estimate), format_number(stage$f.statistic)
  )
  names <- comparison_names(fit$trial)[estimated(fit)]
  if (is_anderson_rubin(fit)) {
    return(c(
      for_estimates(names, words),
      "The interval is the Anderson-Rubin set, and the p-value is that of the effect of assignment."
    ))
  }
  for_estimates(names, paste0(
    words, " Anderson-Rubin set: ", set_words(stage$ar.low, stage$ar.high, stage$ar.outside), "."
  ))
}
