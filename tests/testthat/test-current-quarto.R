# A document that Quarto renders. Run by `tools/test current`.

skip_if(Sys.which("quarto") == "", "Quarto is provided by tools/test current")

chunk <- function(code, ...) c("```{r}", paste("#|", c("echo: false", ...)), code, "```", "")
numbered <- function(name, code) {
  chunk(code, paste0("label: tbl-", name), paste("tbl-cap: Caption", name))
}
tables <- c("short", "long", "wide", "listing")

# Returns the path of the document in one of Quarto's formats.
rendered <- function(format, extension, env = parent.frame()) {
  folder <- withr::local_tempdir(.local_envir = env)
  trial <- transform(make_trial(), level = x1 > 0)
  trial[paste0("y", 1:16)] <- lapply(1:16, function(i) trial$y + i * trial$treat)
  formula <- stats::as.formula(sprintf("cbind(%s) ~ treat", toString(paste0("y", 1:16))))
  many <- quietly(fit_of(trial, formula = formula, by = level))
  save(many, file = file.path(folder, "many.rda"))
  writeLines(con = file.path(folder, "paper.qmd"), c(
    "---", "pdf-engine: pdflatex", "latex-auto-install: false", "---", "",
    paste0("See ", toString(paste0("@tbl-", tables)), "."), "",
    chunk(c("library(designate)", "load('many.rda')", "one <- estimate_ate(math ~ arm, tutoring)")),
    chunk("impact_table(one, title = 'Unlabelled')"),
    numbered("short", "impact_table(one, labels = list(math = 'a #b $c$ \\\\ *d* @e <f> // g'))"),
    numbered("long", "impact_table(many, labels = list(y16 = 'Lastoutcome'))"),
    chunk("impact_table(many)"), chunk("impact_table(one)", "tbl-cap: Only a caption"),
    numbered("wide", "impact_table(many, many, layout = 'columns')"), chunk("summary(one)"),
    numbered("listing", "effect_sizes(one)"), chunk("plot(one)")
  ))
  processx::run("quarto", c("render", "paper.qmd", "--to", format), wd = folder)
  file.path(folder, paste0("paper.", extension))
}

expect_numbered_tables <- function(text) {
  text <- gsub("[[:space:]\u00a0]+", " ", paste(text, collapse = " "))
  found <- function(pattern) regmatches(text, gregexpr(pattern, text))[[1]]
  expect_identical(found("Table [0-9]+: \\w+ \\w+"), paste0("Table ", 1:4, ": Caption ", tables))
  expect_match(text, "See Table 1, Table 2, Table 3, Table 4.", fixed = TRUE)
  expect_match(text, "a #b $c$ \\ *d* @e <f> // g", fixed = TRUE)
  for (once in c("Unlabelled", "Only a caption", "Lastoutcome")) expect_length(found(once), 1)
}

test_that("Quarto numbers the labelled tables, and no others, in HTML", {
  expect_numbered_tables(texts_at(xml2::read_html(rendered("html", "html")), "//main"))
})

test_that("Quarto numbers the labelled tables, and no others, in Word", {
  expect_numbered_tables(texts_at(word_page(rendered("docx", "docx")), "//w:p"))
})

for (format in c("pdf", "typst")) {
  test_that(paste("Quarto numbers the labelled tables, and loses no row off a page, in", format), {
    # pdftotext leaves out what lies beyond the page's edge.
    file <- rendered(format, "pdf")
    expect_numbered_tables(processx::run("pdftotext", c("-raw", file, "-"))$stdout)
  })
}
