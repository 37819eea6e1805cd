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

expect_columns <- function(table, columns) {
  expect_equal(as.list(table)[names(columns)], columns, tolerance = 1e-10, ignore_attr = TRUE)
}

# The fixtures were saved by the release that introduced their format. Never make them again.
test_that("fits of format 1 open whole", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  attrition <- readRDS(test_path("fixtures", "derived-by-1.2.0.rds"))$attrition
  for (name in names(attrition)) {
    fit <- saved[[name]]
    expect_identical(fit$format_version, 1L)
    old <- uses_of(fit)
    # No argument restores the old tests of balance and across blocks. The last test in this file
    # holds the first edition of those to the numbers that 1.2.0 gave.
    refit <- as_before(fit)
    refit$options <- first_edition(refit$options)
    new <- uses_of(refit)
    # No argument restores the old test of attrition.
    expect_columns(old[[7]], attrition[[name]])
    new[[7]][c("std.error", "p.value")] <- old[[7]][c("std.error", "p.value")]
    # Format 1 has neither a factor's first level nor the whole sample's standard deviation.
    new[[6]] <- plain_frame(new[[6]][new[[6]]$covariate != "sexboy", ])
    if (!is.null(fit$overall)) new[[9]]$effect_size <- tidy(fit)$estimate / new[[9]]$control_sd
    expect_equal(old, new)
    expect_identical(printed(fit), printed(as_before(fit)))
  }
  expect_equal(first_stage(saved$complier), first_stage(as_before(saved$complier)))
  expect_same_when_refitted <- function(use, fit, ...) {
    expect_equal(tidy(use(fit, ...)), tidy(use(as_before(fit), ...)))
    expect_identical(printed(use(fit, ...)), printed(use(as_before(fit), ...)))
  }
  expect_same_when_refitted(contrast_effects, saved$several)
  expect_same_when_refitted(effect_sizes, saved$single, "pooled")
  expect_refusal(effect_sizes(saved$several))
  expect_printed(check_balance(saved$single))
})

test_that("a fit of several arms in format 1 prints what it printed, and says to refit", {
  saved <- readRDS(test_path("fixtures", "format-1-arms.rds"))
  expect_warns(shown <- printed(saved$fit))
  expect_identical(shown, saved$printed)
  expect_identical(quietly(printed(summary(saved$fit))), saved$summary)
  expect_equal(quietly(tidy(block_effects(saved$fit))), saved$blocks)
  expect_equal(quietly(describe_trial(saved$fit))$attrition, saved$attrition)
  expect_refusal(contrast_effects(saved$fit))
  expect_refusal(test_heterogeneity(saved$fit, "arms"))
  expect_identical(
    quietly(tidy(update(saved$fit, data = saved$data))),
    quietly(tidy(fit_of(saved$data, formula = cbind(y, z) ~ arm, covariates = ~x1)))
  )
})

test_that("fits of format 2 open whole", {
  fits <- readRDS(test_path("fixtures", "format-2.rds"))$fits
  then <- readRDS(test_path("fixtures", "derived-by-1.2.0.rds"))
  for (name in names(fits)) {
    fit <- fits[[name]]
    expect_identical(fit$format_version, 2L)
    now <- quietly(list(
      tidy(fit), glance(fit), as.data.frame(vcov(fit)), tidy(contrast_effects(fit)),
      describe_trial(fit)$attrition, tidy(effect_sizes(fit)), summary(fit)$by_arm,
      tidy(impact_table(fit))
    ))
    Map(expect_columns, now, then$uses[[name]])
  }
  expect_columns(tidy(baseline_table(fits$arms)), then$baseline)
  expect_columns(tidy(moderator_effects(fits$counts)), then$moderators)
  expect_columns(tidy(fits$counts, scale = "ratio"), then$ratio)
})

test_that("a fit that 1.1.0 centred wrongly shows its numbers, and says to refit", {
  saved <- readRDS(test_path("fixtures", "format-2-centring.rds"))
  data <- saved$data
  for (name in names(saved$wrong)) {
    fit <- saved$wrong[[name]]
    expect_warns(shown <- tidy(fit))
    expect_identical(shown, saved$tidied[[name]])
    again <- quietly(update(fit))
    expect_gt(max(abs(coef(again) - shown$estimate)), 1e-5)
    expect_no_warning(tidy(again))
    expect_identical(coef(quietly(update(fit, scale = fit$options$scale))), coef(again))
  }
  for (fit in saved$right) {
    expect_no_warning(shown <- tidy(fit))
    expect_equal(shown, tidy(as_before(fit)))
  }
  expect_warns(vcov(saved$right$restricted))
  expect_warns(check_balance(saved$right$rate))
})

