covariate_sets <- list(~1, ~ x1 + x2 + group)

test_that("every model and standard error equals the dense calculation", {
  trial <- make_trial()
  check <- function(...) expect_dense(trial, weights = "w", ...)
  for_each_option(check,
    model = c("interacted", "restricted"), se_type = c("design", "calibrated", "CR0", "CR1", "CR2"),
    covariates = covariate_sets, aggregate = c(FALSE, TRUE),
    estimand = c("individual", "cluster", "block")
  )
  for_each_option(check,
    model = "hajek", se_type = c("design", "calibrated"), covariates = covariate_sets,
    aggregate = c(FALSE, TRUE), estimand = c("individual", "cluster", "block")
  )
})

test_that("trials that mix small and large blocks equal it too", {
  for (layout in list(mixed_layout, lone_small_layout, paired_layout)) {
    trial <- make_trial(layout)
    check <- function(...) expect_dense(trial, weights = "w", ...)
    sets <- list(~1, ~ x1 + x2)
    for_each_option(check, model = "interacted", se_type = "design", covariates = sets)
    for_each_option(check,
      model = c("restricted", "hajek"), se_type = c("design", "calibrated"), covariates = sets,
      aggregate = c(FALSE, TRUE)
    )
    for_each_option(check, model = "restricted", se_type = c("CR1", "CR2"), covariates = sets)
  }
})

test_that("the options of the design variance equal it", {
  for (layout in list(list(c(4, 5), c(5, 4)), lone_small_layout)) {
    trial <- make_trial(layout)
    for_each_option(
      function(...) expect_dense(trial, covariates = ~ x1 + x2, model = "interacted", ...),
      covariate_df = list(NULL, 0, 1.5, "icc"), bound = c(FALSE, TRUE),
      collinearity = c(FALSE, TRUE)
    )
    for_each_option(
      function(...) expect_dense(trial, covariates = ~ x1 + x2, se_type = "design", ...),
      covariate_df = list(0.5, "icc"), model = c("restricted", "hajek")
    )
  }
})

test_that("slopes by block equal it", {
  trial <- make_trial(list(c(4, 5), c(5, 4), c(5, 5)))
  check <- function(...) {
    expect_dense(trial, covariates = ~ x1 + x2, weights = "w", slopes = "block", ...)
  }
  for_each_option(
    check, se_type = c("design", "calibrated", "CR1", "CR2"), aggregate = c(FALSE, TRUE)
  )
  check(covariate_df = "icc", collinearity = TRUE, bound = TRUE)
})

test_that("a cluster with nearly all of a cell's or an arm's weight costs no digits", {
  trial <- make_trial(list(c(2, 2), c(3, 2), c(2, 3)))
  for (ratio in c(1e2, 1e4, 1e6)) {
    trial$heavy <- trial$w * ifelse(trial$cluster == 1, ratio, 1)
    for (model in c("interacted", "restricted", "hajek")) {
      arguments <- list(
        trial, covariates = ~x1, weights = "heavy", model = model, se_type = "calibrated"
      )
      expect_close(do.call(numbers_of, arguments), do.call(dense_fit, arguments)$numbers, 1e-6)
    }
  }
})

test_that("without clusters each row is one, and without blocks there is one", {
  trial <- make_trial()
  alone <- transform(trial, cluster = seq_along(y), block = 1)
  for (se_type in c("design", "CR2")) {
    expect_close(
      numbers_of(trial, clusters = NULL, blocks = NULL, covariates = ~x1, se_type = se_type),
      dense_fit(alone, ~x1, se_type = se_type)$numbers
    )
  }
  welch <- t.test(y ~ treat, trial)
  expect_close(numbers_of(trial, clusters = NULL, blocks = NULL)[2], welch$stderr)
})

test_that("the default error is defined where the design one has no degrees of freedom", {
  tight <- make_trial(list(c(2, 2), c(2, 2)), sizes = 20)
  covariates <- ~ poly(x1, 3) + group
  expect_close(
    numbers_of(tight, covariates = covariates),
    dense_fit(tight, covariates, se_type = "calibrated")$numbers
  )
  expect_refusal(fit_of(tight, covariates = covariates, se_type = "design"))
})

test_that("the notice appears exactly when the calibrated interval is over 15% wider", {
  flagged <- vapply(1:12, function(seed) {
    trial <- make_trial(list(c(3, 3), c(3, 3)), sizes = c(8, 10, 12, 30), seed = seed)
    fit <- function(se_type) quietly(fit_of(trial, model = "interacted", se_type = se_type))
    width <- function(se_type) diff(confint(fit(se_type))[1, ])
    wider <- unname(width("calibrated") / width("design") > 1.15)
    expect_identical(grepl("se_type = \"calibrated\"", printed(fit("design"))), wider)
    wider
  }, NA)
  expect_setequal(flagged, c(TRUE, FALSE))
})
