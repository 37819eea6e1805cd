with_attrition <- function(trial = make_trial(), lost = c(0.3, 0.1)) {
  trial$y[runif(nrow(trial)) < lost[trial$treat + 1]] <- NA
  trial
}

bounds_of <- function(data, ..., formula = y ~ treat) {
  attrition_bounds(formula, data, clusters = "cluster", blocks = "block", ...)
}

bound_numbers <- function(...) unlist(tidy(quietly(bounds_of(...)))[2:8])

# Sorts and trims. `treat` is NA in further arms, which count only towards the blocks' sizes.
trimmed_bounds <- function(trial, w = 1) {
  clusters_in <- function(...) ave(trial$cluster, ..., FUN = function(x) length(unique(x)))
  trial$r <- w * clusters_in(trial$block) / clusters_in(trial$block, paste(trial$treat))
  arms <- lapply(split(trial, trial$treat), function(arm) {
    stats::na.omit(data.frame(y = arm$y, share = arm$r / sum(arm$r)))
  })
  rate <- min(vapply(arms, function(arm) sum(arm$share), 0))
  mean_of <- function(arm, sign) {
    arm <- arm[order(sign * arm$y), ]
    sum(diff(c(0, pmin(cumsum(arm$share), rate))) * arm$y) / rate
  }
  c(mean_of(arms[[2]], 1) - mean_of(arms[[1]], -1), mean_of(arms[[2]], -1) - mean_of(arms[[1]], 1))
}

test_that("the bounds equal sorting and trimming, with blocks, weights, ties and either arm", {
  for (layout in list(mixed_layout, paired_layout, list(c(5, 7)))) {
    for (lost in list(c(0.3, 0.1), c(0.1, 0.4))) {
      trial <- with_attrition(make_trial(layout), lost)
      # A block with no respondent in one arm still counts.
      trial$y[trial$cluster == 1] <- NA
      for (shape in list(identity, round, function(y) y > 0.5)) {
        shaped <- transform(trial, y = shape(y))
        expect_close(bound_numbers(shaped, weights = w)[1:2], trimmed_bounds(shaped, shaped$w))
      }
      evenly <- 1 / ave(trial$w, trial$cluster, FUN = length)
      expect_close(bound_numbers(trial, estimand = "cluster")[1:2], trimmed_bounds(trial, evenly))
    }
  }
})

test_that("a cluster or block counts by its share of respondents, and the printout says so", {
  # In each arm, the effect is 1 where all respond and 0 where a quarter do: 0.8, and not 0.5.
  trial <- expand.grid(person = 1:8, treat = 0:1, copy = 1:3, block = 1:2)
  trial <- trial[trial$block == 2 | trial$person <= 4, ]
  trial$cluster <- interaction(trial$treat, trial$copy, trial$block)
  trial$y <- ifelse(trial$block == 2 & trial$person > 2, NA, trial$treat * (trial$block == 1))
  for (estimand in c("cluster", "block")) {
    bounds <- quietly(bounds_of(trial, estimand = estimand))
    expect_close(tidy(bounds)[c("bound.low", "bound.high")], c(0.8, 0.8))
    expect_match(printed(bounds), paste0(estimand, "s count in proportion to the share of their"))
    expect_no_match(printed(bounds), "same total weight")
  }
})

test_that("the errors are the Hajek fit's for the linearized outcome, and give the interval", {
  trial <- with_attrition(make_trial(list(c(6, 6)), sizes = 20:40), c(0.45, 0.1))
  table <- tidy(bounds_of(trial, alpha = 0.1))
  responded <- !is.na(trial$y)
  rate <- mean(responded[trial$treat == 0])
  q <- sort(trial$y[trial$treat == 1], TRUE)[ceiling(rate * sum(trial$treat))]
  linearized <- ifelse(trial$treat, pmax(trial$y - q, 0), trial$y - q + table$bound.high)
  trial$y <- ifelse(responded, linearized / rate, 0)
  expect_close(table[c("std.error.high", "df")], numbers_of(trial, model = "hajek")[2:3])
  critical <- (table$conf.high - table$bound.high) / table$std.error.high
  gap <- (table$bound.high - table$bound.low) / max(table$std.error.low, table$std.error.high)
  expect_equal(pt(critical + gap, table$df) - pt(-critical, table$df), 0.9)
  expect_equal(table$conf.low, table$bound.low - critical * table$std.error.low)
  expect_equal(table$trimmed.share, 1 - rate / mean(responded[trial$treat == 1]))
  expect_identical(table$trimmed.arm, "1")
})

