# The topics that say what a fit estimates, and for whom; see method_topics.

# The console's title has the names in the code, and a document's has their labels.
fit_title <- function(fit, form = "console") {
  trial <- fit$trial
  labels <- trial$labels
  arms <- unique(fit$estimates$term)
  effect <- family_of(fit)$effect_words(fit, form)
  if (form == "console") {
    each <- paste("each", if (is.null(trial$factors)) labels$treatment else "arm")
    return(paste0(
      capitalized(effect), " ", listed(labels$outcomes), sprintf(" per %s", rate_denominator(fit)),
      ": ",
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
  outcomes <- few(quoted_labels(trial, labels$outcomes), 2, tolower(family_of(fit)$outcome_noun))
  paste0(
    design, ": ", sub("(on|for) ([0-9,]+ visits)$", "at \\2", paste(effect, outcomes)),
    sprintf(", by %s", quoted_labels(trial, labels$by))
  )
}

mean_effect_words <- function(fit, form) {
  if (is_ratio(fit)) {
    return(paste(effect_name(fit), "for"))
  }
  if (form == "console") "average effect on" else "effect on"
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
      average <- family_of(fit)$average_words(fit, unit)
      paste0(
        "Estimand: ", average, sprintf(", weighted by %s", weights),
        if (fit$options$se_type == "blocks") ", in a population of blocks like these", "."
      )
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

parallel_average_words <- function(fit, unit) {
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

method_topics$scale <- function(fit, form) if (form == "report") family_of(fit)$scale_words(fit)

mean_scale_words <- function(fit) {
  name <- effect_name(fit)
  paste0("The effect is a ", name, if (name == "difference") " in means", if (is_ratio(fit)) {
    paste(
      ", formed from the arms' means; its test and interval are made on the log scale, by the",
      "delta method"
    )
  }, ".")
}

method_topics$sample <- function(fit, form) {
  if (form != "console") {
    subset_words(fit$trial)
  } else if (length(estimated(fit)) > 0) {
    paste0("Sample: ", sample_words(fit$trial, fit$flow), ".")
  }
}

subset_words <- function(trial) sprintf("Sample: %s.", code_words(trial, trial$labels$subset))

sample_words <- function(trial, counts) {
  labels <- trial$labels
  clusters <- labels$clusters %||% "one a row"
  paste0(
    if (length(labels$outcomes) > 1) "up to ",
    if (is.null(counts$records)) {
      counted(counts$nobs, row_noun(labels))
    } else {
      paste0(
        counted(counts$nobs, "person"), " (", labels$persons, "; ", counted(counts$records, "row"),
        ")"
      )
    },
    if (has_clusters(trial)) {
      sprintf(" in %s (%s)", counted(counts$n_clusters, "cluster"), clusters)
    } else {
      ", each assigned alone"
    },
    sprintf(", %s (%s)", counted(counts$n_blocks, "block"), labels$blocks),
    sprintf(", where %s", labels$subset)
  )
}

method_topics$missing <- function(fit, form) family_of(fit)$missing_words(fit, form)

complete_case_words <- function(fit, form) {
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
