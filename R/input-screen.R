# Looks in a data frame's columns for values that were probably misread. A plain column is judged by
# its extremes, which the engine knows, and its rows are visited only if those raise a doubt.
#
# A column has its `reference`, its `role`, its `values` as read and, if they are numbers, their
# `extremes`. `used()` says which rows count.

column_notices <- function(column, data, used) {
  inner <- if (is_computed(column$reference$expr)) ingredient_notices(column, data, used)
  if (length(inner) > 0) {
    return(inner)
  }
  label <- column$reference$label
  labels <- value_labels(column$values)
  held <- function() bare_numbers(column$values)[used()]
  c(
    no_answer_notice(label, column$values, column$extremes, held),
    if (length(labels) > 0) {
      switch(column$role,
        outcome = , receipt = reversed_notice(label, labels),
        covariate = labelled_slope_notice(label, labels, column$extremes, held)
      )
    }
  )
}

# Notices for a column that the engine does not read, and whose extremes R must find.
own_column_notices <- function(reference, role, values, data, used) {
  extremes <- if (NCOL(values) == 1) sampled_extremes(values, Inf)
  column <- list(reference = reference, role = role, values = values, extremes = extremes)
  column_notices(column, data, function() used)
}

no_answer_notice <- function(label, values, extremes, held) {
  labels <- value_labels(values)
  labelled <- if (length(labels) > 0) labelled_code_notice(label, labels, extremes, held)
  labelled %||% bare_code_notice(label, extremes[1], extremes[2], function(codes) {
    # If a sample of rows has values near the code, as 1:99 has near 99, the rest need no check.
    few <- count_codes(spaced_numbers(values, 1000), codes)
    if (any(are_far(codes, few))) count_codes(held(), codes) else few
  })
}

spaced_numbers <- function(x, most) {
  bare_numbers(if (length(x) > most) x[round(seq.int(1, length(x), length.out = most))] else x)
}

# The columns inside an expression such as log(y) or y - pretest never reach the engine.
ingredient_notices <- function(column, data, used) {
  expr <- column$reference$expr
  if (column$role == "covariate" && is_call_to(expr, category_makers)) {
    return(NULL)
  }
  ingredients <- ingredients_of(expr, column$reference$env, data)
  unlist(lapply(unique(names(ingredients)), function(label) {
    values <- ingredients[[label]]
    held <- function() {
      known <- !is.na(if (is.matrix(column$values)) column$values[, 1] else column$values)
      held <- bare_numbers(values)[used() & known]
      # An expression that names a code has dealt with it.
      held[!held %in% numbers_in(expr)]
    }
    no_answer_notice(label, values, sampled_extremes(values), held)
  }), recursive = FALSE)
}

ingredients_of <- function(expr, env, data) {
  if (is.name(expr) && as.character(expr) %in% names(data)) {
    values <- data_column(as.character(expr), data)
  } else if (is_access(expr)) {
    values <- tryCatch(without_user_missing(eval(expr, env)), error = function(cause) NULL)
  } else {
    parts <- if (is.call(expr) && !is_call_to(expr, "function")) unname(as.list(expr)[-1])
    return(unlist(lapply(parts, ingredients_of, env, data), recursive = FALSE))
  }
  if (is.atomic(values) && length(values) == nrow(data)) {
    stats::setNames(list(values), if (is.name(expr)) as.character(expr) else deparse1(expr))
  }
}

numbers_in <- function(expr) {
  if (is.numeric(expr)) {
    return(c(expr, -expr))
  }
  if (is.call(expr)) unlist(lapply(as.list(expr)[-1], numbers_in))
}

# Evenly spaced rows bound the cost. A labelled column needs its true extremes.
sampled_extremes <- function(x, most = if (is.null(value_labels(x))) 1e4 else Inf) {
  if (!is.numeric(x)) {
    return(NULL)
  }
  x <- spaced_numbers(x, most)
  c(min(x, Inf, na.rm = TRUE), max(x, -Inf, na.rm = TRUE))
}

# glm() reads cbind(k, n - k) as successes and failures; here they would be two outcomes.
# `values(i)` gives the values of an outcome.
successes_notice <- function(roles, values) {
  if (length(roles$measures) != 2 || !is.null(roles$trials) || is.null(roles$ids$treatment)) {
    return(NULL)
  }
  outcomes <- lapply(roles$measures, `[[`, 1)
  exprs <- lapply(outcomes, function(outcome) unwrapped(outcome$expr, c("(", "I")))
  labels <- pluck(outcomes, "label", "")
  total <- if (is_call_to(exprs[[2]], "-") && identical(as.list(exprs[[2]])[3], exprs[1])) {
    deparse1(exprs[[2]][[2]])
  } else if (grepl("^(n_?)?fail(s|ed|ures?)?$", labels[2], ignore.case = TRUE, useBytes = TRUE)) {
    paste(labels, collapse = " + ")
  }
  are_counts <- function(x) all(x >= 0 & x == round(x), na.rm = TRUE)
  if (!is.null(total) && are_counts(c(bare_numbers(values(1)), bare_numbers(values(2))))) {
    notice("successes", outcomes = labels, total = total)
  }
}
