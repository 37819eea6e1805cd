# Covariances and joint tests against re-randomization. The effect is the same for everyone.

rerandomize <- function(trial, draws, analyse) {
  baseline <- trial$y - 0.4 * trial$treat * trial$block
  sapply(seq_len(draws), function(draw) {
    trial$treat <- reassigned(trial)
    trial$y <- baseline + 0.5 * (trial$treat > 0)
    quietly(analyse(trial))
  })
}

draws <- rerandomizations

expect_joint_inference <- function(trial, across, ...) {
  results <- rerandomize(trial, draws, function(data) {
    fit <- fit_of(data, se_type = "calibrated", ...)
    c(test_heterogeneity(fit, across)$p.value, coef(fit)[1:2], vcov(fit)[1:2, 1:2])
  })
  expect_level(results[1, ])
  true <- cov(t(results[2:3, ]))
  error <- (rowMeans(results[4:7, ]) - true) / sqrt(outer(diag(true), diag(true)))
  testthat::expect_lt(max(abs(error)), 0.1 + 3 * sqrt(2 / draws))
  testthat::expect_gt(cov2cor(true)[2], 0.25)
}

test_that("subgroups that cut across clusters", {
  expect_joint_inference(
    make_trial(rep(list(c(4, 4)), 4), sizes = 15:30), "subgroups", by = "group", covariates = ~x1
  )
})

test_that("subgroups that cut across pairs", {
  expect_joint_inference(
    make_trial(rep(list(c(1, 1)), 20), sizes = 15:30), "subgroups", by = "group"
  )
})

test_that("subgroups for which different blocks are small", {
  trial <- make_trial(rep(list(c(2, 2)), 60), sizes = 15:30)
  trial <- transform(trial[trial$group != "a" | trial$cluster %% 8 != 1, ], y = y + 3 * sin(block))
  expect_joint_inference(trial, "subgroups", by = "group")
})

test_that("arms that share a control, with one cluster of each in a block", {
  trial <- make_trial(rep(list(c(1, 2)), 20))
  trial$treat <- trial$cluster %% 3
  trial$y <- sin(trial$cluster^2) + rnorm(nrow(trial)) + 0.4 * trial$treat * trial$block
  expect_joint_inference(trial, "arms")
})

test_that("the test across blocks holds its level, even with two clusters in each arm", {
  for (layout in list(rep(list(c(2, 2)), 12), rep(list(c(5, 6)), 5))) {
    expect_level(rerandomize(make_trial(layout, sizes = c(5, 10, 30)), draws, function(data) {
      test_heterogeneity(fit_of(data, covariates = ~x1))$p.value
    }))
  }
})

test_that("the joint test of balance holds its level", {
  for (layout in list(rep(list(c(1, 1)), 20), list(c(8, 12), c(6, 4)))) {
    expect_level(rerandomize(make_trial(layout), draws, function(data) {
      glance(check_balance(~treat, data, cluster, block, covariates = ~ x1 + x2 + group))$p.value
    }))
  }
})
