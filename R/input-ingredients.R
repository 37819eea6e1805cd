# The columns inside an expression such as log(y) or rating >= "Good". They pass through the screen
# before the expression sees them.

equalities <- c("==", "!=", "%in%", "match", "na_if", "is.element")
inequalities <- c("<", "<=", ">", ">=")
number_makers <- c("as.numeric", "as.double", "as.integer", "unclass")
arithmetic <- c("+", "-", "*", "/", "^", "%%", "%/%", "log", "exp", "sqrt", "abs", "scale")

# Replaces each name, `d$x` or constant in an expression by `visit(it, env, calls)`, where `calls`
# enclose it, the innermost first. A column in I() is not visited.
map_ingredients <- function(expr, env, visit, calls = list()) {
  if (rlang::is_quosure(expr)) {
    inner <- map_ingredients(rlang::quo_get_expr(expr), rlang::quo_get_env(expr), visit, calls)
    return(rlang::quo_set_expr(expr, inner))
  }
  if (rlang::is_missing(expr) || is_closed(expr)) {
    return(expr)
  }
  if (!is_computed(expr)) {
    return(if (length(calls) == 0) expr else visit(expr, env, calls))
  }
  expr <- with_table_by_column(expr, env)
  # Brackets do not stand between a column and the call that uses it.
  if (!is_call_to(expr, "(") || length(calls) == 0) calls <- c(list(expr), calls)
  read <- expr
  read[-1] <- lapply(as.list(expr)[-1], map_ingredients, env, visit, calls)
  if (is_call_to(expr, "%in%")) with_gaps_kept(read, expr[[2]]) else read
}

# Writes the data frame in a call such as rowMeans(d[items]) as cbind() of its columns.
with_table_by_column <- function(call, env) {
  selects <- is_call_to(call, c("rowMeans", "rowSums")) && is_call_to(as.list(call)[2][[1]], "[")
  table <- if (selects) value_or_null(call[[2]], env)
  if (is.data.frame(table)) {
    columns <- lapply(names(table), function(name) bquote(.(call[[2]])[[.(name)]]))
    call[[2]] <- as.call(c(quote(cbind), columns))
  }
  call
}

is_closed <- function(call) {
  is_call_to(call, "I") && !is_computed(unwrapped(call, c("I", "(", category_makers))) ||
    is_call_to(call, c("function", "::", "@", "<-", "levels", "attr"))
}

# %in% would turn an answer that the screen made NA into FALSE.
with_gaps_kept <- function(call, written) {
  if (identical(call[[2]], written)) {
    return(call)
  }
  bquote(ifelse(is.na(.(call[[2]])) & !is.na(.(written)), NA, .(call)))
}

# Returns the `ingredients` as columns. The `reference` then has a name from `bound` in the place of
# each whose values the screen changed.
read_ingredients <- function(reference, role, data) {
  ingredients <- bound <- list()
  bind <- function(values) {
    name <- paste0(".column", length(bound) + 1)
    bound[[name]] <<- values
    as.name(name)
  }
  visit <- function(expr, env, calls) {
    values <- ingredient_values(expr, env, data)
    column <- if (!is.null(values)) read_ingredient(values, expr, env, calls, role, names(data))
    if (is.null(column)) {
      return(expr)
    }
    ingredients[[length(ingredients) + 1]] <<- column
    if (identical(column$values, values)) expr else bind(column$values)
  }
  if (is.null(reference$index)) {
    expr <- map_ingredients(reference$quosure %||% reference$expr, reference$env, visit)
  } else {
    # An index is made of its parts as they were read for its means and deviations.
    ingredients <- lapply(reference$index_parts, read_column, role, data)
    symbols <- lapply(ingredients, function(part) bind(part$values))
    expr <- with_replaced(reference$expr, lapply(reference$index_parts, `[[`, "expr"), symbols)
    ingredients <- unlist(lapply(ingredients, function(x) c(x$ingredients, list(x))), FALSE)
    ingredients <- lapply(ingredients, replace, "as_is", TRUE)
  }
  reference[c("expr", "quosure")] <- list(expr, NULL)
  list(reference = reference, bound = bound, ingredients = ingredients)
}

with_replaced <- function(expr, old, new) {
  found <- Position(function(part) identical(part, expr), old)
  if (!is.na(found)) {
    return(new[[found]])
  }
  if (is.call(expr)) expr[-1] <- lapply(as.list(expr)[-1], with_replaced, old, new)
  expr
}

