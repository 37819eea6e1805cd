# What designate needs of a database: quoting, casts, and running a query.

connect_table <- function(table) {
  table <- dplyr::ungroup(table)
  con <- dbplyr::remote_con(table)
  is_dialect <- function(pattern) any(grepl(pattern, class(con), ignore.case = TRUE))
  list(
    con = con,
    from = paste0("(", dbplyr::sql_render(table, subquery = FALSE), ") source_rows"),
    double = if (is_dialect("spark|mysql|maria")) "DOUBLE" else "DOUBLE PRECISION",
    text = if (is_dialect("spark")) "STRING" else "VARCHAR(40)",
    has_nan = is_dialect("postgres|^pq|spark|duckdb"),
    loosely_typed = is_dialect("sqlite")
  )
}

run_query <- function(database, ...) {
  failed <- function(cause) {
    abort("The database could not run designate's query. It said: ", conditionMessage(cause))
  }
  # A warning means a failed query or coerced values, except RPostgreSQL's for a type such as uuid.
  result <- tryCatch(
    withCallingHandlers(DBI::dbGetQuery(database$con, paste(...)), warning = function(cause) {
      if (grepl("unrecognized PostgreSQL field type", conditionMessage(cause))) {
        invokeRestart("muffleWarning")
      }
    }),
    error = identity, warning = identity
  )
  if (inherits(result, "condition")) failed(result)
  if (is.null(result)) failed(simpleError("nothing"))
  result
}

sql_name <- function(database, name) as.character(DBI::dbQuoteIdentifier(database$con, name))

sql_value <- function(database, values) {
  if (!is.numeric(values)) {
    return(
      as.character(dbplyr::escape(values, parens = FALSE, collapse = NULL, con = database$con))
    )
  }
  short <- sprintf("%.14e", finite_or_zero(values))
  exact <- ifelse(as.numeric(short) == finite_or_zero(values), short, sprintf("%.16e", values))
  ifelse(is.finite(values), paste0("(", exact, ")"), "NULL")
}

# Integers are cast before any arithmetic, so that they neither overflow nor divide as integers.
sql_double <- function(database, sql) {
  cast <- function(x) paste0("CAST(", x, " AS ", database$double, ")")
  if (database$has_nan) paste0("NULLIF(", cast(sql), ", ", cast("'NaN'"), ")") else cast(sql)
}

sql_indicator <- function(database, condition) {
  sql_double(database, paste("CASE WHEN", condition, "THEN 1 WHEN NOT", condition, "THEN 0 END"))
}

sql_count <- function(condition, amount = "1.0e0") {
  sprintf("SUM(CASE WHEN %s THEN %s ELSE 0.0e0 END)", condition, amount)
}

# "SELECT a AS x, b AS y" from c(x = "a", y = "b").
sql_select <- function(expressions) {
  paste("SELECT", toString(paste(expressions, "AS", names(expressions))))
}

numbered <- function(prefix, x) {
  stats::setNames(as.character(x), sprintf("%s%d", prefix, seq_along(x)))
}

# One value of a column, from which R learns its type.
example_value <- function(database, name) {
  column <- sql_name(database, name)
  found <- run_query(
    database, "SELECT", column, "FROM", database$from, "WHERE", column, "IS NOT NULL LIMIT 1"
  )
  if (nrow(found) == 0) NA_real_ else found[[1]]
}
