#' @section Options:
#' * `designate.threads`: the threads that the engine may use; 2 by default. Results do not depend
#'   on it. Even at 1, a second thread briefly loads the engine's code when Java starts.
#' * `designate.progress`: whether runs of over two seconds show a progress bar; by default they do,
#'   except under knitr. Ctrl-C stops them either way.
#' * `designate.chunk_rows`: makes the rows go to the engine in batches of this many, as they
#'   otherwise do only for large data. It changes only rounding.
#'
#' Results, messages and plots always have a decimal point, since commas group thousands in them.
#' R's options `OutDec`, `scipen` and `digits` do not change them.
#'
#' @section Java:
#' The engine needs Java 17 or later, which starts at the first fit. It copies at most 128 MB of the
#' columns. Beyond that, its memory grows with the numbers of clusters and of covariate columns, not
#' of rows. When designate starts Java, it may use up to half of the machine's memory, or 768 MB if
#' that is more. For another limit, set, for example, `options(java.parameters = "-Xmx4g")` before
#' any package starts Java. A size in `JAVA_TOOL_OPTIONS` or `_JAVA_OPTIONS` is also respected, and
#' all these options are checked first. rJava before 1.0-13 sets `"-Xmx512m"` itself, so once such a
#' version is loaded, write `"-Xmx512M"` to choose that size. If another package starts Java, the
#' limit is usually 1 GB (512 MB before rJava 1.0-13).
#'
#' Unless your options choose otherwise, designate also asks for the serial garbage collector, which
#' it runs between fits; for a heap that does not shrink and gives more room than usual to new data;
#' and, on Linux, for huge pages.
#'
#' Java does not survive a fork. [parallel::mclapply()] works only if the parent process has not yet
#' started Java, and otherwise gives an error; a PSOCK cluster always works.
#' @keywords internal
"_PACKAGE"
