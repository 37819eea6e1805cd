# The table model. An exhibit has a title, headers that may span columns, cells of text, and notes.
# It is one kind of section (see show-present.R), and each format has one renderer for it.

# `cells` is a matrix of text, whose first column names the rows. A row without figures is a
# heading. `ruled` rows have a line above them. `folded` cells always break where they may.
exhibit <- function(title, header, cells, spans = character(length(header)),
                    indent = integer(nrow(cells)), strong = logical(nrow(cells)),
                    ruled = logical(nrow(cells)), notes = NULL, folded = FALSE) {
  list(
    kind = "exhibit", text = if (!is.null(title)) one_line(title), header = header, spans = spans,
    cells = unname(cells), indent = indent, strong = strong, ruled = ruled,
    notes = if (length(notes) > 0) one_line(notes), folded = folded
  )
}

# A data frame as a listing: an exhibit without a title, whose numbers are aligned to the `right`.
# `alpha` joins the confidence limits into one column, headed by their level.
grid <- function(table, alpha = NULL, most = Inf) {
  left_out <- max(0, nrow(table) - most)
  columns <- format_table(utils::head(plain_frame(table), nrow(table) - left_out), alpha)
  listing <- exhibit(NULL, names(columns), do.call(cbind, columns),
    notes = if (left_out > 0) paste0("(", counted(left_out, "more row"), " not shown.)")
  )
  c(listing, list(right = attr(columns, "right")))
}

is_listing <- function(x) !is.null(x$right)

alignments <- function(x) {
  if (is_listing(x)) {
    return(ifelse(x$right, "right", "left"))
  }
  c("left", rep("center", length(x$header) - 1))
}

with_minus_signs <- function(x) {
  figures <- alignments(x) != "left"
  x$cells[, figures] <- true_minus(x$cells[, figures])
  x$cells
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
  new_frame(list(
    text = runs$values, columns = runs$lengths, first = last - runs$lengths + 1, last = last
  ))
}

span_widths <- function(runs, widths) diff(c(0, cumsum(widths)[runs$last]))

is_heading_row <- function(x) !is_listing(x) & rowSums(x$cells[, -1, drop = FALSE] != "") == 0

column_gap <- 2

# Fits an exhibit to a width: it folds the cells if it must, and then carries columns over to
# further parts. Each part has the `widths` of its columns, within which text is to wrap. Only the
# first part keeps the title, and only the last the notes.
fitted_parts <- function(x, width, measure = text_width) {
  if (!x$folded) {
    flat <- x
    flat$cells[] <- unfolded(x$cells)
    stub <- min(stub_width(x, measure), 0.3 * width)
    x <- if (stub + sum(figure_widths(flat, measure) + column_gap) <= width) flat else x
  }
  widths <- figure_widths(x, measure)
  room <- width - min(stub_width(x, measure), 0.18 * width)
  pages <- page_numbers(widths + column_gap, room)
  lapply(seq_len(max(1, pages)), function(page) {
    part <- with_columns(x, c(1, which(pages == page) + 1))
    part$widths <- column_widths(part, widths[pages == page], width, measure)
    if (page > 1) part$text <- NULL
    if (page < max(1, pages)) part$notes <- NULL
    part
  })
}

# Rows that have nothing in these columns go too, and so do headings that are left bare.
with_columns <- function(x, columns) {
  headings <- is_heading_row(x) | c(diff(x$indent) > 0, FALSE)
  x$cells <- x$cells[, columns, drop = FALSE]
  for (name in c("header", "spans", "right")) x[[name]] <- x[[name]][columns]
  kept <- which(headings | !is_heading_row(x))
  kept <- kept[!is_heading_row(x)[kept] | c(diff(x$indent[kept]) > 0, FALSE)]
  x$cells <- x$cells[kept, , drop = FALSE]
  x[c("indent", "strong", "ruled")] <- lapply(x[c("indent", "strong", "ruled")], `[`, kept)
  x
}

exhibit_lines <- function(x) {
  nrow(x$cells) + sum(rowSums(matrix(grepl("\n", x$cells), nrow(x$cells))) > 0)
}

# Each part has about four lines of headers.
lines_with_headers <- function(parts) sum(vapply(parts, exhibit_lines, 0) + 4)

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
  pages <- integer()
  for (count in seq_along(widths)) {
    pages <- ceiling(seq_along(widths) / ceiling(length(widths) / count))
    if (all(tapply(widths, pages, sum) <= room)) break
  }
  pages
}

# Spare width goes to the first column, and then to headers that would wrap.
column_widths <- function(x, widths, width, measure) {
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

# `escape` is applied to each line of each text.
broken_lines <- function(texts, escape, join) {
  vapply(strsplit(texts, "\n", fixed = TRUE), function(lines) join(escape(lines)), "")
}

note_paragraph <- function(x) paste(x$notes, collapse = " ")

# The result of impact_table() or baseline_table().
new_exhibit <- function(class, exhibit, table, ...) {
  new_result(c(class, "designate_exhibit"), list(exhibit = exhibit, table = table, ...))
}

#' @rawNamespace S3method(present, designate_exhibit, present_exhibit)
present_exhibit <- function(x) list(x$exhibit)

#' @export
tidy.designate_exhibit <- function(x, vcov = NULL, ...) for_pooling(with_vcov(x$table, vcov), ...)
