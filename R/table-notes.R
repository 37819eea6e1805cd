# The footnotes of a table of impacts, from what each fit really did.

# What is true of every fit is said once. The rest follows a mark, which the fit's rows carry.
impact_notes <- function(fits) {
  each <- Map(c, lapply(fits, fit_notes), design_differences(fits))
  general <- lapply(fits, subgroup_note)
  common <- union(Reduce(intersect, each), unlist(general))
  own <- vapply(each, function(notes) paste(setdiff(notes, common), collapse = " "), "")
  distinct <- setdiff(own, "")
  count <- seq_along(distinct) - 1
  marks <- strrep(c("\u2020", "\u2021", "\u00a7", "\u00b6")[count %% 4 + 1], count %/% 4 + 1)
  list(
    text = c(common, sprintf("%s\u00a0%s", marks, distinct)),
    marks = c(marks, "")[match(own, c(distinct, ""))]
  )
}

# For each fit, the parts of its design in which some of the fits differ.
design_differences <- function(fits) {
  parts <- vapply(fits, FUN.VALUE = character(4), function(fit) {
    trial <- fit$trial
    rows <- trial$data_rows
    column <- function(role) c(variable_words(trial, trial$labels[[role]]), "none")[1]
    c(
      paste0(c("Arms", "Clusters", "Blocks"), ": ", vapply(
        c("treatment", "clusters", "blocks"), column, ""
      ), "."),
      paste0("Data: ", if (is.null(rows)) "a database table" else counted(rows, "row"), ".")
    )
  })
  differ <- rowSums(parts != parts[, 1]) > 0
  lapply(seq_along(fits), function(i) parts[differ, i])
}

fit_notes <- function(fit) {
  trial <- fit$trial
  c(
    if (length(estimated(fit)) > 0) c(estimator_note(fit), error_note(fit)),
    weighting_words(trial), covariate_note(fit), subset_words(trial), index_words(trial),
    subgroup_note(fit), complier_note(fit), adjustment_note(fit), caution_notes(fit)
  )
}

estimator_note <- function(fit) {
  trial <- fit$trial
  assigned <- noun_words(trial, if (has_clusters(trial)) "clusters" else "persons")
  if (is.null(trial$labels$blocks)) {
    return(
      if (has_clusters(trial)) paste0("Estimates allow for the assignment of whole ", assigned, ".")
    )
  }
  estimators <- c(
    interacted = "block effects pooled by weight", hajek = "Hajek estimator",
    restricted = "block fixed effects"
  )[used_by(fit, "model")]
  paste0(
    "Estimates allow for the assignment of ", assigned, " within ", noun_words(trial, "blocks"),
    " (", paste(estimators, collapse = "; for some, "), ")."
  )
}

error_note <- function(fit) {
  names <- replace(se_names, "calibrated", "design-based, with a small-sample correction")
  used <- used_by(fit, "se_type")
  if (length(used) > 1) names["design"] <- "without it"
  options <- fit$options
  tuning <- c(
    if (options$bound) "less a bound on the variance of the effects",
    if (options$collinearity) "inflated for collinearity"
  )
  paste0(
    "Standard errors are ", paste(names[sort(used)], collapse = " or, for some, "),
    if (length(tuning) > 0) paste0(", ", listed(tuning)), "."
  )
}

weights_words <- function(trial) {
  if (!is.null(trial$labels$weights)) {
    paste0("Weights: ", variable_words(trial, trial$labels$weights), ".")
  }
}

weighting_words <- function(trial) {
  c(if (!weights_cancel(trial)) weights_words(trial), equal_weight_words(trial))
}

equal_weight_words <- function(trial) {
  if (trial$estimand != "individual") {
    paste0("All ", noun_words(trial, paste0(trial$estimand, "s")), " have the same total weight.")
  }
}

