# What the console says, reworded for the readers of a document.

# A notice as a reader of a document should see it: with labels, and without advice on R code.
for_readers <- function(trial, texts) {
  vapply(strsplit(texts, "(?<=[.])\\s+(?=[A-Z])", perl = TRUE), function(parts) {
    advice <- grepl("[a-z_]\\(\\)|`[a-z_]+ = |`(control|estimand)`", parts)
    text <- paste(parts[!advice | seq_along(parts) == 1], collapse = " ")
    text <- sub("[:;] (see|confirm it with|prefer|plan on) [^.]*[.]$", ".", text)
    text <- with_named_rows(trial, text)
    found <- gregexpr("`[^`]+`", text)
    regmatches(text, found) <- lapply(regmatches(text, found), function(names) {
      in_quotes(variable_words(trial, names))[seq_along(names)]
    })
    text
  }, "")
}

# Puts words for the estimates in "For math:1, ...", and for the arm in "13 in arm 0".
with_named_rows <- function(trial, text) {
  keys <- comparison_keys(trial)
  names <- c(comparison_names(trial), trial$labels$outcomes)
  words <- c(
    joined_keys(key_words(trial, new_frame(keys))), variable_words(trial, trial$labels$outcomes)
  )
  lead <- regmatches(text, regexec("^For (.*?): ", text, perl = TRUE))[[1]]
  if (length(lead) > 0) {
    given <- if (lead[2] %in% names) lead[2] else strsplit(lead[2], ", | and ")[[1]]
    text <- paste0(
      "For ", listed(in_quotes(first_known(words[match(given, names)], given))), ": ",
      substring(text, nchar(lead[1]) + 1)
    )
  }
  for (arm in trial$arms[order(-nchar(trial$arms))]) {
    text <- sub(
      paste(" in arm", arm), paste(" in the", arm_words(trial, arm), "arm"), text, fixed = TRUE
    )
  }
  text
}

# A result's sections with words for its headers and, if it has a fit, for its rows and its title.
worded_sections <- function(x) {
  fit <- if (inherits(x, "designate_summary")) x$fit else if (inherits(x, "designate_fit")) x
  if (!is.null(fit)) fit <- suppressWarnings(check_fit(fit), "designate_warning")
  lapply(sections_of(x), function(section) {
    if (is_listing(section)) {
      if (!is.null(fit)) section$cells <- worded_cells(section, fit$trial)
      section$header <- header_words(section$header)
    } else if (!is.null(fit) && identical(section$text, fit_title(fit))) {
      section$text <- worded_title(fit)
    }
    section
  })
}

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

header_words <- function(names) {
  words <- gsub("(?<=[a-z])[._](?=[a-z])", " ", names, perl = TRUE)
  for (short in c("sd", "cv", "icc", "se")) {
    words <- gsub(paste0("\\b", short, "\\b"), toupper(short), words)
  }
  first_known(column_headers[names], capitalized(words))
}

worded_title <- function(fit) {
  trial <- fit$trial
  arms <- arm_words(trial, unique(fit$estimates$term))
  outcomes <- variable_words(trial, trial$labels$outcomes)
  paste0(
    "Trial of ", if (length(arms) > 3) counted(length(arms), "arm") else listed(arms), " against ",
    arm_words(trial, trial$control), ": ", if (inherits(fit, "designate_cace")) "complier ",
    if (is_ratio(fit)) paste(effect_name(fit), "for ") else "effect on ",
    if (length(outcomes) > 2) counted(length(outcomes), "outcome") else listed(in_quotes(outcomes)),
    if (!is.null(trial$labels$by)) paste(", by", in_quotes(variable_words(trial, trial$labels$by)))
  )
}
