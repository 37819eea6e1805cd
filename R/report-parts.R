# The body of a report, as sections. `figure` makes a figure's section, if plots can be drawn.

report_part <- function(name, sections) {
  # Left lazy, the engine would be called from deep in the next line, where Java may lack stack.
  force(sections)
  sections <- Filter(function(section) length(section$text) > 0, unname(sections))
  if (length(sections) > 0) c(list(list(kind = "part", text = name)), sections)
}

# A factorial trial's `main_effects` lead, and the comparisons of its arms follow.
findings_part <- function(mains, main_effects, figure) {
  main <- mains[[1]]
  outcome <- family_of(main)$main_outcome(main$trial)
  several <- length(unique(unlist(lapply(mains, function(fit) fit$trial$labels$outcomes)))) > 1
  # A crowd of single persons says less than the estimates do.
  of <- family_of(main)$figures(main)[1]
  crowd <- of == "clusters" && !has_clusters(main$trial)
  picture <- if (of == "visits") {
    figure(
      outcome_plot(main, of, outcome), "Adjusted means at each visit, with confidence intervals"
    )
  } else if (several || crowd || lacks(main, "whole_sample")) {
    figure(forest_plot(mains), "Estimated effects, with confidence intervals")
  } else {
    figure(outcome_plot(main, of, outcome), paste(quoted_labels(main$trial, outcome), switch(of,
      clusters = paste0("in each of the ", noun_words(main$trial, "clusters"), ", by arm"),
      sequences = paste("over time, by", family_of(main)$sequences_noun),
      "in each arm"
    )))
  }
  sample <- c(
    unlist(lapply(mains, margin_verdicts, outcome)), sample_sentence(main), subset_words(main$trial)
  )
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
  over_time <- pluck(effects, "over_time", NA)
  sections <- Map(function(fit, drawn) {
    list(
      sentences(effects_sentences(fit), margin_verdicts(fit)),
      impacts_of(named_fits(list(fit)))$exhibit,
      if (drawn) figure(over_time_plot(fit), fit$caption)
    )
  }, effects, over_time)
  name <- if (all(over_time)) "Effects over time" else "Further comparisons"
  report_part(name, unlist(sections, recursive = FALSE))
}

flow_part <- function(main, figure) {
  if (!lacks(main, "whole_sample")) family_of(main)$flow_part(main, figure)
}

arm_flow_part <- function(main, figure) {
  trial <- main$trial
  outcome <- family_of(main)$main_outcome(trial)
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
  text <- if (family_of(main)$keeps_lost) {
    paste0(quoted_labels(trial, outcome), " was observed for ", listed(arms, 10), ".")
  } else if (all(counts$persons == counts$persons_assigned)) {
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
    sentences(
      interaction_sentences(impact_numbers(fits), fits[[1]]$alpha),
      unlist(lapply(fits, margin_verdicts))
    ),
    figure(forest_plot(fits), "Effects in subgroups, with confidence intervals"),
    impacts_of(fits)$exhibit
  ))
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
