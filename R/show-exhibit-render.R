# An exhibit as plain text, Markdown, HTML or LaTeX. For Word, see show-word.R.

console_exhibit <- function(x) {
  width <- max(60, getOption("width"))
  parts <- fitted_parts(x, width, function(text) nchar(text, "width"))
  c(
    "", strwrap(x$text, width), unlist(lapply(parts, console_part), use.names = FALSE),
    if (length(x$notes) > 0) wrap_lines(note_paragraph(x), width - 1)
  )
}

console_part <- function(x) {
  widths <- floor(x$widths)
  line <- function(texts, widths, indent = 0, low = FALSE) {
    stacks <- Map(wrap_lines, texts, widths - c(2 * indent, numeric(length(widths) - 1)))
    stacks[[1]] <- paste0(strrep("  ", indent), stacks[[1]])
    height <- max(lengths(stacks))
    sub(" +$", "", do.call(paste, c(sep = "  ", lapply(seq_along(stacks), function(j) {
      blank <- character(height - length(stacks[[j]]))
      text <- if (low) c(blank, stacks[[j]]) else c(stacks[[j]], blank)
      format(text, width = widths[j], justify = if (j == 1) "left" else "centre")
    }))))
  }
  rule <- strrep("-", sum(widths + column_gap) - column_gap)
  runs <- span_runs(replace(x$spans, 1, "\n"))
  spanned <- mapply(
    function(a, b) sum(widths[a:b] + column_gap) - column_gap, runs$first, runs$last
  )
  body <- lapply(seq_len(nrow(x$cells)), function(i) {
    own <- if (is_heading_row(x)[i]) nchar(rule) else widths
    c(if (x$ruled[i]) rule, line(x$cells[i, seq_along(own)], own, x$indent[i]))
  })
  c(
    rule, if (any(nzchar(x$spans))) line(runs$text, spanned, low = TRUE),
    line(x$header, widths, low = TRUE), rule, unlist(body), rule
  )
}

# Markdown has neither spanning headers nor indents.
markdown_exhibit <- function(x) {
  cells <- lapply(seq_along(x$header), function(j) unfolded(x$cells[, j]))
  cells[[1]] <- paste0(strrep("\u2003", x$indent), cells[[1]])
  names(cells) <- unfolded(paste0(x$spans, ifelse(nzchar(x$spans), ": ", ""), x$header))
  table <- list(kind = "grid", cells = cells, right = seq_along(cells) > 1)
  render_markdown(list(heading(x$text), table, sentences(x$notes)))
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
  ".exhibit table tr > :first-child { text-align: left; }",
  ".exhibit table .ruled { border-top: 1px solid; }",
  ".exhibit .span { border-bottom: 1px solid; padding-bottom: 0.2em; }",
  ".exhibit table tfoot td { font-size: 0.88em; padding: 0.5em 0; }",
  ".exhibit tfoot div { width: 0; min-width: 100%; }",
  ".exhibit table tbody .strong th { font-weight: bold; }",
  "</style>"
)

# `escape` is applied to each line of each text.
broken_lines <- function(texts, escape, join) {
  vapply(strsplit(texts, "\n", fixed = TRUE), function(lines) join(escape(lines)), "")
}

