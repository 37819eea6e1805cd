# The second chunk has two tables and one caption, and the third chunk's table is split in two.
captioned_document <- function(format, extension) {
  for (package in c("rmarkdown", "xml2", "flextable")) skip_if_not_installed(package)
  skip_if_not(rmarkdown::pandoc_available("2.0"))
  chunk <- function(options, code) c(paste0("```{r ", options, ", echo = FALSE}"), code, "```", "")
  source <- file.path(withr::local_tempdir(.local_envir = parent.frame()), "paper.Rmd")
  writeLines(con = source, c(
    "---", "title: Test", "---", "See \\@ref(tab:wide) and \\@ref(tab:two-2).", "",
    chunk("fit, tab.cap = 'Raw & 5%'", "summary(fit)"),
    chunk("two, tab.cap = 'First'", c("impact_table(fit)", "impact_table(fit, title = 'Second')")),
    chunk("wide, tab.cap = 'Wide'", "impact_table(rep(list(fit), 18), layout = 'columns')")
  ))
  rmarkdown::render(source, format,
    output_file = sub("[.]Rmd$", extension, source), quiet = TRUE,
    envir = list2env(list(fit = fit_of(make_trial())))
  )
}

captions <- c("Raw & 5%", "First", "Second", "Wide")
word_captions <- "//w:p[w:pPr/w:pStyle/@w:val = 'TableCaption']"

test_that("a chunk's caption stands once, in place of the title", {
  skip_if_not_installed("xml2")
  page <- xml2::read_html(captioned_document("html_fragment", ".html"))
  expect_identical(texts_at(page, "//caption"), captions)
  page <- word_page(captioned_document("word_document", ".docx"))
  expect_identical(texts_at(page, word_captions), captions)
  expect_identical(sum(grepl("Wide|Estimated effects", texts_at(page, "//w:p"))), 1L)
  expect_gt(length(texts_at(page, "//w:tbl")), 5)
})

test_that("bookdown numbers the tables and resolves references to them", {
  skip_if_not_installed("bookdown")
  numbered <- paste0("Table ", 1:4, ": ", captions)
  format <- bookdown::html_document2(theme = NULL, mathjax = NULL, self_contained = FALSE)
  page <- xml2::read_html(captioned_document(format, ".html"))
  expect_identical(texts_at(page, "//caption"), numbered)
  expect_true("See 4 and 3." %in% texts_at(page, "//p"))
  page <- word_page(captioned_document(bookdown::word_document2(), ".docx"))
  expect_identical(texts_at(page, word_captions), numbered)
  expect_true("See 4 and 3." %in% texts_at(page, "//w:p"))
  latex <- readLines(captioned_document("latex_fragment", ".tex"))
  expect_identical(grep("^\\\\caption", latex, value = TRUE), sprintf(
    "\\caption{\\label{tab:%s}%s}", c("fit", "two", "two-2", "wide"), escape_latex(captions)
  ))
})

test_that("in Quarto a table takes no number of its own, and keeps its title outside a float", {
  for (package in c("knitr", "rmarkdown")) skip_if_not_installed(package)
  fit <- fit_of(make_trial())
  knitted <- function(options, to) {
    setup <- "knitr::opts_knit$set(quarto.version = 1, rmarkdown.pandoc.to = to)"
    knitr::knit(quiet = TRUE, text = c(
      "```{r}", setup, "```", paste0("```{r ", options, "}"), "impact_table(fit)", "```"
    ))
  }
  numbered <- "\\\\caption[{]|begin[{]table[}]"
  for (to in c("html", "latex", "typst")) {
    in_float <- knitted("tbl-main", to)
    expect_match(in_float, "<table|begin[{]tabular|table[.]header")
    expect_false(grepl(paste0(numbered, "|Estimated effects"), in_float))
    expect_match(knitted("plain", to), "Estimated effects")
    expect_match(knitted("main, `tbl-cap` = 'Main'", to), "Main")
    expect_false(grepl(numbered, knitted("plain", to)))
  }
})
