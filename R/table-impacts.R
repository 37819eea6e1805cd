# The numbers behind impact_table(), format_effect() and the forest plot: a row for each estimate of
# some fits. What each estimate is comes from the result record.

impact_numbers <- function(fits, sd = "control") {
  table <- do.call(rbind, Map(fit_numbers, fits, seq_along(fits), sd))
  plain_frame(table[order(
    first_seen(table$outcome), first_seen(table$term), !is.na(table$by), table$fit
  ), ])
}

first_seen <- function(x) match(x, x)

# The columns that say how to show a row, which tidy() leaves out.
display_columns <- c(
  "fit", "estimate_index", "arm_summary", "multiplier", "per", "calendar", "is_ratio", "weighted",
  "typical", "digits", "difference_name", "ratio_name", "ratio_letters", "treated_quartiles",
  "control_quartiles"
)

first_stage_columns <- c("first_stage", "first_stage.std.error", "f.statistic")

# The columns that tidy() has only if some result's family lists them.
extra_columns <- c(first_stage_columns, "icc_between")

# A fit that has `effects` stands for that table of effects; see table-effects.R.
fit_numbers <- function(fit, position, sd) {
  record <- result_record(fit$effects %||% fit)
  numbers <- if (is.null(fit$effects)) estimate_numbers(fit, sd) else effect_numbers(fit)
  columns <- c(
    list(
      fit = position, estimate_index = seq_len(nrow(record)), model = fit$name %||% "",
      weighted = is_weighted(fit$trial), is_ratio = record$exponentiate,
      digits = outcome_digits(fit$digits, record$outcome)
    ),
    record[c("arm_summary", "multiplier", "per", "calendar")], numbers
  )
  rows <- new_frame(lapply(columns, rep_len, nrow(record)))
  if (lacks(fit, "whole_sample") && is.null(fit$effects)) {
    rows <- rbind(earlier_overall(fit, rows), rows)
  }
  rows
}

outcome_digits <- function(digits, outcomes) {
  first_known(rep(NA_real_, length(outcomes)), digits[outcomes], digits[!has_name(digits)])
}

estimate_numbers <- function(fit, sd) {
  trial <- fit$trial
  table <- fit$estimates
  by <- trial$labels$by
  differences <- differences_beside(fit)
  has_size <- fit$record$has_sd & !fit$record$has_events
  sizes <- if (any(has_size) && !lacks(fit, "whole_sample_sd")) in_deviations(differences, sd)
  arms <- arm_numbers(differences %||% fit)
  c(
    list(
      outcome = variable_words(trial, table$outcome), term = arm_words(trial, table$term),
      control = arm_words(trial, trial$control),
      by = if (is.null(by)) NA_character_ else variable_words(trial, by),
      subgroup = if (is.null(by)) NA_character_ else subgroup_words(trial, table$subgroup),
      typical = arms$control_mean
    ),
    arms, difference_numbers(differences$estimates, differences$record, trial),
    family_of(fit)$ratio_numbers(fit), limit_columns(sizes, "effect_size", has_size),
    list(
      p.value = table$p.value, adj.p.value = adjusted_p(table$p.value, fit$p_adjust) %||% NA,
      interaction.p.value = interaction_p(fit)
    ),
    outcome_iccs(fit), first_stage_numbers(fit)
  )
}

# A fit of format 1 kept the whole sample's estimates, and nothing else of it.
earlier_overall <- function(fit, rows) {
  rows <- rows[!duplicated(rows[c("outcome", "term")]), ]
  rows[setdiff(names(Filter(is.numeric, rows)), c("fit", "multiplier", "digits"))] <- NA_real_
  rows[c("by", "subgroup")] <- NA_character_
  rows[c(effect_columns, "p.value")] <- fit$overall[c(effect_columns, "p.value")]
  rows
}

arm_numbers <- function(fit) {
  side <- function(prefix, i) {
    raw <- function(field) vapply(fit$details, function(detail) as.numeric(detail[[field]])[i], 0)
    counts <- fit$record[paste0(prefix, arm_counts_kept)]
    curves <- Map(curve_values, fit$trial$comparisons, fit$record$arm_summary)
    summaries <- list(
      mean = first_known(vapply(curves, \(both) as.numeric(both)[i], 0), raw("raw_means")),
      sd = raw("raw_sds"), quartiles = vapply(fit$trial$comparisons, quartile_cell, "", i)
    )
    c(counts, stats::setNames(summaries, paste0(prefix, names(summaries))))
  }
  c(side("treated_", 2), side("control_", 1))
}

