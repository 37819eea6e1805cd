# Treatments and categorical covariates: the database lists their values, R codes them, and a CASE
# takes the codes back to the rows.

factor_makers <- c("factor", "as.factor", "ordered", "relevel")

# What a CASE gives for a value that was not listed.
unlisted <- -1

without_factor <- function(expr) {
  if (is_call_to(expr, factor_makers)) without_factor(expr[[2]]) else expr
}

# Applies an expression's factor() calls, if any, to values of what is inside them.
apply_factor <- function(expr, values, env) {
  if (!is_call_to(expr, factor_makers)) {
    return(values)
  }
  expr[[2]] <- apply_factor(expr[[2]], values, env)
  tryCatch(eval(expr, env), error = function(cause) {
    abort("A factor could not be made from the database's values: ", conditionMessage(cause))
  })
}

is_long_number <- function(x) is.double(x) && !is.object(x) && any(abs(x) >= 2^53, na.rm = TRUE)

# The distinct `values`, commonest first, and the `sql` that equals each of the `literals`.
list_values <- function(database, where, inner) {
  distinct <- function(columns) {
    first_rows(
      database, toString(names(columns)),
      paste("(", sql_select(columns), "FROM", database$from, where, ") listed_rows"),
      most_covariate_columns + 2,
      where = "v IS NOT NULL", group_by = toString(names(columns)), order_by = "COUNT(*) DESC"
    )
  }
  sql <- sql_selected(database, inner)
  values <- distinct(c(v = sql))$v %||% character()
  timed <- kind_of(inner$example) %in% c("date", "time")
  if (!timed && !(is_long_number(values) && !is.null(inner$column))) {
    literals <- sql_value(database, values)
    if (is.logical(inner$example)) values <- values == 1
    return(list(values = values, sql = sql, literals = literals))
  }
  # These may lose digits on their way to R and back; the database's own spelling does not.
  spelled <- paste("CASE WHEN", sql, "IS NOT NULL THEN", inner$column, "END")
  spelled <- database$exact_text(spelled)
  found <- distinct(c(v = sql, spelled = spelled))
  list(
    values = if (timed) found$v else found$spelled, sql = spelled,
    literals = sql_value(database, found$spelled)
  )
}

# Returns a variable's coding, with one value for each distinct value in the table, and a function
# that writes the SQL which gives each row the result for its value.
code_in_database <- function(database, where, reference, inner, role = "covariate") {
  found <- list_values(database, where, inner)
  values <- apply_factor(reference$expr, found$values, reference$env)
  coded <- code_column(values, reference, role)
  known <- !is.na(coded$values)
  coded$case <- function(results) {
    others <- paste("CASE WHEN", found$sql, "IS NOT NULL THEN", unlisted, "END")
    if (length(known) == 0) {
      return(others)
    }
    branches <- paste("WHEN", found$literals, "THEN", ifelse(known, results, "NULL"))
    paste("CASE", found$sql, paste(branches, collapse = " "), "ELSE", others, "END")
  }
  coded
}

check_listed <- function(codes, label) {
  if (any(codes == unlisted, na.rm = TRUE)) {
    abort(
      "Some values of ", code(label), " could not be matched in the database: it has more than ",
      counted(most_covariate_columns), " of them, or the driver alters them, or the table changed ",
      "meanwhile. Recode the column with dplyr::mutate()."
    )
  }
}
