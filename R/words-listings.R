# A knitted result shows the console's listings, with labels in place of the names in the code.

# A result's sections with words for its headers and, if it has a fit, for its rows and its title.
worded_sections <- function(x) {
  fit <- if (inherits(x, "designate_summary")) x$fit else if (inherits(x, "designate_fit")) x
  if (!is.null(fit)) fit <- suppressWarnings(check_fit(fit), "designate_warning")
  lapply(sections_of(x), function(section) {
    if (is_listing(section)) {
      if (!is.null(fit)) section$cells <- worded_cells(section, fit$trial)
      section$header <- header_words(section$header, section$document_headers)
    } else if (!is.null(fit) && identical(section$text, fit_title(fit))) {
      section$text <- fit_title(fit, "report")
    }
    section$text <- section$document_text %||% section$text
    section
  })
}

# Gives a section another text for documents than it has on the console.
with_document_text <- function(section, text) c(section, list(document_text = text))

worded_cells <- function(listing, trial) {
  worders <- list(
    outcome = variable_words, covariate = term_words, term = arm_words, arm = arm_words,
    subgroup = subgroup_words
  )
  cells <- listing$cells
  for (j in which(listing$header %in% names(worders))) {
    cells[, j] <- first_known(worders[[listing$header[j]]](trial, cells[, j]), cells[, j])
  }
  cells
}

column_headers <- c(
  term = "Arm", std.error = "Std. error", p.value = "p", adj.p.value = "Adj. p", df = "df",
  df.residual = "Residual df", nobs = "N", n_treated = "Treated clusters", icc = "ICC", sd = "SD",
  n_control = "Control clusters", n_groups = "Groups", std.difference = "Std. difference",
  f.statistic = "F", itt = "Effect of assignment", ar.low = "AR low", ar.high = "AR high",
  ar.outside = "AR outside", se_type = "Std. error type", r_squared = "R-squared"
)

# `own` are a listing's own words for some of the names.
header_words <- function(names, own = NULL) {
  words <- gsub("(?<=[a-z])[._](?=[a-z])", " ", names, perl = TRUE)
  for (short in c("sd", "cv", "icc", "se")) {
    words <- gsub(paste0("\\b", short, "\\b"), toupper(short), words)
  }
  first_known(c(own, column_headers)[names], capitalized(words))
}
