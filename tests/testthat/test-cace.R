with_receipt <- function(take_up, layout = list(c(6, 6), c(5, 7))) {
  trial <- make_trial(layout)
  trial$took <- rbinom(nrow(trial), 1, 0.1 + take_up * trial$treat)
  transform(trial, y = y + took)
}

cace_of <- function(trial, ...) estimate_cace(y ~ treat, trial, took, "cluster", "block", ...)

test_that("the restricted complier effect is two-stage least squares", {
  skip_if_not_installed("estimatr")
  trial <- with_receipt(0.7)
  trial$took[1:3] <- NA
  peer <- estimatr::iv_robust(y ~ took + x1 + factor(block) | treat + x1 + factor(block), trial,
    weights = w, clusters = cluster, se_type = "stata"
  )
  fit <- cace_of(trial, weights = w, covariates = ~x1, model = "restricted", se_type = "CR1")
  expect_close(
    key_numbers(fit), c(peer$coefficients["took"], peer$std.error["took"], peer$df["took"])
  )
})

test_that("under every model it is the ratio of two effects, with the remainder's standard error", {
  for (options in list(list(), list(bound = TRUE), list(se_type = "CR2"), list(model = "hajek"))) {
    trial <- with_receipt(0.7)
    effect <- function(values) {
      do.call(numbers_of, c(list(transform(trial, y = values), covariates = ~x1), options))
    }
    stage <- effect(trial$took)
    ratio <- effect(trial$y)[1] / stage[1]
    fit <- do.call(cace_of, c(list(trial, covariates = ~x1), options))
    expect_close(
      key_numbers(fit), c(ratio, effect(trial$y - ratio * trial$took)[2] / stage[1], stage[3])
    )
    expect_close(key_numbers(first_stage(fit)), stage)
  }
})

test_that("the Anderson-Rubin set ends where the test of the remainder has p = alpha", {
  shapes <- vapply(c(0.7, 0.3, 0.15, 0.1, 0.05), function(take_up) {
    trial <- transform(with_receipt(take_up), y = y + 2 * treat)
    p_value <- function(effect) {
      tidy(quietly(fit_of(transform(trial, y = y - effect * took))))$p.value
    }
    set <- first_stage(quietly(cace_of(trial)))
    expect_close(vapply(c(set$ar.low, set$ar.high), p_value, 0), c(0.05, 0.05))
    expect_identical(p_value((set$ar.low + set$ar.high) / 2) < 0.05, set$ar.outside)
    set$ar.outside
  }, NA)
  expect_setequal(shapes, c(TRUE, FALSE))
})

test_that("the interval inverts ordinary fits at any level, and the test is that of assignment", {
  settings <- list(
    list(), list(se_type = "design", bound = TRUE), list(model = "hajek", aggregate = TRUE),
    list(se_type = "CR2", weights = "w"), list(slopes = "arm")
  )
  for (options in settings) {
    trial <- with_receipt(0.6)
    options <- c(options, covariates = ~x1)
    ordinary <- function(b) {
      tidy(quietly(do.call(fit_of, c(list(transform(trial, y = y - b * took)), options))))
    }
    fit <- quietly(do.call(cace_of, c(list(trial), options)))
    expect_close(tidy(fit)[c("statistic", "p.value")], ordinary(0)[c("statistic", "p.value")])
    for (level in c(0.95, 0.8)) {
      limits <- confint(fit, level = level)
      expect_close(vapply(limits, function(b) ordinary(b)$p.value, 0), rep(1 - level, 2))
    }
    grid <- coef(fit) + seq(-3, 3, by = 0.75) * diff(c(limits)) / 2
    kept <- vapply(grid, function(b) ordinary(b)$p.value > 0.2, NA)
    expect_identical(kept, grid > limits[1] & grid < limits[2])
  }
})

test_that("a rare outcome has the test of assignment, and an interval that agrees with it", {
  trial <- with_receipt(0.7)
  takers <- which(trial$took * trial$treat == 1)
  trial$y <- as.numeric(seq_len(nrow(trial)) %in% takers[c(1, 30, 60)])
  fit <- quietly(cace_of(trial))
  p <- tidy(quietly(fit_of(trial)))$p.value
  expect_close(tidy(fit)$p.value, p)
  expect_lt(abs(confint(fit, level = 1 - p)[1]), 1e-10)
  expect_close(contrast_effects(fit, 1)[2:8], tidy(fit)[2:8])
})

test_that("a set that is no bounded interval has infinite limits, and is described", {
  trial <- transform(make_trial(), took = as.numeric(x1 + 0.2 * treat > 0))
  trial$took <- ave(trial$took, trial$treat, trial$block, FUN = function(x) x - mean(x)) +
    0.01 * trial$treat
  everything <- quietly(cace_of(transform(trial, y = took + x2 / 100)))
  two_rays <- quietly(cace_of(transform(trial, y = y + 5 * treat)))
  for (fit in list(everything, two_rays)) {
    expect_identical(c(confint(fit)), c(-Inf, Inf))
    expect_true(has_notice(fit, "unbounded"))
    expect_identical(effect_sizes(fit)$conf.high, Inf)
    expect_identical(contrast_effects(fit, 2)$conf.low, -Inf)
    expect_match(format_effect(fit), "unbounded")
    expect_printed(impact_table(fit))
  }
  expect_printed(everything, notices = "unbounded")
  expect_printed(two_rays, notices = "unbounded")
  expect_lt(tidy(two_rays)$p.value, 0.05)
  expect_warns(cace_of(trial, interval = "wald"))
})

