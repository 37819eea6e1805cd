# The methods of a report, written from what each fit really did.

model_sentence <- function(model, trial) {
  blocks <- noun_words(trial, "blocks")
  if (is.null(trial$labels$blocks)) {
    return("compares the arms' means (Schochet et al., 2022)")
  }
  switch(model,
    interacted = paste(
      "compares the arms' means within each of the", blocks, "and pools these by their weights",
      "(Schochet et al., 2022)"
    ),
    restricted = paste(
      "compares the arms as a regression with fixed effects for the", blocks, "does, and so",
      "targets a precision-weighted mean of their effects (Schochet et al., 2022)"
    ),
    hajek = paste(
      "compares the arms' means, with each unit of assignment weighted inversely to its chance of",
      "the arm that it got (the Hajek estimator; Wang and Hansen, 2024)"
    )
  )
}

se_sentences <- c(
  design = "design-based",
  calibrated = paste(
    "calibrated by the correction of Bell and McCaffrey (2002), applied to cluster means, with",
    "Satterthwaite's degrees of freedom"
  ),
  CR0 = "cluster-robust, with no small-sample correction (CR0)",
  CR1 = "cluster-robust, with Stata's small-sample factor (CR1)",
  CR2 = paste(
    "cluster-robust and bias-reduced (CR2; Bell and McCaffrey, 2002), with Satterthwaite's degrees",
    "of freedom"
  )
)

# A paragraph for each result. After the first, each says only what differs from it.
methods_sections <- function(results, has_bounds) {
  said <- with_joined_subgroups(Map(methods_sentences, results, design_differences(results)))
  paragraphs <- unique(Filter(length, lapply(seq_along(results), function(i) {
    if (i == 1) said[[1]] else further_methods(results[[i]], said[[i]], said[[1]])
  })))
  version <- paste0(
    "We used the R package designate, version ", utils::packageVersion("designate"), "."
  )
  tests <- if (any(lengths(lapply(said, `[[`, "subgroups")) > 0)) {
    paste(
      "Tests of interaction use standard errors with the correction of Bell and McCaffrey (2002),",
      "and allow for any clusters that subgroups share."
    )
  }
  lapply(c(paragraphs, tests, if (has_bounds) bounds_methods, version), function(text) {
    sentences(unlist(text))
  })
}

# Analyses that differ only in their subgroups get one sentence, and so one paragraph.
with_joined_subgroups <- function(said) {
  rest <- lapply(said, function(own) own[names(own) != "subgroups"])
  lapply(seq_along(said), function(i) {
    own <- said[[i]]
    if (!is.null(own$subgroups)) {
      alike <- said[vapply(rest, identical, NA, rest[[i]])]
      variables <- unique(unlist(lapply(alike, `[[`, "subgroups")))
      own$subgroups <- paste(
        "Each level of", listed(variables, 20), "was analysed as its own trial."
      )
    }
    own
  })
}

further_methods <- function(result, own, main) {
  topics <- union(names(own), names(main))
  differs <- topics[!mapply(identical, own[topics], main[topics])]
  # What the main analysis did and this one did not must be said too, so then it says everything.
  dropped <- any(lengths(own[differs]) == 0)
  if (length(differs) == 0) {
    return(NULL)
  }
  told <- if (dropped) own else own[names(own) %in% differs]
  c(
    if (!any(c("subgroups", "compliers") %in% names(Filter(length, told)))) {
      paste0(
        "A further analysis", if (nzchar(result$name)) paste0(" (", result$name, ")"),
        if (dropped) " was as follows." else " differs as follows."
      )
    },
    told[c("subgroups", "compliers")], told[!names(told) %in% c("subgroups", "compliers")],
    if (!dropped) "All else is as in the main analysis."
  )
}

# By topic.
methods_sentences <- function(fit, design) {
  trial <- fit$trial
  either <- function(choices) paste(unique(choices), collapse = " or, for other estimates, ")
  any_made <- length(estimated(fit)) > 0
  list(
    question = question_sentences(fit), design = design, index = index_words(trial),
    subset = subset_words(trial),
    subgroups = if (!is.null(trial$labels$by)) in_quotes(variable_words(trial, trial$labels$by)),
    estimator = if (any_made) {
      paste0("The estimate ", either(vapply(used_by(fit, "model"), model_sentence, "", trial)), ".")
    },
    weights = weight_sentence(trial), scale = scale_sentence(fit),
    covariates = adjustment_sentences(fit), compliers = complier_sentences(trial),
    errors = if (any_made) {
      c(
        paste0("Standard errors are ", either(se_sentences[used_by(fit, "se_type")]), "."),
        design_variance_sentences(fit)
      )
    },
    level = paste0(
      "Intervals are at the ", signif(100 * (1 - fit$alpha), 6), "% level and use the t ",
      "distribution; tests are two-sided."
    ),
    multiplicity = if (fit$p_adjust != "none") {
      paste0(
        "P-values were adjusted over ", counted(sum(!is.na(fit$estimates$p.value)), "test"), " (",
        adjustment_words(fit), ")."
      )
    } else {
      "P-values are not adjusted for multiple tests."
    },
    missing = paste0(
      "Each outcome is analysed among the ", noun_words(trial, "persons"), " who have it",
      if (!is.null(trial$indices)) " (for an index, any of its parts)",
      if ("missing covariates" %in% trial$dropped$reason) " and every covariate", "."
    )
  )
}

