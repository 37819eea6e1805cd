# Figures of the fits that keep everyone assigned: the arms over visits, and tipping points.

visits_plot <- function(fit, outcome) {
  fit <- on_scale(fit, "difference")
  trial <- fit$trial
  visits <- trial$labels$outcomes
  table <- fit_numbers(fit, 1, "control")
  means <- do.call(rbind, lapply(estimated(fit), function(i) {
    own <- new_frame(ask_about(fit, i, "arm_means"))
    cbind(own, arm = compared_arms(trial, i), visit = trial$comparisons[[i]]$outcome)
  }))
  # With several arms, the control is drawn as its first comparison has it.
  means <- means[!duplicated(means[c("arm", "visit")]), ]
  arms <- unique(means$arm)
  means$arm <- factor(means$arm, arms, arm_words(trial, arms))
  means$visit <- factor(means$visit, visits, variable_words(trial, visits))
  apart <- ggplot2::position_dodge(0.25)
  plot <- new_plot(means, x = "visit", y = "estimate", colour = "arm", group = "arm") +
    (if (length(visits) > 1) ggplot2::geom_line(position = apart)) +
    ggplot2::geom_pointrange(
      columns_as(ymin = "conf.low", ymax = "conf.high"), position = apart, na.rm = TRUE
    ) +
    arm_colours(length(arms)) + outcome_axis(trial, outcome, table) +
    ggplot2::scale_x_discrete(labels = function(names) {
      wrapped(names, max(8, 70 %/% length(visits)))
    }) +
    ggplot2::theme(legend.position = "top") +
    ggplot2::labs(x = NULL, y = "Adjusted mean", caption = wrapped(width = 116, paste0(
      "The means are for everyone assigned, with ", level_words(fit$alpha, "confidence intervals"),
      ". Whether two of these overlap is no test of the effect."
    )))
  sized(plot, 3.6)
}

tipping_steps <- 41

#' @rdname tipping_point
#' @param x The result of `tipping_point()`.
#' @param estimate The position or the name of the fit's estimate to draw; by default the first, or
#'   that of the last visit.
#' @param ... Not used.
#' @param labels A list of labels, as in [impact_table()].
#' @export
plot.designate_tipping <- function(x, estimate = NULL, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  x <- with_labels(list(x), labels)[[1]]
  shrinking(tipping_plot(x, choose_estimate(x$source, estimate %||% main_estimate(x$source))))
}

main_estimate <- function(fit) {
  main <- which(fit$estimates$outcome == family_of(fit)$main_outcome(fit$trial))
  c(intersect(main, estimated(fit)), estimated(fit))[1]
}

tipping_plot <- function(x, index) {
  fit <- x$source
  trial <- fit$trial
  rows <- x$estimates[x$index == index, ]
  ranges <- x$ranges[x$index == index, ]
  reach <- 2 * largest(c(abs(rows$shift), fit$details[[index]]$pooled_sd / 2))
  axes <- lapply(1:2, function(side) {
    ends <- c(max(-reach, ranges$lowest[side]), min(reach, ranges$highest[side]))
    if (ends[1] == ends[2]) ends <- c(-reach, reach)
    seq(ends[1], ends[2], length.out = tipping_steps)
  })
  cells <- expand.grid(treated = axes[[1]], control = axes[[2]])
  shifted <- ask_about(fit, index, "shifted",
    treated_shift = cells$treated, control_shift = cells$control
  )
  name <- arm_words(trial, rows$arm)
  verdicts <- c(paste("Lower in", name[1]), "No clear difference", paste("Higher in", name[1]))
  cells$verdict <- factor(2 + (shifted$conf.low > 0) - (shifted$conf.high < 0), 1:3, verdicts)
  cells[c("low", "high")] <- shifted[c("conf.low", "conf.high")]
  cells <- cells[!is.na(cells$verdict), ]
  edge <- function(limit) {
    if (diff(sign(range(cells[[limit]]))) == 2) {
      ggplot2::geom_contour(columns_as(z = limit), breaks = 0, colour = "black", linewidth = 0.5)
    }
  }
  points <- stats::na.omit(data.frame(treated = c(rows$shift[1], 0), control = c(0, rows$shift[2])))
  unit <- fit$record$multiplier[index]
  figures <- function(shift) axis_figures(unit * shift)
  titles <- paste0(
    "Shift for the ", counted(rows$lost), " lost in ", name, if (unit == 100) ", points"
  )
  plot <- new_plot(cells, x = "treated", y = "control") +
    ggplot2::geom_tile(columns_as(fill = "verdict")) + edge("low") + edge("high") +
    ggplot2::annotate("point", x = 0, y = 0, shape = 3, size = 3) +
    ggplot2::geom_point(data = points, size = 2.2) +
    ggplot2::scale_fill_manual(
      NULL, values = stats::setNames(c("#8DB8E0", "grey92", "#F0B27A"), verdicts), labels = wrapped
    ) +
    ggplot2::scale_x_continuous(labels = figures, expand = c(0, 0)) +
    ggplot2::scale_y_continuous(labels = figures, expand = c(0, 0)) +
    ggplot2::theme(legend.position = "top") +
    ggplot2::labs(x = wrapped(titles[1], 70), y = wrapped(titles[2], 42), caption = wrapped(
      width = 116, paste0(
        "The conclusion on ", variable_words(trial, rows$outcome[1]), ", by its ",
        level_words(x$alpha, "interval"),
        ", if those lost differed so much from what the response ",
        "weights gave them. The cross is the analysis as made; the dots are the tipping points."
      )
    ))
  sized(plot, 4.4)
}
