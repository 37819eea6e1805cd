hostile_fit <- function() {
  trial <- make_trial()
  trial$treat <- c("control", hostile[1])[trial$treat + 1]
  trial$block <- c(hostile, "plain")[trial$block]
  trial[[hostile[2]]] <- trial$x1
  fit_of(trial, covariates = hostile[2])
}

expect_text_only <- function(page) {
  expect_true(all(hostile %in% texts_at(page, "//td")))
  expect_length(xml2::xml_find_all(page, "//body//script[contains(., 'alert')] | //td/*"), 0)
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
  expect_match(latex, "\\begin{longtable}", fixed = TRUE)
  expect_match(latex, "50\\% \\$x\\$ \\textbackslash", fixed = TRUE)
  output <- tempfile(fileext = ".tex")
  knitr::knit(
    text = c("<<echo=FALSE>>=", "block_effects(hostile_fit())", "@"), output = output, quiet = TRUE
  )
  latex <- paste(readLines(output), collapse = " ")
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
