# Plans for non-inferiority, for equivalence and for a population of blocks.

plain_error <- function(clusters) sqrt(4 * (0.15 + 0.85 / 25) / clusters)

plain_plan <- function(..., clusters = 40) {
  detectable_effect(clusters = clusters, size = 25, icc = 0.15, ...)
}

# The chance that a t interval lies between two margins, over the quantiles of its variance.
between_margins <- function(effect, margins, error, df) {
  half <- qt(0.975, df) * sqrt(qchisq(ppoints(2e5), df) / df)
  limits <- (margins - effect) / error
  mean(pmax(0, pnorm(limits[2] - half) - pnorm(limits[1] + half)))
}

test_that("non-inferiority has the power of the one-sided noncentral t", {
  expected <- pt(qt(0.975, 38), 38, c(0.05, 0.3, 0.4) / plain_error(40), lower.tail = FALSE)
  expect_close(plain_plan(effect = c(-0.25, 0, 0.1), margin = -0.3)$power, expected)
  expect_close(plain_plan(effect = c(0.25, 0, -0.1), margin = 0.3)$power, expected)
  expect_close(plain_plan(effect = c(-0.5, 0, 0.2), margin = -0.3, take_up = 0.5)$power, expected)
  expect_identical(
    required_clusters(margin = -0.25, size = 25, icc = 0.15)$clusters,
    required_clusters(effect = 0.25, size = 25, icc = 0.15)$clusters
  )
})

test_that("equivalence allows for intervals that are too wide to fit between the margins", {
  for (clusters in c(6, 10, 40)) {
    expected <- between_margins(0.1, c(-0.6, 0.8), plain_error(clusters), clusters - 2)
    asked <- function(...) plain_plan(clusters = clusters, effect = 0.1, margin = c(0.8, -0.6), ...)
    expect_close(asked()$power, expected, 1e-4)
    expect_lt(abs(asked(size_cv = 1e-4)$power - expected), 0.01)
  }
})

test_that("the effect that is found has the power, on every scale and with a schedule", {
  plans <- list(
    list(margin = -0.2), list(margin = c(-0.4, 0.5), sd = 0.8, take_up = 0.9),
    list(margin = 0.1, control_risk = 0.3), list(margin = c(-0.2, 0.2), control_risk = 0.3),
    list(margin = 0.7, control_risk = 0.3, scale = "ratio", take_up = 0.8),
    list(margin = c(0.4, 2.5), control_risk = 0.3, scale = "odds_ratio"),
    list(margin = 1.4, control_risk = 0.3, scale = "hazard_ratio"),
    list(margin = c(-0.3, 0.3), schedule = stepped_wedge(4))
  )
  for (plan in plans) {
    asked <- function(...) do.call(plain_plan, c(plan, clusters = 80, list(...)))
    found <- asked(power = 0.7)
    expect_identical(nrow(found), length(plan$margin))
    expect_close(asked(effect = found$effect)$power, rep(0.7, nrow(found)), 1e-6)
    expect_length(protocol_text(found), 1)
  }
  expect_identical(plain_plan(margin = c(-0.1, 0.1))$effect, c(NA_real_, NA_real_))
})

test_that("a binary margin has the power that all the possible counts give", {
  risks <- (0:150) / 150
  chances <- outer(dbinom(0:150, 150, 0.2), dbinom(0:150, 150, 0.2))
  errors <- sqrt(outer((1 - risks) / risks, (1 - risks) / risks, "+") / 149)
  upper <- log(outer(risks, risks, "/")) + qt(0.975, 298) * errors
  planned <- detectable_effect(
    clusters = 300, size = 1, icc = 0, control_risk = 0.2, scale = "ratio", effect = 1, margin = 1.8
  )
  expect_lt(abs(planned$power - sum(chances[which(upper < log(1.8))])), 0.01)
})

test_that("a fit alone gives its own power against a margin", {
  fit <- fit_of(make_trial())
  own <- tidy(fit)
  expect_close(
    detectable_effect(fit, effect = 0, margin = c(-1.5, 2))$power,
    between_margins(0, c(-1.5, 2), own$std.error, own$df), 1e-4
  )
  expect_refusal(detectable_effect(fit, effect = -2, margin = -1), "does not lie above")
})

test_that("a margin that makes no sense is refused", {
  needed <- function(...) required_clusters(size = 25, icc = 0.05, ...)
  expect_refusal(needed(margin = 0), "stands for no effect")
  expect_refusal(needed(margin = 1, control_risk = 0.2, scale = "ratio"), "stands for no effect")
  expect_refusal(needed(margin = -0.1, control_risk = 0.2, scale = "ratio"), "it is a ratio")
  expect_refusal(needed(margin = 1.25, control_risk = 0.2), "a difference in risk")
  expect_refusal(needed(margin = 0.8, control_risk = 0.3), "outside 0 to 1")
  expect_refusal(needed(margin = c(0.1, 0.2)), "below 0 and the other above")
  expect_refusal(needed(margin = c(-1, 1, 2)), "one number for non-inferiority")
  expect_refusal(needed(margin = "0.1"), "must be numbers")
  expect_refusal(needed(margin = 0.2, effect = 0.3), "does not lie below")
  expect_refusal(needed(margin = c(-0.2, 0.2), effect = -0.2), "does not lie between")
})

