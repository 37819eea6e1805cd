# The impact table with a row for each estimate, as medical and education journals print it.

rows_exhibit <- function(table, fits, title, sd) {
  notes <- impact_notes(fits, both_scales = TRUE)
  lines <- outline(impact_paths(table))
  level <- paste0("\n(", unbroken(level_words(fits[[1]]$alpha)), ")")
  arms <- lapply(c("treated_", "control_"), arm_columns, table)
  second <- second_effects(table)
  columns <- c(
    arms[[1]], arms[[2]],
    stats::setNames(list(difference_cells(table)), paste0(difference_name(table), level)),
    if (!is.null(second)) stats::setNames(list(second$cells), paste0(second$name, level)),
    p_value_columns(table)
  )
  cells <- outlined_cells(lines, columns)
  header <- c(
    if (all(lines$text[lines$indent == 0] %in% table$outcome)) "Outcome" else "", names(columns)
  )
  marked <- heads_subgroups(table, lines) | !is.na(lines$row) & is.na(table$by[lines$first])
  cells[marked, 1] <- paste0(cells[marked, 1], notes$marks[table$fit[lines$first[marked]]])
  if (any(!is.na(table$by))) {
    cells <- cbind(cells, interaction_cells(table, lines))
    header <- c(header, "p for\ninteraction")
  }
  name <- function(arms, several) if (all(arms == arms[1])) arms[1] else several
  spans <- c("", rep(
    c(name(table$term, "Treatment arm"), name(table$control, "Control arm")), lengths(arms)
  ))
  exhibit(title, header, cells,
    spans = c(spans, character(length(header) - length(spans))), indent = lines$indent,
    strong = lines$indent == 0 & any(lines$indent > 0),
    notes = c(rows_notes(table, fits, second, sd), notes$text)
  )
}

heads_subgroups <- function(table, lines) {
  is.na(lines$row) & !is.na(table$by[c(lines$row[-1], NA_integer_)])
}

interaction_cells <- function(table, lines) {
  ifelse(heads_subgroups(table, lines), figure_p(table$interaction.p.value[lines$first]), "")
}

arm_columns <- function(prefix, table) {
  value <- function(name) table[[paste0(prefix, name)]]
  unit <- display_units(table)
  counts <- figure_count(value("events"))
  shares <- share_words(value("mean"), cbind(table$treated_mean, table$control_mean))
  forms <- ifelse(table$kind == "binary" & table$weighted, "share", table$kind)
  if (all(forms == "binary")) {
    return(list("n/N (%)" = bracketed(paste0(counts, "/", figure_count(value("persons"))), shares)))
  }
  percentages <- ifelse(is.na(value("mean")), no_figure, paste0(shares, "%"))
  cells <- cbind(
    mean = mean_cell(value("mean"), value("sd"), outcome_sds(table), table$calendar),
    share = percentages,
    binary = bracketed(counts, percentages),
    rate = bracketed(
      paste0(counts, "/", figure_like(value("exposure"), value("exposure"), 3)),
      figure_like(unit * value("mean"), unit * value("mean"), 3)
    )
  )[cbind(seq_along(forms), match(forms, c("mean", "share", "binary", "rate")))]
  headers <- c(mean = "mean (SD)", share = "%", binary = "n\u00a0(%)", rate = "events/time (rate)")
  header <- listed(headers[names(headers) %in% forms], last = "or")
  if (!startsWith(header, "n")) header <- capitalized(header)
  if (all(forms == "share")) cells <- shares
  columns <- stats::setNames(list(figure_count(value("persons")), cells), c("N", header))
  if (all(forms == "rate")) columns[2] else columns
}

difference_name <- function(table) {
  if (all(table$kind == "rate")) "Rate difference" else "Difference"
}

ratio_letters <- c(
  "risk ratio" = "RR", "rate ratio" = "IRR", "ratio of means" = "RoM", "marginal odds ratio" = "OR",
  "effect size" = "ES"
)

# The ratio, or else the effect size. Where a table mixes them, each cell says which it is.
second_effects <- function(table) {
  names <- first_known(table$ratio_name, ifelse(is.na(table$effect_size), NA, "effect size"))
  kinds <- unique(names[!is.na(names)])
  if (length(kinds) == 0) {
    return(NULL)
  }
  cells <- ifelse(names == "effect size", size_cells(table), ratio_cells(table))
  list(
    kinds = kinds,
    cells = ifelse(length(kinds) == 1 | is.na(names), cells, paste(ratio_letters[names], cells)),
    name = if (length(kinds) == 1) capitalized(kinds) else listed(ratio_letters[kinds], last = "or")
  )
}

p_value_columns <- function(table) {
  blank <- function(x, cells) if (!all(is.na(x))) ifelse(is.na(x), "", cells)
  columns <- list(
    p = figure_p(table$p.value), "Adj. p" = blank(table$adj.p.value, figure_p(table$adj.p.value)),
    ICC = if (all(is.na(table[["by"]]))) blank(table[["icc"]], figure_fixed(table$icc, 3))
  )
  columns[lengths(columns) > 0]
}

points_note <- "Differences between percentages are in percentage points."

rows_notes <- function(table, fits, second, sd) {
  ratios <- setdiff(second$kinds, "effect size")
  terms <- c(
    "CI, confidence interval", if (any(table$kind == "mean")) "SD, standard deviation",
    if (!is.null(p_value_columns(table)$ICC)) "ICC, intracluster correlation",
    if (length(second$kinds) > 1) paste0(ratio_letters[second$kinds], ", ", second$kinds)
  )
  c(
    paste0(paste(terms, collapse = "; "), "."),
    paste0(
      "The arms' own figures are unadjusted",
      if (any(table$weighted)) ", and weighted except for the counts", "."
    ),
    if (any(table$kind == "binary")) points_note,
    rate_notes(fits, display_units(table)[table$kind == "rate"][1]),
    if ("effect size" %in% second$kinds) effect_size_words(table, sd),
    if (length(ratios) > 0) {
      tested <- unique(ifelse(table$scale == "difference", "difference", "ratio"))
      paste0("P-values test the ", paste(tested, collapse = " or the "), if (length(tested) > 1) {
        ", whichever was fitted"
      }, ".")
    }
  )
}

rate_notes <- function(fits, per) {
  rated <- Filter(function(fit) !is.null(fit$trial$labels$exposure), fits)
  unique(vapply(rated, rate_words, "", per))
}

rate_words <- function(fit, per) {
  paste0(
    "Rates are per ", time_words(fit$trial, per), " (",
    variable_words(fit$trial, fit$trial$labels$exposure, with_unit = FALSE), ")."
  )
}

time_words <- function(trial, per) {
  units <- first_known(time_field(trial, trial$labels$exposure, "unit"), "units of time")
  if (per > 1) paste(counted(per), units) else sub("s\\b", "", units)
}

effect_size_words <- function(table, sd) {
  paste0(
    "Effect sizes are in ",
    if (sd == "control") "the control arm's standard deviations" else "pooled standard deviations",
    if (any(!is.na(table$by))) ", over all subgroups", if (sd == "pooled") " (Hedges's g)", "."
  )
}
