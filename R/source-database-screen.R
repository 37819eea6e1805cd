# Looks in a table for values that were probably misread, as input-screen.R does in a data frame.

check_database_codes <- function(rows, roles, translator) {
  keys <- unname(rows$keys)
  amounts <- Filter(Negate(is.null), roles[names(amount_roles)])
  others <- list(
    subset = if (!is.null(roles$subset)) list(roles$subset),
    outcome = unlist(roles$measures, recursive = FALSE), covariate = roles$covariates$variables
  )
  numbers <- unlist(recursive = FALSE, Map(
    screened_numbers,
    unname(c(lapply(keys, `[[`, "reference"), amounts, unlist(others, recursive = FALSE))),
    c(pluck(keys, "role", ""), amount_roles[names(amounts)], rep(names(others), lengths(others))),
    MoreArgs = list(database = rows$database, translator = translator, columns = roles$columns)
  ))
  extremes <- number_extremes(rows, pluck(numbers, "sql", ""))
  for (number in numbers) {
    check_no_bare_code(
      number, c(extremes$low[[number$sql]], extremes$high[[number$sql]]), number$named,
      function(codes) count_codes_in(rows, number, codes)
    )
  }
  # Whether the outcomes are counts is judged by each group's extremes.
  check_not_successes(roles, function(i) {
    unlist(rows$groups[paste0(c("least_", "most_"), rows$measures[[i]][1])], use.names = FALSE)
  })
}

# The numeric columns inside an expression, and its own value. `among` picks the rows that count.
screened_numbers <- function(reference, role, database, translator, columns) {
  expr <- reference$expr
  whole <- translator$translate(reference, without_factor(expr))
  own <- sql_selected(database, whole)
  numbers <- list()
  map_ingredients(expr, reference$env, function(name, env, calls) {
    if (is.name(name) && as.character(name) %in% translator$numeric_columns() &&
      !only_told_apart(calls[[1]], role)) {
      numbers[[length(numbers) + 1]] <<- list(
        label = as.character(name), role = role, sql = translator$translate(reference, name)$sql,
        among = paste(own, "IS NOT NULL"), named = named_values(calls, name, env, columns)
      )
    }
    name
  })
  if (is.name(expr) && kind_of(whole$example) == "number") {
    numbers <- list(list(label = reference$label, role = role, sql = own))
  }
  numbers
}

# Returns the roles with the text in their expressions read as in a data frame; see as_answers().
with_answers_read <- function(roles, database, translator, where) {
  read <- function(reference, role) {
    visit <- function(name, env, calls) {
      column <- list(label = toString(name), role = role)
      if (is.name(name) && column$label %in% roles$columns && is_call_to(calls[[1]], equalities)) {
        column$named <- named_values(calls, name, env, roles$columns)
        inner <- translator$translate(reference, name)
        if (is.character(column$named) && is_categorical(inner$example)) {
          values <- as.character(list_values(database, where, inner)$values)
          return(recoding_call(name, values, answers_read(values, column, compared = TRUE)))
        }
      }
      name
    }
    replace(reference, "expr", list(map_ingredients(reference$expr, reference$env, visit)))
  }
  roles$measures <- lapply(roles$measures, lapply, read, "outcome")
  if (!is.null(roles$ids$treatment)) roles$ids$treatment <- read(roles$ids$treatment, "treatment")
  roles
}

recoding_call <- function(name, from, to) {
  Reduce(function(others, k) {
    call("ifelse", call("==", name, from[k]), if (is.na(to[k])) NA else to[k], others)
  }, which(is.na(to) | to != from), name)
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
