#' @section Options:
#' * `designate.threads`: the threads that the engine may use; 2 by default. Results do not depend
#'   on it.
#' * `designate.progress`: whether runs of over two seconds show a progress bar; by default they do,
#'   except under knitr. Ctrl-C stops them either way.
#' * `designate.chunk_rows`: the rows sent to the engine at a time. It changes only rounding.
#'
#' @section Java:
#' The engine needs Java 17 or later, which starts at the first fit. Its memory grows with the
#' numbers of clusters and of covariate columns, not of rows. When designate starts Java, it may use
#' up to half of the machine's memory. For another limit, set, for example,
#' `options(java.parameters = "-Xmx4g")` before any package starts Java. A size in
#' `JAVA_TOOL_OPTIONS` or `_JAVA_OPTIONS` is also respected, and all these options are checked
#' first. Once rJava is loaded, exactly `"-Xmx512m"` is taken as its default and not as your choice;
#' write `"-Xmx512M"` for that size. If another package starts Java, the limit is usually 512 MB.
#' designate also asks for the serial garbage collector and, on Linux, for huge pages, unless your
#' options choose otherwise.
#'
#' Java does not survive a fork. [parallel::mclapply()] works only if the parent process has not yet
#' started Java, and otherwise gives an error; a PSOCK cluster always works.
#' @keywords internal
"_PACKAGE"
