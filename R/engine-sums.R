# Sends the engine the counts and sums that a database made, in place of rows.

summed_passes <- function(census, sums_of, covariates) {
  moments <- function(samples, plan) {
    measures <- pluck(samples, "measure", 0L) + 1L
    sums <- list()
    for (measure in unique(measures)) sums[[measure]] <- sums_of(measure, plan$powers %||% "first")
    Map(function(sample, own) {
      groups <- sample$groups + 1
      engine("pool_products",
        clusters_per_block = sample$clusters_per_block, size = own$size[groups],
        weight = own$products[[1]][1, groups], covariates = covariates,
        centres = lapply(own$centres, `[`, groups),
        products = lapply(own$products, function(sums) sums[, groups]),
        estimand = plan$estimand, by_block = plan$by_block, keep_products = !is.null(plan$powers)
      )
    }, samples, sums[measures])
  }
  list(census = function(accumulate) census, moments = moments)
}