test_that("protocols and plots keep the margin", {
  plan <- required_clusters(margin = 0.05, control_risk = 0.2, size = 50, icc = c(0.01, 0.02))
  expect_identical(tidy(plan)$margin, c(0.05, 0.05))
  expect_match(
    protocol_text(plan[2, ]), "non-inferiority.*wholly below the margin of 5 percentage points"
  )
  skip_if_not_installed("ggplot2")
  plan <- plain_plan(effect = 0, margin = c(-0.4, 0.5))
  curve <- plot(plan)$data[c(10, 60, 100), ]
  expected <- sapply(curve$effect, between_margins, c(-0.4, 0.5), plain_error(40), 38)
  expect_close(curve$power, expected, 1e-4)
  curve <- subset(plot(plan, against = "clusters")$data, clusters == 60)
  expect_close(curve$power, between_margins(0, c(-0.4, 0.5), plain_error(60), 58), 1e-4)
})

site_power <- function(blocks, each, spread, effect = 0.3) {
  power.t.test(blocks, effect, sqrt(plain_error(each)^2 + spread^2),
    type = "one.sample", strict = TRUE
  )$power
}

test_that("a population of equal blocks has the power of the one-sample t test", {
  sites <- function(...) plain_plan(effect = 0.3, se_type = "blocks", ...)
  spreads <- c(0, 0.2)
  expect_close(sites(blocks = 5, block_effect_sd = spreads)$power, site_power(5, 8, spreads))
  expect_close(
    plain_plan(effect = 3, sd = 10, se_type = "blocks", blocks = 5, block_effect_sd = 2)$power,
    site_power(5, 8, 0.2)
  )
  # These are sampled, and the last two are scaled up from smaller trials.
  for (design in list(c(5, 8, 0.1), c(4, 500, 0.15), c(200, 4, 1.5))) {
    sampled <- sites(
      clusters = design[1] * design[2], blocks = design[1], block_effect_sd = design[3],
      size_cv = 1e-4
    )
    expect_lt(abs(sampled$power - do.call(site_power, as.list(design))), 0.015)
    expect_close(sampled$df, design[1] - 1, 1e-4)
  }
})

test_that("the number of blocks is found from their size", {
  needed <- function(...) required_clusters(effect = 0.3, size = 25, icc = 0.15, ...)
  plan <- needed(block_size = 6, se_type = "blocks", block_effect_sd = 0.2)
  expect_equal(plan$blocks, 2 + which(site_power(3:99, 6, 0.2) >= 0.8)[1])
  expect_match(protocol_text(plan), "population of blocks.*between blocks is taken as 0.2 standard")
  expect_refusal(needed(blocks = 4, se_type = "blocks", block_effect_sd = 0.3), "too few of them")
  expect_refusal(needed(blocks = 2, se_type = "blocks"), "three or more")
  expect_refusal(plain_plan(block_size = 20, se_type = "blocks"), "three or more")
  expect_refusal(needed(blocks = 4, block_effect_sd = 0.2), "applies only with")
  expect_refusal(needed(blocks = 4, se_type = "blocks", schedule = crossover()), "over time")
  expect_refusal(needed(se_type = "CR2"), "must be one of")
})

test_that("a fit for a population of blocks gives a plan for one", {
  set.seed(1)
  trial <- simulate_trial(150, 8, size = 10, size_sdlog = 0, icc = 0.1, block_effect_sd = 0.6)
  fit <- fit_of(trial, formula = y ~ treatment, se_type = "blocks")
  expect_identical(detectable_effect(fit, se_type = "blocks")$df, tidy(fit)$df)
  plan <- detectable_effect(fit, clusters = 1200)
  expect_close(plan[c("block_size", "block_effect_sd")], c(8, test_heterogeneity(fit)$sd))
  expect_close(plan[c("std.error", "df")], tidy(fit)[c("std.error", "df")], 1e-3)
  expect_lt(abs(plan$icc - 0.1), 0.02)
  expect_null(detectable_effect(fit, se_type = "calibrated")[["block_effect_sd"]])
  default <- fit_of(trial, formula = y ~ treatment)
  expect_identical(
    required_clusters(default, effect = 0.2, se_type = "blocks")$blocks,
    required_clusters(fit, effect = 0.2)$blocks
  )
})
