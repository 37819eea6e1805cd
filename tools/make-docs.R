# Writes docs/: the vignettes as Markdown with their output, and an index of the help pages, so that
# both can be read in the repository. Run it from the top of the checkout, with the package
# installed. With --check, it only fails if a page is older than its sources.

vignettes <- dir("vignettes", "[.]Rmd$", full.names = TRUE)
page_of <- function(vignette) file.path("docs", sub("Rmd$", "md", basename(vignette)))

# A page's first line records the text and the saved figures from which it was made.
stamp <- function(vignette) {
  text <- readLines(vignette)
  figures <- unlist(regmatches(text, gregexpr("figures/[a-z]+[.][a-z]+", text)))
  sums <- tools::md5sum(c(vignette, file.path("vignettes", unique(figures))))
  sprintf(
    "<!-- Made by tools/make-docs.R from %s (%s). -->",
    vignette, paste(substr(sums, 1, 8), collapse = " ")
  )
}

write_page <- function(vignette) {
  page <- page_of(vignette)
  name <- tools::file_path_sans_ext(basename(page))
  folder <- tempfile()
  dir.create(folder)
  file.copy(c(vignette, "vignettes/figures"), folder, recursive = TRUE)
  format <- rmarkdown::github_document(html_preview = FALSE, pandoc_args = "--wrap=preserve")
  format$knitr$opts_chunk$fig.path <- paste0("figures/", name, "-")
  format$knitr$opts_hooks <- list(dpi = function(options) {
    options[c("out.width", "out.extra")] <- NULL
    options
  })
  made <- rmarkdown::render(
    file.path(folder, basename(vignette)), format, quiet = TRUE, envir = new.env()
  )
  writeLines(c(stamp(vignette), "", readLines(made)), page)
  file.copy(Sys.glob(file.path(folder, "figures", paste0(name, "-*"))), "docs/figures")
}

help_title <- function(topic) {
  for (file in dir("man", "[.]Rd$", full.names = TRUE)) {
    lines <- readLines(file)
    if (paste0("\\alias{", topic, "}") %in% lines) {
      return(sub("^.title[{](.*)[}]$", "\\1", grep("^.title[{]", lines, value = TRUE)))
    }
  }
  stop("There is no help page for ", topic, ".")
}

index_of_help <- function() {
  sections <- lapply(yaml::read_yaml("_pkgdown.yml")$reference, function(section) {
    topics <- section$contents
    calls <- ifelse(grepl("-", topics), sprintf("?\"%s\"", topics), paste0("?", topics))
    c(
      "", paste("##", section$title), "", "| Help page | Subject |", "|---|---|",
      sprintf("| `%s` | %s |", calls, vapply(topics, help_title, ""))
    )
  })
  c(
    "<!-- Made by tools/make-docs.R from _pkgdown.yml and man/. -->", "",
    "# The functions, by task", "", "After `library(designate)`, type a page's name to open it.",
    unlist(sections)
  )
}

if ("--check" %in% commandArgs()) {
  recorded <- vapply(page_of(vignettes), readLines, "", n = 1)
  current <- all(recorded == vapply(vignettes, stamp, "")) &&
    identical(readLines("docs/functions.md"), index_of_help())
  if (!current) stop("docs/ is out of date. Run Rscript tools/make-docs.R.")
} else {
  unlink("docs", recursive = TRUE)
  dir.create("docs/figures", recursive = TRUE)
  for (vignette in vignettes) write_page(vignette)
  writeLines(index_of_help(), "docs/functions.md")
}
