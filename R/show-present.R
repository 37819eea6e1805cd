# Every result describes itself once, as a list of sections. The console, knitr and each kind of
# file render those sections in their own way.

present <- function(x) UseMethod("present")

heading <- function(text) list(kind = "heading", text = text)

sentences <- function(...) list(kind = "sentences", text = c(...))

notes <- function(...) list(kind = "notes", text = c(...))

# `renderers` has a function for each kind of section.
render_with <- function(sections, renderers) {
  unlist(lapply(sections, function(section) renderers[[section$kind]](section)))
}

sections_of <- function(x) {
  local_plain_numbers()
  Filter(function(section) section$kind == "exhibit" || length(section$text) > 0, present(x))
}

new_result <- function(class, fields) {
  structure(c(list(format_version = format_version), fields), class = c(class, "designate_result"))
}

# The summary of some results is the result itself, marked to print more.
in_full <- function(result) {
  result$in_full <- TRUE
  result
}

# A data frame that prints with a title and notes. `hidden` columns are kept but not printed.
# A table of effects has their `record`, by which log ratios print as ratios. With the `fit` that
# they came from, impact_table() takes it, under its `caption`. `methods` has sentences by topic, to
# replace those of the fit's footnotes that are not true of the table. Its `notices` are worded for
# the console after its `notes`, and kept to be worded for a document. See also result-parts.R.
new_table <- function(table, title, notes = NULL, hidden = NULL, alpha = NULL, class = NULL,
                      record = NULL, fit = NULL, caption = NULL, methods = NULL, notices = NULL,
                      arms = NULL) {
  local_plain_numbers()
  ratios <- any(record$exponentiate)
  structure(table,
    record = record, arms = arms,
    display = list(
      title = title, notes = notes, hidden = hidden, alpha = alpha, ratios = ratios, fit = fit,
      caption = caption, methods = methods, notices = notices
    ),
    class = c(class, "designate_table", "designate_result", "data.frame")
  )
}

plain_frame <- function(table) new_frame(lapply(table, identity))

#' @rawNamespace S3method(present, designate_table, present_table)
present_table <- function(x) {
  display <- attr(x, "display")
  shown <- plain_frame(x)[setdiff(names(x), display$hidden)]
  if (isTRUE(display$ratios)) shown <- as_ratios(shown)
  listing <- grid(shown, display$alpha, most = 100)
  if (!is.null(attr(x, "record")$contrast)) listing$document_headers <- c(term = "Contrast")
  list(
    heading(display$title), listing,
    notes(display$notes, if (length(display$notices) > 0) notice_texts(display$notices))
  )
}

# Some of a table's rows are still that table; some of its columns are a plain data frame.
#' @export
`[.designate_table` <- function(x, ...) {
  part <- plain_frame(x)[...]
  if (is.data.frame(part) && identical(names(part), names(x))) {
    for (name in c("display", "class")) attr(part, name) <- attr(x, name)
    positions <- plain_frame(x)
    positions[[1]] <- seq_len(nrow(x))
    for (name in c("record", "arms")) attr(part, name) <- attr(x, name)[positions[...][[1]], ]
  }
  part
}

# nolint start: object_name_linter. The argument names are broom's.
#' @export
tidy.designate_table <- function(x, conf.int = TRUE, conf.level = NULL, exponentiate = FALSE,
                                 vcov = NULL, ...) {
  display <- attr(x, "display")
  table <- for_pooling(with_vcov(plain_frame(x), vcov, display$alpha %||% 0.05), ...)
  if (!is.null(display$alpha) && !is.null(x$conf.low)) {
    table <- with_intervals(table, conf.int, conf.level %||% (1 - display$alpha), display$alpha)
  }
  if (check_exponentiate(exponentiate, isTRUE(display$ratios))) exponentiated(table) else table
}
# nolint end

#' @export
as.data.frame.designate_result <- function(x, ...) tidy(x)

#' @export
print.designate_result <- function(x, ...) {
  check_method_dots(...)
  writeLines(render_console(sections_of(x)))
  invisible(x)
}
