# Sections as a Word document, through flextable and officer.

word_font <- "Arial"

# Inches of text across both A4 and US Letter, with margins of 0.9.
word_width <- 6.45

digit_inches <- function(points) 0.57 * points / 72

# A flextable for each part of an exhibit. The type shrinks a little if that saves folding.
word_tables <- function(x) {
  fit <- function(points) fitted_parts(x, word_width / digit_inches(points))
  shape <- function(points) {
    first <- fit(points)[[1]]
    list(first$cells, first$widths[1] < min(20, stub_width(x, text_width)))
  }
  points <- if (identical(shape(9), shape(8)) && !shape(9)[[2]]) 9 else 8
  lapply(fit(points), function(part) {
    widths <- part$widths + column_gap
    part$widths <- widths / sum(widths) * word_width / digit_inches(points)
    as_word_table(part, points)
  })
}

as_word_table <- function(x, points) {
  table <- flextable::flextable(as.data.frame(with_minus_signs(x)))
  table <- flextable::set_header_labels(
    table, values = stats::setNames(as.list(x$header), table$col_keys)
  )
  if (any(nzchar(x$spans))) {
    runs <- span_runs(x$spans)
    table <- flextable::add_header_row(table, values = runs$text, colwidths = runs$columns)
  }
  if (length(x$notes) > 0) table <- flextable::add_footer_lines(table, note_paragraph(x))
  for (i in which(is_heading_row(x))) table <- flextable::merge_at(table, i, seq_along(x$header))
  table |>
    word_lettering(x, points) |>
    word_rules(x) |>
    flextable::width(width = x$widths * digit_inches(points)) |>
    on_one_page(exhibit_lines(x) <= 30)
}

# flextable reads the option before 0.9.1. From then on it ignores it, and has a function instead.
on_one_page <- function(table, keep, keep_rows = asNamespace("flextable")$keep_with_next) {
  if (!is.null(keep_rows)) table <- keep_rows(table, value = keep, part = "all")
  flextable::set_table_properties(
    table, layout = "fixed", opts_word = list(split = FALSE, keep_with_next = keep)
  )
}

word_lettering <- function(table, x, points) {
  table |>
    flextable::font(fontname = word_font, part = "all") |>
    flextable::fontsize(size = points, part = "all") |>
    flextable::fontsize(size = 8, part = "footer") |>
    flextable::bold(part = "header") |>
    flextable::bold(i = x$strong, j = 1) |>
    flextable::align(align = "center", part = "all") |>
    flextable::align(j = alignments(x) == "left", align = "left", part = "all") |>
    flextable::align(j = alignments(x) == "right", align = "right", part = "all") |>
    flextable::valign(valign = "top") |>
    flextable::valign(valign = "bottom", part = "header") |>
    flextable::padding(padding = 2, part = "all") |>
    flextable::padding(j = 1, padding.left = 2 + points * x$indent)
}

word_rules <- function(table, x) {
  thin <- officer::fp_border(width = 0.5)
  thick <- officer::fp_border(width = 1)
  table <- flextable::border_remove(table) |>
    flextable::hline_top(border = thick, part = "header") |>
    flextable::hline_bottom(border = thin, part = "header") |>
    flextable::hline(i = c(x$ruled[-1], FALSE), border = thin) |>
    flextable::hline_bottom(border = thick)
  if (any(nzchar(x$spans))) {
    table <- flextable::hline(table, 1, nzchar(x$spans), border = thin, part = "header")
  }
  table
}

word_type <- function(points, ...) {
  officer::fp_text(font.size = points, font.family = word_font, ...)
}

#' @rawNamespace S3method(flextable::as_flextable, designate_exhibit, exhibit_as_flextable)
exhibit_as_flextable <- function(x, ...) {
  check_dots_empty(...)
  tables <- word_tables(x$exhibit)
  if (length(tables) > 1) {
    whole <- fitted_parts(replace(x$exhibit, "folded", TRUE), 1e4)[[1]]
    whole$widths <- whole$widths + column_gap
    tables <- list(as_word_table(whole, 9))
  }
  flextable::add_header_lines(tables[[1]], x$exhibit$text) |>
    flextable::hline_top(border = officer::fp_border(width = 0), part = "header") |>
    flextable::hline(1, border = officer::fp_border(width = 1), part = "header")
}

# The template's own headings are numbered, and in another font.
blank_document <- function() {
  document <- officer::read_docx()
  styles <- officer::styles_info(document)
  officer::docx_set_paragraph_style(
    document, styles$style_id[styles$style_name == "heading 1"], "heading 1",
    fp_p = officer::fp_par(padding.top = 16, padding.bottom = 2, keep_with_next = TRUE),
    fp_t = word_type(13, bold = TRUE, color = accent)
  )
}

write_word <- function(sections, file) {
  document <- blank_document()
  add <- function(adder, ...) {
    document <<- adder(document, ...)
    NULL
  }
  paragraph <- function(text, type, above, keep = FALSE) {
    format <- officer::fp_par(
      padding.top = above, padding.bottom = 4, line_spacing = 1.1, keep_with_next = keep
    )
    add(officer::body_add_fpar, officer::fpar(officer::ftext(text, type), fp_p = format))
  }
  render_with(sections, list(
    title = function(x) {
      text <- officer::fpar(officer::ftext(x$text, word_type(18, bold = TRUE)))
      add(officer::body_add_fpar, text, style = "Normal")
    },
    part = function(x) add(officer::body_add_par, x$text, style = "heading 1"),
    sentences = function(x) paragraph(paste(x$text, collapse = " "), word_type(10), 8),
    exhibit = function(x) {
      paragraph(x$text, word_type(10, bold = TRUE), 12, keep = TRUE)
      for (table in word_tables(x)) {
        add(flextable::body_add_flextable, table)
        paragraph("", word_type(4), 0)
      }
    },
    figure = function(x) {
      paragraph(x$text, word_type(10, bold = TRUE), 12, keep = TRUE)
      image <- officer::external_img(
        x$path, word_width, x$height * word_width / figure_width, alt = escape_markup(x$text)
      )
      add(officer::body_add, image)
    }
  ))
  number <- officer::fpar(
    officer::run_word_field("PAGE", word_type(8)), fp_p = officer::fp_par(text.align = "center")
  )
  print(target = file, officer::body_set_default_section(document, officer::prop_section(
    page_size = officer::page_size(8.27, 11.69), type = "continuous",
    page_margins = officer::page_mar(0.9, 0.9, 0.9, 0.9, gutter = 0),
    footer_default = officer::block_list(number)
  )))
}
