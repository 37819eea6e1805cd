#' @section Options:
#' * `designate.threads`: the threads that the engine may use; 2 by default. Results do not depend
#'   on it.
#' * `designate.progress`: whether runs of over two seconds show a progress bar; by default they do,
#'   except under knitr. Ctrl-C stops them either way.
#' * `designate.chunk_rows`: the rows sent to the engine at a time. It changes only rounding.
#'
#' @section Java:
#' The engine needs Java 17 or later, which starts at the first fit. Its memory grows with the
#' numbers of clusters and of covariate columns, not of rows. If it runs out, restart R and set, for
#' example, `options(java.parameters = "-Xmx4g")` before any package starts Java.
#'
#' Java does not survive a fork. [parallel::mclapply()] works only if the parent process has not yet
#' started Java, and otherwise gives an error; a PSOCK cluster always works.
#' @keywords internal
"_PACKAGE"
