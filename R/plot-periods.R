# Figures of a trial over time: its design, its sequences' outcomes, and its effects over time.

most_named_clusters <- 40

# Clusters by periods. With many clusters, the counts are totals for each sequence.
staircase_plot <- function(fit, outcome) {
  trial <- fit$trial
  table <- period_table(trial, outcome_comparisons(trial, outcome)[1])
  units <- table$units[order(table$units$sequence), ]
  clusters <- units[!duplicated(units$cluster), ]
  each <- nrow(clusters) <= most_named_clusters
  gap <- if (each) 0.25 else nrow(clusters) / 150
  clusters$y <- -seq_len(nrow(clusters)) - gap * clusters$sequence
  units$y <- clusters$y[match(units$cluster, clusters$cluster)]
  bands <- vapply(split(clusters$y, clusters$sequence), function(y) (y[1] + y[length(y)]) / 2, 0)
  counts <- if (each) units else table$cells
  if (!each) counts[c("y", "size")] <- list(bands[as_text(counts$sequence)], counts$persons)
  counts$text <- counted(counts$size)
  units$condition <- condition_factor(trial, units$condition)
  names <- sequence_words(trial, as.integer(names(bands)))
  axis <- if (each) {
    ggplot2::scale_y_continuous(
      breaks = clusters$y, labels = wrapped(as_text(clusters$cluster), 24, 1), expand = c(0, 0),
      sec.axis = ggplot2::dup_axis(name = NULL, breaks = unname(bands), labels = names)
    )
  } else {
    ggplot2::scale_y_continuous(breaks = unname(bands), expand = c(0, 0), labels = paste0(
      names, " (", tally_words(trial, as.vector(table(clusters$sequence)), "clusters"), ")"
    ))
  }
  size <- min(3.2, 200 / (length(trial$periods) * (1 + max(nchar(counts$text)))))
  numbered <- size >= 1.5
  plot <- new_plot(units, x = "period", y = "y") +
    ggplot2::geom_tile(
      columns_as(fill = "condition"), width = 0.96, height = if (each) 0.9 else 1
    ) +
    (if (numbered) ggplot2::geom_text(columns_as(label = "text"), counts, size = size)) +
    ggplot2::scale_fill_manual(values = c("grey88", "#8DB8E0"), labels = wrapped) +
    axis + period_axis(trial) +
    ggplot2::guides(y = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::theme(panel.grid.major = ggplot2::element_blank(), legend.position = "top") +
    ggplot2::labs(y = NULL, fill = NULL, caption = staircase_caption(trial, each, numbered))
  sized(plot, 1.6 + 0.2 * if (each) nrow(clusters) else max(14, 1.5 * length(bands)))
}

staircase_caption <- function(trial, each, numbered) {
  wrapped(width = 116, lines = 4, paste0(
    "Each row is one of the ", noun_words(trial, "clusters"), ". ",
    if (numbered) {
      paste0(
        "The numbers are the ", noun_words(trial, "persons"), " with an outcome",
        if (!each) " in each sequence and period", ". "
      )
    },
    "A blank has no usable data."
  ))
}

condition_factor <- function(trial, conditions) {
  order <- c(trial$control, setdiff(trial$arms, trial$control))
  factor(conditions, order, arm_words(trial, order))
}

# A parallel trial's two sequences are its arms.
has_two_arms <- function(trial) is_parallel_over_time(trial) && length(trial$sequences$sizes) == 2

sequence_arms <- function(trial) {
  treated <- vapply(trial$sequences$conditions, function(own) any(own == 1), NA)
  ifelse(treated, setdiff(trial$arms, trial$control), trial$control)
}

sequence_words <- function(trial, sequences, lead = "Sequence ") {
  if (has_two_arms(trial)) {
    arm_words(trial, sequence_arms(trial))[sequences]
  } else {
    paste0(lead, sequences)
  }
}

period_name <- function(trial) capitalized(variable_words(trial, trial$labels$periods))

period_words <- function(trial, periods = trial$periods) {
  value_words(trial, trial$labels$periods, as.character(periods), among = trial$periods)
}

period_axis <- function(trial) {
  crowded <- sum(nchar(period_words(trial)) + 2) > 75
  ggplot2::scale_x_discrete(period_name(trial),
    limits = trial$periods, labels = period_words(trial),
    guide = ggplot2::guide_axis(check.overlap = TRUE, angle = if (crowded) 45 else 0)
  )
}

most_coloured_sequences <- 10

sequence_colours <- function(count) {
  guide <- if (count > most_coloured_sequences) "none" else "legend"
  ggplot2::scale_colour_viridis_d("Sequence", end = 0.85, guide = guide)
}

sequence_plot <- function(fit, outcome) {
  trial <- fit$trial
  index <- outcome_comparisons(trial, outcome)[1]
  row <- fit_numbers(fit, 1, "control")[index, ]
  cells <- period_table(trial, index)$cells
  cells$condition <- condition_factor(trial, cells$condition)
  by_arm <- has_two_arms(trial)
  order <- if (by_arm) {
    order(sequence_arms(trial) != trial$control)
  } else {
    sort(unique(cells$sequence))
  }
  cells$sequence <- factor(cells$sequence, order, sequence_words(trial, order, ""))
  plot <- new_plot(cells, x = "period", y = "mean", colour = "sequence", group = "sequence") +
    (if (anyDuplicated(cells$sequence) > 0) ggplot2::geom_line()) +
    ggplot2::geom_point(columns_as(shape = "condition"), size = 2.4, fill = "white", stroke = 0.8) +
    ggplot2::scale_shape_manual(
      values = c(21, 19), labels = wrapped,
      guide = if (by_arm) "none" else ggplot2::guide_legend(order = 1)
    ) +
    (if (by_arm) arm_colours(2) else sequence_colours(nlevels(cells$sequence))) +
    period_axis(trial) + outcome_axis(trial, outcome, row) +
    ggplot2::labs(shape = NULL, caption = wrapped(width = 116, paste0(
      "Each line is ", if (by_arm) "an arm" else "a sequence", ", and each point its ",
      if (is_weighted(trial)) "weighted, ", "unadjusted mean in a period.",
      if (by_arm) " Filled points are under treatment.",
      if (is_rate(row)) paste0(" ", rate_words(fit, display_units(row)))
    )))
  sized(plot, 3.8)
}

#' @rdname designate-plots
#' @export
plot.designate_over_time <- function(x, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  over_time_plot(with_labels(table_fits(list(x)), labels)[[1]])
}

over_time_plot <- function(fit) {
  trial <- fit$trial
  effects <- fit$estimates
  by <- intersect(c("duration", "period"), names(effects))
  table <- fit_numbers(fit, 1, "control")
  ratios <- is_ratio(fit)
  limits <- c("estimate", "conf.low", "conf.high")
  points <- if (ratios) exponentiated(effects[limits]) else display_units(table) * effects[limits]
  times <- utils::head(levels(effects[[by]]), -1)
  names <- c(if (by == "period") period_words(trial, times) else times, "Mean")
  points$time <- factor(effects[[by]], c(times, levels(effects[[by]])[length(names)]))
  points$is_mean <- as.integer(points$time) == length(names)
  points$panel <- joined_keys(key_words(trial, effects))
  points$panel <- factor(points$panel, unique(points$panel))
  plot <- new_plot(points, x = "time", y = "estimate", ymin = "conf.low", ymax = "conf.high") +
    ggplot2::geom_hline(yintercept = as.numeric(ratios), colour = muted, linetype = "dashed") +
    ggplot2::geom_linerange(columns_as(colour = "is_mean"), show.legend = FALSE, na.rm = TRUE) +
    ggplot2::geom_point(
      columns_as(colour = "is_mean", shape = "is_mean"), size = 2.5, show.legend = FALSE
    ) +
    ggplot2::scale_colour_manual(values = c("FALSE" = "black", "TRUE" = accent)) +
    ggplot2::scale_shape_manual(values = c("FALSE" = 15, "TRUE" = 18)) +
    ggplot2::scale_x_discrete(
      labels = stats::setNames(names, levels(points$time)),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    (if (ratios) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous)(labels = axis_figures) +
    panels(points, "panel", scales = if (length(unique(table$outcome)) > 1) "free_y" else "fixed") +
    ggplot2::labs(
      x = if (by == "period") period_name(trial) else "Periods under treatment",
      y = wrapped(forest_title(replace(table, "unit", display_units(table)), ratios), 34),
      caption = paste0(
        "The bars are ", level_words(fit$alpha, "confidence intervals"), ".",
        if (anyNA(effects$std.error)) " An effect that rests on a single cluster has none."
      )
    )
  sized(plot, 1.4 + 1.8 * ceiling(nlevels(points$panel) / 3))
}
