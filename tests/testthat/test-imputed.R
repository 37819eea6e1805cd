# Imputed data sets, as one pooled fit.

hot_decks <- function(trial, sets = 4) {
  lost <- is.na(trial$y)
  lapply(seq_len(sets), function(set) {
    trial$y[lost] <- trial$interim[lost] + rnorm(sum(lost))
    trial
  })
}

test_that("estimates, errors and df are those of mice::pool()", {
  skip_if_not_installed("mice")
  sets <- hot_decks(lost_trial())
  binary <- lapply(sets, transform, y = y > 0)
  for (case in list(
    list(sets), list(sets, covariates = ~x1, weights = "w", estimand = "cluster"),
    list(binary, scale = "ratio"), list(sets, se_type = "blocks")
  )) {
    each <- lapply(case[[1]], function(set) do.call(numbers_of, c(list(set), case[-1])))
    each <- do.call(rbind, each)
    pooled <- mice::pool.scalar(each[, 1], each[, 2]^2, n = mean(each[, 3]) + 1)
    expect_close(do.call(numbers_of, case), c(pooled$qbar, sqrt(pooled$t), pooled$df))
  }
})

test_that("a contrast is pooled as the sets' own contrasts would be", {
  sets <- hot_decks(lost_trial(list(c(3, 4, 3), c(4, 3, 4)), make_arms))
  contrast <- function(data) tidy(contrast_effects(quietly(fit_of(data, formula = y ~ arm))))
  each <- do.call(rbind, lapply(sets, contrast))
  variance <- mean(each$std.error^2) + (1 + 1 / 4) * var(each$estimate)
  expect_close(
    unlist(contrast(sets)[2:3], use.names = FALSE), c(mean(each$estimate), sqrt(variance))
  )
})

test_that("a mids object shows what its model left out", {
  skip_if_not_installed("mice")
  trial <- lost_trial()[c("y", "treat", "cluster", "block", "x1")]
  imputed <- function(formula, data = trial) {
    suppressWarnings(
      mice::mice(data, 2, "norm", formulas = list(y = formula), maxit = 1, printFlag = FALSE)
    )
  }
  lacking <- c("imputed_without_arm", "imputed_without_clusters")
  expect_notice(quietly(fit_of(imputed(y ~ x1))), lacking)
  grouped <- imputed(y ~ x1 + cluster, transform(trial, cluster = factor(cluster)))
  fit <- quietly(fit_of(grouped))
  expect_no_notice(fit, lacking)
  expect_close(describe_trial(fit)$attrition$overall, mean(is.na(trial$y)))
})

test_that("sets that do not match, and what cannot be pooled, are refused", {
  sets <- hot_decks(lost_trial(), 2)
  expect_refusal(fit_of(sets[1]))
  expect_refusal(fit_of(list(sets[[1]], sets[[2]][-1, ])))
  expect_refusal(fit_of(list(sets[[1]], transform(sets[[2]], treat = 1 - treat))))
  expect_refusal(fit_of(sets, response = ~1))
  expect_refusal(fit_of(sets, scale = "win_difference"))
  expect_refusal(randomization_test(fit_of(sets)))
  expect_refusal(attrition_bounds(y ~ treat, sets, cluster))
})

test_that("one call tables the sensitivity analyses, and a report takes them all", {
  trial <- lost_trial()
  complete <- quietly(fit_of(trial, covariates = ~x1))
  weighted <- quietly(fit_of(trial, covariates = ~x1, response = ~interim))
  imputed <- quietly(fit_of(hot_decks(trial), covariates = ~x1))
  bounds <- quietly(attrition_bounds(y ~ treat, trial, cluster, block))
  table <- impact_table(complete, weighted, imputed, bounds)
  expect_close(tidy(table)$estimate[1:3], unname(c(coef(complete), coef(weighted), coef(imputed))))
  expect_close(tidy(table)$bound.low[4], tidy(bounds)$bound.low)
  expect_printed(table)
  page <- report_of(list(weighted, tipping_point(weighted), bounds, table))
  expect_wording(texts_at(page, "//h2[. = 'Missing outcomes']/following-sibling::p")[1:3])
  expect_wording(texts_at(report_of(imputed), "//h2[. = 'Methods']/following-sibling::p[1]"))
})
