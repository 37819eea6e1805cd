# The topic that says what a fit was adjusted for; see method_topics.

covariate_topic <- function(fit, form) {
  if (length(adjusting_terms(fit$trial)) > 0) {
    switch(form,
      console = console_covariates(fit), footnote = covariate_notes(list(fit))[[1]],
      report = reported_covariates(fit)
    )
  } else if (!has_baseline(fit)) {
    switch(form,
      footnote = "No covariates are used.", report = "The estimate is not adjusted for covariates."
    )
  }
}

# Each outcome's covariates, in a list by outcome. `name` words some terms or outcomes.
covariates_by_outcome <- function(trial, name = covariate_words) {
  terms <- adjusting_terms(trial)
  own <- lapply(seq_along(trial$labels$outcomes), function(measure) {
    name(trial, intersect(terms, trial$own_covariates[[measure]]$terms %||% terms))
  })
  stats::setNames(own, variable_words(trial, trial$labels$outcomes))
}

# The covariates that are `shared` by some outcomes, and phrases for the `rest`.
shared_covariates <- function(each) {
  shared <- Reduce(intersect, each)
  rest <- Filter(length, lapply(each, setdiff, shared))
  lists <- vapply(rest, listed, "", 50)
  outcomes <- split(names(rest), factor(lists, unique(lists)))
  list(
    shared = shared, rest = sprintf("%s for %s", names(outcomes), vapply(outcomes, listed, "", 50))
  )
}

slope_sources <- function(fit) {
  list(
    by = setdiff(fit$options$slopes, "common"), means = if (fit$options$aggregate) "cluster means"
  )
}

console_covariates <- function(fit) {
  each <- covariates_by_outcome(fit$trial, function(trial, terms) terms)
  terms <- shared_covariates(stats::setNames(each, fit$trial$labels$outcomes))
  slopes <- slope_sources(fit)
  paste0("Covariates: ", paste(collapse = "; ", c(
    if (length(terms$shared) > 0) listed(terms$shared, 6), terms$rest,
    sprintf("slopes from %s", slopes$means), sprintf("slopes by %s", slopes$by)
  )), ".")
}

# For each of a table's adjusted fits, its sentences. They are the same wherever they can be, so
# that the table says them once.
covariate_notes <- function(fits) {
  each <- lapply(fits, function(fit) covariates_by_outcome(fit$trial))
  all <- unlist(unname(each), recursive = FALSE)
  shared <- Reduce(intersect, all)
  by_outcome <- all(mapply(setequal, all, all[names(all)]))
  gaps <- unlist(lapply(fits, function(fit) quoted_labels(fit$trial, fit$trial$imputed)))
  said <- function(lead, words) {
    if (length(words) > 0) paste0(lead, paste(words, collapse = "; "), ".")
  }
  Map(function(fit, own) {
    if (by_outcome) own <- all[!duplicated(names(all))]
    further <- shared_covariates(lapply(own, setdiff, shared))
    slopes <- slope_sources(fit)
    slopes <- c(sprintf("for each %s", slopes$by), sprintf("from %s", slopes$means))
    c(
      said("Covariates: ", shared),
      said(if (length(shared) > 0) "Further covariates: " else "Covariates: ", unlist(further)),
      if (length(slopes) > 0) {
        paste0("Their slopes are estimated ", paste(slopes, collapse = " "), ".")
      },
      # A fit of version 1.1.0 does not say which covariates had gaps.
      if (has_notice(fit, "imputed")) {
        paste0(
          "Missing values", if (length(gaps) > 0) " of ", listed(unique(gaps), 50), " were imputed."
        )
      }
    )
  }, fits, each)
}

reported_covariates <- function(fit) {
  trial <- fit$trial
  each <- lapply(covariates_by_outcome(trial), in_quotes)
  terms <- shared_covariates(stats::setNames(each, in_quotes(names(each))))
  slopes <- slope_sources(fit)
  c(
    paste0(
      "The estimate is adjusted for ", listed(c(terms$shared, terms$rest), 50),
      ", by a linear regression fitted to ", slopes$means %||% noun_words(trial, "persons"),
      sprintf(" in each %s", slopes$by),
      if (identical(slopes$by, "arm")) citing("lin", " (Lin, 2013)"), "."
    ),
    if (has_notice(fit, "imputed")) {
      by_block <- !is.null(trial$labels$blocks) && is.null(fit$options$edition)
      paste0(
        "A missing value of a numeric covariate was replaced by its mean",
        if (by_block) " in that block",
        " and marked by an indicator; that of a categorical covariate formed a category of its own."
      )
    }
  )
}

method_topics$covariates <- covariate_topic