question_sentences <- function(fit) {
  trial <- fit$trial
  arms <- arm_words(trial, unique(fit$estimates$term))
  c(
    paste0(
      "We estimated the effect on ",
      listed(in_quotes(variable_words(trial, trial$labels$outcomes)), 20),
      " of assigning ", noun_words(trial, if (has_clusters(trial)) "clusters" else "persons"),
      " to ",
      listed(arms, 20, "or"), " rather than ", arm_words(trial, trial$control), "."
    ),
    if (length(arms) > 1) {
      paste0(
        "Each arm is compared with the control on those two arms' data",
        if (!is.null(trial$labels$blocks)) {
          paste0(", in the ", noun_words(trial, "blocks"), " that hold both")
        },
        "."
      )
    }
  )
}

weight_sentence <- function(trial) {
  labels <- trial$labels
  by <- c(if (!weights_cancel(trial)) labels$weights, labels$exposure)
  persons <- noun_words(trial, "persons")
  equal <- noun_words(
    trial, if (trial$estimand == "individual") "persons" else paste0(trial$estimand, "s")
  )
  if (length(by) == 0) {
    return(paste("All", equal, "count equally."))
  }
  paste0(
    capitalized(persons), " are weighted by ", listed(in_quotes(variable_words(trial, by))),
    if (trial$estimand != "individual") paste0(", rescaled so that all ", equal, " count equally"),
    "."
  )
}

scale_sentence <- function(fit) {
  if (!is_ratio(fit)) {
    return(
      paste0("The effect is a ", sub("^difference", "difference in means", effect_name(fit)), ".")
    )
  }
  paste0(
    "The effect is a ", effect_name(fit), ", formed from the arms' means; its test and interval ",
    "are made on the log scale, by the delta method."
  )
}

adjustment_sentences <- function(fit) {
  if (length(fit$trial$covariates) == 0) {
    return("It is not adjusted for covariates.")
  }
  options <- fit$options
  c(
    paste0(
      "It is adjusted for ",
      listed(in_quotes(term_words(fit$trial, fit$trial$labels$covariates)), 50), ", with linear ",
      "slopes fitted to ",
      if (options$aggregate) "cluster means" else noun_words(fit$trial, "persons"),
      switch(options$slopes, block = " in each block", arm = " in each arm (Lin, 2013)"), "."
    ),
    if (has_notice(fit, "imputed")) {
      "Missing covariates got their mean and an indicator, or a category of their own."
    }
  )
}

complier_sentences <- function(trial) {
  if (!is.null(trial$labels$received)) {
    paste0(
      "The effect on compliers divides the effect of assignment by its effect on ",
      in_quotes(variable_words(trial, trial$labels$received)),
      if (is.null(trial$labels$by)) {
        ", and has the confidence set of Anderson and Rubin (1949) beside its interval"
      },
      ". It assumes that assignment acts only through taking part, and puts no one off."
    )
  }
}

design_variance_sentences <- function(fit) {
  options <- fit$options
  c(
    if (uses_small_block_variance(fit)) {
      "Blocks with one cluster in an arm enter by the spread of their effects (Imai et al., 2009)."
    },
    if (identical(options$covariate_df, "icc")) {
      "The covariates were charged the trace of their ICC matrix in degrees of freedom."
    } else if (!is.null(options$covariate_df)) {
      paste("The covariates were charged", options$covariate_df, "degrees of freedom.")
    },
    if (options$bound) {
      "The variance subtracts a lower bound on the variance of the clusters' effects."
    },
    if (options$collinearity) {
      "The variance is inflated for the collinearity of treatment and covariates."
    }
  )
}

uses_small_block_variance <- function(fit) {
  fit$options$model == "interacted" && any(pluck(fit$details, "small_blocks", 0L) > 0)
}
