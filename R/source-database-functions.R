# The R functions that are translated. Each is written out so that every engine gives what R gives,
# also for missing values, for logicals used as numbers, and outside a function's domain.
# The first argument of each holds the `database`, the expression's `label` and the function's
# `name`; the others are translations, named as in R.

computed <- function(...) list(sql = paste0("(", ..., ")"), example = 1, computed = TRUE)

condition_of <- function(...) list(sql = paste0("(", ..., ")"), example = TRUE)

operand <- function(.in, x) sql_number(.in$database, x, .in$label, guard = FALSE)

translate_ratio <- function(.in, e1, e2) {
  x <- operand(.in, e1)
  y <- operand(.in, e2)
  if (isTRUE(e2$value != 0)) {
    return(computed(x, " / ", y))
  }
  # Adding y, which is 0, stops an engine from evaluating the infinity before it is needed.
  infinity <- sql_infinity(
    .in$database, sprintf("(%s + NULLIF(SIGN(%s), 0))", y, sql_number(.in$database, e1, .in$label))
  )
  computed("CASE WHEN ", y, " = 0 THEN ", infinity, " ELSE ", x, " / NULLIF(", y, ", 0) END")
}

translate_power <- function(.in, e1, e2) {
  x <- sql_number(.in$database, e1, .in$label)
  y <- sql_number(.in$database, e2, .in$label)
  power <- sql_call(.in$database, "^", x, y)
  if (isTRUE(e2$value >= 1) && e2$value == round(e2$value)) {
    return(computed(power))
  }
  computed(
    sprintf("CASE WHEN %2$s = 0 OR %1$s = 1 THEN 1.0e0 WHEN %1$s = 0 AND %2$s < 0 THEN ", x, y),
    sql_infinity(.in$database, sprintf("(%s + 1)", x)),
    sprintf(" WHEN %1$s >= 0 OR %2$s = FLOOR(%2$s) THEN %3$s END", x, y, power)
  )
}

translate_log <- function(.in, x, base = NULL) {
  if (!is.null(base)) {
    return(translate_ratio(.in, translate_log(.in, x), translate_log(.in, base)))
  }
  if (isTRUE(x$value > 0)) {
    return(constant_translation(.in$database, log(x$value)))
  }
  x <- operand(.in, x)
  computed(
    "CASE WHEN ", x, " > 0 THEN ", sql_call(.in$database, "log", x), " WHEN ", x, " = 0 THEN ",
    sql_infinity(.in$database, sprintf("(%s - 1)", x)), " END"
  )
}

translate_root <- function(.in, x) {
  x <- operand(.in, x)
  computed("CASE WHEN ", x, " >= 0 THEN ", sql_call(.in$database, "sqrt", x), " END")
}

translate_logic <- function(.in, e1, e2) {
  condition_of(
    sql_condition(.in$database, e1, .in$label), if (.in$name == "&") " AND " else " OR ",
    sql_condition(.in$database, e2, .in$label)
  )
}

translate_ifelse <- function(.in, test, yes, no) {
  branches <- list(yes, no)
  kinds <- kinds_of(branches)
  numeral <- all(kinds %in% numeral_kinds)
  if (!numeral && !all(kinds %in% c("text", "missing"))) abort_needs_rows(.in$label)
  values <- vapply(branches, function(branch) {
    if (numeral) operand(.in, branch) else if (is.logical(branch$example)) "NULL" else branch$sql
  }, "")
  test <- sql_condition(.in$database, test, .in$label)
  sql <- paste("CASE WHEN", test, "THEN", values[1], "WHEN NOT", test, "THEN", values[2], "END")
  if (!numeral) {
    list(sql = paste0("(", sql, ")"), example = "")
  } else if ("number" %in% kinds) {
    computed(sql_cast(.in$database, sql))
  } else {
    condition_of(sql, " = 1")
  }
}

translate_plain <- function(.in, x) computed(sql_call(.in$database, .in$name, operand(.in, x)))

translate_numeric <- function(.in, x) computed(operand(.in, x))

# The writer of a function, or NULL.
sql_function <- function(name) {
  switch(name,
    `(` = , I = function(.in, x) x,
    `+` = , `-` = function(.in, e1) computed(.in$name, " ", operand(.in, e1)),
    `*` = function(.in, e1, e2) computed(operand(.in, e1), " * ", operand(.in, e2)),
    `/` = translate_ratio,
    `^` = translate_power,
    abs = , exp = translate_plain,
    log = translate_log,
    sqrt = translate_root,
    as.numeric = , as.double = translate_numeric,
    `==` = , `!=` = , `<` = , `<=` = , `>` = , `>=` = translate_comparison,
    `&` = , `|` = translate_logic,
    `!` = function(.in, x) condition_of("NOT ", sql_condition(.in$database, x, .in$label)),
    is.na = function(.in, x) condition_of(sql_selected(.in$database, x, .in$label), " IS NULL"),
    ifelse = translate_ifelse
  )
}
