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
  refused <- function(formula, ...) {
    expect_refusal(estimate_ate(formula, trial, cluster, ...))
  }
  refused(surv(time, time + 1, died) ~ arm)
  refused(surv(time, time + 1, type = "interval2") ~ arm)
  refused(surv(time - 1, died) ~ arm)
  refused(surv(time / died + 1, died) ~ arm)
  refused(Surv(time, died) ~ arm)
  refused(cbind(surv(time, died), x) ~ arm)
  refused(outcome_index(surv(time, died), x) ~ arm)
  refused(x ~ arm, horizon = 2)
  refused(x ~ arm, measure = "risk")
  timed <- surv(time, died) ~ arm
  refused(timed, measure = "time")
  refused(timed, scale = "odds_ratio")
  refused(timed, scale = "win_difference")
  refused(timed, horizon = 5, measure = "time", scale = "odds_ratio")
  refused(timed, horizon = 0)
  refused(timed, horizon = c(5, 10))
  refused(timed, horizon = 50)
  refused(timed, exposure = "w")
  refused(timed, trials = "grade")
  refused(timed, periods = "sex")
  refused(timed, se_type = "CR2")
  expect_refusal(estimate_cace(timed, trial, x > 0, clusters = cluster))
  expect_refusal(attrition_bounds(timed, trial, cluster))
  expect_refusal(estimate_ate(surv(time, died) ~ cluster, trial, control = 1))
})

test_that("an ordered outcome needs its scale, and wins need an order", {
  trial <- transform(event_trial(), text = letters[grade + 1])
  expect_refusal(estimate_ate(ordered(text) ~ arm, trial))
  expect_refusal(estimate_ate(text ~ arm, trial, scale = "win_difference"))
  expect_refusal(estimate_ate(outcome_index(x, grade) ~ arm, trial, scale = "win_difference"))
})

test_that("a database table is refused", {
  skip_if_not_installed("dbplyr")
  skip_if_not_installed("RSQLite")
  table <- dbplyr::memdb_frame(arm = rep(0:1, 4), time = 1:8, died = 1)
  expect_refusal(estimate_ate(survival::Surv(time, died) ~ arm, table))
  expect_refusal(estimate_ate(time ~ arm, table, scale = "win_difference"))
})

test_that("no events, one event, a curve at 0 and all values tied each have a result or a reason", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  spared <- transform(trial, died = died * (arm == "control"))
  one <- transform(trial, died = seq_along(died) == which(died == 1 & time < 5)[1])
  for (few in list(spared, one)) {
    expect_wording(tidy(time_fit(few))$reason)
    expect_wording(tidy(time_fit(few, horizon = 12, scale = "ratio"))$reason)
    expect_lt(coef(time_fit(few, horizon = 12)), 0)
    expect_notice(time_fit(few, horizon = 12, se_type = "design"), "few_events")
    expect_printed(summary(time_fit(few)))
  }
  expect_lt(tidy(randomization_test(time_fit(spared), draws = 200))$p.value, 0.01)
  expect_wording(tidy(time_fit(transform(trial, died = 0)))$reason)
  apart <- transform(trial, time = time + 50 * (arm == "a"))
  expect_wording(tidy(time_fit(apart))$reason)

  ended <- transform(trial, died = died == 1 | arm == "a", time = time / (1 + 4 * (arm == "a")))
  expect_close(summary(time_fit(ended, horizon = 20))$by_arm$risk[2], 1)
  expect_notice(time_fit(ended, horizon = 20, se_type = "design"), "curve_at_zero")

  tied <- transform(trial, time = 12, died = 1, grade = 2)
  for (fitter in pseudo_fitters) {
    fit <- fitter(tied, blocks = "block", weights = "w", covariates = ~x)
    expect_identical(key_numbers(fit)[1:2], c(0, 0))
    expect_notice(fit, "constant")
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
  expect_notice(time_fit(trial), "unequal_censoring")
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
      expect_refusal(verb(fit))
    }
    expect_identical(describe_trial(fit)$design$icc, NA_real_)
    expect_false(any(c("mean", "sd") %in% names(summary(fit)$by_arm)))
    expect_equal(tidy(check_balance(fit)), tidy(check_balance(plain)))
    by_sex <- fitter(trial, by = "sex")
    expect_close(test_heterogeneity(by_sex)$statistic, contrast_effects(by_sex)$statistic^2)
  }
})
