# The topics that say how a fit's estimates were made; see method_topics.

# A report's form has the name of the blocks in place of %s.
model_wordings <- list(
  interacted = list(
    console = "interacted", footnote = "block effects pooled by weight",
    report = paste(
      "compares the arms' means within each of the %s, and averages these differences in",
      "proportion to the total weight of each (Schochet et al., 2022)"
    )
  ),
  restricted = list(
    console = "restricted", footnote = "block fixed effects",
    report = paste(
      "compares the arms as a regression with fixed effects for the %s does, and so targets a",
      "precision-weighted mean of their effects (Schochet et al., 2022)"
    )
  ),
  hajek = list(
    console = "Hajek", footnote = "Hajek estimator", cites = "wang_hansen",
    report = paste(
      "compares the arms' means, with each unit of assignment weighted by the inverse of its",
      "probability of assignment to its arm (the Hajek estimator; Wang and Hansen, 2024)"
    )
  )
)

error_wording <- function(console, report = console, footnote = console, cites = NULL) {
  list(
    console = console, footnote = footnote, report = paste(report, collapse = " "), cites = cites
  )
}

error_wordings <- list(
  design = error_wording("design-based"),
  calibrated = error_wording("calibrated", c(
    "calibrated by the correction of Bell and McCaffrey (2002), applied to cluster means, with",
    "Satterthwaite's degrees of freedom"
  ), footnote = "design-based, with a small-sample correction", cites = "bell_mccaffrey"),
  blocks = error_wording("between-block", c(
    "estimated from the variation between the blocks, with the correction of Bell and McCaffrey",
    "(2002), so that the intervals are for a population from which the blocks were drawn"
  ), footnote = "for a population of blocks like these", cites = "bell_mccaffrey"),
  CR0 = error_wording(
    "cluster-robust (CR0)", "cluster-robust, with no small-sample correction (CR0)"
  ),
  CR1 = error_wording(
    "cluster-robust (CR1)", "cluster-robust, with Stata's small-sample factor (CR1)"
  ),
  CR2 = error_wording("cluster-robust (CR2)", c(
    "cluster-robust and bias-reduced (CR2; Bell and McCaffrey, 2002), with Satterthwaite's degrees",
    "of freedom"
  ), cites = "bell_mccaffrey")
)

se_names <- in_form(error_wordings, "console")

adjustment_names <- c(
  holm = "Holm", BH = "Benjamini-Hochberg", BKY = "Benjamini-Krieger-Yekutieli",
  "westfall-young" = "Westfall-Young"
)

either_of <- function(choices) paste(choices, collapse = " or, for other estimates, ")

method_topics$estimator <- function(fit, form) {
  if (length(estimated(fit)) > 0) family_of(fit)$estimator_words(fit, form)
}

parallel_estimator_words <- function(fit, form) {
  trial <- fit$trial
  models <- in_form(model_wordings[used_by(fit, "model")], form)
  blocks <- if (!is.null(trial$labels$blocks)) noun_words(trial, "blocks")
  switch(form,
    console = paste0("Method: ", method_line(fit), "."),
    footnote = if (!is.null(blocks) || has_clusters(trial)) {
      paste0(
        "Estimates allow for the assignment of ", if (is.null(blocks)) "whole ",
        assigned_words(trial),
        sprintf(" within %s (%s)", blocks, paste(models, collapse = "; for some, ")), "."
      )
    },
    report = if (is.null(blocks)) {
      "The estimate compares the arms' means (Schochet et al., 2022)."
    } else {
      paste0("The estimate ", gsub("%s", blocks, either_of(models), fixed = TRUE), ".")
    }
  )
}

