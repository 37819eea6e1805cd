# The covariates as a baseline comparison lists them: every level of a category, and each variable
# on the rows that have it. BaselineVariable.java gives the meaning of the fields.

# Plain numeric covariates need no such list, and get none.
baseline_variables <- function(variables, recipe) {
  if (!any(lengths(lapply(variables, `[[`, "codes")) > 0 | pluck(variables, "gaps", FALSE))) {
    return(NULL)
  }
  input <- ifelse(diff(c(0, recipe$ends)) == 1, recipe$inputs[recipe$ends], NA)
  for (variable in variables) {
    original <- variable$inputs[match(input, variable[["filled"]])]
    input <- ifelse(is.na(original), input, original)
  }
  level <- recipe$levels[recipe$ends]
  owner <- rep(seq_along(variables), lengths(lapply(variables, `[[`, "inputs")))[
    match(input, unlist(lapply(variables, `[[`, "inputs")))
  ]
  flags <- which(!is.na(input) & level < 0)
  # The columns of a matrix may share one indicator.
  flag <- flags[match(input, input[flags])]
  flag <- ifelse(is.na(flag), flags[match(owner, owner[flags])], flag)
  list(
    owner = owner, level = level,
    missing = ifelse(is.na(flag) | level < 0, -1, flag - 1),
    variables = lapply(variables, function(v) v[intersect(c("label", "codes", "levels"), names(v))])
  )
}

# A row for each column and each omitted level: its `name`, the `variable` and the `level` or
# `flag` that it shows, and what the engine needs.
baseline_rows <- function(trial) {
  baseline <- trial$baseline
  unlist(lapply(seq_along(trial$covariates), function(i) {
    row <- list(
      name = trial$covariates[i], variable = trial$covariates[i], columns = i - 1, omitted = FALSE,
      missing = baseline$missing[i] %||% -1, fill = baseline$fill[i] %||% 0
    )
    if (is.null(baseline) || is.na(baseline$owner[i]) || baseline$level[i] == 0) {
      return(list(row))
    }
    level_rows(row, i, baseline)
  }), recursive = FALSE)
}

level_rows <- function(row, column, baseline) {
  variable <- baseline$variables[[baseline$owner[column]]]
  own <- which(baseline$owner %in% baseline$owner[column])
  row$variable <- variable$label
  row$flag <- baseline$level[column] < 0
  row$level <- if (!row$flag) variable$levels[match(baseline$level[column], variable$codes)]
  if (column != own[1] || is.null(variable$codes) || variable$codes[1] %in% baseline$level[own]) {
    return(list(row))
  }
  first <- list(
    name = paste0(variable$label, variable$levels[1]), variable = variable$label, flag = FALSE,
    level = variable$levels[1], columns = own[baseline$level[own] > 0] - 1, omitted = TRUE,
    missing = c(own[baseline$level[own] < 0] - 1, -1)[1], fill = 0
  )
  list(first, row)
}

finite_or_na <- function(x) replace(x, !is.finite(x), NA)

no_deviation_note <- function(differences) {
  if (anyNA(differences, recursive = TRUE)) {
    paste(
      "A standardized difference is NA if the variable does not vary within the arms, or if too",
      "few have it."
    )
  }
}

# A sample has each block's fills. A fit of version 1 had one for all blocks, which the row holds.
baseline_codes <- function(rows, sample) {
  variables <- pluck(rows, "variable", "")
  Map(function(row, owner) {
    fills <- if (!row$omitted) sample$fills[[row$columns + 1]]
    if (length(fills) > 0) row$fill <- fills
    c(row[c("columns", "omitted", "missing", "fill")], owner = owner, flag = isTRUE(row$flag))
  }, rows, match(variables, variables))
}
