test_that("power and the detectable effect equal power.t.test() on cluster means", {
  spread <- sqrt(0.2 + 0.8 / 25)
  for (clusters in c(4, 12, 4000)) {
    reference <- function(...) {
      power.t.test(clusters / 2, sd = spread, strict = TRUE, tol = 1e-12, ...)
    }
    planned <- function(...) detectable_effect(clusters = clusters, size = 25, icc = 0.2, ...)
    expect_close(
      planned(effect = c(0, -0.04, 0.5))$power, reference(delta = c(0, 0.04, 0.5))$power, 1e-7
    )
    expect_close(planned(power = 0.9)$effect, reference(power = 0.9)$delta, 1e-7)
  }
})

test_that("planned power matches simulated trials", {
  set.seed(1)
  for (blocks in c(4, 30)) {
    rejections <- replicate(60, {
      trial <- simulate_trial(
        blocks, 60 / blocks + (blocks == 4), 20, 0.5, 0.5, 0.2, 1, 0.2, 0.4, effect = 0.25
      )
      simulate_coverage(trial, se_type = "auto", draws = 30)$rejection
    })
    planned <- detectable_effect(
      clusters = 60 + 4 * (blocks == 4), blocks = blocks, size = 20, size_cv = sqrt(exp(0.25) - 1),
      icc = 0.2, r2_between = 0.4, r2_within = 0.4, covariates = 1, effect = 0.25
    )
    expect_lt(abs(planned$power - mean(rejections)), 3 * sd(rejections) / sqrt(60))
  }
})

test_that("a fit plans from its own standard error and df", {
  fit <- fit_of(make_trial(), alpha = 0.1)
  result <- detectable_effect(fit)
  critical <- qt(0.95, result$df)
  shift <- result$effect / tidy(fit)$std.error
  expect_close(1 - pt(critical, result$df, shift) + pt(-critical, result$df, shift), 0.8, 1e-7)
  expect_match(printed(result), "Minimum detectable effect")
})

test_that("impossible plans are refused", {
  plan <- function(...) detectable_effect(clusters = 10, size = 20, icc = 0.1, ...)
  expect_refusal(detectable_effect(clusters = 10), "`clusters`, `size` and `icc`")
  expect_refusal(plan(blocks = 6), "cluster in each arm")
  expect_refusal(plan(covariates = 8), "No degrees of freedom")
  expect_refusal(plan(power = 0.9, effect = 1), "not both")
  expect_refusal(plan(power = 0.01), "above 0.05")
  expect_refusal(plan(fit = fit_of(make_trial())), "would be ignored")
})
