# The options with which Java starts. Java answers a bad one by hanging or by ending the R session,
# so the user's are checked first.

# Each is named by a pattern for the user's options that replace it.
default_java_options <- c(
  "^-Xmx|MaxHeapSize=|MaxRAM" = "-XX:MaxRAMPercentage=50.0",
  # The engine's data are a few long arrays, on which the default collector wastes both time and
  # fresh memory.
  "Use.*GC|VMOptionsFile" = "-XX:+UseSerialGC",
  # A heap that shrinks after each fit must be paged in again for the next.
  "HeapFreeRatio" = "-XX:MaxHeapFreeRatio=100",
  # Unless the heap was limited, the space for new data holds all of a large fit, so that the
  # collector need not copy it midway. The engine empties it between fits; see Heap.java.
  "Use.*GC|^-Xm[xns]|HeapSize=|RAM|New(Ratio|Size)" = "-Xms768m",
  "Use.*GC|^-Xm[xn]|HeapSize=|New(Ratio|Size)" = "-XX:NewRatio=1",
  "Use.*GC|VMOptionsFile|HeapFreeRatio|designate.collect" = "-Ddesignate.collect=true",
  # A Java too old for the others must still start, so that its age can be reported.
  "IgnoreUnrecognizedVMOptions" = "-XX:+IgnoreUnrecognizedVMOptions"
)

# Huge pages make fresh memory several times cheaper. Java warns where Linux has none to give.
huge_page_option <- function(setting = "/sys/kernel/mm/transparent_hugepage/enabled") {
  if (file.access(setting, 4) == 0 && any(grepl("[madvise]", readLines(setting), fixed = TRUE))) {
    c("HugePages|LargePages" = "-XX:+UseTransparentHugePages")
  }
}

java_option_variables <- c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")

# `rjava` is the version of rJava, if it is loaded.
java_options <- function(rjava = if (isNamespaceLoaded("rJava")) getNamespaceVersion("rJava")) {
  given <- getOption("java.parameters")
  # Before 1.0-13, loading rJava set this value where the user had set none.
  if (identical(given, "-Xmx512m") && any(package_version(rjava) < "1.0-13")) given <- NULL
  if (!is.null(given) && (!is.character(given) || anyNA(given))) {
    abort("`options(java.parameters)` must be text, such as \"-Xmx4g\".")
  }
  given <- as.character(given[nzchar(given)])
  inherited <- lapply(Sys.getenv(java_option_variables), function(value) {
    words <- gregexpr("(\"[^\"]*\"|'[^']*'|\\S)+", value, perl = TRUE)
    gsub("[\"']", "", regmatches(value, words)[[1]])
  })
  sources <- c(list("options(java.parameters)" = given), inherited)
  for (source in names(sources)) check_java_spelling(sources[[source]], source)
  all <- unlist(sources, use.names = FALSE)
  if (length(all) > 0) try_java_options(given, names(Filter(length, sources)))
  defaults <- c(default_java_options, huge_page_option())
  replaced <- vapply(names(defaults), function(own) any(grepl(own, all)), NA)
  c(unname(defaults[!replaced]), given)
}

check_java_spelling <- function(options, source) {
  known <- grepl("^-(D|X|verbose|agent|javaagent|[ed]s?a\\b|enable|disable|-[a-z])", options)
  size <- grepl("^-X(m[xsn]|ss)", options, ignore.case = TRUE)
  valid <- grepl("^-X(m[xsn]|ss)([0-9]+[kmgtKMGT]|0|[0-9]{6,})$", options)
  bad <- options[!known | size & !valid]
  if (length(bad) > 0) {
    abort(
      "Java cannot start with ", quoted(bad[1]), " in ", code(source), ". Give each option ",
      "separately, and a size as a whole number with m or g, as in \"-Xmx4g\". Correct it and ",
      "try again."
    )
  }
}

# Only Java knows all its options, so a separate process tries them. An agent might wait for input.
try_java_options <- function(given, sources) {
  java <- java_program()
  if (is.na(java) || any(grepl("-agent|-Xrunjdwp", Sys.getenv(java_option_variables)))) {
    return(invisible())
  }
  given <- given[!grepl("^-(agent|javaagent|Xrun)", given)]
  said <- java_complaint(java, given, "JDK_JAVA_OPTIONS")
  # A program that fails without any options says nothing about these.
  if (!is.null(said) &&
    is.null(java_complaint(java, character(), c("JDK_JAVA_OPTIONS", java_option_variables)))) {
    abort(
      "Java cannot start with the options in ", listed(code(sources)), ". Correct them and try ",
      "again. Java said: ", said
    )
  }
}

# NULL if Java starts with these options and without the variables `unset`.
java_complaint <- function(java, options, unset) {
  kept <- Sys.getenv(unset, NA, names = TRUE)
  kept <- kept[!is.na(kept)]
  Sys.unsetenv(unset)
  if (length(kept) > 0) on.exit(do.call(Sys.setenv, as.list(kept)))
  said <- suppressWarnings(
    system2(java, c(shQuote(options), "-version"), stdout = TRUE, stderr = TRUE, timeout = 30)
  )
  if (!is.null(attr(said, "status"))) {
    noise <- grepl("^(Picked up|Error: (Could not create|A fatal)|\t|$)", said)
    paste(said[!noise], collapse = ". ")
  }
}

# The program that belongs to the Java that rJava will load, if there is one.
java_program <- function(windows = .Platform$OS.type == "windows", registry = read_registry) {
  homes <- if (windows) {
    c(getOption("java.home", Sys.getenv("JAVA_HOME")), registered_java_home(registry))
  } else {
    libraries <- strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1]]
    c(dirname(dirname(grep("/lib/server/?$", libraries, value = TRUE))), Sys.getenv("JAVA_HOME"))
  }
  programs <- Sys.which(c(file.path(homes[nzchar(homes)], "bin", "java"), if (!windows) "java"))
  unname(programs[nzchar(programs)][1])
}

# Only R for Windows has this function.
read_registry <- function(...) asNamespace("utils")$readRegistry(...)

# The keys are tried in the same order as rJava tries them.
registered_java_home <- function(registry) {
  for (hive in c("HLM", "HCU")) {
    for (key in c("JRE", "JDK", "Java Runtime Environment", "Java Development Kit")) {
      found <- try(registry(paste0("Software\\JavaSoft\\", key), hive, 2), silent = TRUE)
      if (is.list(found)) return(found[[found$CurrentVersion %||% ""]]$JavaHome)
    }
  }
}
