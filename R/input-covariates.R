# Expands the covariates' terms into a recipe for columns, which the engine or a database follows.
#
# A source describes each variable by its `label`, its `inputs` (several for a matrix), the `levels`
# and their `codes` if it is categorical, and what input-gaps.R describes if it has gaps.
# A column is a product of factors; CovariateColumns.java gives the meaning of their levels.

most_covariate_columns <- 2000

expand_covariates <- function(variables, coding) {
  if (length(variables) == 0) {
    none <- numeric()
    recipe <- list(ends = none, inputs = none, levels = none)
    return(list(names = character(), recipe = recipe))
  }
  terms <- vector("list", ncol(coding))
  widths <- rep(1, length(terms))
  for (term in seq_along(terms)) {
    for (v in seq_along(variables)[coding[, term] > 0]) {
      factors <- variable_factors(variables[[v]], coding[v, term] == 2)
      terms[[term]] <- c(terms[[term]], list(factors))
      widths[term] <- widths[term] * length(factors$name)
    }
  }
  check_column_count(widths, colnames(coding))
  for (variable in variables) {
    if (is.null(variable$codes) && any(variable$gaps)) {
      terms <- c(terms, list(list(gap_factors(variable))))
    }
  }
  joined <- join_terms(terms)
  joined$term_numbers <- rep(seq_along(widths), widths)
  joined$terms <- colnames(coding)[joined$term_numbers]
  joined
}

# Lays the terms' columns end to end, and returns their names and their recipe.
join_terms <- function(terms) {
  names <- sizes <- inputs <- levels <- NULL
  for (term in terms) {
    columns <- if (length(term) == 1) term[[1]] else multiply_factors(term)
    names <- c(names, columns$name)
    sizes <- c(sizes, rep(length(term), length(columns$name)))
    inputs <- c(inputs, columns$input)
    levels <- c(levels, columns$level)
  }
  list(names = names, recipe = list(
    ends = cumsum(as.numeric(sizes)), inputs = as.numeric(inputs), levels = as.numeric(levels)
  ))
}

# The indicators of a numeric variable's gaps.
gap_factors <- function(variable) {
  inputs <- variable$flagged %||% variable$inputs
  suffix <- if (length(inputs) > 1) match(inputs, variable$inputs)
  list(
    name = paste0(variable$label, suffix, " (missing)"), input = inputs,
    level = rep(-1, length(inputs))
  )
}

# The columns of one variable.
variable_factors <- function(variable, keep_first) {
  label <- variable$label
  if (is.null(variable$codes)) {
    count <- length(variable$inputs)
    return(list(
      name = if (count > 1) paste0(label, seq_len(count)) else label,
      input = variable[["filled"]] %||% variable$inputs, level = numeric(count)
    ))
  }
  level <- c(variable$codes, if (isTRUE(variable$gaps)) -1)
  name <- paste0(label, c(variable$levels, if (isTRUE(variable$gaps)) " (missing)"))
  # A variable with one level keeps its column, so that it is dropped by name like any constant.
  kept <- if (keep_first || length(level) < 2) seq_along(level) else seq_along(level)[-1]
  list(name = name[kept], input = rep(variable$inputs, length(kept)), level = level[kept])
}

# Every product of one column from each variable, with the first variable changing fastest.
multiply_factors <- function(term) {
  picks <- expand.grid(lapply(unname(term), function(factors) seq_along(factors$name)))
  picked <- function(field) unname(Map(function(factors, i) factors[[field]][i], term, picks))
  by_column <- function(field) as.vector(do.call(rbind, picked(field)))
  list(
    name = do.call(paste, c(picked("name"), sep = ":")), input = by_column("input"),
    level = by_column("level")
  )
}

check_column_count <- function(widths, terms) {
  if (sum(widths) > most_covariate_columns) {
    abort(
      "The covariates make more than ", counted(most_covariate_columns), " columns; ",
      code(terms[which.max(widths)]), " alone makes at least ", counted(max(widths)), ". If it ",
      "is an id, give it as `clusters` or `blocks`; if it is a number, convert it from text."
    )
  }
}

is_categorical <- function(x) is.character(x) || is.factor(x)

# Describes a categorical variable from its coding and the codes that occur in the rows chosen.
categorical_variable <- function(reference, coded, codes) {
  levels <- coded$levels[codes]
  declared <- is_call_to(reference$expr, c("factor", "as.factor", "ordered", "interaction", "cut"))
  ambiguous <- !declared && !coded$as_is &&
    check_not_misread(levels, reference$label, coded$is_factor)
  list(
    label = reference$label, codes = codes, levels = levels,
    notices = c(
      spelling_notices(coded, codes),
      if (ambiguous) notice("digits", variable = reference$label, levels = length(levels))
    )
  )
}

variable_notices <- function(variables) {
  unlist(lapply(variables, `[[`, "notices"), recursive = FALSE)
}
