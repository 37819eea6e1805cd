# Very many small blocks. A bias in each block's ratio, or in its variance, does not shrink as the
# blocks multiply, while the standard error does.

# Every outcome follows the cluster's size, and so do the effect and the uptake.
outcomes_by_size <- function(persons) {
  n <- nrow(persons)
  large <- as.vector(scale(log(persons$size)))
  level <- per_cluster(persons$block, 0.3) + 0.5 * large + per_cluster(persons$cluster, 0.2) +
    0.3 * persons$x
  untreated <- level + rnorm(n, 0, 0.5)
  gain <- 0.3 + 0.1 * large + per_cluster(persons$block, 0.1)
  chance <- list(event = rexp(n), dropout = rexp(n), grade = rlogis(n))
  draws <- list(risk = runif(n), uptake = runif(n), response = runif(n))
  function(treated, dose) {
    risk <- plogis(level - 0.5 - dose * gain)
    took <- draws$uptake < treated * plogis(0.5 + large)
    responds <- draws$response < 0.75 + 0.1 * treated
    y <- untreated + dose * gain
    cbind(event_outcomes(dose, level, -gain, chance), data.frame(
      y, y_shift = untreated + 0.5 * dose, event = draws$risk < risk,
      count = qpois(draws$risk, 2 * risk * persons$years),
      took, y_took = untreated + dose * took * gain, y_seen = ifelse(responds, y, NA)
    ))
  }
}

# Treatment moves 2 of each block's 10 persons, so that every block has the same effect.
outcomes_of_ten <- function(persons) {
  place <- ave(persons$block, persons$block, FUN = seq_along)
  cases <- function(risk) rbinom(max(persons$block), 8, risk)[persons$block]
  common <- cases(0.6)
  seldom <- cases(0.1)
  skewed <- rlnorm(nrow(persons))
  spread <- rnorm(nrow(persons))
  spread <- spread - ave(spread, persons$block)
  function(treated, dose) {
    data.frame(
      common = place <= common + 2 * dose, seldom = place <= seldom + 2 * dose,
      skewed = skewed + dose, spread = spread * (1 + 2 * dose)
    )
  }
}

by_size <- function(counts) two_arm_population(counts, log_normal_sizes(2, 0.8), outcomes_by_size)

of_ten <- function(counts) two_arm_population(counts, function(m) rep(1, m), outcomes_of_ten)

study_populations <- c(study_populations, list(
  blocks_100 = by_size(repeated_blocks(100, c(8, 2))),
  blocks_100_mixed = by_size(repeated_blocks(25, c(2, 2), c(4, 2), c(2, 3), c(6, 2))),
  blocks_100_small = by_size(repeated_blocks(25, c(1, 1), c(3, 1), c(1, 2), c(4, 2))),
  # Few enough that the default is still the interacted model, but only just.
  blocks_8 = by_size(repeated_blocks(8, c(12, 6))),
  persons_in_200 = of_ten(repeated_blocks(200, c(8, 2))),
  persons_in_20 = of_ten(repeated_blocks(10, c(7, 3), c(5, 5)))
))
many_blocks <- c("blocks_100", "blocks_100_mixed", "blocks_100_small", "blocks_8")

many_block_case <- function(call, target = average_effect, on = many_blocks[1:2], ...) {
  do.call(study_case, list(substitute(call), target, on = on, effects = "known", draws = 40, ...))
}

block_test_case <- function(outcome, ...) {
  call <- bquote(test_heterogeneity(estimate_ate(.(as.name(outcome)) ~ arm), "blocks"))
  do.call(study_case, list(call, no_difference, ...))
}

study_cases <- c(
  study_cases,
  study_case(estimate_ate(y ~ arm), on = many_blocks, quick = many_blocks, quick_null = TRUE),
  many_block_case(estimate_ate(y ~ arm, covariates = ~x),
    sets = list(list(), list(slopes = "arm"), list(estimand = "block"))
  ),
  many_block_case(estimate_ate(event ~ arm), vary = list(scale = ratios)),
  many_block_case(estimate_ate(count ~ arm, exposure = years, scale = "ratio")),
  many_block_case(estimate_ate(timed(cut_short) ~ arm), log_hazard_ratio),
  many_block_case(estimate_ate(timed(cut_short) ~ arm, horizon = 1), by_horizon),
  many_block_case(estimate_ate(grade ~ arm, scale = "win_difference"), net_wins),
  many_block_case(estimate_cace(y_took ~ arm, received = took), complier_effect),
  many_block_case(attrition_bounds(y_seen ~ arm), trimming_bound, read = both_bounds),
  block_test_case("y_shift", on = many_blocks[c(2, 4)], effects = "known"),
  unlist(recursive = FALSE, lapply(
    c("common", "seldom", "skewed", "spread"), block_test_case,
    on = c("persons_in_200", "persons_in_20"), quick_null = TRUE
  ))
)
