# A report's effects on those who took part.

compliers_part <- function(fits, has_findings) {
  sections <- lapply(named_fits(fits), function(fit) {
    list(
      sentences(
        paste0(
          "Compliers are those who take part (",
          quoted_labels(fit$trial, fit$trial$labels$received),
          ") if, and only if, they are assigned to."
        ),
        subset_words(fit$trial), if (!has_findings) finding_sentences(fit)
      ),
      if (length(estimated(fit)) > 0) complier_exhibit(fit)
    )
  })
  report_part("Effects on those who took part", unlist(sections, recursive = FALSE))
}

complier_exhibit <- function(fit) {
  stage <- first_stage(fit)
  table <- fit_numbers(fit, 1, "control")
  table <- table[table$estimate_index %in% estimated(fit), ]
  figure <- function(x) difference_figures(x, table)
  set <- ifelse(stage$ar.outside,
    paste("Outside", figure(stage$ar.low), "to", figure(stage$ar.high)),
    paste(figure(stage$ar.low), "to", figure(stage$ar.high))
  )
  level <- unbroken(level_words(fit$alpha))
  columns <- list(
    figure(stage$itt), interval_cell(stage$estimate, stage$conf.low, stage$conf.high, function(x) {
      figure_like(x, stage$std.error)
    }),
    figure_like(stage$f.statistic, stage$f.statistic), difference_cells(table),
    figure_p(table$p.value),
    ifelse(is.finite(stage$ar.low) | is.finite(stage$ar.high), set, "Every value")
  )
  names(columns) <- c(
    "Effect of assignment", paste0("Effect on taking part\n(", level, ")"), "F",
    paste0("Effect on compliers\n(", level, ")"), "p", "Anderson-Rubin set"
  )
  has_set <- !is_anderson_rubin(fit) || any(stage$ar.outside)
  if (!has_set) columns[["Anderson-Rubin set"]] <- NULL
  adjusted <- p_value_columns(table[c("p.value", "adj.p.value")])[-1]
  figures_exhibit(
    paste0("Effects on compliers", if (nzchar(fit$given_name)) paste0(" (", fit$name, ")")), "",
    key_words(fit$trial, fit$estimates[estimated(fit), ]), append(columns, adjusted, 5),
    notes = c(
      "CI, confidence interval; F, the first stage's F statistic.",
      if (has_set) {
        "The Anderson-Rubin set is a confidence set that stays valid if the first stage is weak."
      },
      if (any(is_percentage(table))) {
        "Effects on percentages are in percentage points, except that on taking part."
      },
      fit_notes(fit)
    )
  )
}
