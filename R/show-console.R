# Sections as lines of plain text.

render_console <- function(sections) {
  wrap <- function(text) strwrap(text, width = max(40, getOption("width")), exdent = 2)
  render_with(sections, list(
    exhibit = console_table,
    heading = function(section) c("", wrap(section$text)),
    sentences = function(section) wrap(section$text),
    notes = function(section) wrap(paste("Note:", section$text))
  ))[-1]
}

# A listing is printed as R prints a data frame, without rules and whatever its width.
console_table <- function(x) {
  width <- max(60, getOption("width"))
  characters <- function(text) nchar(text, "width")
  c(
    if (is_listing(x)) {
      x$widths <- apply(characters(rbind(x$header, x$cells)), 2, max)
      paste0("  ", console_rows(x, rule = NULL))
    } else {
      parts <- fitted_parts(x, width, characters)
      c("", strwrap(x$text, width), unlist(lapply(parts, console_rows)))
    },
    if (length(x$notes) > 0) wrap_lines(note_paragraph(x), width - 1)
  ) |> unname()
}

console_rows <- function(x, rule = strrep("-", full_width)) {
  widths <- floor(x$widths)
  full_width <- sum(widths + column_gap) - column_gap
  before <- c(left = 0, center = 0.5, right = 1)[alignments(x)]
  # Headers that wrap are aligned at the bottom, and other cells at the top.
  row <- function(texts, widths, indent = 0, is_header = FALSE) {
    room <- widths - c(2 * indent, numeric(length(widths) - 1))
    stacks <- if (is_listing(x)) as.list(texts) else Map(wrap_lines, texts, room)
    stacks[[1]] <- paste0(strrep("  ", indent), stacks[[1]])
    columns <- lapply(seq_along(stacks), function(j) {
      blank <- character(max(lengths(stacks)) - length(stacks[[j]]))
      text <- if (is_header) c(blank, stacks[[j]]) else c(stacks[[j]], blank)
      spare <- max(widths[j], nchar(text, "width")) - nchar(text, "width")
      left <- floor(before[j] * spare)
      paste0(strrep(" ", left), text, strrep(" ", spare - left))
    })
    sub(" +$", "", do.call(paste, c(columns, sep = "  ")))
  }
  runs <- span_runs(replace(x$spans, 1, "\n"))
  headings <- is_heading_row(x)
  body <- lapply(seq_len(nrow(x$cells)), function(i) {
    own <- if (headings[i]) full_width else widths
    c(if (x$ruled[i]) rule, row(x$cells[i, seq_along(own)], own, x$indent[i]))
  })
  c(
    rule, if (any(nzchar(x$spans))) {
      row(runs$text, span_widths(runs, widths + column_gap) - column_gap, is_header = TRUE)
    },
    row(x$header, widths, is_header = TRUE), rule, unlist(body), rule
  )
}
