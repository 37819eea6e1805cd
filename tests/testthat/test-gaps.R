# Missing values of covariates.

gappy_trial <- function(layout = rep(list(c(5, 5)), 3)) {
  trial <- make_trial(layout, sizes = 10:20)
  trial$x1 <- replace(trial$x1 + 2 * trial$block, runif(nrow(trial)) < 0.15, NA)
  trial$group[runif(nrow(trial)) < 0.1] <- NA
  trial$side <- sample(c("left", "right"), nrow(trial), replace = TRUE)
  trial$y[1:20] <- NA
  trial
}

filled_by_hand <- function(trial) {
  means <- ave(trial$x1, trial$block, FUN = function(x) mean(x, na.rm = TRUE))
  means[is.nan(means)] <- mean(trial$x1, na.rm = TRUE)
  trial$gap <- is.na(trial$x1)
  trial$x1[trial$gap] <- means[trial$gap]
  trial$group[is.na(trial$group)] <- "unknown"
  trial
}

left_out <- function(fit) {
  found <- Filter(function(notice) notice$kind == "gaps_by_arm", fit$notices)
  unlist(lapply(found, function(notice) notice$facts$covariates))
}

test_that("a gap takes its block's mean and an indicator, and no row is lost", {
  for (layout in list(rep(list(c(5, 5)), 3), paired_layout)) {
    trial <- gappy_trial(layout)
    trial$x1[trial$block == 2] <- NA
    fit <- fit_of(trial, covariates = ~ x1 * x2 + group, weights = w)
    expect_close(
      key_numbers(fit),
      numbers_of(filled_by_hand(trial), covariates = ~ x1 * x2 + group + gap, weights = w)
    )
    expect_identical(nobs(fit), sum(!is.na(trial$y)))
  }
})

test_that("a subgroup fills its gaps as its own trial would", {
  trial <- gappy_trial()
  both <- tidy(fit_of(trial, covariates = ~x1, by = side))
  right <- fit_of(trial, covariates = ~x1, subset = side == "right")
  expect_close(both[both$subgroup == "right", c("estimate", "std.error", "df")], key_numbers(right))
})

test_that("a baseline shows a filled covariate on the rows that have it", {
  trial <- gappy_trial()
  fit <- fit_of(trial, covariates = ~x1, by = side)
  shown <- tidy(check_balance(fit))
  seen <- trial[!is.na(trial$y) & trial$side == "right", ]
  own <- shown[shown$subgroup == "right" & shown$covariate == "x1", ]
  direct <- tidy(fit_of(seen, formula = x1 ~ treat))
  expect_close(own[c("estimate", "std.error")], direct[c("estimate", "std.error")])
  deviations <- stats::residuals(lm(x1 ~ treat, seen))
  expect_close(
    own$std.difference, own$estimate / sqrt(sum(deviations^2) / (length(deviations) - 2))
  )
})

test_that("a covariate whose gaps depend on the arm is left out, and still described", {
  trial <- gappy_trial()
  trial$late <- replace(trial$y + rnorm(nrow(trial)), trial$treat == 0 & trial$x2 > -1, NA)
  trial$kind <- replace(trial$side, trial$treat == 1, NA)
  for (options in list(
    list(), list(se_type = "CR2"), list(slopes = "arm"), list(scale = "win_difference")
  )) {
    fit_with <- function(terms) do.call(fit_of, c(list(trial, covariates = terms), options))
    fit <- quietly(fit_with(~ late * x2 + x1 + kind))
    expect_identical(left_out(fit), c("late", "kind"))
    expect_close(key_numbers(fit), key_numbers(quietly(fit_with(~ x2 + x1))))
  }
  said <- capture_warnings(fit <- fit_of(trial, covariates = ~ late + x1))
  expect_wording(said)
  expect_true("late" %in% tidy(check_balance(fit))$covariate)
  tested <- function(fit) {
    set.seed(1)
    tidy(randomization_test(fit, 50))
  }
  expect_equal(tested(fit), tested(quietly(fit_of(trial, covariates = ~x1))))
  expect_no_match(printed(impact_table(fit)), "Covariates: late")
  expect_null(left_out(quietly(fit_of(trial, covariates = ~late, missing_covariates = "impute"))))
})

test_that("each outcome's own rows decide whether a covariate is left out", {
  trial <- gappy_trial()
  trial$late <- replace(trial$x2 + rnorm(nrow(trial)), trial$treat == 0 & trial$side == "left", NA)
  trial$z <- replace(trial$y, is.na(trial$late), NA)
  fit <- quietly(fit_of(trial, formula = cbind(y, z) ~ treat, covariates = ~late))
  alone <- c(coef(fit_of(trial)), coef(fit_of(trial, formula = z ~ treat, covariates = ~late)))
  expect_close(coef(fit), alone)
})

test_that("a category is left out if the arms lack it in blocks of different levels", {
  trial <- make_trial(rep(list(c(3, 3)), 10), sizes = 20)
  high <- trial$block %% 2
  trial$group <- ifelse(runif(1200) < 0.1 + 0.8 * high, "a", "b")
  trial$y <- 3 * (trial$group == "a") + rnorm(1200)
  trial$group[trial$treat == high & runif(1200) < 0.5] <- NA
  expect_identical(left_out(quietly(fit_of(trial, covariates = ~group))), "group")
})

test_that("a covariate with no values is refused", {
  expect_refusal(fit_of(transform(make_trial(), x1 = NA_real_), covariates = ~x1))
})
