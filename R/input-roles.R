# The one path from an exported function's arguments to a plain list of them.

# The columns that name things, in the order in which the engine takes them, and its name for each.
# A trial over time also has `periods`, which fold_periods() joins to the blocks.
id_roles <- c(clusters = "cluster", blocks = "block", treatment = "arm", by = "subgroup")

# Reads the arguments of the calling function, which need not have them all. Returns the `data`, the
# `roles` of its columns as references, and the `settings` that say how the rows are read.
# Without `assigned`, the formula names no treatment.
read_arguments <- function(assigned = TRUE, frame = parent.frame()) {
  formula <- read_formula(frame)
  data <- read_data(frame)
  imputation <- if (is_imputed(data)) read_imputation(data)
  for_data <- function(data) arguments_for(data, frame, formula, assigned)
  arguments <- for_data(imputation$sets[[1]] %||% data)
  arguments$imputation <- if (!is.null(imputation)) c(imputation, for_data = for_data)
  arguments
}

arguments_for <- function(data, frame, formula, assigned) {
  roles <- read_roles(frame, formula, data, assigned)
  arguments <- list(data = data, roles = roles, settings = read_settings(frame, roles))
  if (roles$has_index) {
    arguments$roles$measures <- Map(function(computed, written) {
      list(c(computed[[1]], list(index_parts = written[[1]]$parts)))
    }, with_indices(arguments), roles$measures)
  }
  if (exists("received", frame, inherits = FALSE)) {
    arguments$roles <- with_receipt(arguments$roles, frame)
  }
  arguments
}

read_data <- function(frame) {
  data <- if (!eval(quote(missing(data)), frame)) {
    withCallingHandlers(frame$data, error = function(cause) {
      abort("`data` could not be evaluated: ", conditionMessage(cause))
    })
  }
  if (is_database(data)) {
    need_package("dbplyr", "A database table")
  } else if (is_imputed(data)) {
    check_takes_imputed(frame)
  } else if (!is.data.frame(data)) {
    check_not_arrow(data)
    abort("`data` must be a data frame or a dbplyr table, with one row for each person.")
  } else if (nrow(data) == 0) {
    abort("`data` has no rows.")
  }
  data
}

is_database <- function(data) inherits(data, "tbl_lazy")

# Each of the `measures` lists the outcomes that are analysed on the same rows.
read_roles <- function(frame, formula, data, assigned) {
  columns <- if (is_database(data)) as.character(dplyr::tbl_vars(data)) else names(data)
  formula <- plain_formula(formula, columns)
  treatment <- if (assigned) parse_treatment(formula, columns)
  outcomes <- parse_outcomes(formula)
  has_index <- has_call_to(formula$expr, "outcome_index")
  if (has_index) outcomes <- with_short_index_labels(lapply(outcomes, with_index_parts))
  roles <- list(
    formula = formula, columns = columns, measures = lapply(outcomes, list), has_index = has_index
  )
  roles$splits <- capture_splits(frame, columns)
  roles$ids <- list(
    clusters = capture_id("clusters", frame, columns),
    blocks = capture_id("blocks", frame, columns), treatment = treatment,
    by = roles$splits[[1]] %||% capture_id("by", frame, columns)
  )
  roles$ids$periods <- capture_id("periods", frame, columns)
  roles$persons <- capture_id("persons", frame, columns)
  for (name in c(names(amount_roles), "subset", "reasons")) {
    roles[[name]] <- capture_column(name, frame, columns)
  }
  check_amounts(roles)
  covariates <- covariates_argument("covariates", frame, columns)
  roles$covariates <- if (rlang::is_bare_list(covariates)) {
    parse_own_covariates(covariates, outcomes, columns)
  } else {
    parse_covariates(covariates, columns)
  }
  roles$response <- read_response(frame, roles)
  for (outcome in outcomes) check_baseline(roles, outcome, "outcome")
  check_baseline(roles, treatment, "treatment")
  roles
}

# A covariate may share a column with an outcome, as a pretest does with a gain score. It may not
# be built from all that the outcome is built from, since it would then be affected by treatment.
check_baseline <- function(roles, reference, role) {
  for (part in reference$parts %||% list(reference)) {
    sources <- all.vars(part$expr)
    sources <- sources[sources %in% roles$columns]
    if (length(sources) > 0 && all(sources %in% all.vars(roles$covariates$expr))) {
      abort(
        "The ", role, " ", code(part$label), " is among the covariates. Covariates must be ",
        "fixed before assignment: remove it from `covariates`.",
        if (role == "treatment") " For effects that differ between groups, use `by`."
      )
    }
  }
}

with_receipt <- function(roles, frame) {
  given <- !eval(quote(missing(received)), frame)
  roles$received <- if (given) capture_column("received", frame, roles$columns)
  if (is.null(roles$received)) abort("`received` must name the column that records who took part.")
  roles$received$role <- "receipt"
  check_baseline(roles, roles$received, "receipt")
  roles$measures <- lapply(roles$measures, c, list(roles$received))
  roles
}

read_settings <- function(frame, roles) {
  settings <- list(
    missing_covariates = check_choice(
      frame$missing_covariates %||% "auto", "missing_covariates", gap_treatments
    ),
    estimand = check_choice(
      frame$estimand %||% "individual", "estimand", c("individual", "cluster", "block")
    ),
    nest = check_flag(frame$nest, "nest"),
    control = withCallingHandlers(frame$control, error = function(cause) {
      abort("`control` takes a value, in quotes if it is text: ", conditionMessage(cause), ".")
    })
  )
  if (settings$nest && (is.null(roles$ids$clusters) || is.null(roles$ids$blocks))) {
    abort("`nest = TRUE` applies only when both `clusters` and `blocks` are given.")
  }
  if (settings$missing_covariates == "drop" && !is.null(roles$covariates$own)) {
    abort(
      "With a list of `covariates`, `missing_covariates = \"drop\"` would drop a row from every ",
      "outcome for a gap in one's covariates. Leave it out, or give each outcome a fit of its own."
    )
  }
  settings
}

without_subgroups <- function(arguments) {
  arguments$roles$ids["by"] <- list(NULL)
  arguments$roles$splits <- NULL
  arguments
}

# The roles that are one column each, by the names of their arguments. Those not given are NULL.
column_roles <- function(roles) {
  first <- names(roles$ids) == "treatment"
  others <- roles[other_roles]
  names(others) <- other_roles
  c(roles$ids[first], roles$ids[!first], others, roles[intersect(optional_roles, names(roles))])
}

other_roles <- unique(c("weights", "subset", "received", names(amount_roles)))

# A trial's labels have these only if they were given.
optional_roles <- c("response", "persons", "reasons")
