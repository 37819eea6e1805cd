# Inspecting and rewriting the user's expressions.

# With or without a package's name in front.
is_call_to <- function(expr, names) rlang::is_call(expr, names)

# Whether a function is called anywhere in an expression. A column may have the same name.
has_call_to <- function(expr, name) {
  sum(all.names(expr) == name) > sum(all.vars(expr, unique = FALSE) == name)
}

is_access <- function(expr) is_call_to(expr, c("$", "[["))

is_computed <- function(expr) is.call(expr) && !is_access(expr)

unwrapped <- function(expr, wrappers) {
  while (is_call_to(expr, wrappers) && length(expr) > 1) expr <- expr[[2]]
  expr
}

category_makers <- c("factor", "as.factor", "ordered", "as_factor", "as.character")

# Whether an operator joins two columns, as `a^b`, `(a + b)` and `factor(a | b)` do. Conditions such
# as `a > 1 & b > 1` are not joins, nor is `a > b` unless `comparing`.
joins_columns <- function(expr, columns, comparing = FALSE) {
  expr <- unwrapped(expr, c("(", category_makers))
  if (!is.call(expr) || !is.name(expr[[1]]) || !is_operator(as.character(expr[[1]]), comparing)) {
    return(FALSE)
  }
  sides <- lapply(as.list(expr)[-1], unwrapped, "(")
  holds_column <- function(side) "[[" %in% all.names(side) || any(all.vars(side) %in% columns)
  is_bare <- function(side) is.name(side) || is_access(side)
  logical <- is_call_to(expr, c("|", "&", "||", "&&"))
  joined <- vapply(sides, holds_column, NA) & (!logical | vapply(sides, is_bare, NA))
  sum(joined) == 2 || any(vapply(sides, joins_columns, NA, columns))
}

is_operator <- function(name, comparing) {
  name %in% c("+", "-", "*", "/", "^", ":", "|", "&", "||", "&&") || startsWith(name, "%") ||
    comparing && name %in% c("==", "!=", "<", "<=", ">", ">=")
}

# Whether an expression calls some formula syntax, which is not an export but may be written as one.
is_syntax <- function(expr, name) rlang::is_call(expr, name, ns = c("", "designate"))

value_or_null <- function(expr, env) tryCatch(eval(expr, env), error = function(cause) NULL)

# What was written for an argument of the function whose frame is given.
quosure_of <- function(argument, frame) eval(as.call(list(rlang::enquo, argument)), frame)

is_embraced <- function(expr) {
  is_call_to(expr, "{") && length(expr) == 2 && is_call_to(expr[[2]], "{")
}

# Writes the values of short variables into an expression, which then means the same after a loop
# has moved on or in another process.
with_values <- function(expr, env, columns) {
  if (is.name(expr)) {
    name <- as.character(expr)
    return(if (name %in% c(columns, "")) expr else short_value(name, env) %||% expr)
  }
  if (rlang::is_quosure(expr)) {
    return(with_values(rlang::quo_get_expr(expr), rlang::quo_get_env(expr), columns))
  }
  if (is.call(expr) && !is_call_to(expr, c("$", "::", "@", "function"))) {
    expr[-1] <- lapply(as.list(expr)[-1], with_values, env, columns)
  }
  expr
}

short_value <- function(name, env) {
  value <- value_or_null(as.name(name), env)
  if (is.atomic(value) && length(value) <= 100) written_value(value)
}

# Values of these classes would otherwise be shown, and could be read, as their internal numbers.
written_value <- function(value) {
  if (inherits(value, "integer64")) {
    as.call(list(quote(bit64::as.integer64), as.character(value)))
  } else if (inherits(value, "Date") && all((unclass(value) %% 1) %in% c(0, NA))) {
    call("as.Date", format(value))
  } else if (inherits(value, "haven_labelled") && length(value) == 1) {
    as.vector(unclass(without_user_missing(value)))
  } else {
    value
  }
}

# Replaces each {{ argument }}, .data[[name]] and get(name) in a formula by the column meant.
unembrace <- function(expr, env) {
  if (!any(all.names(expr) %in% c("{", ".data", "get"))) {
    return(expr)
  }
  if (is_embraced(expr)) {
    written <- rlang::quo_squash(quosure_of(expr[[2]][[2]], env))
    return(if (is.character(written) && length(written) == 1) as.name(written) else written)
  }
  name <- pronoun_name(expr, env)
  if (is.character(name) && length(name) == 1) {
    return(as.name(name))
  }
  if (is.call(expr)) expr[] <- lapply(as.list(expr), unembrace, env)
  expr
}

pronoun_name <- function(expr, env) {
  pronoun <- is_call_to(expr, c("[[", "$")) && identical(expr[[2]], quote(.data))
  if (pronoun && is_call_to(expr, "$")) {
    return(as.character(expr[[3]]))
  }
  if (pronoun || is_call_to(expr, "get") && length(expr) == 2) {
    value_or_null(expr[[length(expr)]], env)
  }
}
