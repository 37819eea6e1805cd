#' @section Options:
#' * `designate.threads`: the threads that the engine may use; 2 by default. Results do not depend
#'   on it.
#' * `designate.progress`: whether runs of over two seconds show a progress bar; by default they do,
#'   except under knitr. Ctrl-C stops them either way.
#' * `designate.chunk_rows`: makes the rows go to the engine this many at a time, as they
#'   otherwise do only for large data. It changes only rounding.
#'
#' Results, messages and plots always have a decimal point, since commas group thousands in them.
#' R's options `OutDec`, `scipen` and `digits` do not change them.
#'
#' @section Java:
#' The engine needs Java 17 or later, which starts at the first fit. It copies at most 128 MB of the
#' columns. Beyond that, its memory grows with the numbers of clusters and of covariate columns, not
#' of rows. When designate starts Java, it may use up to half of the machine's memory. For another
#' limit, set, for example, `options(java.parameters = "-Xmx4g")` before any package starts Java. If
#' you give any options there, or in `JAVA_TOOL_OPTIONS` or `_JAVA_OPTIONS`, Java gets just those,
#' and `"-Xss8m"` unless you set `-Xss`, so that it can be called from deep within knitr or Shiny.
#' rJava before 1.0-13 sets `"-Xmx512m"` itself, so once such a version is loaded, write
#' `"-Xmx512M"` to choose that size. If another package starts Java, the limit is usually 1 GB
#' (512 MB before rJava 1.0-13).
#'
#' Java does not survive a fork. [parallel::mclapply()] works only if nothing has started Java
#' before a worker's first fit, and otherwise gives an error; a PSOCK cluster always works.
#' @keywords internal
"_PACKAGE"
