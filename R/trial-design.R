# Names the codes in the engine's design, and words its refusals.

name_design <- function(design, source, roles, settings) {
  labels <- c(
    list(outcomes = pluck(lapply(roles$measures, function(x) x[1][[1]]), "label", "")),
    lapply(column_roles(roles), `[[`, "label"),
    list(covariates = dimnames(roles$covariates$coding)[[2]])
  )
  ids <- source$ids
  names(ids)[seq_along(id_roles)] <- id_roles
  keys <- design$keys
  refusal <- design$refusal
  if (!is.null(source$strata)) {
    keys[c("block", "periods")] <- source$strata$parts(keys$block)
    if (!is.null(refusal)) refusal[c("blocks", "periods")] <- source$strata$parts(refusal$blocks)
  }
  notices <- source$notices()
  for (name in names(ids)[lengths(ids) > 0 & names(ids) != "arm"]) {
    notices <- c(notices, id_notices(ids[[name]], keys[[name]]))
  }
  arms <- if (is.null(ids$arm)) {
    list(names = "", control = 1L)
  } else {
    find_arms(ids$arm, as.numeric(keys$arm), settings$control)
  }
  trial <- list(
    labels = labels, estimand = settings$estimand, nest = settings$nest, arms = arms$names,
    control = arms$names[arms$control], factors = arms$factors, roster = design$roster,
    clusters = known_ids(ids$cluster, keys$cluster), blocks = known_ids(ids$block, keys$block),
    dropped = dropped_table(design$losses, arms$names, labels)
  )
  trial$notices <- c(notices, arms$notices, dropped_notices(trial$dropped, labels))
  check_design(trial, refusal, ids, length(keys$subgroup))
  whole <- source$strata$whole_ids %||% source$ids
  trial <- family_of(trial)$complete_design(trial, ids, keys, whole, settings$baseline)
  if (!is.null(labels$by)) trial$subgroups <- id_names(ids$subgroup, keys$subgroup)
  trial
}

# Without such a column, clusters and blocks are numbers.
known_ids <- function(coded, keys) {
  if (is.null(coded)) keys else id_values(coded, if (is.object(coded$template)) keys + 0 else keys)
}

# The engine numbers its units, blocks and arms from 0.
unit_blocks <- function(trial, units) {
  trial$blocks[findInterval(units, cumsum(trial$roster$per_block)) + 1]
}

unit_names <- function(trial, units) family_of(trial)$unit_names(trial, units)

# The clusters that own some units.
cluster_names <- function(trial, units) {
  local_names(trial, trial$clusters[units + 1], unit_blocks(trial, units))
}

local_names <- function(trial, clusters, blocks) {
  if (trial$nest) paste0(as_text(blocks), "/", as_text(clusters)) else clusters
}

# An error about the design also tells what was removed, and any oddity that may be its cause.
abort_design <- function(trial, ...) {
  abort(paste(c(paste(c(...), collapse = ""), notice_texts(trial$notices)), collapse = "\n"))
}

check_design <- function(trial, refusal, ids, subgroups) {
  labels <- trial$labels
  if (!is.null(refusal)) {
    clusters <- known_ids(ids$cluster, refusal$clusters)
    blocks <- known_ids(ids$block, refusal$blocks)
    switch(refusal$problem,
      cluster_in_several_blocks = abort_design(trial, nesting_words(clusters, blocks, labels)),
      arm_varies_in_cluster = abort_varying_arm(
        trial, local_names(trial, clusters, blocks),
        if (!is.null(refusal$periods)) id_names(ids$periods, refusal$periods)
      ),
      too_many_estimates = abort_estimate_count(trial, subgroups),
      abort_design(trial, no_rows_left(labels))
    )
  }
  if (length(trial$control) == 0) {
    abort_design(
      trial, "The treatment ", code(labels$treatment), " has only the ", named("arm", trial$arms),
      " in the rows used. Two arms are needed",
      if (!is.null(labels$subset)) paste0("; check the subset ", code(labels$subset)), "."
    )
  }
}

abort_varying_arm <- function(trial, clusters, periods) {
  labels <- trial$labels
  where <- if (is.null(periods)) {
    named("cluster", clusters)
  } else {
    named("cluster-period", in_period(clusters, periods))
  }
  abort_design(
    trial, "The treatment ", code(labels$treatment), " varies within ", where, " of ",
    code(labels$clusters),
    if (length(trial$arms) > 2) paste("; its values are", listed(quoted(trial$arms), 8)),
    ". `clusters` must be the units that were assigned, and the treatment their assignment. ",
    if (is.null(periods)) {
      c(
        "Correct those rows; if the column records who took part, see estimate_cace(). If ",
        "clusters change condition over time, as in a stepped wedge, give the `periods`. If ",
        "persons were assigned within assigned clusters, see the two-stage trial in ",
        "vignette(\"designs\")."
      )
    } else {
      "Correct those rows, or choose `periods` that end where the treatment changes."
    }
  )
}

nesting_words <- function(clusters, blocks, labels) {
  paste0(
    "A cluster lies in one block, but ", named("cluster", clusters[1]), " of ",
    code(labels$clusters), " is in ", named("block", blocks), " of ", code(labels$blocks),
    if (length(clusters) > 1) paste0(", and likewise ", named("cluster", clusters[-1])),
    ". If each block numbers its own clusters, set `nest = TRUE`. If these are one block spelt in ",
    "several ways, correct them. Also check that `clusters` and `blocks` are not swapped."
  )
}

abort_estimate_count <- function(trial, subgroups) {
  count <- length(trial$labels$outcomes) * as.numeric(subgroups) * (length(trial$arms) - 1)
  abort(
    "This call asks for ", counted(count), " estimates; the most is 2,000.",
    if (!is.null(trial$labels$by)) {
      paste0(
        " ", code(trial$labels$by), " has ", counted(subgroups, "value"),
        ": group them, for example with cut()."
      )
    }
  )
}

no_rows_left <- function(labels) notice_texts(notice("no_rows", subset = labels$subset))
