# A misspelt `trial$school` or `trial[["school"]]` is NULL, and so would mean that there are no
# clusters. This tells such a NULL from one that is meant.

# Returns `value`, which is read from the argument `name` of the function whose frame is given.
# That argument must not have been evaluated yet, since R then forgets where it was written.
check_spelling <- function(value, name, frame) {
  written <- if (is.call(do.call(substitute, list(as.name(name), frame)))) {
    quosure_of(as.name(name), frame)
  }
  asked <- list(name = name, is_null = is.null(value))
  culprit <- failed_lookup(written, emptyenv(), asked)
  if (is.null(culprit)) {
    return(value)
  }
  if (!is.null(value)) abort(code(deparse1(culprit)), " is NULL. Check its spelling.")
  abort(
    code(paste(name, "=", deparse1(culprit))), " is NULL. Check the spelling, or write ",
    code(paste(name, "= NULL")), " if you mean that."
  )
}

# The part of an expression that looks up something that is not there, if any does.
failed_lookup <- function(expr, env, asked) {
  if (rlang::is_quosure(expr)) {
    return(failed_lookup(rlang::quo_get_expr(expr), rlang::quo_get_env(expr), asked))
  }
  if (!is.call(expr) || is_call_to(expr, c("function", "is.null", "length", "quote"))) {
    return(NULL)
  }
  if (is_call_to(expr, c("$", "[[", "getElement")) && length(expr) > 2) {
    return(if (is_misspelt(expr, env, asked)) expr)
  }
  failed_call(expr, env, asked)
}

failed_call <- function(expr, env, asked) {
  for (part in deciding_parts(expr, env)) {
    culprit <- if (!missing(part)) failed_lookup(part, env, asked)
    if (!is.null(culprit)) {
      return(culprit)
    }
  }
}

# The arguments from which a call takes its value: for a choice, only the branch that is chosen.
deciding_parts <- function(expr, env) {
  if (is_call_to(expr, c("if", "switch"))) {
    for (i in seq_along(expr)[-(1:2)]) {
      if (!identical(expr[[i]], substitute())) expr[[i]] <- call("quote", expr[[i]])
    }
    return(list(value_or_null(expr, env)))
  }
  as.list(expr)[-c(1, if (is_call_to(expr, "%||%")) 2)]
}

# Where the whole expression has a value, only a data frame's missing column counts.
is_misspelt <- function(expr, env, asked) {
  holder <- if (asked$is_null || is.name(expr[[2]])) value_or_null(expr[[2]], env)
  if (!asked$is_null && !is.data.frame(holder) || !is.null(value_or_null(expr, env))) {
    return(FALSE)
  }
  key <- if (is_call_to(expr, "$")) as.character(expr[[3]]) else value_or_null(expr[[3]], env)
  if (is.data.frame(holder)) is.character(key) else !may_lack(holder, key, asked$name)
}

# A list may hold NULL, and a list of options may leave out the one named as the argument is.
may_lack <- function(holder, key, argument) {
  is.numeric(key) || any(key %in% names(holder)) ||
    identical(key, argument) && !is_near(key, names(holder))
}

is_near <- function(name, names) {
  any(utils::adist(name, as.character(names), ignore.case = TRUE) <= min(2, nchar(name) / 2),
    na.rm = TRUE
  )
}