# The console names each estimate's model and standard error together, and says why they were used.
method_line <- function(fit) {
  details <- fit$details[estimated(fit)]
  options <- fit$options
  models <- pluck(details, "model", "")
  errors <- pluck(details, "se_type", "")
  methods <- paste(in_form(model_wordings[models], "console"), "model,", se_names[errors])
  small <- range(pluck(details, "small_blocks", 0L))
  whole <- pluck(details, "kept_whole", FALSE)
  why <- if (options$model == "auto") {
    c(
      if (small[2] > 0) {
        paste(
          paste(counted(unique(small)), collapse = " to "),
          if (all(small == 1)) "block has" else "blocks have", "a single cluster in an arm"
        )
      },
      if (any(whole)) "some blocks lack an arm within a subgroup",
      if (any(models == "hajek" & pluck(details, "small_blocks", 0L) == 0 & !whole)) {
        "the blocks' few, unequal clusters could bias the interacted model"
      }
    )
  }
  tuning <- tuning_words(options, "console")
  paste0(
    paste(unique(methods), "standard error", collapse = " or "),
    if (length(tuning) > 0) paste0(" (", toString(tuning), ")"),
    if (length(why) > 0) paste(", because", listed(why))
  )
}

# The options that change the design-based variance.
tuning_words <- function(options, form) {
  charged <- options$covariate_df
  chosen <- c(options$bound, options$collinearity)
  switch(form,
    console = c(sprintf("covariate_df = %s", charged), rev(c("bound", "collinearity")[chosen])),
    footnote = c(
      "less a bound on the variance of the effects", "inflated for collinearity"
    )[chosen],
    report = c(
      if (identical(charged, "icc")) {
        "The covariates were charged the trace of their ICC matrix in degrees of freedom."
      } else {
        sprintf("The covariates were charged %s degrees of freedom.", charged)
      },
      c(
        "The variance subtracts a lower bound on the variance of the clusters' effects.",
        "The variance is inflated for the collinearity of treatment and covariates."
      )[chosen]
    )
  )
}

method_topics$errors <- function(fit, form) {
  if (length(estimated(fit)) == 0) {
    return(NULL)
  }
  errors <- in_form(error_wordings[used_by(fit, "se_type")], form)
  tuning <- tuning_words(fit$options, form)
  switch(form,
    footnote = {
      errors[length(errors) > 1 & names(errors) == "design"] <- "without it"
      errors <- paste(errors[sort(names(errors))], collapse = " or, for some, ")
      paste0("Standard errors are ", toString(c(errors, if (length(tuning)) listed(tuning))), ".")
    },
    report = c(
      paste0("Standard errors are ", either_of(errors), "."),
      if (fit$options$model == "interacted" && any(pluck(fit$details, "small_blocks", 0L) > 0)) {
        citing("imai", paste(
          "For blocks with one cluster in an arm, the variance is estimated from the variation",
          "between those blocks' effects (Imai et al., 2009)."
        ))
      },
      if (any(pluck(fit$details, "few_events_added", FALSE))) {
        paste(
          "An arm with fewer than five events (or non-events) adds to the variance the square of",
          "what one more would add to its mean."
        )
      },
      tuning
    )
  )
}

method_topics$level <- function(fit, form) {
  if (form == "report") {
    paste0(
      "Intervals are at the ", signif(100 * (1 - fit$alpha), 6), "% level and use the t ",
      "distribution; tests are two-sided."
    )
  }
}

method_topics$multiplicity <- function(fit, form) {
  if (fit$p_adjust == "none") {
    return(if (form == "report") "P-values are not adjusted for multiple tests.")
  }
  name <- adjustment_names[[fit$p_adjust]]
  sharpened <- fit$p_adjust == "BKY"
  method <- paste0(name, if (sharpened) " sharpened q-values")
  tests <- counted(sum(!is.na(family_p_values(fit))), "test")
  switch(form,
    console = paste0("Adjusted p-values: ", name, "."),
    footnote = paste0(
      "Adjusted p-values: ", method, ", over ", tests,
      if (has_notice(fit, "family")) ", with an index and its own parts each counted",
      if (sharpened) "; these can be smaller than the p-values", "."
    ),
    report = paste0("P-values were adjusted over ", tests, " (", method, ").")
  )
}

parallel_model_name <- function(fit) {
  models <- if (is_fit(fit)) in_form(model_wordings[used_by(fit, "model")], "console")
  paste(toString(models), "model")
}
