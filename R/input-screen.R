# The screen that every column passes through, whatever its role.
#
# read_column() reads what the file itself says of its values. screen_column() then stops at a value
# whose meaning is in doubt. It comes later, because the engine finds a column's extremes at no
# cost, and the rows are visited only if those raise a doubt. I() takes a column past both.

# In these roles a value is a person's answer, and yes is 1.
answer_roles <- c("outcome", "receipt", "event")

# In these it names a group of rows.
naming_roles <- c("clusters", "blocks", "treatment", "by", "periods")

# Returns a column: its `reference`, `label`, `role` and `values`, and whether it is taken `as_is`.
# It may also have the `ingredients` of its expression, which are columns too, the `named` values
# that an expression deals with itself, the `blanks` that were set to NA, and `notices`.
read_column <- function(reference, role, data) {
  if (!is.null(reference[["column"]])) {
    return(reference$column)
  }
  read <- read_ingredients(reference, role, data)
  values <- evaluate_reference(read$reference, data, read$bound)
  if (role == "clusters") values <- without_partial_ids(values, reference, data)
  column <- list(
    reference = reference, label = reference$label, role = role, values = values,
    as_is = is_as_is(reference$expr), ingredients = read$ingredients,
    named = unlist(lapply(read$ingredients, `[[`, "named"))
  )
  if (column$as_is) column else as_the_file_says(column)
}

is_as_is <- function(expr) {
  inherits(expr, "AsIs") || is_call_to(unwrapped(expr, c("(", category_makers)), "I")
}

# `recode` is FALSE where an expression relies on the numbers that stand for yes and no.
as_the_file_says <- function(column, recode = TRUE) {
  check_years(column)
  labels <- value_labels(column$values)
  if (!is.numeric(labels) || column$role %in% naming_roles) {
    return(column)
  }
  column <- without_codes(column, unanswered_codes(labels, column$values))
  if (recode && column$role %in% answer_roles) as_yes_or_no(column) else column
}

# Sets to NA the values that have these named codes, unless the expression names them.
without_codes <- function(column, codes) {
  codes <- codes[!codes %in% column$named & !names(codes) %in% column$named]
  x <- unclass(column$values)
  rows <- if (length(codes) > 0) which(x %in% codes)
  if (length(rows) > 0) {
    column$blanks <- list(rows = rows, words = names(codes)[match(x[rows], codes)])
    column$values <- `attributes<-`(replace(x, rows, NA), attributes(column$values))
  }
  column
}

# Returns a column's notices, or stops. `used()` says which rows count.
screen_column <- function(column, used, extremes = extremes_of(column$values)) {
  inner <- lapply(column$ingredients, function(ingredient) {
    # A code does no harm in a row for which the expression gives NA.
    own_notices(ingredient, used, extremes_of(ingredient$values), column$values)
  })
  expr <- column$reference$expr
  # Arithmetic makes no codes of its own, and among categories a code is one more.
  column$as_is <- column$as_is || is_arithmetic(expr) || has_call_to(expr, "I") ||
    column$role == "covariate" && is_categorical(column$values)
  c(unlist(inner, recursive = FALSE), own_notices(column, used, extremes))
}

own_notices <- function(column, used, extremes, result = NULL) {
  held <- function() {
    rows <- if (is.null(result)) used() else used() & stats::complete.cases(unclass(result))
    keep_rows(as_code_numbers(column$values), rows)
  }
  c(
    column$notices, blanks_notice(column, used),
    if (!column$as_is) code_notices(column, extremes, held)
  )
}

blanks_notice <- function(column, used) {
  blanks <- column$blanks
  if (is.null(blanks)) {
    return(NULL)
  }
  # The rows that a subset leaves out for this reason are not among those used.
  rows <- if (column$role == "subset") TRUE else used()
  words <- if (isTRUE(rows)) blanks$words else blanks$words[rows[blanks$rows]]
  if (length(words) > 0) {
    notice("unanswered", variable = column$label, words = unique(words), rows = length(words))
  }
}

code_notices <- function(column, extremes, held) {
  labels <- value_labels(column$values)
  naming <- column$role %in% naming_roles
  check_no_bare_code(column, extremes, c(column$named, if (naming) labels), function(codes) {
    # If a sample of rows has values near the code, as 1:99 has near 99, the rest need no check.
    few <- count_codes(as_code_numbers(spaced(column$values, 1000)), codes)
    if (any(are_far(codes, few))) count_codes(held(), codes) else few
  })
  if (length(labels) > 0 && naming) {
    unanswered_group_notice(column, labels, held)
  } else if (length(labels) > 0 && column$role == "covariate" && !is.null(column$reference)) {
    labelled_slope_notice(column$label, labels, extremes, held)
  }
}

spaced <- function(x, most) {
  if (length(x) > most) x[round(seq.int(1, length(x), length.out = most))] else x
}

# The error for a value that may be meant after all.
abort_doubt <- function(label, ...) {
  abort(..., " To take the column as it is, write ", code(paste0("I(", as_code(label), ")")), ".")
}

# A label as it is typed: a name with spaces needs backticks.
as_code <- function(label) {
  tryCatch(deparse1(str2lang(label), backtick = TRUE), error = \(cause) paste0("`", label, "`"))
}

# as.Date() takes the day of "13/02/2020" for the year.
check_years <- function(column) {
  x <- column$values
  if (inherits(x, "Date") && min(unclass(x), Inf, na.rm = TRUE) < unclass(as.Date("0100-01-01"))) {
    abort_doubt(
      column$label, code(column$label), " has dates before the year 100, so the day was probably ",
      "taken for the year. ", date_advice("x")
    )
  }
}

date_advice <- function(label) {
  paste0(
    "Give the dates' format, as in ",
    code(paste0("as.Date(", as_code(label), ", format = \"%d/%m/%Y\")")), " if the day is first."
  )
}

# glm() reads cbind(k, n - k) as successes and failures; here they would be two outcomes.
# `values(i)` gives the values of an outcome.
check_not_successes <- function(roles, values) {
  if (length(roles$measures) != 2 || !is.null(roles$trials) || is.null(roles$ids$treatment)) {
    return()
  }
  outcomes <- lapply(roles$measures, `[[`, 1)
  labels <- pluck(outcomes, "label", "")
  total <- trials_written(lapply(outcomes, function(x) unwrapped(x$expr, "(")), labels)
  are_counts <- function(x) all(x >= 0 & x == round(x), na.rm = TRUE)
  if (!is.null(total) && are_counts(c(bare_numbers(values(1)), bare_numbers(values(2))))) {
    abort(
      listed(code(labels)), " look like successes and failures. For a proportion, give ",
      code(labels[1]), " alone as the outcome, with ", code(paste("trials =", total)),
      ". For two outcomes, put I() around either."
    )
  }
}

trials_written <- function(exprs, labels) {
  if (any(vapply(exprs, is_as_is, NA))) {
    NULL
  } else if (is_call_to(exprs[[2]], "-") && identical(as.list(exprs[[2]])[3], exprs[1])) {
    deparse1(exprs[[2]][[2]])
  } else if (grepl("^(n_?)?fail(s|ed|ures?)?$", labels[2], ignore.case = TRUE, useBytes = TRUE)) {
    paste(labels, collapse = " + ")
  }
}
