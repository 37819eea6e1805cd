with_receipt <- function(take_up, layout = list(c(6, 6), c(5, 7))) {
  trial <- make_trial(layout)
  trial$took <- rbinom(nrow(trial), 1, 0.1 + take_up * trial$treat)
  transform(trial, y = y + took)
}

cace_of <- function(trial, ...) estimate_cace(y ~ treat, trial, took, "cluster", "block", ...)

test_that("the restricted complier effect is two-stage least squares", {
  skip_if_not_installed("estimatr")
  trial <- with_receipt(0.7)
  trial$took[1:3] <- NA
  peer <- estimatr::iv_robust(y ~ took + x1 + factor(block) | treat + x1 + factor(block), trial,
    weights = w, clusters = cluster, se_type = "stata"
  )
  fit <- cace_of(trial, weights = w, covariates = ~x1, model = "restricted", se_type = "CR1")
  expect_close(
    key_numbers(fit), c(peer$coefficients["took"], peer$std.error["took"], peer$df["took"])
  )
})

test_that("under every model it is the ratio of two effects, with the remainder's standard error", {
  for (options in list(list(), list(bound = TRUE), list(se_type = "CR2"), list(model = "hajek"))) {
    trial <- with_receipt(0.7)
    effect <- function(values) {
      do.call(numbers_of, c(list(transform(trial, y = values), covariates = ~x1), options))
    }
    stage <- effect(trial$took)
    ratio <- effect(trial$y)[1] / stage[1]
    fit <- do.call(cace_of, c(list(trial, covariates = ~x1), options))
    expect_close(
      key_numbers(fit), c(ratio, effect(trial$y - ratio * trial$took)[2] / stage[1], stage[3])
    )
    expect_close(key_numbers(first_stage(fit)), stage)
  }
})

test_that("the Anderson-Rubin set ends where the test of the remainder has p = alpha", {
  shapes <- vapply(c(0.7, 0.3, 0.15, 0.1, 0.05), function(take_up) {
    trial <- transform(with_receipt(take_up), y = y + 2 * treat)
    p_value <- function(effect) {
      tidy(quietly(fit_of(transform(trial, y = y - effect * took))))$p.value
    }
    set <- first_stage(quietly(cace_of(trial)))
    expect_close(vapply(c(set$ar.low, set$ar.high), p_value, 0), c(0.05, 0.05))
    expect_identical(p_value((set$ar.low + set$ar.high) / 2) < 0.05, set$ar.outside)
    set$ar.outside
  }, NA)
  expect_setequal(shapes, c(TRUE, FALSE))
})

test_that("a weak first stage warns, and its set may be everything", {
  trial <- transform(with_receipt(0.03), y = x1)
  expect_warning(
    expect_warning(fit <- cace_of(trial), "weak.*Anderson-Rubin", class = "designate_warning"),
    "Assignment lowers `took`", class = "designate_warning"
  )
  expect_identical(c(first_stage(fit)$ar.low, first_stage(fit)$ar.high), c(-Inf, Inf))
  expect_match(printed(summary(fit)), "every value")
})

test_that("full compliance gives the effect of assignment, and none is an error", {
  trial <- transform(make_trial(), took = treat)
  fit <- cace_of(trial)
  expect_close(key_numbers(fit), numbers_of(trial))
  expect_close(first_stage(fit)[c("ar.low", "ar.high")], confint(fit))
  expect_refusal(cace_of(transform(trial, took = 1)), "no effect on receipt")
  expect_refusal(estimate_cace(y ~ treat, trial), "`received` must name")
  expect_refusal(cace_of(trial, covariates = ~took), "among the covariates")
  expect_refusal(randomization_test(fit), "estimate_ate")
  expect_refusal(first_stage(fit_of(trial)), "estimate_cace")
})

test_that("complier effects for several outcomes covary as their difference requires", {
  trial <- transform(with_receipt(0.7), z = y^2)
  both <- estimate_cace(cbind(y, z) ~ treat, trial, took, cluster, block)
  expect_close(
    key_numbers(contrast_effects(both, c(1, -1))), key_numbers(cace_of(transform(trial, y = y - z)))
  )
})
