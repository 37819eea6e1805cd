# The database sums each cluster's cross-products about its own means; the engine pools them.

# Databases limit the columns of a result, so many sums take several queries.
sums_per_query <- 600

# The SQL of each covariate column; CovariateColumns.java does the same for a data frame.
recipe_sql <- function(database, recipe) {
  x <- sprintf("x%d", recipe$inputs)
  test <- ifelse(recipe$levels < 0, paste(x, "IS NULL"), paste(x, "=", recipe$levels))
  factors <- ifelse(recipe$levels == 0,
    ifelse(
      is.na(recipe$fills), x, paste0("COALESCE(", x, ", ", sql_value(database, recipe$fills), ")")
    ),
    sql_double(database, paste("CASE WHEN", test, "THEN 1 ELSE 0 END"))
  )
  column <- rep(seq_along(recipe$ends), diff(c(0, recipe$ends)))
  vapply(split(as.character(factors), column), paste, "", collapse = " * ", USE.NAMES = FALSE)
}

# Returns, in the order of the census, each group's size, centres and packed cross-products.
group_sums <- function(rows, measure, columns, powers) {
  p <- seq_along(columns)
  z <- c("1", sprintf("d%d", p))
  row <- rep(seq_along(z), seq_along(z))
  column <- sequence(seq_along(z))
  terms <- paste(z[row], "*", z[column])
  if (has_trials(rows) && length(rows$measures[[measure]]) > 0) {
    # The persons of one row differ in their outcome only.
    terms[length(terms)] <- sprintf("(%s + spread)", terms[length(terms)])
  }
  products <- sprintf("SUM(n * %s * %s)", rep(powers, each = length(row)), terms)
  wanted <- c(n = "SUM(n)", numbered("c", sprintf("MAX(m%d)", p)), numbered("s", products))
  # The centres come in one query with the sums that correct their rounding.
  first <- c(rep(TRUE, 1 + length(p)), rep(column == 1, length(powers)))
  batches <- split(wanted, ifelse(first, 0, cumsum(!first) + sum(first)) %/% sums_per_query)
  from <- deviations_sql(rows, measure, columns)
  keys <- names(rows$keys)
  found <- do.call(c, unname(lapply(batches, function(batch) {
    result <- run_query(
      rows$database, sql_select(c(stats::setNames(nm = keys), batch)), "FROM", from, "GROUP BY",
      toString(keys)
    )
    position <- match_groups(rows$groups[keys], result[keys])
    lapply(result[names(batch)], function(values) as.numeric(values)[position])
  })))
  if (any(found$n != as.numeric(rows$groups[[paste0("used_", measure)]]), na.rm = TRUE)) {
    abort("The table changed between two of designate's queries. Use a snapshot of it.")
  }
  by_power <- split(sprintf("s%d", seq_along(products)), rep(seq_along(powers), each = length(row)))
  list(
    size = found$n, centres = unname(found[sprintf("c%d", p)]),
    products = unname(lapply(by_power, function(names) do.call(rbind, unname(found[names]))))
  )
}

# Each usable row's deviations from its group's weighted means.
deviations_sql <- function(rows, measure, columns) {
  keys <- stats::setNames(nm = names(rows$keys))
  p <- seq_along(columns)
  share <- if (has_trials(rows)) outcomes_sql(rows, measure)
  carried <- c(
    w = weight_sql(rows), n = persons_sql(rows), spread = sprintf("%s * (1 - %s)", share, share)
  )
  usable <- paste(
    "(", sql_select(c(keys, carried, numbered("z", columns))), "FROM", rows_sql(rows),
    "WHERE", fate_sql(rows, measure, "used"), ")"
  )
  means <- sql_select(c(keys, numbered("m", sprintf("SUM(n * w * z%d) / SUM(n * w)", p))))
  deviations <- c(
    stats::setNames(paste0("r.", c(keys, names(carried))), c(keys, names(carried))),
    numbered("m", sprintf("g.m%d", p)), numbered("d", sprintf("r.z%d - g.m%d", p, p))
  )
  paste(
    "(", sql_select(deviations), "FROM", usable, "r JOIN (", means, "FROM", usable, "u GROUP BY",
    toString(keys), ") g ON", paste0("r.", keys, " = g.", keys, collapse = " AND "), ") deviations"
  )
}

match_groups <- function(groups, found) {
  identify <- function(table) {
    do.call(
      paste, unname(Map(function(key, known) match(as_text(key), as_text(known)), table, groups))
    )
  }
  match(identify(groups), identify(found))
}