html_exhibit <- function(x) {
  parts <- fitted_parts(x, 112)
  text <- function(texts) {
    broken_lines(texts, escape_markup, function(lines) paste(lines, collapse = "<br>"))
  }
  row <- function(..., class = "") paste0("<tr", class, ">", paste0(..., collapse = ""), "</tr>")
  unlist(lapply(seq_along(parts), function(k) {
    part <- parts[[k]]
    runs <- span_runs(part$spans)
    least <- sprintf(" style=\"min-width:%.0fch\"", min(20, part$widths[1]))
    body <- vapply(seq_len(nrow(part$cells)), FUN.VALUE = "", function(i) {
      whole <- is_heading_row(part)[i]
      row(class = sprintf(" class=\"%s\"", paste(
        c("strong", "ruled")[c(part$strong[i], part$ruled[i])], collapse = " "
      )), c(
        sprintf(
          "<th scope=\"row\" colspan=\"%d\" style=\"padding-left:%.2fem\">%s</th>",
          if (whole) ncol(part$cells) else 1L, 0.55 + part$indent[i], text(part$cells[i, 1])
        ),
        if (!whole) paste0("<td>", text(true_minus(part$cells[i, -1])), "</td>")
      ))
    })
    c(
      "<div class=\"exhibit\"><table>", if (k == 1) html_tag("caption", x$text), "<thead>",
      if (any(nzchar(part$spans))) {
        row(
          "<th colspan=\"", runs$last - runs$first + 1, "\">",
          ifelse(nzchar(runs$text), html_tag("div", runs$text, " class=\"span\""), ""), "</th>"
        )
      },
      row(
        "<th scope=\"col\"", c(least, character(ncol(part$cells) - 1)), ">", text(part$header),
        "</th>"
      ),
      "</thead><tbody>", body, "</tbody>",
      if (k == length(parts) && length(x$notes) > 0) {
        c("<tfoot>", row(
          "<td colspan=\"", ncol(part$cells), "\">", html_tag("div", note_paragraph(x)), "</td>"
        ), "</tfoot>")
      },
      "</table></div>"
    )
  }))
}

latex_packages <- c("booktabs", "graphicx", "longtable")

# A table floats and shrinks to the line's width, unless it is too long for one page.
latex_exhibit <- function(x) {
  parts <- fitted_parts(x, 100)
  rows <- lapply(parts, latex_rows)
  alignment <- paste0("{l", strrep("c", lengths(lapply(parts, `[[`, "header")) - 1), "}")
  caption <- paste0("\\caption{", escape_latex(x$text), "}")
  notes <- if (length(x$notes) > 0) {
    paste0("\\parbox{\\linewidth}{\\footnotesize ", escape_latex(note_paragraph(x)), "}")
  }
  if (sum(vapply(parts, exhibit_lines, 0)) > 40) {
    tables <- lapply(seq_along(rows), function(k) {
      c(
        if (k > 1) "\\addtocounter{table}{-1}", paste0("\\begin{longtable}", alignment[k]),
        if (k == 1) c(paste0(caption, "\\\\"), rows[[k]]$head, "\\endfirsthead"),
        rows[[k]]$head, "\\endhead", rows[[k]]$body, "\\end{longtable}"
      )
    })
    return(c(
      "{\\footnotesize\\setlength{\\tabcolsep}{3pt}", unlist(tables),
      paste0("\\noindent", notes, "}")
    ))
  }
  c(
    "\\begin{table}[htbp]\\centering\\small", caption, "\\smallskip",
    unlist(lapply(seq_along(rows), function(k) {
      c(
        "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
        paste0("\\begin{tabular}", alignment[k]), unlist(rows[[k]], use.names = FALSE),
        "\\end{tabular}}\\par\\smallskip"
      )
    })),
    notes, "\\end{table}"
  )
}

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
  spanned <- mapply(function(a, b) sum(widths[a:b]), runs$first, runs$last)
  body <- vapply(seq_len(nrow(x$cells)), FUN.VALUE = "", function(i) {
    whole <- is_heading_row(x)[i]
    name <- stacked(wrap(x$cells[i, 1], if (whole) sum(widths) else widths[1]), "t", "l")
    name <- paste0(strrep("\\quad", x$indent[i]), "{", if (x$strong[i]) "\\bfseries ", name, "}")
    paste0(if (x$ruled[i]) "\\midrule ", row(if (whole) {
      sprintf("\\multicolumn{%d}{l}{%s}", ncol(x$cells), name)
    } else {
      c(name, stacked(x$cells[i, -1], "t", escape = figures))
    }))
  })
  list(body = c(body, "\\bottomrule"), head = c(
    "\\toprule",
    if (any(nzchar(x$spans))) {
      c(
        row(sprintf(
          "\\multicolumn{%d}{c}{%s}", runs$last - runs$first + 1,
          stacked(wrap(runs$text, spanned), "b")
        )),
        sprintf("\\cmidrule(lr){%d-%d}", runs$first, runs$last)[nzchar(runs$text)]
      )
    },
    row(stacked(wrap(x$header, widths), "b")), "\\midrule"
  ))[c("head", "body")]
}
