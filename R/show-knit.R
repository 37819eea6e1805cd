# Results in the documents of knitr, R Markdown, bookdown and Quarto.

#' @exportS3Method knitr::knit_print
knit_print.designate_result <- function(x, ...) { # nolint: object_name_linter.
  local_plain_numbers()
  sections <- lapply(worded_sections(x), function(section) {
    if (section$kind == "exhibit") with_chunk_caption(section) else section
  })
  format <- knitr::opts_knit$get("out.format") %||% "markdown"
  pandoc_latex <- knitr::pandoc_to(c("latex", "beamer"))
  lines <- if (format %in% c("latex", "sweave", "listings")) {
    render_latex(sections)
  } else if (format == "html") {
    c(exhibit_style, render_html(sections))
  } else if (pandoc_latex) {
    lines <- render_markdown(sections, function(x) raw_block(latex_table(x), "latex"))
    with_latex_symbols(lines, "`%s`{=latex}")
  } else if (knitr::pandoc_to("typst")) {
    render_markdown(sections, knitted_typst_table)
  } else if (knitr::is_html_output(excludes = c("markdown", "gfm"))) {
    render_markdown(sections, knitted_html_table)
  } else if (knitr::pandoc_to("docx") && requireNamespace("flextable", quietly = TRUE)) {
    render_markdown(sections, knitted_word_table)
  } else {
    render_markdown(sections)
  }
  knitr::asis_output(
    paste(c("", "", lines, ""), collapse = "\n"),
    meta = if (pandoc_latex) lapply(latex_packages, rmarkdown::latex_dependency)
  )
}

in_quarto <- function() !is.null(knitr::opts_knit$get("quarto.version"))

# Quarto's column of text is narrow.
knitted_html_table <- function(x) {
  raw_block(c(exhibit_style, if (in_quarto()) html_table(x, 88) else html_table(x)), "html")
}

raw_block <- function(lines, format) c("", paste0("```{=", format, "}"), lines, "```", "")

# The chunk's `tab.cap` has a caption for each table in turn, and replaces its title. The first
# table with a caption is labelled "tab:chunk", the second "tab:chunk-2", and so on.
with_chunk_caption <- function(x) {
  chunk <- knitr::opts_current$get()
  if (is.null(chunk$label) || !isTRUE(getOption("knitr.in.progress"))) {
    return(x)
  }
  # Quarto itself numbers the table of a chunk labelled "tbl-". No other table may take a number.
  quarto <- in_quarto()
  if (quarto && startsWith(chunk$label, "tbl-")) {
    x$text <- NULL
    x$numbered_by_quarto <- TRUE
    return(x)
  }
  x$unnumbered <- quarto
  # knitr clears this list of the chunks with captioned tables at the end of each document.
  captioned <- c(knitr::opts_knit$get("designate.captioned"), chunk$label)
  position <- sum(captioned == chunk$label)
  captions <- chunk[["tbl.cap"]] %||% chunk[["tbl-cap"]] %||% chunk[["tab.cap"]]
  caption <- as.character(captions)[position]
  if (!is.na(caption)) x$text <- one_line(caption)
  if (!is.null(x$text)) {
    knitr::opts_knit$set(designate.captioned = captioned)
    name <- gsub("[^-/_.[:alnum:]]+", "-", chunk[["tab.id"]] %||% chunk$label)
    if (!quarto) x$label <- paste0("tab:", name, if (position > 1) paste0("-", position))
  }
  x
}

# The mark that bookdown replaces by a table's number. Only a knitted table has a label, so writing
# a file does not need knitr.
bookdown_label <- function(x, hash = "#") {
  if (!is.null(x$label) && isTRUE(knitr::opts_knit$get("bookdown.internal.label"))) {
    paste0("(", hash, x$label, ") ")
  }
}

# A caption is plain text, except for bookdown's references to text, such as "(ref:caption)".
escape_caption <- function(x, escape) {
  if (grepl("^[(]ref:[-/[:alnum:]]+[)]$", x$text)) x$text else escape(x$text)
}

# Quarto puts a numbered table in a figure, which Typst keeps on one page even if it runs off the
# foot. Only a rule around the whole chunk lifts that, so the chunk's hook is wrapped for one call.
knitted_typst_table <- function(x) {
  if (isTRUE(x$numbered_by_quarto) && is_long_in_typst(x)) {
    hook <- knitr::knit_hooks$get("chunk")
    knitr::knit_hooks$set(chunk = function(text, options) {
      knitr::knit_hooks$set(chunk = hook)
      rule <- raw_block("#[#show figure: set block(breakable: true)", "typst")
      paste(c(rule, hook(text, options), raw_block("]", "typst")), collapse = "\n")
    })
  }
  raw_block(typst_table(x), "typst")
}

# Pandoc's own Word tables break numbers across lines. Only the table is taken from flextable's
# output, since that repeats the chunk's caption above every table.
knitted_word_table <- function(x) {
  if (nrow(x$cells) == 0) {
    return(markdown_table(x))
  }
  tables <- lapply(word_tables(x), function(table) {
    output <- paste(knitr::knit_print(table), collapse = "\n")
    xml <- regmatches(output, regexpr("(?s)<w:tbl[ >].*</w:tbl>", output, perl = TRUE))
    # Word joins two tables that have no paragraph between them.
    raw_block(c(xml, "<w:p/>"), "openxml")
  })
  caption <- if (!is.null(x$text)) {
    text <- paste0(bookdown_label(x, "\\#"), escape_caption(x, escape_markdown))
    c("::: {custom-style=\"Table Caption\"}", paste0("<caption>", text, "</caption>"), ":::")
  }
  c("", caption, unlist(tables))
}
