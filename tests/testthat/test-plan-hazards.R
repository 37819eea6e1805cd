hazard_plan <- function(...) detectable_effect(..., scale = "hazard_ratio")

test_that("without clustering or an effect, a log hazard ratio has Schoenfeld's variance", {
  plan <- hazard_plan(
    clusters = 30, size = 40, icc = 0, control_risk = 0.6, effect = 1, treated = 1 / 3
  )
  expect_equal(plan$std.error^2, 1 / (30 * 40 * 0.6 * 2 / 9))
  expect_equal(plan$treated_risk, 0.6)
})

test_that("under an effect, the variance is that of coxph() on a large trial", {
  skip_if_not_installed("survival")
  arm <- rep(0:1, each = 5000)
  time <- qexp(ppoints(5000), rep(1, 10000)) / 0.4^arm
  fit <- survival::coxph(survival::Surv(pmin(time, log(5)), time < log(5)) ~ arm)
  plan <- hazard_plan(clusters = 100, size = 100, icc = 0, control_risk = 0.8, effect = 0.4)
  expect_equal(plan$std.error, sqrt(fit$var[1]), tolerance = 1e-3)
  expect_equal(plan$treated_risk, 1 - 0.2^0.4)
})

test_that("rare events give Hayes and Bennett's variance for rates", {
  risk <- 1e-4
  variation <- 0.3
  plan <- hazard_plan(
    clusters = 20, size = 1e5, icc = variation^2 * risk, control_risk = risk, effect = 0.5
  )
  events <- 1e5 * risk * c(1, 0.5)
  expect_equal(plan$std.error^2, sum(1 / events + variation^2) / 10, tolerance = 1e-3)
  expect_equal(plan$df, 18)
})

test_that("the detectable hazard ratios, the power and the clusters needed agree", {
  values <- list(size = 50, icc = 0.02, control_risk = 0.5, take_up = 0.8, scale = "hazard_ratio")
  least <- do.call(detectable_effect, c(values, clusters = 12))
  expect_true(least$effect[1] < 1 && least$effect[2] > 1)
  # Unlike a ratio of risks, this one has no ceiling.
  expect_gt(do.call(detectable_effect, c(values, clusters = 12, effect = 4))$power, 0.99)
  back <- do.call(detectable_effect, c(values, list(clusters = 12, effect = least$effect)))
  expect_equal(back$power, c(0.8, 0.8))
  needed <- do.call(required_clusters, c(values, effect = least$effect[1] * 0.999))
  expect_equal(needed$clusters, 12)
  events <- round(300 * (0.5 + needed$treated_risk))
  expect_match(protocol_text(needed), paste("a hazard ratio of .* We expect", events, "events"))
})

test_that("with few events in the smaller arm, the planned power is the simulated one", {
  # tools/power-study.R finds 0.803 and 0.846, each with a Monte Carlo error below 0.01.
  plan <- hazard_plan(
    clusters = 60, size = 20, size_cv = 0.3, icc = 0.02, treated = 1 / 3, control_risk = 0.1,
    effect = c(0.453, 0.429)
  )
  expect_lt(max(abs(plan$power - c(0.803, 0.846))), 0.02)
})

test_that("a hazard ratio needs the control arm's risk, and has no periods", {
  expect_refusal(hazard_plan(clusters = 20, size = 20, icc = 0.1))
  expect_refusal(
    hazard_plan(clusters = 20, size = 20, icc = 0.1, control_risk = 0.2, schedule = crossover())
  )
})
