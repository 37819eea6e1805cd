# The result record: what each estimate is. As with stats::family(), all that differs between kinds
# of outcome, and between scales, is in the two tables here. Other files only read the record.

# `has_sd`: persons' outcomes have a standard deviation, and so an effect size and an ICC.
# `has_events`: each arm has a count of events. `multiplier`: documents show differences times this.
# `arm_summary`: how tables show one arm's outcome; a name in `arm_summaries`.
# `measures`: the name and the abbreviation of an effect, on each scale that applies.
kinds_of_outcome <- list(
  mean = list(
    has_sd = TRUE, has_events = FALSE, multiplier = 1, arm_summary = "mean",
    measures = list(
      difference = c("difference", "MD"), ratio = c("ratio of means", "RoM"),
      odds_ratio = c("marginal odds ratio", "OR")
    )
  ),
  risk = list(
    has_sd = TRUE, has_events = TRUE, multiplier = 100, arm_summary = "share",
    measures = list(
      difference = c("risk difference", "RD"), ratio = c("risk ratio", "RR"),
      odds_ratio = c("marginal odds ratio", "OR")
    )
  ),
  rate = list(
    has_sd = FALSE, has_events = TRUE, multiplier = 1, arm_summary = "rate",
    measures = list(
      difference = c("rate difference", "IRD"), ratio = c("rate ratio", "IRR")
    )
  ),
  # The engine makes a pseudo-outcome for each of the rest; see fit-pseudo.R.
  hazard = list(
    has_sd = FALSE, has_events = TRUE, multiplier = 1, arm_summary = "follow_up",
    measures = list(ratio = c("hazard ratio", "HR"))
  ),
  cumulative_risk = list(
    has_sd = FALSE, has_events = TRUE, multiplier = 100, arm_summary = "risk",
    measures = list(
      difference = c("risk difference", "RD"), ratio = c("risk ratio", "RR"),
      odds_ratio = c("marginal odds ratio", "OR")
    )
  ),
  mean_time = list(
    has_sd = FALSE, has_events = TRUE, multiplier = 1, arm_summary = "mean_time",
    measures = list(
      difference = c("difference in restricted mean time", "RMTD"),
      ratio = c("ratio of restricted mean times", "RMTR")
    )
  ),
  cause_hazard = list(
    has_sd = FALSE, has_events = TRUE, multiplier = 1, arm_summary = "follow_up",
    measures = list(ratio = c("cause-specific hazard ratio", "HR"))
  ),
  time_lost = list(
    has_sd = FALSE, has_events = TRUE, multiplier = 1, arm_summary = "mean_time",
    measures = list(
      difference = c("difference in time lost", "RMTLD"), ratio = c("ratio of time lost", "RMTLR")
    )
  ),
  rank = list(
    has_sd = FALSE, has_events = FALSE, multiplier = 1, arm_summary = "median",
    measures = list(win_difference = c("win difference", "WD"))
  )
)

# `null` is the value of no effect as it is shown, and so after any exponentiation.
effect_scales <- list(
  difference = list(null = 0, exponentiate = FALSE),
  ratio = list(null = 1, exponentiate = TRUE),
  odds_ratio = list(null = 1, exponentiate = TRUE),
  win_difference = list(null = 0, exponentiate = FALSE)
)

# The one place where the kind of outcome is decided. Each comparison keeps its own.
with_outcome_kinds <- function(trial) {
  kind <- family_of(trial)$outcome_kind
  rate <- !is.null(trial$labels$exposure)
  trial$comparisons <- lapply(trial$comparisons, function(comparison) {
    binary <- isTRUE(trial$samples[[comparison$sample]]$binary)
    comparison$kind <- kind %||% if (rate) "rate" else if (binary) "risk" else "mean"
    comparison
  })
  trial
}

outcome_kinds <- function(trial) pluck(trial$comparisons, "kind", "")

