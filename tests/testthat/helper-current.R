# Databases that only `tools/test current` has. Like the files test-current-*.R, this one is not
# part of the built package, so DESCRIPTION does not list what it needs.

connect_to_current <- function(backend, env) {
  testthat::skip_if_not_installed(c(duckdb = "duckdb", pool = "pool", spark = "sparklyr")[backend])
  con <- switch(backend,
    duckdb = DBI::dbConnect(duckdb::duckdb(config = list(autoinstall_known_extensions = "false"))),
    pool = pool::dbPool(RSQLite::SQLite(), dbname = withr::local_tempfile(.local_envir = env)),
    spark = local_spark(provided("SPARK"))
  )
  disconnect <- switch(backend,
    duckdb = DBI::dbDisconnect, pool = pool::poolClose, spark = sparklyr::spark_disconnect
  )
  withr::defer(disconnect(con), env)
  con
}

# Spark listens only on loopback, has no web interface, and keeps its files in a temporary folder.
local_spark <- function(prefix) {
  withr::local_dir(tempdir())
  log <- tempfile()
  file.create(log)
  withr::local_envvar(
    JAVA_HOME = file.path(prefix, "lib", "jvm"), LD_LIBRARY_PATH = NA, SPARK_LOCAL_IP = "127.0.0.1",
    SPARK_LOCAL_HOSTNAME = "localhost", SPARKLYR_LOG_FILE = log
  )
  # Spark first opens its port only to see that it is free, and a client that comes then is cut off.
  wait_for_port <- function() {
    for (attempt in 1:600) {
      if (any(grepl("waiting for sparklyr client", readLines(log, warn = FALSE)))) break
      Sys.sleep(0.2)
    }
  }
  config <- utils::modifyList(sparklyr::spark_config(), list(
    spark.ui.enabled = "false", spark.driver.bindAddress = "127.0.0.1",
    spark.driver.host = "127.0.0.1", sparklyr.gateway.address = "127.0.0.1",
    sparklyr.gateway.port = 20000 + Sys.getpid() %% 10000, sparklyr.gateway.routing = FALSE,
    sparklyr.connect.enablehivesupport = FALSE, sparklyr.connect.aftersubmit = wait_for_port,
    # The tables are tiny, so compiling the queries would take longer than running them.
    spark.sql.codegen.wholeStage = "false",
    `sparklyr.shell.driver-java-options` = "-XX:TieredStopAtLevel=1"
  ))
  # sparklyr warns that it cannot find the web interface.
  suppressWarnings(
    sparklyr::spark_connect("local", spark_home = file.path(prefix, "pyspark"), config = config)
  )
}

# copy_to() would change the columns' names.
uploaded_to_spark <- function(con, trial) {
  plain <- stats::setNames(trial, paste0("v", seq_along(trial)))
  dplyr::copy_to(con, plain, "plain", overwrite = TRUE, repartition = 2)
  columns <- toString(paste(names(plain), "AS", DBI::dbQuoteIdentifier(con, names(trial))))
  execute(con, "CREATE OR REPLACE TEMPORARY VIEW trial AS SELECT", columns, "FROM plain")
  table_of(con)
}
