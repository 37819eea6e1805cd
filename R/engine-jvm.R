# The JVM starts at first use, so that loading the package is silent and forks stay possible.

jvm <- new.env(parent = emptyenv())

required_java <- 17

.onLoad <- function(libname, pkgname) {
  jvm$loaded_in <- Sys.getpid()
}

engine_object <- function() {
  if (is.null(jvm$engine)) {
    start_engine()
  } else if (jvm$started_in != Sys.getpid()) {
    abort_forked()
  }
  jvm$engine
}

start_engine <- function() {
  running <- isNamespaceLoaded("rJava") && isTRUE(asNamespace("rJava")$.jniInitialized)
  if (running && lost_jvm_threads()) abort_forked()
  jar <- file.path(getNamespaceInfo("designate", "path"), "java", "designate.jar")
  # Java loads classes twice as fast from its boot path, which only the one who starts it can set.
  options <- if (!running) c(java_options(), paste0("-Xbootclasspath/a:", jar))
  version <- tryCatch(start_jvm(options), error = abort_no_java)
  check_java_version(version)
  engine <- if (!running) rJava::.jnew("designate/bridge/Engine", check = FALSE)
  jvm$engine <- if (rJava::.jcheck(silent = TRUE) || running) engine_with_loader() else engine
  jvm$started_in <- Sys.getpid()
}

# The loader that .jpackage() makes is stored in the namespace, which is locked by the first fit.
engine_with_loader <- function() {
  jar <- engine_jar()
  uri <- rJava::.jcall(jar, "Ljava/net/URI;", "toURI")
  urls <- rJava::.jarray(list(rJava::.jcall(uri, "Ljava/net/URL;", "toURL")), "java/net/URL")
  loader <- rJava::.jnew("java/net/URLClassLoader", urls)
  loader <- rJava::.jnew("designate/bridge/EngineLoader", jar, class.loader = loader)
  rJava::.jnew("designate/bridge/Engine", class.loader = loader)
}

# In the C locale, Java cannot open a path that has accents, but R can copy from it.
engine_jar <- function() {
  jar <- system.file("java", "designate.jar", package = "designate", mustWork = TRUE)
  file <- rJava::.jnew("java/io/File", jar)
  if (!rJava::.jcall(file, "Z", "exists")) {
    copy <- tempfile("designate", fileext = ".jar")
    file.copy(jar, copy)
    file <- rJava::.jnew("java/io/File", copy)
  }
  if (!rJava::.jcall(file, "Z", "exists")) {
    abort(
      "Java cannot open ", code(jar), " in this locale. Start R in a UTF-8 locale (for example ",
      "with LC_ALL=C.UTF-8), or install designate in a library whose path has no accents."
    )
  }
  file
}

start_jvm <- function(options) {
  rJava::.jinit(parameters = options)
  rJava::.jcall("java/lang/System", "S", "getProperty", "java.specification.version")
}

# A fork keeps the memory of a JVM that another package started, but none of its threads. Linux
# lists threads by name; their number says nothing, since packages such as cli start their own.
lost_jvm_threads <- function(threads = Sys.glob("/proc/self/task/*/comm")) {
  if (length(threads) == 0) {
    is_child <- if (isNamespaceLoaded("parallel")) asNamespace("parallel")$isChild
    return(jvm$loaded_in != Sys.getpid() || !is.null(is_child) && is_child())
  }
  # A thread may end before its name is read.
  names <- lapply(threads, function(path) suppressWarnings(try(readLines(path), silent = TRUE)))
  !any(grepl("^(VM Thread|Finalizer|Signal (Dispatch|Reporter))", unlist(names)))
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
  abort(
    "designate needs Java, and R could not start it. ", java_advice,
    "\nThe cause given was: ", conditionMessage(cause)
  )
}

abort_forked <- function() {
  abort(
    "This is a forked copy (as made by mclapply()) of an R process that had already started Java, ",
    "and Java does not survive a fork. Use a PSOCK cluster instead: ",
    "parallel::parLapply(parallel::makeCluster(2), ...)."
  )
}
