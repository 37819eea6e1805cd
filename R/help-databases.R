#' Trials in a database
#'
#' `data` may be a dbplyr table. The database then computes each cluster's means, and then the
#' cross-products about those means. One row for each cluster (and subgroup) comes back, and the
#' same engine finishes. Results, notices and errors are those of a data frame, except as noted
#' below. `clusters` is required, and rows are never collected. For an arrow Dataset, pass
#' `arrow::to_duckdb(data)`.
#'
#' @section Expressions:
#' Expressions may use `+`, `-`, `*`, `/`, `^`, comparisons, `&`, `|`, `!`, `%in%`, `I()`, `abs()`,
#' `exp()`, `log()`, `sqrt()`, `is.na()`, `ifelse()` and `as.numeric()`, inside `factor()`,
#' `ordered()` or `relevel()` if need be. Anything else, such as `poly()` or `scale()`, is refused
#' by name: compute it first with `dplyr::mutate()`.
#'
#' * As in R, `NaN` and `0 / 0` are missing, a logical counts as 0 or 1, and `1 / 0` is infinite.
#'   MariaDB has no infinity, and gives an error instead. So does PostgreSQL when a number
#'   overflows.
#' * Text is equal only if it is spelled alike, whatever the column's collation. `<` and `>` order
#'   it by character code, not by locale.
#' * A date or time is compared in the form and time zone in which the column is stored, or else
#'   refused. To use one as a number, convert it with `dplyr::mutate()`.
#' * A 64-bit integer keeps every digit as an id, in `factor()`, and when compared with another
#'   column or an `integer64` value. Arithmetic is in double precision.
#'
#' @section Limits:
#' The table is read several times and must not change meanwhile; a change in any cluster's number
#' of rows is an error. The covariates may make at most 800 columns. With `v` of them, the database
#' computes about `(v + 2)^2 / 2` sums for each cluster, 600 to a query, and the engine needs memory
#' for those a few times over.
#'
#' [update()] warns if the table has changed since the fit, but can tell only while `subset` stays
#' the same. It compares sums for each cluster, and may miss values that only swap rows.
#'
#' @section Back ends:
#' The class of a connection is not trusted to name its engine. A few tiny queries find out how it
#' spells double precision and exact text, and whether it has `NaN`; some of these may fail and
#' show in the server's log. An engine that lacks what is needed is refused. It must also have
#' window functions.
#'
#' | Tested on | Through |
#' |---|---|
#' | SQLite | RSQLite, and a pool of such connections |
#' | PostgreSQL 15 | RPostgreSQL |
#' | MariaDB 10.11 | RMySQL |
#' | DuckDB 1.5, also on a Parquet file | duckdb |
#' | Apache Spark 3.5, in local mode | sparklyr 1.9 |
#'
#' Other engines, such as SQL Server and BigQuery, and other drivers, such as RPostgres, RMariaDB
#' and odbc, are untested. sparklyr 1.9.3 and pool 1.0.4 themselves need a dbplyr older than 2.6.
#'
#' @section Spark:
#' A sparklyr table is used like any other, and gives the data frame's fit:
#'
#' ```r
#' spark <- sparklyr::spark_connect(master = "local")
#' pupils <- dplyr::copy_to(spark, tutoring)
#' estimate_ate(reading ~ arm, pupils,
#'   clusters = school, blocks = district, covariates = ~ pretest + sex, se_type = "CR2"
#' )
#' ```
#'
#' A trial over time takes `periods` in the same way. Each fit runs several queries, so cache a
#' table that is costly to compute.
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
