# Figures of outcomes that are not means: the arms' curves, and their shares of an ordered scale.

# Stacks `table_of(index, side)` for each arm of an outcome's comparisons, where side 1 is the
# control. The control comes once, unless the comparisons use different parts of it.
by_compared_arm <- function(trial, outcome, table_of) {
  indices <- outcome_comparisons(trial, outcome)
  treated <- arm_words(trial, pluck(trial$comparisons[indices], "arm", ""))
  control <- arm_words(trial, trial$control)
  controls <- lapply(indices, table_of, 1)
  if (all(vapply(controls, function(own) isTRUE(all.equal(own, controls[[1]])), NA))) {
    controls <- controls[1]
  } else {
    control <- paste0(control, " (against ", treated, ")")
  }
  tables <- c(controls, lapply(indices, table_of, 2))
  arms <- c(control, treated)
  stacked <- do.call(rbind, lapply(tables, new_frame))
  stacked$arm <- factor(rep(arms, vapply(tables, function(own) length(own[[1]]), 0)), arms)
  stacked
}

arm_colours <- function(count) {
  colours <- c("grey35", accent, "#C05A00", "#1B7F5C", "#8E3B8E", "#B08900", "#3FA7D6", "#C2185B")
  ggplot2::scale_colour_manual(NULL, values = rep_len(colours, count), labels = wrapped)
}

risk_curves <- function(trial, outcome) {
  curves <- by_compared_arm(trial, outcome, function(index, side) {
    trial$comparisons[[index]]$distributions[[side]]$curve
  })
  curves$risk <- 1 - curves$survival
  curves
}

# Every cause's cumulative incidence, side by side.
causes_plot <- function(fit, outcome) {
  trial <- fit$trial
  causes <- unique(pluck(trial$comparisons[formed(trial)], "outcome", ""))
  curves <- do.call(rbind, lapply(causes, function(cause) {
    own <- risk_curves(trial, cause)
    starts <- replace(own[!duplicated(own$arm), ], c("time", "risk"), 0)
    cbind(rbind(starts, own), cause = factor(cause, causes, variable_words(trial, causes, FALSE)))
  }))
  horizon <- family_of(trial)$horizon
  plot <- new_plot(curves, x = "time", y = "risk", colour = "arm") +
    ggplot2::geom_step(linewidth = 0.6) + arm_colours(nlevels(curves$arm)) +
    (if (!is.null(horizon)) ggplot2::geom_vline(xintercept = horizon, linetype = "dashed")) +
    panels(curves, "cause") + ggplot2::scale_x_continuous(labels = axis_figures) +
    ggplot2::scale_y_continuous(labels = share_labels) + ggplot2::theme(legend.position = "top") +
    ggplot2::labs(
      x = time_title(trial, outcome), y = "Cumulative incidence",
      caption = curve_caption(trial, "The Aalen-Johansen curves", horizon)
    )
  sized(plot, 1.4 + 2.2 * ceiling(length(causes) / 3))
}

# The risk rises from 0, since most trials' curves of survival stay near the top of their axis.
curve_plot <- function(fit, outcome) {
  trial <- fit$trial
  curves <- risk_curves(trial, outcome)
  timed <- any(fit$record$has_events)
  starts <- curves[!duplicated(curves$arm), ]
  starts[c("time", "risk")] <- list(if (timed) 0 else min(curves$time), 0)
  plot <- new_plot(rbind(starts, curves), x = "time", y = "risk", colour = "arm") +
    ggplot2::geom_step(linewidth = 0.6) + arm_colours(nlevels(curves$arm)) +
    ggplot2::theme(legend.position = "top")
  name <- variable_words(trial, outcome, with_unit = FALSE)
  if (!timed) {
    return(plot + ggplot2::scale_y_continuous(labels = share_labels) + ggplot2::labs(
      x = name, y = "Share at or below", caption = curve_caption(trial, "The shares")
    ))
  }
  horizon <- family_of(trial)$horizon
  estimator <- if (is.null(trial$pseudo$censoring)) "Kaplan-Meier" else "Aalen-Johansen"
  plot <- plot +
    (if (!is.null(horizon)) ggplot2::geom_vline(xintercept = horizon, linetype = "dashed")) +
    at_risk_rows(curves) +
    ggplot2::labs(
      x = time_title(trial, outcome), y = wrapped(paste0(name, ": cumulative risk"), 36),
      caption = curve_caption(trial, paste("The", estimator, "curves"), horizon)
    )
  sized(plot, 3.9 + 0.2 * nlevels(curves$arm))
}

