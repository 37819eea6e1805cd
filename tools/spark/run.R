# Runs the shared database checks through a minimal DBI driver for SparkPipe.java.
library(designate)
library(DBI)

folder <- tempfile()
dir.create(folder)
result_file <- file.path(folder, "result.tsv")
opened <- c("lang", "lang.invoke", "io", "net", "nio", "util", "util.concurrent")
spark <- processx::process$new("java", c(
  paste0("--add-opens=java.base/", c(paste0("java.", opened), "sun.nio.ch"), "=ALL-UNNAMED"),
  "-cp", readLines(".work/spark-classpath", warn = FALSE),
  normalizePath("tools/spark/SparkPipe.java"), result_file
), stdin = "|", stdout = "|", stderr = ".work/spark.log", wd = folder, env = c(
  "current", SPARK_LOCAL_IP = "127.0.0.1", SPARK_LOCAL_HOSTNAME = "localhost"
))

ask_spark <- function(sql) {
  unsent <- spark$write_input(paste0(gsub("\n", " ", sql), "\n"))
  while (length(unsent) > 0) unsent <- spark$write_input(unsent)
  answer <- character()
  while (length(answer) == 0) {
    stopifnot("Spark has stopped; see .work/spark.log" = spark$is_alive())
    spark$poll_io(1000)
    answer <- spark$read_output_lines()
  }
  if (answer != "done") stop(answer)
  lines <- readLines(result_file)
  if (!nzchar(lines[1])) {
    return(NULL)
  }
  types <- strsplit(lines[2], "\t")[[1]]
  classes <- c(string = "character", boolean = "logical", integer = "integer")[types]
  read.delim(
    text = lines[-2], quote = "", na.strings = "null", check.names = FALSE,
    colClasses = unname(ifelse(is.na(classes), "numeric", classes)), blank.lines.skip = FALSE
  )
}

setClass("SparkPipeConnection", contains = "DBIConnection", slots = c(name = "character"))
quoting <- function(mark, escape) {
  function(conn, x, ...) {
    if (is(x, "SQL")) {
      x
    } else {
      SQL(ifelse(is.na(x), "NULL", paste0(mark, escape(x), mark)), names = names(x))
    }
  }
}
invisible(c(
  setMethod("dbGetQuery", c("SparkPipeConnection", "character"), function(conn, statement, ...) {
    ask_spark(statement)
  }),
  setMethod(
    "dbQuoteIdentifier", c("SparkPipeConnection", "character"),
    quoting("`", function(x) gsub("`", "``", x))
  ),
  setMethod(
    "dbQuoteString", c("SparkPipeConnection", "character"),
    quoting("'", function(x) gsub("(['\\\\])", "\\\\\\1", x))
  )
))
registerS3method("dbplyr_edition", "SparkPipeConnection", function(con) 2L, asNamespace("dbplyr"))

upload <- function(con, trial) {
  literal <- function(x) {
    text <- switch(typeof(x), character = dbQuoteString(con, x), double = sprintf("%.17e", x), x)
    ifelse(is.na(x), "NULL", as.character(text))
  }
  rows <- do.call(paste, c(unname(lapply(trial, literal)), sep = ", "))
  ask_spark(paste0(
    "CREATE TEMPORARY VIEW trial AS SELECT /*+ REPARTITION(4) */ * FROM VALUES ",
    toString(paste0("(", rows, ")")), " AS t(", toString(dbQuoteIdentifier(con, names(trial))), ")"
  ))
  dplyr::tbl(con, "trial")
}

for (helper in c("trials", "databases")) source(paste0("tests/testthat/helper-", helper, ".R"))
testthat::test_that("Spark SQL gives the data frame's answers and refusals", {
  trial <- database_trial()
  table <- upload(new("SparkPipeConnection"), trial)
  expect_same_fits(table, trial)
  expect_same_refusals(table)
})
invisible(close(spark$get_input_connection()))
spark$wait(30000)
