# The constraint of an assignment: the kept set, the balance reached, and what to warn of.

most_scored <- 50000
most_constrained_clusters <- 5000

check_constrained_count <- function(clusters, schedule) {
  if (isTRUE(nrow(schedule) == clusters)) {
    abort(
      "With one cluster in each sequence, every assignment has the same balance score. Leave out ",
      "`balance`, and adjust for those covariates in the analysis."
    )
  }
  if (clusters > most_constrained_clusters) {
    abort(
      "`balance` is limited to ", counted(most_constrained_clusters), " clusters, but there are ",
      counted(clusters), ". Check that `clusters` is given, or balance by `blocks` instead."
    )
  }
}

read_constraint <- function(reply, columns, units, arms, keep) {
  varies <- pluck(reply$columns, "varies", NA)
  if (!any(varies)) {
    abort(
      "No covariate in `balance` differs between the clusters", if (!is.null(units$table$block)) {
        " of a block"
      }, ", so there is nothing to balance. Name others, or leave `balance` out."
    )
  }
  if (reply$kept < 2) {
    abort(
      "Only one of ", counted(length(reply$scores), "assignment"), " would be kept, which is no ",
      "random draw. Raise `keep`."
    )
  }
  means <- lapply(seq_along(arms), function(arm) {
    vapply(reply$columns[varies], function(column) column$means[arm], 0)
  })
  drawn_names <- units$names[order(units$sorted)]
  list(
    keep = keep, scores = reply$scores, cutoff = reply$cutoff, score = reply$score,
    kept = reply$kept, multiplier = reply$multiplier, terms = unique(columns$terms[varies]),
    column_words = columns$words[varies], has_categories = columns$has_categories,
    # A column for each cluster. It has a bit for each assignment and each arm but the first.
    members = do.call(cbind, lapply(reply$members[units$sorted], function(words) {
      words[-seq_len(length(words) / length(arms))]
    })),
    balance = new_frame(c(
      list(covariate = columns$names[varies]), stats::setNames(means, paste0(arms, "_mean")),
      list(std.difference = pluck(reply$columns[varies], "difference", 0))
    )),
    notices = c(
      columns$notices, constant_notice(columns$names[!varies], units), few_kept_notice(reply),
      chance_notice(reply$chance, drawn_names, arms), pairs_notice(reply$pairs, drawn_names)
    )
  )
}

# The assignments from which that of `x` was drawn, as arm names with a row for each cluster and a
# column for each assignment. NULL if there was no constraint.
kept_assignments <- function(x) {
  check_format(x)
  constraint <- x$constraint
  if (is.null(constraint)) {
    return(NULL)
  }
  arms <- names(x$shares)
  kept <- t(apply(constraint$members, 2, function(words) {
    # KeptSet.java leaves the sign bit of each word unused.
    bits <- matrix(matrix(as.integer(intToBits(words)), 32)[-32, ], ncol = length(arms) - 1)
    arms[1 + bits[seq_len(constraint$kept), , drop = FALSE] %*% seq_len(ncol(bits))]
  }))
  rownames(kept) <- x$clusters
  kept
}

constant_notice <- function(names, units) {
  if (length(names) > 0) {
    notice("unscored", covariates = names, blocked = !is.null(units$table$block))
  }
}

few_kept_notice <- function(reply) if (reply$few_kept) notice("few_kept", kept = reply$kept)

chance_notice <- function(chance, clusters, arms) {
  if (chance$matters) {
    notice("chance",
      cluster = clusters[chance$cluster + 1], arm = arms[chance$arm + 1], kept = chance$kept,
      free = chance$free
    )
  }
}

pairs_notice <- function(pairs, clusters) {
  if (pairs$count > 0) {
    notice("pairs",
      count = pairs$count, first = clusters[pairs$first + 1], second = clusters[pairs$second + 1],
      kept = pairs$kept, free = pairs$free
    )
  }
}
