#' @rdname designate-plots
#' @export
plot.designate_fit <- function(x, of = NULL, estimate = 1, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  x <- with_labels(list(check_fit(x)), labels)[[1]]
  drawable <- family_of(x)$drawable(x)
  of <- check_figure(of %||% default_figure(x), x)
  if (of == "estimates") {
    if (!identical(estimate, 1)) abort("`estimate` does not apply to a plot of all the estimates.")
    return(forest_plot(with_whole_samples(named_fits(fits_by_split(check_estimated(x))))))
  }
  index <- if (missing(estimate)) drawable[1] else choose_estimate(x, estimate)
  if (of == "blocks") {
    return(block_plot(x, index))
  }
  check_kept(x, "whole_sample")
  main <- of == "flow" && missing(estimate)
  outcome <- if (main) family_of(x)$main_outcome(x$trial) else x$estimates$outcome[index]
  outcome_plot(whole_fit(x), of, outcome)
}

outcome_plot <- function(fit, of, outcome) {
  draw <- switch(of,
    clusters = cluster_plot, design = staircase_plot, sequences = sequence_plot,
    curves = curve_plot, categories = category_plot, causes = causes_plot, visits = visits_plot,
    flow = family_of(fit)$flow_plot
  )
  shrinking(draw(fit, outcome))
}

check_figure <- function(of, fit) {
  of <- check_choice(of, "of", c(
    "blocks", "estimates", "clusters", "flow", "design", "sequences", "curves", "categories",
    "causes", "visits"
  ))
  drawn <- c(family_of(fit)$figures(fit), "estimates", "flow")
  if (!of %in% drawn) {
    abort(
      code(paste("of =", quoted(of))), " does not apply to this fit. Choose ",
      listed(quoted(drawn), last = "or"), "."
    )
  }
  of
}

figures_of_all_outcomes <- c("causes", "visits")

default_figure <- function(fit) {
  usual <- family_of(fit)$figures(fit)[1]
  one_outcome <- length(fit$trial$labels$outcomes) == 1 || usual %in% figures_of_all_outcomes
  one_question <- one_outcome && is.null(fit$trial$labels$by)
  if (usual != "clusters") {
    return(if (one_question) usual else "estimates")
  }
  one_difference <- nrow(fit$estimates) == 1 && !is_ratio(fit) && family_of(fit)$has_block_effects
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
  forest_plot(with_whole_samples(results_in(x)))
}

#' @rdname designate-plots
#' @export
plot.designate_bounds <- function(x, ..., labels = NULL) {
  check_dots_empty(...)
  need_package("ggplot2", "Plotting")
  forest_plot(with_labels(table_fits(list(x)), labels))
}
