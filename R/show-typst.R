# A table as Typst. All text is in strings, so that names and values from the data stay text.

typst_string <- function(text) {
  paste0("\"", gsub("\n", "\\n", gsub("([\\\\\"])", "\\\\\\1", text), fixed = TRUE), "\"")
}

# Quarto's page has six inches of text.
typst_parts <- function(x) fitted_parts(x, 6 / digit_inches(8))

is_long_in_typst <- function(x) lines_with_headers(typst_parts(x)) > 30

typst_table <- function(x) {
  c(
    sprintf("#block(width: 100%%, breakable: %s, {", tolower(is_long_in_typst(x))),
    "set par(justify: false)",
    if (!is.null(x$text)) sprintf("block(sticky: true, strong(%s))", typst_string(x$text)),
    "set text(size: 8pt, hyphenate: false)", unlist(lapply(typst_parts(x), typst_part)),
    if (length(x$notes) > 0) sprintf("align(left, %s)", typst_string(note_paragraph(x))), "})"
  )
}

typst_part <- function(x) {
  cell <- function(text, columns = 1L, options = "") {
    sprintf("table.cell(colspan: %d, %s%s),", columns, options, text)
  }
  header <- function(text, columns = 1L) {
    cell(sprintf("strong(%s)", typst_string(text)), columns, "align: bottom, ")
  }
  rule <- function(points, range = "") sprintf("table.hline(%sstroke: %spt),", range, points)
  cells <- with_minus_signs(x)
  headings <- is_heading_row(x)
  body <- lapply(seq_len(nrow(cells)), function(i) {
    name <- sprintf(
      "pad(left: %dem, %s(%s))", x$indent[i], if (x$strong[i]) "strong" else "text",
      typst_string(cells[i, 1])
    )
    c(
      if (x$ruled[i]) rule(0.5),
      if (headings[i]) cell(name, ncol(cells)) else cell(c(name, typst_string(cells[i, -1])))
    )
  })
  runs <- span_runs(x$spans)
  spans <- if (any(nzchar(x$spans))) {
    ranges <- sprintf("start: %d, end: %d, ", runs$first - 1, runs$last)
    c(header(runs$text, runs$columns), rule(0.5, ranges[nzchar(runs$text)]))
  }
  c(
    "table(stroke: none, inset: (x: 3pt, y: 3.5pt),",
    sprintf("columns: (%s,),", toString(sprintf("%.1ffr", x$widths + column_gap))),
    sprintf("align: (%s,),", toString(alignments(x))),
    "table.header(", rule(1), spans, header(x$header), rule(0.5), "),", unlist(body), rule(1), ")"
  )
}
