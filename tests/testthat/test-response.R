# Response weights, visits and tipping points.

test_that("response weights equal the dense calculation", {
  trial <- lost_trial()
  for (estimand in c("individual", "cluster", "block")) {
    w <- dense_weights(trial, "w", estimand)
    dense <- dense_completed(trial, "y", ~ x1 + interim + group, w)
    for (slopes in c("common", "arm")) {
      options <- list(weights = "w", estimand = estimand, slopes = slopes, covariates = ~x1)
      expect_close(
        do.call(
          numbers_of, c(list(trial, response = ~ interim + group, model = "interacted"), options)
        ),
        do.call(numbers_of, c(list(dense, model = "interacted"), options))
      )
    }
  }
})

test_that("the printout has each arm's largest weight and effective sample", {
  trial <- lost_trial(list(c(6, 6)))
  fit <- fit_of(trial, response = ~interim)
  weights <- split(dense_completed(trial, "y", ~interim), trial$treat) |> lapply(`[[`, "weight")
  table <- response_table(fit$trial)
  expect_close(table$largest_weight, unname(sapply(weights, max)))
  expect_close(table$effective_size, unname(sapply(weights, \(w) sum(w)^2 / sum(w^2))))
  expect_identical(nobs(fit), nrow(trial))
  expect_printed(fit)
})

test_that("with no one lost, response weights change nothing", {
  for (layout in list(mixed_layout, paired_layout)) {
    trial <- make_trial(layout)
    expect_close(
      numbers_of(trial, covariates = ~x1, response = ~x2), numbers_of(trial, covariates = ~x1)
    )
  }
})

test_that("an outcome that its predictors determine is recovered, in lost clusters too", {
  trial <- lost_trial()
  trial$full <- trial$treat * trial$block + trial$block^2
  trial$y <- replace(trial$full, is.na(trial$y) | trial$cluster %in% c(1, 9), NA)
  expect_close(
    coef(quietly(fit_of(trial, response = ~x1))),
    coef(quietly(fit_of(trial, formula = full ~ treat)))
  )
})

test_that("each arm, subgroup and scale is the fit of its own rows", {
  trial <- lost_trial(list(c(3, 4, 3), c(4, 3, 4)), make_arms)
  fit <- quietly(fit_of(trial, formula = y ~ arm, response = ~interim, blocks = NULL))
  alone <- numbers_of(
    subset(two_arms(trial, "B", "control"), !is.na(treat)), response = ~interim, blocks = NULL
  )
  expect_close(unlist(tidy(fit)[2, c("estimate", "std.error", "df")], use.names = FALSE), alone)
  trial <- lost_trial()
  split <- quietly(fit_of(trial, response = ~interim, by = x2 > 0, blocks = NULL))
  expect_close(
    coef(split)[[2]], numbers_of(trial, response = ~interim, subset = x2 > 0, blocks = NULL)[1]
  )
  trial$y <- 1 * (trial$y > 0)
  dense <- dense_completed(trial, "y", ~interim)
  ratio <- quietly(fit_of(trial, response = ~interim, scale = "ratio", model = "interacted"))
  expect_close(coef(ratio), coef(quietly(fit_of(dense, scale = "ratio", model = "interacted"))))
  expect_equal(
    tidy(quietly(update(ratio, scale = "difference")))$estimate,
    numbers_of(dense, model = "interacted")[1]
  )
})

test_that("visits equal the dense calculation, and a contrast gives their mean", {
  trial <- lost_trial()
  visits <- c("v1", "v2", "y")
  fit <- quietly(
    fit_of(trial, formula = visits(v1, v2, y) ~ treat, covariates = ~x1, model = "interacted")
  )
  for (k in 1:3) {
    dense <- numbers_of(
      dense_completed(trial, visits[1:k], ~x1), covariates = ~x1, model = "interacted"
    )
    expect_close(unlist(tidy(fit)[k, c("estimate", "std.error", "df")], use.names = FALSE), dense)
  }
  mean <- tidy(contrast_effects(fit))
  expect_close(mean$estimate, mean(coef(fit)))
  expect_close(mean$std.error, sqrt(mean(vcov(fit))), 0.01)
  expect_close(numbers_of(trial, formula = visits(y) ~ treat), numbers_of(trial, response = ~1))
  cells <- cells_of(impact_table(fit))
  expect_identical(
    unname(cells[, "Treatment N"]),
    unname(counted(colSums(!is.na(trial[trial$treat == 1, visits]))))
  )
  expect_printed(impact_table(fit))
})

test_that("at a tipping point, a limit of the interval is at no effect", {
  trial <- lost_trial()
  lost <- is.na(trial$y)
  fit <- quietly(fit_of(trial, response = ~interim, covariates = ~x1, model = "interacted"))
  points <- tidy(tipping_point(fit))
  dense <- dense_completed(trial, "y", ~ x1 + interim)
  for (i in 1:2) {
    shifted <- transform(dense, y = y + points$shift[i] * lost * (treat == points$arm[i]))
    limits <- confint(quietly(fit_of(shifted, covariates = ~x1, model = "interacted")))
    expect_lt(min(abs(limits)), 1e-7)
  }
  expect_equal(points$lost, unname(rev(c(table(trial$treat[lost])))))
  expect_printed(tipping_point(fit))
  expect_refusal(tipping_point(fit_of(trial)))
})

test_that("no shift takes the risk of the lost outside 0 to 1", {
  trial <- lost_trial()
  trial$y <- ifelse(seq_along(trial$y) %% 50 == 0, NA, 1 * (trial$x1 + 3 * trial$treat > 1.5))
  points <- tipping_point(quietly(fit_of(trial, response = ~1)))
  expect_identical(tidy(points)$shift, c(NA_real_, NA_real_))
  expect_printed(points)
})

test_that("what response weights cannot do is refused, with a way out", {
  trial <- transform(lost_trial(), round = seq_along(y) %% 2, years = w)
  expect_refusal(fit_of(trial, response = ~1, periods = round, baseline = FALSE))
  expect_refusal(fit_of(trial, response = ~1, scale = "win_difference"))
  expect_refusal(fit_of(transform(trial, y = round(abs(y))), response = ~1, exposure = years))
  expect_refusal(fit_of(trial, response = ~y))
  expect_refusal(estimate_cace(visits(v1, y) ~ treat, trial, treat, cluster))
  expect_refusal(randomization_test(fit_of(trial, response = ~1)))
  expect_refusal(fit_of(transform(trial, y = replace(y, treat == 1, NA)), response = ~1))
  expect_refusal(fit_of(transform(trial, w = replace(w, is.na(y), NA)), weights = w, response = ~1))
  known_if_lost <- transform(trial, why = ifelse(is.na(y), x1, NA))
  expect_notice(quietly(fit_of(known_if_lost, response = ~why)), "uncovered")
})

test_that("a saved fit keeps its visits, its tipping point and its plots", {
  skip_if_not_installed("ggplot2")
  fit <- quietly(fit_of(lost_trial(), formula = visits(v1, v2, y) ~ treat))
  path <- tempfile()
  saveRDS(fit, path)
  saved <- readRDS(path)
  expect_identical(tidy(tipping_point(saved)), tidy(tipping_point(fit)))
  means <- drawn(plot(saved), "GeomPointrange")[[1]]
  expect_close(unname(c(tapply(means$y, round(means$x), diff))), unname(coef(fit)))
  expect_length(drawn(plot(tipping_point(saved)), "GeomPoint"), 2)
})
