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

test_that("power is right with one degree of freedom and a strict level", {
  for (alpha in c(0.05, 1e-4, 1e-7)) {
    plan <- detectable_effect(
      clusters = 4, size = 20, icc = 0.1, block_size = 2, alpha = alpha, power = c(0.1, 0.8, 0.999)
    )
    # On one df the test rejects when |Z + shift| is above the critical value times |Z'|.
    power <- vapply(plan$effect / plan$std.error, function(shift) {
      rejects <- function(z) dnorm(z) * (2 * pnorm(abs(z + shift) / qt(1 - alpha / 2, 1)) - 1)
      integrate(rejects, -10, 10, rel.tol = 1e-10)$value
    }, 0)
    expect_close(power, c(0.1, 0.8, 0.999), 1e-6)
  }
})

# The default analysis's rate of rejection over new populations, with its Monte Carlo error.
simulated_power <- function(populations, make) {
  rates <- replicate(populations, simulate_coverage(make(), se_type = "auto", draws = 10)$rejection)
  c(power = mean(rates), error = sd(rates) / sqrt(populations))
}

expect_power <- function(planned, simulated) {
  testthat::expect_lt(simulated[["error"]], 0.02)
  testthat::expect_lt(abs(planned - simulated[["power"]]), 0.03 + 2 * simulated[["error"]])
}

test_that("planned power matches simulated trials with covariates and large blocks", {
  set.seed(1)
  planned <- detectable_effect(
    clusters = 64, blocks = 4, size = 20, size_cv = sqrt(exp(0.25) - 1), icc = 0.2,
    r2_between = 0.4, r2_within = 0.4, covariates = 1, effect = 0.25
  )
  expect_power(planned$power, simulated_power(250, function() {
    simulate_trial(4, 16, 20, 0.5, 0.5, 0.2, 1, 0.2, 0.4, effect = 0.25)
  }))
})

test_that("pairs lose the power that is planned to their levels and to uneven sizes", {
  set.seed(2)
  pairs <- function(blocks, sdlog, block_sd, effect) {
    planned <- detectable_effect(
      clusters = 2 * blocks, block_size = 2, size = 20, size_cv = sqrt(expm1(sdlog^2)), icc = 0.02,
      block_sd = block_sd, effect = effect
    )
    simulated <- simulated_power(400, function() {
      simulate_trial(blocks, 2, 20, sdlog, icc = 0.02, block_sd = block_sd, effect = effect)
    })
    expect_power(planned$power, simulated)
    # What a plan blind to small blocks would promise must fail the same comparison.
    blind <- detectable_effect(
      clusters = 2 * blocks, blocks = blocks, size = 20, icc = 0.02, effect = effect
    )
    expect_gt(blind$power - simulated[["power"]], 0.15)
  }
  pairs(30, 0.5, block_sd = 1, effect = 0.2)
  pairs(12, 0.8, block_sd = 0, effect = 0.36)
})

test_that("few unequal clusters, unequal arms, small blocks and covariates have their power", {
  set.seed(4)
  designs <- data.frame(
    clusters = c(12, 20, 100, 16), blocks = c(1, 1, 10, 1), size_cv = c(0.8, 0.4, 0.6, 0.3),
    treated = c(0.5, 0.2, 0.2, 0.5), covariates = c(0, 0, 0, 20), block_sd = c(0, 0, 1, 0)
  )
  for (design in split(designs, 1:4)) {
    r2 <- 0.4 * (design$covariates > 0)
    values <- c(design, size = 10, icc = 0.1, r2_between = r2, r2_within = r2)
    effect <- do.call(detectable_effect, values)$effect
    expect_power(0.8, simulated_power(300, function() {
      with(design, simulate_trial(
        blocks, clusters / blocks, 10, sqrt(log1p(size_cv^2)), treated, 0.1, covariates, 0.1, r2,
        block_sd, effect
      ))
    }))
  }
})

test_that("the df are those that the analysis reports", {
  trial <- simulate_trial(1, 12, size_sdlog = 0, treated = 0.25)
  expect_close(
    detectable_effect(clusters = 12, size = 30, icc = 0.1, treated = 0.25)$df,
    tidy(quietly(estimate_ate(y ~ treatment, trial, cluster)))$df
  )
})

