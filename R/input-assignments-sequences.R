# The assignments that randomization_test() is given for a trial over time. The set's `conditions`
# are its sequences by periods, and `actual` has each cluster's sequence.

# `drawn` is the result of assign_clusters(), if the set is from one.
read_assigned_sequences <- function(set, drawn, trial, draws) {
  rows <- assignment_rows(drawn$clusters %||% rownames(set), trial)
  seen <- observed_conditions(trial)
  if (is.null(drawn)) {
    codes <- sequence_numbers(set[rows, , drop = FALSE], trial)
    conditions <- do.call(rbind, trial$sequences$conditions)
    agreeing <- matrix(
      agreeing_sequences(seen, conditions)[cbind(c(row(codes)), c(codes))], nrow(seen)
    )
    actual <- codes[, which.max(colSums(agreeing))]
  } else {
    actual <- as.integer(drawn$table$arm)[rows]
    conditions <- drawn_conditions(drawn, actual, seen)
  }
  differing <- !agreeing_sequences(seen, conditions)[cbind(seq_along(actual), actual)]
  if (any(differing)) abort_not_in_set(trial, first_units(trial)[differing])
  if (is.null(set)) {
    check_drawn_blocks(drawn, rows, trial)
    return(NULL)
  }
  if (!is.null(drawn)) {
    codes <- matrix(match(set[rows, ], names(drawn$shares)), length(rows))
    check_known_sequences(conditions, codes, names(drawn$shares))
  }
  c(
    drawn_from(codes - 1L, draws),
    list(conditions = as.integer(t(conditions)), actual = actual - 1L)
  )
}

# Clusters by periods: 1 if treated, 0 if not, and NA if not observed.
observed_conditions <- function(trial) {
  timeline <- trial$roster$timeline
  seen <- matrix(NA, length(first_units(trial)), length(trial$periods))
  periods <- unit_periods(trial, seq_along(timeline$cluster) - 1)
  replace(seen, cbind(timeline$cluster + 1, periods), trial$roster$arm == timeline$treated) + 0
}

# Clusters by sequences: whether the cluster followed the sequence wherever it was observed.
agreeing_sequences <- function(seen, conditions) {
  apply(conditions, 1, function(own) colSums(t(seen) != own, na.rm = TRUE) == 0)
}

sequence_numbers <- function(set, trial) {
  count <- length(trial$sequences$sizes)
  if (count == 2 && !is.character(set) && all(set %in% 0:1)) set <- 2 - set
  codes <- match(set, seq_len(count))
  if (anyNA(codes)) {
    abort(
      "With `periods`, `assignments` must hold the numbers of the fit's sequences, from 1 to ",
      count, ", as describe_trial() gives them. It has ",
      listed(quoted(as_text(unique(set[is.na(codes)]))), 4), "."
    )
  }
  matrix(codes, nrow(set))
}

# The schedule says what each arm is, if it has the fit's periods. Where it does not say, an arm is
# what most of its clusters show, and -1 where none is seen.
drawn_conditions <- function(drawn, actual, seen) {
  conditions <- matrix(-1, length(drawn$shares), ncol(seen))
  for (arm in unique(actual)) {
    shown <- round(colMeans(seen[actual == arm, , drop = FALSE], na.rm = TRUE))
    conditions[arm, ] <- first_known(shown, -1)
  }
  planned <- drawn$schedule
  if (identical(dim(planned), dim(conditions))) conditions[] <- first_known(
    c(planned), c(conditions)
  )
  conditions
}

check_known_sequences <- function(conditions, codes, names) {
  unknown <- intersect(which(rowSums(conditions >= 0) == 0), codes)
  if (length(unknown) > 0) {
    abort(
      "No cluster of the fit was assigned to ", named("sequence", names[unknown]), " of ",
      "`assignments`, so its conditions in the fit's periods are not known. Fit all the trial's ",
      "clusters, or all the periods of its schedule."
    )
  }
}
