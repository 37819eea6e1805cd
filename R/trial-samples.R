# One sample for each outcome, subgroup and treatment arm: the groups of rows that its estimate
# uses.

most_estimates <- 2000

choose_samples <- function(design, labels) {
  subgroups <- distinct_keys(design$keys$subgroup[design$placed])
  names <- if (!is.null(labels$by)) id_names(design$ids$subgroup, subgroups)
  members <- split(design$placed, structure(
    match(design$keys$subgroup[design$placed], subgroups),
    levels = as.character(seq_along(subgroups)), class = "factor"
  ))
  arms <- seq_along(design$arms$keys)
  if (length(arms) > 1) arms <- arms[-design$arms$control]
  check_estimate_count(length(design$counts) * length(subgroups) * length(arms), subgroups, labels)
  samples <- list()
  for (measure in seq_along(design$counts)) {
    for (subgroup in seq_along(subgroups)) {
      for (arm in arms) {
        samples[[length(samples) + 1]] <- c(
          list(
            outcome = labels$outcomes[measure], arm = design$arms$names[arm],
            subgroup = names[subgroup], measure = measure - 1L
          ),
          choose_sample(design, design$counts[[measure]], members[[subgroup]], arm, labels)
        )
      }
    }
  }
  samples
}

check_estimate_count <- function(count, subgroups, labels) {
  if (count > most_estimates) {
    abort(
      "This call asks for ", counted(count), " estimates; the most is ", counted(most_estimates),
      ".",
      if (!is.null(labels$by)) {
        paste0(
          " ", code(labels$by), " has ", counted(length(subgroups), "value"),
          ": group them, for example with cut()."
        )
      }
    )
  }
}

choose_sample <- function(design, counts, groups, arm, labels) {
  control <- design$arms$control
  groups <- groups[design$arm[groups] == arm | design$arm[groups] == control]
  treated <- design$arm[groups] == arm
  block <- cumsum(starts_run(design$keys$block[groups]))
  used <- counts$used[groups]
  seen <- used > 0
  in_block <- function(chosen) tabulate(block[chosen], max(0, block))
  per_block <- in_block(seen)
  treated_per_block <- in_block(seen & treated)
  # A population has no assignment, and so keeps every block.
  whole <- per_block > 0 & (arm == control | treated_per_block > 0 & treated_per_block < per_block)
  if (!any(whole)) {
    hint <- if (any(counts$covariate[groups] > 0)) {
      " Rows were lost to missing covariates; `missing_covariates = \"impute\"` keeps them."
    }
    return(list(reason = paste0(no_sample_reason(design, treated[seen], arm, labels), hint)))
  }
  kept <- seen & whole[block]
  block_groups <- groups[starts_run(block)]
  lost <- counts$outcome[groups] + counts$covariate[groups] + counts$weight[groups]
  list(
    groups = groups[kept] - 1L, clusters_per_block = per_block[whole], treated = treated[kept],
    cluster_keys = design$unit[groups[kept]], clusters = cluster_names(design, groups[kept]),
    blocks = group_ids(design, "block", block_groups[whole]),
    lacking = group_ids(design, "block", block_groups[!whole & per_block > 0]),
    roster = list(block = block - 1L, treated = treated, assigned = used + lost, lost = lost)
  )
}

no_sample_reason <- function(design, treated, arm, labels) {
  if (length(treated) == 0) {
    return(no_rows_left(labels))
  }
  if (all(treated) || !any(treated)) {
    absent <- design$arms$names[if (all(treated)) design$arms$control else arm]
    return(paste0(
      "The ", named("arm", absent), " of ", code(labels$treatment), " has no rows left, so only ",
      "one arm remains."
    ))
  }
  paste0(
    "No block of ", code(labels$blocks), " has both arms. `blocks` must be the groups within ",
    "which clusters were assigned."
  )
}

# Names a sample by what sets it apart from the others.
sample_names <- function(samples, always_arm = FALSE) {
  if (length(samples) == 1) {
    return(if (always_arm) samples[[1]]$arm else "")
  }
  parts <- lapply(c("outcome", "arm", "subgroup"), function(field) pluck(samples, field, ""))
  varies <- vapply(parts, function(part) any(part != part[1]), NA)
  varies[2] <- varies[2] || always_arm
  if (any(varies)) do.call(paste, c(parts[varies], sep = ":")) else character(length(samples))
}

# "For math:small, ..." where a fit has several estimates.
about <- function(name, text) if (nzchar(name)) paste0("For ", name, ": ", text) else text
