# Imputed data sets. Each is read as a trial of its own. The first one's samples then hold the
# others' as `imputations`, and the engine pools whatever it is asked; see Imputations.java.

is_imputed <- function(data) {
  inherits(data, "mids") ||
    is.list(data) && !is.data.frame(data) && length(data) > 0 &&
      all(vapply(data, is.data.frame, NA))
}

check_takes_imputed <- function(frame) {
  if (!exists("response", frame, inherits = FALSE)) {
    abort(
      "Only estimate_ate() takes imputed data sets, and its fit can then be described or tabled. ",
      "Here, give the data as they were observed; or call this on each set, and use mice::pool()."
    )
  }
}

# The `sets`, and for a mids object the `observed` data and each imputed column's `predictors`.
read_imputation <- function(data) {
  imputation <- if (inherits(data, "mids")) {
    need_package("mice", "A mids object")
    list(
      sets = lapply(seq_len(data$m), mice::complete, data = data), observed = data$data,
      predictors = mids_predictors(data)
    )
  } else {
    list(sets = unname(unclass(data)))
  }
  rows <- vapply(imputation$sets, nrow, 0L)
  if (length(rows) < 2) {
    abort("`data` has one imputed set, and pooling needs two or more. Impute more of them.")
  }
  if (any(rows != rows[1])) abort_unlike_sets(which(rows != rows[1])[1], "its number of rows")
  imputation
}

# mice's code for each predictor: 1 for a plain one, and -2 for the clusters of a multilevel model.
mids_predictors <- function(data) {
  blocks <- names(data$blocks)[nzchar(data$method) & !startsWith(data$method, "~")]
  found <- lapply(blocks, function(block) {
    codes <- data$predictorMatrix[block, ]
    codes <- codes[codes != 0 & names(codes) %in% all.vars(data$formulas[[block]])]
    imputed <- data$blocks[[block]]
    sapply(imputed[data$nmis[imputed] > 0], function(name) codes, simplify = FALSE)
  })
  unlist(found, recursive = FALSE)
}

abort_unlike_sets <- function(set, what) {
  abort(
    "Imputed set ", set, " differs from the first in ", what, ". Each set must hold the same ",
    "persons, in the same clusters and arms, with values imputed in the same places."
  )
}

read_imputed <- function(arguments, needs, options, alpha) {
  imputation <- arguments$imputation
  trials <- lapply(imputation$sets, function(set) {
    read_and_estimate(arguments_of_set(arguments, set), needs, options, alpha)$trial
  })
  trial <- trials[[1]]
  for (set in seq_along(trials)[-1]) check_alike(trial, trials[[set]], set)
  with_others <- function(get) {
    others <- lapply(trials[-1], get)
    Map(function(sample, s) c(sample, list(imputations = lapply(others, `[[`, s))),
      get(trial), seq_along(get(trial))
    )
  }
  trial$samples <- with_others(function(own) own$samples)
  if (!is.null(trial$person_samples)) trial$person_samples <- with_others(\(x) x$person_samples)
  trial$imputation <- list(sets = length(trials))
  trial$notices <- c(trial$notices, imputation_notices(imputation, arguments$roles))
  if (!is.null(imputation$observed)) {
    trial$observed <- before_imputation(arguments_of_set(arguments, imputation$observed))
  }
  results <- if (!is.null(options)) estimate_trial(trial, options, alpha)
  if (!is.null(results)) trial$comparisons <- Map(with_counts, trial$comparisons, results$outlines)
  list(trial = with_imputed_kinds(trial, trials), results = results)
}

# An outcome's values were read from the first set, and an index was standardized on it.
arguments_of_set <- function(arguments, set) {
  roles <- arguments$roles
  arguments$roles$measures <- if (roles$has_index) {
    arguments$imputation$for_data(set)$roles$measures
  } else {
    lapply(roles$measures, lapply, function(outcome) outcome[names(outcome) != "column"])
  }
  arguments$data <- set
  arguments$imputation <- NULL
  arguments
}

check_alike <- function(first, other, set) {
  facts <- list(
    "its clusters or arms" = function(trial) trial[c("roster", "clusters", "blocks", "arms")],
    "its subgroups" = comparison_keys,
    "the rows that it lacks" = function(trial) trial$dropped,
    "its covariates' categories" = function(trial) trial$covariates
  )
  for (what in names(facts)) {
    if (!identical(facts[[what]](first), facts[[what]](other))) abort_unlike_sets(set, what)
  }
}

with_counts <- function(comparison, outline) {
  counts <- intersect(c("persons", "events", "exposure"), names(outline))
  replace(comparison, counts, outline[counts])
}

# An outcome is binary only if it is so in every set.
with_imputed_kinds <- function(trial, trials) {
  for (own in trials[-1]) {
    for (
      i in which(outcome_kinds(own) != outcome_kinds(trial))
    ) trial$comparisons[[i]]$kind <- "mean"
  }
  trial
}

# The flow and the attrition are those of the data before imputation.
before_imputation <- function(arguments) {
  arguments$roles$covariates <- no_covariates
  arguments$roles[optional_roles] <- NULL
  reading_of(read_trial(arguments))
}

imputation_notices <- function(imputation, roles) {
  used <- function(reference) intersect(all.vars(reference$expr), roles$columns)
  outcomes <- unique(unlist(lapply(roles$measures, function(measure) used(measure[[1]]))))
  models <- imputation$predictors[intersect(outcomes, names(imputation$predictors))]
  # A plain number's slope says nothing of the clusters, as their factor or a multilevel model does.
  has_clusters <- function(codes) {
    ids <- intersect(used(roles$ids$clusters), names(codes))
    any(codes[ids] == -2, vapply(imputation$observed[ids], is.factor, NA))
  }
  has_arm <- function(codes) {
    all(used(roles$ids$treatment) %in% names(codes)) || has_clusters(codes) && all(codes != -2)
  }
  lacking <- function(kind, has, role) {
    outcomes <- names(Filter(Negate(has), models))
    if (length(outcomes) > 0 && !is.null(role)) {
      notice(kind, outcomes = outcomes, variable = role$label)
    }
  }
  c(
    lacking("imputed_without_arm", has_arm, roles$ids$treatment),
    lacking("imputed_without_clusters", has_clusters, roles$ids$clusters)
  )
}
