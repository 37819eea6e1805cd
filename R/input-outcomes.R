# Outcomes named by a character vector, as in `outcomes ~ arm` or `all_of(outcomes) ~ arm`.

# The left of a formula, with each such vector replaced by the columns that it names.
spelt_out <- function(left, env, columns) {
  if (is.name(left) && as.character(left) %in% columns) {
    return(left)
  }
  if (is_call_to(left, c("cbind", "outcome_index"))) {
    parts <- lapply(seq_along(left)[-1], function(i) {
      found <- named_columns(left[[i]], env, columns)
      if (is.null(found)) found <- list(spelt_out(left[[i]], env, columns))
      if (length(found) == 1 && isTRUE(nzchar(names(left)[i]))) names(found) <- names(left)[i]
      found
    })
    return(as.call(c(left[[1]], unlist(parts, recursive = FALSE))))
  }
  found <- named_columns(left, env, columns)
  if (is.null(found)) {
    return(left)
  }
  if (length(found) == 1 && is.null(names(found))) found[[1]] else as.call(c(quote(cbind), found))
}

# NULL unless the expression stands for names of columns.
named_columns <- function(expr, env, columns) {
  selects <- is.call(expr) && "all_of" %in% all.names(expr[[1]]) && length(expr) == 2
  if (!selects && !could_hold_names(expr, columns)) {
    return(NULL)
  }
  names <- tryCatch(eval(if (selects) expr[[2]] else expr, env), error = function(cause) NULL)
  if (is.character(names) && (selects || !anyDuplicated(names) || all(names %in% columns))) {
    if (length(names) == 0) abort(code(deparse1(expr)), " names no outcomes.")
    return(lapply(names, column_symbol, columns))
  }
  if (selects) abort(code(deparse1(expr)), " needs a character vector of column names.")
}

could_hold_names <- function(expr, columns) {
  (!is.call(expr) || is_call_to(expr, c("c", "[", "[[", "$"))) && !any(all.vars(expr) %in% columns)
}
