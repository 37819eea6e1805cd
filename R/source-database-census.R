# The database counts each group's rows by their fate, as the engine does for a data frame.

# The sums and extremes of one measure, named as "used_1".
measure_sql <- function(rows, measure) {
  persons <- persons_sql(rows)
  weight <- weight_sql(rows)
  used <- fate_sql(rows, measure, "used")
  first <- c(rows$measures[[measure]], "0.0e0")[1]
  value <- c(outcomes_sql(rows, measure), "0.0e0")[1]
  sums <- c(
    vapply(fates, function(fate) sql_count(fate_sql(rows, measure, fate), persons), ""),
    weight_total = sql_count(used, paste(persons, "*", weight)),
    weight_squares = sql_count(used, paste(persons, "*", weight, "*", weight)),
    total = sql_count(used, first),
    exposure = if ("t" %in% names(rows$values)) sql_count(used, "t"),
    low = sprintf("MIN(CASE WHEN %s THEN %s END)", used, value),
    high = sprintf("MAX(CASE WHEN %s THEN %s END)", used, value),
    others = sql_count(sprintf("%s AND %s NOT IN (0, 1)", used, first))
  )
  stats::setNames(sums, paste0(names(sums), "_", measure))
}

# Adds `groups` to the description of the rows: each group's keys, and its rows counted by fate.
count_groups <- function(rows) {
  values <- names(rows$values)
  keys <- names(rows$keys)
  rows$groups <- run_query(
    rows$database,
    sql_select(c(
      stats::setNames(nm = keys), least_weight = "MIN(w)",
      stats::setNames(sql_count(paste(values, "IS NULL")), paste0("no_", values)),
      numbered("size", sprintf("MAX(ABS(%s))", values)),
      numbered("invalid", vapply(invalid_counts(rows), sql_count, "")),
      unlist(lapply(seq_along(rows$measures), measure_sql, rows = rows))
    )),
    "FROM", rows_sql(rows), "GROUP BY", toString(keys)
  )
  if (nrow(rows$groups) == 0) {
    abort("No rows are left to analyse: the table, or its subset, is empty.")
  }
  # Some drivers return a 64-bit id as a double, which would merge long ones.
  long <- keys[vapply(
    rows$groups[keys],
    function(key) is.double(key) && !is.object(key) && any(abs(key) >= 2^53, na.rm = TRUE), NA
  )]
  for (key in long) {
    rows$keys[[key]]$sql <- paste0("CAST(", rows$keys[[key]]$sql, " AS ", rows$database$text, ")")
  }
  if (length(long) > 0) count_groups(rows) else check_database_values(rows)
}

check_database_values <- function(rows) {
  where <- function(found) named("cluster", unique(as_text(rows$groups$k_clusters[found])))
  for (i in seq_along(rows$values)) {
    infinite <- is.infinite(rows$groups[[paste0("size", i)]])
    if (any(infinite)) abort_infinite(rows$labels[i], where(infinite))
  }
  negative <- which(rows$groups$least_weight < 0)
  if (length(negative) > 0) abort_negative_weights(rows$labels[1], where(negative))
  faults <- names(invalid_counts(rows))
  for (i in seq_along(faults)) {
    found <- rows$groups[[paste0("invalid", i)]] > 0
    if (any(found)) abort(faults[i], " in ", where(found), ". Correct those rows or set them to NA.")
  }
  rows
}

database_census <- function(rows, ids) {
  groups <- rows$groups
  coded <- lapply(paste0("k_", names(ids)), function(name) {
    key <- rows$keys[[name]]
    if (!is.null(key$coded)) {
      `[[<-`(key$coded, "values", key$coded$values[as.numeric(groups[[name]])])
    } else if (!is.null(key)) {
      code_column(
        apply_factor(key$reference$expr, groups[[name]], key$reference$env), key$reference$label
      )
    }
  })
  list(
    ids = coded,
    keys = lapply(coded, function(id) as.numeric(id$values %||% rep(1, nrow(groups)))),
    counts = lapply(seq_along(rows$measures), measure_counts, rows = rows)
  )
}

measure_counts <- function(rows, measure) {
  found <- function(name) as.numeric(rows$groups[[paste0(name, "_", measure)]])
  by <- denominator(rows)
  sums <- c(fates, "weight_total", "weight_squares", "total", if ("t" %in% by) "exposure")
  seen <- found("used") > 0
  extremes <- if (has_trials(rows)) 0:1 else c(found("low")[seen], found("high")[seen])
  extremes <- as.numeric(if (length(extremes) > 0) range(extremes) else c(NA, NA))
  c(lapply(stats::setNames(nm = sums), found), list(
    low = extremes[1], high = extremes[2],
    binary = if (length(by) > 0) has_trials(rows) else all(found("others") == 0)
  ))
}
