# How the fits that keep everyone assigned differ from the usual one; see fit-family.R. Their words
# are in words-on-lost.R.

# Each sample of a fit with response weights has a `completion`; see Completion.java.
response_family <- function(trial) {
  list(
    counts_respondents = TRUE, printed_sections = response_sections,
    predictor_names = trial$response$columns, further_variables = trial$response$terms,
    keeps_lost = TRUE, analysis_name = "Response weights", usual_name = "Complete cases",
    missing_words = response_words,
    observed = function(trial) {
      trial$samples <- lapply(trial$samples, function(sample) {
        sample$completion$observed %||% sample
      })
      trial
    },
    refuse_tipping = none, refuse_randomization = refuse_randomization,
    planning_values = observed_planning_values,
    summary_caveat = "With response weights, N and the summaries are of those with the outcome.",
    flow_end = "With the outcome",
    flow_note = function(...) "The estimate is for everyone assigned, by response weights."
  )
}

visits_family <- function() {
  list(
    analysis_name = "All visits", outcome_noun = "Visit", all_outcomes = "Across visits",
    unit_name = "visits",
    main_outcome = function(trial) trial$comparisons[[max(formed(trial))]]$outcome,
    default_contrasts = mean_over_visits, flow_lines = seen_at_visits,
    figures = function(fit) c("visits", "clusters", "blocks")
  )
}

# Only a mids object says what was `observed` before the imputation.
imputed_family <- function() {
  list(
    keeps_lost = TRUE, analysis_name = "Multiple imputation", usual_name = "Complete cases",
    missing_words = imputed_words,
    observed = function(trial) {
      if (is.null(trial$observed)) trial else as_read_again(trial, trial$observed)
    },
    refuse_randomization = refuse_randomization, planning_values = observed_planning_values,
    has_diagnostics = FALSE, test_arms = test_joint_estimates,
    summary_caveat = "The summaries of imputed data are of everyone, averaged over the sets.",
    flow_end = "With the outcome",
    flow_note = function(trial) {
      paste(
        "The estimate is for everyone assigned, by multiple imputation.",
        if (is.null(trial$observed)) "Imputed outcomes are counted as if they were observed."
      )
    }
  )
}

refuse_randomization <- function(...) {
  paste0(
    "A randomization test needs outcomes that do not depend on the assignment, and response ",
    "weights and imputed values do. Test a fit of the observed outcomes instead."
  )
}

refuse_tipping <- function(...) {
  paste(
    "A tipping point needs a fit with response weights, which give those lost an outcome that can",
    "be shifted. Fit the observed data with `response`, as in update(fit, response = ~1)."
  )
}

observed_planning_values <- function(fit, ...) {
  parallel_planning_values(replace(fit, "trial", list(observed_trial(fit$trial))), ...)
}

# A contrast for each arm, in each subgroup.
mean_over_visits <- function(fit) {
  keys <- comparison_keys(fit$trial)
  keys <- keys[keys_vary(keys) & names(keys) %in% c("term", "subgroup")]
  places <- if (length(keys) > 0) paste0(" (", joined_keys(keys), ")")
  names <- rep_len(paste0("Mean over visits", places), nrow(fit$estimates))
  sapply(unique(names), function(name) (names == name) / sum(names == name), simplify = FALSE)
}

# The lines of a flow diagram that count one arm at the other visits.
seen_at_visits <- function(trial, arm, outcome) {
  vapply(setdiff(
    trial$labels$outcomes, outcome
  ), USE.NAMES = FALSE, FUN.VALUE = "", function(visit) {
    counts <- flow_counts(trial, visit)
    paste0(
      variable_words(trial, visit), ": ", counted(sum(counts$persons[counts$arm == arm])), " seen"
    )
  })
}

# A row for each arm of each sample, with what its weights came to.
response_table <- function(trial) {
  firsts <- intersect(which(!duplicated(pluck(trial$comparisons, "sample", 0L))), formed(trial))
  table <- stack_comparisons(trial, firsts, function(i) {
    arms <- trial$samples[[trial$comparisons[[i]]$sample]]$completion$arms
    figures <- c("assigned", "respondents", "largest_weight", "effective_size")
    c(
      list(arm = trial$arms[pluck(arms, "arm", 0L) + 1]),
      sapply(figures, pluck, items = arms, missing = 0, simplify = FALSE)
    )
  })
  table[names(table) != "term"]
}

response_sections <- function(fit) {
  list(heading("Response weights"), grid(response_table(fit$trial), most = 40))
}
