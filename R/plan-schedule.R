# Reads a schedule of sequences by periods, and the arguments that go with one.

most_scheduled_periods <- 500

check_period_count <- function(periods, most = most_scheduled_periods) {
  if (periods > most) {
    abort(
      "The schedule has ", counted(periods, "period"), ", and the limit is ", most,
      ". Use fewer, longer periods."
    )
  }
}

named_schedule <- function(schedule) {
  dimnames(schedule) <- list(
    sequence = rownames(schedule) %||% seq_len(nrow(schedule)),
    period = colnames(schedule) %||% seq_len(ncol(schedule))
  )
  schedule
}

check_schedule <- function(schedule, clusters = Inf) {
  if (is.data.frame(schedule)) schedule <- as.matrix(schedule)
  shaped <- is.matrix(schedule) && (is.numeric(schedule) || is.logical(schedule))
  if (!shaped || nrow(schedule) < 2 || ncol(schedule) < 1) {
    abort(
      "`schedule` must be a numeric matrix with a row for each of two or more sequences and a ",
      "column for each period, such as stepped_wedge(4), crossover() or rbind(c(0, 0), c(0, 1))."
    )
  }
  check_period_count(ncol(schedule))
  if (clusters < nrow(schedule)) {
    abort(
      "The `schedule` has ", nrow(schedule), " sequences, and each needs a cluster, but there ",
      "are only ", counted(clusters, "cluster"), ". Use fewer sequences, or check `clusters`."
    )
  }
  strange <- setdiff(schedule[!is.na(schedule)], 0:1)
  if (length(strange) > 0) {
    abort(
      "`schedule` has the ", named("value", strange), ". Write 1 for treatment, 0 for control and ",
      "NA for a period that is not observed; a trial over time has two conditions."
    )
  }
  # rbind() names only some of the rows, or gives a repeated row its name twice.
  names <- rownames(schedule) %||% character(nrow(schedule))
  blank <- is.na(names) | names == ""
  rownames(schedule) <- make.unique(replace(names, blank, which(blank)))
  check_comparable(named_schedule(schedule + 0))
}

has_comparison <- function(schedule) {
  any(colSums(schedule, na.rm = TRUE) > 0 & colSums(1 - schedule, na.rm = TRUE) > 0)
}

check_comparable <- function(schedule) {
  unseen <- rownames(schedule)[rowSums(!is.na(schedule)) == 0]
  if (length(unseen) > 0) {
    abort("`schedule` never observes ", named("sequence", unseen), ". Leave out such rows.")
  }
  if (!has_comparison(schedule)) {
    abort(
      "No period of `schedule` has both conditions, so treatment cannot be told from time. Its ",
      "rows must be the sequences, and its columns the periods."
    )
  }
  schedule
}

# The sequences as the engine reads them.
schedule_rows <- function(schedule) {
  if (!is.null(schedule)) {
    schedule[is.na(schedule)] <- -1
    lapply(seq_len(nrow(schedule)), function(row) unname(schedule[row, ]))
  }
}

# `given` has the names of the arguments that the caller gave.
check_schedule_arguments <- function(schedule, given, only_with, only_without) {
  stray <- intersect(given, if (is.null(schedule)) only_with else only_without)
  if (length(stray) == 0) {
    return(invisible())
  }
  subject <- paste(listed(code(stray)), if (length(stray) > 1) "apply" else "applies")
  if (is.null(schedule)) {
    abort(subject, " only to a trial over time. Give its `schedule`, such as stepped_wedge(4).")
  }
  abort(
    subject, " only without a `schedule`, whose sequences say who is treated when. To give a ",
    "sequence more of the clusters, repeat its row."
  )
}
