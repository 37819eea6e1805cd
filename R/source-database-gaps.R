# Gaps in a database table's covariates; see input-gaps.R.

# The rows that count towards a mean: those that could be analysed if they had an outcome.
counts_sql <- function(rows) {
  absent <- any_null(c(names(rows$keys), weight_factors(rows), if (has_trials(rows)) "n"))
  paste("CASE WHEN", zero_weight_sql(rows), "OR", absent, "THEN 0 ELSE 1 END = 1")
}

# The filled version of x1 comes after the last covariate, and so on.
with_database_gaps <- function(variables, rows) {
  if (length(variables) == 0) {
    return(variables)
  }
  x <- sprintf("x%d", seq_along(variables))
  found <- run_query(
    rows$database,
    sql_select(c(size = "COUNT(*)", numbered("gaps", sql_count(paste(x, "IS NULL"))))),
    "FROM", rows_sql(rows), "WHERE", counts_sql(rows)
  )
  Map(function(variable, i) {
    gaps <- as.numeric(found[[paste0("gaps", i)]])
    variable$gaps <- isTRUE(gaps > 0)
    if (variable$gaps && gaps == as.numeric(found$size)) abort_no_values(variable$label)
    if (variable$gaps && is.null(variable$codes)) variable$filled <- length(variables) + i
    variable
  }, variables, seq_along(variables))
}

# The rows with two more columns for each filled variable: its fill, and its filled values.
filled_rows_sql <- function(rows) {
  if (length(rows$filled) == 0) {
    return(rows_sql(rows))
  }
  x <- sprintf("x%d", pluck(rows$filled, "inputs", 0))
  mean_within <- function(roles) {
    keys <- names(rows$keys)[pluck(rows$keys, "role", "") %in% roles]
    window <- paste0("OVER (", if (length(keys) > 0) "PARTITION BY ", toString(keys), ")")
    seen <- paste(counts_sql(rows), "AND", x, "IS NOT NULL")
    total <- function(value) paste("SUM(CASE WHEN", seen, "THEN", value, "END)", window)
    persons <- persons_sql(rows)
    paste0(total(paste(persons, "*", x)), " / NULLIF(", total(persons), ", 0)")
  }
  fills <- sprintf(
    "COALESCE(%s, %s, 0.0e0)", mean_within(c("blocks", "periods", "by")), mean_within("by")
  )
  filled <- pluck(rows$filled, "filled", 0)
  columns <- c(
    stats::setNames(nm = c(names(rows$keys), names(rows$values))),
    stats::setNames(fills, paste0("fill", filled)),
    stats::setNames(sprintf("COALESCE(%s, %s)", x, fills), paste0("x", filled))
  )
  paste("(", sql_select(columns), "FROM", rows_sql(rows), ") filled_rows")
}

database_fills <- function(rows, census) {
  filled <- pluck(rows$filled, "filled", 0)
  wanted <- c(
    size = "COUNT(*)", stats::setNames(sprintf("MAX(fill%d)", filled), sprintf("f%d", filled))
  )
  found <- if (length(filled) > 0) {
    in_census_order(rows, query_groups(rows, wanted, filled_rows_sql(rows)), rows$groups$size)
  }
  list(
    block = census$keys[[2]], subgroup = census$keys[[4]],
    values = stats::setNames(as.list(found[names(wanted)[-1]]), filled)
  )
}
