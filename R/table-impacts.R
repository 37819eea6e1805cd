# The numbers behind impact_table(), format_effect() and the forest plot: a row for each estimate of
# some results. What each estimate is comes from the result record.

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
  "control_quartiles", "described", "rounding_error", "tallied", "unit_name", "treated_respondents",
  "control_respondents"
)

first_stage_columns <- c("first_stage", "first_stage.std.error", "f.statistic")

# The columns that tidy() has only if some result's family lists them.
extra_columns <- c(first_stage_columns, "icc_between")

fit_numbers <- function(x, position, sd) {
  record <- x$record
  columns <- c(
    list(
      fit = position, estimate_index = seq_len(nrow(record)), model = x$name %||% "",
      weighted = is_weighted(x$trial), is_ratio = record$exponentiate,
      unit_name = family_of(x)$unit_name,
      tallied = !is_weighted(x$trial) && is.null(c(x$trial$people, x$trial$imputation)),
      digits = outcome_digits(x$digits, record$outcome)
    ),
    record[c("arm_summary", "multiplier", "per", "calendar")], result_numbers(x, sd)
  )
  beside <- check_numbers(x)
  columns[names(beside)] <- beside
  rows <- new_frame(lapply(columns, rep_len, nrow(record)))
  if (is_fit(x) && lacks(x, "whole_sample")) rbind(earlier_overall(x, rows), rows) else rows
}

# Every column, with what a result's `estimates` alone say. Each kind of result then adds to these.
# A row is `described` if its arms have summaries; its decimals suit its `rounding_error`.
plain_numbers <- function(x) {
  table <- x$estimates
  ratios <- is_ratio(x)
  absent <- function(names, value = NA_real_) sapply(names, \(name) value, simplify = FALSE)
  c(
    absent(c("outcome", "term", "control", "by", "subgroup"), NA_character_), absent("typical"),
    arm_numbers(unknown_arms(1)),
    difference_numbers(if (!ratios) table, if (!ratios) x$record, x$trial),
    ratio_numbers(if (ratios) table, if (ratios) x$record, x$trial, x$record$exponentiate),
    limit_columns(NULL, "effect_size", FALSE),
    list(p.value = table[["p.value"]] %||% NA_real_, adj.p.value = table[["adj.p.value"]] %||% NA),
    absent(c("interaction.p.value", "icc", "icc_between", first_stage_columns, check_columns)),
    list(described = FALSE)
  )
}

# The words that place each row of a result that compares arms with the control.
key_numbers <- function(x) {
  trial <- x$trial
  table <- x$estimates
  by <- trial$labels$by
  list(
    outcome = variable_words(trial, table$outcome), term = arm_words(trial, table$term),
    control = arm_words(trial, trial$control),
    by = if (is.null(by)) NA_character_ else code_words(trial, by),
    subgroup = if (is.null(by)) NA_character_ else subgroup_words(trial, table$subgroup)
  )
}

outcome_digits <- function(digits, outcomes) {
  first_known(rep(NA_real_, length(outcomes)), digits[outcomes], digits[!has_name(digits)])
}

#' @rawNamespace S3method(result_numbers, designate_fit, estimate_numbers)
estimate_numbers <- function(x, sd) {
  differences <- differences_beside(x)
  has_size <- x$record$has_sd & !x$record$has_events
  sizes <- if (any(has_size) && !lacks(x, "whole_sample_sd")) in_deviations(differences, sd)
  # An undefined ratio has no means, but its difference has.
  arms <- (differences %||% x)$arms
  own <- c(
    key_numbers(x), arm_numbers(arms), list(described = TRUE, typical = arms$control_mean),
    difference_numbers(differences$estimates, differences$record, x$trial),
    family_of(x)$ratio_numbers(x), limit_columns(sizes, "effect_size", has_size),
    list(
      adj.p.value = family_adjusted_p(x) %||% NA,
      interaction.p.value = interaction_p(x)
    ),
    outcome_iccs(x), first_stage_numbers(x)
  )
  replace(plain_numbers(x), names(own), own)
}

# A fit of format 1 kept the whole sample's estimates, and nothing else of it.
earlier_overall <- function(fit, rows) {
  rows <- rows[!duplicated(rows[c("outcome", "term")]), ]
  rows[setdiff(names(Filter(is.numeric, rows)), c("fit", "multiplier", "digits"))] <- NA_real_
  rows[c("by", "subgroup")] <- NA_character_
  rows[c(effect_columns, "p.value")] <- fit$overall[c(effect_columns, "p.value")]
  rows$rounding_error <- rows$std.error
  rows
}

arm_numbers <- function(arms) {
  side <- function(prefix) {
    quartiles <- apply(as.matrix(arms[paste0(prefix, arm_quartiles)]), 1, quartile_cell)
    c(
      arms[paste0(prefix, setdiff(arm_figures, arm_quartiles))],
      stats::setNames(list(unname(quartiles)), paste0(prefix, "quartiles"))
    )
  }
  c(side("treated_"), side("control_"))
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
    list(difference_name = name, rounding_error = table[["std.error"]] %||% NA_real_)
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

# One outcome can be both a risk and a rate, which have different units. Visits share theirs.
unit_keys <- function(table) {
  paste(first_known(table$unit_name, table$outcome), table$arm_summary, table$difference_name)
}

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