share_labels <- function(share) paste0(axis_figures(100 * share), "%")

# The numbers at risk stand under the curves, in the same panel, so that they line up with the
# ticks.
at_risk_rows <- function(curves) {
  top <- max(curves$risk, 1e-3)
  ticks <- pretty(c(0, max(curves$time)))
  ticks <- signif(ticks[ticks <= max(curves$time)], 12)
  arms <- levels(curves$arm)
  lines <- -top * (0.1 + 0.085 * c(0, seq_along(arms)))
  counts <- do.call(rbind, Map(function(own, line) {
    reached <- findInterval(ticks, own$time, left.open = TRUE) + 1
    data.frame(
      time = ticks, risk = line, arm = own$arm[1], text = counted(c(own$at_risk, 0)[reached])
    )
  }, split(curves, curves$arm), lines[-1]))
  shares <- pretty(c(0, top))
  shares <- shares[shares <= 1.05 * top]
  list(
    ggplot2::annotate(
      "rect", xmin = -Inf, xmax = Inf, ymin = -Inf, ymax = -0.03 * top, fill = "white"
    ),
    ggplot2::geom_text(columns_as(label = "text"), counts, size = 3, show.legend = FALSE),
    ggplot2::scale_x_continuous(breaks = ticks, labels = axis_figures),
    ggplot2::scale_y_continuous(
      breaks = c(lines, shares), labels = c("At risk", wrapped(arms, 24, 1), share_labels(shares))
    )
  )
}

time_title <- function(trial, outcome) {
  time <- c(surv_columns(outcome), trial$pseudo$columns)[1]
  name <- if (is.null(time) || is.null(label_record(trial, time)$label)) "Time" else time
  unit <- time_field(trial, outcome, "unit")
  paste0(
    capitalized(variable_words(trial, name, with_unit = FALSE)),
    if (!is.na(unit)) paste0(" (", unit, ")")
  )
}

curve_caption <- function(trial, subject, horizon = NULL) {
  weighted <- is_weighted(trial) || !is.null(trial$labels$blocks)
  wrapped(width = 116, paste0(
    subject, " are ", if (weighted) "weighted as in the estimate, but ",
    "not adjusted for covariates.",
    if (!is.null(horizon)) " The dashed line is the horizon."
  ))
}

category_plot <- function(fit, outcome) {
  trial <- fit$trial
  if (is.null(category_counts(trial, outcome_comparisons(trial, outcome)[1]))) {
    abort(code(outcome), " has too many values to draw as categories. Use `of = \"curves\"`.")
  }
  shares <- by_compared_arm(trial, outcome, function(index, side) {
    counts <- category_counts(trial, index)
    list(category = category_words(trial, index), share = counts$shares[, side])
  })
  shares$category <- factor(shares$category, unique(shares$category))
  shares$text <- ifelse(shares$share >= 0.045, percent(shares$share), "")
  shares$ink <- ifelse(
    as.integer(shares$category) > 0.55 * nlevels(shares$category), "white", "black"
  )
  stack <- function(...) ggplot2::position_stack(..., reverse = TRUE)
  fills <- grDevices::colorRampPalette(c("#E3EEF8", "#7FB0DC", "#0E3A63"))(nlevels(shares$category))
  plot <- new_plot(shares, x = "share", y = "arm", group = "category") +
    ggplot2::geom_col(
      columns_as(fill = "category"), position = stack(), width = 0.7, colour = "white"
    ) +
    ggplot2::geom_text(
      columns_as(label = "text", colour = "ink"), position = stack(0.5), size = 3
    ) +
    ggplot2::scale_colour_identity() +
    ggplot2::scale_fill_manual(values = fills, labels = wrapped) +
    ggplot2::scale_x_continuous(labels = share_labels, expand = c(0.03, 0)) +
    ggplot2::scale_y_discrete(limits = rev, labels = wrapped) +
    ggplot2::guides(fill = ggplot2::guide_legend(byrow = TRUE, ncol = min(6, length(fills)))) +
    ggplot2::theme(legend.position = "top", panel.grid.major = ggplot2::element_blank()) +
    ggplot2::labs(
      x = paste("Share of", noun_words(trial, "persons")), y = NULL,
      fill = wrapped(variable_words(trial, outcome), 20),
      caption = curve_caption(trial, "The shares")
    )
  sized(plot, 1.7 + 0.45 * nlevels(shares$arm))
}
