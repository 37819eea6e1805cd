# The numbers behind impact_table() and the forest plot: a row for each estimate of some fits.

# Names the fits that answer the same question. A subset goes by its own words, if others lack it.
named_fits <- function(fits) {
  given <- names(fits) %||% pluck(fits, "given_name", "")
  labels <- lapply(fits, function(fit) fit$trial$labels)
  subsets <- pluck(labels, "subset", "")
  question <- paste(pluck(labels, "by", ""), subsets, sep = "\n")
  for (i in seq_along(fits)) {
    related <- vapply(labels, function(other) any(other$outcomes %in% labels[[i]]$outcomes), NA)
    rivals <- related & question == question[i]
    default <- c(
      if (any(subsets[related] != subsets[i])) variable_words(fits[[i]]$trial, labels[[i]]$subset),
      default_names(fits[rivals])[sum(rivals[seq_len(i)])]
    )
    fits[[i]]$given_name <- given[i]
    fits[[i]]$name <- if (nzchar(given[i])) one_line(given[i]) else toString(setdiff(default, ""))
  }
  # Rows that answer one question need names that differ, even if the user's do not.
  names <- pluck(fits, "name", "")
  for (own in split(seq_along(fits), pluck(labels, "by", ""))) {
    for (i in own[nzchar(names[own])]) {
      shares <- function(other) any(other$outcomes %in% labels[[i]]$outcomes)
      twins <- own[names[own] == names[i] & vapply(labels[own], shares, NA)]
      if (length(twins) > 1) fits[[i]]$name <- paste0(names[i], " (", match(i, twins), ")")
    }
  }
  unname(fits)
}

default_names <- function(fits) {
  complier <- vapply(fits, inherits, NA, "designate_cace")
  kinds <- ifelse(complier, "Compliers", if (any(complier)) "Intention to treat" else "")
  adjusted <- c("unadjusted", "adjusted")[(covariate_counts(fits) > 0) + 1]
  ways <- list(adjusted, vapply(fits, effect_name, ""), paste("model", seq_along(fits)))
  way <- Find(function(way) !anyDuplicated(paste(kinds, way)), ways)
  alike <- kinds %in% kinds[duplicated(kinds)]
  capitalized(ifelse(alike, sub("^, ", "", paste0(kinds, ", ", way)), kinds))
}

covariate_counts <- function(fits) vapply(fits, function(fit) length(fit$trial$covariates), 0)

# Adds the whole sample of some subgroups, unless a fit already shows it. `fits` have been named.
with_whole_samples <- function(fits) {
  covered <- unlist(lapply(fits, function(fit) if (is.null(fit$overall)) sample_keys(fit)))
  wholes <- list()
  for (fit in fits[order(-covariate_counts(fits))]) {
    if (!is.null(fit$whole) && !any(sample_keys(fit) %in% covered)) {
      wholes <- c(wholes, list(replace(whole_fit(fit), "given_name", "")))
      covered <- c(covered, sample_keys(fit))
    }
  }
  named_fits(c(wholes, fits))
}

# For each outcome, whose effect is estimated and of what.
sample_keys <- function(fit) {
  trial <- fit$trial
  roles <- trial$labels[c("treatment", "subset", "weights", "received", "exposure", "trials")]
  odds <- fit$options$scale == "odds_ratio"
  rest <- c(roles, trial$control, trial$estimand, trial$data_rows, odds)
  paste(trial$labels$outcomes, paste(rest, collapse = "\n"), sep = "\n")
}

whole_fit <- function(fit) {
  if (is.null(fit$whole)) {
    return(fit)
  }
  fit$trial <- fit$whole$trial
  estimates <- estimate_trial(fit$trial, fit$options, fit$alpha)
  fit[names(estimates)] <- estimates
  fit$record <- new_record(fit$trial, fit$options$scale)
  fit[c("whole", "overall")] <- NULL
  fit$p_adjust <- "none"
  fit$notices <- c(fit$trial$notices, estimate_notices(fit))
  fit
}

impact_numbers <- function(fits, sd = "control") {
  table <- do.call(rbind, Map(fit_numbers, fits, seq_along(fits), sd))
  order <- function(x) match(x, x)
  plain_frame(table[base::order(
    order(table$outcome), order(table$term), !is.na(table$by), table$fit
  ), ])
}

fit_numbers <- function(fit, position, sd) {
  trial <- fit$trial
  table <- fit$estimates
  each <- function(value) rep_len(value, nrow(table))
  by <- trial$labels$by
  differences <- on_scale(fit, "difference")
  kind <- sub("risk", "binary", fit$record$kind)
  rows <- new_frame(c(
    list(
      fit = each(position), estimate_index = seq_len(nrow(table)),
      model = each(fit$name %||% ""),
      outcome = variable_words(trial, table$outcome), term = arm_words(trial, table$term),
      control = each(arm_words(trial, trial$control)),
      by = each(if (is.null(by)) NA_character_ else variable_words(trial, by)),
      subgroup = each(if (is.null(by)) NA_character_ else subgroup_words(trial, table$subgroup)),
      kind = kind, scale = each(fit$options$scale), weighted = each(is_weighted(trial)),
      calendar = time_field(trial, table$outcome, "calendar")
    ),
    arm_numbers(differences), differences$estimates[effect_columns],
    ratio_numbers(fit, kind), size_numbers(differences, kind, sd),
    list(
      p.value = table$p.value, adj.p.value = each(adjusted_p(table$p.value, fit$p_adjust) %||% NA),
      interaction.p.value = interaction_p(fit), icc = outcome_iccs(fit)
    )
  ))
  if (lacks(fit, "whole_sample")) rbind(earlier_overall(fit, rows), rows) else rows
}

