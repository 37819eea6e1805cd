#' Theory for a known population
#'
#' Given both potential outcomes for everyone, computes what the estimators target and how they
#' vary over assignments: the variances of the paper's Theorems 1 and 2, and the exact ratio bias.
#'
#' The variances are large-sample ones, with the population's own slopes. That of the Hajek model
#' is the package's, by the same linearization. The bias is that of the interacted estimator with
#' those slopes known; it is exact for each block that has at most `draws` assignments, and
#' otherwise simulated under [set.seed()].
#'
#' @inheritParams estimate_ate
#' @param formula A formula, `cbind(y0, y1) ~ 1`: the outcomes under control and under treatment.
#' @param treated The share of clusters treated: one number, or one for each block, in the blocks'
#'   sorted order or by name. The counts are rounded, halves upward.
#' @param draws A whole number: the most assignments of each block to use for the bias.
#' @return A list, which [simulate_coverage()] accepts:
#'
#'   * `models`, which `tidy()` returns: for each `model`, its `estimand`, its `variance`, the
#'     `variance_aggregated` that slopes from cluster means give, and the `bias` with its Monte
#'     Carlo error.
#'   * `blocks`: each block's `effect`, `bias` and `variance`, which is `treated_term` plus
#'     `control_term` less `heterogeneity_term`.
#'   * `slopes`: the slopes between clusters, within them and pooled.
#'   * `icc`: the ICC matrix of the covariates.
#' @examples
#' set.seed(1)
#' trial <- simulate_trial(blocks = 3, clusters = 8, covariates = 1, size_effect = 0.5)
#' population <- population_ate(cbind(y0, y1) ~ 1, trial,
#'   clusters = cluster, blocks = block, covariates = ~x1
#' )
#' summary(population)
#' @export
population_ate <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                           covariates = NULL, treated = 0.5, subset = NULL,
                           estimand = c("individual", "cluster", "block"),
                           missing_covariates = c("auto", "impute", "drop"), nest = FALSE,
                           draws = 10000) {
  arguments <- read_arguments(assigned = FALSE)
  measures <- arguments$roles$measures
  if (length(measures) != 2 || !identical(arguments$roles$formula$expr[[3]], 1)) {
    abort("`formula` must be cbind(y0, y1) ~ 1: the outcomes under control and under treatment.")
  }
  draws <- check_draws(draws, least = 2)
  arguments$roles$measures <- list(lapply(measures, `[[`, 1))
  trial <- with_warnings(read_trial(arguments, list(powers = "all")))
  sample <- trial$samples[[1]]
  per_block <- sample$moments$clusters_per_block
  if (length(per_block) == 0) abort_design(trial, no_rows_left(trial$labels))
  blocks <- unique(unit_blocks(trial, sample$units %||% (seq_along(trial$clusters) - 1)))
  counts <- treated_counts(treated, per_block, blocks)
  reply <- engine("population",
    moments = sample$moments, treated_per_block = counts, draws = draws, seed = engine_seed()
  )
  dropped <- trial$covariates[is.na(reply$slopes$pooled)]
  new_result("designate_population", list(
    title = paste("Population of", sample_words(trial, reply$headcount)),
    models = new_frame(c(
      list(model = models), reply$models, lapply(reply[c("bias", "bias_mcse")], c, NA, NA)
    )),
    blocks = new_frame(c(
      list(block = blocks, n_treated = counts, n_control = per_block - counts), reply$blocks
    )),
    slopes = new_frame(c(list(covariate = trial$covariates), reply$slopes)),
    icc = square_matrix(reply$icc$rows, trial$covariates[reply$icc$kept + 1]),
    moments = sample$moments,
    notices = notice_texts(c(trial$notices, if (length(dropped) > 0) {
      notice("collinear", covariates = dropped, by_block = FALSE, by_arm = FALSE)
    }))
  ))
}

#' @export
tidy.designate_population <- function(x, ...) x$models

#' @export
summary.designate_population <- function(object, ...) in_full(object)

#' @rawNamespace S3method(present, designate_population, present_population)
present_population <- function(x) {
  c(
    list(
      heading(x$title), grid(x$models),
      sentences(
        paste0("Each assignment treats ", counted(sum(x$blocks$n_treated), "cluster"), ".")
      ),
      notes(x$notices)
    ),
    if (isTRUE(x$in_full)) {
      terms <- c("block", "variance", "treated_term", "control_term", "heterogeneity_term")
      list(
        heading("Blocks"), grid(x$blocks[setdiff(names(x$blocks), terms[-1])], most = 40),
        heading("Theorem 1's variance"), grid(x$blocks[terms], most = 40)
      )
    },
    if (isTRUE(x$in_full) && nrow(x$slopes) > 0) list(heading("Slopes"), grid(x$slopes))
  )
}
