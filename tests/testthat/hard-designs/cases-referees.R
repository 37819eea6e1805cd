# Subgroups of persons in small blocks, each outcome's own covariates, and margins.

outcomes_of_singles <- function(persons) {
  high <- persons$share > 0.5
  untreated <- 1.5 * high + 0.5 * persons$x + rnorm(nrow(persons))
  function(treated, dose) data.frame(y = untreated + dose * (0.3 + 0.5 * high + 0.3 * persons$x))
}

singles_in <- function(counts) {
  two_arm_population(counts, function(m) rep(1, m), outcomes_of_singles)
}

# Within a subgroup, about half of these blocks lack an arm.
study_populations <- c(study_populations, list(
  singles_in_pairs = singles_in(matrix(1, 100, 2)),
  singles_in_fours = singles_in(repeated_blocks(20, c(3, 1), c(2, 2), c(1, 3)))
))
singles <- c("singles_in_fours", "singles_in_pairs")

# The subgroups of several columns are named as in "x > 0: TRUE".
effect_in_split <- function(population, asked) {
  parts <- strsplit(asked$subgroup, ": ")[[1]]
  asked[c("by", "subgroup")] <- list(str2lang(parts[1]), parts[2])
  average_effect(population, asked)
}

against_margin <- function(result) tidy(result)[c("term", "subgroup", "p.value")]

study_cases <- c(
  study_cases,
  study_case(estimate_ate(y ~ arm, by = c(x > 0, w > 1.2)), effect_in_split,
    on = singles, effects = "known", alone = TRUE, draws = 25
  ),
  study_case(estimate_ate(y ~ arm, covariates = ~x, by = w > 1),
    on = singles, effects = "known", alone = TRUE, draws = 25
  ),
  null_case(test_heterogeneity(estimate_ate(y ~ arm, by = x > 0)),
    on = singles, effects = "none", alone = TRUE, draws = 25
  ),
  study_case(estimate_ate(cbind(y, y2) ~ arm, covariates = list(y = ~x, y2 = ~ w + x_gaps)),
    on = c("two_arms", "small_blocks"), effects = "known"
  ),
  # Everyone's effect on `y_shift` is 0.5, which is the margin.
  null_case(test_margin(estimate_ate(y_shift ~ arm, covariates = ~x), margin = 0.5),
    on = every_design, effects = "known", read = against_margin
  ),
  null_case(test_margin(estimate_ate(y_shift ~ arm), margin = c(-3, 0.5)),
    on = c("pairs", "two_arms"), effects = "known", read = against_margin
  )
)
