# The parts of a report on a trial over time, after the CONSORT extension for stepped wedges.

period_flow_part <- function(main, figure) {
  trial <- main$trial
  index <- formed(trial)[1]
  outcome <- trial$comparisons[[index]]$outcome
  table <- period_table(trial, index)
  report_part("Design and flow", list(
    sentences(
      allocation_sentences(trial), subset_words(trial), uncounted_words(trial, outcome),
      period_loss_sentence(trial, table$losses, outcome)
    ),
    figure(staircase_plot(main, outcome), paste(
      "The condition of each of the", noun_words(trial, "clusters"), "in each period"
    )),
    period_exhibit(main, index, table)
  ))
}

allocation_sentences <- function(trial) {
  sizes <- trial$sequences$sizes
  starts <- vapply(trial$sequences$conditions, match, 0L, x = 1)
  c(
    paste0(
      "The trial is ", layout_words(trial), ". The ",
      if (has_two_arms(trial)) "arms" else "sequences", " have ",
      if (all(sizes == sizes[1])) {
        paste(tally_words(trial, sizes[1], "clusters"), "each.")
      } else {
        paste0(listed(counted(sizes), 20), " ", noun_words(trial, "clusters"), ".")
      }
    ),
    if (trial$sequences$layout == "stepped_wedge") {
      paste0(
        "Treatment is first recorded in ",
        level_list_words("period", period_words(trial)[sort(unique(starts))], 20),
        if (anyNA(starts)) paste("; in", counted(sum(is.na(starts)), "sequence"), "it never is"),
        "."
      )
    }
  )
}

period_loss_sentence <- function(trial, losses, outcome) {
  totals <- colSums(losses[c("persons_assigned", "persons_lost", "persons_left_out")])
  parts <- paste(counted(totals[-1]), c("had no outcome", "lacked a covariate or a weight"))
  paste0(
    "The data have ", counted(totals[1], "record"), " of ",
    paste(c(counted(trial$people$in_data), noun_words(trial, "persons")), collapse = " "),
    ", counting each once in a period. For ", quoted_labels(trial, outcome), ", ",
    if (any(totals[-1] > 0)) listed(parts[totals[-1] > 0]) else "all are usable", "."
  )
}

# Each condition in each period, which shows the trend over time and any losses.
period_exhibit <- function(fit, index, table) {
  trial <- fit$trial
  row <- fit_numbers(fit, 1, "control")[index, ]
  rows <- row[rep(1, length(trial$periods)), ]
  lossy <- any(table$losses$persons_lost + table$losses$persons_left_out > 0)
  conditions <- c(treated_ = trial$comparisons[[index]]$arm, control_ = trial$control)
  in_order <- function(cells, condition) {
    cells[match(paste(trial$periods, condition), paste(cells$period, cells$condition)), ]
  }
  # A parallel trial shows each arm throughout, though both are untreated at the baseline.
  by_arm <- has_two_arms(trial)
  cells <- table$conditions
  if (by_arm) cells <- replace(table$cells, "condition", sequence_arms(trial)[table$cells$sequence])
  shared <- by_arm & !trial$periods %in%
    table$losses$period[table$losses$condition != trial$control]
  fields <- c(arm_counts_kept, "mean", "sd")
  for (prefix in names(conditions)) {
    rows[paste0(prefix, fields)] <- in_order(cells, conditions[[prefix]])[fields]
  }
  columns <- lapply(names(conditions), function(prefix) {
    own <- arm_columns(
      rows, prefix, c("clusters", "persons", "summary"), capitalized(noun_words(trial, "clusters"))
    )
    own <- lapply(own, replace, is.na(rows[[paste0(prefix, "clusters")]]), "")
    losses <- in_order(table$losses, conditions[[prefix]])
    lost <- losses$persons_lost + losses$persons_left_out
    c(own, if (lossy) list("Not usable" = ifelse(is.na(lost) | shared, "", counted(lost))))
  })
  figures_exhibit(
    paste(in_quotes(row$outcome), "in each period, by", if (by_arm) "arm" else "condition"),
    period_name(trial),
    list(period_words(trial)), unlist(columns, recursive = FALSE),
    spans = c("", rep(c(row$term, row$control), lengths(columns))),
    notes = c(
      paste0(
        "The summaries are unadjusted", if (row$weighted) ", and weighted except for the counts",
        "."
      ),
      if (!by_arm) "A blank means that the period has no data in that condition.",
      if (lossy) "Those not usable lack the outcome, a covariate or a weight.",
      if (is_rate(row)) rate_words(fit, display_units(row))
    )
  )
}

# A stepped wedge's effects by duration, unless they cannot be had or the user gave some.
default_over_time <- function(main, effects) {
  wedge <- identical(main$trial$sequences$layout, "stepped_wedge")
  if (wedge && !any(pluck(effects, "over_time", NA))) {
    # The table's own notes carry its warnings.
    table <- tryCatch(
      suppressWarnings(effects_over_time(main), "designate_warning"),
      designate_error = function(cause) NULL
    )
    if (nlevels(table$duration) > 2) list(as_result(table))
  }
}
