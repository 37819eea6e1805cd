# A plan's power against its number of clusters.

power_by_clusters_plot <- function(table, display, labels) {
  if (is.null(table[["clusters"]])) {
    abort(
      "This is the power of a trial that has been run, whose clusters cannot change. To plan a ",
      "new trial from its fit, use required_clusters(), or give `clusters`."
    )
  }
  table$design <- design_labels(table, along = "clusters")
  curves <- answer_cases(cases_of_plan(table), display, display$alpha, "power_by_clusters")
  curves$design <- table$design[curves$row + 1]
  curves <- unique(new_frame(curves[c("design", "clusters", "power")]))
  clusters <- noun_words(labelled_trial(list(labels = list(".outcome")), labels), "clusters")
  power_plot(curves, table, "clusters") +
    ggplot2::geom_hline(
      yintercept = unique(table[["target"]]) %||% numeric(), colour = muted, linetype = "dashed"
    ) +
    ggplot2::scale_x_continuous(
      labels = axis_figures, breaks = function(ends) unique(round(pretty(ends)))
    ) +
    ggplot2::labs(x = paste(capitalized(clusters), "in all"), caption = wrapped(paste0(
      if (all(table$effect == table$effect[1])) {
        paste0("The true effect is ", stated_number(table$effect[1]), ". ")
      },
      gsub("`", "", units_note(display$units)),
      if (!is.null(display$margin)) paste0(" ", margin_caption(display)),
      if (nrow(table) > 1) " The points mark the plans" else " The point marks the plan",
      if (!is.null(table[["target"]])) ", and the dashed line the power wanted", ".",
      if (anyDuplicated(table[c("clusters", "power")]) > 0) {
        " Curves through the same point coincide, or nearly so."
      }
    ), width = 110))
}
