# Inference to a population of blocks, and the spread of the blocks' effects.

site_layout <- list(c(3, 4), c(4, 3), c(3, 3), c(2, 2), c(5, 2), c(2, 4))

# The calibrated variance with every block as one unit, from full matrices.
dense_sites <- function(data, ..., model = "interacted") {
  fit <- dense_fit(data, ..., model = model, se_type = "calibrated")
  s <- fit$setup
  a <- fit$coefficients
  m <- length(a)
  centred <- a * (diag(m) - outer(s$treat, s$treat, "==") * rep(abs(a), each = m))
  result <- dense_calibrated(s, a, list(map = t(s$in_block) %*% centred, holds = t(s$in_block)))
  if (result$seen < 0.95) result$variance <- result$variance / result$seen
  c(fit$numbers[1], sqrt(result$variance), result$df)
}

expect_dense_sites <- function(data, ...) {
  expect_close(
    numbers_of(data, ..., se_type = "blocks"), dense_sites(data, ...), label = deparse1(list(...))
  )
}

# Each block's difference between two arms' means.
site_differences <- function(data, arm, control, column = "arm") {
  means <- tapply(data$y, data[c("block", column)], mean)
  means[, arm] - means[, control]
}

t_test_of <- function(values) c(mean(values), sd(values) / sqrt(length(values)), length(values) - 1)

test_that("the error between blocks is the dense one, for each model, estimand and covariate", {
  trial <- make_trial(site_layout)
  for_each_option(function(...) expect_dense_sites(trial, ...),
    model = c("interacted", "restricted", "hajek"), covariates = list(~1, ~ x1 + x2),
    estimand = c("individual", "cluster", "block")
  )
  expect_dense_sites(trial, model = "interacted", covariates = ~x1, weights = "w")
  expect_dense_sites(trial, model = "interacted", covariates = ~x1, slopes = "arm")
  expect_dense_sites(trial, model = "hajek", covariates = ~x1, aggregate = TRUE)
})

test_that("it is the dense one with small blocks, and the default one in pairs", {
  for (model in c("interacted", "hajek")) {
    expect_dense_sites(make_trial(mixed_layout), model = model, covariates = ~x1)
  }
  pairs <- make_trial(paired_layout)
  expect_dense_sites(pairs, model = "hajek", covariates = ~x1)
  expect_close(numbers_of(pairs, se_type = "blocks"), numbers_of(pairs))
})

test_that("it is the dense one for ratios", {
  trial <- transform(make_trial(site_layout), y = as.numeric(y > 0.5))
  for_each_option(function(...) expect_dense_sites(trial, ...),
    model = c("interacted", "hajek"), scale = c("ratio", "odds_ratio"), covariates = list(~1, ~x1)
  )
})

test_that("each arm, each contrast of two and each subgroup has the dense one", {
  trial <- make_arms(list(c(3, 2, 4), c(2, 4, 2), c(3, 3, 3), c(4, 2, 2), c(2, 2, 3)))
  fit <- quietly(
    fit_of(trial, formula = y ~ arm, covariates = ~x1, model = "hajek", se_type = "blocks")
  )
  dense <- function(...) dense_sites(two_arms(trial, ...), covariates = ~x1, model = "hajek")
  expect_close(key_numbers(fit), rbind(dense("A", "control"), dense("B", "control")))
  expect_close(key_numbers(quietly(contrast_effects(fit, c(A = -1, B = 1)))), dense("B", "A"))

  trial <- make_trial(site_layout, sizes = 20:30)
  each <- sapply(split(trial, trial$group), dense_sites, covariates = ~x1)
  expect_close(
    numbers_of(trial, by = "group", covariates = ~x1, model = "interacted", se_type = "blocks"),
    t(each)
  )
})

test_that("with equal blocks, wide contrasts and covariances are those of the blocks' effects", {
  trial <- make_arms(rep(list(c(2, 2, 2)), 7), sizes = c(6, 6))
  fit <- fit_of(trial, formula = y ~ arm, se_type = "blocks")
  effects <- sapply(c("A", "B"), site_differences, data = trial, control = "control")
  expect_close(vcov(fit), cov(effects) / 7)
  wide <- contrast_effects(fit, c(A = 0.5, B = 0.5))
  expect_close(key_numbers(wide), t_test_of(rowMeans(effects)))

  trial <- make_trial(rep(list(c(3, 3)), 7), sizes = c(6, 6))
  trial$half <- ave(trial$y, trial$cluster, FUN = seq_along) %% 2
  effects <- sapply(split(trial, trial$half), site_differences, "1", "0", "treat")
  halves <- contrast_effects(fit_of(trial, by = "half", se_type = "blocks"), c(-1, 1))
  expect_close(key_numbers(halves), t_test_of(effects[, 2] - effects[, 1]))
})

