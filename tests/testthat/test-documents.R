hostile <- c("<script>alert(1)</script> & *b* _i_", "50% $x$ \\[a\\] `c` | #1 {~^} @who [l](u)")

hostile_fit <- function() {
  trial <- make_trial()
  trial$treat <- c("control", hostile[1])[trial$treat + 1]
  trial$block <- c(hostile, "plain")[trial$block]
  trial[[hostile[2]]] <- trial$x1
  fit_of(trial, covariates = hostile[2])
}

cell_texts <- function(page) {
  trimws(gsub("\\s+", " ", xml2::xml_text(xml2::xml_find_all(page, "//td"))))
}

expect_text_only <- function(page) {
  expect_true(all(hostile %in% cell_texts(page)))
  expect_length(xml2::xml_find_all(page, "//body//script[contains(., 'alert')] | //td/*"), 0)
}

knitted <- function(format, extension) {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available("2.0"))
  source <- tempfile(fileext = ".Rmd")
  writeLines(
    c("---", "title: Test", "---", "```{r, echo = FALSE}", "summary(hostile_fit())", "```"), source
  )
  rmarkdown::render(source, format, tempfile(fileext = extension), quiet = TRUE, envir = new.env())
}

test_that("results are tables in HTML and Word documents, and values stay text", {
  skip_if_not_installed("xml2")
  expect_text_only(xml2::read_html(knitted(rmarkdown::html_fragment(), ".html")))
  word <- knitted("word_document", ".docx")
  cells <- xml2::xml_text(
    xml2::xml_find_all(xml2::read_xml(unz(word, "word/document.xml")), "//w:tc")
  )
  expect_true(all(hostile %in% cells))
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

report_of <- function(fit, ...) {
  for (package in c("xml2", "ggplot2", "knitr")) skip_if_not_installed(package)
  xml2::read_html(report_ate(fit, tempfile(fileext = ".html"), ...))
}

test_that("the report has every part, refers to no other file, and keeps values as text", {
  page <- report_of(hostile_fit(), title = hostile[1])
  texts <- function(path) xml2::xml_text(xml2::xml_find_all(page, path))
  expect_text_only(page)
  expect_identical(texts("//title | //h1"), rep(hostile[1], 2))
  expect_true(
    all(
      c("Impacts", "Design", "Balance", "Diagnostics", "Methods", "References") %in% texts("//h2")
    )
  )
  expect_identical(substr(texts("//@src | //@href"), 1, 22), rep("data:image/png;base64,", 3))
})

test_that("the methods paragraph follows the fit", {
  trial <- transform(make_trial(mixed_layout), took = treat * (w > 0.8), x1 = replace(x1, 1, NA))
  text <- function(fit) {
    page <- report_of(quietly(fit))
    xml2::xml_text(page)
  }
  hajek <- text(fit_of(trial, formula = cbind(y, x2) ~ treat, by = w > 1.5, p_adjust = "BH"))
  expect_match(hajek, "own trial.*Hajek.*not adjusted.*Bell and McCaffrey.*Benjamini.*Wang, X.")
  interacted <- text(fit_of(trial,
    covariates = ~x1, model = "interacted", bound = TRUE, covariate_df = 0.5, aggregate = TRUE,
    missing_covariates = "impute", alpha = 0.1
  ))
  expect_match(
    interacted, "fitted to cluster means.*indicator.*Imai.*charged 0.5.*lower bound.*90%"
  )
  expect_no_match(interacted, "Hajek|McCaffrey")
  expect_match(
    text(estimate_cace(y ~ treat, trial, took, cluster, block)), "compliers.*Anderson, T. W."
  )
})

test_that("an existing file is kept unless the user asks", {
  skip_if_not_installed("ggplot2")
  fit <- fit_of(make_trial(), blocks = NULL)
  path <- tempfile()
  writeLines("mine", path)
  expect_refusal(report_ate(fit, path), "overwrite = TRUE")
  expect_identical(readLines(path), "mine")
  quietly(report_ate(fit, path, overwrite = TRUE))
  expect_identical(readLines(path, 1), "<!DOCTYPE html>")
  expect_refusal(report_ate(fit, file.path(path, "no", "folder.html")), "cannot be written")
  expect_refusal(report_ate(fit, tempdir(), overwrite = TRUE), "is a folder")
})
