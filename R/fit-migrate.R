# Opens fits that earlier releases saved.

# Format 1 kept each comparison's two arms alone. Each becomes a sample of its own, so every number
# stays as it was; what needs the other arms, or counts that were not kept, asks for a refit.
from_format_1 <- function(fit) {
  old <- fit$trial$samples
  usable <- which(lengths(lapply(old, `[[`, "moments")) > 0)
  trial <- fit$trial
  trial$nest <- FALSE
  trial$arms <- c(trial$control, unique(pluck(old, "arm", "")))
  trial[c("roster", "clusters", "blocks", "keys")] <- format_1_roster(old[usable], trial)
  trial$samples <- lapply(old, format_1_sample, trial)
  trial$comparisons <- Map(format_1_comparison, old, seq_along(old), list(trial))
  trial$keys <- NULL
  fit$headcount <- format_1_headcount(old[estimated(fit)])
  trial$headcount <- format_1_headcount(old[usable])
  fit$trial <- trial
  fit$options$scale <- "difference"
  fit$migrated <- TRUE
  fit$format_version <- format_version
  if (weighs_two_arms_alone(fit)) {
    warn(
      "This fit was saved by a release that weighted each block by two arms alone, which can be ",
      "wrong with several arms. Its numbers are shown as they were: refit it with update()."
    )
  }
  fit
}

weighs_two_arms_alone <- function(fit) {
  by_weight <- !is.null(fit$trial$labels$blocks) && fit$options$model != "restricted" &&
    fit$trial$estimand != "block"
  length(fit$trial$arms) > 2 && (by_weight || fit$options$bound)
}

lacks_effective_sizes <- function(fit) isTRUE(fit$migrated) && !is.null(fit$trial$labels$weights)

abort_refit <- function(lacks) {
  abort("This fit was saved by an earlier release, and lacks ", lacks, ". Refit it with update().")
}

refit_note <- function(fit, lacks) {
  if (isTRUE(fit$migrated)) {
    paste0("This fit was saved by an earlier release. To ", lacks, ", refit it with update().")
  }
}

format_1_roster <- function(samples, trial) {
  gather <- function(get) do.call(c, lapply(samples, get))
  keys <- gather(function(s) s$cluster_keys)
  firsts <- match(sort(unique(keys)), keys)
  blocks <- gather(function(s) rep(s$blocks, s$moments$clusters_per_block))[firsts]
  arms <- gather(function(s) s$treated * arm_code(trial, s$arm))[firsts]
  list(
    list(per_block = tabulate(match(blocks, unique(blocks))), arm = as.integer(arms)),
    gather(function(s) s$clusters)[firsts], unique(blocks), keys[firsts]
  )
}

format_1_sample <- function(old, trial) {
  old$moments <- old$moments %||% list(
    clusters_per_block = integer(), covariates = 0, origin = 0, means = list(numeric()),
    within = list()
  )
  parts <- seq_along(old$moments$within)
  roster <- lapply(old$roster, `[`, old$roster$assigned > 0)
  list(
    moments = old$moments, units = match(old$cluster_keys, trial$keys) - 1L,
    part_arm = integer(length(parts)), part_block = match(old$blocks[parts], trial$blocks) - 1L,
    estimand = trial$estimand, low = NA_real_, high = NA_real_, binary = FALSE,
    events = numeric(), exposures = numeric(),
    losses = if (length(roster) > 0) list(
      per_block = tabulate(roster$block + 1), arm = roster$treated * arm_code(trial, old$arm),
      assigned = roster$assigned, lost = roster$lost, left_out = 0 * roster$lost
    )
  )
}

format_1_comparison <- function(old, sample, trial) {
  comparison <- list(
    outcome = old$outcome, arm = old$arm, subgroup = old$subgroup, measure = old$measure + 1L,
    sample = sample, reason = old$reason
  )
  if (is.null(old$moments)) {
    return(comparison)
  }
  sizes <- old$moments$size
  c(comparison, list(
    blocks = match(old$blocks, trial$blocks) - 1L, clusters = tabulate(old$treated + 1, 2),
    persons = c(sum(sizes[!old$treated]), sum(sizes[old$treated]))
  ))
}

format_1_headcount <- function(samples) {
  counts <- lapply(split(samples, pluck(samples, "measure", 0L)), function(own) {
    gather <- function(get) unlist(lapply(own, get), use.names = FALSE)
    list(
      nobs = sum(gather(function(s) s$moments$size)[!duplicated(gather(function(s) s$groups))]),
      n_clusters = length(unique(gather(function(s) s$cluster_keys))),
      n_blocks = length(unique(gather(function(s) s$blocks)))
    )
  })
  headcount(list(headcount = counts[[which.max(pluck(counts, "nobs", 0))]]))
}
