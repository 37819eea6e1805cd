# The body of a report, as sections. `figure` makes a figure's section, if plots can be drawn.

report_part <- function(name, sections) {
  sections <- Filter(function(section) length(section$text) > 0, unname(sections))
  if (length(sections) > 0) c(list(list(kind = "part", text = name)), sections)
}

# A factorial trial's `main_effects` lead, and the comparisons of its arms follow.
findings_part <- function(mains, main_effects, figure) {
  main <- mains[[1]]
  outcome <- main$estimates$outcome[1]
  several <- length(unique(unlist(lapply(mains, function(fit) fit$trial$labels$outcomes)))) > 1
  # A crowd of single persons says less than the estimates do.
  of <- outcome_figures(main)[1]
  crowd <- of == "clusters" && !has_clusters(main$trial)
  picture <- if (several || crowd || lacks(main, "whole_sample")) {
    figure(forest_plot(mains), "Estimated effects, with confidence intervals")
  } else {
    figure(outcome_plot(main, of, outcome), paste(quoted_labels(main$trial, outcome), switch(of,
      clusters = paste0("in each of the ", noun_words(main$trial, "clusters"), ", by arm"),
      sequences = "over time, by sequence",
      "in each arm"
    )))
  }
  sample <- c(sample_sentence(main), subset_words(main$trial))
  opening <- if (length(main_effects) == 0) {
    list(sentences(finding_sentences(main), sample))
  } else {
    list(
      sentences(effects_sentences(main_effects[[1]]), sample), impacts_of(main_effects)$exhibit,
      sentences(finding_sentences(main))
    )
  }
  report_part("Findings", c(opening, list(impacts_of(mains)$exhibit, picture)))
}

effects_part <- function(effects, figure) {
  over_time <- vapply(effects, function(fit) is_effects_over_time(fit$effects), NA)
  sections <- Map(function(fit, drawn) {
    list(
      sentences(effects_sentences(fit)), impacts_of(named_fits(list(fit)))$exhibit,
      if (drawn) figure(over_time_plot(fit), attr(fit$effects, "display")$caption)
    )
  }, effects, over_time)
  name <- if (all(over_time)) "Effects over time" else "Further comparisons"
  report_part(name, unlist(sections, recursive = FALSE))
}

flow_part <- function(main, figure) {
  if (lacks(main, "whole_sample")) {
    return(NULL)
  }
  trial <- main$trial
  if (is_over_time(trial)) {
    return(period_flow_part(main, figure))
  }
  outcome <- trial$comparisons[[formed(trial)[1]]]$outcome
  counts <- flow_counts(trial, outcome)
  arms <- paste0(
    counted(counts$persons), " of ", counted(counts$persons_assigned), " (",
    share_words(counts$persons / counts$persons_assigned), "%) in the ",
    arm_words(trial, counts$arm), " arm"
  )
  persons <- noun_words(trial, "persons")
  analysis <- paste("he analysis of", quoted_labels(trial, outcome))
  apart <- c(subset_words(trial), uncounted_words(trial, outcome))
  counted_in <- if (length(apart) > 0) " counted" else " in the data"
  text <- if (all(counts$persons == counts$persons_assigned)) {
    paste0(
      "T", analysis, " includes all ", tally_words(trial, sum(counts$persons), "persons"),
      counted_in, "."
    )
  } else {
    paste0("Of the ", persons, counted_in, ", t", analysis, " includes ", listed(arms, 10), ".")
  }
  report_part("Flow through the trial", list(
    sentences(apart, text),
    figure(flow_plot(trial, outcome), paste0(
      "Flow of ", if (has_clusters(trial)) paste(noun_words(trial, "clusters"), "and "), persons
    ))
  ))
}

most_adjusted <- function(fits) fits[[which.max(covariate_counts(fits))]]

baseline_part <- function(mains, given) {
  main <- most_adjusted(mains)
  tables <- if (length(given) > 0) {
    lapply(given, `[[`, "exhibit")
  } else if (length(main$trial$covariates) > 0 && length(estimated(main)) > 0) {
    list(if (lacks(main, "arm_spreads")) earlier_baseline(main) else baseline_of(main)$exhibit)
  }
  report_part("Baseline", tables)
}

# A fit of format 1 has the arms' means, but not their spreads.
earlier_baseline <- function(fit) {
  table <- tidy(check_balance(fit))
  keys <- table[intersect(c("outcome", "term", "subgroup"), names(table))]
  keys$covariate <- variable_words(fit$trial, table$covariate)
  figures_exhibit("Baseline means", "Characteristic", keys, list(
    Treatment = figure_like(table$treated_mean, table$std.error),
    Control = figure_like(table$control_mean, table$std.error),
    "Std. difference" = figure_fixed(table$std.difference, 2)
  ))
}

# `keys` are columns that name the rows. Those that never vary are left out, except the last.
figures_exhibit <- function(title, stub, keys, columns, notes = NULL, ...) {
  varies <- vapply(keys, function(key) any(key != key[1]), NA)
  keys <- keys[varies | seq_along(keys) == length(keys)]
  lines <- outline(lapply(seq_along(keys[[1]]), function(i) unname(vapply(keys, `[`, "", i))))
  exhibit(title, c(stub, names(columns)), outlined_cells(lines, columns),
    indent = lines$indent, strong = is.na(lines$row) & lines$indent == 0, notes = notes, ...
  )
}

subgroups_part <- function(fits, figure) {
  if (length(fits) == 0) {
    return(NULL)
  }
  fits <- with_whole_samples(named_fits(fits))
  report_part("Subgroups", list(
    sentences(interaction_sentences(impact_numbers(fits), fits[[1]]$alpha)),
    figure(forest_plot(fits), "Effects in subgroups, with confidence intervals"),
    impacts_of(fits)$exhibit
  ))
}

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

# Numbers the tables and the figures, afresh in an appendix. The number replaces any that the user
# gave a table in its title.
with_numbers <- function(sections, prefix = "") {
  own_number <- "(?i)^table\\s*[a-z]?\\d+[a-z]?([.]\\d+)*([.:]\\s*|\\s+|$)"
  kinds <- pluck(sections, "kind", "")
  for (kind in c("exhibit", "figure")) {
    own <- which(kinds == kind)
    sections[own] <- Map(function(section, number) {
      noun <- if (kind == "figure") "Figure " else "Table "
      title <- sub(own_number, "", section$text, perl = TRUE)
      replace(section, "text", trimws(paste0(noun, prefix, number, ". ", title)))
    }, sections[own], seq_along(own))
  }
  sections
}

# Returns a function that draws a plot into `folder`. The plot is not made if it cannot be drawn.
figure_maker <- function(folder) {
  if (!requireNamespace("ggplot2", quietly = TRUE) || !requireNamespace("knitr", quietly = TRUE)) {
    warn("The report has no plots: they need the packages ggplot2 and knitr.")
    return(function(...) NULL)
  }
  function(plot, title) {
    path <- tempfile(tmpdir = folder, fileext = ".png")
    height <- min(9.5, attr(plot, "height") %||% 3.2)
    ggplot2::ggsave(path, plot, width = figure_width, height = height, dpi = 220, bg = "white")
    list(kind = "figure", text = title, path = path, height = height)
  }
}
