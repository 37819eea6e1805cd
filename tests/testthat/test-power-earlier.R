# The variance between and within clusters, by a dense analysis of variance of equal clusters.
components_of <- function(y, trial) {
  squares <- anova(lm(y ~ factor(block) + treatment + factor(cluster), trial))$`Mean Sq`
  c(between = (squares[3] - squares[4]) / 10, within = squares[4])
}

earlier_fit <- function(trial, ...) fit_of(trial, ..., formula = y ~ treatment)

test_that("the values and the ICC's interval equal those of an analysis of variance", {
  set.seed(1)
  trial <- simulate_trial(4, 10, 10, size_sdlog = 0, icc = 0.3, block_sd = 1)
  trial$y <- 7 * trial$y
  plan <- required_clusters(earlier_fit(trial), effect = 2)
  parts <- components_of(trial$y, trial)
  levels <- tapply(trial$y, trial$block, mean)
  expect_close(
    plan[c("blocks", "size", "size_cv", "icc", "sd", "block_sd", "r2_between", "r2_within")],
    c(
      4, 10, 0, parts[[1]] / sum(parts), sqrt(sum(parts)),
      sqrt((var(levels) - (parts[[1]] + parts[[2]] / 10) / 10) / sum(parts)), 0, 0
    )
  )
  ratios <- (1 + 10 * parts[[1]] / parts[[2]]) / qf(c(0.975, 0.025), 35, 360)
  limits <- sprintf("%.3f", (ratios - 1) / (ratios + 9))
  expect_match(printed(plan), paste("interval from", limits[1], "to", limits[2]))
})

test_that("a large trial gives back the values that made it", {
  set.seed(2)
  trial <- simulate_trial(
    1500, 2, 15, size_sdlog = 0.4, icc = 0.1, covariates = 2, covariate_icc = 0.4, r2 = 0.5,
    block_sd = 0.8
  )
  plan <- detectable_effect(earlier_fit(trial, covariates = ~ x1 + x2), clusters = 100)
  truth <- c(
    size = 15, size_cv = 0.417, size_cv_within = 0.417, icc = 0.25, r2_between = 0.8,
    r2_within = 0.4, block_sd = 0.8, sd = 1, covariates = 2, block_size = 2, blocks = 50
  )
  expect_close(plan[names(truth)], truth, 0.06)
})

test_that("the values give a balanced trial its own standard error", {
  set.seed(3)
  fit <- earlier_fit(simulate_trial(1, 30, 12, size_sdlog = 0, icc = 0.3))
  expect_close(
    detectable_effect(fit, clusters = 30)[power_columns], detectable_effect(fit)[power_columns]
  )
})

test_that("trials planned from earlier ones have their power on average", {
  set.seed(4)
  trial <- function(blocks, effect) {
    simulate_trial(blocks, 2, 10, 0.4, covariates = 1, block_sd = 0.7, effect = effect)
  }
  powers <- replicate(200, {
    plan <- required_clusters(earlier_fit(trial(40, 0), covariates = ~x1), effect = 0.3)
    simulate_coverage(trial(plan$blocks, 0.3), se_type = "auto", draws = 10)$rejection
  })
  expect_lt(abs(mean(powers) - 0.8), 0.03 + 2 * sd(powers) / sqrt(200))
})

test_that("the covariates' ICC comes from the fit", {
  set.seed(6)
  for (icc in c(0, 0.3, 1)) {
    fit <- earlier_fit(simulate_trial(2, 100, 10, covariates = 2, covariate_icc = icc),
      covariates = ~ x1 + x2
    )
    expect_lt(abs(detectable_effect(fit, clusters = 40)$covariate_icc - icc), 0.05)
  }
})

test_that("a value that is given replaces the fit's, and the printout says which is which", {
  set.seed(5)
  trial <- simulate_trial(3, 12, covariates = 1, block_sd = 1)
  fit <- earlier_fit(trial, covariates = ~x1)
  plan <- required_clusters(fit, effect = 0.2, icc = 0.3, attrition = 0.1)
  typed <- do.call(required_clusters, c(
    list(effect = 0.2), plan[setdiff(intersect(names(plan), names(planning_limits)), "clusters")]
  ))
  expect_identical(tidy(plan), tidy(typed))
  expect_identical(plan$icc, 0.3)
  expect_printed(plan)
  expect_close(
    required_clusters(fit, effect = 0.2, blocks = 1),
    required_clusters(earlier_fit(trial, covariates = ~x1, blocks = NULL), effect = 0.2)
  )
  expect_refusal(required_clusters(fit, effect = 0.2, blocks = c(1, 3)))
  expect_refusal(required_clusters(fit, effect = 0.2, covariates = 0))
  expect_refusal(required_clusters(fit, effect = 0.2, control_risk = 0.2))
})

