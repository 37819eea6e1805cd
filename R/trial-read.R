# The input layer that every exported function shares.
#
# A source, which is a data frame or a database table, provides a `census()` of the groups of rows
# that share cluster, block, arm and subgroup, and then the `moments()` of samples of those groups.
# A measure is a list of outcomes that are analysed on the same rows.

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
  on.exit(clear_engine())
  single <- length(roles$measures) == 1 && is.null(roles$ids$by)
  census <- source$passes$census(single && settings$estimand == "individual" && !by_block)
  census$ids <- source$ids
  labels <- trial_labels(roles)
  design <- read_design(census, labels, settings, source$notices())
  samples <- choose_samples(design, labels)
  usable <- which(vapply(samples, function(sample) is.null(sample$reason), NA))
  if (length(usable) == 0) abort_design(design, samples[[1]]$reason)
  moments <- source$passes$moments(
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
    fingerprints = source$fingerprints(),
    data_rows = if (is.data.frame(frame$data)) nrow(frame$data), dropped = design$dropped,
    notices = merged_notices(c(
      design$notices, lost_cluster_notices(design, labels, source$incomplete),
      lacking_arm_notices(samples, labels)
    ))
  )
}
