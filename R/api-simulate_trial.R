#' Simulate a trial
#'
#' Generates a population with both potential outcomes, and one assignment of it. Within a block
#' the control outcome has variance 1, so effects are in standard deviations. [set.seed()] fixes the
#' result.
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
#' @return A data frame with a row for each person: `block`, `cluster`, `treatment` (0 or 1), the
#'   observed `y`, the potential outcomes `y0` and `y1`, and covariates `x1`, `x2` and so on.
#' @examples
#' set.seed(1)
#' trial <- simulate_trial(blocks = 4, clusters = 10, covariates = 1, effect = 0.3)
#' estimate_ate(y ~ treatment, trial, clusters = cluster, blocks = block, covariates = ~x1)
#' @export
simulate_trial <- function(blocks = 1, clusters = 20, size = 30, size_sdlog = 0.3, treated = 0.5,
                           icc = 0.15, covariates = 0, covariate_icc = 0.3, r2 = 0.4,
                           block_sd = 0.3, effect = 0.2, block_effect_sd = 0, cluster_effect_sd = 0,
                           size_effect = 0, errors = c("normal", "skewed"), prevalence = NULL) {
  blocks <- check_count(blocks, "blocks")
  if (!length(check_count(clusters, "clusters", 2, several = TRUE)) %in% c(1, blocks)) {
    abort("`clusters` must be one number, or one for each of the ", counted(blocks, "block"), ".")
  }
  check_simulated(
    blocks * mean(clusters) * check_number(size, "size", 1) *
      (1 + check_count(covariates, "covariates", 0)), "values of the outcome and the covariates"
  )
  clusters <- rep_len(clusters, blocks)
  frame <- environment()
  checked <- function(names, ...) {
    lapply(stats::setNames(nm = names), function(name) check_number(frame[[name]], name, ...))
  }
  reply <- do.call(engine, c(
    list("generate",
      clusters = clusters, treated = treated_counts(treated, clusters, seq_len(blocks)),
      errors = check_choice(errors, "errors", c("normal", "skewed")),
      prevalence = if (!is.null(prevalence)) check_share(prevalence, "prevalence"),
      covariates = check_count(covariates, "covariates", 0), seed = engine_seed()
    ),
    checked("size", 1), checked(c("icc", "covariate_icc", "r2"), 0, 1),
    checked(c("size_sdlog", "block_sd", "block_effect_sd", "cluster_effect_sd"), 0),
    checked(c("effect", "size_effect"))
  ))
  outcomes <- reply$outcomes
  new_frame(c(
    list(
      block = reply$block + 1L, cluster = reply$cluster + 1L, treatment = reply$treatment,
      y = ifelse(reply$treatment == 1, outcomes[[2]], outcomes[[1]]),
      y0 = outcomes[[1]], y1 = outcomes[[2]]
    ),
    stats::setNames(reply$covariates, sprintf("x%d", seq_len(covariates)))
  ))
}