test_that("fewer than three blocks are refused", {
  expect_refusal(fit_of(make_trial(site_layout[1:2]), se_type = "blocks"), "three blocks or more")
  expect_refusal(fit_of(make_trial(), blocks = NULL, se_type = "blocks"), "three or more")
})

spread_of <- function(fit) unlist(quietly(test_heterogeneity(fit))[c("sd", "sd.low", "sd.high")])

test_that("the spread of large blocks' effects is DerSimonian and Laird's", {
  trial <- make_trial(list(c(20, 20), c(25, 15), c(18, 30), c(22, 22)), seed = 3)
  fit <- fit_of(transform(trial, y = y + treat * block / 2))
  blocks <- block_effects(fit)
  q <- blocks$weight
  squares <- sum(q * (blocks$estimate - sum(q * blocks$estimate))^2)
  spread <- spread_of(fit)
  expect_close(spread[1], sqrt((squares - sum(q * (1 - q) * blocks$std.error^2)) / (1 - sum(q^2))))
  # Each limit puts the test, with its square added to the variances, at the edge of a tail.
  probability <- function(limit) {
    total <- blocks$std.error^2 + limit^2
    df <- blocks$df * (total / blocks$std.error^2)^2
    deviates <- function(common) sum(qnorm(pt(-abs(blocks$estimate - common) / sqrt(total), df))^2)
    pchisq(optimize(deviates, range(blocks$estimate), tol = 1e-9)$objective, 3, lower.tail = FALSE)
  }
  expect_close(sapply(spread[2:3], probability), c(0.025, 0.975), 1e-5)
})

test_that("with small, equal clusters it is the effects' variance less their mean error", {
  trial <- make_trial(rep(list(c(2, 3)), 5), sizes = c(4, 4))
  trial$y <- trial$y + 2 * trial$treat * trial$block
  means <- aggregate(y ~ cluster + block + treat, trial, mean)
  errors <- rowSums(tapply(means$y, means[c("block", "treat")], function(y) var(y) / length(y)))
  effects <- site_differences(means, "1", "0", "treat")
  spread <- spread_of(fit_of(trial))
  expect_close(spread[1], sqrt(var(effects) - mean(errors)))
  probability <- function(limit) {
    total <- errors + limit^2
    centred <- (diag(5) - 1 / 5) %*% diag(total)
    df <- (1 / 2 + 1 / 3)^2 / (1 / 4 + 1 / 18)
    pf(var(effects) / mean(total), sum(diag(centred))^2 / sum(centred * t(centred)),
      df * sum(total)^2 / sum(errors^2),
      lower.tail = FALSE
    )
  }
  expect_close(sapply(spread[2:3], probability), c(0.025, 0.975), 1e-5)
})

test_that("the spread is found among many small blocks of a binary outcome or unequal sizes", {
  set.seed(1)
  persons <- data.frame(block = rep(1:1500, each = 10), cluster = 1:15000, treat = rep(0:1, 7500))
  gain <- sample(c(0, 0.4), 1500, replace = TRUE)
  persons$y <- rbinom(15000, 1, 0.3 + persons$treat * gain[persons$block])
  expect_lt(abs(spread_of(fit_of(persons))[[1]] - 0.2), 0.03)

  trial <- simulate_trial(1000, 4, size = 4, size_sdlog = 0.8, block_effect_sd = 2)
  gain <- tapply(trial$y1 - trial$y0, trial$block, mean)
  expect_lt(abs(spread_of(fit_of(trial, formula = y ~ treatment))[[1]] - sd(gain)), 0.1)
})

test_that("the spread follows the outcome's units and the fit's level, and needs large blocks", {
  trial <- transform(make_trial(site_layout), y = y + treat * block)
  spread <- spread_of(fit_of(trial))
  expect_close(spread_of(fit_of(transform(trial, y = 1e6 * y))), 1e6 * spread, 1e-6)
  expect_close(spread_of(fit_of(trial, se_type = "blocks")), spread)
  narrower <- spread_of(fit_of(trial, alpha = 0.5))
  expect_true(narrower[2] > spread[2] && narrower[3] < spread[3])
  expect_true(all(is.na(spread_of(fit_of(make_trial(mixed_layout))))))
})

test_that("effects that have next to no error give the chi-squared interval of a variance", {
  trial <- make_trial(rep(list(c(2, 2)), 4), sizes = c(3, 3))
  spread <- spread_of(fit_of(transform(trial, y = 1e-7 * y + treat * block)))
  expect_close(spread, sd(1:4) * sqrt(c(1, 3 / qchisq(c(0.975, 0.025), 3))), 1e-4)
})
