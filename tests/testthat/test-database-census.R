skip_if_not_installed("dbplyr")

source_of <- function(formula, data, clusters, weights = NULL, covariates = NULL, exposure = NULL,
                      trials = NULL, blocks = NULL, by = NULL, subset = NULL, impute = FALSE,
                      nest = FALSE) {
  designate:::database_source(data, designate:::read_arguments()$roles, impute)
}

counts_of <- function(...) environment(source_of(...)$design)$census$counts[[1]]

test_that("a row is counted under the first reason that applies", {
  con <- connect_to("sqlite")
  table <- uploaded(con, data.frame(
    id = 1, z = 1, y = c(NA, NA, 9, 9, 9, 1, 3), w = c(0, NA, 0, NA, 1, 2, 3),
    x = c(1, 1, NA, NA, NA, 1, 1)
  ))
  expect_mapequal(counts_of(y ~ z, table, id, w, ~x), list(
    outcome = 2, zero_weight = 1, weight = 1, covariate = 1, used = 2, weight_total = 5,
    weight_squares = 13, total = 4, low = 1, high = 3, binary = FALSE
  ))
  expect_true(counts_of(y > 2 ~ z, table, id)$binary)
})

test_that("exposure makes the outcome a rate and multiplies the weight", {
  con <- connect_to("sqlite")
  table <- uploaded(con, data.frame(
    id = 1, z = 1, y = c(NA, 0, 1, 1, 0), t = c(0, 0, NA, 4, 2), w = c(1, 1, 1, 2, 3)
  ))
  expect_mapequal(counts_of(y ~ z, table, id, w, exposure = t), list(
    outcome = 1, zero_weight = 1, weight = 1, covariate = 0, used = 2, weight_total = 14,
    weight_squares = 100, total = 1, exposure = 6, low = 0, high = 0.25, binary = FALSE
  ))
  expect_refusal(counts_of(y ~ z, table, id, exposure = t - 1))
  expect_refusal(counts_of(y - 1 ~ z, table, id, exposure = t))
  expect_refusal(counts_of(y + 1 ~ z, table, id, exposure = t))
})

test_that("trials are counted as their persons", {
  con <- connect_to("sqlite")
  table <- uploaded(con, data.frame(
    id = 1, z = 1, y = c(NA, 1, 0, 1, 2, 0), n = c(5, NA, 0, 3, 4, 2), w = c(1, 1, 1, 0, 2, 3)
  ))
  expect_mapequal(counts_of(y ~ z, table, id, w, trials = n), list(
    outcome = 6, zero_weight = 3, weight = 0, covariate = 0, used = 6, weight_total = 14,
    weight_squares = 34, total = 2, low = 0, high = 1, binary = TRUE
  ))
  expect_refusal(counts_of(y ~ z, table, id, trials = n + 0.5))
  expect_refusal(counts_of(y / 2 ~ z, table, id, trials = n))
  expect_refusal(counts_of(y + 1 ~ z, table, id, trials = n))
})

test_that("the sums of products of trials are those of the expanded rows", {
  con <- connect_to("sqlite")
  short <- transform(make_trial(), n = sample(0:6, length(y), replace = TRUE))
  short$y <- rbinom(nrow(short), short$n, 0.4)
  short$x1[1:9] <- NA
  long <- short[rep(seq_len(nrow(short)), short$n), ]
  long$y <- as.numeric(sequence(short$n) <= long$y)
  sums <- function(data, ...) {
    source <- source_of(y ~ treat, uploaded(con, data), cluster, w, ~x1, impute = TRUE, ...)
    unlist(environment(source$design)$sums_of(1, c("w", "w * w", "1")))
  }
  expect_equal(sums(short, trials = "n"), sums(long), tolerance = 1e-12)
})

for (backend in backends()) {
  test_that(paste("rates and counts of successes give the data frame's fits on", backend), {
    trial <- transform(make_trial(), n = sample(0:6, length(y), replace = TRUE))
    trial <- transform(trial, y = rbinom(length(y), n, 0.4), time = n * 0.7)
    trial$x1[1:9] <- trial$y[10:11] <- trial$time[12:13] <- trial$n[14:15] <- NA
    trial$w[c(12, 16)] <- 0
    table <- uploaded(connect_to(backend), trial)
    calls <- alist(
      fit_of(data, exposure = time, weights = w, covariates = ~x1, scale = "ratio"),
      fit_of(data, exposure = time, covariates = ~x1, missing_covariates = "impute"),
      fit_of(data, trials = n, covariates = ~ x1 + group, scale = "odds_ratio"),
      fit_of(
        data, trials = n, weights = w, covariates = ~x1, missing_covariates = "impute",
        se_type = "CR2"
      )
    )
    expect_same_calls(calls, table, trial)
  })
}
