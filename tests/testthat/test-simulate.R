test_that("a simulated trial has the design and the moments that were asked for", {
  set.seed(1)
  trial <- simulate_trial(
    blocks = 2, clusters = c(1000, 3000), treated = c(0.5, 0.25), size = 20, size_sdlog = 0.5,
    icc = 0.25, covariates = 2, covariate_icc = 0.6, r2 = 0.5, effect = 0.3, size_effect = 0.4
  )
  clusters <- trial[!duplicated(trial$cluster), ]
  sizes <- tabulate(trial$cluster)
  icc <- function(values) {
    describe_trial(values ~ treatment, cbind(trial, values), cluster, block)$design$icc
  }
  residuals <- residuals(lm(y0 ~ factor(block) + x1 + x2, trial))
  expect_equal(as.vector(table(clusters$block, clusters$treatment)), c(500, 2250, 500, 750))
  expect_identical(trial$y, ifelse(trial$treatment == 1, trial$y1, trial$y0))
  expect_close(
    c(mean(sizes), sd(log(sizes)), var(residuals), icc(residuals), icc(trial$x2)),
    c(20, 0.5, 0.5, 0.25, 0.6), 0.06
  )
  expect_close(clusters$y1 - clusters$y0, 0.3 + 0.4 * (sizes / 20 - 1), 1e-6)
})

test_that("errors can be skewed, outcomes binary, and effects vary", {
  set.seed(1)
  skewed <- simulate_trial(clusters = 2000, icc = 0, errors = "skewed")$y0
  expect_close(mean(scale(skewed)^3), 2, 0.1)
  expect_close(mean(simulate_trial(prevalence = 0.2)$y0), 0.2, 0.02)
  varying <- simulate_trial(
    blocks = 1000, clusters = 2, size = 1, size_sdlog = 0, block_effect_sd = 2,
    cluster_effect_sd = 1
  )
  effects <- matrix(varying$y1 - varying$y0, 2)
  expect_close(
    c(cov(effects[1, ], effects[2, ]), var(effects[1, ] - effects[2, ]) / 2), c(4, 1), 0.15
  )
  expect_refusal(simulate_trial(blocks = 3, clusters = c(4, 6)))
  expect_refusal(simulate_trial(icc = 2))
})

test_that("set.seed() fixes every simulation, whatever the threads", {
  skip_if_not_installed("withr")
  run <- function(threads) {
    withr::local_options(designate.threads = threads)
    set.seed(3)
    trial <- simulate_trial(blocks = 2, covariates = 1)
    list(
      trial, simulate_coverage(trial, draws = 400), simulate_collinearity(2, 0.4, 20, draws = 20)
    )
  }
  expect_identical(run(1), run(2))
})

test_that("with equal clusters the mean R-squared of cluster means is v / (m - 1)", {
  set.seed(1)
  exact <- simulate_collinearity(3, 0.4, 10, sizes = c(5, 5), data_sets = 2, draws = 210)
  expect_close(exact[c("r2_clusters", "r2_clusters_approx")], c(3 / 9, 3 / 10))
})

test_that("at the supplement's design the approximations are close", {
  set.seed(1)
  study <- simulate_collinearity()
  expect_identical(nrow(study), 27L)
  expect_close(study$r2_clusters, study$r2_clusters_approx, 0.15)
  clustered <- study$icc > 0
  expect_close(study$r2_persons[clustered], study$r2_persons_approx[clustered], 0.15)
  expect_true(all(study$r2_clusters > study$r2_persons))
  expect_refusal(simulate_collinearity(sizes = c(9, 3)))
})
