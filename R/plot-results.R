#' Plot a result
#'
#' Each method returns a ggplot2 object, which can be restyled by adding to it.
#'
#' * A fit: the figure that `of` names.
#' * [impact_table()]: a forest plot of its rows, with each arm's numbers, the estimates as text and
#'   the tests of interaction. Ratios and differences each have an axis of their own.
#'   This is how to draw several subgroup variables at once. Like the flow
#'   diagram, it is laid out for a width of 7 inches or more.
#' * [effects_over_time()]: the effect at each duration or in each period, and their mean.
#' * [test_margin()]: the forest plot, with the margin.
#' * [tipping_point()]: the conclusion at each pair of shifts in the two arms' lost.
#' * [describe_trial()]: the flow diagram, with any `reasons`.
#' * [diagnose_ate()]: each cluster's influence against its weight.
#' * [check_balance()]: the standardized differences, with guides at 0.25.
#' * [randomization_test()]: the statistic's distribution, with its actual value.
#' * [simulate_coverage()]: coverage, with 1.96 Monte Carlo errors to each side.
#' * [detectable_effect()] and [required_clusters()]: power against the true effect, or against the
#'   number of clusters.
#' * [assign_clusters()], with `balance`: the assignments' scores, and the cutoff.
#'
#' @param x The result to plot.
#' @param of For a fit, a string. `"estimates"` is a forest plot of its outcomes, arms and
#'   subgroups; `"blocks"` one of its blocks' effects; `"clusters"` shows each cluster's mean by
#'   arm; and `"flow"` is a diagram of the clusters and persons assigned, lost and analysed. One
#'   difference in a trial with blocks gets `"blocks"` by default, or `"clusters"` if half the
#'   blocks or more are too small for an interval. Any other effect on a mean gets `"estimates"`.
#'
#'   With `periods`, `"sequences"` shows each sequence's outcome over time, and `"design"` or
#'   `"flow"` is the staircase diagram of clusters by periods, with their sizes. For a time to an
#'   event, `"curves"` has each arm's Kaplan-Meier risk, with the numbers at risk. For an ordered
#'   outcome, `"categories"` has the arms' stacked shares, and `"curves"` their distribution
#'   functions. The first of these that applies is the default for one outcome without `by`.
#'   For competing events, `"causes"` has each cause's cumulative incidence. For [visits()],
#'   `"visits"` has the arms' adjusted means over time.
#' @param estimate The position or the name of the estimate whose blocks are drawn. The other
#'   figures are of that estimate's outcome, over all subgroups.
#' @param against For a plan, a string: `"effect"` or `"clusters"`, whichever is on the x axis.
#' @inheritParams impact_table
#' @param ... Not used.
#' @return A ggplot object.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district)
#' plot(fit) + ggplot2::labs(title = "Tutoring raises reading scores")
#' plot(fit, of = "flow", labels = list(.persons = "pupils", .clusters = "schools"))
#' plot(impact_table(update(fit, by = sex), update(fit, by = lunch == 1)))
#' @name designate-plots
NULL

accent <- "#1B5E9B"
muted <- "grey55"

# Maps aesthetics to columns named by strings.
columns_as <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

new_plot <- function(data, ...) {
  need_package("ggplot2", "Plotting")
  ggplot2::ggplot(data, columns_as(...)) +
    ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(), plot.title.position = "plot",
      panel.spacing.x = ggplot2::unit(18, "pt"), plot.caption = caption_text(),
      plot.caption.position = "plot"
    )
}

caption_text <- function() ggplot2::element_text(size = 8, hjust = 0, colour = "grey25")

figure_width <- 7

# The height in inches that suits a plot in a report.
sized <- function(plot, height) structure(plot, height = height)

# Long labels lose their middle, since names often differ only at one end.
wrapped <- function(labels, width = 32, lines = 3) {
  most <- width * lines
  labels <- ifelse(nchar(labels) <= most, labels, paste0(
    substr(labels, 1, most / 2), "...", substring(labels, nchar(labels) - most / 2 + 5)
  ))
  vapply(lapply(one_line(labels), wrap_lines, width), paste, "", collapse = "\n")
}

# Labels that run down an axis in the order given.
top_down <- function(labels) factor(labels, rev(unique(labels)))

# Beyond a hundred rows only some are labelled, since no more could be read.
row_axis <- function(rows, ...) {
  every <- ceiling(rows / 100)
  list(
    ggplot2::scale_y_discrete(
      breaks = function(labels) rev(labels)[seq(1, length(labels), by = every)],
      labels = function(labels) if (rows > 15) wrapped(labels, 44, 1) else wrapped(labels),
      guide = ggplot2::guide_axis(check.overlap = TRUE), ...
    ),
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = if (rows > 40) 6 else 9))
  )
}

