# A report's part on missing outcomes: who was lost, the tipping points and the bounds.

missing_part <- function(results, figure) {
  main <- results$mains[[1]]
  tipping <- lapply(results$tipping, function(x) {
    index <- main_estimate(x$source)
    own <- unique(x$index[x$estimates$outcome == x$source$estimates$outcome[index]])
    keys <- joined_keys(key_words(x$trial, x$source$estimates))[own]
    said <- vapply(own, tipping_sentence, "", x, document_voice(x$trial))
    list(
      sentences(shortened(for_estimates(keys, said), 8)),
      figure(tipping_plot(x, index), "The effect, if those lost differ from what was assumed")
    )
  })
  bounds <- lapply(results$bounds, function(bounds) {
    shares <- is_percentage(bounds$record)
    figures <- bound_figures(bounds$estimates, shares)
    list(
      sentences(bounds_sentence(bounds, figures, shares)), bounds_exhibit(bounds, figures, shares)
    )
  })
  sections <- unlist(c(tipping, bounds), recursive = FALSE)
  if (length(sections) > 0 || family_of(main)$keeps_lost) {
    report_part("Missing outcomes", c(list(sentences(loss_sentence(main))), sections))
  }
}

loss_sentence <- function(fit) {
  trial <- fit$trial
  if (family_of(fit)$has_attrition && !lacks(fit, "whole_sample")) {
    outcome <- family_of(fit)$main_outcome(trial)
    counts <- flow_counts(trial, outcome)
    lost <- counts$persons_assigned - counts$persons
    paste0(quoted_labels(trial, outcome), " was not available for ", listed(most = 20, paste0(
      counted(lost), " of ", counted(counts$persons_assigned), " (",
      share_words(lost / counts$persons_assigned), "%) in the ", arm_words(trial, counts$arm),
      " arm"
    )), ".")
  }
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
  first <- which(!is.na(table$bound.low))[1]
  place <- paste(table$outcome, table$subgroup)
  i <- which(place == place[first] & !is.na(table$bound.low))
  paste0(
    "Allowing for those with no outcome, the effect on ",
    quoted_labels(trial, table$outcome[first]),
    if (!is.null(table$subgroup)) {
      paste(" in the subgroup", in_quotes(subgroup_words(trial, table$subgroup[first])))
    },
    " has bounds of ", listed(most = 20, true_minus(paste0(
      figures$bounds[i], ifelse(shares[i], " percentage points", ""), " (",
      level_words(bounds$alpha),
      " ", figures$interval[i], ") for ", arm_words(trial, table$term[i])
    ))), ". The bounds use no covariates."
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
