# A trial over time. Its roster lists cluster-periods by stratum, and has a `timeline`, by which the
# engine refuses it to every request that would take a cluster's periods as independent. The trial
# also has the names of its `periods` in time order, and its `sequences` (see Sequences.java).

# Completes a trial whose design the engine holds. `strata` has the design's keys.
# `whole` has the ids of all the table's rows, and `baseline` is the argument, if there is one.
with_timeline <- function(trial, ids, strata, whole, baseline) {
  if (length(trial$arms) > 2) {
    abort_design(
      trial, "With `periods`, the treatment has two conditions, but ", code(trial$labels$treatment),
      " has ", listed(quoted(trial$arms), 8), ". Keep two with `subset`, or join some. ",
      "Set it to NA in a transition period."
    )
  }
  check_period_values(strata$periods, ids)
  periods <- checked_time_order(ids$periods, unique(strata$periods))
  trial$periods <- id_names(ids$periods, periods)
  rounds <- if (!is.logical(baseline)) baseline
  arms <- sort(unique(as.numeric(strata$arm)))[order(trial$arms != trial$control)]
  calendar <-
    trial_calendar(trial, whole, id_values(ids$periods, periods), id_values(ids$arm, arms), rounds)
  reply <- engine("timeline",
    block = match(strata$block, unique(strata$block)) - 1L,
    period = match(strata$periods, periods) - 1L, nest = trial$nest,
    treated = 1L - arm_code(trial, trial$control), calendar = calendar
  )
  if (!is.null(reply$problem)) abort_moved_clusters(trial, known_ids(ids$cluster, reply$clusters))
  trial$roster$timeline <- reply$timeline
  trial$sequences <- reply$sequences
  if (!is.null(rounds)) {
    check_baseline_periods(trial, whole$periods, calendar, rounds)
    trial$notices <- c(trial$notices, notice("rounds_before",
      periods = id_names(whole$periods, calendar$keys[calendar$early]),
      treatment = trial$labels$treatment
    ))
  } else if (!is.null(baseline) && !reply$treatment_changes) {
    check_treatment_changes(trial, ids$periods, baseline)
  }
  trial$notices <- c(trial$notices, timeline_notices(trial, reply))
  trial
}

abort_moved_clusters <- function(trial, clusters) {
  labels <- trial$labels
  abort_design(
    trial, "A cluster stays in the block in which it was assigned, but ", code(labels$blocks),
    " varies within ", named("cluster", clusters), " of ", code(labels$clusters),
    ". Give each cluster that block in every period, and leave the period out of `blocks`. Set ",
    "`nest = TRUE` only if these are different clusters that share an id."
  )
}

timeline_notices <- function(trial, reply) {
  by_period <- function(kind, counts, ...) {
    some <- counts > 0
    if (any(some)) notice(kind, periods = trial$periods[some], counts = counts[some], ...)
  }
  sequences <- trial$sequences
  labels <- trial$labels
  c(
    by_period("no_condition", reply$unassigned,
      treatment = labels$treatment, noun = row_noun(labels)
    ),
    by_period("absent_clusters", reply$absent),
    if (length(trial$periods) > 1 && length(sequences$of_cluster) == length(trial$roster$arm)) {
      notice("one_period_each", clusters = labels$clusters, periods = labels$periods)
    },
    if (sequences$layout != "crossover" && length(sequences$leavers) > 0) {
      notice("leavers", clusters = cluster_names(trial, sequences$leavers))
    }
  )
}

in_period <- function(clusters, periods) paste(as_text(clusters), "in period", periods)

# The positions of some units' periods.
unit_periods <- function(trial, units) {
  trial$roster$timeline$period[findInterval(units, cumsum(trial$roster$per_block)) + 1] + 1
}

# All the periods of one comparison's sample, whether or not the estimate uses them: its `cells` by
# sequence and period, the same by `conditions`, its `losses`, its `units` and their `sizes`, and
# its ICCs. Sequences count from 1, and periods are factors in time order.
period_table <- function(trial, index) {
  reply <- ask_comparisons(trial, index, "period_table")
  period <- function(positions) factor(trial$periods[positions], trial$periods)
  conditions <- c(trial$control, trial$comparisons[[index]]$arm)
  reply$cells$sequence <- as.integer(reply$cells$sequence + 1)
  for (name in c("cells", "conditions", "losses")) {
    reply[[name]]$period <- period(reply[[name]]$period + 1)
    reply[[name]]$condition <- conditions[reply[[name]]$condition + 1]
    reply[[name]] <- new_frame(reply[[name]])
  }
  units <- reply$units$unit
  reply$units <- new_frame(c(list(
    cluster = cluster_names(trial, units),
    sequence = trial$sequences$of_cluster[trial$roster$timeline$cluster[units + 1] + 1] + 1L,
    period = period(unit_periods(trial, units)),
    condition = trial$arms[trial$roster$arm[units + 1] + 1]
  ), reply$units[c("size", "mean")]))
  reply
}

# Adds the argument `baseline`, which only a trial over time has.
with_baseline <- function(arguments, baseline) {
  baseline <- withCallingHandlers(baseline, error = function(cause) {
    abort("`baseline` takes values, in quotes if they are text: ", conditionMessage(cause), ".")
  })
  arguments$asked$baseline <- !isTRUE(baseline)
  if (is.null(arguments$roles$ids$periods)) {
    return(arguments)
  }
  most <- if (is.logical(baseline)) 1 else most_periods
  if (!is.atomic(baseline) || !length(baseline) %in% seq_len(most) || anyNA(baseline)) {
    abort("`baseline` must be TRUE, FALSE, or the periods before treatment, as in `baseline = 0`.")
  }
  arguments$settings$baseline <- baseline
  arguments$uses_baseline <- !isFALSE(baseline)
  if (!is.logical(baseline)) {
    arguments$roles$before <- list(periods = baseline, control = arguments$settings$control)
  }
  arguments
}

ambiguity_notice <- function(trial) {
  count <- trial$sequences$ambiguous
  if (count > 0) notice("ambiguous_sequences", count = count)
}