test_that("other results that 1.1.0 saved print their numbers", {
  saved <- readRDS(test_path("fixtures", "format-2-centring.rds"))
  numbers <- function(text) unlist(regmatches(text, gregexpr("[0-9]+[.][0-9]+", text)))
  for (name in names(saved$others)) {
    shown <- utils::capture.output(print(saved$others[[name]]))
    expect_identical(shown[1], saved$printed[[name]][1])
    # The Clearinghouse's thresholds are now printed only when asked for.
    before <- numbers(saved$printed[[name]])
    if (name == "balance") before <- before[!before %in% c("0.05", "0.25")]
    expect_identical(numbers(shown), before, label = name)
  }
  contrasts <- saved$others$contrasts
  expect_equal(tidy(contrasts, exponentiate = TRUE)$estimate, exp(contrasts$estimate))
})

test_that("fits of format 3 open whole", {
  saved <- readRDS(test_path("fixtures", "format-3.rds"))
  for (name in names(saved$fits)) {
    fit <- saved$fits[[name]]
    expect_identical(fit$format_version, 3L)
    expect_equal(tidy(fit), saved$tidied[[name]], label = name)
    expect_equal(tidy(impact_table(fit)), saved$tabled[[name]], label = name)
    set.seed(1)
    expect_equal(tidy(randomization_test(fit, 100)), saved$tested[[name]], label = name)
    expect_printed(summary(fit))
  }
  expect_equal(tidy(effects_over_time(saved$fits$mixed)), saved$over_time)
})

# tools/make-fixture.R saved these.
test_that("results of format 4 open whole", {
  saved <- readRDS(test_path("fixtures", "format-4.rds"))
  expect_identical(saved$results$several$format_version, 4L)
  for (name in names(saved$results)) {
    expect_columns(tidy(saved$results[[name]]), as.list(saved$tidied[[name]]))
    expect_output(print(saved$results[[name]]))
  }
  for (name in names(saved$tested)) {
    set.seed(1)
    test <- quietly(randomization_test(saved$results[[name]], 100))
    expect_columns(tidy(test), as.list(saved$tested[[name]]))
  }
})

test_that("a fit from a later version is refused, not misread", {
  fit <- fit_of(make_trial())
  fit$format_version <- 99L
  expect_refusal(tidy(fit))
})

test_that("a weighted fit of format 1 lends its old ICC to no plan and no table", {
  old <- readRDS(test_path("fixtures", "format-1.rds"))$single
  expect_gt(tidy(impact_table(old))$icc, 0)
  old$trial$labels$weights <- "w"
  expect_refusal(required_clusters(old, effect = 3))
  expect_identical(tidy(impact_table(old))$icc, NA_real_)
})

test_that("what is derived from a fit of version 1 uses the methods that it was made with", {
  saved <- readRDS(test_path("fixtures", "format-3-methods.rds"))
  uses <- list(
    fit = function(fit) tidy(fit, conf.level = 0.9),
    ratio = function(fit) tidy(fit, scale = "ratio"),
    blocks = function(fit) tidy(block_effects(fit)),
    contrasts = function(fit) tidy(contrast_effects(fit)),
    balance = function(fit) tidy(check_balance(fit)),
    attrition = function(fit) describe_trial(fit)$attrition,
    baseline = function(fit) tidy(baseline_table(fit, tests = TRUE)),
    test = function(fit) tidy(randomization_test(fit, 100)),
    across = function(fit) tidy(test_heterogeneity(fit)),
    compared = function(fit) {
      tidy(compare_estimators(fit, if (is.null(fit$call$missing_covariates)) saved$data))
    }
  )
  data <- saved$data
  for (name in names(saved$fits)) {
    fit <- saved$fits[[name]]
    expect_false(isTRUE(all.equal(tidy(fit), tidy(quietly(update(fit))))), label = name)
    for (use in names(Filter(length, saved$derived[[name]]))) {
      then <- Filter(is.numeric, saved$derived[[name]][[use]])
      set.seed(1)
      now <- as.data.frame(quietly(uses[[use]](fit)))
      expect_close(now[names(then)], then, label = paste(name, use))
    }
  }
})
