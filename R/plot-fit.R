#' @rdname designate-plots
#' @export
plot.designate_fit <- function(x, of = NULL, estimate = 1, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  x <- with_labels(list(check_estimated(check_fit(x))), labels)[[1]]
  of <- check_choice(of %||% default_figure(x), "of", c("blocks", "estimates", "clusters", "flow"))
  if (of == "estimates") {
    if (!identical(estimate, 1)) abort("`estimate` does not apply to a plot of all the estimates.")
    return(forest_plot(with_whole_samples(named_fits(list(x)))))
  }
  index <- if (missing(estimate)) estimated(x)[1] else choose_estimate(x, estimate)
  if (of == "clusters") check_means(x, "A plot of the clusters' means is")
  if (of != "blocks") check_kept(x, "whole_sample")
  switch(of,
    blocks = block_plot(x, index),
    clusters = cluster_plot(whole_fit(x), x$estimates$outcome[index]),
    flow = flow_plot(whole_fit(x)$trial, x$estimates$outcome[index])
  )
}

default_figure <- function(fit) {
  if (nrow(fit$estimates) > 1 || is.null(fit$trial$labels$blocks) || is_ratio(fit) ||
    is_pseudo(fit) || inherits(fit, "designate_cace")) {
    "estimates"
  } else if (blocks_have_intervals(fit, 1)) {
    "blocks"
  } else {
    "clusters"
  }
}

blocks_have_intervals <- function(fit, index) {
  2 * fit$details[[index]]$small_blocks < length(fit$trial$comparisons[[index]]$blocks)
}

outcome_comparisons <- function(trial, outcome) {
  intersect(which(pluck(trial$comparisons, "outcome", "") == outcome), formed(trial))
}

#' @rdname designate-plots
#' @export
plot.designate_impacts <- function(x, ...) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  forest_plot(with_whole_samples(x$fits))
}
