# Covariates that are given as a list by outcome. The trial has them all, and each outcome's sample
# leaves out those that are not its own, so that the outcomes still share one design.

# As parse_covariates(), with the numbers of each outcome's `own` terms.
parse_own_covariates <- function(given, outcomes, columns) {
  labels <- pluck(outcomes, "label", "")
  unknown <- setdiff(names(given), labels)
  if (length(given) == 0 || !all(has_name(given), !duplicated(names(given)), !length(unknown))) {
    example <- c(labels, "y")[1]
    if (example != make.names(example)) example <- quoted(example)
    abort(
      "A list of `covariates` needs one entry for each outcome that has any, by name, as in ",
      code(paste0("list(", example, " = ~baseline)")), ". ",
      if (any(nzchar(unknown))) paste(code(unknown[nzchar(unknown)][1]), "is not an outcome. "),
      "The outcomes are ", listed(code(labels), 10), "."
    )
  }
  each <- lapply(given, parse_covariates, columns)
  variables <- unlist(lapply(unname(each), `[[`, "variables"), recursive = FALSE)
  if (length(variables) == 0) {
    return(no_covariates)
  }
  names <- unique(pluck(variables, "label", ""))
  codings <- lapply(each, function(own) {
    coding <- matrix(
      0, length(names), ncol(own$coding), dimnames = list(NULL, colnames(own$coding))
    )
    coding[match(pluck(own$variables, "label", ""), names), ] <- own$coding
    coding
  })
  keys <- lapply(codings, function(coding) apply(coding, 2, toString))
  distinct <- !duplicated(unlist(keys))
  written <- lapply(each, function(own) with_values(own$expr %||% quote(~1), own$env, columns))
  list(
    variables = variables[match(names, pluck(variables, "label", ""))],
    coding = do.call(cbind, codings)[, distinct, drop = FALSE],
    own = lapply(keys, match, unlist(keys)[distinct]),
    expr = as.call(c(quote(list), written)), written = as.call(c(quote(list), written))
  )
}

# For each measure, the numbers of its own terms.
own_terms_of <- function(roles) {
  lapply(roles$measures, function(measure) {
    own <- roles$covariates$own
    if (is.null(own)) {
      return(seq_len(ncol(roles$covariates$coding)))
    }
    as.integer(own[[measure[[1]]$given_as %||% measure[[1]]$label]])
  })
}

# For each measure, the covariate `columns` that are not its own, numbered from 0.
columns_left_out <- function(roles, variables, covariates) {
  lapply(own_terms_of(roles), function(terms) {
    used <- rowSums(roles$covariates$coding[, terms, drop = FALSE]) > 0
    marks <- unlist(lapply(variables[used], columns_of, covariates$recipe, indicators = TRUE))
    added <- length(covariates$term_numbers)
    own <- c(which(covariates$term_numbers %in% terms), marks[marks > added])
    list(columns = setdiff(seq_along(covariates$names), own) - 1)
  })
}

# Records each outcome's `terms`, and the `columns` that it lacks, if the outcomes differ in them.
with_own_covariates <- function(trial, roles, left_out) {
  if (!is.null(roles$covariates$own)) {
    trial$own_covariates <- Map(function(terms, others) {
      list(terms = trial$labels$covariates[terms], lacking = others$columns + 1)
    }, own_terms_of(roles), left_out)
  }
  trial
}

# The numbers of the covariate columns that belong to one comparison's outcome.
own_columns <- function(trial, index) {
  lacking <- trial$own_covariates[[trial$comparisons[[index]]$measure]]$lacking
  setdiff(seq_along(trial$covariates), lacking)
}
