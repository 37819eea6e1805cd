#' @rdname designate-plots
#' @export
plot.designate_fit <- function(x, of = NULL, estimate = 1, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  x <- with_labels(list(check_fit(x)), labels)[[1]]
  # Curves can be drawn even where an arm has no events, and so the fit has no estimate.
  drawable <- if (is_pseudo(x)) formed(x$trial) else estimated(check_estimated(x))
  of <- check_figure(of %||% default_figure(x), x)
  if (of == "estimates") {
    if (!identical(estimate, 1)) abort("`estimate` does not apply to a plot of all the estimates.")
    return(forest_plot(with_whole_samples(named_fits(list(check_estimated(x))))))
  }
  index <- if (missing(estimate)) drawable[1] else choose_estimate(x, estimate)
  if (of == "blocks") {
    return(block_plot(x, index))
  }
  check_kept(x, "whole_sample")
  outcome_plot(whole_fit(x), of, x$estimates$outcome[index])
}

outcome_plot <- function(fit, of, outcome) {
  draw <- switch(of,
    clusters = cluster_plot, design = staircase_plot, sequences = sequence_plot,
    curves = curve_plot, categories = category_plot,
    flow = if (is_over_time(fit$trial)) staircase_plot else \(fit, y) flow_plot(fit$trial, y)
  )
  shrinking(draw(fit, outcome))
}

# The figures that show a fit's outcomes, with the usual one first.
outcome_figures <- function(fit) {
  trial <- fit$trial
  if (is_over_time(trial)) {
    c("sequences", "design")
  } else if (is_pseudo(fit)) {
    c(if (!is.null(category_counts(trial, formed(trial)[1]))) "categories", "curves")
  } else {
    c("clusters", "blocks")
  }
}

check_figure <- function(of, fit) {
  of <- check_choice(of, "of", c(
    "blocks", "estimates", "clusters", "flow", "design", "sequences", "curves", "categories"
  ))
  drawn <- c(outcome_figures(fit), "estimates", "flow")
  if (!of %in% drawn) {
    abort(
      code(paste("of =", quoted(of))), " does not apply to this fit. Choose ",
      listed(quoted(drawn), last = "or"), "."
    )
  }
  of
}

default_figure <- function(fit) {
  usual <- outcome_figures(fit)[1]
  one_question <- all(length(fit$trial$labels$outcomes) == 1, is.null(fit$trial$labels$by))
  if (usual != "clusters") {
    return(if (one_question) usual else "estimates")
  }
  one_difference <- nrow(fit$estimates) == 1 && !is_ratio(fit) && !inherits(fit, "designate_cace")
  if (!one_difference || is.null(fit$trial$labels$blocks)) {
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
