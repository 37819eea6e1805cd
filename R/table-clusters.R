# The clusters that one comparison uses, as its sample's moments record them.

comparison_clusters <- function(trial, index) {
  comparison <- trial$comparisons[[index]]
  sample <- trial$samples[[comparison$sample]]
  moments <- sample$moments
  outcome <- moments$covariates + 1
  unit <- sample$units %||% (seq_along(trial$roster$arm) - 1L)
  size <- moments$size %||% rep(1, length(unit))
  clusters <- new_frame(list(
    unit = unit, block = findInterval(unit, cumsum(trial$roster$per_block)),
    arm = trial$arms[trial$roster$arm[unit + 1] + 1], size = size,
    mean = moments$means[[outcome]] + moments$origin[outcome]
  ))
  clusters[
    clusters$block %in% comparison$blocks & clusters$arm %in% c(trial$control, comparison$arm),
  ]
}
