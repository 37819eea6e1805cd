test_that("stepped_wedge() and crossover() write the usual schedules", {
  expect_equal(unname(stepped_wedge(3)), rbind(c(0, 1, 1, 1), c(0, 0, 1, 1), c(0, 0, 0, 1)))
  expect_equal(
    unname(stepped_wedge(2, before = 0, between = 3, after = 2, transition = 1)),
    rbind(c(NA, 1, 1, 1, 1, 1), c(0, 0, 0, NA, 1, 1))
  )
  expect_equal(unname(crossover(3)), rbind(c(1, 0, 1), c(0, 1, 0)))
  expect_named(dimnames(crossover()), c("sequence", "period"))
})

test_that("a schedule that makes no trial is refused with the reason", {
  expect_refusal(stepped_wedge())
  expect_refusal(stepped_wedge(1))
  expect_refusal(stepped_wedge(2, transition = 1))
  expect_refusal(stepped_wedge(1e9))
  expect_refusal(crossover(1))
  simulated <- function(schedule, ...) simulate_trial(schedule = schedule, ...)
  expect_refusal(simulated(c(0, 1)))
  expect_refusal(simulated(rbind(c(0, 2), c(0, 1))))
  expect_refusal(simulated(rbind(c(0, 1), c(0, 1))))
  expect_refusal(simulated(rbind(c(0, 1), c(0, 0), NA)))
  expect_refusal(simulated(crossover(), treated = 0.3))
  expect_refusal(simulated(stepped_wedge(6), clusters = 4))
  expect_refusal(simulate_trial(trend = 1))
})

test_that("a simulated trial follows its schedule, gaps included", {
  set.seed(1)
  schedule <- stepped_wedge(3, transition = 1)
  trial <- simulate_trial(2, 6, size = 4, schedule = schedule, covariates = 1)
  expect_equal(trial$treatment, schedule[cbind(trial$sequence, trial$period)])
  expect_equal(trial$y, trial$y0 + 0.2 * trial$treatment)
  clusters <- unique(trial[c("block", "cluster", "sequence")])
  expect_equal(as.vector(table(clusters$block, clusters$sequence)), rep(2, 6))
  expect_equal(anyDuplicated(trial$person), 0)

  cohort <- simulate_trial(schedule = schedule, covariates = 1, person_autocorrelation = 0.5)
  expect_true(all(table(cohort$person) == 4))
  expect_equal(nrow(unique(cohort[c("person", "cluster", "x1")])), max(cohort$person))
})

test_that("a simulated trial has the covariances and the trend that were asked for", {
  set.seed(2)
  for (decay in c(FALSE, TRUE)) {
    trial <- simulate_trial(
      clusters = 20000, size = 2, size_sdlog = 0, icc = 0.6, block_sd = 0, trend = 0.5,
      schedule = crossover(3), autocorrelation = 0.5, decay = decay, person_autocorrelation = 0.7
    )
    wide <- matrix(trial$y0, ncol = 6, byrow = TRUE)
    distance <- abs(outer(1:3, 1:3, `-`))
    expected <- kronecker(0.6 * 0.5^(if (decay) distance else distance > 0), matrix(1, 2, 2)) +
      kronecker(0.4 * 0.7^(distance > 0), diag(2))
    expect_lt(max(abs(cov(wide) - expected)), 0.035)
    expect_lt(max(abs(colMeans(wide) - rep(0:2 / 2, each = 2))), 0.03)
  }
})
