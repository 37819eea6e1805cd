#' Trials in a database
#'
#' `data` may be a dbplyr table. The database then computes each cluster's means, and then the
#' cross-products about those means. One row for each cluster (and subgroup) comes back, and the
#' same engine finishes. Results, notices and errors are those of a data frame.
#'
#' `clusters` is required. Expressions may use arithmetic, comparisons, `&`, `|`, `!`, `%in%`,
#' `I()`, `abs()`, `exp()`, `log()`, `sqrt()`, `is.na()`, `ifelse()` and `as.numeric()`, inside
#' `factor()`, `ordered()` or `relevel()` if need be. Anything else, such as `poly()` or `scale()`,
#' is refused by name: compute it first with `dplyr::mutate()`. Rows are never collected. Where R
#' would give an infinite value, as for `log(0)`, a database gives an error or a missing value. Text
#' is compared by the database's own collation.
#'
#' The table is read several times and must not change meanwhile. The engine needs memory for about
#' `(v + 2)^2 / 2` numbers for each cluster, a few times over, where `v` counts the covariate
#' columns.
#'
#' This is tested on SQLite, on PostgreSQL 15 through RPostgreSQL, and on Apache Spark SQL 3.5 in
#' local mode through a minimal test driver. Other back ends, and sparklyr, are untested.
#'
#' @examplesIf rlang::is_installed(c("dbplyr", "RSQLite"))
#' con <- DBI::dbConnect(RSQLite::SQLite())
#' DBI::dbWriteTable(con, "pupils", tutoring)
#' estimate_ate(reading ~ arm, dplyr::tbl(con, "pupils"),
#'   clusters = school, blocks = district, covariates = ~ pretest + sex
#' )
#' DBI::dbDisconnect(con)
#' @name designate-databases
NULL