test_that("rare events have the power that all their possible counts give", {
  counts <- expand.grid(control = 0:60, treated = 0:60)
  variances <- lapply(counts, function(x) x * (400 - x) / (400^2 * 399))
  statistics <- with(counts, list(
    difference = (treated - control) / 400 /
      sqrt(variances$control + variances$treated + ((control < 5) + (treated < 5)) / 400^2),
    ratio = log(treated / control) / 400 /
      sqrt(variances$control / control^2 + variances$treated / treated^2)
  ))
  for (scale in names(statistics)) {
    for (risks in list(c(0.02, 0.001), c(0.003, 0.025), c(0.04, 0.01))) {
      chances <- dbinom(counts$control, 400, risks[1]) * dbinom(counts$treated, 400, risks[2])
      planned <- detectable_effect(
        clusters = 800, size = 1, icc = 0, control_risk = risks[1], scale = scale,
        effect = if (scale == "ratio") risks[2] / risks[1] else diff(risks)
      )
      exact <- sum(chances[which(abs(statistics[[scale]]) > qt(0.975, 798))])
      expect_lt(abs(planned$power - exact), 0.03)
    }
  }
})

test_that("block_sd adds its term with the Hajek model only, and its absence is noted", {
  plan <- function(...) detectable_effect(clusters = 60, size = 50, size_cv = 0.5, icc = 0.05, ...)
  added <- function(...) diff(plan(block_sd = c(0, 2), ...)$std.error^2)
  expect_close(added(block_size = 2), 4 * 0.25 / 15)
  expect_close(added(block_size = 3, treated = 1 / 3, size_cv_within = 0.1), 4 * 0.01 * 4.5 / 60)
  expect_close(added(block_size = 10, treated = 0.2), 4 * 0.25 / 9.6)
  expect_identical(added(blocks = 2), 0)
  expect_identical(plan(block_size = 2)$effect, plan(blocks = 30)$effect)
  expect_printed(plan(blocks = 30))
  expect_no_match(printed(plan(blocks = 30, block_sd = 0)), "without `block_sd`")
  expect_printed(plan(blocks = 2, block_sd = 1))
  expect_printed(plan(blocks = 30, covariates = 4))
  expect_no_match(printed(plan(blocks = 30, covariates = 4, covariate_icc = 1)), "are many")
})

test_that("a binary outcome has each arm's own variance, on every scale", {
  plan <- function(...) {
    detectable_effect(clusters = 90, size = 10, icc = 0.1, treated = 1 / 3, control_risk = 0.2, ...)
  }
  risks <- c(0.2, 0.1)
  scales <- list(
    difference = list(-0.1, 1), ratio = list(0.5, 1 / risks),
    odds_ratio = list(4 / 9, 1 / (risks * (1 - risks)))
  )
  for (scale in names(scales)) {
    effect <- scales[[scale]][[1]]
    error <- sqrt(0.19 * sum(scales[[scale]][[2]]^2 * risks * (1 - risks) / c(60, 30)))
    result <- plan(effect = effect, scale = scale)
    expect_close(result[c("treated_risk", "std.error")], c(0.1, error), 1e-7)
    power <- result$power
    both <- plan(power = power, scale = scale)
    expect_close(both$effect[1], effect, 1e-6)
    expect_gt(both$treated_risk[2], 0.2)
    expect_close(plan(effect = both$effect[2], scale = scale)$power, power, 1e-7)
  }
  rare <- detectable_effect(clusters = 6, size = 10, icc = 0.1, control_risk = 0.02)
  expect_identical(is.na(rare$effect), c(TRUE, FALSE))
  expect_printed(rare)
})

test_that("planned power matches simulated binary trials with attrition and partial take-up", {
  set.seed(3)
  planned <- detectable_effect(
    clusters = 60, size = 25, icc = 0.05, control_risk = 0.4, effect = -0.2, attrition = 0.4,
    take_up = 0.5
  )
  expect_close(planned$treated_risk, 0.3)
  expect_power(planned$power, simulated_power(300, function() {
    cluster <- rep(1:60, rbinom(60, 25, 0.6))
    rank <- runif(60)
    own <- runif(length(cluster))
    outcome <- function(risk) own < qbeta(rank, 19 * risk, 19 * (1 - risk))[cluster]
    y1 <- ifelse(runif(length(cluster)) < 0.5, outcome(0.2), outcome(0.4))
    data.frame(block = 1, cluster, treatment = cluster %% 2, y0 = outcome(0.4), y1)
  }))
})

test_that("sd and take-up rescale the effect, and attrition thins the clusters", {
  plan <- function(...) detectable_effect(clusters = 40, icc = 0.1, ...)$effect
  expect_close(plan(size = 20, sd = 15, take_up = 0.6), plan(size = 20) * 25)
  # The survivors are binomial, with mean 15 and variance 3.75.
  expect_close(plan(size = 20, attrition = 0.25), plan(size = 15, size_cv = sqrt(3.75) / 15))
})

