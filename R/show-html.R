# Sections as HTML. All text is escaped, so that names and values from the data stay text.

html_tag <- function(tag, text, attributes = "") {
  if (length(text) > 0) paste0("<", tag, attributes, ">", escape_markup(text), "</", tag, ">")
}

render_html <- function(sections) {
  render_with(sections, list(
    exhibit = html_table,
    title = function(section) html_tag("h1", section$text),
    part = function(section) html_tag("h2", section$text),
    heading = function(section) html_tag("h3", section$text),
    figure = function(section) {
      alt <- escape_markup(section$text)
      image <- paste0("<img alt=\"", alt, "\" src=\"", knitr::image_uri(section$path), "\">")
      c("<figure>", html_tag("figcaption", section$text), image, "</figure>")
    },
    sentences = function(section) html_tag("p", paste(section$text, collapse = " ")),
    notes = function(section) html_tag("p", section$text, " class=\"note\"")
  ))
}

html_page <- function(sections) {
  c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_tag("title", sections[[1]]$text), page_style, exhibit_style, "</head>", "<body>",
    render_html(sections), "</body>", "</html>"
  )
}

# A wide listing scrolls. Any other table continues below.
html_table <- function(x, width = 112) {
  parts <- fitted_parts(x, if (is_listing(x)) Inf else width)
  unlist(lapply(parts, function(part) {
    c(
      "<div class=\"exhibit\"><table data-quarto-disable-processing=\"true\">",
      if (!is.null(part$text)) {
        paste0("<caption>", bookdown_label(x), escape_caption(x, escape_markup), "</caption>")
      },
      html_rows(part), "</table></div>"
    )
  }), use.names = FALSE)
}

html_rows <- function(x) {
  text <- function(texts) {
    broken_lines(texts, escape_markup, function(lines) paste(lines, collapse = "<br>"))
  }
  row <- function(..., class = "") paste0("<tr", class, ">", paste0(..., collapse = ""), "</tr>")
  aligned <- sprintf(" class=\"%s\"", alignments(x))
  columns <- ncol(x$cells)
  cells <- with_minus_signs(x)
  headings <- is_heading_row(x)
  body <- vapply(seq_len(nrow(cells)), FUN.VALUE = "", function(i) {
    classes <- paste(c("strong", "ruled")[c(x$strong[i], x$ruled[i])], collapse = " ")
    row(class = sprintf(" class=\"%s\"", classes), c(
      sprintf(
        "<th scope=\"row\"%s colspan=\"%d\" style=\"padding-left:%.2fem\">%s</th>",
        aligned[1], if (headings[i]) columns else 1L, 0.55 + x$indent[i], text(cells[i, 1])
      ),
      if (!headings[i]) sprintf("<td%s>%s</td>", aligned[-1], text(cells[i, -1]))
    ))
  })
  runs <- span_runs(x$spans)
  least <- c(sprintf(" style=\"min-width:%.0fch\"", min(20, x$widths[1])), character(columns - 1))
  c(
    "<thead>",
    if (any(nzchar(x$spans))) {
      row(
        "<th colspan=\"", runs$columns, "\">",
        ifelse(nzchar(runs$text), html_tag("div", runs$text, " class=\"span\""), ""), "</th>"
      )
    },
    row("<th scope=\"col\"", aligned, least, ">", text(x$header), "</th>"),
    "</thead><tbody>", body, "</tbody>",
    if (length(x$notes) > 0) {
      notes <- html_tag("div", note_paragraph(x))
      c("<tfoot>", row("<td class=\"left\" colspan=\"", columns, "\">", notes, "</td>"), "</tfoot>")
    }
  )
}

exhibit_style <- c(
  "<style>",
  ".exhibit { margin: 1.5em 0; overflow-x: auto; }",
  ".exhibit table { border-collapse: collapse; border: 0; border-top: 2px solid; margin: 0;",
  "  font-size: 0.88em; line-height: 1.3; font-variant-numeric: tabular-nums; min-width: 65%; }",
  ".exhibit caption { caption-side: top; text-align: left; font-weight: bold; color: inherit;",
  "  font-size: 1.08em; padding: 0 0 0.4em; }",
  ".exhibit table tr, .exhibit table thead { background: none; border: 0; }",
  ".exhibit table th, .exhibit table td { border: 0; padding: 0.25em 0.55em; text-align: center;",
  "  vertical-align: top; background: none; }",
  ".exhibit table tbody { border-top: 1px solid; border-bottom: 2px solid; }",
  ".exhibit table thead th { vertical-align: bottom; }",
  ".exhibit table tbody td { white-space: nowrap; }",
  ".exhibit table tbody th { font-weight: normal; }",
  ".exhibit table .left { text-align: left; white-space: normal; }",
  ".exhibit table .right { text-align: right; }",
  ".exhibit table .ruled { border-top: 1px solid; }",
  ".exhibit .span { border-bottom: 1px solid; padding-bottom: 0.2em; }",
  ".exhibit table tfoot td { font-size: 0.88em; padding: 0.5em 0; }",
  ".exhibit tfoot div { width: 0; min-width: 100%; }",
  ".exhibit table tbody .strong th { font-weight: bold; }",
  "</style>"
)

page_style <- c(
  "<style>",
  "body { font: 16px/1.5 Arial, Helvetica, sans-serif; color: #222; max-width: 56rem;",
  "  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }",
  "h1 { font-size: 1.7rem; line-height: 1.25; }",
  "h2 { font-size: 1.3rem; margin-top: 2.2rem; color: #1B5E9B; break-after: avoid; }",
  "figure { margin: 1.5rem 0; break-inside: avoid; }",
  "figcaption { font-weight: bold; font-size: 0.95rem; margin-bottom: 0.5em; }",
  "img { display: block; max-width: 100%; width: 48rem; }",
  "@media print { body { font-size: 10pt; } .exhibit { overflow: visible; break-inside: avoid; } }",
  "</style>"
)
