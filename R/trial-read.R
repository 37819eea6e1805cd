# The input layer that every exported function shares.
#
# A source, which is a data frame or a database table, provides a `census()` of the groups of rows
# that share cluster, block, arm and subgroup, and then the `moments()` of samples of those groups.
# A measure is a list of outcomes that are analysed on the same rows.

# Reads the arguments of the exported function whose frame is given.
read_roles <- function(frame, assigned = TRUE) {
  formula <- read_formula(frame)
  columns <- data_columns(frame)
  treatment <- if (assigned) parse_treatment(formula)
  id <- function(name) check_single_id(capture_column(name, frame, columns), name)
  roles <- list(
    measures = lapply(parse_outcomes(formula), list),
    ids = list(
      clusters = id("clusters"), blocks = id("blocks"), treatment = treatment, by = id("by")
    ),
    weights = capture_column("weights", frame, columns),
    subset = capture_column("subset", frame, columns),
    covariates = parse_covariates(frame, columns),
    columns = columns
  )
  for (measure in roles$measures) check_baseline(roles$covariates, measure[[1]], "outcome", columns)
  check_baseline(roles$covariates, treatment, "treatment", columns)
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

# Returns the trial: its labels, its samples with their moments, and what was left out.
# `powers` asks for each cluster's own cross-products; see ClusterProducts.java.
read_trial <- function(frame, roles, by_block = FALSE, powers = NULL) {
  settings <- read_settings(frame)
  check_roles(roles, settings)
  source <- if (is_database(frame$data)) {
    database_source(frame$data, roles, settings$impute)
  } else {
    frame_source(frame$data, roles, settings$impute)
  }
  engine_object()
  on.exit(source$close())
  single <- length(roles$measures) == 1 && is.null(roles$ids$by)
  census <- source$census(accumulate = single && settings$estimand == "individual" && !by_block)
  labels <- trial_labels(roles)
  early <- c(
    unlist(lapply(source$variables, `[[`, "notices"), recursive = FALSE),
    imputation_notice(source$variables)
  )
  design <- read_design(census, labels, settings, early)
  samples <- choose_samples(design, labels)
  usable <- which(vapply(samples, function(sample) is.null(sample$reason), NA))
  if (length(usable) == 0) abort_design(design, samples[[1]]$reason)
  moments <- source$moments(
    lapply(samples[usable], `[`, c("measure", "groups", "clusters_per_block")),
    list(
      estimand = settings$estimand, by_block = by_block, powers = powers,
      always = is.null(roles$ids$treatment)
    )
  )
  for (i in seq_along(usable)) samples[[usable[i]]]$moments <- moments[[i]]
  list(
    labels = labels, estimand = settings$estimand,
    control = design$arms$names[design$arms$control], covariates = source$covariate_names,
    samples = lapply(samples, function(sample) sample[names(sample) != "clusters_per_block"]),
    data_rows = if (is.data.frame(frame$data)) nrow(frame$data), dropped = design$dropped,
    notices = merged_notices(c(
      design$notices, lost_cluster_notices(design, labels, source$incomplete),
      lacking_arm_notices(samples, labels)
    ))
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
    covariates = colnames(roles$covariates$coding)
  )
}
