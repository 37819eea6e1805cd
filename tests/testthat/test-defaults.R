# The choice of model and standard error, and the allowance for few events.

method_of <- function(fit) unlist(glance(fit)[c("model", "se_type")], use.names = FALSE)

# One row for each cluster, with its size as its weight. Two of ten are treated in each block.
small_blocks <- function(blocks, sdlog = 0.8) {
  set.seed(1)
  data.frame(
    block = rep(seq_len(blocks), each = 10), cluster = seq_len(10 * blocks),
    treat = rep(1:0, c(2, 8)),
    size = ceiling(30 * exp(rnorm(10 * blocks, sd = sdlog))), y = rnorm(10 * blocks)
  )
}

risk_of <- function(trial) {
  share <- tapply(trial$size, trial$block, sum) / sum(trial$size)
  spread <- tapply(trial$size, trial$block, function(size) sd(size) / mean(size))
  sum(share * spread * (1 / 2 - 1 / 10)) / sqrt(sum(share^2 * (1 / 2 + 1 / 8)))
}

test_that("the default error is calibrated, and the paper's is there by name", {
  trial <- make_trial(sizes = 5:6)
  expect_identical(method_of(fit_of(trial)), c("interacted", "calibrated"))
  for (tuning in list(list(bound = TRUE), list(collinearity = TRUE), list(covariate_df = 0))) {
    fit <- do.call(fit_of, c(list(trial, covariates = ~x1), tuning))
    expect_identical(method_of(fit), c("interacted", "design"))
  }
  pairs <- make_trial(paired_layout)
  expect_identical(method_of(fit_of(pairs)), c("hajek", "calibrated"))
  expect_identical(method_of(fit_of(pairs, model = "interacted")), c("interacted", "design"))
})

test_that("the Hajek model takes over exactly where the risk of bias passes 0.3", {
  risks <- vapply(seq(0.05, 0.3, by = 0.025), FUN.VALUE = 0, function(sdlog) {
    trial <- small_blocks(12, sdlog)
    expected <- if (risk_of(trial) > 0.3) "hajek" else "interacted"
    expect_identical(method_of(fit_of(trial, weights = size))[1], expected)
    risk_of(trial)
  })
  expect_true(min(risks) < 0.3 && max(risks) > 0.3)
})

test_that("whoever asks for the paper's estimator gets it, with the size of its risk", {
  trial <- small_blocks(40)
  asked <- list(
    list(se_type = "design"), list(se_type = "CR2"), list(bound = TRUE), list(model = "interacted")
  )
  for (options in asked) {
    fit <- do.call(fit_of, c(list(trial, weights = "size"), options))
    expect_identical(method_of(fit)[1], "interacted")
    expect_true("bias_risk" %in% codes_of(fit))
    expect_close(fit$details[[1]]$bias_risk, risk_of(trial))
  }
  expect_false("bias_risk" %in% codes_of(fit_of(trial, weights = size)))
})

test_that("the rule holds for every outcome and scale, and leaves the blocks' own effects", {
  trial <- transform(small_blocks(40), time = exp(y), event = y < 1, high = y > 0)
  fits <- list(
    fit_of(trial, formula = high ~ treat, weights = size, scale = "odds_ratio"),
    fit_of(trial, weights = size, scale = "win_difference"),
    fit_of(trial, formula = size ~ treat, exposure = time, scale = "ratio")
  )
  for (fit in fits) expect_identical(method_of(fit), c("hajek", "calibrated"))
  fit <- fit_of(trial, weights = size)
  expect_close(
    tidy(block_effects(fit))[c("estimate", "std.error")],
    tidy(block_effects(
      update(fit, data = trial, weights = size, model = "interacted")
    ))[c("estimate", "std.error")]
  )
  expect_false(is.na(test_heterogeneity(fit)$p.value))
  expect_close(tidy(randomization_test(fit, 20))$estimate, coef(fit))
})

rare_trial <- function(events, arms = c("control", "A")) {
  trial <- data.frame(cluster = rep(seq_len(30 * length(arms)), each = 8), block = 1, y = 0)
  trial$arm <- arms[(trial$cluster - 1) %/% 30 + 1]
  for (arm in seq_along(arms)) trial$y[240 * (arm - 1) + 8 * seq_len(events[arm])] <- 1
  transform(trial, treat = arm != "control")
}

# The variance of an arm's mean, from its 30 cluster means.
arm_variance <- function(events) var(rep(c(1 / 8, 0), c(events, 30 - events))) / 30

test_that("an arm with fewer than five events, or non-events, adds the square of one more", {
  for (events in list(c(0, 4), c(4, 5), c(5, 5), c(2, 20))) {
    trial <- rare_trial(events)
    expected <- sqrt(sum(vapply(events, arm_variance, 0)) + sum(events < 5) / 240^2)
    expect_close(tidy(fit_of(trial))$std.error, expected)
    expect_close(tidy(fit_of(trial, formula = I(1 - y) ~ treat))$std.error, expected)
    expect_close(
      tidy(fit_of(transform(trial, years = 2), exposure = years))$std.error, expected / 2
    )
    counts <- transform(stats::aggregate(y ~ cluster + block + treat, trial, sum), n = 8)
    expect_close(tidy(fit_of(counts, trials = n))$std.error, expected)
    expect_close(tidy(block_effects(fit_of(trial)))$std.error, expected)
    expect_close(tidy(check_balance(~treat, trial, cluster, covariates = ~y))$std.error, expected)
    trial$outcome <- ifelse(trial$y == 1, NA, trial$cluster)
    lost <- describe_trial(outcome ~ treat, trial, cluster)$attrition
    expect_close(lost$p.value, tidy(fit_of(trial))$p.value)
  }
})

test_that("few events add nothing to the paper's error, a small number or a constant", {
  trial <- rare_trial(c(1, 3))
  plain <- sqrt(arm_variance(1) + arm_variance(3))
  expect_close(tidy(fit_of(trial, se_type = "design"))$std.error, plain)
  expect_close(tidy(fit_of(trial, formula = I(y * 1e-12) ~ treat))$std.error, plain * 1e-12)
  expect_identical(tidy(fit_of(rare_trial(c(0, 0))))$std.error, 0)
})

test_that("a risk by a horizon allows for few events as a binary outcome does", {
  skip_if_not_installed("survival")
  trial <- transform(rare_trial(c(1, 3)), time = 2 - y)
  fit <- quietly(fit_of(trial, formula = survival::Surv(time, y) ~ treat, horizon = 1.5))
  expect_close(key_numbers(fit), key_numbers(fit_of(trial)))
})

test_that("arms that share a control with few events covary through it", {
  fit <- fit_of(rare_trial(c(2, 9, 3), c("control", "A", "B")), formula = y ~ arm)
  own <- vapply(c(2, 9, 3), arm_variance, 0) + c(1, 0, 1) / 240^2
  expect_close(vcov(fit), own[1] + diag(own[2:3]))
  expect_close(contrast_effects(fit, c(A = 0.5, B = 0.5))$std.error^2, sum(own * c(1, 0.25, 0.25)))
})
