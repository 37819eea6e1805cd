#' @rdname designate-plots
#' @export
plot.designate_power <- function(x, ...) {
  check_dots_empty(...)
  table <- plain_frame(x)
  design <- table[setdiff(names(table), c("effect", "power", "std.error", "df"))]
  varying <- Filter(function(values) any(values != values[1]), design)
  settings <- Map(function(name, values) paste(name, "=", as_text(values)), names(varying), varying)
  table$design <- if (length(varying) > 0) do.call(paste, c(unname(settings), sep = ", ")) else ""
  table$design <- factor(table$design, unique(table$design))
  effects <- seq(0, max(abs(table$effect), 4 * table$std.error), length.out = 60)
  curves <- table[rep(which(!duplicated(table$design)), each = length(effects)), ]
  curves$effect <- effects
  curves$power <- power_cases(
    curves[c("effect", "std.error", "df")], attr(x, "display")$alpha
  )$power
  table$effect <- abs(table$effect)
  new_plot(curves, x = "effect", y = "power", colour = "design") +
    ggplot2::geom_line(show.legend = length(varying) > 0) +
    ggplot2::geom_point(data = table, show.legend = FALSE) +
    ggplot2::scale_colour_viridis_d(end = 0.8, labels = wrapped) +
    ggplot2::scale_y_continuous(labels = percent, limits = c(0, 1)) +
    ggplot2::labs(x = "True effect", y = "Power", colour = NULL)
}