# NULL unless it has a value for each row.
ingredient_values <- function(expr, env, data) {
  values <- if (is.name(expr) && as.character(expr) %in% names(data)) {
    data_column(as.character(expr), data)
  } else if (is.language(expr)) {
    tryCatch(rlang::eval_tidy(expr, as.list(data), env), error = function(cause) NULL)
  } else {
    expr
  }
  if (is.atomic(values) && length(values) == nrow(data) && !inherits(values, "AsIs")) {
    without_user_missing(values)
  }
}

# Returns the ingredient as a column, or NULL if its values are only told apart as categories.
read_ingredient <- function(values, expr, env, calls, role, columns) {
  call <- calls[[1]]
  label <- if (is.language(expr)) new_reference(expr, env)$label else role
  column <- list(
    label = label, role = role, values = values, as_is = FALSE,
    named = named_values(calls, expr, env, columns)
  )
  if (is_categorical(values)) {
    return(read_categories(column, call))
  }
  if (only_told_apart(call, role)) {
    return(NULL)
  }
  # These functions would see only a lubridate period's seconds.
  if (isS4(values) && is_call_to(call, plain_functions)) column$values <- own_numbers(values, label)
  as_the_file_says(column, recode = all(vapply(calls, keeps_direction, NA)))
}

# In `factor(region)` or `subset = region == 3`, a code is one more category.
only_told_apart <- function(call, role) {
  is_call_to(call, c(equalities, category_makers)) &&
    !role %in% c(answer_roles, setdiff(naming_roles, "by"))
}

plain_functions <- c(
  "^", "log", "log1p", "log2", "log10", "exp", "sqrt", "abs", "scale", "poly", "ifelse", "pmin",
  "pmax", "cbind", "round", "cut", "rank"
)

# Whether a call would mean the same of any two numbers for no and yes, as `2 - x` would not.
keeps_direction <- function(call) {
  is_call_to(call, c("(", "I", "*", "/", "cbind", "rowSums", "rowMeans", "scale")) ||
    is_call_to(call, c("+", "-")) && !any(vapply(as.list(call)[-1], is.numeric, NA))
}

# The values with which an expression compares an ingredient. It has dealt with those itself.
named_values <- function(calls, expr, env, columns) {
  compared <- function(call) {
    if (!is.call(call)) {
      return(NULL)
    }
    sides <- as.list(call)[-1]
    own <- vapply(sides, identical, NA, expr)
    if (!any(own) || !is_call_to(call, c(equalities, inequalities, category_makers))) {
      return(unlist(lapply(sides, compared)))
    }
    constants <- Filter(function(side) !any(all.vars(side) %in% columns), sides[!own])
    unlist(lapply(constants, function(side) {
      value <- value_or_null(side, env)
      if (is.atomic(value) && length(value) <= 100) as.vector(bare_numbers(value))
    }), use.names = FALSE)
  }
  compared(calls[[length(calls)]])
}

# Text or a factor inside `call`. Returns NULL where its categories stay categories.
read_categories <- function(column, call) {
  x <- column$values
  if (is_call_to(call, arithmetic)) abort_arithmetic(x, column$label, call)
  if (is_call_to(call, "as.Date") && length(call) == 2) check_not_dates(x, column$label)
  if (is.character(x) && is_call_to(call, number_makers)) {
    check_parses(column)
    column
  } else if (makes_scores(column, call)) {
    as_scale(column, merge = FALSE)
  } else if (tests_answers(column, call)) {
    as_answers(column, compared = is_call_to(call, equalities))
  }
}

makes_scores <- function(column, call) {
  is.factor(column$values) && is_call_to(call, c(number_makers, inequalities)) &&
    !column$role %in% c(naming_roles, "subset")
}

tests_answers <- function(column, call) {
  column$role %in% c(answer_roles, "treatment") && is.character(column$named) &&
    is_call_to(call, c(equalities, "factor", "ordered"))
}

abort_arithmetic <- function(x, label, call) {
  check_not_dates(x, label, iso = TRUE)
  check_not_numbers(x, label, "The column")
  reversed <- sprintf("ordered(%1$s, rev(levels(%1$s)))", as_code(label))
  abort(
    code(deparse1(call)), " does arithmetic on ", code(label), ", which is ",
    if (is.factor(x)) "a factor" else "text", ". ",
    if (is.factor(x) && is_negation(call)) {
      paste0("To reverse its order, write ", code(reversed))
    } else {
      "Recode it as numbers first"
    }, "."
  )
}
