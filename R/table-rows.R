# The impact table with a row for each estimate, as medical and education journals print it.

# The names that `columns` takes, each with the rows that have it.
available_columns <- function(table) {
  has_arms <- !is.na(table$control)
  list(
    clusters = has_arms, persons = has_arms, summary = table$described,
    effect = TRUE, difference = !is.na(table$difference_name), std.error = !is.na(table$std.error),
    ratio = !is.na(table$ratio_name), effect_size = !is.na(table$effect_size),
    first_stage = !is.na(table$first_stage), f.statistic = !is.na(table$f.statistic),
    p.value = !is_bounds(table), adj.p.value = !is.na(table$adj.p.value),
    bounds = !is.na(table$bound.conf.low), randomization = !is.na(table$randomization.p.value),
    margin = !is.na(table$margin.p.value), icc = !is.na(table$icc),
    interaction.p.value = !is.na(table$by)
  )
}

# By default, `effects` stand between the arms and the tests. "relative" is the ratio or else the
# effect size, in one column.
chosen_columns <- function(table, columns, effects) {
  available <- names(Filter(any, available_columns(table)))
  lacking <- setdiff(columns, available)
  if (length(lacking) > 0) {
    abort(
      "This table has nothing to show for ", listed(quoted(lacking), last = "or"), ". `columns` ",
      "can have ", listed(quoted(available), 20), "."
    )
  }
  columns %||% intersect(c(
    if (!all(is_rate(table))) "persons", "summary", effects, "first_stage", "f.statistic",
    "p.value", "adj.p.value", "randomization", "margin", "bounds",
    if (all("relative" %in% effects, is.na(table$by))) "icc",
    "interaction.p.value"
  ), c(available, if (any(c("ratio", "effect_size") %in% available)) "relative"))
}

# The `wanted` columns that follow the arms', as a list of cells named by their headers.
result_columns <- function(table, wanted, alpha) {
  level <- paste0("\n(", unbroken(level_words(alpha)), ")")
  has <- available_columns(table)
  column <- function(header, cells) stats::setNames(list(cells), header)
  relative <- function(effects) column(paste0(effects$name, level), effects$cells)
  unlist(recursive = FALSE, lapply(wanted, function(name) {
    cells <- switch(name,
      effect = column(paste0(fitted_name(table), level), fitted_cells(table)),
      difference = column(paste0(difference_name(table), level), difference_cells(table)),
      std.error = column("SE", difference_figures(table$std.error, table)),
      relative = relative(relative_effects(table)),
      ratio = relative(relative_effects(replace(table, "effect_size", NA_real_))),
      effect_size = column(paste0("Effect size", level), size_cells(table)),
      first_stage = column("First stage\n(SE)", first_stage_cells(table)),
      f.statistic = column("F", f_cells(table)),
      p.value = column("p", figure_p(table$p.value)),
      adj.p.value = column("Adj. p", figure_p(table$adj.p.value)),
      icc = icc_columns(table),
      bounds = column(paste0("Bounds", level), bounds_cells(table, difference_figures)),
      randomization = randomization_columns(table),
      margin = column(paste0("p for\n", margin_name(table)), figure_p(table$margin.p.value))
    )
    lapply(cells, replace, !(has[[name]] %||% TRUE), "")
  }))
}

icc_columns <- function(table) {
  within <- figure_fixed(table$icc, 3)
  if (all(is.na(table$icc_between))) {
    return(list(ICC = within))
  }
  between <- ifelse(is.na(table$icc_between), "", figure_fixed(table$icc_between, 3))
  list("ICC\nwithin" = within, "ICC\nbetween" = between)
}

# Both arms' columns, with the `spans` that name the arms and the places of their `summaries`.
both_arms <- function(table, wanted, trial) {
  clusters <- capitalized(noun_words(trial, "clusters"))
  arms <- lapply(c("treated_", "control_"), arm_columns, table = table, wanted, clusters)
  rows <- table[!is.na(table$control), ]
  name <- function(arms, several) if (all(arms == arms[1])) arms[1] else several
  names <- c(name(rows$term, "Treatment arm"), name(rows$control, "Control arm"))
  list(
    columns = c(arms[[1]], arms[[2]]), spans = rep(names, lengths(arms)),
    summaries = if ("summary" %in% wanted) 1 + cumsum(lengths(arms))
  )
}

