# Reads a trial through the engine, for every exported function that takes data.
#
# A source, which is a data frame or a database table, has `passes` that give the engine its rows or
# their sums. The engine works out the design and keeps a *sample* for each measure and subgroup:
# the moments of all its arms. A measure is a list of outcomes that are analysed on the same rows.
# A *comparison* is one arm of a sample against the control.

# Returns the trial. With `options`, its attribute `fitted` has the engine's estimates.
# `powers` asks for each cluster's own cross-products; see ClusterProducts.java.
# With `bounds`, the samples are of everyone assigned, and the trial has each comparison's `bounds`.
read_trial <- function(frame, roles, options = NULL, alpha = 0.05, powers = NULL, bounds = FALSE) {
  settings <- read_settings(frame)
  check_roles(roles, settings)
  source <- if (is_database(frame$data)) {
    database_source(frame$data, roles, settings$impute)
  } else {
    frame_source(frame$data, roles, settings$impute)
  }
  engine_object()
  on.exit(clear_engine())
  needs <- list(
    nest = settings$nest, estimand = settings$estimand, powers = powers,
    by_block = identical(options$slopes, "block"), always = is.null(roles$ids$treatment),
    bounds = if (bounds) TRUE
  )
  design <- source$passes$design(needs)
  trial <- name_design(design, source, trial_labels(roles), settings)
  source$passes$complete(needs)
  reply <- do.call(
    engine, c(list("finish", options = options, alpha = alpha), comparison_codes(trial))
  )
  if (is.null(reply$outlines)) reply <- c(reply, engine("estimates"))
  trial <- with_outlines(trial, reply)
  trial$bounds <- reply$bounds
  trial$covariates <- source$covariate_names
  trial$baseline <- baseline_variables(source$variables, roles$covariates$coding)
  trial$imputed <- imputed_covariates(source$variables, roles$covariates$coding, trial$samples)
  trial$column_labels <- source$column_labels
  trial$fingerprints <- source$fingerprints()
  trial$data_rows <- if (is.data.frame(frame$data)) nrow(frame$data)
  trial$notices <- c(trial$notices, imputation_notice(trial$imputed))
  trial <- with_index_records(trial, roles$measures)
  trial$notices <- merged_notices(c(
    trial$notices, lost_cluster_notices(trial, design$losses, source$incomplete),
    lacking_arm_notices(trial), cancelled_weights_notice(trial)
  ))
  if (!is.null(options)) attr(trial, "fitted") <- reply[names(reply) != "samples"]
  trial
}

with_outlines <- function(trial, reply) {
  trial$samples <- reply$samples
  trial$headcount <- headcount(reply)
  trial$comparisons <- Map(function(comparison, outline) {
    if (is.null(outline$problem)) {
      return(c(comparison, outline))
    }
    c(comparison, list(reason = no_comparison_reason(trial, comparison, outline$problem)))
  }, trial$comparisons, reply$outlines)
  if (length(trial$arms) > 1 && length(formed(trial)) == 0) {
    abort_design(trial, trial$comparisons[[1]]$reason)
  }
  trial
}

headcount <- function(reply) {
  counts <- reply$headcount
  if (counts$nobs <= .Machine$integer.max) counts$nobs <- as.integer(counts$nobs)
  counts
}
