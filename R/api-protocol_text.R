#' A paragraph for the protocol
#'
#' Describes a plan's sample size, or an assignment, as a paragraph that can be pasted into a
#' protocol or a grant application. In R Markdown, call it in an inline expression.
#'
#' A plan's paragraph gives the clusters and persons, the power, the effect, the test with any
#' margin, every assumption and the design effect. An assignment's gives the blocks, the arms, any
#' constraint with its score, and the seed.
#'
#' @section The design effect:
#' This is the ratio of the estimate's variance to its variance in an individually randomized trial
#' of as many persons. It is `1 + ((1 + size_cv^2) * size - 1) * icc`, with the sizes that remain
#' after attrition. Where covariates, small blocks or `block_effect_sd` change the variance, the
#' paragraph also gives the net design effect, which includes them. The trial of comparison has no
#' covariates, and has the outcome's variance within blocks.
#'
#' @param x The result of [required_clusters()], [detectable_effect()] or [assign_clusters()]. To
#'   describe one of a plan's several designs, give its row, as in `plan[2, ]`.
#' @param labels A named list of strings, as in [impact_table()]. `.persons`, `.clusters` and
#'   `.blocks` give plural nouns, and `.outcome` names a plan's outcome. An assignment also takes
#'   the labels of its variables, and of its arms as the values of `arm`. They are added to any
#'   that [assign_clusters()] was given.
#' @return A character vector, with one paragraph for each design.
#' @seealso [designate-plots] for the power against the number of clusters; `vignette("planning")`
#' @examples
#' labels <- list(.persons = "pupils", .clusters = "schools", .outcome = "the reading score")
#' plan <- required_clusters(effect = 0.25, size = 25, icc = 0.15, attrition = 0.1)
#' protocol_text(plan, labels)
#'
#' protocol_text(assign_clusters(tutoring, school, district, seed = 2718), labels)
#' @export
protocol_text <- function(x, labels = NULL) {
  local_plain_numbers()
  if (inherits(x, "designate_power")) {
    return(sample_size_paragraphs(x, labels))
  }
  if (!inherits(x, "designate_assignment")) {
    abort(
      "`x` must be the result of required_clusters(), detectable_effect() or assign_clusters(), ",
      "with all its columns."
    )
  }
  check_format(x)
  if (is.null(labels)) {
    return(x$protocol)
  }
  if (is.null(x$trial)) {
    abort(
      "This assignment was saved by an earlier version, which kept its paragraph only as text. ",
      "Leave out `labels`."
    )
  }
  x$trial <- labelled_trial(x$trial, utils::modifyList(x$trial$own_labels, check_labels(labels)))
  assignment_paragraph(x)
}

# A trial that is yet to run has only the names of its variables, and their labels.
labelled_trial <- function(trial, labels) with_labels(list(list(trial = trial)), labels)[[1]]$trial

software_words <- function(version = utils::packageVersion("designate")) {
  paste0("the R package designate, version ", version)
}
