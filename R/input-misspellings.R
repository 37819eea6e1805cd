# A misspelt `trial$school` or `trial[["school"]]` is NULL, and so would mean that there are no
# clusters. This tells such a NULL from one that is meant.

# Returns `value`, which was read from the argument `name` of the function whose frame is given.
check_spelling <- function(value, name, frame, columns = character()) {
  force(value)
  asked <- list(name = name, columns = columns, is_null = is.null(value))
  culprit <- failed_lookup(as.name(name), frame, asked)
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
  if (is.name(expr)) {
    return(failed_argument(expr, env, asked))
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
  if (asked$is_null && names_near_column(expr, env, asked$columns)) expr
}

# Follows a function's argument back to what its caller wrote, or to its default.
failed_argument <- function(symbol, env, asked) {
  if (identical(env, topenv(env))) {
    return(NULL)
  }
  if (!exists(as.character(symbol), env, inherits = FALSE)) {
    return(failed_argument(symbol, parent.env(env), asked))
  }
  expr <- do.call(substitute, list(symbol, env))
  if (missing(expr) || !is.language(expr) || inherits(expr, "formula")) {
    return(NULL)
  }
  is_default <- is.call(expr) && isTRUE(value_or_null(call("missing", symbol), env))
  failed_lookup(expr, if (is_default) env else frame_that_wrote(expr, parent_of(env)), asked)
}

# A caller may only have passed an expression on in its `...`.
frame_that_wrote <- function(expr, env) {
  dots <- if (exists("...", env, inherits = FALSE)) eval(quote(substitute(list(...))), env)
  if (any(vapply(as.list(dots), identical, NA, expr))) {
    return(frame_that_wrote(expr, parent_of(env)))
  }
  env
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

# Whether some other function, such as purrr::pluck() or the user's own, was given a misspelt name.
names_near_column <- function(expr, env, columns) {
  !is_call_to(expr, c("if", "switch", "getOption")) && any(vapply(as.list(expr)[-1], function(x) {
    text <- if (!missing(x) && !is.call(x)) value_or_null(x, env)
    is.character(text) && length(text) == 1 && !text %in% columns && is_near(text, columns)
  }, NA))
}

is_near <- function(name, names) {
  any(utils::adist(name, as.character(names), ignore.case = TRUE) <= min(2, nchar(name) / 2),
    na.rm = TRUE
  )
}
