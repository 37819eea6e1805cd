# A report's appendix: attrition, slopes and diagnostics of the main fit, and every fit's notices.

appendix_part <- function(mains, results, figure) {
  main <- mains[[1]]
  family <- family_of(main)
  assigned <- length(estimated(main)) > 0 && family$has_diagnostics
  diagnoses <- if (assigned) lapply(estimated(main), diagnose_ate, fit = main)
  blocked <- length(diagnoses) == 1 && default_figure(main) == "blocks"
  report_part("Appendix", c(list(
    if (family$has_attrition) attrition_exhibit(main), slopes_exhibit(most_adjusted(mains)),
    if (assigned) diagnostics_exhibit(main, diagnoses),
    if (blocked) {
      figure(
        sized(block_plot(main, 1), 1 + 0.22 * min(30, main$flow$n_blocks + 1)),
        paste("Effects within", noun_words(main$trial, "blocks"))
      )
    }
  ), lapply(reader_notices(results), sentences)))
}

attrition_exhibit <- function(fit) {
  table <- describe_trial(fit)$attrition
  if (!any(table$overall > 0)) {
    return(NULL)
  }
  trial <- fit$trial
  keys <- key_words(trial, fit$estimates[formed(trial), ])
  arms <- unique(fit$estimates$term)
  columns <- c(
    lapply(table[c("treated", "control")], share_words),
    lapply(100 * table[c("differential", "std.error")], figure_like, 100 * table$std.error)
  )
  columns$p <- figure_p(table$p.value)
  names(columns) <- c(
    paste0(c(
      if (length(arms) == 1) arm_words(trial, arms) else "Treatment arm",
      arm_words(trial, trial$control)
    ), ", %"),
    "Difference", "Std. error", "p"
  )
  figures_exhibit(
    paste(capitalized(noun_words(trial, "persons")), "without an outcome"), "", keys, columns,
    "The percentages are unweighted. The difference, in percentage points, allows for the design."
  )
}

slopes_exhibit <- function(fit) {
  table <- slope_table(fit)
  if (is.null(table) || fit$options$slopes == "block" || !family_of(fit)$has_own_slopes) {
    return(NULL)
  }
  trial <- fit$trial
  rows <- baseline_rows(trial)
  words <- baseline_words(trial, rows)
  names <- paste0(words$variable, ifelse(is.na(words$level), "", paste0(": ", words$level)))
  keys <- c(
    key_words(trial, table),
    if (!is.null(table$arm)) list(paste(arm_words(trial, table$arm), "arm"))
  )
  headers <- joined_keys(keys)
  # An outcome has no slope for another's own covariates.
  columns <- lapply(split(table, factor(headers, unique(headers))), function(own) {
    cells <- figure_like(own$slope, own$slope, 3)
    first_known(cells[match(make.unique(trial$covariates), make.unique(own$covariate))], "")
  })
  figures_exhibit(
    "Slopes of the covariates", "Covariate",
    list(names[match(trial$covariates, pluck(rows, "name", ""))]),
    columns, c(
      "Slopes are in the outcome's own units. They are for adjustment, and are not causal effects.",
      if (anyNA(table$slope)) {
        "NA marks a covariate that was constant or collinear, and was dropped."
      }
    )
  )
}

diagnostics_exhibit <- function(fit, diagnoses) {
  table <- fit$estimates[estimated(fit), ]
  keys <- key_words(fit$trial, table)
  each <- function(get) vapply(diagnoses, get, 0)
  columns <- list(
    "Degrees of freedom" = figure_fixed(table$df, any(abs(table$df - round(table$df)) > 1e-6)),
    "Largest share of influence, %" = share_words(each(function(x) x$influence$variance_share[1]))
  )
  adjusted <- is_adjusted(fit$trial)
  if (adjusted) {
    columns[c("Treatment explained by covariates, %", "Balance, p")] <- list(
      share_words(each(function(x) x$r_squared$r_squared[1 + fit$options$aggregate])),
      figure_p(each(function(x) x$balance_p))
    )
  }
  say <- document_voice(fit$trial)
  verdicts <- lapply(diagnoses, function(x) notice_texts(x$coded_notices, say))
  common <- Reduce(intersect, verdicts)
  others <- setdiff(unlist(verdicts), common)
  if (length(others) > 0) {
    columns$Notes <- vapply(verdicts, function(own) toString(which(others %in% own)), "")
  }
  figures_exhibit("Diagnostics", "", keys, columns, c(
    "The largest share of influence is the most that any one cluster adds to the variance.",
    if (adjusted) {
      citing("hansen_bowers", "The test of balance is joint (Hansen and Bowers, 2008).")
    },
    common, sprintf("(%d)\u00a0%s", seq_along(others), others)
  ))
}

# The flow, the attrition and the methods already tell of lost rows, imputation and indices.
reader_notices <- function(results) {
  names <- names(results) %||% character(length(results))
  texts <- unlist(Map(function(result, name) {
    trial <- result$trial
    is_told <- function(notice) !isFALSE(wording_for(notice$kind)$in_appendix)
    texts <- notice_texts(Filter(is_told, result$notices), document_voice(trial))
    lead <- c(
      if (nzchar(name)) paste0(one_line(name), "."), subset_words(trial),
      if (!is.null(trial$labels$by)) {
        paste0("Subgroups by ", quoted_labels(trial, trial$labels$by), ".")
      }
    )
    if (length(texts) > 0) paste(c(lead, shortened(texts, 8)), collapse = " ")
  }, results, names), use.names = FALSE)
  sprintf("Note. %s", unique(texts))
}
