# Comparisons, with both sides written so that the database finds what R would find.

translate_comparison <- function(database, name, e1, e2) {
  if (any(kinds_of(list(e1, e2)) == "missing")) {
    return(constant_translation(database, NA))
  }
  sides <- if (is.null(e1$value)) {
    comparable_sides(database, e1, e2)
  } else {
    rev(comparable_sides(database, e2, e1))
  }
  condition_of(sides[1], " ", switch(name, `==` = "=", `!=` = "<>", name), " ", sides[2])
}

# Unlike SQL's IN, R's %in% is never missing, and finds a missing value in a set that has one.
translate_in <- function(database, part, values) {
  if (!is.atomic(values) && !is.null(values)) abort_needs_rows(part$label)
  known <- values[!is.na(values)]
  tests <- if (anyNA(values)) paste(sql_selected(database, part), "IS NULL")
  if (length(known) > 0 && kind_of(part$example) != "missing") {
    sides <- comparable_sides(database, part, list(example = known, value = known))
    tests <- c(tests, paste0(sides[1], " IN (", toString(sides[-1]), ")"))
  }
  condition_of("CASE WHEN ", any_holds(tests), " THEN 1 ELSE 0 END = 1")
}

# The SQL of `x`, which is not constant, and then that of `y`, or of each of its values.
comparable_sides <- function(database, x, y) {
  kinds <- kinds_of(list(x, y))
  if (all(kinds %in% numeral_kinds)) {
    return(number_sides(database, x, y))
  }
  if (!is.null(y$value)) y$value <- as_kind_of(y$value, x$example)
  if (kinds[1] != kind_of(y$value %||% y$example)) {
    words <- c(number = "a number", logical = "a logical", date = "a date", time = "a date-time")
    abort(
      code(x$label), " compares ", paste(ifelse(kinds %in% names(words), words[kinds], kinds),
        collapse = " with "
      ), ", which a database does not do as R does. Write the value as the database stores it."
    )
  }
  if (kinds[1] == "text") {
    other <- if (is.null(y$value)) database$exact_text(y$sql) else sql_value(database, y$value)
    return(c(database$exact_text(x$sql), other))
  }
  c(x$sql, if (is.null(y$value)) y$sql else stored_like(database, x, y$value))
}

# Whole numbers above 2^53 differ only before they are cast.
number_sides <- function(database, x, y) {
  uncast <- function(part) {
    if (!is.null(part$column) && !is.logical(part$example)) {
      paste("CASE WHEN", part$sql, "IS NOT NULL THEN", part$column, "END")
    } else if (inherits(part$value, "integer64")) {
      sql_value(database, part$value)
    }
  }
  if (!is.null(uncast(x)) && !is.null(uncast(y))) {
    return(c(uncast(x), uncast(y)))
  }
  other <- if (!is.null(y$value)) sql_value(database, bare_numbers(y$value) + 0)
  c(sql_number(database, x), other %||% sql_number(database, y))
}

# R reads text as a date when it is compared with one.
as_kind_of <- function(values, example) {
  switch(paste(kind_of(values), "as", kind_of(example)),
    "text as date" = tryCatch(as.Date(values), error = function(cause) values),
    "text as time" = tryCatch(as.POSIXct(values), error = function(cause) values),
    "date as text" = if (grepl("^\\d{4}-\\d\\d-\\d\\d$", example)) format(values) else values,
    values
  )
}

# Dates and times may be stored as such, as text or as numbers, in one time zone or another. The
# right way to write them is the one that finds the column's example again.
stored_like <- function(database, column, values) {
  example <- column$example
  for (write in time_writers(example)) {
    condition <- paste(column$sql, "=", sql_value(database, write(example)))
    again <- example_value(database, column$sql, condition)
    if (isTRUE(unclass(again) == unclass(example))) {
      return(sql_value(database, write(values)))
    }
  }
  abort(
    code(column$label), " compares values that R does not read as the database stores them. ",
    "Compute it with dplyr::mutate(), or select the rows with dplyr::filter()."
  )
}

time_writers <- function(example) {
  if (!inherits(example, "POSIXct")) {
    return(if (inherits(example, "Date")) list(format, as.numeric))
  }
  zone <- attr(example, "tzone")[1] %||% ""
  written <- function(times, offset) {
    micros <- round(as.numeric(times) %% 1 * 1e6)
    whole <- .POSIXct(floor(as.numeric(times)) + micros %/% 1e6, zone)
    paste0(
      format(whole, "%Y-%m-%d %H:%M:%S"), sub("\\.?0+$", "", sprintf(".%06.0f", micros %% 1e6)),
      if (offset) sub("(..)$", ":\\1", format(whole, "%z"))
    )
  }
  list(function(times) written(times, TRUE), function(times) written(times, FALSE), as.numeric)
}
