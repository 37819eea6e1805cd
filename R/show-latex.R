# Sections as LaTeX.

latex_packages <- c("booktabs", "graphicx", "longtable")

render_latex <- function(sections) {
  paragraphs <- function(text) paste0("\\par\\noindent ", text, "\\par")
  render_with(sections, list(
    exhibit = latex_table,
    heading = function(section) paragraphs(paste0("\\textbf{", escape_latex(section$text), "}")),
    sentences = function(section) paragraphs(paste(escape_latex(section$text), collapse = " ")),
    notes = function(section) paragraphs(paste("\\emph{Note:}", escape_latex(section$text)))
  ))
}

# A table shrinks to the line's width, and floats if it has a caption. One that is too long for a
# page does neither, and runs over several.
latex_table <- function(x) {
  parts <- fitted_parts(x, 100)
  long <- lines_with_headers(parts) > 44
  # Without pandoc no package can be added to the preamble, so listings must need none.
  if (is_listing(x) && (!isNamespaceLoaded("knitr") || is.null(knitr::pandoc_to()))) long <- FALSE
  if (is_listing(x) && !long) parts <- fitted_parts(x, 140)
  notes <- if (length(x$notes) > 0) {
    paste0("\\parbox{\\linewidth}{\\footnotesize ", escape_latex(note_paragraph(x)), "}")
  }
  if (long) latex_long_table(x, parts, notes) else latex_short_table(x, parts, notes)
}

latex_caption <- function(x) {
  label <- if (!is.null(x$label)) paste0("\\label{", x$label, "}")
  command <- if (isTRUE(x$unnumbered)) "\\caption*{" else "\\caption{"
  paste0(command, label, escape_caption(x, escape_latex), "}")
}

latex_columns <- function(x) paste0("{", paste(substr(alignments(x), 1, 1), collapse = ""), "}")

latex_short_table <- function(x, parts, notes) {
  tables <- unlist(lapply(parts, function(part) {
    rows <- latex_rows(part)
    c(
      "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
      paste0("\\begin{tabular}", latex_columns(part)), rows$head, rows$body,
      "\\end{tabular}}\\par\\smallskip"
    )
  }))
  if (isTRUE(x$unnumbered)) {
    title <- if (!is.null(x$text)) paste0("\\textbf{", escape_latex(x$text), "}\\par\\nobreak")
    tables <- c(title, hidden_from_quarto(tables))
  } else if (!is.null(x$text)) {
    opening <- c("\\begin{table}[htbp]\\centering\\small", latex_caption(x), "\\smallskip")
    return(c(opening, tables, notes, "\\end{table}"))
  }
  c("\\begin{center}\\small", tables, notes, "\\end{center}")
}

latex_long_table <- function(x, parts, notes) {
  tables <- lapply(parts, function(part) {
    rows <- latex_rows(part)
    c(
      paste0("\\begin{longtable}", latex_columns(part)),
      if (!is.null(part$text)) paste0(latex_caption(x), "\\\\"),
      rows$head, "\\endfirsthead", rows$head, "\\endhead", rows$body, "\\end{longtable}"
    )
  })
  # Every longtable takes a number, even without a caption. At most the first may keep it.
  numbered <- isTRUE(x$numbered_by_quarto) || !is.null(x$text) && !isTRUE(x$unnumbered)
  others <- seq_along(tables) > numbered
  tables[others] <- lapply(tables[others], function(table) {
    c(hidden_from_quarto(table), "\\addtocounter{table}{-1}")
  })
  opening <- "{\\footnotesize\\setlength{\\tabcolsep}{3pt}"
  c(opening, unlist(tables), paste0("\\noindent", notes, "}"))
}

# Quarto rewrites the tables that it finds in LaTeX, into code that may not compile. TeX ignores
# the space that hides them.
hidden_from_quarto <- function(lines) gsub("(\\\\begin|\\\\end)[{]", "\\1 {", lines)

latex_rows <- function(x) {
  stacked <- function(texts, position, side = "c", escape = escape_latex) {
    broken_lines(texts, escape, function(lines) {
      text <- paste(lines, collapse = "\\\\")
      box <- "\\begin{tabular}[%s]{@{}%s@{}}%s\\end{tabular}"
      if (length(lines) > 1) sprintf(box, position, side, text) else text
    })
  }
  wrap <- function(texts, widths) {
    unlist(
      Map(function(text, width) paste(wrap_lines(text, width), collapse = "\n"), texts, widths)
    )
  }
  figures <- function(lines) {
    sub("((\\{[*]\\})+)$", "\\\\rlap{$^{\\1}$}", true_minus(escape_latex(lines), "$-$"))
  }
  row <- function(cells) paste(paste(cells, collapse = " & "), "\\\\")
  widths <- 1.15 * x$widths
  runs <- span_runs(x$spans)
  headings <- is_heading_row(x)
  body <- vapply(seq_len(nrow(x$cells)), FUN.VALUE = "", function(i) {
    whole <- headings[i]
    name <- stacked(wrap(x$cells[i, 1], if (whole) sum(widths) else widths[1]), "t", "l")
    name <- paste0(strrep("\\quad", x$indent[i]), "{", if (x$strong[i]) "\\bfseries ", name, "}")
    paste0(if (x$ruled[i]) "\\midrule ", row(if (whole) {
      sprintf("\\multicolumn{%d}{l}{%s}", ncol(x$cells), name)
    } else {
      c(name, stacked(x$cells[i, -1], "t", escape = figures))
    }))
  })
  rule <- function(name) if (is_listing(x)) "\\hline" else name
  list(body = c(body, rule("\\bottomrule")), head = c(
    rule("\\toprule"),
    if (any(nzchar(x$spans))) {
      c(
        row(sprintf(
          "\\multicolumn{%d}{c}{%s}", runs$columns,
          stacked(wrap(runs$text, span_widths(runs, widths)), "b")
        )),
        sprintf("\\cmidrule(lr){%d-%d}", runs$first, runs$last)[nzchar(runs$text)]
      )
    },
    row(stacked(wrap(x$header, widths), "b")), rule("\\midrule")
  ))
}
