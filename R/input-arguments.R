# Turns the ways of naming a column into one form: a reference, with an expression and its scope.

new_reference <- function(expr, env, label = NULL) {
  label <- label %||% if (is.name(expr)) as.character(expr) else deparse1(expr)
  list(expr = expr, env = env, label = label)
}

uses_columns <- function(expr, columns) {
  variables <- all.vars(expr)
  ".data" %in% variables || any(variables %in% columns) && !is_call_to(expr, c("$", "[[", "~"))
}

parent_of <- function(frame) do.call(parent.frame, list(), envir = frame)

# Reads the argument `name` of the function whose frame is given.
capture_column <- function(name, frame, columns) {
  expr <- if (exists(name, frame, inherits = FALSE)) do.call(substitute, list(as.name(name), frame))
  if (is.name(expr) && as.character(expr) %in% columns) {
    warn_if_hidden(expr, name, parent_of(frame))
    new_reference(expr, emptyenv())
  } else if (is.character(expr) && length(expr) == 1) {
    new_reference(column_symbol(expr, columns), emptyenv())
  } else if (!is.null(expr)) {
    check_spelling(expression_reference(expr, name, frame, columns), name, frame)
  }
}

expression_reference <- function(expr, name, frame, columns) {
  if (is.call(expr)) {
    quosure <- quosure_of(as.name(name), frame)
    expr <- rlang::quo_squash(quosure)
    if (uses_columns(expr, columns)) {
      return(quosure_reference(quosure, columns))
    }
    return(value_reference(function() quosure_value(quosure, expr), expr, name, columns))
  }
  value_reference(function() get(name, frame), expr, name, columns)
}

quosure_value <- function(quosure, expr) {
  computed <- is_computed(expr) && !is_call_to(expr, "~")
  value <- rlang::eval_tidy(if (computed) with_operands(quosure, NULL, character()) else quosure)
  if (is_as_is(expr) && is.atomic(value) && !isS4(value)) I(value) else value
}

quosure_reference <- function(quosure, columns) {
  expr <- with_values(quosure, emptyenv(), columns)
  reference <- new_reference(expr, rlang::quo_get_env(quosure))
  if (nchar(reference$label) > 60) reference$label <- deparse1(rlang::quo_squash(quosure))
  reference$quosure <- quosure
  reference
}

# A column hides a variable of the same name. That is a trap if the variable is the calling
# function's own, and names something else.
warn_if_hidden <- function(symbol, name, caller) {
  hidden <- do.call(substitute, list(symbol, caller))
  column <- as.character(symbol)
  if (is.null(hidden) || is.character(hidden) && !identical(hidden, column)) {
    warn(
      code(paste(name, "=", column)),
      " was taken as the column of that name, not as the variable, ",
      "which is ", deparse1(hidden), ". For the variable, write ",
      code(paste0(name, " = !!", column)), "; for the column, quote it."
    )
  }
}

# The argument is not itself a column: it holds a name, a formula or a vector.
value_reference <- function(evaluate, expr, name, columns) {
  value <- tryCatch(evaluate(), error = function(cause) {
    abort_unevaluated(expr, cause, columns, code(name))
  })
  if (is.function(value)) abort_no_column(deparse1(expr), columns)
  if (is.null(value)) {
    return(NULL)
  }
  if (inherits(value, "formula")) {
    return(formula_reference(value, name))
  }
  if (is.name(value) || is.character(value) && length(value) == 1) {
    return(new_reference(column_symbol(value, columns), emptyenv()))
  }
  reference <- new_reference(value, emptyenv(), if (is.language(expr)) deparse1(expr) else name)
  reference$written <- if (is.language(expr)) expr else as.name(paste0("<", name, ">"))
  reference
}

formula_reference <- function(formula, name) {
  if (length(formula) != 2) abort(code(name), " takes a one-sided formula, such as ~school.")
  new_reference(unembrace(formula[[2]], environment(formula)), environment(formula))
}

column_symbol <- function(name, columns) {
  if (!as.character(name) %in% columns) abort_no_column(as.character(name), columns)
  as.name(name)
}

# The error for an expression that failed. It names any symbol that is neither a column nor a
# variable; without `env`, that is a symbol which R's own message mentions.
abort_unevaluated <- function(expr, cause, columns, what, env = NULL) {
  unknown <- Filter(function(name) {
    if (is.null(env)) {
      is.name(expr) && grepl(name, conditionMessage(cause), fixed = TRUE)
    } else {
      is.function(get0(name, env, ifnotfound = identity))
    }
  }, setdiff(all.vars(expr), c(columns, ".data", ".env")))
  if (length(unknown) > 0) abort_no_column(unknown[1], columns)
  abort(what, " could not be evaluated: ", conditionMessage(cause))
}

abort_no_column <- function(name, columns) {
  columns <- clean_text(columns)
  distances <- utils::adist(clean_text(name), columns, ignore.case = TRUE)
  hint <- if (length(columns) == 1) {
    paste0(
      " The data have the single column ", code(columns), ": the file was probably read with the ",
      "wrong separator, encoding or header row. Try read.csv2(), `sep`, `fileEncoding` or `skip`."
    )
  } else if (length(columns) > 1) {
    nearest <- columns[which.min(distances)]
    paste0(
      " The nearest name is ", code(nearest), ".",
      if (min(distances) > nchar(name) / 2) {
        paste0(" The columns are ", listed(code(columns)), "; was the file's header row read?")
      }
    )
  }
  abort("There is no column ", code(name), " in `data`.", hint)
}

# Arithmetic on two ids, such as school + class, would merge different groups without any warning.
capture_id <- function(name, frame, columns) {
  reference <- capture_column(name, frame, columns)
  expr <- reference$written %||% reference$expr
  if (!is.call(expr)) {
    return(reference)
  }
  if (is_call_to(reference$expr, c("+", "*", ":", "/", "-", "c", "cbind", "list")) ||
    joins_columns(expr, columns, comparing = name != "by")) {
    used <- intersect(all.vars(expr), columns)
    abort(
      code(name), " takes one column, but was given ", code(reference$label), ". To cross ",
      "several, write ",
      code(paste0("interaction(", if (length(used) > 1) toString(used) else "a, b", ")")),
      "; for arithmetic that is meant, put I() around it."
    )
  }
  reference
}
