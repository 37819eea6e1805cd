# The results in a table or a forest plot: their names, and the whole samples of their subgroups.

# Names the fits that answer the same question. A subset goes by its own words, if others lack it.
named_fits <- function(fits) {
  given <- names(fits) %||% pluck(fits, "given_name", "")
  labels <- lapply(fits, function(fit) fit$trial$labels)
  subsets <- pluck(labels, "subset", "")
  rows <- paste(pluck(labels, "by", ""), vapply(fits, own_terms, ""))
  question <- paste(rows, subsets, sep = "\n")
  for (i in seq_along(fits)) {
    related <- vapply(labels, function(other) any(other$outcomes %in% labels[[i]]$outcomes), NA)
    rivals <- related & question == question[i]
    default <- c(
      if (any(subsets[related] != subsets[i])) code_words(fits[[i]]$trial, labels[[i]]$subset),
      default_names(fits[rivals])[sum(rivals[seq_len(i)])]
    )
    fits[[i]]$given_name <- given[i]
    fits[[i]]$name <- if (nzchar(given[i])) one_line(given[i]) else toString(setdiff(default, ""))
  }
  # Rows that answer one question need names that differ, even if the user's do not.
  names <- pluck(fits, "name", "")
  for (own in split(seq_along(fits), rows)) {
    for (i in own[nzchar(names[own])]) {
      shares <- function(other) any(other$outcomes %in% labels[[i]]$outcomes)
      twins <- own[names[own] == names[i] & vapply(labels[own], shares, NA)]
      if (length(twins) > 1) fits[[i]]$name <- paste0(names[i], " (", match(i, twins), ")")
    }
  }
  unname(fits)
}

# A table of effects has rows of its own. Other results have the fit's.
own_terms <- function(x) if (inherits(x, "designate_effects")) toString(x$estimates$term) else ""

default_names <- function(results) {
  fits <- lapply(results, source_fit)
  kinds <- unlist(family_entries(fits, "analysis_name"))
  usual <- c(unlist(family_entries(fits, "usual_name")), "Estimate")[1]
  # Rivals that all keep the lost in one way need not say so.
  if (all(kinds == kinds[1]) && family_of(fits[[1]])$keeps_lost) kinds[] <- ""
  kinds <- first_known(pluck(results, "analysis_name", NA_character_), kinds)
  if (any(nzchar(kinds))) kinds[!nzchar(kinds)] <- usual
  alike <- kinds %in% kinds[duplicated(kinds)]
  ways <- asplit(vapply(fits, distinctions, character(7)), 1)
  varying <- Filter(function(way) any(way[alike] != way[alike][1]), ways)
  joined <- Reduce(function(a, b) paste(a, b, sep = ", "), varying, accumulate = TRUE)
  ways <- c(ways, joined, list(paste("model", seq_along(fits))))
  way <- Find(function(way) !anyDuplicated(paste(kinds, way)), ways)
  capitalized(ifelse(alike, paste0(kinds, ifelse(nzchar(kinds), ", ", ""), way), kinds))
}

# The ways in which a fit may differ from a rival, in the order in which they are tried as names.
distinctions <- function(fit) {
  trial <- fit$trial
  unit <- if (trial$estimand == "individual") "person" else trial$estimand
  used <- function(wordings, name) if (is_fit(fit)) in_form(wordings[used_by(fit, name)], "console")
  c(
    variable_words(trial, trial$labels$treatment),
    if (length(trial$covariates) > 0) "adjusted" else "unadjusted", effect_name(fit),
    paste("average", singular(noun_words(trial, paste0(unit, "s")))),
    if (is.null(trial$labels$weights)) "unweighted" else "weighted", family_of(fit)$model_name(fit),
    paste(toString(used(error_wordings, "se_type")), "errors")
  )
}

covariate_counts <- function(fits) vapply(fits, function(fit) length(fit$trial$covariates), 0)

# Adds the whole sample of some subgroups, unless a fit already shows it. `fits` have been named.
# With `each_model`, every name gets a whole sample of its own.
with_whole_samples <- function(fits, each_model = FALSE) {
  keys <- function(fit) paste(sample_keys(fit), if (each_model) fit$name)
  covered <- unlist(lapply(fits, \(fit) if (is_fit(fit) && is.null(fit$overall)) keys(fit)))
  wholes <- list()
  for (fit in if (each_model) fits else fits[order(-covariate_counts(fits))]) {
    if (!is.null(fit$whole) && !any(keys(fit) %in% covered)) {
      wholes <- c(wholes, list(replace(whole_fit(fit), "given_name", "")))
      covered <- c(covered, keys(fit))
    }
  }
  if (each_model) c(wholes, fits) else named_fits(c(wholes, fits))
}

# For each outcome, whose effect is estimated and of what.
sample_keys <- function(fit) {
  trial <- fit$trial
  roles <- trial$labels[c("treatment", "subset", "weights", "received", "trials")]
  odds <- fit$options$scale == "odds_ratio"
  rest <- c(roles, fit$record$per[1], trial$control, trial$estimand, trial$data_rows, odds)
  paste(trial$labels$outcomes, paste(rest, collapse = "\n"), sep = "\n")
}

whole_fit <- function(fit) {
  if (is.null(fit$whole)) {
    return(fit)
  }
  fit$trial <- fit$whole$trial
  fit[c("whole", "overall", "family", "checks")] <- NULL
  fit$p_adjust <- "none"
  with_estimates(fit, estimate_trial(fit$trial, fit$options, fit$alpha))
}
