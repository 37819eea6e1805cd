methods <- list(
  list(layout = list(c(4, 4), c(3, 5)), se_type = "design"),
  list(layout = list(c(4, 4), c(3, 5)), se_type = "CR2"),
  list(layout = mixed_layout, se_type = "calibrated"),
  list(layout = mixed_layout, model = "interacted"),
  list(layout = mixed_layout, model = "restricted", estimand = "cluster")
)

# Checks, for each method on a trial of its own, how a change to the data changes the numbers.
expect_invariant <- function(change, factor = 1, tolerance = 1e-9) {
  for (i in seq_along(methods)) {
    trial <- make_trial(methods[[i]]$layout, seed = i)
    numbers <- function(data) {
      do.call(numbers_of, c(list(data, weights = "w", covariates = ~ x1 + x2), methods[[i]][-1]))
    }
    expect_close(numbers(change(trial)), numbers(trial) * factor, tolerance)
  }
}

test_that("row order changes nothing", {
  expect_invariant(function(trial) trial[order(trial$y), ])
})

test_that("relabelled ids change nothing", {
  expect_invariant(function(trial) {
    transform(trial, cluster = paste0("s", sample(100)[cluster]), block = -1.5 * block)
  })
})

test_that("rescaled weights change nothing", {
  for (scale in c(1e-12, 7, 1e12)) expect_invariant(function(trial) transform(trial, w = w * scale))
})

test_that("shifts of 1e9 leave six digits", {
  expect_invariant(function(trial) transform(trial, y = y + 1e9), tolerance = 1e-6)
  expect_invariant(function(trial) transform(trial, x1 = x1 + 1e9, x2 = x2 - 1e9), tolerance = 1e-6)
})

test_that("scales of 1e-12 and 1e12 carry through", {
  for (scale in c(1e-12, 1e12)) {
    expect_invariant(function(trial) transform(trial, x1 = x1 * scale, x2 = x2 / scale))
    trial <- make_trial()
    expect_close(
      numbers_of(transform(trial, y = y * scale)) / c(scale, scale, 1), numbers_of(trial)
    )
  }
})

test_that("swapping the arms flips the sign", {
  expect_invariant(function(trial) transform(trial, treat = 1 - treat), c(-1, 1, 1))
})

test_that("the chunk size changes only rounding, and the threads nothing", {
  skip_if_not_installed("withr")
  trial <- make_trial(sizes = 30:60)
  trial$x1[c(3, 400)] <- NA
  for (estimand in c("individual", "block")) {
    numbers <- function(rows, threads) {
      withr::local_options(designate.chunk_rows = rows, designate.threads = threads)
      numbers_of(
        trial, weights = "w", covariates = ~ x1 + group, estimand = estimand, se_type = "CR2"
      )
    }
    for (rows in c(1, 7, nrow(trial) - 1, 1e6)) {
      expect_close(numbers(rows, 2), numbers(NULL, 1), 1e-11)
    }
    expect_identical(numbers(50, 2), numbers(50, 1))
  }
})

test_that("a table that two threads share gives lm()'s fit, whole or in batches", {
  skip_if_not_installed("withr")
  set.seed(2)
  rows <- 24000
  school <- sample(6000, rows, replace = TRUE)
  trial <- data.frame(
    school, block = school %% 7, treat = school %/% 7 %% 2, w = runif(rows, 0.5, 2),
    x = rnorm(rows), kind = sample(letters[1:9], rows, replace = TRUE),
    area = letters[school %% 8 + 1]
  )
  trial$y <- trial$x + (trial$kind == "b") + rnorm(6000)[school] + rnorm(rows)
  trial$y[c(1, 900)] <- NA
  dense <- lm(y ~ treat + factor(block) + x + kind + area, trial, weights = w)
  for (clusters in list("school", NULL)) {
    fit <- function(batch, threads) {
      withr::local_options(designate.chunk_rows = batch, designate.threads = threads)
      estimate_ate(y ~ treat, trial, clusters, "block", "w", ~ x + kind + area,
        model = "restricted", se_type = "CR1"
      )
    }
    whole <- fit(NULL, 2)
    expect_close(coef(whole), coef(dense)["treat"])
    expect_close(summary(whole)$slopes$slope, coef(dense)[-(1:8)])
    expect_close(vcov(fit(5000, 2)), vcov(whole), 1e-11)
    expect_identical(fit(NULL, 1)[c("trial", "estimates")], whole[c("trial", "estimates")])
  }
})

test_that("70,000 households in batches give the fit of their whole columns", {
  skip_if_not_installed("withr")
  set.seed(3)
  home <- sample(rep(seq_len(70000), 2))
  trial <- data.frame(home, treat = home %% 2, x = rnorm(140000), y = rnorm(140000) + home %% 5)
  fit <- function() estimate_ate(y ~ treat, trial, home, covariates = ~x, model = "restricted")
  batched <- withr::with_options(list(designate.chunk_rows = 9000), fit())
  expect_close(coef(batched), coef(lm(y ~ treat + x, trial))["treat"])
  expect_close(vcov(batched), vcov(fit()), 1e-11)
})

test_that("25,000 pairs are an ordinary trial", {
  set.seed(1)
  trial <- data.frame(
    block = rep(1:25000, each = 2), cluster = 1:50000, treat = 0:1, y = rnorm(50000)
  )
  paired <- t.test(trial$y[trial$treat == 1] - trial$y[trial$treat == 0])
  expect_close(numbers_of(trial), c(paired$estimate, paired$stderr, paired$parameter))
})
