# A data frame as a source of rows. See read_trial() for what a source provides.

frame_source <- function(data, roles, impute) {
  rows <- nrow(data)
  inputs <- list()
  labels <- character()
  # Returns the engine's number for a column. The column itself is not copied.
  register <- function(values, label) {
    inputs[[length(inputs) + 1]] <<- values
    labels[length(inputs)] <<- label
    length(inputs) - 1
  }
  read <- function(reference) evaluate_reference(reference, data, rows)
  numbers <- function(reference, role) {
    values <- as_numbers(read(reference), reference$label, reference$role %||% role)
    register(values, reference$label)
  }
  code_id <- function(reference, name) {
    if (!is.null(reference$parts)) {
      cross_coded(lapply(reference$parts, code_id, name), reference$label)
    } else if (!is.null(reference)) {
      code_column(read(reference), reference$label, name == "treatment")
    }
  }
  ids <- Map(code_id, roles$ids, names(roles$ids))
  layout <- list(
    keys = vapply(ids, function(id) if (is.null(id)) -1 else register(id$values, id$label), 0),
    weight = if (is.null(roles$weights)) -1 else numbers(roles$weights, "weight"),
    exposure = if (is.null(roles$exposure)) -1 else numbers(roles$exposure, "exposure"),
    trials = if (is.null(roles$trials)) -1 else numbers(roles$trials, "number of trials"),
    subset = if (is.null(roles$subset)) -1 else register(read_subset(roles$subset, data), "subset"),
    measures = lapply(roles$measures, function(measure) {
      list(outcomes = vapply(measure, numbers, 0, "outcome"))
    })
  )
  chosen <- if (layout$subset < 0) TRUE else inputs[[layout$subset + 1]] %in% TRUE
  weights <- if (layout$weight >= 0) inputs[[layout$weight + 1]]
  variables <- lapply(roles$covariates$variables, function(reference) {
    frame_variable(reference, read(reference), register, impute, chosen, weights)
  })
  covariates <- expand_covariates(variables, roles$covariates$coding)
  covariate_inputs <- as.numeric(unlist(lapply(variables, `[[`, "inputs")))
  layout$required <- if (impute) numeric() else covariate_inputs
  layout$covariates <- covariates$recipe
  passes <- row_passes(inputs, layout, rows, function() {
    explain_invalid(inputs, labels, layout$weight, chosen)
  })
  list(
    variables = variables, covariate_names = covariates$names,
    ids = ids, passes = passes,
    notices = function() variable_notices(variables),
    fingerprints = function() stats::setNames(passes$profile()$fingerprint, labels),
    incomplete = function() {
      unique(labels[covariate_inputs + 1][vapply(inputs[covariate_inputs + 1], anyNA, NA)])
    }
  )
}

are_row_numbers <- function(x, rows) {
  is.numeric(x) && !anyDuplicated(x) && (all(x %in% seq_len(rows)) || all(-x %in% seq_len(rows)))
}

read_subset <- function(reference, data) {
  rows <- nrow(data)
  if (isTRUE(reference$expr) || are_row_numbers(reference$expr, rows)) {
    return(replace(logical(rows), reference$expr, TRUE))
  }
  value <- evaluate_reference(reference, data, nrow(data))
  if (!is.logical(value) || NCOL(value) != 1) abort_subset(reference$label)
  value
}

frame_variable <- function(reference, values, register, impute, chosen, weights) {
  among <- function(x, rows) if (isTRUE(rows)) x else x[rows]
  if (is_categorical(values)) {
    coded <- code_column(values, reference$label)
    codes <- which(tabulate(among(coded$values, chosen), length(coded$levels)) > 0)
    variable <- categorical_variable(reference, coded, codes)
    columns <- list(coded$values)
  } else {
    variable <- list(label = reference$label)
    values <- bare_numbers(values)
    columns <- if (NCOL(values) == 1) list(values) else asplit(values, 2)
  }
  variable$inputs <- vapply(columns, register, 0, reference$label, USE.NAMES = FALSE)
  if (impute && anyNA(columns, recursive = TRUE)) {
    kept <- lapply(columns, among, if (is.null(weights)) chosen else chosen & !weights %in% 0)
    gaps <- vapply(kept, anyNA, NA)
    variable$gaps <- any(gaps)
    # The columns of a matrix mostly have the same gaps, and then share an indicator.
    variable$flagged <- variable$inputs[gaps &
      !duplicated(lapply(kept, function(x) which(is.na(x))))]
    variable$fills <- if (is.null(variable$codes)) {
      finite_or_zero(vapply(kept, mean, 0, na.rm = TRUE))
    }
  }
  variable
}

finite_or_zero <- function(x) ifelse(is.finite(x), x, 0)

# The engine only says that some value was invalid; finding it is left until then.
explain_invalid <- function(inputs, labels, weight, chosen) {
  for (i in seq_along(inputs)) check_finite(inputs[[i]], labels[i], chosen)
  negative <- if (weight >= 0) which(inputs[[weight + 1]] < 0 & chosen)
  if (length(negative) > 0) abort_negative_weights(labels[weight + 1], named("row", negative))
}
