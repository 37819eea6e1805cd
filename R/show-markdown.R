# Sections as Markdown. All text is escaped, so that names and values from the data stay text.

# Entities, because R Markdown reads some backslash escapes as the start of mathematics.
escape_markup <- function(text) {
  replace_matches(
    one_line(text),
    "[][\\\\`*_{}<>#+!|~^$&@:\"']|-(?=[- ])|[.](?=[.])|^[[:punct:] ]|(?<=\\d)[.)](?= )",
    function(marks) sprintf("&#%d;", code_points(marks))
  )
}

# Pandoc curls quotes even when they are entities, and often the wrong way.
escape_markdown <- function(text) {
  gsub("&#39;", "\\'", gsub("&#34;", "\\\"", escape_markup(text), fixed = TRUE), fixed = TRUE)
}

render_markdown <- function(sections, table = markdown_table) {
  paragraphs <- function(text) rbind(text, "")
  render_with(sections, list(
    exhibit = table,
    heading = function(section) {
      paragraphs(paste0("**", escape_markdown(trimmed(section$text)), "**"))
    },
    sentences = function(section) paragraphs(paste(escape_markdown(section$text), collapse = " ")),
    notes = function(section) paragraphs(paste("*Note:*", escape_markdown(section$text)))
  ))
}

# Markdown has neither spanning headers nor indents.
markdown_table <- function(x) {
  cells <- unfolded(rbind(paste0(x$spans, ifelse(nzchar(x$spans), ": ", ""), x$header), x$cells))
  cells[, 1] <- paste0(strrep("\u2003", c(0, x$indent)), cells[, 1])
  rows <- apply(cells, 1, function(row) paste(escape_markdown(row), collapse = " | "))
  # Pandoc shares out a wide table's width by the lengths of these rules.
  rules <- strrep("-", pmin(apply(nchar(cells), 2, max), 30) + 2)
  rules <- ifelse(alignments(x) == "left", paste0(":", rules), paste0(rules, ":"))
  c(
    if (!is.null(x$label)) {
      c(paste("Table:", bookdown_label(x, "\\#"), escape_caption(x, escape_markdown)), "")
    } else if (!is.null(x$text)) {
      render_markdown(list(heading(x$text)))
    },
    paste0("|", c(rows[1], paste(rules, collapse = "|"), rows[-1]), "|"), "",
    if (length(x$notes) > 0) render_markdown(list(sentences(x$notes)))
  )
}
