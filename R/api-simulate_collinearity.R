#' The supplement's study of treatment-covariate collinearity
#'
#' Simulates the R-squared of treatment on the covariates, for persons and for cluster means, beside
#' the approximations `tr / m + (v - tr) / n` and `v / m`, where `tr` is the trace of the
#' covariates' ICC matrix. The defaults are the design that the paper's supplement states: each
#' covariate is 0.577 times the one before it, plus a cluster and a person error. [set.seed()] fixes
#' the result.
#'
#' @param covariates,clusters Whole numbers: the numbers of covariates and of clusters.
#' @param icc Numbers from 0 to below 1: the ICCs of the covariates' errors. Every combination of
#'   these three arguments gets a row.
#' @param sizes Two whole numbers, between which the cluster sizes are uniform.
#' @param treated A number between 0 and 1: the share of clusters treated.
#' @param data_sets,draws Whole numbers: the data sets for each row, and the assignments of each.
#' @return A data frame with the design, and `r2_persons` and `r2_clusters`, each with its Monte
#'   Carlo error (`_mcse`) and its approximation (`_approx`).
#' @examples
#' set.seed(1)
#' simulate_collinearity(covariates = 5, clusters = c(20, 60), data_sets = 3, draws = 100)
#' @export
simulate_collinearity <- function(covariates = c(2, 5, 10), icc = c(0, 0.4, 0.8),
                                  clusters = c(20, 40, 60), sizes = c(25, 75), treated = 0.6,
                                  data_sets = 10, draws = 500) {
  sets <- prod(lengths(list(covariates, icc, clusters))) * check_count(data_sets, "data_sets")
  check_simulated(sets * check_draws(draws), "assignments")
  cells <- expand.grid(
    clusters = check_count(clusters, "clusters", 2, several = TRUE),
    icc = check_number(icc, "icc", 0, 1, open = c(FALSE, TRUE), several = TRUE),
    covariates = check_count(covariates, "covariates", several = TRUE)
  )[3:1]
  if (length(check_count(sizes, "sizes", several = TRUE)) != 2 || sizes[1] > sizes[2]) {
    abort("`sizes` must be the least and the greatest cluster size.")
  }
  check_share(treated, "treated")
  check_simulated(max(clusters) * sizes[2] * max(covariates), "values in one data set")
  counts <- vapply(cells$clusters, treated_counts, 0, treated = treated, block_names = 1)
  reply <- engine("collinearity",
    cells = .mapply(list, c(cells, list(treated = counts)), NULL), sizes = sizes,
    data_sets = data_sets, draws = draws, seed = engine_seed()
  )
  new_table(new_frame(c(cells, reply)),
    title = "Mean R-squared of treatment on the covariates",
    hidden = c("r2_persons_mcse", "r2_clusters_mcse")
  )
}
