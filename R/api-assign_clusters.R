#' Assign clusters to arms
#'
#' Draws a trial's assignment, within any blocks, and optionally from only those assignments that
#' balance some covariates well. The `seed` fixes the draw, whatever the order of the rows. Keep
#' the result with [saveRDS()]: it is the record of what was drawn, and from which set.
#'
#' @section Leftover clusters:
#' Where a block's clusters do not divide exactly among the arms, each arm gets its share of the
#' block rounded up or down at random. Every cluster therefore keeps its stated probability of each
#' arm, and each arm's total is within one cluster of its share. The analysis conditions on the
#' counts that each block got: it compares arms within blocks, and [randomization_test()] holds the
#' counts fixed. So give the same `blocks` to [estimate_ate()]. A block that has fewer clusters than
#' arms lacks some arm, and is left out of that arm's comparisons; merge such blocks before the
#' draw.
#'
#' @section Constrained assignment:
#' Each column of `balance` is averaged within clusters and standardized across them, every cluster
#' counting once. A category gives an indicator for each level but the first. An assignment's score
#' is the sum, over columns, of the square of the treated clusters' total less its expectation; with
#' more than two arms it is summed over the arms (Raab and Butcher 2001). With two arms of `m1` and
#' `m0` clusters, this is `(m1 * m0 / (m1 + m0))^2` times the sum of the squared standardized
#' differences that the printout shows.
#'
#' First, the number of clusters that each arm gets in each block is drawn. All assignments with
#' those numbers are then scored, or a random 50,000 if there are more. The best-balanced share of
#' them, `keep`, is retained, including any ties, and one of those is drawn. At most 5,000 clusters
#' can be assigned this way.
#'
#' With equal shares, every cluster keeps its probability. With unequal shares it need not, since an
#' unusual cluster is easier to balance in a large arm; the estimate can then be biased. A warning
#' says when a probability moved by more than 0.05, when two clusters share an arm or are apart less
#' than half as often as without the constraint, and when too few assignments are kept for a test.
#'
#' In the analysis, adjust for the `balance` covariates: without them the standard errors ignore the
#' gain from balancing, and are too large. Give this result to [randomization_test()] as
#' `assignments`, so that it tests over the kept set.
#'
#' @section Trials over time:
#' With a `schedule`, its sequences are the arms, in equal shares and under its row names. A block
#' need not hold every sequence. `balance` compares the sequences, so there must be more clusters
#' than sequences. In the result of `tidy()`, `sequence` is the cluster's row of the schedule, so
#' its condition in a period is `schedule[cbind(sequence, period)]`.
#'
#' @param data A data frame with a row for each cluster, or for each person.
#' @param clusters,blocks Columns, each as a bare name, a string or `~name`: the units to assign,
#'   and the groups within which to assign them. Without `clusters` each row is one, known by its
#'   number, and the draw does depend on the rows' order.
#' @param arms The names of two arms or more, the control first; or their number.
#' @param shares Positive numbers, one for each arm, in their order or by name: probabilities that
#'   sum to 1, or a ratio of whole numbers such as `c(2, 1)`. By default they are equal. Without
#'   `arms`, their names are the arms', and the control is the one with a name such as "control", or
#'   else the first. Rounded shares, such as `c(0.33, 0.67)`, are read as the simple fractions that
#'   they round.
#' @param balance `NULL`, or the covariates to balance: a one-sided formula such as
#'   `~ enrolment + factor(region)`, or a character vector of column names.
#' @param keep A number above 0 and at most 1: with `balance`, the share of assignments to keep.
#' @param nest `TRUE` if each block numbers its own clusters.
#' @param seed A whole number, which gives the draw that would follow `set.seed(seed)` and leaves
#'   R's own random numbers as they were. The paragraph for the protocol always states a seed that
#'   repeats the draw. By default that is the one just given to [set.seed()]. If there was none, or
#'   random numbers were drawn since, it is a pair of numbers, to be given as `seed = c(a, b)`.
#' @param labels A named list of strings for the printout and its paragraph, as in [impact_table()]:
#'   the variables' labels, plural nouns as `.clusters` and `.blocks`, and the arms' labels as the
#'   values of `arm`. Labels from a Stata or SPSS file are used by default.
#' @param schedule `NULL`, or a matrix of sequences by periods, such as [stepped_wedge()] makes. It
#'   takes the place of `arms` and `shares`.
#' @return A list with these methods:
#' * `tidy()`: a row for each cluster, with `cluster`, any `block`, and `arm`, a factor. With
#'   `own_names = TRUE` the first two keep their names in `data`, ready for [merge()] or
#'   [write.csv()].
#' * `glance()`: `n_clusters`, `n_blocks`, the assignments `possible` with these counts, and, with
#'   `balance`, those `considered` and `kept`, the `cutoff`, and the `score` of the one drawn.
#' * `print()`: the counts, the balance reached, and a paragraph for the protocol, which is also
#'   given by [protocol_text()]. The arms' means are net of differences between blocks.
#' * `plot()`: with `balance`, the scores and the cutoff.
#' @references Raab, G. M. and Butcher, I. (2001). Balance in cluster randomized trials. *Statistics
#'   in Medicine*, 20(3), 351--365.
#' @seealso [required_clusters()], `vignette("planning")`
#' @examples
#' drawn <- assign_clusters(tutoring, school, district,
#'   balance = ~ pretest + lunch, seed = 1, labels = list(.clusters = "schools")
#' )
#' drawn
#' head(tidy(drawn, own_names = TRUE))
#'
#' assign_clusters(tutoring, school, arms = c("control", "books", "tutors"), shares = c(2, 1, 1))
#'
#' assign_clusters(tutoring, school, schedule = stepped_wedge(4), seed = 1)
#' @export
assign_clusters <- function(data, clusters = NULL, blocks = NULL, arms = c("control", "treatment"),
                            shares = NULL, balance = NULL, keep = 0.1, nest = FALSE, seed = NULL,
                            labels = NULL, schedule = NULL) {
  frame <- environment()
  if (missing(data) || !is.data.frame(data) || nrow(data) == 0) {
    abort("`data` must be a data frame with a row for each cluster, or for each person.")
  }
  units <- read_clusters(frame, data, check_flag(nest, "nest"))
  check_schedule_arguments(schedule, names(match.call()), NULL, only_without = c("arms", "shares"))
  if (!is.null(schedule)) units$schedule <- check_schedule(schedule, length(units$names))
  if (missing(arms) && !is.null(names(shares))) {
    is_control <- folded(names(shares)) %in% c("control", "placebo", "comparison", "no")
    arms <- names(shares)[order(!is_control)]
  }
  arms <- rownames(units$schedule) %||% arm_names(arms, length(units$names))
  shares <- arm_shares(arms, shares, units$per_block)
  units$notices <- c(units$notices, attr(shares, "note"))
  attr(shares, "note") <- NULL
  terms <- balance_terms(frame, names(data))
  trial <- assignment_trial(units, terms, data, labels)
  draw <- function(question, ...) {
    start <- read_seed(seed)
    reply <- engine("plan",
      question = question, clusters_per_block = units$per_block, shares = shares,
      seed = start$stream, ...
    )
    c(reply, start["seed"])
  }
  if (is.null(terms)) {
    if (!missing(keep)) abort("`keep` applies only with `balance`, the covariates to balance.")
    return(new_assignment(units, shares, draw("assignment"), trial))
  }
  keep <- check_number(keep, "keep", 0, 1, open = c(TRUE, FALSE))
  check_constrained_count(length(units$names), units$schedule)
  columns <- balance_columns(terms, data, units, trial)
  reply <- draw("constrained_assignment", columns = columns$means, keep = keep, most = most_scored)
  constraint <- read_constraint(reply, columns, units, names(shares), keep)
  new_assignment(units, shares, reply, trial, constraint)
}

