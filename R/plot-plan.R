# Plots of a trial that is yet to run: its power, and the balance of its possible assignments.

most_power_curves <- 30

#' @rdname designate-plots
#' @export
plot.designate_power <- function(x, ..., against = c("effect", "clusters"), labels = NULL) {
  check_dots_empty(...)
  display <- attr(x, "display")
  scale <- display$scale %||% "difference"
  table <- plain_frame(x)[!is.na(x$effect), ]
  if (nrow(table) == 0) abort("No effect has this power, so there is nothing to plot.")
  if (check_choice(against, "against", c("effect", "clusters")) == "clusters") {
    return(power_by_clusters_plot(table, display, labels))
  }
  if (!is.null(labels)) abort("`labels` applies only with `against = \"clusters\"`.")
  table$design <- design_labels(table, along = "effect")
  signed <- scale != "difference" || !is.null(table[["control_risk"]]) || !is.null(display$margin)
  if (!signed) table$effect <- abs(table$effect)
  curves <- power_curves(table, display)
  power_plot(curves, table, along = "effect") +
    ggplot2::scale_x_continuous(labels = axis_figures) +
    margin_lines(display$margin) +
    ggplot2::labs(x = "True effect", caption = power_caption(display))
}

margin_lines <- function(margin) {
  if (!is.null(margin)) {
    ggplot2::geom_vline(xintercept = margin, colour = muted, linetype = "dashed")
  }
}

power_caption <- function(display) {
  units <- if (!is.null(display$units)) gsub("`", "", units_note(display$units))
  if (is.null(display$margin)) units else wrapped(paste(units, margin_caption(display)), width = 90)
}

margin_caption <- function(display) {
  paste0("The power is ", margin_test_words(display, display$alpha), ".")
}

power_plot <- function(curves, points, along) {
  new_plot(curves, x = along, y = "power", colour = "design") +
    ggplot2::geom_line(show.legend = nlevels(points$design) > 1) +
    ggplot2::geom_point(data = points, show.legend = FALSE) +
    ggplot2::scale_colour_viridis_d(end = 0.8, labels = wrapped) +
    ggplot2::scale_y_continuous(labels = percent, limits = c(0, 1)) +
    ggplot2::labs(y = "Power", colour = NULL)
}

# Each row's curve, named by the values in which the curves differ. `along` is on the x axis.
design_labels <- function(table, along) {
  derived <- c("power", "std.error", "df", "target", "treated_risk")
  if (!is.null(table$block_size)) derived <- c(derived, "blocks")
  design <- table[setdiff(names(table), c(along, derived))]
  varying <- Filter(function(values) any(values != values[1]), design)
  settings <- Map(paste, names(varying), "=", lapply(varying, distinct_figures))
  labels <- if (length(varying) > 0) do.call(paste, c(unname(settings), sep = ", ")) else ""
  if (length(unique(labels)) > most_power_curves) {
    abort(
      "There are ", counted(length(unique(labels)), "design"), ", and a plot can show ",
      most_power_curves, ". Plot some of the rows, as in plot(x[1:5, ])."
    )
  }
  factor(rep_len(labels, nrow(table)), unique(labels))
}

# Rounds fractions to the fewest digits, from three, that tell them apart.
distinct_figures <- function(values) {
  if (!is.numeric(values) || all(values == round(values))) {
    return(as_text(values))
  }
  digits <- Find(function(digits) !anyDuplicated(signif(unique(values), digits)), 3:15)
  as_text(signif(values, digits %||% 15))
}

# The effects to draw, on the link's scale. They run from no effect to beyond those of the table, on
# each side that it has; or from a margin to the other, or to beyond those of the table.
curve_effects <- function(table, marked, margin) {
  errors <- 4 * table$std.error / (table[["take_up"]] %||% 1)
  if (is.null(margin)) {
    sides <- range(0, sign(marked), if (all(marked == 0)) 1)
    return(max(abs(marked), errors) * seq(sides[1], sides[2], by = 1 / 60))
  }
  ends <- range(margin, marked, if (length(margin) == 1) c(0, margin - sign(margin) * errors))
  seq(ends[1], ends[2], length.out = 121)
}

power_curves <- function(table, display) {
  logged <- (display$scale %||% "difference") != "difference"
  link <- function(x) if (logged && !is.null(x)) log(x) else x
  effects <- curve_effects(table, link(table$effect), link(display$margin))
  curves <- table[rep(which(!duplicated(table$design)), each = length(effects)), ]
  curves$effect <- if (logged) exp(effects) else effects
  planned <- intersect(names(curves), names(planning_limits))
  known <- c(if (length(planned) > 0) planned else c("std.error", "df"), "effect")
  curves$power <- answer_cases(curves[known], display, display$alpha)$power
  # An effect that would take a risk outside 0 to 1 has no power, nor has one at a margin.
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
