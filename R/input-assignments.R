# The set of assignments that randomization_test() is given, in the engine's codes.

# NULL stands for every assignment within the fit's blocks.
read_assignments <- function(given, trial, draws) {
  drawn <- inherits(given, "designate_assignment")
  set <- if (drawn) kept_assignments(given) else check_assignment_matrix(given)
  family_of(trial)$read_assignments(set, if (drawn) given, trial, draws)
}

# `given` is the result of assign_clusters(), if the `set` came from one.
read_assigned_arms <- function(set, given, trial, draws) {
  if (!is.null(given$schedule)) {
    abort("`assignments` deals out the sequences of a schedule, so the fit needs `periods`.")
  }
  if (is.null(set)) {
    return(check_unconstrained(given, trial))
  }
  set <- set[assignment_rows(rownames(set), trial), , drop = FALSE]
  codes <- assigned_codes(set, trial, names(given$shares))
  differing <- engine("match_assignments", roster = trial$roster, arms = as.vector(codes))$differing
  if (length(differing) > 0) abort_not_in_set(trial, differing)
  drawn_from(codes, draws)
}

drawn_from <- function(codes, draws) {
  exact <- ncol(codes) <= draws
  used <- if (exact) seq_len(ncol(codes)) else sample.int(ncol(codes), draws, replace = TRUE)
  list(arms = as.vector(codes[, used]), count = length(used), size = ncol(codes), exact = exact)
}

check_assignment_matrix <- function(given) {
  if (is.data.frame(given)) given <- as.matrix(given)
  if (!is.matrix(given) || !is.atomic(given) || is.null(rownames(given)) || ncol(given) < 2) {
    abort(
      "`assignments` must be the result of assign_clusters(), or a matrix with a row for each ",
      "cluster, the clusters' ids as row names, and a column for each of two or more assignments."
    )
  }
  repeated <- unique(rownames(given)[duplicated(rownames(given))])
  if (length(repeated) > 0) {
    abort("`assignments` has several rows for ", named("cluster", repeated), ". Keep one of each.")
  }
  given
}

# Each cluster's first unit, in the engine's order of the clusters.
first_units <- function(trial) trial$sequences$first_units %||% (seq_along(trial$roster$arm) - 1)

assignment_rows <- function(ids, trial) {
  clusters <- cluster_names(trial, first_units(trial))
  rows <- match(as_text(clusters), ids)
  rows[is.na(rows)] <- match(squished(as_text(clusters[is.na(rows)])), squished(clean_text(ids)))
  # As a row name, R writes 100000 as 1e+05.
  rows[is.na(rows)] <- match(as.character(clusters[is.na(rows)]), ids)
  if (anyNA(rows)) {
    abort(
      "`assignments` lacks the fit's ", named("cluster", clusters[is.na(rows)]), ". Its ids are ",
      listed(quoted(ids), 3), "; they must be those of the fit's `clusters`",
      if (trial$nest) ", written as \"block/cluster\"", "."
    )
  }
  rows
}

# Two arms may go by other names than the fit's, if it is known which is the control.
assigned_codes <- function(set, trial, drawn_arms = NULL) {
  values <- unique(as.vector(set))
  if (anyNA(values)) abort("`assignments` has missing values. Every cluster needs an arm.")
  codes <- arm_code(trial, as_text(values))
  pair <- drawn_arms %||% if (!is.character(values)) 0:1
  if (anyNA(codes) && length(trial$arms) == 2 && length(pair) == 2) {
    codes <- arm_code(trial, union(trial$control, trial$arms))[match(values, pair)]
  }
  if (anyNA(codes)) {
    abort(
      "`assignments` has the ", named("arm", values[is.na(codes)]), ", but the fit's are ",
      listed(quoted(trial$arms)), ". Use the same names in both, and fit all the trial's arms."
    )
  }
  matrix(codes[match(set, values)], NROW(set))
}

abort_not_in_set <- function(trial, differing) {
  abort(
    "The fit's assignment is not among `assignments`: the nearest differs in ",
    named("cluster", cluster_names(trial, differing)), ". Give the set from ",
    "which it was drawn, and check ", code(trial$labels$treatment), " and `control`."
  )
}

check_drawn_blocks <- function(drawn, rows, trial) {
  theirs <- (drawn$table$block %||% rep(1, nrow(drawn$table)))[rows]
  theirs <- match(theirs, theirs)
  ours <- unit_blocks(trial, first_units(trial))
  if (!identical(theirs, match(ours, ours))) {
    blocks <- drawn$labels$blocks
    abort(
      "The fit's blocks are not those within which `assignments` was drawn. Refit with ",
      if (is.null(blocks)) "no `blocks`" else code(paste("blocks =", blocks)), "."
    )
  }
}

check_unconstrained <- function(drawn, trial) {
  rows <- assignment_rows(drawn$clusters, trial)
  check_drawn_blocks(drawn, rows, trial)
  codes <- assigned_codes(as.character(drawn$table$arm[rows]), trial, names(drawn$shares))
  reply <- engine("match_assignments", roster = trial$roster, arms = as.vector(codes))
  if (!reply$first_permutes) abort_not_in_set(trial, reply$differing)
  NULL
}
