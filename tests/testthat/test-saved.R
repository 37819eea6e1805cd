uses_of <- function(fit) {
  set.seed(1)
  list(
    designate::tidy(fit, conf.level = 0.9), designate::glance(fit), stats::vcov(fit),
    designate::tidy(designate::block_effects(fit)), designate::tidy(designate::diagnose_ate(fit)),
    designate::tidy(designate::check_balance(fit)), designate::describe_trial(fit)$attrition,
    designate::tidy(designate::randomization_test(fit, 200)), summary(fit)$arms,
    designate::tidy(designate::test_heterogeneity(fit))
  )
}

test_that("a saved fit serves every function in a new process", {
  fit <- estimate_ate(
    reading ~ arm, tutoring, school, district, covariates = ~pretest, se_type = "CR2"
  )
  path <- tempfile()
  saveRDS(fit, path)
  environment(uses_of) <- globalenv()
  expect_identical(
    in_new_process(function(use, path) use(readRDS(path)), uses_of, path), uses_of(fit)
  )
})

test_that("a fit holds no rows, even if made inside a function or by do.call()", {
  size <- function(sizes) {
    trial <- make_trial(sizes = sizes)
    fit <- do.call(
      estimate_ate, list(y ~ treat, trial, ~cluster, "block", trial$w, ~ log(w), trial$x1 > -9)
    )
    length(serialize(fit, NULL))
  }
  expect_lt(size(2000), size(20) + 500)
})

# The fixtures were saved by the release that introduced their format. Never make them again.
test_that("fits of format 1 open whole", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (fit in saved[c("single", "several", "robust")]) {
    expect_identical(fit$format_version, 1L)
    expect_equal(uses_of(fit), uses_of(update(fit)))
    expect_identical(printed(summary(fit)), printed(summary(update(fit))))
  }
  expect_equal(first_stage(saved$complier), first_stage(update(saved$complier)))
})

test_that("a fit from a later version is refused, not misread", {
  fit <- fit_of(make_trial())
  fit$format_version <- 99L
  expect_refusal(tidy(fit), "newer version")
})
