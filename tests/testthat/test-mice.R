test_that("mice pools by Rubin's rules on the clusters' df, and keeps subgroups apart", {
  skip_if_not_installed("mice")
  trial <- make_trial(sizes = 15:25)
  fits <- replicate(5, simplify = FALSE, {
    trial$y[1:60] <- sample(trial$y, 60)
    fit_of(trial, formula = cbind(y, y + x1) ~ treat, by = ~ w > 1.5, se_type = "design")
  })
  pooled <- summary(mice::pool(fits))
  expect_identical(as.character(pooled$term), names(coef(fits[[1]])))
  estimates <- vapply(fits, coef, numeric(4))
  between <- 1.2 * apply(estimates, 1, var)
  total <- rowMeans(vapply(fits, function(fit) diag(vcov(fit)), numeric(4))) + between
  # Barnard and Rubin's df, from the 14 that 20 clusters in 3 blocks leave.
  observed <- 14 * 15 / 17 * (1 - between / total)
  expect_close(pooled$estimate, rowMeans(estimates))
  expect_close(pooled$std.error, sqrt(total))
  expect_close(pooled$df, 1 / ((between / total)^2 / 4 + 1 / observed))
})

test_that("every result has one df.residual, its smallest", {
  trial <- transform(make_trial(), late = ifelse(block == 1, y, NA))
  fit <- quietly(fit_of(trial, formula = cbind(y, late) ~ treat))
  df <- tidy(fit)$df
  expect_gt(df[1], df[2])
  for (result in list(fit, summary(fit), effect_sizes(fit), impact_table(fit))) {
    expect_identical(df.residual(result), df[2])
    expect_identical(glance(result)$df.residual, df[2])
  }
  expect_identical(df.residual(effect_sizes(fit)[1, ]), df[1])
  bounds <- quietly(attrition_bounds(y ~ treat, within(trial, y[1:5] <- NA), cluster))
  expect_identical(df.residual(bounds), tidy(bounds)$df)
  test <- quietly(test_heterogeneity(fit_of(trial, by = x1 > 0)))
  expect_identical(df.residual(test), test$df.residual)
  expect_identical(df.residual(describe_trial(y ~ treat, trial, cluster)), NA_real_)
})

test_that("mice pools each row of any table of effects, on the smallest df", {
  skip_if_not_installed("mice")
  trial <- make_trial(rep(list(c(6, 6)), 3), sizes = 15:25)
  sets <- replicate(4, simplify = FALSE, {
    within(trial, y[1:60] <- sample(y, 60)) |> within(x1[1:60] <- sample(x1, 60))
  })
  subgroups <- function(data) fit_of(data, formula = cbind(y, x1) ~ treat, by = w > 1.5)
  results <- list(
    function(data) fit_of(data, formula = cbind(y, late = ifelse(block == 1, y, NA)) ~ treat),
    function(data) contrast_effects(subgroups(data)),
    function(data) effect_sizes(subgroups(data)),
    function(data) block_effects(subgroups(data)),
    function(data) moderator_effects(fit_of(data, covariates = ~ x1 + w, slopes = "arm")),
    function(data) compare_estimators(fit_of(data), data)[1:4, ]
  )
  for (result in results) {
    each <- quietly(lapply(sets, result))
    column <- function(name) sapply(each, function(one) tidy(one)[[name]])
    between <- 1.25 * apply(column("estimate"), 1, var)
    total <- rowMeans(column("std.error")^2) + between
    df <- min(tidy(each[[1]])$df)
    pooled <- mice::pool(each)$pooled
    expect_close(pooled$estimate, rowMeans(column("estimate")))
    expect_close(pooled$t, total)
    expect_close(pooled$dfcom, rep(df, length(total)))
  }
  expect_refusal(mice::pool(lapply(lapply(sets, subgroups), impact_table)))
})