ratio_beside_numbers <- function(fit) {
  ratios <- if (is_ratio(fit)) fit else ratio_beside(fit)
  ratio_numbers(ratios$estimates, ratios$record, fit$trial, fit$record$has_events | is_ratio(fit))
}

# NULL for a measure that is only a ratio.
differences_beside <- function(fit) {
  if (!is_ratio(fit)) fit else if (has_scale(fit$record, "difference")) on_scale(fit, "difference")
}

# Events also get a ratio. It is NULL where a fit of differences does not allow one.
ratio_beside <- function(fit) {
  # An index has no ratio, but a risk beside it has.
  fit$indices <- NULL
  if (any(fit$record$has_events)) {
    tryCatch(on_scale(fit, "ratio"), designate_error = function(cause) NULL)
  }
}

# In these two, `table` and `record` are NULL if there is no effect on that scale.
difference_numbers <- function(table, record, trial) {
  # The plain word serves percentages as well as means, and a note gives the unit.
  name <- sub("^risk difference$", "difference", labelled_measures(record, trial)$name)
  c(
    lapply(stats::setNames(nm = effect_columns), function(name) table[[name]] %||% NA_real_),
    list(difference_name = name)
  )
}

ratio_numbers <- function(table, record, trial, kept) {
  measure <- lapply(labelled_measures(record, trial), \(words) ifelse(kept, words, NA))
  c(
    list(ratio_name = measure$name, ratio_letters = measure$letters),
    limit_columns(if (!is.null(table)) exponentiated(table), "ratio", kept)
  )
}

limit_columns <- function(table, name, kept) {
  columns <- lapply(c("estimate", "conf.low", "conf.high"), function(column) {
    ifelse(kept, table[[column]] %||% NA_real_, NA_real_)
  })
  stats::setNames(columns, paste0(name, c("", ".low", ".high")))
}

first_stage_numbers <- function(fit) {
  stages <- vapply(fit$details, FUN.VALUE = numeric(3), function(detail) {
    as.numeric(c(detail$stages$estimate[2], detail$stages$std.error[2], detail$first_stage_f))[1:3]
  })
  stats::setNames(list(stages[1, ], stages[2, ], stages[3, ]), first_stage_columns)
}

interaction_p <- function(fit) {
  table <- fit$estimates
  tests <- if (!is.null(table$subgroup)) {
    tryCatch(group_tests(fit, "subgroups")$table, designate_error = function(cause) NULL)
  }
  family <- paste(table$term, table$outcome, sep = ":")
  as.numeric(tests$p.value)[match(family, unique(family))]
}

outcome_iccs <- function(fit) {
  trial <- fit$trial
  known <- any(fit$record$has_sd) && has_clusters(trial) && !lacks(fit, "weight_spread")
  design <- if (known && is.null(trial$labels$by)) describe_trial(fit)$design
  lapply(c(icc = "icc", icc_between = "icc_between"), function(name) {
    as.numeric(design[[name]])[match(seq_along(trial$comparisons), formed(trial))]
  })
}

contrast_words <- function(table) {
  several <- length(unique(stats::na.omit(table$control))) > 1
  ifelse(several & !is.na(table$control), paste(table$term, "vs", table$control), table$term)
}

# One outcome can be both a risk and a rate, which have different units.
unit_keys <- function(table) paste(table$outcome, table$arm_summary, table$difference_name)

# Each row's place under the headings of a table or a figure.
impact_paths <- function(table, with_outcome = length(unique(table$outcome)) > 1) {
  contrast <- contrast_words(table)
  lapply(seq_len(nrow(table)), function(i) {
    row <- table[i, ]
    siblings <- table$outcome == row$outcome & contrast == contrast[i]
    own <- if (!is.na(row$by)) {
      c(paste0(row$by, if (nzchar(row$model)) paste0(" (", row$model, ")")), row$subgroup)
    } else if (nzchar(row$model)) {
      row$model
    } else if (sum(siblings) > 1) {
      "Overall"
    }
    path <- c(if (any(contrast != contrast[1]) || is.na(row$control)) contrast[i], own)
    c(if (with_outcome || length(path) == 0) row$outcome, path)
  })
}
