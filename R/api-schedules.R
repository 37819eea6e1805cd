#' Schedules for trials over time
#'
#' A schedule says in which periods each sequence of clusters is treated. Give it to
#' [detectable_effect()], [required_clusters()], [assign_clusters()] or [simulate_trial()].
#'
#' @section Writing your own:
#' A schedule is a plain matrix with a row for each sequence and a column for each period. Its
#' entries are 1 for treatment, 0 for control, and `NA` where the sequence is not observed. Row
#' names, if any, name the sequences. The sequences get equal shares of the clusters, so repeat a
#' row to double its share. Some period must have both conditions.
#'
#' @param steps A whole number: the sequences, which start the treatment one after another.
#' @param ... Not used. The arguments after it must be named in full.
#' @param before A whole number: the periods before the first sequence starts.
#' @param between A whole number: the periods from one sequence's start to the next one's.
#' @param after A whole number: the periods in which every sequence is treated.
#' @param transition A whole number: the periods that a sequence takes to bring the treatment in.
#'   They begin at its start and are not observed.
#' @param periods A whole number: the periods of a crossover, whose two sequences change their
#'   condition in every period.
#' @return A matrix of sequences by periods.
#' @seealso [estimate_ate()] with `periods`, `vignette("planning")`
#' @examples
#' stepped_wedge(4)
#' stepped_wedge(3, before = 2, between = 2, transition = 1)
#' crossover()
#'
#' # A parallel trial with a baseline round and two later ones.
#' rbind(control = c(0, 0, 0), treatment = c(0, 1, 1))
#' @export
stepped_wedge <- function(steps, ..., before = 1, between = 1, after = 1, transition = 0) {
  check_dots_empty(...)
  if (missing(steps)) abort("Give the number of `steps`, as in stepped_wedge(4).")
  steps <- check_count(steps, "steps", 2)
  before <- check_count(before, "before", 0)
  between <- check_count(between, "between")
  transition <- check_count(transition, "transition", 0)
  periods <- before + (steps - 1) * between + transition + check_count(after, "after", 0)
  check_period_count(periods)
  if (transition >= (steps - 1) * between) {
    abort(
      "With this `transition`, no sequence is treated while another is still a control, so ",
      "treatment cannot be told from time. Shorten it, or raise `steps` or `between`."
    )
  }
  since_start <- outer(-before - (seq_len(steps) - 1) * between, seq_len(periods), `+`)
  named_schedule(ifelse(since_start < 1, 0, ifelse(since_start > transition, 1, NA)))
}

#' @rdname stepped_wedge
#' @export
crossover <- function(periods = 2) {
  check_period_count(check_count(periods, "periods", 2))
  named_schedule(outer(0:1, seq_len(periods), `+`) %% 2)
}
