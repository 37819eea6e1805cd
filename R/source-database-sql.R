# Small pieces of SQL.

# dbplyr's functions that write SQL do not take a pool. This one does, and lends `write` one of the
# pool's connections.
written_for <- function(database, write) {
  dbplyr::db_sql_render(database$con, structure(list(write = write), class = "designate_writer"))
}

#' @exportS3Method dbplyr::sql_render
sql_render.designate_writer <- function(query, con, ...) { # nolint: object_name_linter.
  as.character(query$write(con))
}

sql_name <- function(database, name) as.character(DBI::dbQuoteIdentifier(database$con, name))

sql_value <- function(database, values) {
  local_plain_numbers()
  if (is.character(values) || is.factor(values)) {
    return(ifelse(is.na(values), "NULL", database$quoted_text(as.character(values))))
  }
  if (inherits(values, "integer64") || !is.numeric(values)) {
    return(sql_escaped(database, values))
  }
  values <- as.numeric(unclass(values))
  short <- sprintf("%.14e", finite_or_zero(values))
  sql <- ifelse(as.numeric(short) == finite_or_zero(values), short, sprintf("%.16e", values))
  infinite <- is.infinite(values)
  sql[infinite] <- sql_infinity(database, sign(values[infinite]))
  ifelse(is.na(values), sql_cast(database, "NULL"), paste0("(", sql, ")"))
}

sql_escaped <- function(database, values) {
  written_for(database, \(con) dbplyr::escape(values, parens = FALSE, collapse = NULL, con = con))
}

# Spark gives a meaning to a backslash, to two quotes and to ${name}, but reads a sign by its code.
sql_unicode_text <- function(database, text) {
  signs <- "[^ 0-9A-Za-z[:^ascii:]]"
  paste0("'", replace_matches(text, signs, \(sign) sprintf("\\u%04x", code_points(sign))), "'")
}

# An engine with no word for infinity overflows to it, or else gives an error.
sql_infinity <- function(database, sign) {
  paste(sign, "*", if (database$has_nan) sql_cast(database, "'Infinity'") else "1e308 * 1e308")
}

# Integers are cast before any arithmetic, so that they neither overflow nor divide as integers.
sql_cast <- function(database, sql) paste0("CAST(", sql, " AS ", database$double, ")")

# Engines that have NaN take it for the largest number, and R for a missing one.
without_nan <- function(database, sql) {
  if (database$has_nan) paste0("NULLIF(", sql, ", ", sql_cast(database, "'NaN'"), ")") else sql
}

# A call of an R function on pieces of SQL, by the name that dbplyr knows for this engine.
sql_call <- function(database, name, ...) {
  local_plain_numbers()
  call <- as.call(c(as.name(name), lapply(list(...), dbplyr::sql)))
  written_for(database, function(con) dbplyr::translate_sql_(list(call), con = con))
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
