make_population <- function(layout, seed = 1, sizes = c(2, 4, 12)) {
  trial <- make_trial(layout, sizes, seed)
  size <- ave(trial$y, trial$cluster, FUN = length)
  trial$y0 <- trial$y
  trial$y1 <- trial$y + 2 * trial$block + size / 4 + 0.3 * trial$x1
  trial
}

population_of <- function(trial, ...) {
  first <- !duplicated(trial$cluster)
  treated <- tapply(trial$treat[first], trial$block[first], mean)
  population_ate(cbind(y0, y1) ~ 1, trial, "cluster", "block", treated = treated, ...)
}

# The dense estimate and interval for every assignment.
enumerate <- function(trial, ...) {
  first <- match(sort(unique(trial$cluster)), trial$cluster)
  apply(all_assignments(trial$block[first], trial$treat[first]), 1, function(row) {
    trial$treat <- row[trial$cluster]
    dense_fit(transform(trial, y = ifelse(treat == 1, y1, y0)), ...)$numbers
  })
}

test_that("the estimands are the weighted average effects", {
  trial <- make_population(list(c(3, 3), c(6, 2)))
  models <- tidy(population_of(trial, weights = w))
  effect <- trial$y1 - trial$y0
  precision <- c(1 / 4, 3 / 16)[trial$block]
  expect_identical(models$model, c("interacted", "restricted", "hajek"))
  expect_close(
    models$estimand,
    c(weighted.mean(effect, trial$w), weighted.mean(effect, trial$w * precision))[c(1, 2, 1)]
  )
})

test_that("the bias formula equals the bias over all assignments", {
  trial <- make_population(list(c(2, 3), c(3, 1)))
  models <- tidy(population_of(trial, weights = w))
  expect_close(models$bias[1], mean(enumerate(trial, weights = "w")[1, ]) - models$estimand[1])
  expect_identical(models$bias_mcse[1], 0)
  trial <- make_population(list(c(6, 6)))
  exact <- tidy(population_of(trial))$bias[1]
  drawn <- tidy(population_of(trial, draws = 900))
  expect_lt(abs(drawn$bias[1] - exact), 4 * drawn$bias_mcse[1])
})

test_that("with equal weights, Theorem 1's variance is exact", {
  trial <- make_population(list(c(2, 3), c(4, 2)), sizes = 3)
  population <- population_of(trial)
  estimates <- enumerate(trial)[1, ]
  expect_close(tidy(population)$variance[1], mean((estimates - mean(estimates))^2))
  expect_close(
    with(population$blocks, treated_term + control_term - heterogeneity_term),
    population$blocks$variance
  )
  expect_gt(min(population$blocks$heterogeneity_term), 0)
})

test_that("both theorems match re-randomization, with unequal shares and block effects", {
  population <- population_of(
    make_population(list(c(160, 40), c(50, 150), c(70, 30))), weights = w, covariates = ~ x1 + x2
  )
  set.seed(2)
  for (aggregate in c(FALSE, TRUE)) {
    simulated <- simulate_coverage(
      population, population$models$model, "design", draws = 4000, aggregate = aggregate
    )
    theory <- sqrt(tidy(population)[[if (aggregate) "variance_aggregated" else "variance"]])
    expect_lt(max(abs(simulated$true_se - theory) / simulated$true_se_mcse), 3.5)
  }
})

test_that("gamma is the regression on both potential outcomes, and the ICC-weighted mix", {
  trial <- transform(make_population(list(c(6, 3), c(4, 4))), x2 = x2 + sin(w))
  population <- population_of(trial, weights = w, covariates = ~ x1 + x2)
  share <- c(1 / 3, 1 / 2)[trial$block]
  model <- lm(I(share * y1 + (1 - share) * y0) ~ factor(block) + x1 + x2, trial, weights = w)
  slopes <- population$slopes
  expect_close(slopes$pooled, coef(model)[c("x1", "x2")])
  expect_close(
    population$icc %*% slopes$between + (diag(2) - population$icc) %*% slopes$within, slopes$pooled
  )
  expect_printed(summary(population))
})

test_that("coverage over all assignments equals a loop of dense fits", {
  trial <- make_population(list(c(2, 3), c(2, 2)))
  population <- population_of(trial, weights = w, covariates = ~x1)
  cases <- list(
    list(model = "interacted", se_type = "design"), list(model = "restricted", se_type = "CR2"),
    list(model = "hajek", se_type = "calibrated"),
    list(model = "interacted", se_type = "CR1", slopes = "block")
  )
  for (case in cases) {
    result <- do.call(simulate_coverage, c(list(population, alpha = 0.3), case))
    fits <- do.call(enumerate, c(list(trial, covariates = ~x1, weights = "w"), case))
    margin <- qt(0.85, fits[3, ]) * fits[2, ]
    error <- fits[1, ] - result$estimand
    expect_close(
      result[c("bias", "true_se", "mean_se", "coverage", "rejection", "draws")],
      c(
        mean(error), sqrt(mean((error - mean(error))^2)), mean(fits[2, ]),
        mean(abs(error) <= margin), mean(abs(fits[1, ]) > margin), 60
      )
    )
  }
})

test_that("a method that does not apply gets its reason, and bad arguments an error", {
  trial <- make_population(paired_layout)
  result <- simulate_coverage(population_of(trial), se_type = c("auto", "CR2"), draws = 50)
  expect_identical(result$reason, c(NA, "not a regression"))
  expect_printed(result)
  expect_refusal(simulate_coverage(population_of(trial), se_type = "CR2"))
  expect_refusal(simulate_coverage(data.frame(y = 1)))
  expect_refusal(population_ate(y0 ~ 1, trial))
  expect_refusal(population_ate(cbind(y0, y1) ~ 1, trial, cluster, block, treated = 0.1))
  expect_refusal(population_ate(cbind(y0, y1) ~ 1, trial, cluster, block, treated = c(0.5, 0.5)))
})