# Each fact of the kinds of outcome, as a vector by kind.
kind_facts <- sapply(c("has_sd", "has_events", "multiplier", "arm_summary"), function(name) {
  sapply(kinds_of_outcome, `[[`, name)
}, simplify = FALSE)

kind_fact <- function(kinds, name) as.vector(kind_facts[[name]][kinds])

# A data frame with a row for each of a trial's comparisons.
new_record <- function(trial, scale) {
  outcomes <- pluck(trial$comparisons, "outcome", "")
  per <- trial$labels$exposure
  time <- function(names, field) {
    known <- !is.null(names) && !is.null(trial$column_labels)
    if (known) time_field(trial, names, field) else NA_character_
  }
  record <- c(measure_columns(outcome_kinds(trial), scale), list(
    outcome = outcomes, unit = time(outcomes, "unit"), calendar = time(outcomes, "calendar"),
    per = per %||% NA_character_, per_unit = time(per, "unit")
  ))
  for (i in which(record$arm_summary == "median")) {
    if (!is.null(category_counts(trial, i))) record$arm_summary[i] <- "categories"
  }
  new_frame(lapply(record, rep_len, length(outcomes)))
}

measure_columns <- function(kinds, scale) {
  terms <- vapply(kinds_of_outcome[kinds], function(kind) kind$measures[[scale]], character(2))
  c(
    list(kind = kinds, scale = scale, measure = terms[1, ], abbreviation = terms[2, ]),
    effect_scales[[scale]], lapply(kind_facts, function(facts) as.vector(facts[kinds]))
  )
}

has_scale <- function(record, scale) {
  all(vapply(kinds_of_outcome[record$kind], function(kind) scale %in% names(kind$measures), NA))
}

measure_names <- function() {
  unique(unlist(lapply(kinds_of_outcome, function(kind) vapply(kind$measures, `[`, "", 1))))
}

# Each measure's `name` and `letters`, or those that the user's labels give it.
labelled_measures <- function(record, trial) {
  names <- record$measure %||% NA_character_
  own <- unname((trial$own_labels$.measures %||% character())[names])
  initials <- toupper(gsub("(?<=\\w)\\w+|\\W", "", own, perl = TRUE))
  list(name = first_known(own, names), letters = first_known(initials, record$abbreviation))
}

# The record of effects that each combine some of a fit's estimates, whose positions are listed in
# `sources`. They keep a unit only if their estimates share it.
derived_record <- function(fit, sources) {
  distinct <- unique(sources)
  shared <- function(values, otherwise = NA_character_) {
    vapply(distinct, USE.NAMES = FALSE, FUN.VALUE = "", function(i) {
      if (length(unique(values[i])) == 1) values[i[1]] else otherwise
    })
  }
  record <- lapply(fit$record, `[`, NA_integer_)
  units <- c("outcome", "unit", "calendar", "per", "per_unit")
  record[units] <- lapply(fit$record[units], shared)
  measures <- measure_columns(shared(fit$record$kind, "mean"), fit$options$scale)
  record[names(measures)] <- measures
  rows <- match(sources, distinct)
  new_frame(lapply(record, function(column) rep_len(column, length(distinct))[rows]))
}

# Effect sizes have no unit.
effect_size_record <- function(fit) {
  record <- fit$record
  record[c("measure", "abbreviation", "multiplier")] <- list("effect size", "ES", 1)
  record[c("unit", "calendar")] <- NA_character_
  record
}

# The record of a result, or of a table of effects. Other objects have none.
result_record <- function(x) if (is.data.frame(x)) attr(x, "record") else x[["record"]]

is_ratio <- function(x) any(result_record(x)$exponentiate)

# One name for all of a result's effects. Risks that stand beside means are named as means.
effect_name <- function(x) {
  record <- result_record(x)
  if (length(unique(record$measure)) == 1) {
    return(labelled_measures(record[1, ], if (!is.data.frame(x)) x[["trial"]])$name)
  }
  kinds_of_outcome$mean$measures[[record$scale[1]]][1]
}
