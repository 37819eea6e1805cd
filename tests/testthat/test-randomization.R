# The exact p-value against tau, by refitting every assignment densely.
enumerated_p <- function(trial, tau, ...) {
  first <- match(sort(unique(trial$cluster)), trial$cluster)
  statistic <- function(treat) {
    data <- transform(trial, y = y - tau * treat)
    data$treat <- treat
    numbers <- dense_fit(data, se_type = "design", covariate_df = 0, ...)$numbers
    abs(numbers[1] / numbers[2])
  }
  all <- apply(
    all_assignments(trial$block[first], trial$treat[first]), 1,
    function(row) statistic(row[trial$cluster])
  )
  mean(all >= statistic(trial$treat) * (1 - 1e-9))
}

test_that("the exact test and its interval equal enumeration", {
  cases <- list(
    list(layout = list(c(2, 3), c(2, 2)), model = "interacted"),
    list(layout = list(c(2, 3), c(2, 2)), model = "restricted", aggregate = TRUE),
    list(layout = list(c(1, 1), c(1, 2), c(2, 2), c(1, 1)), model = "hajek")
  )
  for (case in cases) {
    trial <- make_trial(case$layout)
    options <- c(list(weights = "w", covariates = ~x1), case[-1])
    fit <- quietly(do.call(fit_of, c(list(trial), options)))
    p_value <- function(tau) do.call(enumerated_p, c(list(trial, tau), options))
    result <- tidy(randomization_test(fit, alpha = 0.1))
    expect_true(result$exact)
    expect_equal(
      result$draws, prod(vapply(case$layout, function(cells) choose(sum(cells), cells[1]), 0))
    )
    expect_equal(result$p.value, p_value(0))
    expect_equal(tidy(randomization_test(fit, null = 1.5))$p.value, p_value(1.5))
    ends <- c(result$conf.low, result$conf.high)
    expect_true(all(vapply(ends + c(1e-5, -1e-5), p_value, 0) > 0.1))
    expect_true(all(vapply(ends - c(1e-5, -1e-5), p_value, 0) <= 0.1))
  }
})

test_that("ties count", {
  trial <- transform(make_trial(list(c(4, 4)), sizes = 2), y = as.numeric(y > 0))
  expect_equal(tidy(randomization_test(fit_of(trial)))$p.value, enumerated_p(trial, 0))
  expect_identical(tidy(randomization_test(fit_of(transform(trial, y = 3))))$p.value, 1)
})

test_that("too few assignments give an unbounded interval", {
  test <- randomization_test(quietly(fit_of(make_trial(rep(list(c(1, 1)), 5)))))
  expect_identical(c(tidy(test)$conf.low, tidy(test)$conf.high), c(-Inf, Inf))
  expect_printed(test)
  expect_refusal(tidy(test, conf.level = 0.8))
})

test_that("draws approach the exact answer, and follow set.seed() on any number of threads", {
  skip_if_not_installed("withr")
  trial <- transform(make_trial(list(c(4, 4), c(3, 4), c(2, 2))), y = y - 0.5 * treat)
  drawn <- function(seed, threads, data = trial) {
    withr::local_options(designate.threads = threads)
    set.seed(seed)
    randomization_test(fit_of(data), draws = 4000)
  }
  exact <- tidy(randomization_test(fit_of(trial), draws = 20000))
  result <- drawn(1, 1)
  expect_identical(c(exact$exact, tidy(result)$exact), c(TRUE, FALSE))
  expect_lt(abs(tidy(result)$p.value - exact$p.value), 4 * sqrt(exact$p.value / 4000))
  expect_equal(
    tidy(result)$p.value,
    (1 + sum(abs(result$statistics[[1]]) >= abs(tidy(result)$statistic) - 1e-9)) / 4001
  )
  expect_identical(drawn(1, 2), result)
  reordered <- drawn(1, 2, trial[order(trial$y), ])
  expect_equal(reordered$statistics, result$statistics)
  expect_equal(tidy(reordered), tidy(result))
  expect_false(identical(drawn(2, 2)$statistics, result$statistics))
})
