trial <- make_trial()

test_that("missing values are dropped by one mask, and counted by reason and arm", {
  gaps <- trial
  rows <- list(y = 1:3, treat = 4, cluster = 5, block = 6, w = 7, x1 = c(3, 8))
  for (name in names(rows)) gaps[[name]][rows[[name]]] <- NA
  fit <- expect_silent(fit_of(gaps, weights = w, covariates = ~x1, missing_covariates = "drop"))
  expect_close(key_numbers(fit), numbers_of(trial[-(1:8), ], weights = w, covariates = ~x1))
  dropped <- summary(fit)$dropped
  expect_equal(sum(dropped$rows), 8)
  expect_equal(
    sum(dropped$rows[dropped$reason == "missing y" & dropped$arm == "1"]), sum(trial$treat[1:3])
  )
  expect_snapshot(writeLines(summary(fit)$notices))
})

test_that("covariates that remove whole clusters give a warning that offers imputation", {
  trial$x1[trial$cluster %in% c(2, 9)] <- NA
  expect_snapshot(invisible(fit_of(trial, covariates = ~ x1 + x2, missing_covariates = "drop")))
  trial$y[trial$cluster == 3] <- NA
  expect_notice(fit_of(trial), "outcome_clusters")
})

test_that("imputation adds the block's mean and an indicator, or a level", {
  trial$x1[trial$cluster == 2 | trial$w < 0.6] <- NA
  trial$group[1:9] <- c(NA, "", NA)
  fit <- expect_silent(
    fit_of(trial, covariates = ~ x1 + group + x1:x2, missing_covariates = "impute")
  )
  by_hand <- transform(trial,
    gap = is.na(x1), x1 = ifelse(is.na(x1), ave(x1, block, FUN = \(x) mean(x, na.rm = TRUE)), x1),
    group = replace(group, 1:9, "z")
  )
  expect_close(key_numbers(fit), numbers_of(by_hand, covariates = ~ x1 + group + x1:x2 + gap))
  expect_identical(nobs(fit), nrow(trial))
  expect_notice(fit, "imputed")
})

test_that("the columns of a matrix are imputed with the indicators that they need", {
  trial$x1[1:5] <- NA
  trial$x2[4:9] <- NA
  imputed <- function(covariates) {
    numbers_of(trial, covariates = covariates, missing_covariates = "impute")
  }
  expect_close(imputed(~ cbind(x1, x2)), imputed(~ x1 + x2))
  expect_close(imputed(~ poly(x1, 2)), imputed(~ x1 + I(x1^2)))
})

test_that("a block that lacks an arm is dropped by name", {
  trial$y[trial$block == 2 & trial$treat == 1] <- NA
  expect_warns(fit <- fit_of(trial, covariates = ~x1))
  rest <- fit_of(subset(trial, block != 2), covariates = ~x1)
  expect_close(key_numbers(fit), key_numbers(rest))
  expect_identical(glance(fit), glance(rest))
})

test_that("useless covariates are dropped and named, later ones first and never the treatment", {
  trial <- transform(
    trial, constant = 0.1, twin = x1, sum = x1 + x2, level = block / 3, arm = 2 * treat, one = "a"
  )
  fit <- fit_of(trial, covariates = ~ constant + arm + x1 + twin + x2 + sum + level + one)
  expect_close(key_numbers(fit), numbers_of(trial, covariates = ~ x1 + x2))
  expect_printed(fit, notices = "collinear")
  trial$centred <- trial$x1 - ave(trial$x1, trial$cluster)
  expect_close(numbers_of(trial, covariates = ~centred, aggregate = TRUE), numbers_of(trial))
})

test_that("an outcome with no variation has no test", {
  for (se_type in c("design", "calibrated", "CR2")) {
    fit <- fit_of(transform(trial, y = 0.1), weights = w, covariates = ~x1, se_type = se_type)
    expect_identical(unlist(tidy(fit)[c(2:4, 6)], use.names = FALSE), c(0, 0, NA, NA))
    expect_notice(fit, "constant")
  }
  exact <- fit_of(transform(trial, y = x1 / 3 + block), covariates = ~x1)
  expect_identical(key_numbers(exact)[1:2], c(0, 0))
})

test_that("few degrees of freedom point to the randomization test", {
  expect_warns(fit_of(make_trial(list(c(2, 3)))))
  expect_silent(fit_of(make_trial(list(c(3, 3))), se_type = "design"))
})

test_that("covariates that fit clusters exactly are flagged", {
  trial <- make_trial(list(c(8, 2)))
  trial$flag <- trial$cluster == trial$cluster[trial$treat == 1][1]
  expect_notice(
    quietly(fit_of(trial, covariates = ~flag, se_type = "calibrated")), "unseen_assumed"
  )
})

test_that("rounding from nearly collinear covariates does not pass for a standard error", {
  set.seed(1)
  for (gap in rep(c(1e-2, 1e-3, 1e-4), 5)) {
    x <- rnorm(6) + gap * matrix(rnorm(24), 6, dimnames = list(NULL, paste0("x", 1:4)))
    trial <- data.frame(cluster = 1:6, treat = 0:1, x)[c(1:6, 1:6), ]
    trial$y <- rnorm(12)
    fit <- function(...) quietly(estimate_ate(y ~ treat, trial, clusters = cluster, ...))
    saturated <- ~ x1 + x2 + x3 + x4
    expect_refusal(fit(covariates = saturated, se_type = "calibrated"))
    expect_identical(tidy(fit(covariates = saturated, se_type = "CR1"))$std.error, 0)
    trial$y <- trial$treat + (trial$x1 - trial$x2) / gap
    expect_identical(tidy(fit(covariates = ~ x1 + x2))$std.error, 0)
    trial$y <- trial$y + 1e-3 * rnorm(12)
    expect_gt(tidy(fit(covariates = ~ x1 + x2))$std.error, 0)
  }
})

test_that("arms that differ only in case or spaces are shown and merged", {
  spelt <- transform(trial, treat = c("control", "tutor")[treat + 1])
  spelt$treat[1:4] <- paste0(toupper(spelt$treat[1:4]), " ")
  expect_snapshot(fit <- fit_of(spelt))
  expect_close(key_numbers(fit), numbers_of(trial))
  expect_identical(tidy(fit)$term, "tutor")
})

test_that("other values that may not be what they seem give a warning", {
  warns <- function(data, ...) {
    expect_warns(fit_of(data, ...))
  }
  warns(transform(trial, cluster = cluster * 1e17))
  warns(transform(trial, group = sub("a", "n/a", group)), covariates = ~group)
  warns(transform(trial, group = as.character(match(group, letters))), covariates = ~group)
})

test_that("a control arm that is only a factor's first level is pointed out", {
  first_level <- function(...) fit_of(transform(trial, treat = factor(c(...)[treat + 1])))
  expect_notice(expect_silent(first_level("other", "new")), "first_level")
})

test_that("a column that hides a function's own argument gives a warning", {
  hiding <- function(w = NULL) estimate_ate(y ~ treat, trial, cluster, block, weights = w)
  unhidden <- function(w = NULL) estimate_ate(y ~ treat, trial, cluster, block, weights = !!w)
  expect_warns(hiding())
  expect_silent(hiding("w"))
  expect_close(key_numbers(unhidden()), numbers_of(trial))
})
