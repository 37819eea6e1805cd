# The one path from an exported function's arguments to the columns' roles and the settings.

# Reads the arguments of the exported function whose frame is given.
read_roles <- function(frame, assigned = TRUE) {
  formula <- read_formula(frame)
  columns <- data_columns(frame)
  formula <- plain_formula(formula, columns)
  treatment <- if (assigned) parse_treatment(formula, columns)
  id <- function(name) check_single_id(capture_column(name, frame, columns), name, columns)
  roles <- list(
    measures = lapply(parse_outcomes(formula), list),
    ids = list(
      clusters = id("clusters"), blocks = id("blocks"), treatment = treatment, by = id("by")
    ),
    weights = capture_column("weights", frame, columns),
    exposure = capture_column("exposure", frame, columns),
    trials = capture_column("trials", frame, columns),
    subset = capture_column("subset", frame, columns),
    covariates = parse_covariates(covariates_argument("covariates", frame, columns), columns),
    formula = formula, columns = columns
  )
  for (outcome in unlist(roles$measures, recursive = FALSE)) {
    for (part in outcome$parts %||% list(outcome)) {
      check_baseline(roles$covariates, part, "outcome", columns)
    }
  }
  for (part in treatment$parts %||% list(treatment)) {
    check_baseline(roles$covariates, part, "treatment", columns)
  }
  roles <- with_indices(roles, frame)
  if (exists("received", frame, inherits = FALSE)) with_receipt(roles, frame) else roles
}

with_receipt <- function(roles, frame) {
  given <- !eval(quote(missing(received)), frame)
  roles$received <- if (given) capture_column("received", frame, roles$columns)
  if (is.null(roles$received)) abort("`received` must name the column that records who took part.")
  roles$received$role <- "receipt"
  check_baseline(roles$covariates, roles$received, "receipt", roles$columns)
  roles$measures <- lapply(roles$measures, c, list(roles$received))
  roles
}

data_columns <- function(frame) {
  data <- if (!eval(quote(missing(data)), frame)) {
    tryCatch(frame$data, error = function(cause) {
      abort("`data` could not be evaluated: ", conditionMessage(cause))
    })
  }
  if (is_database(data)) {
    need_package("dbplyr", "A database table")
    return(as.character(dplyr::tbl_vars(data)))
  }
  if (!is.data.frame(data)) {
    check_not_arrow(data)
    abort("`data` must be a data frame or a dbplyr table, with one row for each person.")
  }
  if (nrow(data) == 0) abort("`data` has no rows.")
  names(data)
}

is_database <- function(data) inherits(data, "tbl_lazy")

read_settings <- function(frame) {
  imputing <- check_choice(
    frame$missing_covariates %||% "drop", "missing_covariates", c("drop", "impute")
  )
  list(
    estimand = check_choice(
      frame$estimand %||% "individual", "estimand", c("individual", "cluster", "block")
    ),
    impute = imputing == "impute",
    nest = check_flag(frame$nest, "nest"),
    control = tryCatch(frame$control, error = function(cause) {
      abort("`control` takes a value, in quotes if it is text: ", conditionMessage(cause), ".")
    })
  )
}

check_roles <- function(roles, settings) {
  if (length(roles$measures) == 0) {
    abort("`formula` needs an outcome on its left, as in score ~ treatment.")
  }
  if (settings$nest && (is.null(roles$ids$clusters) || is.null(roles$ids$blocks))) {
    abort("`nest = TRUE` applies only when both `clusters` and `blocks` are given.")
  }
}

trial_labels <- function(roles) {
  list(
    outcomes = vapply(roles$measures, function(measure) {
      if (length(measure) > 0) measure[[1]]$label else ""
    }, ""),
    treatment = roles$ids$treatment$label, clusters = roles$ids$clusters$label,
    blocks = roles$ids$blocks$label, by = roles$ids$by$label, weights = roles$weights$label,
    subset = roles$subset$label, received = roles$received$label,
    exposure = roles$exposure$label, trials = roles$trials$label,
    covariates = colnames(roles$covariates$coding)
  )
}
