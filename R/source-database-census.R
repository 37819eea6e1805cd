# The database counts each group's rows by their fate, as the engine does for a data frame.

any_null <- function(columns) {
  if (length(columns) == 0) {
    "(1 = 0)"
  } else {
    paste0("(", paste(columns, "IS NULL", collapse = " OR "), ")")
  }
}

usable_sql <- function(rows, measure) {
  paste("w <> 0 AND NOT", any_null(c(rows$measures[[measure]], rows$required)))
}

# Adds `groups` to the description of the rows: each group's keys, and its rows counted by fate.
count_groups <- function(rows) {
  no_outcome <- vapply(rows$measures, any_null, "")
  values <- names(rows$values)
  conditions <- c(
    zero_weight = "w = 0", stats::setNames(paste(values, "IS NULL"), paste0("no_", values)),
    numbered("outcome", paste("w <> 0 AND", no_outcome)),
    numbered("covariate", paste("w <> 0 AND NOT", no_outcome, "AND", any_null(rows$required))),
    numbered("used", vapply(seq_along(no_outcome), usable_sql, "", rows = rows))
  )
  keys <- names(rows$keys)
  rows$groups <- run_query(
    rows$database,
    sql_select(c(
      stats::setNames(nm = keys), vapply(conditions, sql_count, ""), least_weight = "MIN(w)",
      numbered("size", sprintf("MAX(ABS(%s))", values))
    )),
    "FROM", rows_sql(rows), "GROUP BY", toString(keys)
  )
  if (nrow(rows$groups) == 0) {
    abort("No rows are left to analyse: the table, or its subset, is empty.")
  }
  # Some drivers return a 64-bit id as a double, which would merge long ones.
  long <- keys[vapply(
    rows$groups[keys],
    function(key) is.double(key) && !is.object(key) && any(abs(key) >= 2^53, na.rm = TRUE), NA
  )]
  for (key in long) {
    rows$keys[[key]]$sql <- paste0("CAST(", rows$keys[[key]]$sql, " AS ", rows$database$text, ")")
  }
  if (length(long) > 0) count_groups(rows) else check_database_values(rows)
}

check_database_values <- function(rows) {
  where <- function(found) named("cluster", unique(as_text(rows$groups$k_clusters[found])))
  for (i in seq_along(rows$values)) {
    infinite <- is.infinite(rows$groups[[paste0("size", i)]])
    if (any(infinite)) abort_infinite(rows$labels[i], where(infinite))
  }
  negative <- which(rows$groups$least_weight < 0)
  if (length(negative) > 0) abort_negative_weights(rows$labels[1], where(negative))
  rows
}

database_census <- function(rows, ids) {
  groups <- rows$groups
  coded <- lapply(paste0("k_", names(ids)), function(name) {
    key <- rows$keys[[name]]
    if (!is.null(key$coded)) {
      `[[<-`(key$coded, "values", key$coded$values[as.numeric(groups[[name]])])
    } else if (!is.null(key)) {
      code_column(
        apply_factor(key$reference$expr, groups[[name]], key$reference$env), key$reference$label
      )
    }
  })
  count <- function(...) as.numeric(groups[[paste0(...)]])
  list(
    ids = coded,
    keys = lapply(coded, function(id) as.numeric(id$values %||% rep(1, nrow(groups)))),
    counts = lapply(seq_along(rows$measures), function(i) {
      list(
        used = count("used", i), zero_weight = count("zero_weight"), weight = count("no_w"),
        outcome = count("outcome", i), covariate = count("covariate", i)
      )
    })
  )
}