test_that("required_clusters() gives the fewest that split whole", {
  persons <- power.t.test(delta = 0.25, sd = sqrt(0.15 + 0.85 / 25), power = 0.9, strict = TRUE)$n
  expect_equal(
    required_clusters(effect = 0.25, power = 0.9, size = 25, icc = 0.15)$clusters,
    2 * ceiling(persons)
  )
  layouts <- list(
    list(3, treated = 1 / 3), list(10, blocks = 5), list(20, blocks = 4, treated = 0.4),
    list(2, block_size = 2, block_sd = 0.7), list(6, block_size = 6, covariates = 3),
    list(2, control_risk = 0.3, take_up = 0.8, attrition = 0.2)
  )
  for (layout in layouts) {
    values <- c(layout[-1], list(effect = -0.1, size = 25, size_cv = 0.4, icc = 0.1))
    needed <- do.call(required_clusters, values)
    values$clusters <- needed$clusters - layout[[1]] * 1:0
    tried <- do.call(detectable_effect, values)
    expect_equal(needed$clusters %% layout[[1]], 0)
    expect_identical(tried$power >= 0.8, c(FALSE, TRUE))
    expect_identical(needed$power, tried$power[2])
  }
  huge <- function(...) required_clusters(effect = 1000, size = 25, icc = 0.1, ...)$clusters
  expect_equal(
    c(huge(), huge(block_size = 2), huge(covariates = 4), huge(blocks = 3)), c(4, 4, 8, 6)
  )
})

test_that("every printout names the effect's units", {
  plan <- function(...) printed(required_clusters(effect = 0.3, size = 20, icc = 0.1, ...))
  expect_wording(plan())
  expect_wording(plan(sd = 2))
  expect_wording(plan(control_risk = 0.2))
  expect_wording(plan(control_risk = 0.2, scale = "ratio"))
  expect_wording(plan(take_up = 0.5))
  expect_printed(detectable_effect(fit_of(make_trial()), effect = 0.15))
})

test_that("the power curves pass through the planned points", {
  skip_if_not_installed("ggplot2")
  plans <- list(
    required_clusters(effect = c(0.3, 0.5), size = 20, icc = 0.1, block_size = 2, take_up = 0.5),
    detectable_effect(clusters = 40, size = 20, icc = 0.1, control_risk = 0.6, scale = "ratio"),
    detectable_effect(fit_of(make_trial()))
  )
  for (plan in plans) {
    curves <- plot(plan)$data
    last <- curves[curves$design == levels(curves$design)[nlevels(curves$design)], ]
    expect_close(spline(last$effect, last$power, xout = plan$effect[nrow(plan)])$y,
      plan$power[nrow(plan)], 1e-4
    )
  }
  expect_refusal(plot(detectable_effect(clusters = 10:50, size = 20, icc = 0.1)))
})

test_that("a fit plans from its own standard error and df", {
  fit <- fit_of(make_trial(), alpha = 0.1)
  result <- detectable_effect(fit)
  critical <- qt(0.95, result$df)
  shift <- result$effect / tidy(fit)$std.error
  expect_close(1 - pt(critical, result$df, shift) + pt(-critical, result$df, shift), 0.8, 1e-7)
  expect_printed(result)
})

test_that("impossible plans are refused", {
  plan <- function(...) detectable_effect(clusters = 10, size = 20, icc = 0.1, ...)
  expect_refusal(detectable_effect(clusters = 10))
  expect_refusal(plan(blocks = 6))
  expect_refusal(plan(covariates = 8))
  expect_refusal(plan(power = 0.9, effect = 1))
  expect_refusal(plan(power = 0.01))
  expect_refusal(plan(blocks = 5, block_size = 2))
  expect_refusal(plan(block_size = 4))
  expect_refusal(plan(block_size = 5))
  expect_refusal(plan(size_cv = 0.2, size_cv_within = 0.3))
  expect_refusal(plan(attrition = 0.99))
  expect_refusal(plan(take_up = 0))
  expect_refusal(plan(scale = "ratio"))
  expect_refusal(plan(control_risk = 0.2, sd = 1))
  expect_refusal(plan(control_risk = 0.2, effect = 5))
  expect_refusal(plan(control_risk = 0.2, effect = -0.5, scale = "ratio"))
  expect_refusal(plan(estimate = 1))
  needed <- function(...) required_clusters(size = 20, icc = 0.1, ...)
  expect_refusal(needed())
  expect_refusal(needed(effect = 0))
  expect_refusal(needed(effect = 0.2, treated = 0.317))
  expect_refusal(required_clusters(effect = 0.2, size = 20))
})

test_that("a huge grid is refused before it is built", {
  # These sequences take no memory until they are read.
  expect_refusal(detectable_effect(clusters = 4:2e9, size = 1:2e9, icc = 0.1))
  expect_refusal(required_clusters(effect = 1:2e9, size = 20, icc = 0.1))
  expect_refusal(detectable_effect(fit_of(make_trial()), effect = 1:2e9))
})

test_that("a planning value may be an integer64", {
  skip_if_not_installed("bit64")
  needed <- function(size) required_clusters(effect = 0.3, size = size, icc = 0.1)
  expect_identical(needed(bit64::as.integer64(20)), needed(20))
})
