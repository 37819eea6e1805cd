# What a trial over time needs of a database beyond the census.

# The engine takes each group once, so times that are one period must meet in SQL. They are told by
# their ranks, since a time may lose digits on its way back to the database. Returns the rows with
# that key rewritten as a position in `periods`, or NULL if no times are to be joined.
with_periods_joined <- function(rows) {
  position <- match("periods", pluck(rows$keys, "role", ""))
  if (is.na(position) || !is.null(rows$periods)) {
    return(NULL)
  }
  key <- rows$keys[[position]]
  coded <- group_codings(rows, list(periods = key$reference))$periods
  joined <- joined_times(coded)
  if (is.null(joined) || length(unique(joined)) > most_periods + 1) {
    return(NULL)
  }
  rows$periods <- replace(coded, "values", list(sort(unique(joined))))
  last <- tapply(rows$groups[[paste0("rank", position)]], match(joined, rows$periods$values), max)
  branches <-
    sprintf("WHEN DENSE_RANK() OVER (ORDER BY %s) <= %.0f THEN %d", key$sql, last, seq_along(last))
  rows$keys[[position]]$sql <-
    paste("CASE WHEN", key$sql, "IS NULL THEN NULL", paste(branches, collapse = " "), "END")
  rows
}

# As group_codings(), with the times that joined periods stand for.
census_codings <- function(rows, ids) {
  coded <- group_codings(rows, ids)
  if (!is.null(rows$periods)) {
    times <- rows$periods$values[as.numeric(id_values(coded$periods, coded$periods$values))]
    coded$periods <- replace(rows$periods, "values", list(times))
  }
  coded
}

# The coded ids of the table's groups before any subset, from which durations are counted.
whole_table_ids <- function(database, translator, ids) {
  ids <- ids[c("clusters", "blocks", "treatment", "periods")]
  keys <- database_keys(database, translator, NULL, ids)
  census_codings(count_groups(list(database = database, keys = keys)), ids)
}
