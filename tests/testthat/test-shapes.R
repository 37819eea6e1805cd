# The short cuts for large trials give the numbers of the long way round.

test_that("categories with many levels equal their indicators", {
  trial <- make_trial(rep(list(c(6, 6)), 3), sizes = 15:30)
  n <- nrow(trial)
  trial$many <- factor(replace(sample(12, n, replace = TRUE), 1:20, NA))
  trial$more <- factor(sample(8, n, replace = TRUE))
  trial$coarse <- factor(as.integer(trial$many) %/% 2)
  trial$of_cluster <- factor(trial$cluster %% 7)
  trial$far <- trial$x1 + 1e6 * trial$block
  complete <- trial[-(1:20), ]
  for (covariates in c(~ many + x1, ~ far + more + many + coarse, ~ of_cluster + x2 + more)) {
    for_each_option(
      function(...) expect_dense(complete, covariates = covariates, weights = "w", ...),
      se_type = "calibrated", estimand = c("individual", "cluster")
    )
  }
  expect_dense(complete, covariates = ~more, slopes = "block", covariate_df = 0)
  expect_close(
    numbers_of(trial, covariates = ~many, se_type = "design"),
    dense_fit(trial, ~ addNA(many))$numbers
  )
  blocked <- make_trial(rep(list(c(2, 2)), 9))
  fit <- fit_of(blocked, weights = w, covariates = ~ factor(block) + x1)
  expect_identical(is.na(summary(fit)$slopes$slope), rep(c(TRUE, FALSE), c(8, 1)))
})

test_that("rows assigned singly equal clusters of one row, also when they cross as parcels", {
  trial <- make_trial(rep(list(c(1000, 1100)), 3), sizes = 1)
  trial$y[1:9] <- NA
  trial$w[10:12] <- 0
  for (options in list(list(), list(by = "group", estimand = "block", se_type = "calibrated"))) {
    results <- lapply(list("cluster", NULL), function(clusters) {
      fit <- do.call(fit_of, c(options, list(
        trial, clusters = clusters, weights = "w", covariates = ~ x1 + x2, subset = ~ x2 < 2
      )))
      list(tidy(fit), glance(fit), vcov(fit), tidy(block_effects(fit)), describe_trial(fit)$losses)
    })
    expect_equal(results[[1]], results[[2]], tolerance = 1e-10)
  }
  peer <- lm(y ~ treat + x1 + factor(block), trial, weights = w)
  fit <- fit_of(trial, clusters = NULL, weights = w, covariates = ~x1, model = "restricted")
  expect_close(coef(fit), coef(peer)["treat"])
})

test_that("a trial whose loops are shared equals lm(), and is the same on one thread", {
  trial <- make_trial(rep(list(c(8000, 9000)), 3), sizes = 1)
  fit_on <- function(threads, ...) {
    withr::local_options(designate.threads = threads)
    fit_of(trial, clusters = NULL, weights = w, covariates = ~ x1 + x2, ...)
  }
  peer <- lm(y ~ treat + x1 + x2 + factor(block), trial, weights = w)
  expect_close(coef(fit_on(2, model = "restricted")), coef(peer)["treat"])
  cells <- lm(y ~ 0 + x1 + x2 + factor(block) / treat, trial, weights = w)
  expect_close(block_effects(fit_on(2))$estimate, utils::tail(coef(cells), 3))
  results <- c("estimates", "details")
  expect_identical(fit_on(1)[results], fit_on(2)[results])
})

test_that("a request's attributes are left behind, and a reply's NaN is NA, however it crosses", {
  for (count in c(2, 6000)) {
    p <- structure(c(rep(0.5, count), NaN), names = seq_len(count + 1), origin = environment())
    q <- engine("sharpened_q", p = p, unused = structure(list(a = NULL), call = quote(f(x))))$q
    expect_identical(q, c(rep(1, count), NA))
    expect_false(any(is.nan(q)))
  }
})

test_that("many blocks' calibrated effects equal the dense ones", {
  trial <- make_trial(c(rep(list(c(2, 3), c(3, 2)), 8), list(c(1, 2))), sizes = c(2, 5, 20))
  trial$lone <- as.numeric(trial$cluster == 3)
  for (covariates in c(~ x1 + x2, ~ lone + x1 + x2)) {
    setup <- dense_fit(trial, covariates, "w", model = "hajek")$setup
    cells <- t(outer(setup$cell, setup$cell, "==") * setup$w / setup$cell_weight)
    units <- list(map = diag(nrow(cells)) - cells, holds = diag(nrow(cells)))
    dense <- sapply(1:16, function(b) unlist(dense_calibrated(setup, setup$own[, b], units)[1:2]))
    effects <- block_effects(quietly(fit_of(trial, weights = w, covariates = covariates)))
    expect_close(effects$std.error, c(sqrt(dense[1, ]), NA))
    expect_close(effects$df, c(dense[2, ], NA))
  }
})
