# Translates the user's expressions to SQL. Only functions that act on one row at a time qualify.
# A translation has its `sql` and an `example` of its value, which tells its type.

sql_arithmetic <- c("+", "-", "*", "/", "^", "abs", "exp", "log", "sqrt")
sql_comparisons <- c("==", "!=", "<", "<=", ">", ">=")
sql_logic <- c("&", "|", "!", "is.na", "ifelse")
sql_identities <- c("(", "I", "as.numeric", "as.double")
factor_makers <- c("factor", "as.factor", "ordered", "relevel")

new_translator <- function(database, columns) {
  examples <- list()
  # `raw` leaves a numeric column uncast, as an id must be.
  column <- function(name, raw) {
    examples[[name]] <<- examples[[name]] %||% example_value(database, name)
    example <- examples[[name]]
    sql <- sql_name(database, name)
    if (raw || !is_number(example)) {
      return(list(sql = sql, example = example))
    }
    list(sql = sql_double(database, sql), example = 1)
  }
  translate <- function(expr, reference, raw = FALSE) {
    if (is.name(expr) && as.character(expr) %in% columns) {
      return(column(as.character(expr), raw))
    }
    if (!any(all.vars(expr) %in% columns)) {
      value <- constant_value(expr, reference, columns)
      if (length(value) != 1) abort_needs_rows(reference$label)
      return(list(sql = sql_value(database, value), example = value))
    }
    translate_call(database, expr, reference, columns, function(part) translate(part, reference))
  }
  list(
    translate = function(reference, expr = reference$expr, raw = FALSE) {
      if (is.name(expr)) column_symbol(expr, columns)
      if (!any(all.vars(expr) %in% columns)) abort_needs_rows(reference$label)
      translate(expr, reference, raw)
    },
    numeric_columns = function() names(Filter(is_number, examples))
  )
}

is_number <- function(x) is.numeric(x) || inherits(x, "integer64")

constant_value <- function(expr, reference, columns) {
  tryCatch(eval(expr, reference$env), error = function(cause) {
    abort_unevaluated(expr, cause, columns, code(reference$label), reference$env)
  })
}

translate_call <- function(database, expr, reference, columns, translate) {
  if (is_call_to(expr, "%in%") && !any(all.vars(expr[[3]]) %in% columns)) {
    values <- constant_value(expr[[3]], reference, columns)
    return(translate_membership(database, translate(expr[[2]]), values, reference$label))
  }
  if (!is_call_to(expr, c(sql_arithmetic, sql_comparisons, sql_logic, sql_identities))) {
    abort_needs_rows(reference$label)
  }
  parts <- lapply(as.list(expr)[-1], translate)
  if (is_call_to(expr, sql_comparisons)) {
    check_comparable(parts[[1]]$example, parts[[2]]$example, reference$label)
  }
  if (is_call_to(expr, c(sql_arithmetic, "as.numeric", "as.double"))) {
    parts <- lapply(parts, function(part) {
      list(sql = sql_number(database, part, reference$label), example = 1)
    })
  }
  if (is_call_to(expr, sql_identities)) {
    return(parts[[1]])
  }
  call <- as.call(c(expr[[1]], lapply(parts, function(part) dbplyr::sql(part$sql))))
  example <- if (is_call_to(expr, sql_arithmetic)) 1 else TRUE
  list(
    sql = paste0("(", dbplyr::translate_sql_(list(call), con = database$con), ")"),
    example = if (is_call_to(expr, "ifelse")) parts[[2]]$example else example
  )
}

# Unlike SQL's IN, R's %in% is never missing, and finds a missing value in a set that has one.
translate_membership <- function(database, part, values, label) {
  known <- values[!is.na(values)]
  if (length(known) > 0) check_comparable(part$example, known, label)
  test <- c(
    "1 = 0", if (anyNA(values)) paste(part$sql, "IS NULL"),
    if (length(known) > 0) paste0(part$sql, " IN (", toString(sql_value(database, known)), ")")
  )
  list(
    sql = paste("(CASE WHEN", paste(test, collapse = " OR "), "THEN 1 ELSE 0 END = 1)"),
    example = TRUE
  )
}

# SQLite orders every number before all text, and stores dates as either.
check_comparable <- function(first, second, label) {
  is_numeral <- function(x) is_number(x) || is.logical(x)
  if (is_numeral(first) != is_numeral(second)) {
    abort(
      code(label), " compares a number with text or a date, which a database does not do as R ",
      "does. Write the value as the database stores it."
    )
  }
}

sql_number <- function(database, translation, label) {
  example <- translation$example
  if (is.logical(example)) {
    return(sql_indicator(database, translation$sql))
  }
  if (!is.numeric(example)) {
    abort(
      code(label), " must be a number, but the database gives values of class ", class(example)[1],
      ", such as ", quoted(as.character(example)), ". Convert the column with dplyr::mutate()."
    )
  }
  translation$sql
}

abort_needs_rows <- function(label) {
  abort(
    code(label), " cannot be computed in the database, and designate never collects rows. Add it ",
    "as a column with dplyr::mutate(), or call dplyr::collect() yourself. See ",
    "?`designate-databases` for the functions that are translated."
  )
}

without_factor <- function(expr) {
  if (is_call_to(expr, factor_makers)) without_factor(expr[[2]]) else expr
}

# Applies an expression's factor() calls, if any, to values of what is inside them.
apply_factor <- function(expr, values, env) {
  if (!is_call_to(expr, factor_makers)) {
    return(values)
  }
  expr[[2]] <- apply_factor(expr[[2]], values, env)
  tryCatch(eval(expr, env), error = function(cause) {
    abort("A factor could not be made from the database's values: ", conditionMessage(cause))
  })
}

# Lists a variable's values and codes them in R. Returns the coding, with one value for each
# distinct value in the table, and the SQL that gives a row's position among those.
code_in_database <- function(database, where, reference, inner, merge_lookalikes = FALSE) {
  logical <- is.logical(inner$example)
  sql <- if (logical) sql_indicator(database, inner$sql) else inner$sql
  found <- run_query(
    database, "SELECT v FROM (SELECT", sql, "AS v FROM", database$from, where,
    ") found WHERE v IS NOT NULL GROUP BY v ORDER BY COUNT(*) DESC LIMIT",
    most_covariate_columns + 2
  )$v %||% character()
  values <- apply_factor(reference$expr, if (logical) found == 1 else found, reference$env)
  coded <- code_column(values, reference$label, merge_lookalikes)
  known <- !is.na(coded$values)
  coded$case <- function(results) {
    branches <- paste("WHEN", sql_value(database, found[known]), "THEN", results[known])
    if (any(known)) {
      paste("CASE", sql, paste(branches, collapse = " "), "END")
    } else {
      sql_double(database, "NULL")
    }
  }
  coded
}
