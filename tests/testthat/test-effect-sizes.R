test_that("an effect size is the estimate and its interval over a fixed deviation", {
  trial <- make_trial(list(c(6, 7)))
  fit <- fit_of(trial, covariates = ~x1)
  columns <- c("estimate", "std.error", "conf.low", "conf.high")
  hedges <- 1 - 3 / (4 * nrow(trial) - 9)
  expect_close(effect_sizes(fit)[columns], tidy(fit)[columns] / sd(trial$y[trial$treat == 0]))
  expect_close(
    effect_sizes(fit, "pooled")[columns], tidy(fit)[columns] / sigma(lm(y ~ treat, trial)) * hedges
  )
  expect_close(effect_sizes(fit)$p.value, tidy(fit)$p.value)
  expect_true(is.na(effect_sizes(fit_of(transform(trial, y = y * treat)))$estimate))
})

test_that("subgroups share the whole sample's deviation, also for compliers", {
  trial <- transform(make_trial(sizes = 20:30), took = treat * (w > 1), z = y^2)
  deviations <- rep(sapply(trial[trial$treat == 0, c("y", "z")], sd), each = 3)
  fit <- fit_of(trial, formula = cbind(y, z) ~ treat, by = group)
  expect_close(effect_sizes(fit)$estimate, coef(fit) / deviations)
  expect_close(summary(fit)$arms$effect_size, coef(fit) / deviations)
  complier <- estimate_cace(cbind(y, z) ~ treat, trial, took, cluster, block, by = group)
  expect_close(effect_sizes(complier)$estimate, coef(complier) / deviations)
})

test_that("each arm has its counts and its raw mean and deviation", {
  trial <- make_trial()
  arms <- summary(fit_of(trial, covariates = ~x1))$by_arm
  expect_close(arms[c("clusters", "persons", "mean", "sd")], c(
    10, 10, table(trial$treat), tapply(trial$y, trial$treat, mean), tapply(trial$y, trial$treat, sd)
  ))
  weighted <- summary(fit_of(trial, formula = y > 0 ~ treat, weights = w))$by_arm
  expect_close(weighted$events, tapply(trial$y > 0, trial$treat, sum))
})
