# What designate needs of a database: running a query, and the spellings that differ by engine.
# A pool, JDBC or ADBC connection hides its engine, so the spellings are found by trying them.
# PostgreSQL's come first, since a failed query there ends the user's transaction.

connect_table <- function(table) {
  local_plain_numbers()
  con <- dbplyr::remote_con(table)
  query <- dbplyr::db_sql_render(con, dplyr::ungroup(table))
  database <- list(con = con, from = paste0("(", query, ") source_rows"))
  first_rows(database, "1 AS v", "(SELECT 1 AS one) one_row", 1)
  database$double <- first_spelling(
    database, "compute in double precision", c("DOUBLE PRECISION", "DOUBLE", "FLOAT64"),
    function(type) sprintf("CAST(1 AS %1$s) + CAST(1e-15 AS %1$s) > 1", type)
  )
  nan <- sql_cast(database, "'NaN'")
  database$reads_text_as_zero <- holds(database, paste(nan, "= 0"))
  database$has_nan <- !database$reads_text_as_zero && holds(database, paste(nan, "IS NOT NULL"))
  if (database$has_nan && !holds(database, paste(without_nan(database, nan), "IS NULL"))) {
    abort_unable("tell NaN from a number")
  }
  database$quoted_text <- text_quoter(database)
  c(database, exact_text = exact_text_writer(database))
}

holds <- function(database, condition) {
  found <- try_query(database, paste("SELECT CASE WHEN", condition, "THEN 1 ELSE 0 END AS v"))
  is.data.frame(found) && isTRUE(found$v == 1)
}

first_spelling <- function(database, ability, spellings, test) {
  Find(function(spelling) holds(database, test(spelling)), spellings) %||% abort_unable(ability)
}

abort_unable <- function(ability) {
  abort(
    "designate found no way to make this database ", ability, ", so its results could not be ",
    "trusted. Call dplyr::collect() on the columns that you need."
  )
}

# Returns a function that writes text so that the engine reads it unchanged. A driver's own quoting
# may not do that: sparklyr's leaves a backslash as it is.
text_quoter <- function(database) {
  sample <- "a''a\"a\\n\\"
  comes_back <- function(quote) {
    found <- try_query(database, paste("SELECT", quote(database, sample), "AS v"))
    is.data.frame(found) && identical(as.character(found$v), sample)
  }
  quote <- NULL
  function(text) {
    quote <<- quote %||% Find(comes_back, c(sql_escaped, sql_unicode_text)) %||%
      abort_unable("read text exactly")
    quote(database, text)
  }
}

# Returns a function that writes any value as text which equals only the very same text. Collations
# may ignore case, accents and trailing spaces, as R never does.
exact_text_writer <- function(database) {
  spellings <- c(
    "CAST(%s AS TEXT) COLLATE \"C\"", "CAST(%s AS TEXT) COLLATE BINARY",
    paste0("CONVERT(%s USING utf8mb4) COLLATE utf8mb4_", c("nopad_bin", "0900_bin")),
    "CAST(%s AS STRING)", "CAST(%s AS VARCHAR)"
  )
  differs <- function(spelling) {
    others <- toString(sql_value(database, c("A", "a ", "a\\")))
    paste(sprintf(spelling, "'a'"), "NOT IN (", others, ")")
  }
  found <- NULL
  function(sql) {
    found <<- found %||% first_spelling(database, "compare text exactly", spellings, differs)
    paste0("(", sprintf(found, sql), ")")
  }
}

# Returns the result or the failure. A warning must not interrupt the driver, which would leave
# rows pending; what one could mean for the values is checked where they are used.
try_query <- function(database, sql) {
  said <- character()
  note <- function(cause) {
    said <<- c(said, conditionMessage(cause))
    tryInvokeRestart("muffleWarning")
  }
  # RPostgreSQL try()s the query and returns NULL; RMySQL only warns of an error among the rows.
  rlang::local_options(show.error.messages = FALSE)
  result <- tryCatch(
    withCallingHandlers(DBI::dbGetQuery(database$con, sql), warning = note),
    error = identity
  )
  if (inherits(result, "error")) {
    return(result)
  }
  failures <- c(if (is.null(result)) geterrmessage(), grep("^[Ee]rror", said, value = TRUE))
  if (length(failures) > 0) {
    return(simpleError(failures[1]))
  }
  # Some engines put the aliases in upper case.
  stats::setNames(result, tolower(names(result)))
}

run_query <- function(database, ...) {
  result <- try_query(database, paste(...))
  if (inherits(result, "error")) {
    abort("The database could not run designate's query. It said: ", conditionMessage(result))
  }
  result
}

# dbplyr knows how each engine limits a result.
first_rows <- function(database, select, from, limit, ...) {
  clauses <- c(lapply(list(select = select, from = from, ...), dbplyr::sql), limit = limit)
  run_query(
    database, written_for(database, \(con) do.call(dbplyr::sql_query_select, c(list(con), clauses)))
  )
}

# One value of a column, from which R learns its type.
example_value <- function(database, column, condition = paste(column, "IS NOT NULL")) {
  found <- first_rows(database, column, database$from, 1, where = condition)
  if (nrow(found) == 0) NA else found[[1]]
}

# SQLite lets text into a numeric column, and casts it to zero.
check_column_types <- function(database, where, columns) {
  if (length(columns) == 0 || !database$reads_text_as_zero ||
    !holds(database, "TYPEOF('a') = 'text'")) {
    return(invisible())
  }
  names <- sql_name(database, columns)
  text <- sprintf("MAX(CASE WHEN TYPEOF(%s) IN ('text', 'blob') THEN QUOTE(%s) END)", names, names)
  found <- unlist(
    run_query(database, sql_select(numbered("c", text)), "FROM", database$from, where)
  )
  if (!all(is.na(found))) {
    abort(
      "The numeric column ", code(columns[!is.na(found)][1]), " also holds text, such as ",
      found[!is.na(found)][1], ". Set such values to NULL, or to numbers, in the database."
    )
  }
}

check_not_arrow <- function(data) {
  if (inherits(data, c("ArrowObject", "arrow_dplyr_query"))) {
    abort(
      "`data` is an arrow object, which takes no SQL. Pass `arrow::to_duckdb(data)`, which leaves ",
      "the rows where they are, or `dplyr::collect(data)`."
    )
  }
}
