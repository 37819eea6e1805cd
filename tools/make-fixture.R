# Saves results of the installed package, with their numbers, as the fixture of its format. Later
# releases must open them and give those numbers, so never run this for a released format.
#   Rscript tools/make-fixture.R
library(designate)
for (name in c("trials", "events", "periods", "lost")) {
  source(sprintf("tests/testthat/helper-%s.R", name))
}

pupils <- transform(tutoring, passed = reading > 50, days = 100 + seq_along(arm) %% 80)
school_fit <- function(formula, ...) {
  estimate_ate(formula, pupils, clusters = "school", blocks = "district", ...)
}

set.seed(1)
fits <- quietly(list(
  several = school_fit(cbind(reading, math) ~ arm, covariates = ~pretest, by = "sex"),
  index = school_fit(outcome_index(reading, math) ~ arm),
  rate = school_fit(passed ~ arm, exposure = "days", scale = "ratio"),
  complier = estimate_cace(reading ~ arm, pupils, "tutored", "school", "district"),
  arms = fit_of(make_arms(rep(list(c(3, 3, 3)), 2)), formula = y ~ arm, weights = "w"),
  pairs = fit_of(make_trial(paired_layout)),
  hazard = time_fit(event_trial(), covariates = ~x),
  risk = time_fit(event_trial(), horizon = 12),
  wins = win_fit(event_trial()),
  wedge = periods_fit(make_periods()),
  mixed = periods_fit(make_periods(), model = "mixed"),
  visits = fit_of(lost_trial(), formula = visits(v1, y) ~ treat, response = ~x2),
  imputed = fit_of(lapply(1:2, function(set) transform(make_trial(), y = y + x1 * set))),
  causes = estimate_ate(survival::Surv(time, factor(died * (1 + (x > 0)))) ~ arm, event_trial(),
    clusters = cluster, horizon = 12
  ),
  splits = school_fit(cbind(reading, math) ~ arm,
    by = c(sex, lunch), covariates = list(reading = ~pretest)
  ),
  persons = fit_of(transform(make_trial(), id = paste(cluster, group)), persons = id)
))
others <- quietly(list(
  contrasts = contrast_effects(fits$arms), test = randomization_test(fits$pairs, 100),
  bounds = attrition_bounds(reading ~ arm, pupils, "school", "district"),
  balance = check_balance(fits$several), over_time = effects_over_time(fits$wedge),
  margin = test_margin(fits$pairs, -1), tipping = tipping_point(fits$visits),
  plan = required_clusters(effect = 0.3, size = 20, icc = 0.1),
  assignment = assign_clusters(data.frame(id = 1:10), "id", seed = 1)
))

tested <- lapply(fits[c("several", "index", "arms", "hazard", "wedge")], function(fit) {
  set.seed(1)
  tidy(quietly(randomization_test(fit, 100)))
})
results <- c(fits, others)
saveRDS(
  list(results = results, tidied = lapply(results, tidy), tested = tested),
  sprintf("tests/testthat/fixtures/format-%d.rds", fits[[1]]$format_version),
  compress = "xz"
)
