# Outcomes that the model fits exactly, where only rounding is left to test.

trial <- transform(make_trial(rep(list(c(4, 4)), 3), sizes = 10:20), took = treat * (w > 1))

test_that("moderators have no test, whatever the covariate's scale", {
  for (scale in c(1e-9, 1, 1e9)) {
    fit <- fit_of(transform(trial, y = (x1 - 100) / 15 + treat * x2, x1 = scale * x1),
      covariates = ~ x1 + x2, slopes = "arm"
    )
    table <- moderator_effects(fit)
    expect_identical(table$std.error, c(0, 0))
    expect_identical(table$estimate[1], 0)
    expect_close(table$estimate[2], 1)
  }
})

test_that("a multiple of receipt has no test", {
  for (cost in c(0.1, 0.3, 49.5, 250)) {
    fit <- estimate_cace(I(cost * took) ~ treat, trial, took, cluster, block, w)
    expect_close(coef(fit), cost)
    expect_identical(c(tidy(fit)$std.error, vcov(fit)), c(0, 0))
  }
  expect_no_warning(printed(first_stage(estimate_cace(y ~ treat, trial, treat, cluster, block))))
})

test_that("there is no ICC, no advice from the residuals, and no plan", {
  trial$y <- trial$block / 3 + trial$treat
  expect_identical(describe_trial(y ~ treat, trial, cluster, block, w)$design$icc, NA_real_)
  trial$y <- trial$block + trial$x1 / 3
  diagnosis <- diagnose_ate(fit_of(trial, covariates = ~x1))
  expect_wording(diagnosis$verdict[1])
  expect_no_match(printed(diagnosis), "ratio bias|squared influence")
  for (covariates in list(NULL, ~x1)) {
    trial$y <- trial$block + if (is.null(covariates)) 0 else trial$x1
    fit <- fit_of(trial, covariates = covariates, model = "hajek")
    expect_refusal(required_clusters(fit, effect = 1))
  }
})
