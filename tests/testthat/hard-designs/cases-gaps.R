# Lost outcomes, gaps in a covariate, and weights, all of which depend on the arm and the block.
# The blocks' levels differ, so a method that lets the arms stand for different mixes of blocks
# finds an effect where there is none.

outcomes_by_level <- function(persons) {
  n <- nrow(persons)
  high <- persons$share > 0.5
  pretest <- 2 * high + persons$x
  own <- persons$x + rnorm(n)
  untreated <- 0.3 * pretest + 0.4 * own + per_cluster(persons$cluster, 0.2)
  gain <- 0.3 + 0.2 * high + 0.2 * persons$x
  draws <- list(gap = runif(n), response = runif(n))
  function(treated, dose) {
    y <- untreated + dose * gain
    with_gaps <- function(chance) ifelse(draws$gap < chance, NA, pretest)
    inverse <- 1 / if (treated) persons$share else 1 - persons$share
    data.frame(
      y, y_lost = y, event_lost = 1 * (y > 1), inverse, sampled_inverse = persons$w * inverse,
      y_seen = ifelse(draws$response < 0.75 + 0.1 * treated, y, NA),
      gaps_by_arm = pretest, gaps_slight = pretest, gaps_by_cell = pretest,
      gaps_in_factor = ifelse(pretest > 1, "high", "low"),
      gaps_if_low = with_gaps(0.02 + 0.6 * treated * (own < 0)),
      gaps_in_both = with_gaps(0.4 * (own < 0))
    )
  }
}

# Values are lost by chance. In `by_cell`, that is more often among the treated in one kind of block
# and among the controls in the other.
lose_by_chance <- function(trials) {
  treated <- trials$arm == "books"
  by_cell <- 0.05 + 0.35 * (treated == (trials$block %% 2 == 0))
  chances <- list(
    y_lost = by_cell, event_lost = by_cell, gaps_by_cell = by_cell, gaps_in_factor = by_cell,
    gaps_by_arm = 0.05 + 0.35 * treated, gaps_slight = 0.1 + 0.05 * treated
  )
  for (column in intersect(names(chances), names(trials))) {
    is.na(trials[[column]]) <- runif(nrow(trials)) < chances[[column]]
  }
  trials
}

# The treated share is above a half in the even blocks.
by_level <- function(counts, sizes = log_normal_sizes(6, 0.3)) {
  two_arm_population(counts, sizes, outcomes_by_level, after = lose_by_chance)
}

study_populations <- c(study_populations, list(
  levels_small = by_level(repeated_blocks(20, c(3, 1), c(1, 3))),
  levels_large = by_level(repeated_blocks(2, c(15, 5), c(5, 15))),
  levels_of_persons = by_level(
    rbind(repeated_blocks(10, c(15, 5), c(5, 15)), c(1, 1)), function(m) rep(1, m)
  )
))
by_levels <- c("levels_small", "levels_large", "levels_of_persons")

level_case <- function(call, target = average_effect, on = by_levels, ...) {
  do.call(study_case, list(substitute(call), target, on = on, effects = "known", ...))
}

# Gaps are filled, and judged, over all the data of a call. So each draw needs its own.
gap_case <- function(covariate) {
  call <- bquote(estimate_ate(y ~ arm, covariates = ~ .(as.name(covariate))))
  do.call(level_case, list(call, quick = by_levels[1:2], alone = TRUE, draws = 25))
}

study_cases <- c(
  study_cases,
  level_case(estimate_ate(y_lost ~ arm), quick = by_levels),
  level_case(estimate_ate(y_lost ~ arm, covariates = ~x), vary = list(estimand = estimands)),
  level_case(estimate_ate(y_lost ~ arm, weights = w)),
  level_case(estimate_ate(event_lost ~ arm, scale = "ratio")),
  level_case(estimate_ate(y ~ arm, weights = inverse), target_with(average_effect, weights = NULL),
    quick = by_levels, alone = TRUE, draws = 25
  ),
  level_case(estimate_ate(y ~ arm, weights = sampled_inverse, model = "restricted"),
    target_with(average_effect, weights = quote(w), model = NULL), on = "levels_large"
  ),
  level_case(attrition_bounds(y_seen ~ arm, weights = inverse),
    target_with(trimming_bound, weights = NULL), read = both_bounds, alone = TRUE, draws = 25
  ),
  level_case(estimate_ate(y ~ arm, covariates = ~gaps_by_cell, missing_covariates = "impute"),
    on = by_levels[2:3], quick = by_levels[2:3], alone = TRUE, draws = 25
  ),
  unlist(recursive = FALSE, lapply(
    paste0("gaps_", c("by_arm", "slight", "by_cell", "if_low", "in_both", "in_factor")), gap_case
  ))
)
