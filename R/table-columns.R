# The impact table with a column for each outcome, as economics journals print it.

columns_exhibit <- function(table, fits, title, stars) {
  table <- table[!is.na(table$estimate_index), ]
  table$precision <- least_errors(table)
  table$term <- contrast_words(table)
  table$lead <- ratio_leads(table)
  key <- paste(table$fit, table$outcome, table$subgroup, sep = "\n")
  groups <- unname(split(table, factor(key, unique(key[order(
    match(table$outcome, table$outcome), !is.na(table$by), table$fit
  )]))))
  arms <- unique(table$term)
  effects <- vapply(groups, function(own) {
    first_known(stacked_cells(own, stars)[match(arms, own$term)], "")
  }, arms)
  below <- summary_rows(groups, fits, arms)
  cells <- unname(cbind(c(arms, rownames(below)), rbind(effects, below)))
  outcomes <- vapply(groups, function(own) own$outcome[1], "")
  variants <- vapply(groups, function(own) column_name(own[1, ]), "")
  spanned <- any(nzchar(variants))
  names <- if (spanned) variants else outcomes
  notes <- impact_notes(fits)
  marks <- notes$marks[vapply(groups, function(own) own$fit[1], 0)]
  numbers <- paste0("(", seq_along(groups), ")", marks)
  exhibit(title,
    header = c("", paste0(names, ifelse(nzchar(names), "\n", ""), numbers)),
    cells = cells, spans = c("", if (spanned) outcomes else character(length(groups))),
    ruled = seq_len(nrow(cells)) == length(arms) + 1, folded = TRUE,
    notes = c(columns_notes(table, fits, stars), notes$text)
  )
}

column_name <- function(row) {
  paste(c(
    if (!is.na(row$by)) paste0(row$by, ": ", row$subgroup), if (nzchar(row$model)) row$model
  ), collapse = ", ")
}

column_figures <- function(x, table, figure = figure_like, ...) {
  digits <- 2 + (first_known(table$precision, 0) >= 0.995)
  figure(x, digits_scale(table, table$precision, digits), digits = digits, ...)
}

# A ratio stands over its interval, since its standard error is that of its log.
stacked_cells <- function(table, stars) {
  figures <- effect_figures(table, own_units = TRUE)
  interval <- ifelse(figures$low == no_figure, no_figure, paste(figures$low, "to", figures$high))
  marks <- strrep(
    "*", stars * (3 - findInterval(first_known(table$p.value, 1), c(0.01, 0.05, 0.1)))
  )
  no_error <- is.na(table$std.error) & !is.na(table$rounding_error)
  cells <- bracketed(
    paste0(ifelse(figures$estimate == no_figure, "", table$lead), figures$estimate, marks),
    ifelse(table$is_ratio | no_error, interval, column_figures(table$std.error, table))
  )
  below <- function(p, open, close) ifelse(is.na(p), "", paste0("\n", open, figure_p(p), close))
  paste0(cells, below(table$adj.p.value, "[", "]"), below(table$randomization.p.value, "{", "}"))
}

summary_rows <- function(groups, fits, arms) {
  trial <- fits[[1]]$trial
  across <- function(cell) vapply(groups, function(own) cell(own, fits[[own$fit[1]]]), "")
  # A row for each arm, unless all arms give the same.
  by_arm <- function(name, cell, link) {
    rows <- lapply(arms, function(arm) across(function(own, fit) cell(own)[match(arm, own$term)]))
    rows <- do.call(rbind, rows)
    alike <- all(apply(rows, 2, function(x) length(unique(x[!is.na(x)])) <= 1))
    if (alike) rows <- rbind(do.call(first_known, asplit(rows, 1)))
    `rownames<-`(replace(rows, is.na(rows), ""), if (alike) name else paste(name, link, arms))
  }
  counts <- vapply(groups, function(own) column_counts(own, fits[[own$fit[1]]]), character(3))
  rownames(counts) <- capitalized(vapply(rownames(counts), noun_words, "", trial = trial))
  adjusted <- across(function(own, fit) if (is_adjusted(fit$trial)) "Yes" else "No")
  controls <- stats::na.omit(unique(unlist(lapply(groups, `[[`, "control"))))
  mean <- if (length(controls) > 1) "Comparison arm's mean" else "Control mean"
  tested <- function(name) function(own) ifelse(is.na(own[[name]]), "", figure_p(own[[name]]))
  rows <- rbind(
    by_arm("Bounds", function(own) bounds_cells(own, column_figures), "for"),
    by_arm("Adjusted randomization p-value", tested("randomization.adj.p.value"), "for"),
    by_arm("P-value against the margin", tested("margin.p.value"), "for"),
    by_arm(mean, function(own) {
      means <- column_figures(own$control_mean, own, figure_mean, calendar = own$calendar)
      replace(means, is.na(own$control_mean), "")
    }, "against"),
    by_arm("Control events", function(own) {
      ifelse(own$arm_summary == "follow_up", figure_count(own$control_events), "")
    }, "against"),
    by_arm("First stage", first_stage_cells, "for"), by_arm("First-stage F", f_cells, "for"),
    by_arm("Interaction p-value", function(own) {
      ifelse(is.na(own$by), "", figure_p(own$interaction.p.value))
    }, "for"),
    Covariates = if (any(adjusted != adjusted[1])) adjusted, counts
  )
  rows[rowSums(rows != "") > 0, , drop = FALSE]
}

# Everyone who enters any of a column's comparisons, counted once.
column_counts <- function(own, fit) {
  used <- if (is_fit(fit)) family_of(fit)$headcount(fit, own)
  shown <- function(count, applies) if (applies && !is.null(count)) counted(count) else ""
  c(
    persons = shown(used$nobs, TRUE), clusters = shown(used$n_clusters, has_clusters(fit$trial)),
    blocks = shown(used$n_blocks, !is.null(fit$trial$labels$blocks))
  )
}

column_headcount <- function(fit, rows) {
  trial <- if (is.null(fit$trial$people)) fit$trial else counted_trial(fit$trial)
  ask_comparisons(trial, intersect(rows$estimate_index, formed(trial)), "headcount")
}

has_errors <- function(x) "std.error" %in% names(x$estimates)

columns_notes <- function(table, fits, stars) {
  ratios <- shown_measures(table, "effect")
  if (length(ratios) > 1) ratios <- paste0(ratios, " (", names(ratios), ")")
  c(
    if (!all(table$is_ratio) && any(vapply(fits, has_errors, NA))) {
      "Standard errors are in parentheses."
    },
    if (length(ratios) > 0) {
      paste0(
        "An estimate over a ", level_words(fits[[1]]$alpha, "confidence interval"),
        " is a ", listed(ratios, last = "or"), "."
      )
    },
    rate_notes(fits, 1),
    if (!all(is.na(table$adj.p.value))) "Adjusted p-values are in square brackets.",
    if (!all(is.na(table$randomization.p.value))) "Randomization p-values are in braces.",
    if (!all(is.na(table$control_mean))) {
      paste0("The control mean is ", if (any(table$weighted)) "weighted but ", "not adjusted.")
    },
    if (stars) paste0(
      toString(unbroken(c("* p < 0.10", "** p < 0.05", "*** p < 0.01"))),
      if (!all(is.na(table$adj.p.value))) ", before adjustment", "."
    )
  )
}
