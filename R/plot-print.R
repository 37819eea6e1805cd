# A figure's text is laid out for `figure_width`. On a narrower device, such as the five inches that
# R Markdown and Quarto give a figure in Word, the type shrinks with it.

shrinking <- function(plot) {
  class(plot) <- c("designate_plot", class(plot))
  plot
}

#' @export
print.designate_plot <- function(x, newpage = is.null(vp), vp = NULL, ...) {
  if (newpage) grid::grid.newpage()
  if (is.null(vp)) {
    width <- grid::convertWidth(grid::unit(1, "npc"), "inches", valueOnly = TRUE)
    vp <- grid::viewport(gp = grid::gpar(cex = min(1, width / figure_width)))
  }
  NextMethod(newpage = FALSE, vp = vp)
}
