# Awkward times and ordered outcomes, and what such a fit refuses.

test_that("events and times are read as survival reads them", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  expected <- key_numbers(time_fit(trial, horizon = 12))
  same <- function(..., horizon = 12) {
    expect_close(key_numbers(time_fit(transform(trial, ...), horizon = horizon)), expected)
  }
  same(died = died + 1)
  same(died = died == 1)
  same(time = time / 10 + x - x, horizon = 1.2)
  same(time = as.difftime(time, units = "days"), horizon = as.difftime(288, units = "hours"))
  trial$kept <- survival::Surv(trial$time, trial$died)
  expect_close(key_numbers(estimate_ate(kept ~ arm, trial, cluster, horizon = 12)), expected)
  arms <- summary(time_fit(trial, horizon = 12))$by_arm
  expect_close(arms$events, tapply(trial$died * (trial$time <= 12), trial$arm, sum))
  expect_close(arms$person_time, tapply(pmin(trial$time, 12), trial$arm, sum))
})

test_that("other kinds of time, and options that cannot apply, are refused with the way out", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  surv <- survival::Surv
  refused <- function(formula, pattern, ...) {
    expect_refusal(estimate_ate(formula, trial, cluster, ...), pattern)
  }
  refused(surv(time, time + 1, died) ~ arm, "entry times.*right-censored")
  refused(surv(time, time + 1, type = "interval2") ~ arm, "intervals")
  refused(surv(time, factor(grade)) ~ arm, "Competing")
  refused(surv(time - 1, died) ~ arm, "negative in row")
  refused(surv(time / died + 1, died) ~ arm, "infinite in row")
  refused(Surv(time, died) ~ arm, "survival::Surv")
  refused(cbind(surv(time, died), x) ~ arm, "fit of its own")
  refused(outcome_index(surv(time, died), x) ~ arm, "time to an event")
  refused(x ~ arm, "`horizon` applies to a time", horizon = 2)
  refused(x ~ arm, "`measure` applies to a time", measure = "risk")
  timed <- surv(time, died) ~ arm
  refused(timed, "needs a `horizon`", measure = "time")
  refused(timed, "needs a `horizon`", scale = "odds_ratio")
  refused(timed, "censored times", scale = "win_difference")
  refused(timed, "no odds", horizon = 5, measure = "time", scale = "odds_ratio")
  refused(timed, "`horizon` must be a number, above 0", horizon = 0)
  refused(timed, "`horizon` must be a number", horizon = c(5, 10))
  refused(timed, "horizon, 50, lies past the end of follow-up", horizon = 50)
  refused(timed, "no `exposure`", exposure = "w")
  refused(timed, "no `trials`", trials = "grade")
  refused(timed, "within `periods`", periods = "sex")
  refused(timed, "Cluster-robust errors apply to differences", se_type = "CR2")
  expect_refusal(estimate_cace(timed, trial, x > 0, clusters = cluster), "only estimate_ate")
  expect_refusal(attrition_bounds(timed, trial, cluster), "only estimate_ate")
  expect_refusal(estimate_ate(surv(time, died) ~ cluster, trial, control = 1), "at most 20 arms")
})

test_that("an ordered outcome needs its scale, and wins need an order", {
  trial <- transform(event_trial(), text = letters[grade + 1])
  expect_refusal(estimate_ate(ordered(text) ~ arm, trial), "scale = \"win_difference\"")
  expect_refusal(estimate_ate(text ~ arm, trial, scale = "win_difference"), "has no order")
  expect_refusal(
    estimate_ate(outcome_index(x, grade) ~ arm, trial, scale = "win_difference"), "an index"
  )
})

test_that("a database table is refused", {
  skip_if_not_installed("dbplyr")
  skip_if_not_installed("RSQLite")
  table <- dbplyr::memdb_frame(arm = rep(0:1, 4), time = 1:8, died = 1)
  expect_refusal(estimate_ate(survival::Surv(time, died) ~ arm, table), "collect()")
  expect_refusal(estimate_ate(time ~ arm, table, scale = "win_difference"), "collect()")
})

test_that("no events, one event, a curve at 0 and all values tied each have a result or a reason", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  spared <- transform(trial, died = died * (arm == "control"))
  one <- transform(trial, died = seq_along(died) == which(died == 1 & time < 5)[1])
  for (few in list(spared, one)) {
    expect_match(tidy(time_fit(few))$reason, "no events in arm a")
    expect_match(tidy(time_fit(few, horizon = 12, scale = "ratio"))$reason, "no events")
    expect_lt(coef(time_fit(few, horizon = 12)), 0)
    expect_match(notices_of(time_fit(few, horizon = 12, se_type = "design")), "only 0 events")
    expect_match(printed(summary(time_fit(few))), "Each arm")
  }
  expect_lt(tidy(randomization_test(time_fit(spared), draws = 200))$p.value, 0.01)
  expect_match(tidy(time_fit(transform(trial, died = 0)))$reason, "undefined")
  apart <- transform(trial, time = time + 50 * (arm == "a"))
  expect_match(tidy(time_fit(apart))$reason, "after the other arm's last time")

  ended <- transform(trial, died = died == 1 | arm == "a", time = time / (1 + 4 * (arm == "a")))
  expect_close(summary(time_fit(ended, horizon = 20))$by_arm$risk[2], 1)
  expect_match(notices_of(time_fit(ended, horizon = 20, se_type = "design")), "reached 0 by the horizon in arm a")

  tied <- transform(trial, time = 12, died = 1, grade = 2)
  for (fitter in pseudo_fitters) {
    fit <- fitter(tied, blocks = "block", weights = "w", covariates = ~x)
    expect_identical(key_numbers(fit)[1:2], c(0, 0))
    expect_match(notices_of(fit), "no variation")
  }
})

test_that("few at risk and unequal censoring have notices, and ordinary follow-up has none", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  expect_identical(notices_of(time_fit(trial, horizon = 12)), "")
  left <- tapply(trial$time >= 30, trial$arm, sum)
  late <- time_fit(trial, horizon = 30, se_type = "design")
  expect_equal(facts_of(late, "few_at_risk")$persons[1], left[[1]])
  lost <- trial$arm == "a" & trial$w < 1.3 & trial$time > 2
  trial[lost, c("time", "died")] <- list(2, 0)
  expect_match(notices_of(time_fit(trial)), "Censoring differs between the arms")
})

test_that("nothing takes a pseudo-outcome for persons' own outcomes", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  plain <- estimate_ate(time ~ arm, trial, cluster, block, covariates = ~x, se_type = "calibrated")
  for (fitter in pseudo_fitters) {
    fit <- fitter(trial, blocks = "block", covariates = ~x)
    for (verb in list(
      effect_sizes, block_effects, moderator_effects, diagnose_ate, compare_estimators,
      test_heterogeneity, function(fit) vcov(fit, "blocks"),
      function(fit) required_clusters(effect = 0.1, fit = fit)
    )) {
      expect_refusal(verb(fit), "for effects on a mean")
    }
    expect_identical(describe_trial(fit)$design$icc, NA_real_)
    expect_false(any(c("mean", "sd") %in% names(summary(fit)$by_arm)))
    expect_equal(tidy(check_balance(fit)), tidy(check_balance(plain)))
    by_sex <- fitter(trial, by = "sex")
    expect_close(test_heterogeneity(by_sex)$statistic, contrast_effects(by_sex)$statistic^2)
  }
})
