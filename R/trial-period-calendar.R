# What the whole table says of when a trial's clusters were treated; see Calendar.java.

# `ids` has the coded columns of all the table's rows, or of all its groups of rows, before any
# subset. They need not be coded as the trial's own are, so they are matched by value with its
# `periods`, in time order, and its `arms`, the control first. Returns the engine's calendar, with
# each period's key in `ids` and whether `baseline` names it.
trial_calendar <- function(trial, ids, periods, arms, baseline) {
  rows <- calendar_rows(trial, ids, arms)
  levels <- ids$periods$levels
  used <- if (is.null(levels)) as.numeric(periods) else match(periods, levels)
  keys <- union(used, rows$period)
  keys <- if (length(keys) <= most_periods) in_time_order(ids$periods, keys)
  if (is.null(keys) || is.unsorted(match(used, keys))) keys <- used
  rows <- lapply(rows, `[`, rows$period %in% keys)
  early <- is_named_period(ids$periods, keys, baseline)
  place <- match(rows$period, keys)
  list(
    times = period_times(ids$periods, keys), places = match(used, keys) - 1L, unit = rows$unit - 1L,
    place = place - 1L, condition = replace(rows$condition, early[place], 0L), keys = keys,
    early = early
  )
}

# The distinct rows of the trial's clusters that the roster may lack.
calendar_rows <- function(trial, ids, arms) {
  rows <- if (!is.null(trial$labels$subset)) {
    seq_along(ids$periods$values)
  } else if (anyNA(ids$treatment$values) || anyNA(ids$by$values)) {
    union(which(is.na(ids$treatment$values)), which(is.na(ids$by$values)))
  }
  if (length(rows) > 0) ids$periods$values <- joined_times(ids$periods) %||% ids$periods$values
  columns <- lapply(ids[c("clusters", "blocks", "treatment", "periods")], function(coded) {
    if (!is.null(coded)) replace(coded, "values", list(coded$values[rows]))
  })
  distinct <- !duplicated(row_codes(columns)) & is.finite(columns$periods$values)
  values <- function(coded) id_values(coded, as.numeric(coded$values[distinct]))
  cluster <- match(values(columns$clusters), trial$clusters)
  unit <- if (trial$nest) {
    blocks <- unit_blocks(trial, seq_along(trial$clusters) - 1)
    match(
      paste(cluster, match(values(columns$blocks), blocks)),
      paste(match(trial$clusters, trial$clusters), match(blocks, blocks))
    )
  } else {
    cluster
  }
  condition <- match(folded(as_text(values(columns$treatment))), folded(as_text(arms)), 3L) - 1L
  found <- list(
    unit = unit, period = as.numeric(columns$periods$values[distinct]),
    condition = condition
  )
  lapply(found, `[`, !is.na(unit))
}

# The periods that `baseline` names must exist, and lead their blocks.
check_baseline_periods <- function(trial, coded, calendar, baseline) {
  known <- vapply(seq_along(baseline), function(i) {
    any(is_named_period(coded, calendar$keys, baseline[i]))
  }, NA)
  if (!all(known)) {
    abort(
      "`baseline` has ", listed(quoted(period_text(baseline[!known]))), ", which is not a value ",
      "of ", code(coded$label), ". The periods are ",
      listed(quoted(id_names(coded, calendar$keys)), 10), "."
    )
  }
  timeline <- trial$roster$timeline
  early <- calendar$early[calendar$places + 1][timeline$period + 1]
  last <- stats::ave(early * timeline$period, timeline$block, FUN = max)
  skipped <- unique(timeline$period[!early & timeline$period < last])
  if (length(skipped) > 0) {
    abort(
      "`baseline` must name all the periods before treatment, but leaves out the earlier ",
      named("period", trial$periods[skipped + 1]), ". Name them all, or drop some with `subset`."
    )
  }
}

# A column that never changes may be the arm, in a file that has rounds before treatment too.
check_treatment_changes <- function(trial, coded, baseline) {
  timeline <- trial$roster$timeline
  first_arms <- trial$roster$arm[unit_periods(trial, seq_along(timeline$cluster) - 1) == 1]
  starts_untreated <- length(first_arms) > 0 && all(first_arms != timeline$treated)
  if (starts_untreated || !anyDuplicated(timeline$block)) {
    return(invisible())
  }
  # With a logical column of periods, FALSE could name one of them.
  if (isTRUE(baseline) || is.logical(coded$template)) {
    first <- trial$periods[1]
    abort(
      "The treatment ", code(trial$labels$treatment), " never changes within a cluster, so it ",
      "does not say when treatment began. If it is the arm, name the periods before treatment, ",
      "as in ", code(paste("baseline =", if (looks_numeric(first)) first else quoted(first))),
      ". If it had begun by the first period, set `baseline = FALSE`",
      if (is.logical(coded$template)) " and give the periods as numbers", "."
    )
  }
}
