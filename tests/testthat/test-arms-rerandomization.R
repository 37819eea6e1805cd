# Several arms against re-randomization. Effects differ between blocks and clusters are unequal.
# Every treatment arm has the same effects, so each contrast among them is truly zero.

rerandomize_arms <- function(layout, covariates = NULL) {
  trial <- make_arms(layout, sizes = c(4, 8, 16))
  baseline <- sin(trial$cluster^2) + trial$x1 / 2 + trial$block / length(layout)
  effect <- 3 * cos(2 * trial$block)
  offered <- function(arm) trial$block %in% trial$block[trial$arm == arm]
  truth <- c(mean(effect[offered("A")]), mean(effect[offered("B")]))
  results <- replicate(rerandomizations, {
    trial$arm <- reassigned(trial, "arm")
    trial$y <- baseline + effect * (trial$arm != "control")
    fit <- quietly(
      fit_of(trial, formula = y ~ arm, se_type = "calibrated", covariates = covariates)
    )
    contrasts <- contrast_effects(fit, list(c(B = 1, A = -1), c(A = 1, B = 1, C = -2)))
    c(
      coef(fit)[1:2] - truth, p_against(tidy(fit)[1:2, ], truth), contrasts$p.value,
      test_heterogeneity(fit, "arms")$p.value
    )
  })
  # A ratio's bias is small beside its spread; that of the two arms' own weights was not.
  for (i in 1:2) {
    expect_lt(abs(mean(results[i, ])) / sd(results[i, ]), 0.1 + 3 / sqrt(rerandomizations))
    expect_lt(mean(results[i + 2, ] < 0.05), 0.05 + 3 * sqrt(0.05 * 0.95 / rerandomizations))
  }
  for (i in 5:7) expect_level(results[i, ])
}

test_that("shares that differ by block", {
  rerandomize_arms(rep(list(c(3, 9, 3, 3), c(3, 3, 9, 3)), 2))
})

test_that("equal shares, with covariates", {
  rerandomize_arms(rep(list(c(3, 3, 3, 3)), 6), covariates = ~x1)
})

test_that("blocks that lack an arm", {
  rerandomize_arms(rep(list(c(4, 4, 4, 4), c(4, 4, 0, 4)), 4))
})

test_that("one cluster in each cell", {
  rerandomize_arms(rep(list(c(1, 1, 1, 1)), 30))
})

test_that("the bound holds its level with four arms", {
  trial <- make_arms(list(c(12, 12, 12, 12)), sizes = 1)
  baseline <- qnorm(ppoints(48))
  expect_level(replicate(2 * rerandomizations, {
    trial$arm <- sample(trial$arm)
    trial$y <- baseline * ifelse(trial$arm == "control", 0.2, 3)
    tidy(estimate_ate(y ~ arm, trial, bound = TRUE))$p.value[1]
  }))
})
