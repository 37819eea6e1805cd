# Tests assert on classes, codes and numbers, and leave sentences to the snapshots in _snaps. After
# rewording a message, run `tools/test snapshots` and read the change with `git diff`.

# Each snapshot is headed by the code that made it.
snapshot_text <- function(text, source) {
  heading <- paste(">", strtrim(gsub(" +", " ", deparse1(source)), 90))
  text <- gsub(utils::packageVersion("designate"), "<version>", text, fixed = TRUE)
  # A snapshot that skipped on CRAN would take the rest of its test with it.
  testthat::expect_snapshot_output(writeLines(c(heading, text)), cran = TRUE)
}

# Puts each sentence on a line of its own, so that a change to one is easy to find.
expect_wording <- function(text) {
  testthat::expect_true(any(nzchar(text)))
  snapshot_text(gsub("(?<=[.]) (?=[A-Z])", "\n", text, perl = TRUE), substitute(text))
}

# A `pattern` takes the snapshot's place. It is for a message that holds a path or a library's own
# words, and for a test that not every environment has, such as one on a database server.
expect_refusal <- function(expr, pattern = NULL) {
  error <- testthat::expect_error(quietly(expr), pattern, class = "designate_error")
  if (is.null(pattern) && !is.null(error)) snapshot_text(conditionMessage(error), substitute(expr))
  invisible(error)
}

# Holds all the package's warnings that `expr` gives. There must be one.
expect_warns <- function(expr) {
  messages <- character()
  withCallingHandlers(expr, designate_warning = function(warning) {
    messages <<- c(messages, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  testthat::expect_gt(length(messages), 0, label = "The number of warnings")
  snapshot_text(messages, substitute(expr))
}

codes_of <- function(result) vapply(result$notices, `[[`, "", "kind")

facts_of <- function(result, code) result$notices[[match(code, codes_of(result))]]$facts

notices_of <- function(fit) paste(summary(fit)$notices, collapse = "\n")

expect_codes <- function(result, codes) {
  testthat::expect_identical(intersect(codes, codes_of(result)), codes)
}

expect_notice <- function(fit, codes) {
  expect_codes(fit, codes)
  snapshot_text(notices_of(fit), substitute(fit))
}

# A misspelt code would always be absent.
expect_no_notice <- function(result, codes) {
  stopifnot(codes %in% names(wordings))
  testthat::expect_identical(intersect(codes, codes_of(result)), character())
}

# `notices` are codes that the result must have.
expect_printed <- function(result, notices = NULL) {
  if (!is.null(notices)) expect_codes(result, notices)
  snapshot_text(utils::capture.output(print(result)), substitute(result))
}

printed <- function(x) gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
