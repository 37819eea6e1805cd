# How a fit of a trial over time differs from the usual one; see fit-family.R.

is_over_time <- function(trial) !is.null(trial$labels$periods)

# Such a trial has two arms, and its clusters do not cross over but from a shared baseline.
is_parallel_over_time <- function(trial) {
  isTRUE(startsWith(c(trial$sequences$layout, "")[1], "parallel"))
}

is_mixed <- function(fit) fit$options$model == "mixed"

period_family <- function(trial) {
  by_record <- is.null(trial$people)
  by_arm <- !by_record && is_parallel_over_time(trial)
  list(
    complete_design = with_timeline, reason = period_reason,
    unit_names = function(trial, units) {
      in_period(cluster_names(trial, units), trial$periods[unit_periods(trial, units)])
    },
    has_block_effects = FALSE, has_diagnostics = FALSE, has_attrition = FALSE,
    refuse_over_time = none,
    describe = describe_periods, baseline_source = without_timeline,
    calibrated_options = unchanged, test_notices = sequence_test_notices,
    read_assignments = read_assigned_sequences, planning_values = period_planning_values,
    planned_timing = earlier_timing,
    arm_noun = "condition", unit_noun = "cluster-period",
    model_name = function(fit) if (is_mixed(fit)) "mixed model" else "within periods",
    estimator_words = period_estimator_words, average_words = period_average_words,
    restricted_note = none,
    persons_words = function(trial, count) {
      persons <- noun_words(trial, "persons")
      if (by_record) {
        paste(counted(count, "record"), "of", persons)
      } else {
        paste(counted(count), persons)
      }
    },
    has_single_icc = FALSE,
    sequences_noun = if (has_two_arms(trial)) "arm" else "sequence",
    extra_columns = "icc_between", headcount = period_headcount, allows_for = "periods",
    summary_notes = if (by_record) period_notes["periods"], icc_note = period_notes[["icc"]],
    baseline_note = period_notes[["baseline"]],
    figures = function(fit) c("sequences", "design"),
    flow_plot = if (by_arm) arm_flow_plot else staircase_plot,
    flow_part = function(main, figure) {
      c(if (by_arm) arm_flow_part(main, figure), period_flow_part(main, figure))
    }
  )
}

period_reason <- function(trial, index, reason) {
  if (reason == "no_shared_block") {
    notice("no_period_with_both", periods = trial$labels$periods, blocks = trial$labels$blocks)
  }
}

# Opens the trial to a description of its persons, whose tests must then be left out.
without_timeline <- function(source, tests) {
  if (tests) {
    abort(
      "`tests` does not apply to the conditions of a trial with `periods`. Compare the sequences, ",
      "as in baseline_table(~sequence, data, clusters, covariates = ~ age + sex, tests = TRUE)."
    )
  }
  source$trial$roster$timeline <- NULL
  source$trial$labels[c("clusters", "trials")] <- NULL
  source$analysed <- source$analysed && !is_mixed(source)
  source$options$model <- "auto"
  replace(source, "tested", FALSE)
}

sequence_test_notices <- function(fit, moved, ...) {
  sequences <- fit$trial$sequences
  c(
    notice("sequences_permuted", blocks = !is.null(fit$trial$labels$blocks)),
    ambiguity_notice(fit$trial),
    if (any(unlist(sequences$conditions) < 0)) notice("sequence_gaps"),
    if (any(moved)) notice("tested_differs", mixed = is_mixed(fit))
  )
}

# Its clusters are in both conditions, and so the conditions' counts of them cannot be added.
period_headcount <- function(fit, rows) {
  if (nrow(fit$estimates) == 1) {
    return(fit$flow)
  }
  people <- fit$trial$comparisons[[rows$estimate_index[1]]]$people
  list(nobs = people$all %||% (rows$treated_persons + rows$control_persons))
}

earlier_timing <- function(fit) {
  schedule <- do.call(rbind, fit$trial$sequences$conditions)
  list(schedule = named_schedule(replace(schedule, schedule < 0, NA)), model = fit$options$model)
}

# Without an ICC there is no autocorrelation to take.
period_planning_values <- function(fit, index, ...) {
  earlier <- ask_about(fit, index, "plan", question = "earlier_periods")
  earlier$values <- Filter(Negate(is.na), earlier$values)
  c(earlier, list(
    schedule = earlier_timing(fit)$schedule, adjusted = length(fit$trial$labels$covariates) > 0,
    no_baseline = isFALSE(fit$options$baseline), notes = earlier_periods_notes,
    unblocked_note = period_notes[["unblocked"]]
  ))
}
