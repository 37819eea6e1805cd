# From the census to a checked design: one entry for each group of rows, sorted by block and
# cluster.

read_design <- function(census, labels, settings, notices) {
  keys <- stats::setNames(census$keys, c("cluster", "block", "treatment", "subgroup"))
  first <- census$counts[[1]]
  active <- first$used + first$weight + first$outcome + first$covariate > 0
  ids <- stats::setNames(census$ids, names(keys))
  design <- list(ids = ids, counts = census$counts, keys = keys, nest = settings$nest)
  for (name in c("cluster", "block", "subgroup")) {
    if (!is.null(ids[[name]])) notices <- c(notices, id_notices(ids[[name]], keys[[name]][active]))
  }
  located <- active & !is.na(keys$cluster) & !is.na(keys$block)
  design$arms <- if (is.null(ids$treatment)) {
    list(keys = 1, names = "", control = 1L)
  } else {
    find_arms(ids$treatment, keys$treatment[active & !is.na(keys$treatment)], settings$control)
  }
  design$arm <- match(keys$treatment, design$arms$keys)
  design$dropped <- count_dropped(design, labels)
  design$notices <- c(notices, design$arms$notices, dropped_notices(design$dropped, labels))
  sorted <- which(located)
  sorted <- sorted[order(keys$block[sorted], keys$cluster[sorted], method = "radix")]
  design$unit <- integer(length(active))
  design$unit[sorted] <- cumsum(starts_run(keys$block[sorted]) | starts_run(keys$cluster[sorted]))
  if (!settings$nest) check_nesting(design, sorted, labels)
  sorted <- sorted[!is.na(design$arm[sorted])]
  check_assignment(design, sorted, labels)
  design$placed <- sorted[!is.na(keys$subgroup[sorted])]
  check_arm_count(design, labels)
  design
}

starts_run <- function(x) c(TRUE, x[-1] != x[-length(x)])[seq_along(x)]

# An error about the design also tells what was removed, and any oddity that may be its cause.
abort_design <- function(design, ...) {
  abort(paste(c(paste0(...), pluck(merged_notices(design$notices), "text", "")), collapse = "\n"))
}

# The names of the clusters or blocks of some groups. Without such a column, they are numbers.
group_ids <- function(design, name, groups) {
  keys <- design$keys[[name]][groups]
  if (is.null(design$ids[[name]])) as.integer(keys) else id_values(design$ids[[name]], keys)
}

cluster_names <- function(design, groups) {
  clusters <- group_ids(design, "cluster", groups)
  if (!design$nest) {
    return(clusters)
  }
  paste0(as_text(group_ids(design, "block", groups)), "/", as_text(clusters))
}

check_nesting <- function(design, sorted, labels) {
  firsts <- sorted[starts_run(design$unit[sorted])]
  clusters <- design$keys$cluster[firsts]
  if (!anyDuplicated(clusters)) {
    return(invisible())
  }
  repeated <- unique(clusters[duplicated(clusters)])
  example <- firsts[clusters == repeated[1]]
  blocks <- group_ids(design, "block", example)
  abort_design(
    design, "A cluster lies in one block, but ",
    named("cluster", group_ids(design, "cluster", example[1])), " of ", code(labels$clusters),
    " is in ", named("block", blocks), " of ", code(labels$blocks),
    if (length(repeated) > 1) {
      paste0(", and likewise ", named("cluster", id_values(design$ids$cluster, repeated[-1])))
    },
    ". If each block numbers its own clusters, set `nest = TRUE`. If these are one block spelt in ",
    "several ways, correct them. Also check that `clusters` and `blocks` are not swapped."
  )
}

check_assignment <- function(design, sorted, labels) {
  mixed <- sorted[!starts_run(design$unit[sorted]) & starts_run(design$arm[sorted])]
  if (length(mixed) > 0) {
    abort_design(
      design, "The treatment ", code(labels$treatment), " varies within ",
      named("cluster", unique(cluster_names(design, mixed))), " of ", code(labels$clusters),
      ". `clusters` must be the units that were assigned, and the treatment their assignment. ",
      "Correct those rows; if the column records who took part, see estimate_cace()."
    )
  }
}

check_arm_count <- function(design, labels) {
  if (length(design$placed) == 0) {
    abort_design(design, no_rows_left(labels))
  }
  if (is.null(design$arms$control)) {
    abort_design(
      design, "The treatment ", code(labels$treatment), " has only the ",
      named("arm", design$arms$names), " in the rows used. Two arms are needed",
      if (!is.null(labels$subset)) paste0("; check the subset ", code(labels$subset)), "."
    )
  }
}

no_rows_left <- function(labels) {
  paste0(
    "No rows are left to analyse",
    if (!is.null(labels$subset)) paste0(" in the subset ", code(labels$subset)), "."
  )
}
