# The R functions that are translated. Each is written out so that every engine gives what R gives,
# also for missing values, for logicals used as numbers, and outside a function's domain.
# The arguments after `database` are translations, named as in R.

number_of <- function(...) list(sql = paste0("(", ..., ")"), example = 1, computed = TRUE)

condition_of <- function(...) list(sql = paste0("(", ..., ")"), example = TRUE)

operand <- function(database, x) sql_number(database, x, guard = FALSE)

translate_ratio <- function(database, e1, e2) {
  x <- operand(database, e1)
  y <- operand(database, e2)
  if (isTRUE(e2$value != 0)) {
    return(number_of(x, " / ", y))
  }
  # Adding y, which is 0, stops an engine from evaluating the infinity before it is needed.
  sign <- sprintf("(%s + NULLIF(SIGN(%s), 0))", y, sql_number(database, e1))
  infinity <- sql_infinity(database, sign)
  number_of("CASE WHEN ", y, " = 0 THEN ", infinity, " ELSE ", x, " / NULLIF(", y, ", 0) END")
}

translate_power <- function(database, e1, e2) {
  x <- sql_number(database, e1)
  y <- sql_number(database, e2)
  power <- sql_call(database, "^", x, y)
  if (isTRUE(e2$value >= 1) && e2$value == round(e2$value)) {
    return(number_of(power))
  }
  number_of(
    sprintf("CASE WHEN %2$s = 0 OR %1$s = 1 THEN 1.0e0 WHEN %1$s = 0 AND %2$s < 0 THEN ", x, y),
    sql_infinity(database, sprintf("(%s + 1)", x)),
    sprintf(" WHEN %1$s >= 0 OR %2$s = FLOOR(%2$s) THEN %3$s END", x, y, power)
  )
}

translate_log <- function(database, x, base = NULL) {
  if (!is.null(base)) {
    return(translate_ratio(database, translate_log(database, x), translate_log(database, base)))
  }
  if (isTRUE(x$value > 0)) {
    return(constant_translation(database, log(x$value)))
  }
  x <- operand(database, x)
  number_of(
    "CASE WHEN ", x, " > 0 THEN ", sql_call(database, "log", x), " WHEN ", x, " = 0 THEN ",
    sql_infinity(database, sprintf("(%s - 1)", x)), " END"
  )
}

translate_root <- function(database, x) {
  x <- operand(database, x)
  number_of("CASE WHEN ", x, " >= 0 THEN ", sql_call(database, "sqrt", x), " END")
}

translate_ifelse <- function(database, test, yes, no) {
  branches <- list(yes, no)
  kinds <- kinds_of(branches)
  numeral <- all(kinds %in% numeral_kinds)
  if (!numeral && !all(kinds %in% c("text", "missing"))) abort_needs_rows(test$label)
  values <- vapply(branches, function(x) {
    if (numeral) operand(database, x) else if (is.logical(x$example)) "NULL" else x$sql
  }, "")
  test <- sql_condition(database, test)
  sql <- paste("CASE WHEN", test, "THEN", values[1], "WHEN NOT", test, "THEN", values[2], "END")
  if (!numeral) {
    list(sql = paste0("(", sql, ")"), example = "")
  } else if ("number" %in% kinds) {
    number_of(sql_cast(database, sql))
  } else {
    condition_of(sql, " = 1")
  }
}

# Returns the function that translates the R function of this name, or NULL.
sql_function <- function(name) {
  switch(name,
    `(` = , I = function(database, x) x,
    `+` = , `-` = function(database, e1) number_of(name, " ", operand(database, e1)),
    `*` = function(database, e1, e2) number_of(operand(database, e1), " * ", operand(database, e2)),
    `/` = translate_ratio,
    `^` = translate_power,
    abs = , exp = function(database, x) number_of(sql_call(database, name, operand(database, x))),
    log = translate_log,
    sqrt = translate_root,
    as.numeric = , as.double = function(database, x) number_of(operand(database, x)),
    `==` = , `!=` = , `<` = , `<=` = , `>` = , `>=` = function(database, e1, e2) {
      translate_comparison(database, name, e1, e2)
    },
    `&` = , `|` = function(database, e1, e2) {
      operator <- if (name == "&") " AND " else " OR "
      condition_of(sql_condition(database, e1), operator, sql_condition(database, e2))
    },
    `!` = function(database, x) condition_of("NOT ", sql_condition(database, x)),
    is.na = function(database, x) condition_of(sql_selected(database, x), " IS NULL"),
    ifelse = translate_ifelse
  )
}