rows_exhibit <- function(table, fits, title, sd, columns = NULL) {
  wanted <- chosen_columns(table, columns, c("difference", "relative"))
  notes <- impact_notes(fits, both_scales = any(c("difference", "ratio") %in% wanted))
  lines <- outline(impact_paths(table))
  arms <- both_arms(table, wanted, fits[[1]]$trial)
  columns <- lapply(
    c(arms$columns, result_columns(table, wanted, fits[[1]]$alpha)), on_lines, lines
  )
  columns <- c(columns, interaction_column(table, lines, wanted))
  marked <- heads_subgroups(table, lines) | !is.na(lines$row) & is.na(table$by[lines$first])
  shown <- outlined_exhibit(title, fits, table, lines, columns,
    spans = c(arms$spans, character(length(columns) - length(arms$spans))),
    notes = c(rows_notes(table, fits, wanted, sd), notes$text),
    marks = ifelse(marked, notes$marks[table$fit[lines$first]], "")
  )
  with_category_rows(shown, table, lines, fits, arms$summaries)
}

on_lines <- function(cells, lines) first_known(cells[lines$row], "")

interaction_column <- function(table, lines, wanted) {
  if ("interaction.p.value" %in% wanted) {
    list("p for\ninteraction" = interaction_cells(table, lines))
  }
}

outlined_exhibit <- function(title, fits, table, lines, columns, spans, notes, marks = "") {
  nouns <- unique(unlist(family_entries(fits, "outcome_noun")))
  noun <- if (length(nouns) == 1) nouns else "Outcome"
  stub <- if (all(lines$text[lines$indent == 0] %in% table$outcome)) noun else ""
  cells <- cbind(paste0(lines$text, marks), do.call(cbind, unname(columns)))
  exhibit(title, c(stub, names(columns)), cells,
    spans = c("", spans), indent = lines$indent,
    strong = lines$indent == 0 & any(lines$indent > 0), notes = notes
  )
}

heads_subgroups <- function(table, lines) {
  is.na(lines$row) & !is.na(table$by[c(lines$row[-1], NA_integer_)])
}

interaction_cells <- function(table, lines) {
  ifelse(heads_subgroups(table, lines), figure_p(table$interaction.p.value[lines$first]), "")
}

# The ratios and effect sizes that the `wanted` columns show, named by their letters.
shown_measures <- function(table, wanted) {
  if (!any(c("relative", "ratio") %in% wanted)) {
    table$ratio_name[!table$is_ratio | !"effect" %in% wanted] <- NA
  }
  if (!"relative" %in% wanted) table$effect_size <- NA_real_
  relative_effects(table)$measures
}

rows_notes <- function(table, fits, wanted, sd) {
  measures <- shown_measures(table, wanted)
  shows <- function(...) any(c(...) %in% wanted)
  differences <- shows("difference", "std.error") | shows("effect") & !table$is_ratio
  summaries <- shows("summary") & table$described
  lettered <- length(measures) > 1 | shows("effect") & !all(table$is_ratio)
  terms <- c(
    "CI, confidence interval", "SD, standard deviation", "SE, standard error",
    "IQR, interquartile range", "F, the first stage's F statistic", "ICC, intracluster correlation"
  )[c(
    shows("effect", "difference", "relative", "ratio", "effect_size"),
    any(summaries & table$arm_summary == "mean"), shows("std.error", "first_stage"),
    any(summaries & table$arm_summary == "median"), shows("f.statistic"), shows("icc")
  )]
  terms <- c(terms, if (lettered) sprintf("%s, %s", names(measures), measures))
  c(
    if (length(terms) > 0) paste0(paste(terms, collapse = "; "), "."),
    if (any(summaries)) unadjusted_note(fits, any(table$weighted)),
    if (shows("icc")) icc_note(lapply(fits, `[[`, "trial"), table$icc),
    if (any(is_percentage(table) & differences)) points_note,
    rate_notes(fits, display_units(table)[is_rate(table)][1]),
    if (any("effect size" %in% measures, shows("effect_size"))) effect_size_words(table, sd),
    if (any(shows("std.error") & table$is_ratio)) "The standard error is that of the difference.",
    if (shows("first_stage")) "The first stage is the effect of assignment on taking part.",
    if (shows("p.value")) tested_scale_note(table, any(differences), measures)
  )
}

# Needed where the table shows an effect on a scale that was not tested.
tested_scale_note <- function(table, shows_differences, measures) {
  shows_ratios <- any(measures != "effect size")
  if (shows_differences && any(table$is_ratio) || shows_ratios && !all(table$is_ratio)) {
    tested <- unique(ifelse(table$is_ratio, "ratio", "difference"))
    paste0("P-values test the ", paste(tested, collapse = " or the "), if (length(tested) > 1) {
      ", whichever was fitted"
    }, ".")
  }
}

effect_size_words <- function(table, sd) {
  paste0(
    "Effect sizes are in ",
    if (sd == "control") "the control arm's standard deviations" else "pooled standard deviations",
    if (any(!is.na(table$by))) ", over all subgroups", if (sd == "pooled") " (Hedges's g)", "."
  )
}
