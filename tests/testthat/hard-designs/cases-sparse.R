# Trials with little to go on in one arm: few events, few compliers, a few groups against single
# persons, and one cluster that outweighs the rest.

# `events_6` has 6 events among everyone if untreated. Treatment triples them.
rare_outcomes <- function(persons) {
  place <- sample(nrow(persons))
  function(treated, dose) {
    counts <- c(3, 6, 12, 60)
    events <- lapply(counts * (1 + 2 * dose), function(count) 1 * (place <= count))
    stats::setNames(list2DF(events), paste0("events_", counts))
  }
}

# The offer adds few to those who would take part anyway, whose outcomes are much higher.
weak_outcomes <- function(persons) {
  keen <- per_cluster(persons$cluster, 1)
  uptake <- runif(nrow(persons))
  takes_part <- function(treated) uptake < plogis(1.5 * keen - 1 + 0.4 * treated)
  untreated <- 3 * takes_part(0) + 0.5 * persons$x
  function(treated, dose) {
    took <- takes_part(treated)
    data.frame(took, y_took = untreated + 2 * dose * took)
  }
}

# The first cluster, where there is one so large, gains far more than the others.
plain_outcomes <- function(persons) {
  untreated <- persons$block %% 2 + 0.5 * persons$x + rnorm(nrow(persons))
  gain <- 0.3 + 0.4 * (persons$block %% 2) + (persons$size > 100)
  function(treated, dose) data.frame(y = untreated + dose * gain)
}

# Persons are assigned one by one. The treated then meet in groups of 6, each with its own effect.
meet_in_groups <- function(trials) {
  treated <- which(trials$arm == "books")
  groups <- (seq_along(treated) + 5) %/% 6
  trials$cluster[treated] <- trials$cluster[treated][6 * groups]
  trials$y[treated] <- trials$y[treated] + per_cluster(groups, 0.4)
  trials
}

in_groups <- function(counts) {
  two_arm_population(counts, function(m) rep(1, m), plain_outcomes, after = meet_in_groups)
}

study_populations <- c(study_populations, list(
  rare_1_to_3 = two_arm_population(rbind(c(30, 10)), log_normal_sizes(15, 0.3), rare_outcomes),
  rare_in_fours = two_arm_population(
    repeated_blocks(12, c(3, 1)), log_normal_sizes(15, 0.3), rare_outcomes
  ),
  weak_uptake = two_arm_population(rbind(c(12, 12)), log_normal_sizes(10, 0.3), weak_outcomes),
  weak_in_pairs = two_arm_population(matrix(1, 15, 2), log_normal_sizes(10, 0.3), weak_outcomes),
  groups_8 = in_groups(rbind(c(48, 48))),
  groups_in_sites = in_groups(repeated_blocks(10, c(24, 12), c(8, 18))),
  groups_one_a_site = in_groups(repeated_blocks(10, c(12, 6), c(4, 6))),
  # No method can see this cluster's own effect when it is a control.
  dominant = two_arm_population(
    rbind(c(10, 10)), function(m) c(150, rep(10, m - 1)), plain_outcomes,
    excuse = "one cluster has"
  )
))
rare_designs <- c("rare_1_to_3", "rare_in_fours")
group_designs <- c("groups_8", "groups_in_sites", "groups_one_a_site")

study_cases <- c(
  study_cases,
  study_case(estimate_ate(cbind(events_3, events_6, events_12, events_60) ~ arm),
    on = rare_designs, quick_null = TRUE, draws = 100
  ),
  study_case(estimate_ate(events_6 ~ arm, exposure = years), on = rare_designs),
  study_case(estimate_ate(events_6 ~ arm, covariates = ~x), on = rare_designs),
  study_case(estimate_ate(events_60 ~ arm), vary = list(scale = ratios), on = rare_designs),
  study_case(estimate_cace(y_took ~ arm, received = took), complier_effect,
    on = c("weak_uptake", "weak_in_pairs"), draws = 100
  ),
  study_case(estimate_ate(y ~ arm),
    on = group_designs, quick = group_designs, alone = TRUE, draws = 40
  ),
  study_case(estimate_ate(y ~ arm), on = "dominant", effects = "known")
)
