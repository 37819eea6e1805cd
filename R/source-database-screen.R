# Looks in a table for values that were probably misread, as input-screen.R does in a data frame.

database_notices <- function(rows, roles, translator) {
  ids <- lapply(rows$keys, `[[`, "reference")
  covariates <- Filter(
    function(reference) !is_call_to(reference$expr, category_makers), roles$covariates$variables
  )
  outcomes <- unlist(roles$measures, recursive = FALSE)
  references <- c(ids, roles[c(names(amount_roles), "subset")], outcomes, covariates)
  suspects <- lapply(
    Filter(Negate(is.null), unname(references)), screened_numbers, rows$database, translator,
    roles$columns
  )
  extremes <- number_extremes(rows, pluck(unlist(suspects, recursive = FALSE), "sql", ""))
  notices <- lapply(suspects, function(numbers) {
    found <- lapply(numbers, function(number) {
      bare_code_notice(
        number$label, extremes$low[[number$sql]], extremes$high[[number$sql]],
        function(codes) count_codes_in(rows, number, codes)
      )
    })
    inner <- unlist(found[pluck(numbers, "inner", FALSE)], recursive = FALSE)
    inner %||% unlist(found, recursive = FALSE)
  })
  # Whether the outcomes are counts is judged by each group's extremes.
  c(unlist(notices, recursive = FALSE), successes_notice(roles, function(i) {
    unlist(rows$groups[paste0(c("least_", "most_"), rows$measures[[i]][1])], use.names = FALSE)
  }))
}

# The numeric columns inside an expression, and its own value. `among` picks the rows that count.
screened_numbers <- function(reference, database, translator, columns) {
  whole <- translator$translate(reference, without_factor(reference$expr))
  own <- sql_selected(database, whole)
  inside <- if (is.call(reference$expr)) intersect(all.vars(reference$expr), columns)
  # An expression that names a code has dealt with it.
  named <- sql_value(database, as.numeric(intersect(numbers_in(reference$expr), no_answer_codes)))
  numbers <- lapply(intersect(inside, translator$numeric_columns()), function(name) {
    sql <- translator$translate(reference, as.name(name))$sql
    among <- c(paste(own, "IS NOT NULL"), sprintf("%s <> %s", sql, named))
    list(label = name, sql = sql, inner = TRUE, among = among)
  })
  if (kind_of(whole$example) == "number" && !is_call_to(reference$expr, factor_makers)) {
    numbers <- c(numbers, list(list(label = reference$label, sql = own)))
  }
  numbers
}

number_extremes <- function(rows, numbers) {
  numbers <- unique(numbers)
  if (length(numbers) == 0) {
    return(NULL)
  }
  extreme <- numbered("e", c(sprintf("MIN(%s)", numbers), sprintf("MAX(%s)", numbers)))
  found <- unlist(lapply(in_batches(extreme), function(batch) {
    lapply(
      run_query(rows$database, sql_select(batch), "FROM", rows$database$from, rows$where),
      as.numeric
    )
  }))
  lapply(list(low = 0, high = length(numbers)), function(offset) {
    stats::setNames(found[offset + seq_along(numbers)], numbers)
  })
}

count_codes_in <- function(rows, number, codes) {
  database <- rows$database
  codes <- sql_value(database, codes)
  others <- sprintf("(CASE WHEN v NOT IN (%s) THEN v END)", toString(codes))
  counted <- sprintf(
    "CASE WHEN %s THEN %s END",
    paste(c(sprintf("COALESCE(%s, 1) <> 0", rows$values[["w"]]), number$among), collapse = " AND "),
    number$sql
  )
  found <- run_query(
    database, sql_select(c(
      low = paste0("MIN", others), high = paste0("MAX", others),
      numbered("c", sql_count(paste("v =", codes)))
    )),
    "FROM (", sql_select(c(v = counted)), "FROM", database$from, rows$where, ") screened_rows"
  )
  found <- vapply(found, as.numeric, 0, USE.NAMES = FALSE)
  list(low = found[1], high = found[2], counts = found[-(1:2)])
}
