# Sections as lines of plain text, Markdown, LaTeX or HTML. All text is escaped on its way out, so
# that names and values from the user's data stay text.

render_with <- function(sections, renderers) {
  unlist(lapply(sections, function(section) renderers[[section$kind]](section)))
}

# Joins a grid's columns into rows, the header first.
grid_rows <- function(section, cell, separator) {
  columns <- Map(
    function(values, name, right) cell(c(name, values), right),
    section$cells, names(section$cells), section$right
  )
  do.call(paste, c(unname(columns), sep = separator))
}

render_console <- function(sections) {
  wrap <- function(text, ...) strwrap(text, width = max(40, getOption("width")), exdent = 2, ...)
  pad <- function(values, right) {
    spaces <- strrep(" ", max(nchar(values, "width")) - nchar(values, "width"))
    if (right) paste0(spaces, values) else paste0(values, spaces)
  }
  render_with(sections, list(
    exhibit = console_exhibit,
    heading = function(section) c("", wrap(section$text)),
    sentences = function(section) wrap(section$text),
    notes = function(section) wrap(paste("Note:", section$text)),
    grid = function(section) {
      c(sub(" +$", "", paste0("  ", grid_rows(section, pad, "  "))), section$text)
    }
  ))[-1]
}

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

render_markdown <- function(sections) {
  paragraphs <- function(text) if (length(text) > 0) rbind(text, "")
  render_with(sections, list(
    exhibit = markdown_exhibit,
    heading = function(section) {
      paragraphs(paste0("**", escape_markdown(trimmed(section$text)), "**"))
    },
    sentences = function(section) paragraphs(paste(escape_markdown(section$text), collapse = " ")),
    notes = function(section) paragraphs(paste("*Note:*", escape_markdown(section$text))),
    grid = function(section) {
      rows <- grid_rows(section, function(values, right) escape_markdown(values), " | ")
      # Pandoc shares out a wide table's width by the lengths of these rules.
      widths <- mapply(
        function(values, name) max(nchar(c(name, values))), section$cells, names(section$cells)
      )
      rules <- strrep("-", pmin(widths, 30) + 2)
      rule <- paste(ifelse(section$right, paste0(rules, ":"), paste0(":", rules)), collapse = "|")
      c(paste0("|", c(rows[1], rule, rows[-1]), "|"), "", paragraphs(section$text))
    }
  ))
}

render_latex <- function(sections) {
  paragraphs <- function(text) if (length(text) > 0) paste0("\\par\\noindent ", text, "\\par")
  render_with(sections, list(
    exhibit = latex_exhibit,
    heading = function(section) paragraphs(paste0("\\textbf{", escape_latex(section$text), "}")),
    sentences = function(section) paragraphs(paste(escape_latex(section$text), collapse = " ")),
    notes = function(section) paragraphs(paste("\\emph{Note:}", escape_latex(section$text))),
    grid = function(section) {
      rows <- paste(grid_rows(section, function(values, right) escape_latex(values), " & "), "\\\\")
      alignment <- paste(ifelse(section$right, "r", "l"), collapse = "")
      c(
        paste0("\\begin{center}\\begin{tabular}{", alignment, "}"), "\\hline", rows[1], "\\hline",
        rows[-1], "\\hline", "\\end{tabular}\\end{center}", paragraphs(section$text)
      )
    }
  ))
}

html_tag <- function(tag, text, attributes = "") {
  if (length(text) > 0) paste0("<", tag, attributes, ">", escape_markup(text), "</", tag, ">")
}

render_html <- function(sections) {
  cell <- function(values, right) {
    style <- paste0(" style=\"text-align:", if (right) "right;white-space:nowrap" else "left", "\"")
    c(html_tag("th", values[1], style), html_tag("td", values[-1], style))
  }
  render_with(sections, list(
    exhibit = html_exhibit,
    title = function(section) html_tag("h1", section$text),
    part = function(section) html_tag("h2", section$text),
    heading = function(section) html_tag("h3", section$text),
    figure = function(section) {
      alt <- escape_markup(section$text)
      image <- paste0("<img alt=\"", alt, "\" src=\"", knitr::image_uri(section$path), "\">")
      c("<figure>", html_tag("figcaption", section$text), image, "</figure>")
    },
    sentences = function(section) html_tag("p", paste(section$text, collapse = " ")),
    notes = function(section) html_tag("p", section$text, " class=\"note\""),
    grid = function(section) {
      rows <- paste0("<tr>", grid_rows(section, cell, ""), "</tr>")
      c(
        "<table>", "<thead>", rows[1], "</thead><tbody>", rows[-1], "</tbody></table>",
        html_tag("p", section$text)
      )
    }
  ))
}
