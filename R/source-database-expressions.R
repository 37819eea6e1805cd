# Translates the user's expressions to SQL. Only functions that act on one row at a time qualify.
#
# A translation has its `sql`, an `example` of its value, which tells its kind, and the `label`
# by which errors name it. The SQL of a logical is a condition, and that of a number is a double.
# A constant also has its `value`, and a bare column its `column`, which is not cast.

new_translator <- function(database, columns) {
  examples <- list()
  column <- function(name) {
    sql <- sql_name(database, name)
    examples[[name]] <<- examples[[name]] %||% example_value(database, sql)
    column_translation(database, sql, examples[[name]])
  }
  list(
    translate = function(reference, expr = reference$expr) {
      if (is.name(expr)) column_symbol(expr, columns)
      if (!any(all.vars(expr) %in% columns)) abort_needs_rows(reference$label)
      translate_expression(expr, reference, database, columns, column)
    },
    numeric_columns = function() names(examples)[vapply(examples, kind_of, "") == "number"]
  )
}

translate_expression <- function(expr, reference, database, columns, column) {
  translate <- function(part) translate_expression(part, reference, database, columns, column)
  is_constant <- function(part) !any(all.vars(part) %in% columns)
  translation <- if (is_constant(expr)) {
    value <- constant_value(expr, reference, columns)
    if (length(value) != 1 || !is.atomic(value)) abort_needs_rows(reference$label)
    constant_translation(database, value)
  } else if (is.name(expr)) {
    column(as.character(expr))
  } else if (is_call_to(expr, "%in%") && is_constant(expr[[3]])) {
    translate_in(database, translate(expr[[2]]), constant_value(expr[[3]], reference, columns))
  } else if (is_sum(expr)) {
    translate_terms(expr, database, translate)
  } else {
    write <- sql_function(deparse1(expr[[1]])) %||% abort_needs_rows(reference$label)
    translate_call(database, write, lapply(as.list(expr)[-1], translate), reference$label)
  }
  replace(translation, "label", reference$label)
}

is_sum <- function(expr) is_call_to(expr, c("+", "-")) && length(expr) == 3

# A long sum is read in a loop and written flat, since R and SQL parsers both limit nesting.
translate_terms <- function(expr, database, translate) {
  term <- function(part) operand(database, translate(part))
  later <- character()
  while (is_sum(expr)) {
    later <- c(as.character(expr[[1]]), term(expr[[3]]), later)
    expr <- expr[[2]]
  }
  number_of(paste(c(term(expr), later), collapse = " "))
}

# "missing" is the kind of NA, and of a column that holds nothing else; it goes with any other.
kind_of <- function(example) {
  if (is.logical(example)) {
    if (all(is.na(example))) "missing" else "logical"
  } else if (inherits(example, c("Date", "POSIXct"))) {
    if (inherits(example, "Date")) "date" else "time"
  } else if (is.numeric(example) || inherits(example, "integer64")) {
    "number"
  } else if (is_categorical(example)) {
    "text"
  } else {
    class(example)[1]
  }
}

kinds_of <- function(parts) vapply(parts, function(part) kind_of(part$example), "")

numeral_kinds <- c("number", "logical", "missing")

column_translation <- function(database, column, example) {
  sql <- switch(kind_of(example),
    missing = return(constant_translation(database, NA)),
    number = without_nan(database, sql_cast(database, column)),
    logical = paste0("(", column, " = ", sql_value(database, TRUE), ")"),
    column
  )
  list(sql = sql, example = example, column = column)
}

constant_translation <- function(database, value) {
  sql <- switch(kind_of(value),
    missing = paste0("(", sql_cast(database, "NULL"), " = 1)"),
    logical = if (value) "(1 = 1)" else "(1 = 0)",
    number = sql_value(database, bare_numbers(value)),
    sql_value(database, value)
  )
  list(sql = sql, example = value, value = value)
}

constant_value <- function(expr, reference, columns) {
  tryCatch(eval(expr, reference$env), error = function(cause) {
    abort_unevaluated(expr, cause, columns, code(reference$label), reference$env)
  })
}

translate_call <- function(database, write, parts, label) {
  arguments <- c(list(database = database), parts)
  given <- tryCatch(
    names(match.call(write, as.call(c(quote(write), arguments)))), error = function(cause) NULL
  )
  if (!all(names(Filter(is.name, formals(write))) %in% given)) abort_needs_rows(label)
  do.call(write, arguments)
}

# Inside arithmetic, a NaN needs no guard, since it carries through.
sql_number <- function(database, x, guard = TRUE) {
  if (is.logical(x$example)) {
    return(sql_cast(database, sprintf("CASE WHEN %1$s THEN 1 WHEN NOT %1$s THEN 0 END", x$sql)))
  }
  if (kind_of(x$example) != "number") {
    abort(
      code(x$label), " must be a number, but the database gives values of class ",
      class(x$example)[1], ", such as ", quoted(as.character(x$example)), ". Convert the column ",
      "with dplyr::mutate()."
    )
  }
  if (guard && isTRUE(x$computed)) without_nan(database, x$sql) else x$sql
}

sql_condition <- function(database, x) {
  if (is.logical(x$example)) x$sql else paste0("(", sql_number(database, x), " <> 0)")
}

# The SQL of a value to select or group by: a logical as 0 or 1, and text as it is spelled.
sql_selected <- function(database, x) {
  if (kind_of(x$example) %in% numeral_kinds) {
    return(sql_number(database, x))
  }
  if (is.character(x$example)) database$exact_text(x$sql) else x$sql
}

abort_needs_rows <- function(label) {
  abort(
    code(label), " cannot be computed in the database, and designate never collects rows. Add it ",
    "as a column with dplyr::mutate(), or call dplyr::collect() yourself. See ",
    "?`designate-databases` for the functions that are translated."
  )
}
