#' @section Options:
#' * `designate.threads`: the threads that the engine may use; 2 by default. Results do not depend
#'   on it.
#' * `designate.progress`: whether runs of over two seconds show a progress bar; by default they do,
#'   except under knitr. Ctrl-C stops them either way.
#' * `designate.chunk_rows`: the rows sent to the engine at a time. It changes only rounding.
#'
#' @section Java:
#' The engine needs Java 17 or later, which starts at the first fit. Its memory grows with the
#' numbers of clusters and of covariate columns, not of rows. If it runs out, restart R and set, for
#' example, `options(java.parameters = "-Xmx4g")` before any package starts Java.
#'
#' Java does not survive a fork. [parallel::mclapply()] works only if the parent process has not yet
#' started Java, and otherwise gives an error; a PSOCK cluster always works.
#' @keywords internal
"_PACKAGE"

#' Data as they come
#'
#' Every function that takes `data` reads it in the same way, and never changes it. Errors have the
#' class `designate_error` and warnings the class `designate_warning`.
#'
#' @section The same result as clean data:
#' * Tibbles, grouped tibbles and data.tables, with rows in any order.
#' * Labelled columns from Stata and SPSS. User-missing values are missing.
#' * Logical, `integer64`, `difftime` and one-column matrix columns, as numbers.
#' * Ids of any type. They are compared as they are, so `"007"` is not `"7"`. Text that is not valid
#'   UTF-8 is read as Latin-1.
#' * Blank text, which is missing; unused factor levels; and rows of zero weight, which are absent.
#'
#' @section A result with a notice:
#' A fit keeps its notices, and `summary()` repeats them. Those marked * are also warnings.
#'
#' * Rows with a missing value are dropped and counted, by reason and arm.
#' * Missing covariates remove whole clusters.* See `missing_covariates`.
#' * A block lacks an arm, and is dropped.*
#' * A covariate is constant or collinear, and is dropped. Later columns go first.
#' * The outcome does not vary: the estimate and its standard error are 0, with no test.
#' * There are fewer than 4 degrees of freedom, or covariates fit some clusters exactly.*
#' * Values differ only in letter case or outer spaces.* Arms are merged; ids, subgroups and
#'   categories are kept apart.
#' * An id reads like a missing value, such as `"n/a"`, or is a number too long to be exact.*
#' * A text covariate holds up to 20 whole numbers, and is taken as categories.*
#'
#' @section An error:
#' * Treatment varies within a cluster, or a cluster id is in several blocks (see `nest`).
#' * It is not clear which arm is the control (see `control`).
#' * Numbers were read as text, the outcome is a factor, a weight is negative, or a value that would
#'   be used is infinite.
#' * No rows, one arm, one cluster in an arm of an unblocked trial, or no degrees of freedom remain.
#' * A column is not there, or the outcome or the treatment is among the covariates.
#' * There are more than 2,000 covariate columns, 2,000 estimates or 100 arms.
#' @name designate-inputs
NULL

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