earlier_overall <- function(fit, rows) {
  rows <- rows[!duplicated(rows[c("outcome", "term")]), ]
  rows[setdiff(names(Filter(is.numeric, rows)), "fit")] <- NA_real_
  rows[c("by", "subgroup")] <- NA_character_
  rows[c(effect_columns, "p.value")] <- fit$overall[c(effect_columns, "p.value")]
  rows
}

arm_numbers <- function(fit) {
  sources <- Map(c, fit$trial$comparisons, fit$details)
  fields <- c(
    clusters = "clusters", persons = "persons", events = "events", exposure = "exposure",
    mean = "raw_means", sd = "raw_sds"
  )
  side <- function(i, prefix) {
    columns <- lapply(fields, function(field) {
      vapply(sources, function(source) as.numeric(source[[field]])[i], 0)
    })
    stats::setNames(columns, paste0(prefix, names(fields)))
  }
  c(side(2, "treated_"), side(1, "control_"))
}

limit_columns <- function(table, name, kept) {
  columns <- lapply(c("estimate", "conf.low", "conf.high"), function(column) {
    ifelse(kept, table[[column]] %||% NA_real_, NA_real_)
  })
  stats::setNames(columns, paste0(name, c("", ".low", ".high")))
}

# Risks and rates also get a ratio. It is NULL where a fit of differences does not allow one.
ratio_beside <- function(fit) {
  # An index has no ratio, but a risk beside it has.
  fit$indices <- NULL
  if (any(fit$record$has_events)) {
    tryCatch(on_scale(fit, "ratio"), designate_error = function(cause) NULL)
  }
}

ratio_numbers <- function(fit, kind) {
  kept <- kind != "mean" | is_ratio(fit)
  if (!is_ratio(fit)) fit <- ratio_beside(fit)
  names <- vapply(seq_along(kind), function(i) {
    if (kept[i] && !is.null(fit)) fit$record$measure[i] else NA_character_
  }, "")
  c(
    list(ratio_name = names),
    limit_columns(if (!is.null(fit)) exponentiated(fit$estimates), "ratio", kept)
  )
}

size_numbers <- function(fit, kind, sd) {
  known <- !lacks(fit, "whole_sample_sd") && any(kind == "mean")
  limit_columns(if (known) in_deviations(fit, sd), "effect_size", kind == "mean")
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
  iccs <- rep(NA_real_, nrow(fit$estimates))
  if (is.null(fit$trial$labels$by) && has_clusters(fit$trial) && !lacks(fit, "weight_spread")) {
    iccs[formed(fit$trial)] <- describe_trial(fit)$design$icc
  }
  iccs
}

contrast_words <- function(table) {
  if (length(unique(table$control)) > 1) paste(table$term, "vs", table$control) else table$term
}

# One outcome can be both a risk and a rate, which have different units.
unit_keys <- function(table) paste(table$outcome, table[["kind"]])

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
    path <- c(if (any(contrast != contrast[1])) contrast[i], own)
    c(if (with_outcome || length(path) == 0) row$outcome, path)
  })
}

# Differences in risk are shown in percentage points, and rates per a power of ten.
display_units <- function(table) {
  rates <- table$control_mean[table$kind == "rate" & table$control_mean > 0]
  per <- 10^max(0, -floor(log10(min(rates, 1, na.rm = TRUE))) + 1)
  if (per <= 10) per <- 1
  unname(c(binary = 100, rate = per, mean = 1)[table$kind])
}

# All the rows of an outcome have the decimals that its most precise one needs.
least_errors <- function(table) {
  errors <- replace(table$std.error, table$std.error %in% 0, NA)
  -stats::ave(-errors, unit_keys(table), FUN = largest)
}

difference_spreads <- function(table) {
  spread <- 2 * display_units(table) * least_errors(table)
  # No coarser than the arms' own figures.
  own <- ifelse(table$kind == "mean", outcome_sds(table) / 10, c(binary = 1)[table$kind])
  pmin(spread, replace(own, own %in% 0, NA), na.rm = TRUE)
}

outcome_sds <- function(table) stats::ave(table$control_sd, table$outcome, FUN = largest)

difference_cells <- function(table) {
  interval_cell(table$estimate, table$conf.low, table$conf.high, function(x) {
    figure_like(display_units(table) * x, difference_spreads(table))
  })
}

ratio_cells <- function(table) {
  unitless_cell(table$ratio, table$ratio.low, table$ratio.high, TRUE)
}

size_cells <- function(table) {
  unitless_cell(table$effect_size, table$effect_size.low, table$effect_size.high, FALSE)
}

# Where ratios of several kinds stand together, or if `mixed`, each leads with its letters.
ratio_leads <- function(table, mixed = FALSE) {
  names <- replace(table$ratio_name, table$scale == "difference", NA)
  mixed <- mixed || length(unique(names[!is.na(names)])) > 1
  ifelse(mixed & !is.na(names), paste0(ratio_letters[names], " "), "")
}
