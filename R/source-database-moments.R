# The database sums each cluster's cross-products about its own means; the engine pools them.

# A query holds two columns for each of these, and PostgreSQL allows 1,664 in all.
most_database_columns <- 800

# The SQL of each covariate column; CovariateColumns.java does the same for a data frame.
recipe_sql <- function(database, recipe) {
  x <- sprintf("x%d", recipe$inputs)
  test <- ifelse(recipe$levels < 0, paste(x, "IS NULL"), paste(x, "=", recipe$levels))
  indicators <- sql_cast(database, paste("CASE WHEN", test, "THEN 1 ELSE 0 END"))
  factors <- ifelse(recipe$levels == 0, x, indicators)
  column <- rep(seq_along(recipe$ends), diff(c(0, recipe$ends)))
  vapply(split(as.character(factors), column), paste, "", collapse = " * ", USE.NAMES = FALSE)
}

# Returns, in the order of the census, each group's centres and packed cross-products.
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
  wanted <- c(numbered("c", sprintf("MAX(m%d)", p)), numbered("s", products))
  # Each centre comes in one query with the sums that correct its rounding.
  linear <- ifelse(column == 1, (row - 1) %/% (sums_per_query / 4), NA)
  batch <- c(p %/% (sums_per_query / 4), rep(linear, length(powers)))
  rest <- is.na(batch)
  batch[rest] <- -((sum(!rest) + seq_len(sum(rest))) %/% sums_per_query)
  from <- deviations_sql(rows, measure, columns)
  used <- rows$groups[[paste0("used_", measure)]]
  found <- do.call(c, unname(lapply(split(wanted, batch), function(sums) {
    sums <- c(size = "SUM(n)", sums)
    in_census_order(rows, query_groups(rows, sums, from), used)[names(sums)]
  })))
  by_power <- split(sprintf("s%d", seq_along(products)), rep(seq_along(powers), each = length(row)))
  list(
    centres = unname(found[sprintf("c%d", p)]),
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
    "(", sql_select(c(keys, carried, numbered("z", columns))), "FROM", filled_rows_sql(rows),
    "WHERE", fate_sql(rows, measure, "used"), ")"
  )
  kept <- c(keys, stats::setNames(nm = names(carried)))
  group <- paste0("OVER (PARTITION BY ", toString(keys), ")")
  means <- sprintf("SUM(n * w * z%d) %s / SUM(n * w) %s", p, group, group)
  centred <- sql_select(c(kept, numbered("z", sprintf("z%d", p)), numbered("m", means)))
  deviations <- c(kept, numbered("m", sprintf("m%d", p)), numbered("d", sprintf("z%d - m%d", p, p)))
  paste(
    "(", sql_select(deviations), "FROM (", centred, "FROM", usable, "used_rows) centred) deviations"
  )
}
