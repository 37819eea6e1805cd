# The quick form of the study in hard-designs/. tools/hard-design-study.R runs the full form.

folder <- test_path("hard-designs")
parts <- c("populations.R", "targets.R", "run.R", "cases.R", dir(folder, "^cases-"), "scope.R")
for (part in parts) source(file.path(folder, part), local = TRUE)

test_that("every export, option and choice is in the study, or is listed with a reason", {
  expect_identical(unstudied(study_cases), character())
  expect_identical(setdiff(names(not_estimators), getNamespaceExports("designate")), character())
})

test_that("an estimator, option or choice that leaves the study is noticed", {
  without <- function(pattern) {
    unstudied(Filter(function(case) !grepl(pattern, deparse1(case$call)), study_cases))
  }
  expect_identical(without("moderator_effects"), "moderator_effects()")
  expect_identical(without("assignments"), sprintf("randomization_test(%s = )", c(
    "null", "alpha", "assignments"
  )))
  expect_identical(without("westfall"), "randomization_test(p_adjust = \"westfall-young\")")
  expect_identical(without("inverse_cov"), "outcome_index(method = \"inverse_covariance\")")
})

test_that("the study fails a wrong target, short intervals and missing results", {
  narrow <- function(result) tidy(result, conf.level = 0.5)
  gaps <- function(result) tidy(result)[-(1:10), ]
  cases <- c(
    study_case(estimate_ate(y ~ arm), target_with(average_effect, estimand = "block")),
    study_case(estimate_ate(y ~ arm, se_type = "calibrated"), read = narrow),
    study_case(estimate_ate(y ~ arm), read = gaps)
  )
  failures <- run_study(cases)$failure
  for (i in 1:3) expect_match(failures[i], c("bias", "misses", "no result")[i])
})

test_that("a notice excuses a named method, and of the defaults only a dominant cluster", {
  narrow <- function(result) tidy(result, conf.level = 0.3)
  dominant <- study_populations$dominant
  study_populations$unexcused <<- function(effect) replace(dominant(effect), "excuse", NULL)
  on.exit(study_populations$unexcused <<- NULL)
  on_population <- function(name, ...) {
    run_study(study_case(estimate_ate(y ~ arm), on = name, read = narrow, ...))$failure
  }
  expect_identical(on_population("dominant"), "")
  expect_match(on_population("unexcused"), "misses")
  expect_no_match(on_population("unexcused", vary = list(se_type = "design")), "misses")
})

test_that("no estimator is biased, or misses too often, where the blocks differ", {
  skip_on_cran()
  expect_identical(describe_failures(run_study(study_cases)), character())
})
