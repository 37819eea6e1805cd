# Sites drawn from a population of sites. The persons stay, but every draw gives each site a fresh
# level and a fresh effect, whose mean over all possible sites is the one in the potential outcomes.

site_spread <- 0.4

# `event` holds a risk until a draw turns it into events. The outcome follows the cluster's size.
outcomes_in_sites <- function(persons) {
  large <- as.vector(scale(log(persons$size)))
  level <- 0.2 * large + per_cluster(persons$cluster, 0.2) + 0.3 * persons$x
  untreated <- level + rnorm(nrow(persons), 0, 0.5)
  complies <- runif(nrow(persons)) < 0.7
  function(treated, dose) {
    took <- complies & treated
    y <- untreated + 0.3 * dose
    data.frame(
      y, y_alike = y, took, y_took = untreated + 0.3 * dose * took,
      event = (0.2 + 0.2 * plogis(level)) * 0.8^dose
    )
  }
}

fresh_sites <- function(trials) {
  site <- as.integer(interaction(trials$draw, trials$block))
  treated <- trials$arm != "control"
  level <- per_cluster(site, 0.3)
  gain <- per_cluster(site, site_spread)
  for (name in intersect(c("y", "y_alike", "y_took"), names(trials))) {
    moved <- switch(name, y = treated, y_alike = 0, y_took = trials$took)
    trials[[name]] <- trials[[name]] + level + moved * gain
  }
  if ("event" %in% names(trials)) {
    ratio <- runif(max(site), 0.3, 1.7)[site]
    trials$event <- runif(nrow(trials)) < trials$event * ratio^treated
  }
  trials
}

in_sites <- function(counts) {
  two_arm_population(counts, log_normal_sizes(4, 0.5), outcomes_in_sites, after = fresh_sites)
}

study_populations <- c(study_populations, list(
  sites_20 = in_sites(repeated_blocks(5, c(2, 2), c(4, 2), c(3, 5), c(6, 6))),
  sites_5 = in_sites(rbind(c(12, 12), c(20, 10), c(10, 16), c(14, 14), c(12, 20))),
  sites_100 = in_sites(repeated_blocks(50, c(2, 2), c(6, 2))),
  sites_small = in_sites(repeated_blocks(6, c(1, 1), c(3, 1), c(1, 2), c(4, 2)))
))
sampled_sites <- c("sites_20", "sites_5", "sites_100", "sites_small")

site_case <- function(call, target = average_effect, on = sampled_sites, ...) {
  do.call(study_case, list(substitute(call), target, on = on, effects = "known", ...))
}

spread_of_effects <- quantities(sd = c("sd", "sd.low", "sd.high"))

# An estimate that cannot be negative is biased where the truth is zero, so only its limits count.
limits_of_spread <- function(result) subset(spread_of_effects(result), select = -estimate)

study_cases <- c(
  study_cases,
  site_case(estimate_ate(y ~ arm, se_type = "blocks"),
    sets = list(list(), list(covariates = ~x), list(estimand = "block"))
  ),
  site_case(estimate_ate(event ~ arm, se_type = "blocks"),
    vary = list(scale = c("difference", "ratio"))
  ),
  site_case(estimate_cace(y_took ~ arm, received = took, se_type = "blocks"), complier_effect),
  site_case(test_heterogeneity(estimate_ate(y ~ arm), "blocks"), function(...) site_spread,
    on = sampled_sites[1:3], read = spread_of_effects
  ),
  site_case(test_heterogeneity(estimate_ate(y_alike ~ arm), "blocks"), no_difference,
    on = sampled_sites[1:3], read = limits_of_spread
  )
)
