test_that("block effects have the design variance and df of the dense calculation", {
  trial <- make_trial(lone_small_layout)
  fit <- fit_of(trial, weights = "w", covariates = ~ x1 + x2, model = "interacted")
  dense <- dense_fit(trial, ~ x1 + x2, "w")
  blocks <- block_effects(fit)
  expect_close(blocks$estimate, crossprod(dense$setup$own, dense$setup$u))
  expect_close(blocks$std.error, sqrt(dense$blocks$variance))
  expect_close(blocks$df[-2], dense$blocks$df[-2])
  expect_close(sum(blocks$weight * blocks$estimate), coef(fit))
  expect_equal(blocks$nobs, as.vector(table(trial$block)))
  expect_equal(c(blocks$n_control, blocks$n_treated), c(4, 1, 4, 4, 2, 3))
  expect_true(all(names(tidy(fit)) %in% names(blocks)))
  expect_printed(blocks)
})

test_that("their covariance comes from the scores that shared slopes spread over all clusters", {
  trial <- make_trial()
  s <- dense_fit(trial, ~ x1 + x2, "w")$setup
  references <- list(
    calibrated = function(b) dense_calibrated(s, s$own[, b], dense_units(s, NULL, "interacted")),
    CR1 = function(b) dense_sandwich(s, diag(3)[b, ], "CR1"),
    CR2 = function(b) dense_sandwich(s, diag(3)[b, ], "CR2")
  )
  for (se_type in names(references)) {
    fit <- fit_of(trial, weights = "w", covariates = ~ x1 + x2, se_type = se_type)
    dense <- lapply(1:3, references[[se_type]])
    expect_close(vcov(fit, of = "blocks"), crossprod(sapply(dense, `[[`, "scores")))
    expect_close(block_effects(fit)$df, sapply(dense, `[[`, "df"))
  }
})

test_that("a restricted fit is the precision-weighted mean of its block effects", {
  trial <- make_trial()
  fit <- fit_of(trial, covariates = ~x1, model = "restricted", se_type = "CR1")
  cells <- table(trial$block, trial$treat)
  expect_close(
    weighted.mean(block_effects(fit)$estimate, cells[, 1] * cells[, 2] / rowSums(cells)), coef(fit)
  )
  expect_printed(block_effects(fit))
  expect_printed(summary(fit))
})

test_that("the test across a few large blocks minimizes the sum of squared normal deviates", {
  for (blocks in c(3, 6)) {
    fit <- fit_of(make_trial(rep(list(c(14, 12)), blocks)), covariates = ~x1)
    effects <- block_effects(fit)
    squares <- function(common) {
      sum(qnorm(pt(-abs(effects$estimate - common) / effects$std.error, effects$df))^2)
    }
    grid <- seq(min(effects$estimate), max(effects$estimate), length.out = 2000)
    best <- which.min(vapply(grid, squares, 0))
    least <- optimize(squares, grid[best + c(-1, 1)], tol = 1e-10)$objective
    test <- test_heterogeneity(fit)
    expect_close(
      test[c("statistic", "df", "p.value")],
      c(least, blocks - 1, pchisq(least, blocks - 1, lower.tail = FALSE)), 1e-6
    )
  }
})

# Brunner, Dette and Munk's statistic in its matrix form, with the weights df + 2.
anova_type_test <- function(effects, variances, df) {
  weights <- df + 2
  form <- diag(weights) - tcrossprod(weights) / sum(weights)
  product <- form %*% diag(variances)
  expected <- sum(diag(product))
  both_df <- expected^2 / c(sum(product * t(product)), sum(diag(product)^2 / df))
  f <- drop(effects %*% form %*% effects) / expected
  c(f, both_df, pf(f, both_df[1], both_df[2], lower.tail = FALSE))
}

test_that("the test across small blocks pools the variances of residuals under one effect", {
  trial <- make_trial(rep(list(c(3, 2), c(2, 5)), 6))
  trial$e <- residuals(lm(y ~ factor(block) + treat + x1, trial, weights = w))
  units <- aggregate(cbind(w, e = w * e) ~ cluster + block + treat, trial, sum)
  units$e <- units$e / units$w
  relative <- with(units, tapply(w / ave(w, block), list(block, treat), mean))
  counts <- table(units$block, units$treat)
  units$w <- units$w / colSums(rowSums(counts) * relative)[units$treat + 1]
  scores <- with(units, w / ave(w, block) * (e - ave(w * e, block) / ave(w, block)))
  by_cell <- function(statistic) tapply(scores, units[c("block", "treat")], statistic)
  expect_close(
    test_heterogeneity(fit_of(trial, weights = w, covariates = ~x1))[1:4],
    anova_type_test(
      drop(by_cell(mean) %*% c(-1, 1)), rowSums(by_cell(var) / counts),
      rowSums(1 / counts)^2 / rowSums(1 / counts^2 / (counts - 1))
    )
  )
})

test_that("so do many small subgroups, and blocks with slopes of their own", {
  trial <- make_trial(rep(list(c(4, 3)), 8))
  pooled <- function(rows) anova_type_test(rows$estimate, rows$std.error^2, rows$df)
  subgroups <- quietly(estimate_ate(y ~ treat, trial, cluster, by = block))
  expect_close(test_heterogeneity(subgroups)[1:4], pooled(tidy(subgroups)))
  apart <- fit_of(trial, covariates = ~x1, slopes = "block")
  expect_close(test_heterogeneity(apart)[1:4], pooled(block_effects(apart)))
})

test_that("it finds effects that differ, and counts the blocks with no events", {
  set.seed(1)
  trial <- data.frame(block = rep(1:200, each = 10), treat = rep(1:0, c(3, 7)))
  p_value <- function(gains) {
    trial$y <- rbinom(2000, 1, 0.1 + trial$treat * gains[trial$block %% 2 + 1])
    test <- test_heterogeneity(estimate_ate(y ~ treat, trial, blocks = block))
    expect_identical(test$n_groups, 200L)
    test$p.value
  }
  expect_gt(p_value(c(0.3, 0.3)), 0.01)
  expect_lt(p_value(c(0, 0.6)), 0.001)
})

test_that("small blocks are left out of that test by name, and pairs cannot be tested", {
  fit <- quietly(fit_of(make_trial(mixed_layout)))
  expect_warns(test <- test_heterogeneity(fit))
  expect_identical(test$n_groups, 2L)
  expect_refusal(test_heterogeneity(fit_of(make_trial(paired_layout))))
  expect_refusal(test_heterogeneity(fit, "subgroups"))
})
