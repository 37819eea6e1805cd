# Each cluster's mean outcome, by arm.

cluster_plot <- function(fit, outcome) {
  trial <- fit$trial
  indices <- outcome_comparisons(trial, outcome)
  table <- fit_numbers(fit, 1, "control")[indices, ]
  # The circles go with the arms' means, which response weights leave as they were observed.
  shown <- if (family_of(trial)$counts_respondents) observed_trial(trial) else trial
  # Comparisons that use different control clusters each get a panel.
  apart <- length(unique(table$control_mean)) > 1
  panel <- function(i) {
    factor(if (apart) paste(table$term, "vs", table$control)[i] else "", c(
      "", paste(table$term, "vs", table$control)
    ))
  }
  points <- unique(do.call(rbind, lapply(seq_along(indices), function(i) {
    units <- ask_comparisons(shown, indices[i], "analysed_units")
    cbind(new_frame(units), panel = panel(i))
  })))
  arms <- unique(do.call(rbind, lapply(seq_along(indices), function(i) {
    data.frame(
      arm = c(table$control[i], table$term[i]), panel = panel(i),
      mean = c(table$control_mean[i], table$treated_mean[i])
    )
  })))
  order <- unique(arms$arm)
  points$arm <- factor(arm_words(trial, trial$arms[points$arm + 1]), order)
  arms$arm <- factor(arms$arm, order)
  unit <- display_units(table)[1]
  suffix <- if (is_percentage(table)[1]) "%" else ""
  arms$text <- paste0(switch(table$arm_summary[1],
    share = share_words(arms$mean, rbind(arms$mean)),
    rate = figure_like(unit * arms$mean, unit * arms$mean, 3),
    figure_mean(arms$mean, rep(largest(table$control_sd), nrow(arms)), table$calendar[1])
  ), suffix)
  new_plot(points, x = "arm", y = "mean") +
    ggplot2::geom_point(
      columns_as(size = "size"), position = ggplot2::position_jitter(0.2, 0, seed = 1),
      colour = ifelse(points$arm == order[1], "grey45", accent), alpha = 0.5, stroke = 0
    ) +
    ggplot2::geom_errorbar(
      columns_as(ymin = "mean", ymax = "mean"), arms, width = 0.5, linewidth = 0.8
    ) +
    arm_mean_labels(arms, length(order) > 3 || apart) +
    ggplot2::scale_size_area(max_size = max(2, min(7, 50 / sqrt(nrow(points)))), guide = "none") +
    ggplot2::scale_x_discrete(labels = function(names) wrapped(names, max(10, 70 %/% nrow(arms)))) +
    outcome_axis(trial, outcome, table) +
    panels(points, "panel", scales = "free_x") +
    ggplot2::theme(
      panel.grid.major.x = ggplot2::element_blank(),
      axis.text.x = ggplot2::element_text(size = 10, colour = "black")
    ) +
    ggplot2::labs(x = NULL, caption = cluster_caption(fit, unit))
}

# The axis of an outcome's means, in the units that its rows of `table` are shown in.
outcome_axis <- function(trial, outcome, table) {
  calendar <- table$calendar[1]
  unit <- display_units(table)[1]
  suffix <- if (is_percentage(table)[1]) "%"
  list(
    ggplot2::scale_y_continuous(labels = function(y) {
      first_known(date_text(y, calendar), paste0(axis_figures(unit * y), suffix))
    }),
    ggplot2::labs(y = wrapped(variable_words(trial, outcome, is.na(calendar)), 28))
  )
}

arm_mean_labels <- function(arms, crowded) {
  ggplot2::geom_text(
    columns_as(label = "text"), arms, nudge_x = 0.27, hjust = 0, size = if (crowded) 2.5 else 3.4,
    fontface = "bold"
  )
}

axis_figures <- function(x) {
  local_plain_numbers()
  years <- all(abs(x - 2000) < 200, na.rm = TRUE)
  format(x, big.mark = if (years) "" else ",", trim = TRUE, drop0trailing = TRUE, scientific = 8)
}

cluster_caption <- function(fit, unit) {
  trial <- fit$trial
  persons <- noun_words(trial, "persons")
  wrapped(width = 116, lines = 4, paste0(
    "Each circle is one of the ", if (has_clusters(trial)) {
      paste0(noun_words(trial, "clusters"), "; its area shows the number of ", persons)
    } else {
      persons
    },
    ". Bars mark the arms' ", if (is_weighted(trial)) "weighted, ", "unadjusted means.",
    if (any(is_rate(fit$record))) paste0(" ", rate_words(fit, unit))
  ))
}
