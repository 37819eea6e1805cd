# The census: the database counts each group's rows that are used, and those dropped for each
# reason, as the engine does for a data frame. A group is one combination of the keys.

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

# Adds `groups` to the description of the rows: each group's keys, and its sums and extremes.
count_groups <- function(rows, respelled = FALSE) {
  values <- names(rows$values)
  keys <- names(rows$keys)
  of_values <- function(name, sql) {
    stats::setNames(sprintf(sql, values), sprintf("%s_%s", name, values))
  }
  ranks <- numbered("rank", sprintf("DENSE_RANK() OVER (ORDER BY %s)", keys))
  wanted <- c(
    ranks, of_values("no", sql_count("%s IS NULL")), of_values("least", "MIN(%s)"),
    of_values("most", "MAX(%s)"), of_values("print", print_sql("%1$s")),
    numbered("invalid", vapply(invalid_counts(rows), sql_count, "")),
    unlist(lapply(seq_along(rows$measures), measure_sql, rows = rows))
  )
  batches <- in_batches(wanted)
  ask <- function(batch) query_groups(rows, c(size = "COUNT(*)", batch), rows_sql(rows))
  rows$groups <- ask(batches[[1]])
  if (nrow(rows$groups) == 0) {
    abort("No rows are left to analyse: the table, or its subset, is empty.")
  }
  blurred <- blurred_keys(rows$groups[keys], rows$groups[names(ranks)])
  if (length(blurred) > 0) {
    return(count_groups(respell_keys(rows, blurred, respelled), respelled = TRUE))
  }
  merged <- with_spellings_merged(rows) %||% with_periods_joined(rows)
  if (!is.null(merged)) {
    return(count_groups(merged, respelled))
  }
  for (batch in batches[-1]) {
    rows$groups[names(batch)] <- in_census_order(rows, ask(batch), rows$groups$size)[names(batch)]
  }
  rows
}

respell_keys <- function(rows, keys, again) {
  if (again) {
    abort(
      "The driver gives R the same text for different values of ",
      code(rows$keys[[keys[1]]]$reference$label), ". Check the connection's encoding, or recode ",
      "the column with dplyr::mutate()."
    )
  }
  for (key in keys) rows$keys[[key]]$sql <- rows$database$exact_text(rows$keys[[key]]$sql)
  rows
}

# Databases limit the columns of a result, so many sums take several queries.
sums_per_query <- 600

in_batches <- function(sums) unname(split(sums, seq_along(sums) %/% sums_per_query))

query_groups <- function(rows, sums, from) {
  keys <- names(rows$keys)
  found <- run_query(
    rows$database, sql_select(c(stats::setNames(nm = keys), sums)), "FROM", from, "GROUP BY",
    toString(keys)
  )
  found[names(sums)] <- lapply(found[names(sums)], as.numeric)
  found
}

# Puts a later query's groups in the order of the census, which must have found the same `sizes`.
in_census_order <- function(rows, found, sizes) {
  keys <- names(rows$keys)
  position <- match_groups(rows$groups[keys], found[keys])
  seen <- finite_or_zero(found$size[position])
  if (any(seen != sizes) || sum(seen) != sum(found$size)) {
    abort(
      "The table gave different rows to two of designate's queries. If it changes, or draws rows ",
      "at random, store a copy with dplyr::compute()."
    )
  }
  found[position, ]
}

check_database_values <- function(rows, variables) {
  where <- function(found) named("cluster", unique(as_text(cluster_ids(rows)[which(found)])))
  for (value in names(rows$values)) {
    extremes <- rows$groups[paste0(c("least_", "most_"), value)]
    infinite <- is.infinite(extremes[[1]]) | is.infinite(extremes[[2]])
    if (any(infinite)) abort_infinite(rows$labels[[value]], where(infinite))
  }
  for (variable in Filter(function(variable) !is.null(variable$codes), variables)) {
    check_listed(rows$groups[[paste0("least_x", variable$inputs)]], variable$label)
  }
  negative <- rows$groups$least_w < 0
  if (any(negative, na.rm = TRUE)) abort_negative(rows$labels[["w"]], where(negative))
  faults <- names(invalid_counts(rows))
  for (i in seq_along(faults)) {
    found <- rows$groups[[paste0("invalid", i)]] > 0
    if (any(found)) abort(faults[i], " in ", where(found), ". Correct it, or set it to NA.")
  }
}

database_census <- function(rows, ids, before) {
  coded <- census_codings(rows, ids)
  strata <- if (!is.null(coded$periods)) fold_periods(coded, before = before)
  keys <- coded[names(id_roles)]
  if (!is.null(strata)) keys$blocks <- list(values = strata$keys %||% coded$periods$values)
  if (!is.null(strata$arms)) keys$treatment <- list(values = strata$arms)
  list(
    ids = coded, strata = strata,
    keys = lapply(unname(keys), function(id) as.numeric(id$values %||% rep(1, nrow(rows$groups)))),
    counts = lapply(seq_along(rows$measures), measure_counts, rows = rows)
  )
}

measure_counts <- function(rows, measure) {
  found <- function(name) rows$groups[[paste0(name, "_", measure)]]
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
