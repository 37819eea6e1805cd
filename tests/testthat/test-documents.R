hostile_fit <- function() {
  trial <- make_trial()
  trial$treat <- c("control", hostile[1])[trial$treat + 1]
  trial$block <- c(hostile, "plain")[trial$block]
  trial[[hostile[2]]] <- trial$x1
  fit_of(trial, covariates = hostile[2])
}

expect_text_only <- function(page) {
  expect_true(all(hostile %in% texts_at(page, "//tbody//tr/*")))
  expect_length(xml2::xml_find_all(page, "//body//script[contains(., 'alert')] | //tr/*/*"), 0)
}

knitted <- function(format, extension, chunk = "summary(hostile_fit())") {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available("2.0"))
  source <- tempfile(fileext = ".Rmd")
  writeLines(
    c("---", "title: Test", "---", "```{r, echo = FALSE}", chunk, "```"), source
  )
  rmarkdown::render(source, format, tempfile(fileext = extension), quiet = TRUE, envir = new.env())
}

test_that("results are tables in HTML and Word documents, and values stay text", {
  skip_if_not_installed("xml2")
  page <- xml2::read_html(knitted(rmarkdown::html_fragment(), ".html"))
  expect_text_only(page)
  expect_true(all(c("Std. error", "Control mean", "Control SD") %in% texts_at(page, "//th")))
  expect_true(all(hostile %in% texts_at(word_page(knitted("word_document", ".docx")), "//w:tc")))
})

test_that("results are tables in LaTeX, and values stay text", {
  latex <- paste(readLines(knitted(rmarkdown::latex_fragment(), ".tex")), collapse = " ")
  expect_match(latex, "\\begin{tabular}", fixed = TRUE)
  expect_match(latex, "50\\% \\$x\\$ \\textbackslash", fixed = TRUE)
  output <- tempfile(fileext = ".tex")
  knitr::knit(
    text = c("<<echo=FALSE>>=", "block_effects(hostile_fit())", "@"), output = output, quiet = TRUE
  )
  latex <- paste(readLines(output), collapse = " ")
  expect_false(grepl("toprule|longtable", latex))
  expect_match(latex, "\\begin{tabular}", fixed = TRUE)
  expect_match(latex, "50\\% \\$x\\$ \\textbackslash{}{[}a", fixed = TRUE)
})

hostile_table <- function(...) {
  impact_table(fit_of(make_trial()), labels = list(
    y = hostile[2], treat = c("1" = hostile[1])
  ), ...)
}

test_that("a paper's table is a table in every document, and labels stay text", {
  for (package in c("xml2", "flextable")) skip_if_not_installed(package)
  written <- function(extension) {
    path <- tempfile(fileext = extension)
    hostile_table(file = path)
    path
  }
  chunk <- "hostile_table()"
  for (path in c(written(".html"), knitted(rmarkdown::html_fragment(), ".html", chunk))) {
    page <- xml2::read_html(path)
    expect_true(all(hostile %in% texts_at(page, "//th")))
    expect_length(xml2::xml_find_all(page, "//script | //table//em | //table//a"), 0)
  }
  for (path in c(written(".docx"), knitted("word_document", ".docx", chunk))) {
    expect_true(all(hostile %in% texts_at(word_page(path), "//w:tc")))
  }
  for (path in c(written(".tex"), knitted(rmarkdown::latex_fragment(), ".tex", chunk))) {
    latex <- paste(readLines(path), collapse = " ")
    expect_match(latex, "\\cmidrule(lr){2-3}", fixed = TRUE)
    expect_match(latex, "50\\% \\$x\\$ \\textbackslash{}{[}a", fixed = TRUE)
  }
  expect_match(
    paste(readLines(knitted(rmarkdown::md_document("gfm"), ".md", chunk)), collapse = " "),
    "Control: N"
  )
  expect_identical(
    flextable::as_flextable(hostile_table())$body$dataset[[2]], hostile_table()$exhibit$cells[, 2]
  )
})

test_that("no figure is wider than its column in Word, and no table than the page", {
  skip_if_not_installed("flextable")
  trial <- make_trial()
  trial[paste0("y", 1:12)] <- lapply(1:12, function(k) trial$y * 10^(k / 2))
  fit <- fit_of(trial, formula = all_of(paste0("y", 1:12)) ~ treat, p_adjust = "BH")
  for (layout in c("rows", "columns")) {
    for (table in word_tables(impact_table(fit, layout = layout)$exhibit)) {
      inches <- table$body$colwidths
      expect_lt(sum(inches), 6.5)
      digits <- vapply(table$body$dataset, function(cells) {
        # In Arial a digit is 0.556 em, a minus 0.584, and the other marks at most 0.333.
        lines <- unlist(strsplit(cells, "\n"))
        max(0.333 * nchar(lines) + 0.251 * nchar(gsub("[ .,()]", "", lines)))
      }, 0)
      points <- table$body$styles$text$font.size$data[1]
      expect_true(all((digits * points / 72 + 2 / 72 < inches)[-1]))
    }
  }
})

