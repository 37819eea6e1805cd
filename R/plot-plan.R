# Plots of a trial that is yet to run: its power, and the balance of its possible assignments.

most_power_curves <- 30

#' @rdname designate-plots
#' @export
plot.designate_power <- function(x, ...) {
  check_dots_empty(...)
  display <- attr(x, "display")
  scale <- display$scale %||% "difference"
  table <- plain_frame(x)[!is.na(x$effect), ]
  if (nrow(table) == 0) abort("No effect has this power, so there is nothing to plot.")
  table$design <- design_labels(table)
  if (nlevels(table$design) > most_power_curves) {
    abort(
      "There are ", counted(nlevels(table$design), "design"), ", and a plot can show ",
      most_power_curves, ". Plot some of the rows, as in plot(x[1:5, ])."
    )
  }
  signed <- scale != "difference" || !is.null(table[["control_risk"]])
  if (!signed) table$effect <- abs(table$effect)
  curves <- power_curves(table, scale, display$alpha)
  new_plot(curves, x = "effect", y = "power", colour = "design") +
    ggplot2::geom_line(show.legend = nlevels(table$design) > 1) +
    ggplot2::geom_point(data = table, show.legend = FALSE) +
    ggplot2::scale_colour_viridis_d(end = 0.8, labels = wrapped) +
    ggplot2::scale_x_continuous(labels = axis_figures) +
    ggplot2::scale_y_continuous(labels = percent, limits = c(0, 1)) +
    ggplot2::labs(
      x = "True effect", y = "Power", colour = NULL,
      caption = if (!is.null(display$units)) gsub("`", "", units_note(display$units))
    )
}

design_labels <- function(table) {
  derived <- c(power_columns, "target", "treated_risk", if (!is.null(table$block_size)) "blocks")
  design <- table[setdiff(names(table), derived)]
  varying <- Filter(function(values) any(values != values[1]), design)
  settings <- Map(function(name, values) paste(name, "=", as_text(values)), names(varying), varying)
  labels <- if (length(varying) > 0) do.call(paste, c(unname(settings), sep = ", ")) else ""
  factor(rep_len(labels, nrow(table)), unique(labels))
}

# Each design's power, from no effect to beyond those of the table, on each side that it has.
power_curves <- function(table, scale, alpha) {
  logged <- scale != "difference"
  marked <- if (logged) log(table$effect) else table$effect
  reach <- max(abs(marked), 4 * table$std.error / (table[["take_up"]] %||% 1))
  sides <- range(0, sign(marked), if (all(marked == 0)) 1)
  effects <- reach * seq(sides[1], sides[2], by = 1 / 60)
  curves <- table[rep(which(!duplicated(table$design)), each = length(effects)), ]
  curves$effect <- if (logged) exp(effects) else effects
  planned <- intersect(names(curves), names(planning_limits))
  known <- c(if (length(planned) > 0) planned else c("std.error", "df"), "effect")
  curves$power <- answer_cases(curves[known], scale, alpha)$power
  # An effect that would take a risk outside 0 to 1 has no power.
  curves[!is.na(curves$power), ]
}

#' @rdname designate-plots
#' @export
plot.designate_assignment <- function(x, ...) {
  check_dots_empty(...)
  constraint <- x$constraint
  if (is.null(constraint)) {
    abort("This assignment has no scores to plot, since it was drawn without `balance`.")
  }
  # Square roots spread out the best scores, which would otherwise share one bar.
  scores <- new_frame(list(root = sqrt(constraint$scores)))
  width <- max(scores$root) / 50
  # A bar ends at the cutoff, so that none is split between the kept and the rest.
  edge <- sort(scores$root)[constraint$kept] + width * 1e-6
  if (edge > width / 2) width <- edge / round(edge / width)
  scores$set <- factor(scores$root <= edge, c(TRUE, FALSE), c("Kept", "Not kept"))
  new_plot(scores, x = "root", fill = "set") +
    ggplot2::geom_histogram(binwidth = width, boundary = edge) +
    ggplot2::geom_vline(xintercept = sqrt(constraint$cutoff), linetype = "dashed") +
    ggplot2::geom_vline(xintercept = sqrt(constraint$score), colour = "#C05A00", linewidth = 1) +
    ggplot2::scale_x_continuous(labels = function(root) axis_figures(root^2)) +
    ggplot2::scale_y_continuous(labels = axis_figures) +
    ggplot2::scale_fill_manual(values = c(accent, "grey70")) +
    ggplot2::labs(
      x = "Balance score (square-root scale; lower is better)", y = "Assignments", fill = NULL,
      caption = "The dashed line is the cutoff, and the solid one the assignment drawn."
    )
}
