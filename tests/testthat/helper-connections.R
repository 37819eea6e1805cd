# Connections to the databases that tools/test provides. Each closes with its test.

# The databases of this run, or those of them that are among `...`.
backends <- function(...) {
  all <- strsplit(Sys.getenv("DESIGNATE_TEST_BACKENDS", "sqlite postgres mariadb"), " ")[[1]]
  if (...length() == 0) all else intersect(all, c(...))
}

connect_to <- function(backend, ..., env = parent.frame()) {
  testthat::skip_if_not_installed("withr")
  if (!backend %in% c("sqlite", "postgres", "mariadb")) {
    return(connect_to_current(backend, env))
  }
  con <- switch(backend,
    sqlite = {
      testthat::skip_if_not_installed("RSQLite")
      DBI::dbConnect(RSQLite::SQLite(), ":memory:", loadable.extensions = TRUE, ...)
    },
    postgres = {
      port <- provided("PGPORT")
      DBI::dbConnect(RPostgreSQL::PostgreSQL(),
        host = "127.0.0.1", port = port, user = "designate", dbname = "postgres",
        password = provided("PGPASSWORD")
      )
    },
    mariadb = {
      port <- as.integer(provided("MARIADB_PORT"))
      DBI::dbConnect(RMySQL::MySQL(),
        host = "127.0.0.1", port = port, user = "designate", dbname = "designate",
        password = provided("MARIADB_PASSWORD")
      )
    }
  )
  withr::defer(DBI::dbDisconnect(con), env)
  con
}

provided <- function(name) {
  value <- Sys.getenv(paste0("DESIGNATE_TEST_", name))
  testthat::skip_if(value == "", "this database is provided by tools/test")
  value
}

execute <- function(con, ...) invisible(DBI::dbGetQuery(con, paste(...)))

# dbplyr warns, once, that some drivers are old, and the drivers warn of types that they convert.
table_of <- function(con, from = "trial") suppressWarnings(dplyr::tbl(con, from))

collected <- function(table) {
  con <- dbplyr::remote_con(table)
  suppressWarnings(DBI::dbGetQuery(con, dbplyr::db_sql_render(con, table)))
}

uploaded <- function(con, trial) {
  if (inherits(con, "spark_connection")) {
    return(uploaded_to_spark(con, trial))
  }
  if (!inherits(con, "MySQLConnection")) {
    DBI::dbWriteTable(con, "trial", trial, row.names = FALSE, overwrite = TRUE)
    return(table_of(con))
  }
  literal <- function(x) {
    text <- switch(typeof(x),
      character = DBI::dbQuoteString(con, x), double = sprintf("%.17e", x), x
    )
    ifelse(is.na(x), "NULL", as.character(text))
  }
  rows <- toString(paste0("(", do.call(paste, c(unname(lapply(trial, literal)), sep = ", ")), ")"))
  types <- c(double = "DOUBLE", integer = "INTEGER", character = "TEXT", logical = "BOOLEAN")
  columns <- paste(DBI::dbQuoteIdentifier(con, names(trial)), types[vapply(trial, typeof, "")])
  execute(con, "CREATE OR REPLACE TABLE trial (", toString(columns), ")")
  execute(con, "INSERT INTO trial VALUES", rows)
  table_of(con)
}

# A connection whose class says nothing of its engine, as with JDBC or ADBC.
wrapped <- function(ask) {
  if (!methods::isClass("DesignateWrapper")) define_wrapper()
  methods::new("DesignateWrapper", ask = ask)
}

define_wrapper <- function() {
  loadNamespace("DBI")
  where <- globalenv()
  methods::setClass(
    "DesignateWrapper", contains = "DBIConnection", where = where, slots = c(ask = "function")
  )
  methods::setMethod(
    DBI::dbGetQuery, c("DesignateWrapper", "character"),
    function(conn, statement, ...) conn@ask(statement), where = where
  )
  registerS3method("dbplyr_edition", "DesignateWrapper", function(con) 2L, asNamespace("dbplyr"))
}