labelled_fit <- function(label) {
  trial <- make_trial()
  trial$treat <- c("control", label)[trial$treat + 1]
  attr(trial$y, "label") <- label
  fit_of(trial)
}

test_that("quotes and other marks in labels come through R Markdown as they are", {
  skip_if_not_installed("xml2")
  label <- "Said \"yes\" or 'no' -- it's 5\" ... (c) a_b_ ^2^ :a: 1. www.a.org"
  chunk <- c(paste("fit <- labelled_fit(", deparse(label), ")"), "fit", "impact_table(fit)")
  page <- xml2::read_html(knitted(rmarkdown::html_fragment(), ".html", chunk))
  for (path in c("//tbody//th", "//strong", "//thead//th")) {
    expect_match(paste(texts_at(page, path), collapse = " "), label, fixed = TRUE)
  }
  expect_identical(escape_latex("\"a\" 'b' it's -- c"), "{``}a{''} {`}b' it's {-}- c")
})

expect_compiles <- function(lines) {
  skip_if(!nzchar(Sys.which("pdflatex")), "pdflatex is not installed")
  force(lines)
  withr::local_dir(withr::local_tempdir())
  writeLines(useBytes = TRUE, con = "paper.tex", enc2utf8(c(
    "\\documentclass{article}", "\\usepackage{booktabs, graphicx, longtable, array, calc, color}",
    "\\newenvironment{knitrout}{}{}", "\\definecolor{fgcolor}{gray}{0}", "\\begin{document}",
    lines, "\\end{document}"
  )))
  log <- suppressWarnings(
    system2("pdflatex", "-interaction=nonstopmode paper", stdout = TRUE, stderr = FALSE)
  )
  expect_identical(grep("^!", log, value = TRUE, useBytes = TRUE), character())
  expect_true(file.exists("paper.pdf"))
}

test_that("pdflatex compiles symbols and Greek letters, in files and in knitted documents", {
  skip_if_not_installed("rmarkdown")
  known <- c(as.integer(names(latex_commands)), pdflatex_characters)
  expect_compiles(escape_latex(intToUtf8(known, TRUE)))
  label <- "\u0394 \u03b2\u2082 \u2265 5 \u00b5g/m\u00b3 \u00ab\"\u0105\"\u00bb 10% \u2212 1"
  fit <- labelled_fit(label)
  path <- tempfile(fileext = ".tex")
  expect_silent(impact_table(fit, title = label, file = path))
  written <- readLines(path, encoding = "UTF-8")
  expect_match(paste(written, collapse = ""), "\\ensuremath{\\geq} 5", fixed = TRUE)
  source <- c("<<echo=FALSE>>=", "fit", "impact_table(fit)", "@")
  knitr::knit(text = source, output = path, quiet = TRUE)
  sweave <- readLines(path, encoding = "UTF-8")
  chunk <- c(paste("fit <- labelled_fit(", deparse(label), ")"), "fit", "impact_table(fit)")
  markdown <- readLines(knitted(rmarkdown::latex_fragment(), ".tex", chunk), encoding = "UTF-8")
  expect_compiles(c(written, sweave, markdown))
  expect_warns(impact_table(fit, title = "\u6570", file = path, overwrite = TRUE))
})

test_that("a short Word table is kept on one page, with old and new flextable", {
  for (package in c("xml2", "flextable")) skip_if_not_installed(package)
  path <- tempfile(fileext = ".docx")
  hostile_table(file = path)
  page <- word_page(path)
  expect_gt(length(texts_at(page, "//w:tc/w:p")), 10)
  expect_length(texts_at(page, "//w:tc/w:p[not(w:pPr/w:keepNext)]"), 0)
  keep_rows <- function(table, value, part) structure(table, asked = list(value, part))
  table <- on_one_page(flextable::flextable(data.frame(a = 1)), TRUE, keep_rows)
  expect_identical(attr(table, "asked"), list(TRUE, "all"))
})

test_that("a destination is tried by writing, which changes nothing", {
  folder <- withr::local_tempdir()
  path <- file.path(folder, "table.tex")
  expect_identical(check_destination(path, FALSE, "tex"), "tex")
  expect_false(file.exists(path))
  writeLines("kept", path)
  check_destination(path, TRUE, "tex")
  expect_identical(readLines(path), "kept")
  expect_error(
    hostile_table(file = file.path(folder, paste0(strrep("a", 300), ".tex"))), "cannot be written",
    class = "designate_error"
  )
})
