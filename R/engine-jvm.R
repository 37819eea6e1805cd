# The JVM starts at first use, so that loading the package is silent and forks stay possible.

jvm <- new.env(parent = emptyenv())

required_java <- 17

engine_object <- function() {
  if (is.null(jvm$engine)) {
    start_engine()
  } else if (jvm$started_in != Sys.getpid()) {
    abort_forked()
  }
  jvm$engine
}

start_engine <- function() {
  if (may_have_inherited_java()) abort_forked()
  # These are read before rJava loads, since loading it may set them.
  parameters <- java_parameters()
  withCallingHandlers(error = abort_no_java, {
    library <- dirname(getNamespaceInfo("designate", "path"))
    rJava::.jpackage("designate", lib.loc = library, parameters = parameters)
  })
  check_java_version(
    rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
  )
  engine <- withCallingHandlers(rJava::.jnew("designate/bridge/Engine"), error = abort_no_jar)
  list2env(list(engine = engine, started_in = Sys.getpid()), jvm)
}

# The user's options, or else a ceiling for the heap that suits large trials.
java_parameters <- function() {
  given <- getOption("java.parameters")
  # Before 1.0-13, loading rJava set this value where the user had set none.
  if (identical(given, "-Xmx512m") && isNamespaceLoaded("rJava") &&
    utils::packageVersion("rJava") < "1.0-13") {
    given <- NULL
  }
  # rJava hangs on an option that Java refuses, and our own advice asks users to type this one.
  if (any(grepl("^-Xmx.*([. ]|[kmgt]b$)", given, ignore.case = TRUE))) {
    abort("In `options(java.parameters)`, give the size as in \"-Xmx4g\" or \"-Xmx1500m\".")
  }
  set <- nzchar(c(given, Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"))))
  # Java runs on R's own stack, and rJava would let it use only the first 2 MB of R's 8.
  stack <- if (!any(grepl("^-Xss", given))) "-Xss8m"
  c(if (any(set)) given else "-XX:MaxRAMPercentage=50.0", stack)
}

# Another package may have started Java before this process was forked.
may_have_inherited_java <- function() {
  .Platform$OS.type == "unix" && isNamespaceLoaded("rJava") && isNamespaceLoaded("parallel") &&
    isTRUE(asNamespace("rJava")$.jniInitialized) && asNamespace("parallel")$isChild()
}

java_advice <- paste(
  "Install Java", required_java, "or later (on Debian or Ubuntu: apt-get install default-jdk),",
  "run `R CMD javareconf` (on Windows, set JAVA_HOME instead), and restart R."
)

check_java_version <- function(version) {
  if (as.numeric(sub("^1[.]", "", version)) < required_java) {
    abort("R is using Java ", version, ", which is too old for designate. ", java_advice)
  }
}

abort_no_java <- function(cause) {
  limits <- gettext(c("reached elapsed time limit", "reached CPU time limit"), domain = "R")
  if (any(endsWith(conditionMessage(cause), limits))) stop(cause)
  abort(
    "designate needs Java, and R could not start it. ", java_advice,
    "\nThe cause given was: ", conditionMessage(cause)
  )
}

abort_no_jar <- function(cause) {
  if (!inherits(cause, "Throwable")) stop(cause)
  abort(
    "Java cannot open designate's engine. If the path of R's library has accents, start R in a ",
    "UTF-8 locale; otherwise install designate again."
  )
}

abort_forked <- function() {
  abort(
    "This is a forked copy (as made by mclapply()) of an R process, in which Java was already ",
    "running, and Java does not survive a fork. Use a PSOCK cluster instead: ",
    "parallel::parLapply(parallel::makeCluster(2), ...)."
  )
}
