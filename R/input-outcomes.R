# Outcomes named by a character vector, as in `outcomes ~ arm` or `all_of(outcomes) ~ arm`.

# The left of a formula, with each such vector replaced by the columns that it names.
expand_outcomes <- function(left, env, columns) {
  if (is_index(left)) {
    return(plain_index(left, env, columns))
  }
  if (lists_outcomes(left)) {
    return(with_columns_spliced(left, env, columns))
  }
  found <- named_columns(left, env, columns)
  if (is.null(found)) {
    return(left)
  }
  if (length(found) == 1 && is.null(names(found))) found[[1]] else as.call(c(quote(cbind), found))
}

lists_outcomes <- function(expr) is_call_to(expr, "cbind") || is_visits(expr)

with_columns_spliced <- function(call, env, columns) {
  check_no_stray_comma(as.list(call))
  parts <- lapply(seq_along(call)[-1], function(i) {
    part <- call[[i]]
    found <- named_columns(part, env, columns) %||% list(expand_outcomes(part, env, columns))
    if (length(found) == 1 && isTRUE(nzchar(names(call)[i]))) names(found) <- names(call)[i]
    found
  })
  as.call(c(call[[1]], unlist(parts, recursive = FALSE)))
}

# NULL unless the expression stands for names of columns. A minus reverses each of them.
named_columns <- function(expr, env, columns) {
  if (is.name(expr) && as.character(expr) %in% columns) {
    return(NULL)
  }
  if (is_call_to(expr, c("-", "(")) && length(expr) == 2) {
    return(with_sign(named_columns(expr[[2]], env, columns), expr))
  }
  selects <- is.call(expr) && "all_of" %in% all.names(expr[[1]])
  names <- if (selects) selected_names(expr, env) else names_held(expr, env, columns)
  if (identical(names, character())) abort(code(deparse1(expr)), " names no outcomes.")
  if (!is.null(names)) lapply(names, column_symbol, columns)
}

with_sign <- function(found, expr) {
  if (is.null(found) || !is_call_to(expr, "-")) found else lapply(found, function(x) call("-", x))
}

selected_names <- function(expr, env) {
  names <- if (length(expr) == 2) value_or_null(expr[[2]], env)
  if (!is.character(names)) {
    abort(code(deparse1(expr)), " needs a character vector of column names.")
  }
  names
}

# Repeated strings are taken as an outcome's values, not as names. Text outcomes are refused later.
names_held <- function(expr, env, columns) {
  if (is.call(expr) && !is_call_to(expr, c("c", "[", "[[", "$")) ||
    any(all.vars(expr) %in% columns)) {
    return(NULL)
  }
  names <- value_or_null(expr, env)
  if (is.character(names) && (!anyDuplicated(names) || all(names %in% columns))) names
}
