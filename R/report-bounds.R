# A report's bounds for missing outcomes.

bounds_part <- function(results) {
  if (length(results) == 0) {
    return(NULL)
  }
  sections <- lapply(results, function(bounds) {
    shares <- is_percentage(bounds$record)
    figures <- bound_figures(bounds$estimates, shares)
    list(
      sentences(bounds_sentence(bounds, figures, shares)), bounds_exhibit(bounds, figures, shares)
    )
  })
  report_part("Missing outcomes", unlist(sections, recursive = FALSE))
}

bound_figures <- function(table, shares) {
  unit <- ifelse(shares, 100, 1)
  table$rounding_error <- pmax(table$std.error.low, table$std.error.high)
  spread <- pmin(2 * unit * least_errors(table), ifelse(shares, 1, Inf))
  between <- function(low, high) {
    text <- paste(figure_like(unit * low, spread), "to", figure_like(unit * high, spread))
    ifelse(is.na(low), no_figure, text)
  }
  list(
    bounds = between(table$bound.low, table$bound.high),
    interval = between(table$conf.low, table$conf.high)
  )
}

bounds_sentence <- function(bounds, figures, shares) {
  table <- bounds$estimates
  trial <- bounds$trial
  i <- which(!is.na(table$bound.low))[1]
  paste0(
    "Allowing for those with no outcome, the effect of ", arm_words(trial, table$term[i]),
    " on ", quoted_labels(trial, table$outcome[i]),
    if (!is.null(table$subgroup)) {
      paste(" in the subgroup", in_quotes(subgroup_words(trial, table$subgroup[i])))
    },
    " has bounds of ", true_minus(figures$bounds[i]), if (shares[i]) " percentage points", " (",
    level_words(bounds$alpha), " ", true_minus(figures$interval[i]), ").",
    " The bounds use no covariates."
  )
}

bounds_exhibit <- function(bounds, figures, shares) {
  table <- bounds$estimates
  trial <- bounds$trial
  arms <- arm_words(trial, unique(table$term))
  columns <- c(
    lapply(table[c("response.treated", "response.control", "trimmed.share")], share_words), figures
  )
  names(columns) <- c(
    if (length(arms) == 1) arms else "Treatment arm", arm_words(trial, trial$control),
    "Trimmed, %", "Bounds", unbroken(level_words(bounds$alpha))
  )
  figures_exhibit("Bounds on the effects", "", key_words(trial, table), columns,
    spans = c("", rep("With an outcome, %", 2), character(3)),
    notes = c(
      "The percentage trimmed is of the observed outcomes, in the arm with the higher response.",
      "The confidence interval (CI) is for the effect.", if (any(shares)) points_note,
      weights_words(trial), bounds_weight_words(trial), subset_words(trial)
    )
  )
}

bounds_methods <- function() {
  citing(c("lee", "imbens_manski"), paste(
    "The bounds for missing outcomes are those of Lee (2009), which trim the arm with the higher",
    "response rate. They bound the effect on those who would have an outcome in either arm, and",
    "assume that assignment changes response in one direction only. Their confidence interval",
    "follows Imbens and Manski (2004), and allows for the design. Where the response rates do not",
    "differ significantly, it allows for trimming either arm."
  ))
}
