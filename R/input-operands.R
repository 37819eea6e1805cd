# Makes the values that an expression takes from outside the data behave as columns do. Left alone,
# SPSS's user-missing values would count, and base R would read an integer64's bits as a double.

with_operands <- function(expr, env, columns) {
  if (rlang::is_quosure(expr)) {
    inner <- with_operands(rlang::quo_get_expr(expr), rlang::quo_get_env(expr), columns)
    return(rlang::quo_set_expr(expr, inner))
  }
  # I() has done its work in the screen, and would strip an S4 object of its class.
  if (is_call_to(expr, "I") && length(expr) == 2) {
    return(with_operands(expr[[2]], env, columns))
  }
  if (is_operand(expr, env, columns)) {
    return(as.call(list(as_operand, expr)))
  }
  if (is.call(expr) && !is_call_to(expr, c("function", "::", "@", "<-"))) {
    expr[-1] <- lapply(as.list(expr)[-1], with_operands, env, columns)
    # haven has no unary minus for labelled columns.
    if (is_negation(expr)) expr <- call("*", -1, expr[[2]])
    if (is_call_to(expr, "%in%")) expr[[1]] <- is_among
    if (is_call_to(expr, "match")) expr[[1]] <- position_among
  }
  expr
}

is_negation <- function(expr) is_call_to(expr, "-") && length(expr) == 2 && is.language(expr[[2]])

is_operand <- function(expr, env, columns) {
  if (is.call(expr)) {
    return(is_access(expr) || is_call_to(expr, "c") && !any(all.vars(expr) %in% columns) ||
      "as.integer64" %in% all.names(expr[[1]]))
  }
  if (is.name(expr) && !as.character(expr) %in% c(columns, "", "...")) {
    expr <- value_or_null(expr, env)
  }
  inherits(expr, c("integer64", "haven_labelled_spss"))
}

as_operand <- function(x) computable(without_user_missing(x))

# The arithmetic of bit64 truncates fractions and that of R's integers overflows; doubles do
# neither. Long integer64 values stay as they are, since factor() tells doubles apart by only 15
# digits.
computable <- function(x) {
  if (inherits(x, "integer64")) {
    numbers <- integer64_numbers(x)
    if (all(abs(numbers) < 1e15, na.rm = TRUE)) x <- numbers
  }
  if (is.integer(x) && !is.object(x)) x + 0 else x
}

position_among <- function(x, table, ...) {
  if (inherits(x, "integer64") || inherits(table, "integer64")) {
    return(match(as_text(x), as_text(table), ...))
  }
  match(x, table, ...)
}

# R writes 100000 as "1e+05", which an id read as text is not.
is_among <- function(x, table) {
  found <- !is.na(position_among(x, table))
  if (is.numeric(x) && is.character(table)) found | as_text(x) %in% table else found
}