test_that("with nothing lost, the bounds and their interval are the Hajek fit's", {
  trial <- make_trial(mixed_layout)
  fit <- tidy(fit_of(trial, weights = w, model = "hajek"))
  expect_close(
    bound_numbers(trial, weights = w),
    fit[c("estimate", "estimate", "std.error", "std.error", "df", "conf.low", "conf.high")]
  )
  expect_printed(bounds_of(trial), notices = "complete")
})

test_that("the bounds follow the outcome's units and sign, and not the rows' order or chunks", {
  skip_if_not_installed("withr")
  trial <- with_attrition(lost = c(0.25, 0.2))
  plain <- bound_numbers(trial)
  expect_close(bound_numbers(transform(trial, y = y + 1e9)), plain, 1e-5)
  mirrored <- plain[c(2, 1, 4, 3, 5, 7, 6)] * c(-1, -1, 1, 1, 1, -1, -1)
  expect_close(bound_numbers(trial, control = 1), mirrored)
  expect_close(bound_numbers(transform(trial, y = -1e-12 * y))[-5] * 1e12, mirrored[-5])
  expect_equal(tidy(bounds_of(trial), conf.level = 0.8), tidy(bounds_of(trial, alpha = 0.2)))
  withr::local_options(designate.chunk_rows = 7)
  expect_close(bound_numbers(trial[order(trial$x1), ]), plain)
})

test_that("arms, outcomes, subgroups and dropped blocks are as for a fit", {
  trial <- make_arms(list(c(3, 2, 4), c(2, 4, 2), c(3, 0, 3)), sizes = 15:25)
  trial$y[runif(nrow(trial)) < ifelse(trial$arm == "A", 0.1, 0.3)] <- NA
  expect_warns(bounds <- bounds_of(trial, formula = cbind(x1, y) ~ arm, by = group))
  table <- subset(tidy(bounds), outcome == "y")
  expect_equal(nrow(table), 6)
  for (i in 1:6) {
    own <- two_arms(trial[trial$group == table$subgroup[i], ], table$term[i], "control")
    expect_close(table[i, 2:3], trimmed_bounds(own))
  }
  expect_false(grepl("missing y", printed(bounds)))
  alone <- transform(with_attrition(), cluster = seq_along(y))
  expect_close(tidy(attrition_bounds(y ~ treat, alone, blocks = block))[2:8], bound_numbers(alone))
})

test_that("what cannot be bounded is refused, or is NA with its reason", {
  trial <- with_attrition()
  expect_refusal(bounds_of(trial, covariates = ~x1))
  expect_refusal(attrition_bounds(fit_of(trial)))
  expect_refusal(bounds_of(transform(trial, y = factor(y > 0))))
  trial$gone <- ifelse(trial$treat == 1, NA, trial$y)
  expect_refusal(bounds_of(trial, formula = gone ~ treat))
  table <- tidy(quietly(bounds_of(trial, formula = cbind(y, gone) ~ treat)))
  expect_identical(is.na(table$reason), !is.na(table$conf.low))
  trial$w[is.na(trial$y)][1:3] <- c(0, NA, NA)
  expect_warns(bounds_of(trial, weights = w))
  skip_if_not_installed("dbplyr")
  expect_refusal(bounds_of(dbplyr::lazy_frame(trial)))
})

test_that("the interval covers an effect that lies at a bound, even if the wrong arm is trimmed", {
  spending <- function(v) pmax(0, v - 0.5)^2
  cases <- list(
    list(layout = list(c(15, 15)), gap = 0, shape = identity),
    list(layout = list(c(15, 15)), gap = 0.15, shape = round),
    list(layout = rep(list(c(1, 1)), 15), gap = 0.15, shape = function(v) v > 0),
    list(layout = list(c(20, 20)), gap = 0.04, shape = spending)
  )
  for (case in cases) {
    trial <- make_trial(case$layout, sizes = 30:60)
    latent <- 0.1 * trial$x2 + rnorm(nrow(trial))
    if_treated <- trial$x1 > stats::quantile(trial$x1, 0.2)
    # Those whom only treatment keeps have the highest outcomes.
    always <- if_treated & rank(ifelse(if_treated, -latent, Inf)) > case$gap * nrow(trial)
    truth <- mean((case$shape(latent + 0.2) - case$shape(latent))[always])
    missed <- replicate(rerandomizations / 2, {
      trial$treat <- reassigned(trial)
      trial$y <- case$shape(latent + 0.2 * trial$treat)
      trial$y[!ifelse(trial$treat == 1, if_treated, always)] <- NA
      limits <- bound_numbers(trial)[6:7]
      truth < limits[1] || truth > limits[2]
    })
    expect_lt(mean(missed), 0.05 + 3 * sqrt(0.05 * 0.95 / length(missed)))
  }
})
