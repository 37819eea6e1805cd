# A forest plot of the blocks' own effects.

# Many blocks are sorted by effect, since their spread then says more than their names.
block_plot <- function(fit, index) {
  trial <- check_block_fit(fit)$trial
  blocks <- new_frame(ask_about(fit, index, "block_effects", limit = .Machine$integer.max)$table)
  names <- as_text(comparison_blocks(trial, index))
  blocks$label <- value_words(trial, trial$labels$blocks %||% ".blocks", names, names)
  if (nrow(blocks) > 25) blocks <- blocks[order(-blocks$estimate), ]
  pooled <- fit$estimates[index, ]
  pooled$label <- paste("All", noun_words(trial, "blocks"))
  positions <- top_down(c(pooled$label, blocks$label))
  pooled$position <- positions[1]
  blocks$position <- positions[-1]
  new_plot(blocks, x = "estimate", y = "position", xmin = "conf.low", xmax = "conf.high") +
    zero_line() +
    ggplot2::geom_vline(xintercept = pooled$estimate, colour = accent, linetype = "dashed") +
    ggplot2::geom_linerange(na.rm = TRUE) +
    ggplot2::geom_point(size = if (nrow(blocks) > 40) 1 else 2) +
    ggplot2::geom_linerange(data = pooled, colour = accent, linewidth = 1, na.rm = TRUE) +
    ggplot2::geom_point(data = pooled, colour = accent, shape = 18, size = 4) +
    ggplot2::scale_x_continuous(labels = axis_figures) +
    row_axis(nlevels(positions), limits = levels(positions)) +
    ggplot2::labs(
      x = wrapped(paste0(
        "Effect on ", variable_words(trial, pooled$outcome), " (", level_words(fit$alpha), ")"
      ), 70),
      y = NULL,
      caption = if (anyNA(blocks$conf.low)) "Blocks with too few clusters have no interval."
    )
}
