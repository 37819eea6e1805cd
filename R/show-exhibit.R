# An exhibit is a table as a paper prints it: a title, headers that may span columns, an indented
# first column, and notes. It is one kind of section; see show-present.R.

# `cells` is a matrix of text, whose first column names the rows. A row without figures is a
# heading. `ruled` rows have a line above them. `folded` cells always break where they may.
exhibit <- function(title, header, cells, spans = character(length(header)),
                    indent = integer(nrow(cells)), strong = logical(nrow(cells)),
                    ruled = logical(nrow(cells)), notes = NULL, folded = FALSE) {
  list(
    kind = "exhibit", text = one_line(title), header = header, spans = spans, cells = unname(cells),
    indent = indent, strong = strong, ruled = ruled, notes = if (length(notes) > 0) one_line(notes),
    folded = folded
  )
}

# Lays out rows that each have a path, such as outcome, variable and level, under headings.
# `row` is NA for a heading, and `first` is then the first row beneath it.
outline <- function(paths) {
  lines <- lapply(seq_along(paths), function(i) {
    path <- paths[[i]]
    above <- if (i > 1) utils::head(paths[[i - 1]], -1)
    shared <- seq_len(min(length(above), length(path) - 1))
    depths <- (sum(cumprod(path[shared] == above[shared])) + 1):length(path)
    new_frame(list(
      text = path[depths], indent = depths - 1L, row = ifelse(depths == length(path), i, NA),
      first = rep(i, length(depths))
    ))
  })
  do.call(rbind, lines)
}

outlined_cells <- function(lines, columns) {
  figures <- do.call(cbind, unname(columns))[lines$row, , drop = FALSE]
  cbind(lines$text, replace(figures, is.na(figures), ""))
}

# The runs of columns that share a spanning header.
span_runs <- function(spans) {
  runs <- rle(spans)
  last <- cumsum(runs$lengths)
  new_frame(list(text = runs$values, first = last - runs$lengths + 1, last = last))
}

is_heading_row <- function(x) rowSums(x$cells[, -1, drop = FALSE] != "") == 0

column_gap <- 2

# Fits an exhibit to a width: it folds the cells if it must, and then carries columns over to
# further parts. Each part has the `widths` of its columns, within which text is to wrap.
fitted_parts <- function(x, width, measure = text_width) {
  if (!x$folded) {
    flat <- x
    flat$cells[] <- unfolded(x$cells)
    stub <- min(stub_width(x, measure), 0.3 * width)
    x <- if (stub + sum(figure_widths(flat, measure) + column_gap) <= width) flat else x
  }
  widths <- figure_widths(x, measure)
  room <- width - min(stub_width(x, measure), 0.18 * width)
  lapply(split(seq_along(widths), page_numbers(widths + column_gap, room)), function(own) {
    x <- with_columns(x, c(1, own + 1))
    x$widths <- shared_out(x, widths[own], width, measure)
    x
  })
}

# Rows that have nothing in these columns go too, and so do headings that are left bare.
with_columns <- function(x, columns) {
  headings <- is_heading_row(x) | c(diff(x$indent) > 0, FALSE)
  x$cells <- x$cells[, columns, drop = FALSE]
  x[c("header", "spans")] <- lapply(x[c("header", "spans")], `[`, columns)
  kept <- which(headings | !is_heading_row(x))
  kept <- kept[!is_heading_row(x)[kept] | c(diff(x$indent[kept]) > 0, FALSE)]
  x$cells <- x$cells[kept, , drop = FALSE]
  x[c("indent", "strong", "ruled")] <- lapply(x[c("indent", "strong", "ruled")], `[`, kept)
  x
}

exhibit_lines <- function(x) {
  nrow(x$cells) + sum(rowSums(matrix(grepl("\n", x$cells), nrow(x$cells))) > 0)
}

stub_width <- function(x, measure) {
  max(1, measure(x$header[1]), (1.08 * measure(x$cells[, 1]) + 2 * x$indent)[!is_heading_row(x)])
}

# The least that each column needs, if its header wraps between words.
figure_widths <- function(x, measure) {
  longest <- function(text, at) max(1, measure(unlist(strsplit(text, at))))
  widths <- vapply(seq_along(x$header), function(j) {
    max(longest(x$cells[, j], "\n"), 1.1 * longest(x$header[j], "[ \n]"))
  }, 0)
  runs <- span_runs(x$spans)
  for (run in seq_len(nrow(runs))) {
    own <- runs$first[run]:runs$last[run]
    lacking <- 1.1 * longest(runs$text[run], " ") - sum(widths[own])
    widths[own] <- widths[own] + max(0, lacking) / length(own)
  }
  widths[-1]
}

# As few parts as will do, of about the same number of columns.
page_numbers <- function(widths, room) {
  for (count in seq_along(widths)) {
    pages <- ceiling(seq_along(widths) / ceiling(length(widths) / count))
    if (all(tapply(widths, pages, sum) <= room)) break
  }
  pages
}

# Spare width goes to the first column, and then to headers that would wrap.
shared_out <- function(x, widths, width, measure) {
  spare <- width - sum(widths + column_gap)
  stub <- max(8, min(stub_width(x, measure), spare))
  wanted <- pmax(0, pmin(1.1 * measure(sub("\n.*", "", x$header[-1])), 20) - widths)
  c(stub, widths + wanted * min(1, max(0, spare - stub) / sum(wanted), na.rm = TRUE))
}

# A last word as short as "1" stays with the one before it.
wrap_lines <- function(text, width) {
  lines <- sub(" (\\d{1,2})$", "\u00a0\\1", strsplit(text, "\n", fixed = TRUE)[[1]])
  lines <- gsub("\u00a0", " ", strwrap(lines, width + 1), fixed = TRUE)
  if (length(lines) == 0) "" else lines
}

note_paragraph <- function(x) paste(x$notes, collapse = " ")

# The result of impact_table() or baseline_table().
new_exhibit <- function(class, exhibit, table, ...) {
  new_result(c(class, "designate_exhibit"), list(exhibit = exhibit, table = table, ...))
}

#' @rawNamespace S3method(present, designate_exhibit, present_exhibit)
present_exhibit <- function(x) list(x$exhibit)

#' @export
tidy.designate_exhibit <- function(x, ...) x$table

#' @exportS3Method knitr::knit_print
knit_print.designate_exhibit <- function(x, ...) { # nolint: object_name_linter.
  local_plain_numbers()
  if (knitr::is_latex_output() && !is.null(knitr::pandoc_to())) {
    needs <- lapply(latex_packages, rmarkdown::latex_dependency)
    knitr::raw_latex(paste(latex_exhibit(x$exhibit), collapse = "\n"), meta = needs)
  } else if (knitr::is_html_output(excludes = c("markdown", "gfm"))) {
    knitr::raw_html(paste(c(exhibit_style, html_exhibit(x$exhibit)), collapse = "\n"))
  } else {
    NextMethod()
  }
}