arm_names <- function(arms, clusters) {
  if (is.numeric(arms) && length(arms) == 1) {
    treatments <- check_number(arms, "arms", 2, max(2, clusters), whole = TRUE) - 1
    return(c("control", paste0("treatment", if (treatments > 1) seq_len(treatments))))
  }
  names <- if (is.atomic(arms)) clean_text(as_text(arms))
  plain <- folded(names)
  if (length(names) < 2 || any(is.na(plain), !nzchar(plain), duplicated(plain))) {
    abort("`arms` must be two or more different names, as in c(\"control\", \"treatment\").")
  }
  names
}

# The arms' probabilities, by name.
arm_shares <- function(arms, shares, per_block) {
  clusters <- sum(per_block)
  given <- shares %||% rep(1, length(arms))
  shares <- check_number(given, "shares", 0, open = c(TRUE, FALSE), several = TRUE)
  if (!is.null(names(given))) shares <- shares[match(arms, names(given))]
  if (length(given) != length(arms) || anyNA(shares)) {
    abort(
      "`shares` needs one number for each arm, in order or by name: ", listed(quoted(arms)), "."
    )
  }
  reply <- engine("plan",
    question = "arm_shares", shares = shares, sizes = per_block, clusters = clusters
  )
  if (!reply$is_allocation) {
    abort(
      "`shares` sum to ", signif(reply$total, 6), ". Give probabilities that sum to 1, or a ratio ",
      "of whole numbers such as c(2, 1)."
    )
  }
  shares <- stats::setNames(reply$probabilities, arms)
  if (!reply$fills_every_arm) {
    abort(
      "With ", counted(clusters, "cluster"), ", arm ", quoted(arms[which.min(shares)]),
      " might get none. Check `clusters`, `arms` and `shares`."
    )
  }
  structure(shares, note = fractions_notice(reply))
}