panels <- function(table, column, ...) {
  if (length(unique(table[[column]])) > 1) {
    list(
      ggplot2::facet_wrap(column, labeller = ggplot2::as_labeller(wrapped), ...),
      ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE))
    )
  }
}

zero_line <- function() ggplot2::geom_vline(xintercept = 0, colour = muted)

# A table is still a data frame, which R can plot.
#' @export
plot.designate_result <- function(x, ...) {
  if (is.data.frame(x)) {
    return(NextMethod())
  }
  abort("This result has no plot; ?`designate-plots` lists those that do.")
}

#' @rdname designate-plots
#' @export
plot.designate_diagnosis <- function(x, ...) {
  check_dots_empty(...)
  clusters <- x$influence
  top <- utils::head(clusters, 3)
  top$name <- wrapped(as_text(top$cluster), 20)
  new_plot(clusters, x = "weight", y = "influence") +
    ggplot2::geom_hline(yintercept = 0, colour = muted) +
    ggplot2::geom_point(columns_as(colour = "arm", shape = "arm"), size = 2, alpha = 0.8) +
    ggplot2::geom_text(
      columns_as(label = "name"), top,
      vjust = -0.8, size = 3, check_overlap = TRUE
    ) +
    ggplot2::scale_colour_manual(values = c("#C05A00", accent), labels = wrapped) +
    ggplot2::scale_shape_discrete(labels = wrapped) +
    ggplot2::scale_x_continuous(labels = function(share) percent(share, 1), expand = c(0.08, 0)) +
    ggplot2::scale_y_continuous(labels = axis_figures, expand = c(0.1, 0)) +
    ggplot2::labs(
      x = "Cluster's share of the weight", y = "Influence on the estimate", colour = "Arm",
      shape = "Arm"
    )
}

#' @rdname designate-plots
#' @export
plot.designate_balance <- function(x, ...) {
  check_dots_empty(...)
  table <- x$covariates
  keys <- intersect(c("outcome", "term", "subgroup"), names(table))
  if (length(keys) > 0) table$panel <- do.call(paste, c(unname(table[keys]), sep = ": "))
  # A factor's level can have the name of another column, as `grade` and `grade1` do.
  panel <- table$panel %||% character(nrow(table))
  table$covariate <- top_down(stats::ave(table$covariate, panel, FUN = make.unique))
  new_plot(table, x = "std.difference", y = "covariate") +
    zero_line() +
    ggplot2::geom_vline(xintercept = c(-0.25, 0.25), colour = muted, linetype = "dashed") +
    ggplot2::geom_point(colour = accent, size = 2, na.rm = TRUE) +
    ggplot2::scale_x_continuous(labels = axis_figures) +
    row_axis(nlevels(table$covariate)) +
    panels(table, "panel") +
    ggplot2::labs(x = "Standardized difference, treated less control", y = NULL)
}

#' @rdname designate-plots
#' @export
plot.designate_randomization <- function(x, ...) {
  check_dots_empty(...)
  x <- as_result(x)
  names <- factor(names(x$statistics), names(x$statistics))
  draws <- new_frame(list(
    panel = rep(names, lengths(x$statistics)), statistic = unlist(x$statistics, use.names = FALSE)
  ))
  actual <- stats::na.omit(new_frame(list(panel = names, statistic = x$estimates$statistic)))
  new_plot(draws[is.finite(draws$statistic), ], x = "statistic") +
    ggplot2::geom_histogram(bins = 50, fill = "grey70") +
    ggplot2::geom_vline(
      columns_as(xintercept = "statistic"), actual, colour = accent, linewidth = 1
    ) +
    ggplot2::scale_x_continuous(labels = axis_figures) +
    ggplot2::scale_y_continuous(labels = axis_figures) +
    panels(draws, "panel") +
    ggplot2::labs(
      x = paste("t statistic under a constant effect of", as_text(x$null)), y = "Assignments",
      caption = "The line marks the actual assignment."
    )
}

#' @rdname designate-plots
#' @export
plot.designate_coverage <- function(x, ...) {
  check_dots_empty(...)
  table <- plain_frame(x)[!is.na(x$coverage), ]
  table$method <- top_down(paste0(table$model, ", ", table$se_type))
  limits <- engine("intervals",
    estimate = table$coverage, std.error = table$coverage_mcse, df = table$draws - 1, alpha = 0.05
  )
  table$low <- first_known(limits$conf.low, table$coverage)
  table$high <- pmin(1, first_known(limits$conf.high, table$coverage))
  new_plot(table, x = "coverage", y = "method", xmin = "low", xmax = "high") +
    ggplot2::geom_vline(xintercept = unique(table$level), colour = muted, linetype = "dashed") +
    ggplot2::geom_pointrange(colour = accent) +
    ggplot2::scale_x_continuous(labels = function(share) percent(share, 1)) +
    ggplot2::labs(x = "Coverage", y = NULL, caption = "The dashed line is the nominal level.")
}
