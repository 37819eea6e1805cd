# Connections to the databases that tools/databases.sh provides. Each closes with its test.

backends <- function() {
  if (nzchar(Sys.getenv("DESIGNATE_TEST_SPARK"))) {
    "spark"
  } else {
    c("sqlite", "postgres", "mariadb", "duckdb")
  }
}

connect_to <- function(backend, ..., env = parent.frame()) {
  testthat::skip_if_not_installed("withr")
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
    },
    duckdb = pipe_connection("DuckPipe", provided("DUCKDB")),
    spark = pipe_connection("SparkPipe", provided("SPARK"), mark = "`", backslashes = TRUE)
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
  suppressWarnings(DBI::dbGetQuery(dbplyr::remote_con(table), dbplyr::sql_render(table)))
}

uploaded <- function(con, trial) {
  if (inherits(con, c("SQLiteConnection", "PostgreSQLConnection"))) {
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
  names <- DBI::dbQuoteIdentifier(con, names(trial))
  if (inherits(con, "DesignateWrapper") && con@backslashes) {
    execute(
      con, "CREATE OR REPLACE TEMPORARY VIEW trial AS SELECT /*+ REPARTITION(4) */ * FROM VALUES",
      rows, "AS t(", toString(names), ")"
    )
  } else {
    types <- c(double = "DOUBLE", integer = "INTEGER", character = "TEXT", logical = "BOOLEAN")
    types <- types[vapply(trial, typeof, "")]
    execute(con, "CREATE OR REPLACE TABLE trial (", toString(paste(names, types)), ")")
    execute(con, "INSERT INTO trial VALUES", rows)
  }
  table_of(con)
}

# A connection whose class says nothing of its engine, as with a pool, JDBC or ADBC.
wrapped <- function(ask, close = function() NULL, mark = "\"", backslashes = FALSE) {
  if (!methods::isClass("DesignateWrapper")) define_wrapper()
  methods::new("DesignateWrapper", ask = ask, close = close, mark = mark, backslashes = backslashes)
}

define_wrapper <- function() {
  loadNamespace("DBI")
  where <- globalenv()
  methods::setClass("DesignateWrapper", contains = "DBIConnection", where = where, slots = c(
    ask = "function", close = "function", mark = "character", backslashes = "logical"
  ))
  on_text <- function(generic, method) {
    methods::setMethod(generic, c("DesignateWrapper", "character"), method, where = where)
  }
  enclosed <- function(x, text, mark) {
    if (inherits(x, "SQL")) {
      return(x)
    }
    DBI::SQL(ifelse(is.na(x), "NULL", paste0(mark, text, mark)), names = names(x))
  }
  on_text(DBI::dbGetQuery, function(conn, statement, ...) conn@ask(statement))
  on_text(DBI::dbQuoteIdentifier, function(conn, x, ...) {
    enclosed(x, gsub(conn@mark, strrep(conn@mark, 2), x), conn@mark)
  })
  on_text(DBI::dbQuoteString, function(conn, x, ...) {
    enclosed(x, if (conn@backslashes) gsub("(['\\\\])", "\\\\\\1", x) else gsub("'", "''", x), "'")
  })
  methods::setMethod(
    DBI::dbDisconnect, "DesignateWrapper", function(conn, ...) conn@close(), where = where
  )
  registerS3method("dbplyr_edition", "DesignateWrapper", function(con) 2L, asNamespace("dbplyr"))
}

# A connection to one of the programs in tools/sql-pipe.
pipe_connection <- function(main, class_path, ...) {
  force(class_path)
  folder <- tempfile()
  dir.create(folder)
  result <- file.path(folder, "result.tsv")
  log <- file.path(folder, "log")
  opened <- c("lang", "lang.invoke", "io", "net", "nio", "util", "util.concurrent")
  engine <- processx::process$new("java", c(
    paste0("--add-opens=java.base/", c(paste0("java.", opened), "sun.nio.ch"), "=ALL-UNNAMED"),
    "-Duser.timezone=UTC", paste0("-Djava.io.tmpdir=", folder), "-cp", class_path, main, result
  ), stdin = "|", stdout = "|", stderr = log, wd = folder, env = c(
    "current", SPARK_LOCAL_IP = "127.0.0.1", SPARK_LOCAL_HOSTNAME = "localhost"
  ))
  ask <- function(sql) {
    unsent <- engine$write_input(paste0(gsub("\n", " ", sql), "\n"))
    while (length(unsent) > 0) unsent <- engine$write_input(unsent)
    answer <- character()
    while (length(answer) == 0) {
      if (!engine$is_alive()) stop(paste(readLines(log), collapse = "\n"))
      engine$poll_io(1000)
      answer <- engine$read_output_lines()
    }
    if (answer != "done") stop(answer)
    read_pipe_result(readLines(result, encoding = "UTF-8"))
  }
  wrapped(ask, function() {
    close(engine$get_input_connection())
    engine$wait(30000)
    unlink(folder, recursive = TRUE)
  }, ...)
}

read_pipe_result <- function(lines) {
  cells <- strsplit(paste0(lines, "\t"), "\t", fixed = TRUE)
  columns <- lapply(seq_along(cells[[1]]), function(i) {
    text <- vapply(cells[-(1:2)], `[`, "", i)
    text[text == "null"] <- NA
    switch(tolower(cells[[2]][i]),
      string = , varchar = , uuid = text,
      boolean = as.logical(text),
      integer = as.integer(text),
      date = as.Date(text),
      timestamp = as.POSIXct(text, "UTC"),
      as.numeric(text)
    )
  })
  list2DF(stats::setNames(columns, cells[[1]]))
}
