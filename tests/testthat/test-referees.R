# Each outcome's own covariates, subgroups in small blocks, and margins.

two_outcomes <- function(...) transform(make_trial(...), k = y / 2 + x2 + sin(seq_along(y)))

row_numbers <- function(fit, row) {
  unlist(tidy(fit)[row, c("estimate", "std.error", "df")], use.names = FALSE)
}

test_that("each outcome with its own covariates is the fit of that outcome alone", {
  trial <- two_outcomes()
  is.na(trial$x2) <- trial$cluster %in% c(2, 11)
  own <- list(y = ~ x1 + group, k = ~ x2 + group)
  for_each_option(function(...) {
    fit <- quietly(fit_of(trial, formula = cbind(y, k, w) ~ treat, covariates = own, ...))
    expect_close(row_numbers(fit, 1), numbers_of(trial, covariates = own$y, ...))
    expect_close(
      row_numbers(fit, 2), numbers_of(trial, formula = k ~ treat, covariates = own$k, ...)
    )
    expect_close(row_numbers(fit, 3), numbers_of(trial, formula = w ~ treat, ...))
  }, se_type = c("design", "calibrated"), model = c("interacted", "hajek"))
  fit <- quietly(fit_of(trial, formula = cbind(y, k) ~ treat, covariates = own, p_adjust = "holm"))
  expect_close(tidy(fit)$adj.p.value, stats::p.adjust(tidy(fit)$p.value, "holm"))
  expect_printed(fit)
  expect_refusal(fit_of(trial, covariates = list(~x1)))
  expect_refusal(fit_of(trial, covariates = list(k = ~x1)))
})

test_that("a subgroup keeps the blocks in which it has one arm", {
  trial <- make_trial(rep(list(c(1, 1), c(1, 2), c(3, 1)), 12), sizes = 1)
  fit <- quietly(fit_of(trial, by = x1 > 0, clusters = NULL))
  share <- ave(trial$treat, trial$block)
  inverse <- 1 / ifelse(trial$treat == 1, share, 1 - share)
  direct <- vapply(c(FALSE, TRUE), FUN.VALUE = 0, function(high) {
    coef(lm(y ~ treat, trial, (x1 > 0) == high, inverse))[["treat"]]
  })
  expect_close(unname(coef(fit)), direct)
  expect_identical(nobs(fit), nrow(trial))
  expect_lt(nobs(quietly(update(fit, model = "interacted", data = trial))), nrow(trial))
})

test_that("several columns in `by` each give their own subgroups and test", {
  trial <- make_trial(list(c(6, 7), c(7, 6)))
  both <- quietly(fit_of(trial, by = c(group, x1 > 0), p_adjust = "BH"))
  apart <- list(quietly(fit_of(trial, by = group)), quietly(fit_of(trial, by = x1 > 0)))
  stacked <- function(get) unlist(lapply(apart, get), use.names = FALSE)
  expect_close(tidy(both)$std.error, stacked(function(fit) tidy(fit)$std.error))
  expect_close(tidy(test_heterogeneity(both))$p.value, stacked(\(fit) {
    test_heterogeneity(fit)$p.value
  }))
  table <- tidy(impact_table(both))
  expect_close(table$adj.p.value[-1], stats::p.adjust(stacked(\(fit) tidy(fit)$p.value), "BH"))
  expect_identical(
    coef(quietly(fit_of(trial, by = ~ group + I(x1 > 0)))) |> unname(), unname(coef(both))
  )
  expect_printed(impact_table(both))
})

test_that("a margin's test is the one-sided t test, and agrees with the interval", {
  fit <- fit_of(make_trial(), covariates = ~x1)
  row <- tidy(fit)
  against <- function(margin) stats::pt((row$estimate - margin) / row$std.error, row$df)
  p_of <- function(margin) tidy(test_margin(fit, margin))$p.value
  expect_close(c(p_of(-0.5), p_of(0.1), p_of(3)), c(1 - against(-0.5), against(0.1), against(3)))
  expect_close(p_of(c(3, -0.5)), max(1 - against(-0.5), against(3)))
  shown <- vapply(
    row$conf.high + c(-1e-6, 1e-6), \(margin) tidy(test_margin(fit, margin))$shown, NA
  )
  expect_identical(shown, c(FALSE, TRUE))
  expect_close(p_of(row$conf.high), 0.025)
  expect_printed(test_margin(fit, c(-1, 1)))
})

test_that("a ratio's margin is a ratio, and each outcome may have its own", {
  trial <- transform(two_outcomes(), y = y > 0, k = k > 0)
  fit <- quietly(fit_of(trial, formula = cbind(y, k) ~ treat, scale = "ratio"))
  row <- tidy(fit)[2, ]
  tested <- tidy(test_margin(fit, list(k = 0.8)))
  expect_close(tested$statistic[2], (row$estimate - log(0.8)) / row$std.error)
  expect_identical(tested$shown[1], NA)
  expect_refusal(test_margin(fit, -0.1))
  expect_refusal(test_margin(fit, 1))
  expect_refusal(test_margin(fit, c(0.7, 0.9)))
  expect_refusal(test_margin(fit, list(z = 0.8)))
  expect_refusal(test_margin(fit))
  expect_refusal(test_margin(update(fit, scale = "difference"), 5))
  expect_refusal(test_margin(estimate_cace(y ~ treat, trial, treat, cluster), 0.1))
})

test_that("a margin is drawn on the forest plot, and has a sentence in the report", {
  skip_if_not_installed("ggplot2")
  fit <- quietly(fit_of(transform(make_trial(), y = y > 0)))
  tested <- test_margin(fit, -0.1)
  lines <- Filter(
    function(layer) all(layer$colour == "#C05A00"), drawn(plot(tested), "GeomSegment")
  )
  expect_equal(lines[[1]]$x, -0.1)
  expect_identical(tidy(impact_table(fit, tested)), tidy(impact_table(tested)))
  expect_wording(
    texts_at(report_of(list(fit, tested)), "//h2[. = 'Findings']/following-sibling::p[1]")
  )
})
