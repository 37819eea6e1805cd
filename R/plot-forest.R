#' @rdname designate-plots
#' @export
plot.designate_fit <- function(x, of = NULL, estimate = 1, ...) {
  check_dots_empty(...)
  x <- check_estimated(check_fit(x))
  one_blocked <- nrow(x$estimates) == 1 && !is.null(x$trial$labels$blocks) && !is_ratio(x) &&
    !inherits(x, "designate_cace")
  of <- check_choice(
    of %||% if (one_blocked) "blocks" else "estimates", "of", c("blocks", "estimates")
  )
  rows <- if (of == "blocks") block_rows(x, choose_estimate(x, estimate)) else estimate_rows(x)
  if (is_ratio(x)) rows <- exponentiated(rows)
  rows$position <- top_down(rows$label)
  outcomes <- unique(rows$outcome)
  rows$outcome <- factor(rows$outcome, outcomes)
  pooled <- rows[rows$pooled, ]
  new_plot(
    rows[!rows$pooled, ], x = "estimate", y = "position", xmin = "conf.low", xmax = "conf.high"
  ) +
    ggplot2::geom_blank(data = rows) +
    ggplot2::geom_vline(xintercept = as.numeric(is_ratio(x)), colour = muted) +
    (if (is_ratio(x)) ggplot2::scale_x_log10()) +
    (if (of == "blocks") {
      ggplot2::geom_vline(xintercept = pooled$estimate, colour = accent, linetype = "dashed")
    }) +
    ggplot2::geom_linerange(na.rm = TRUE) +
    ggplot2::geom_point(size = if (nrow(rows) > 40) 1 else 2) +
    ggplot2::geom_linerange(data = pooled, colour = accent, linewidth = 1, na.rm = TRUE) +
    ggplot2::geom_point(data = pooled, colour = accent, shape = 18, size = 4) +
    row_axis(nlevels(rows$position), limits = levels(rows$position)) +
    panels(rows, "outcome", scales = "free_x") +
    ggplot2::labs(
      x = wrapped(paste0(
        if (is_ratio(x)) capitalized(effect_name(x)) else "Effect",
        if (length(outcomes) == 1) paste(if (is_ratio(x)) " for" else " on", outcomes), ", with ",
        signif(100 * (1 - x$alpha), 6), "% interval"
      ), 70),
      y = NULL,
      caption = if (of == "blocks" && anyNA(rows$conf.low)) {
        "Blocks with too few clusters have no interval."
      }
    )
}

forest_rows <- function(table, label, pooled) {
  columns <- table[c("outcome", "estimate", "conf.low", "conf.high")]
  new_frame(
    c(columns, list(label = rep_len(label, nrow(table)), pooled = rep(pooled, nrow(table))))
  )
}

# Many blocks are sorted by effect, since their spread then says more than their names.
block_rows <- function(fit, index) {
  check_block_fit(fit)
  blocks <- new_frame(ask_about(fit, index, "block_effects", limit = .Machine$integer.max)$table)
  blocks$outcome <- fit$estimates$outcome[index]
  rows <- forest_rows(blocks, as_text(comparison_blocks(fit$trial, index)), FALSE)
  if (nrow(rows) > 25) rows <- rows[order(-rows$estimate), ]
  rbind(forest_rows(fit$estimates[index, ], "All blocks", TRUE), rows)
}

estimate_rows <- function(fit) {
  table <- fit$estimates[estimated(fit), ]
  if (is.null(table$subgroup)) {
    return(forest_rows(table, table$term, FALSE))
  }
  prefix <- function(table) {
    if (any(fit$estimates$term != fit$estimates$term[1])) paste0(table$term, ": ") else ""
  }
  overall <- fit$overall[!is.na(fit$overall$estimate), ]
  rows <- rbind(
    forest_rows(table, paste0(prefix(table), table$subgroup), FALSE),
    forest_rows(overall, paste0(prefix(overall), "Whole sample"), TRUE)
  )
  rows[order(match(c(table$term, overall$term), table$term)), ]
}
