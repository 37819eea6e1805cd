#' Simulate a trial
#'
#' Generates a population with both potential outcomes, and one assignment of it. Within a block
#' the control outcome has variance 1, so effects are in standard deviations. [set.seed()] fixes the
#' result.
#'
#' @section A trial over time:
#' With a `schedule`, each block's clusters are dealt out to its sequences, any leftover ones at
#' random. Every period then follows the model above, and a cluster has the same `size` and the same
#' effect in each. The cluster-level component of a covariate is the same in every period, and in a
#' cohort so is the person-level component.
#'
#' @param blocks A whole number: the blocks.
#' @param clusters Whole numbers: the clusters in each block, one for all or one for each.
#' @param size,size_sdlog Numbers: the mean cluster size, and the standard deviation of its log.
#' @param treated Numbers between 0 and 1: the share of clusters treated, one for all blocks or one
#'   for each. The counts are rounded, halves upward.
#' @param icc A number from 0 to 1: the ICC of the part of the outcome that covariates do not
#'   explain.
#' @param covariates A whole number: the covariates, which are independent and standard normal.
#' @param covariate_icc,r2 Numbers from 0 to 1: their ICC, and the share of the outcome's variance
#'   within blocks that they explain.
#' @param block_sd A number: the standard deviation of the blocks' mean outcomes.
#' @param effect A number: the expected effect in a cluster of mean size.
#' @param block_effect_sd,cluster_effect_sd Numbers: the standard deviations of the effect between
#'   blocks, and between the clusters of a block.
#' @param size_effect A number: how much the effect rises when a cluster grows by the mean size.
#' @param errors A string: `"normal"`, or `"skewed"` for centred exponential errors.
#' @param prevalence `NULL`, or a number between 0 and 1 for a binary outcome: both potential
#'   outcomes are cut where this share of the control outcomes lies above.
#' @param schedule `NULL`, or a matrix of sequences by periods, such as [stepped_wedge()] makes. It
#'   takes the place of `treated`. The arguments after it apply only with it.
#' @param autocorrelation A number from 0 to 1: the correlation of a cluster's levels in two
#'   periods.
#' @param decay `TRUE` to raise that correlation to the distance between the periods.
#' @param person_autocorrelation A number from 0 to 1: the correlation of a person's own errors in
#'   two periods. At 0 each period has new persons; above it, each cluster is a cohort.
#' @param trend A number: how much the mean outcome rises in each period.
#' @return A data frame with a row for each person: `block`, `cluster`, `treatment` (0 or 1), the
#'   observed `y`, the potential outcomes `y0` and `y1`, and covariates `x1`, `x2` and so on.
#'   With a `schedule`, it has a row for each person in each period, and also `period`, `sequence`
#'   and `person`.
#' @examples
#' set.seed(1)
#' trial <- simulate_trial(blocks = 4, clusters = 10, covariates = 1, effect = 0.3)
#' estimate_ate(y ~ treatment, trial, clusters = cluster, blocks = block, covariates = ~x1)
#'
#' wedge <- simulate_trial(clusters = 12, schedule = stepped_wedge(4), trend = 0.1)
#' with(wedge, tapply(treatment, list(sequence, period), mean))
#' @export
simulate_trial <- function(blocks = 1, clusters = 20, size = 30, size_sdlog = 0.3, treated = 0.5,
                           icc = 0.15, covariates = 0, covariate_icc = 0.3, r2 = 0.4,
                           block_sd = 0.3, effect = 0.2, block_effect_sd = 0, cluster_effect_sd = 0,
                           size_effect = 0, errors = c("normal", "skewed"), prevalence = NULL,
                           schedule = NULL, autocorrelation = 0.8, decay = FALSE,
                           person_autocorrelation = 0, trend = 0) {
  check_schedule_arguments(schedule, names(match.call()),
    only_with = c("autocorrelation", "decay", "person_autocorrelation", "trend"),
    only_without = "treated"
  )
  blocks <- check_count(blocks, "blocks")
  if (!length(check_count(clusters, "clusters", 2, several = TRUE)) %in% c(1, blocks)) {
    abort("`clusters` must be one number, or one for each of the ", counted(blocks, "block"), ".")
  }
  if (!is.null(schedule)) schedule <- check_schedule(schedule, blocks * mean(clusters))
  check_simulated(
    blocks * mean(clusters) * check_number(size, "size", 1) * (ncol(schedule) %||% 1) *
      (1 + check_count(covariates, "covariates", 0)), "values of the outcome and the covariates"
  )
  clusters <- rep_len(clusters, blocks)
  frame <- environment()
  checked <- function(names, ...) {
    lapply(stats::setNames(nm = names), function(name) check_number(frame[[name]], name, ...))
  }
  reply <- do.call(engine, c(
    list("generate",
      clusters = clusters, schedule = schedule_rows(schedule), decay = check_flag(decay, "decay"),
      treated = if (is.null(schedule)) treated_counts(treated, clusters, seq_len(blocks)),
      errors = check_choice(errors, "errors", c("normal", "skewed")),
      prevalence = if (!is.null(prevalence)) check_share(prevalence, "prevalence"),
      covariates = check_count(covariates, "covariates", 0), seed = engine_seed()
    ),
    checked("size", 1), checked(c("icc", "covariate_icc", "r2"), 0, 1),
    checked(c("size_sdlog", "block_sd", "block_effect_sd", "cluster_effect_sd"), 0),
    checked(c("effect", "size_effect", "trend")),
    checked(c("autocorrelation", "person_autocorrelation"), 0, 1)
  ))
  outcomes <- reply$outcomes
  new_frame(c(
    list(
      block = reply$block + 1L, cluster = reply$cluster + 1L, treatment = reply$treatment,
      y = ifelse(reply$treatment == 1, outcomes[[2]], outcomes[[1]]),
      y0 = outcomes[[1]], y1 = outcomes[[2]]
    ),
    stats::setNames(reply$covariates, sprintf("x%d", seq_len(covariates))),
    if (!is.null(schedule)) lapply(reply[c("period", "sequence", "person")], `+`, 1L)
  ))
}