covariate_note <- function(fit) {
  trial <- fit$trial
  if (length(trial$covariates) == 0) {
    return("No covariates are used.")
  }
  options <- fit$options
  slopes <- c(
    if (options$slopes != "common") paste("for each", options$slopes),
    if (options$aggregate) "from cluster means"
  )
  paste0(
    "Covariates", if (length(slopes) > 0) paste0(", with slopes ", paste(slopes, collapse = " ")),
    ": ", paste(term_words(trial, trial$labels$covariates), collapse = "; "),
    ".", if (has_notice(fit, "imputed")) {
      # A fit of version 1.1.0 does not say which covariates had gaps.
      imputed <- listed(in_quotes(variable_words(trial, trial$imputed)), 50)
      paste0(" Missing values", if (nzchar(imputed)) " of ", imputed, " were imputed.")
    }
  )
}

has_notice <- function(fit, kind) kind %in% pluck(fit$notices, "kind", "")

subset_words <- function(trial) {
  if (!is.null(trial$labels$subset)) {
    paste0("Sample: ", variable_words(trial, trial$labels$subset), ".")
  }
}

index_words <- function(trial) {
  vapply(unique(trial$indices$outcome), USE.NAMES = FALSE, FUN.VALUE = "", function(outcome) {
    weights <- trial$indices$weight[trial$indices$outcome == outcome]
    paste0(
      in_quotes(variable_words(trial, outcome)), " averages ",
      listed(in_quotes(part_words(trial, outcome)), 20), ", each in ",
      index_unit_words(trial$indices, outcome),
      if (!is.null(trial$labels$subset)) " in this sample", ", with ",
      if (diff(range(weights)) < 1e-12) {
        "equal weights (Kling et al., 2007)."
      } else {
        "inverse-covariance weights (Anderson, 2008)."
      }
    )
  })
}

subgroup_note <- function(fit) {
  if (!is.null(fit$trial$labels$by)) {
    paste(
      "Each subgroup is analysed as its own trial; the test of interaction, that their effects are",
      "equal, has a small-sample correction."
    )
  }
}

complier_note <- function(fit) {
  received <- fit$trial$labels$received
  if (!is.null(received)) {
    paste0(
      "The effect on compliers is that of assignment, divided by its effect on ",
      in_quotes(variable_words(fit$trial, received)), "; the arms' own figures are of everyone."
    )
  }
}

adjustment_words <- function(fit) {
  paste0(adjustment_names[[fit$p_adjust]], if (fit$p_adjust == "BKY") " sharpened q-values")
}

adjustment_note <- function(fit) {
  if (fit$p_adjust != "none") {
    paste0(
      "Adjusted p-values: ", adjustment_words(fit), ", over ",
      counted(sum(!is.na(fit$estimates$p.value)), "test"),
      if (has_notice(fit, "family")) ", with an index and its own parts each counted",
      if (fit$p_adjust == "BKY") "; these can be smaller than the p-values", "."
    )
  }
}

lacking_blocks_words <- function(trial, of = NULL) {
  paste0(capitalized(noun_words(trial, "blocks")), " that lack an arm are left out", of, ".")
}

# What a reader must know before trusting a row.
caution_notes <- function(fit) {
  reasons <- unique(pluck(fit$details, "reason", NA_character_))
  c(
    if (has_notice(fit, "blocks")) lacking_blocks_words(fit$trial),
    if (has_notice(fit, "covariate_clusters")) {
      paste0("Missing covariates removed some whole ", noun_words(fit$trial, "clusters"), ".")
    },
    if (!isTRUE(all(fit$estimates$std.error > 0)) && !is.null(fit$trial$labels$by)) {
      "A subgroup with no standard error is left out of the test."
    },
    refit_note(fit, "whole_sample"),
    if (has_notice(fit, "few_df")) {
      paste("A test has fewer than", few_df, "degrees of freedom, and leans on normality.")
    },
    interval_cautions(fit),
    if (has_notice(fit, "weak")) "The first stage is weak, so the interval may mislead.",
    sprintf("NA: %s", for_readers(fit$trial, reasons[!is.na(reasons)]))
  )
}
