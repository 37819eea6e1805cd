# What a row contributes, in SQL over the columns of rows_sql(): the weight w, the exposure t, the
# number of trials n, the covariates x1, x2, ... and the outcomes y1, y2, ...

rows_sql <- function(rows) {
  columns <- c(vapply(rows$keys, `[[`, "", "sql"), rows$values)
  paste("(", sql_select(columns), "FROM", rows$database$from, rows$where, ") trial_rows")
}

denominator_references <- function(roles) {
  Filter(Negate(is.null), list(t = roles$exposure, n = roles$trials))
}

# The column that the outcomes are divided by, if any.
denominator <- function(rows) intersect(c("t", "n"), names(rows$values))

has_trials <- function(rows) "n" %in% names(rows$values)

weight_factors <- function(rows) intersect(c("w", "t"), names(rows$values))

weight_sql <- function(rows) paste(weight_factors(rows), collapse = " * ")

persons_sql <- function(rows) if (has_trials(rows)) "COALESCE(n, 1.0e0)" else "1.0e0"

outcomes_sql <- function(rows, measure) {
  outcomes <- rows$measures[[measure]]
  by <- denominator(rows)
  if (length(by) == 0) outcomes else sprintf("%s / NULLIF(%s, 0)", outcomes, by)
}

any_holds <- function(conditions) {
  if (length(conditions) == 0) "1 = 0" else paste0("(", paste(conditions, collapse = " OR "), ")")
}

any_null <- function(columns) any_holds(sprintf("%s IS NULL", columns))

zero_weight_sql <- function(rows) any_holds(sprintf("%s = 0", weight_factors(rows)))

fates <- c("outcome", "zero_weight", "weight", "covariate", "used")

# Whether a row has this one of the `fates`: the first reason to drop it that applies, or "used".
fate_sql <- function(rows, measure, fate) {
  conditions <- c(
    any_null(c(rows$measures[[measure]], if (has_trials(rows)) "n")), zero_weight_sql(rows),
    any_null(weight_factors(rows)), any_null(rows$required),
    if (has_trials(rows)) "n > 0" else "1 = 1"
  )
  paste(
    "CASE", paste("WHEN", conditions, "THEN", seq_along(fates), collapse = " "), "END =",
    match(fate, fates)
  )
}

# Conditions that find invalid events, successes or denominators, each named by its error message.
invalid_counts <- function(rows) {
  by <- denominator(rows)
  if (length(by) == 0) {
    return(NULL)
  }
  y <- unlist(rows$measures)
  own <- code(rows$labels[[by]])
  outcome <- code(rows$labels[y])
  fraction <- function(x) sprintf("%s < 0 OR %s <> FLOOR(%s)", x, x, x)
  if (has_trials(rows)) {
    stats::setNames(c(fraction("n"), sprintf("%s OR %s > n", fraction(y), y)), c(
      paste("The number of trials", own, "is not a whole number of zero or more"),
      sprintf("The successes %s are not a whole number from 0 to %s", outcome, own)
    ))
  } else {
    stats::setNames(c("t < 0", sprintf("%s < 0", y), sprintf("%s > 0 AND t = 0", y)), c(
      paste("The exposure", own, "is negative"), sprintf("The events %s are negative", outcome),
      sprintf("%s has events but the exposure %s is zero", outcome, own)
    ))
  }
}