test_that("equal weights for clusters plan with the harmonic mean size", {
  set.seed(6)
  trial <- simulate_trial(size_sdlog = 0.8)
  plan <- required_clusters(earlier_fit(trial, estimand = "cluster"), effect = 0.3)
  expect_close(plan[c("size", "size_cv")], c(1 / mean(1 / table(trial$cluster)), 0))
  expect_printed(plan)
})

test_that("rows that are clusters give no credit for larger ones", {
  set.seed(7)
  trial <- simulate_trial(1, 40, 1, size_sdlog = 0)
  plan <- required_clusters(earlier_fit(trial), effect = 0.5, size = c(1, 100))
  expect_close(plan$sd[1], sigma(lm(y ~ treatment, trial)))
  expect_identical(plan$clusters[1], plan$clusters[2])
  expect_printed(plan)
})

test_that("covariates that add variance between clusters are charged for", {
  set.seed(8)
  trial <- simulate_trial(1, 400, 20, size_sdlog = 0, icc = 0.02, effect = 0)
  # The outcome follows the covariate within clusters only.
  own <- rnorm(nrow(trial))
  trial$x <- own + rnorm(400, sd = 0.5)[trial$cluster]
  trial$y <- trial$y + own
  fit <- earlier_fit(trial, covariates = ~x)
  plan <- detectable_effect(fit, clusters = 400)
  expect_close(plan$std.error, tidy(fit)$std.error, 0.01)
  expect_printed(plan)
})

test_that("`estimate` picks the estimate from which to plan", {
  trial <- make_trial()
  both <- fit_of(trial, formula = cbind(x1, y) ~ treat)
  expect_identical(
    tidy(required_clusters(both, effect = 1, estimate = 2)),
    tidy(required_clusters(fit_of(trial), effect = 1))
  )
  expect_printed(required_clusters(both, effect = 1))
  expect_identical(detectable_effect(both, estimate = 2)$outcome, "y")
  trial$y <- 1
  expect_refusal(required_clusters(fit_of(trial), effect = 1))
})

test_that("a binary fit gives its control risk and its scale", {
  set.seed(9)
  trial <- simulate_trial(1, 40, 30, prevalence = 0.3)
  fit <- earlier_fit(trial, scale = "ratio")
  plan <- required_clusters(fit, effect = 0.7)
  expect_close(plan$control_risk, mean(trial$y[trial$treatment == 0]))
  expect_close(plan$treated_risk, 0.7 * plan$control_risk)
  expect_printed(plan)
  expect_close(required_clusters(earlier_fit(trial), effect = 0.7, scale = "ratio"), plan)
  counts <- aggregate(cbind(y, n = 1) ~ block + cluster + treatment, trial, sum)
  counted <- earlier_fit(counts, trials = "n", scale = "ratio")
  expect_close(required_clusters(counted, effect = 0.7), plan)
  trial$years <- 2
  rates <- earlier_fit(trial, exposure = "years", scale = "ratio")
  expect_refusal(required_clusters(rates, effect = 0.7))
  expect_printed(detectable_effect(rates))
})

test_that("the power of a fit of ratios is for ratios", {
  set.seed(10)
  fit <- earlier_fit(simulate_trial(1, 40, 30, prevalence = 0.3), scale = "ratio")
  own <- detectable_effect(fit)
  shifts <- log(own$effect) / tidy(fit)$std.error
  df <- tidy(fit)$df
  expect_identical(sign(shifts), c(-1, 1))
  expect_close(pf(qt(0.975, df)^2, 1, df, shifts^2, lower.tail = FALSE), c(0.8, 0.8), 1e-7)
  expect_close(detectable_effect(fit, effect = c(1, own$effect))$power, c(0.05, 0.8, 0.8), 1e-7)
})

test_that("weights that vary within clusters lower the size that counts", {
  set.seed(11)
  trial <- simulate_trial(1, 30, 10, size_sdlog = 0)
  trial$w <- c(1, 3)
  expect_close(required_clusters(earlier_fit(trial, weights = "w"), effect = 0.3)$size, 8)
})
