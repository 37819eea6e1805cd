hostile <- c("<script>alert(1)</script> & *b* _i_", "50% $x$ \\[a\\] `c` | #1 {~^} @who [l](u)")

# A table's cells as a matrix of text, with its headers and row names.
cells_of <- function(table) {
  shown <- table$exhibit
  plain <- function(text) gsub("[\n\u00a0]", " ", text)
  header <- trimws(plain(paste(shown$spans, shown$header)))
  matrix(plain(shown$cells), nrow(shown$cells), dimnames = list(shown$cells[, 1], header))
}

notes_of <- function(table) gsub("\u00a0", " ", note_paragraph(table$exhibit))

texts_at <- function(page, path) {
  force(page) # Making the page skips the test where xml2 is missing.
  trimws(gsub("\\s+", " ", xml2::xml_text(xml2::xml_find_all(page, path))))
}

word_page <- function(path) xml2::read_xml(unz(path, "word/document.xml"))

report_of <- function(fit, ...) {
  for (package in c("xml2", "ggplot2", "knitr")) testthat::skip_if_not_installed(package)
  xml2::read_html(report_ate(quietly(fit), tempfile(fileext = ".html"), ...))
}

# Draws a plot, and returns the data of its layers of one kind.
drawn <- function(plot, geom) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  testthat::expect_silent(print(plot))
  layers <- which(vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA))
  lapply(layers, ggplot2::layer_data, plot = plot)
}