test_that("the Wald interval is there by name, and a saved fit keeps it", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))$complier
  for (fit in list(cace_of(with_receipt(0.7), interval = "wald"), saved)) {
    for (table in list(tidy(fit, conf.level = 0.9), tidy(contrast_effects(fit, 1), TRUE, 0.9))) {
      expect_close(table$conf.high, table$estimate + qt(0.95, table$df) * table$std.error)
      expect_close(table$statistic, table$estimate / table$std.error)
    }
  }
})

test_that("effect sizes and lmtest show the same set and test", {
  skip_if_not_installed("lmtest")
  fit <- quietly(cace_of(with_receipt(0.6), by = ~ w > 1))
  sizes <- effect_sizes(fit)
  expect_close(sizes$p.value, tidy(fit)$p.value)
  expect_close(sizes$conf.low * sizes$sd, confint(fit)[, 1])
  expect_close(tidy(sizes[2, ], conf.level = 0.8)$conf.low * sizes$sd[2], confint(fit, 2, 0.8)[1])
  expect_close(lmtest::coeftest(fit)[, 4], tidy(fit)$p.value)
  expect_close(lmtest::coefci(fit, level = 0.8), confint(fit, level = 0.8))
})

# Two subgroups that share no cluster, with a weak first stage in one.
two_groups <- function() {
  trial <- make_trial(list(c(12, 12), c(12, 12)))
  trial$took <- rbinom(nrow(trial), 1, 0.1 + c(0.7, 0.25)[trial$block] * trial$treat)
  transform(trial, y = y + took * 3 * block)
}

test_that("a contrast's test is the least sum of squared t statistics that it allows", {
  trial <- two_groups()
  fit <- quietly(estimate_cace(y ~ treat, trial, took, cluster, by = block))
  # The variance of the effect on y - b * took is quadratic in b.
  squared_t <- lapply(split(trial, trial$block), function(own) {
    at <- sapply(-1:1, function(b) {
      key_numbers(quietly(estimate_ate(I(y - b * took) ~ treat, own, cluster)))
    })
    variance <- solve(outer(-1:1, 0:2, `^`), at[2, ]^2)
    function(b) (at[1, 2] + b * (at[1, 3] - at[1, 2]))^2 / c(outer(b, 0:2, `^`) %*% variance)
  })
  grid <- tan(seq(-1.57, 1.57, length.out = 2e5))
  least <- function(gap) sqrt(min(squared_t[[1]](grid) + squared_t[[2]](grid + gap)))
  contrast <- tidy(contrast_effects(fit, c(-1, 1)), conf.level = 0.8)
  expect_close(
    vapply(c(0, contrast$conf.low, contrast$conf.high), least, 0),
    c(abs(contrast$statistic), rep(qt(0.9, contrast$df), 2)), 1e-5
  )
})

test_that("with a weak first stage, the set covers where the Wald interval does not", {
  set.seed(4)
  level <- rnorm(40)
  trial <- data.frame(cluster = rep(1:40, each = 5))
  trial$inclined <- level[trial$cluster] + rnorm(200, sd = 0.2)
  covered <- replicate(200, {
    trial$treat <- sample(rep(0:1, 20))[trial$cluster]
    trial$took <- trial$inclined + 0.15 * trial$treat
    trial$y <- trial$took + 3 * trial$inclined + level[41 - trial$cluster] / 2
    fit <- quietly(estimate_cace(y ~ treat, trial, took, cluster))
    with(c(tidy(fit), first_stage(fit)[c("ar.low", "ar.high", "ar.outside")]), c(
      set = (ar.low <= 1 && 1 <= ar.high) != ar.outside, shown = conf.low <= 1 && 1 <= conf.high,
      wald = abs(estimate - 1) < qt(0.975, df) * std.error
    ))
  })
  expect_gt(min(rowMeans(covered)[c("set", "shown")]), 0.92)
  expect_lt(mean(covered["wald", ]), 0.8)
})

test_that("full compliance gives the effect of assignment, and none is an error", {
  trial <- transform(make_trial(), took = treat)
  fit <- cace_of(trial)
  expect_close(key_numbers(fit), numbers_of(trial))
  expect_close(first_stage(fit)[c("ar.low", "ar.high")], confint(fit))
  expect_refusal(cace_of(transform(trial, took = 1)))
  expect_refusal(estimate_cace(y ~ treat, trial))
  expect_refusal(cace_of(trial, covariates = ~took))
  expect_refusal(randomization_test(fit))
  expect_refusal(first_stage(fit_of(trial)))
})

test_that("complier effects for several outcomes covary as their difference requires", {
  trial <- transform(with_receipt(0.7), z = y^2)
  both <- estimate_cace(cbind(y, z) ~ treat, trial, took, cluster, block)
  expect_close(
    contrast_effects(both, c(1, -1))[2:8], tidy(cace_of(transform(trial, y = y - z)))[2:8]
  )
})
