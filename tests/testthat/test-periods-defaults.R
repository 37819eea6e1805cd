# The defaults over time: the baseline, the model, durations, lone clusters and few events.

# One person in each of 24 clusters and some periods, whose outcome is the duration of treatment.
exact_wedge <- function(periods = 1:5, starts = 2:5) {
  withr::local_seed(1)
  trial <- expand.grid(cluster = 1:24, period = periods, block = 1)
  trial$duration <- pmax(0, trial$period - rep_len(starts, 24)[trial$cluster] + 1)
  trial$treat <- as.numeric(trial$duration > 0)
  trial$y <- trial$duration + trial$period^2 + rnorm(nrow(trial), sd = 1e-4)
  trial
}

expect_durations <- function(fit, durations) {
  effects <- quietly(effects_over_time(fit))
  expect_equal(as.character(effects$duration), c(durations, "mean"))
  expect_close(effects$estimate, c(durations, mean(durations)), 1e-3)
}

test_that("no trend changes the estimate, whichever periods a sequence lacks", {
  incomplete <- rbind(c(0, NA, 1, 1, NA, NA), c(0, 0, NA, 1, 1, NA), c(NA, 0, 0, 0, NA, 1))
  for (schedule in list(stepped_wedge(5, transition = 1), incomplete[c(1, 1, 2, 2, 3), ])) {
    trial <- make_periods(schedule, list(rep(1:5, 2), rep(1:5, 3)), gaps = 3)
    trending <- transform(trial, y = y + 50 * period^2 * block)
    expect_close(key_numbers(periods_fit(trending)), key_numbers(periods_fit(trial)), 1e-6)
    rows <- compared_rows(trial[!is.na(trial$treat), ])
    restricted <- periods_fit(trial, model = "restricted")
    expect_close(key_numbers(restricted), dense_over_time(rows, "base"))
  }
})

test_that("a baseline that few clusters have, or that does not vary, is left out and told", {
  trial <- make_periods(sequences = list(rep(1:3, 4)))
  without <- key_numbers(periods_fit(trial, baseline = FALSE))
  sparse <- periods_fit(subset(trial, period > 1 | cluster > 3))
  expect_close(key_numbers(sparse), without)
  expect_true("sparse_baseline" %in% pluck(sparse$notices, "kind", ""))
  constant <- periods_fit(transform(trial, y = replace(y, period == 1, 0.1)))
  expect_close(key_numbers(constant), without)
  expect_true("collinear_baseline" %in% pluck(constant$notices, "kind", ""))
})

test_that("the automatic model is restricted where a period's risk of bias is over 0.3", {
  for (sizes in list(10:12, c(2, 3, 30))) {
    trial <- make_periods(rbind(0:1, 0), rep(list(rep(1:2, c(2, 8))), 12), sizes)
    last <- aggregate(cbind(size = y) ~ cluster + block, trial[trial$period == 2, ], length)
    share <- tapply(last$size, last$block, sum)
    cv <- tapply(last$size, last$block, function(size) sd(size) / mean(size))
    risk <- sum(share * cv * (1 / 2 - 1 / 10)) / sqrt(sum(share^2 * (1 / 2 + 1 / 8)))
    expect_equal(risk > 0.3, max(sizes) == 30)
    expect_equal(glance(periods_fit(trial))$model, if (risk > 0.3) "restricted" else "interacted")
    named <- periods_fit(trial, model = "interacted")
    expect_equal("period_ratio_bias" %in% pluck(named$notices, "kind", ""), risk > 0.3)
  }
})

arm_file <- function() {
  trial <- make_periods(rbind(c(0, 0, 1, 1), 0), list(rep(1:2, 3), rep(1:2, c(2, 4))))
  trial$arm <- c("Counselling", "Control")[trial$sequence]
  trial$round <- paste("Round", trial$period)
  trial
}

arm_fit <- function(data, ...) {
  quietly(estimate_ate(y ~ arm, data, "cluster", "block", periods = "round", ...))
}

test_that("`baseline` names the rounds in which an arm is not yet treated", {
  trial <- arm_file()
  trial$x[seq(1, nrow(trial), 9)] <- NA
  rounds <- c("Round 1", "Round 2")
  for (options in list(list(), list(model = "mixed"), list(covariates = ~x, by = "sex"))) {
    expected <- do.call(periods_fit, c(list(trial), options))
    fit <- do.call(arm_fit, c(list(trial, baseline = rounds), options))
    expect_close(key_numbers(fit), key_numbers(expected))
    quietly(expect_close(effects_over_time(fit)$estimate, effects_over_time(expected)$estimate))
  }
  expected <- key_numbers(periods_fit(trial))
  fit <- arm_fit(trial, baseline = rounds)
  expect_close(key_numbers(quietly(update(fit, data = trial))), expected)
  blank <- transform(trial, arm = replace(arm, period < 3, NA))
  expect_close(key_numbers(arm_fit(blank, baseline = rounds)), expected)
  dated <- transform(trial, round = as.Date("2020-01-01") + period)
  for (days in list(as.Date("2020-01-01") + 1:2, c("2020-01-02", "2020-01-03"))) {
    expect_close(key_numbers(arm_fit(dated, baseline = days)), expected)
  }
  reversed <- transform(trial, arm = sequence, round = period - 2)
  expect_close(key_numbers(arm_fit(reversed, baseline = -1:0, control = 2)), expected)
  expect_close(key_numbers(periods_fit(trial, baseline = 1:2)), expected)
})

test_that("an arm that never changes needs `baseline`, which must name the first rounds", {
  trial <- arm_file()
  expect_refusal(arm_fit(trial))
  expect_refusal(arm_fit(trial, model = "mixed"))
  expect_refusal(arm_fit(trial, baseline = "Round 0"))
  expect_refusal(arm_fit(trial, baseline = "Round 2"))
  expect_refusal(arm_fit(trial, baseline = c(TRUE, FALSE)))
  expect_refusal(arm_fit(trial, baseline = NA))
  expect_refusal(arm_fit(transform(trial, round = period > 2), baseline = FALSE))
  expect_refusal(periods_fit(make_periods(), baseline = 1:2))
  later <- trial[trial$period > 2, ]
  expected <- key_numbers(quietly(fit_of(trial, subset = period > 2, periods = period)))
  expect_close(key_numbers(arm_fit(later, baseline = FALSE)), expected)
  expect_equal(glance(arm_fit(later, baseline = FALSE, model = "mixed"))$model, "mixed")
})

test_that("durations count the periods that a subset or missing values remove", {
  trial <- exact_wedge()
  fit <- function(data, ...) quietly(fit_of(data, periods = period, ...))
  expect_durations(fit(trial, subset = period >= 3), 1:3)
  expect_durations(fit(trial, subset = period != 3), 1:3)
  expect_durations(fit(transform(trial, y = replace(y, period == 2, NA))), 1:3)
  named <- transform(trial, period = factor(month.abb[period], month.abb))
  expect_durations(fit(named, subset = period != "Feb"), 1:3)
  nested <- transform(trial, block = cluster > 12, cluster = (cluster + cluster %/% 13) %% 13)
  expect_durations(fit(nested, subset = period >= 3, nest = TRUE), 1:3)
  # Another trial in the same file uses the same ids.
  both <- rbind(cbind(trial, own = TRUE), cbind(exact_wedge(starts = 5:2), own = FALSE))
  expect_durations(fit(both, subset = own), 1:3)
})

test_that("durations count the gaps in evenly spaced periods, and each block's own periods", {
  trial <- exact_wedge(c(1:3, 5:6), c(2, 99))
  for (periods in list(
    1:6, 3 * 0:5, paste("Week", 7:12), as.Date("2020-01-06") + 7 * 0:5,
    seq(as.Date("2020-01-01"), by = "month", length.out = 6), c(201911:201912, 202001:202004),
    paste0(rep(2015:2016, c(2, 4)), "Q", c(3:4, 1:4))
  )) {
    expect_durations(periods_fit(transform(trial, period = periods[period])), c(1, 2, 4, 5))
  }
  trial <- transform(exact_wedge(), block = cluster > 12)
  expect_durations(periods_fit(transform(trial, period = c(0, 1, 3, 6, 12)[period])), 1:3)
  dates <- with(trial, as.Date("2020-01-01") + 30 * period + 9 * block)
  expect_durations(periods_fit(transform(trial, period = dates)), 1:3)
})

test_that("a cluster whose start is hidden is left out of the durations, but a transition is not", {
  trial <- exact_wedge()
  hidden <- periods_fit(subset(trial, cluster != 1 | period != 2))
  expect_durations(hidden, 1:3)
  expect_printed(effects_over_time(hidden))
  expect_durations(periods_fit(subset(exact_wedge(1:6, c(2:5, 99, 99)), period != 3)), 1:5)
  waiting <- subset(exact_wedge(1:7, 3:6), period != rep_len(2:5, 24)[cluster])
  expect_durations(periods_fit(waiting, model = "mixed"), 1:5)
  arm <- function(...) quietly(arm_fit(arm_file(), subset = period > 2, ...))
  expect_refusal(effects_over_time(arm(baseline = FALSE)))
  named <- quietly(effects_over_time(arm(baseline = c("Round 1", "Round 2"))))
  expect_equal(as.character(named$duration), c(1:2, "mean"))
})

test_that("an effect that rests on one cluster has no interval, and a small share is added", {
  skip_if_not_installed("clubSandwich")
  trial <- make_periods(stepped_wedge(7), list(1:7), sizes = 5:6)
  fit <- periods_fit(trial, baseline = FALSE)
  expect_warns(effects <- effects_over_time(fit))
  expect_equal(is.na(effects$conf.low), 1:7 == 6)
  expect_false(anyNA(effects$estimate))
  expect_true(is.na(vcov(effects)[6, 6]))
  expect_equal(is.na(quietly(effects_over_time(fit, "period"))$p.value)[1:6], 1:6 %in% c(1, 6))

  units <- unit_means(compared_rows(trial))
  units$level <- factor((units$period - units$sequence) * units$treat)
  model <- lm(y ~ level + stratum, units, weights = weight)
  contrast <- stats::setNames(rep(1 / 6, 6), paste0("level", 1:6))
  x <- model.matrix(model)
  solver <- solve(crossprod(x, units$weight * x), t(units$weight * x))
  coefficients <- colMeans(solver[names(contrast), ])
  residuals <- diag(nrow(x)) - x %*% solver
  seen <- sum(vapply(1:7, FUN.VALUE = 0, function(j) {
    own <- units$cluster == j
    spectrum <- eigen(tcrossprod(residuals[own, ]), symmetric = TRUE)
    sum((coefficients[own] %*% spectrum$vectors[, spectrum$values > 1e-10])^2)
  })) / sum(coefficients^2)
  expect_lt(seen, 0.95)
  expected <- club_numbers(model, units, contrast) * c(1, 1 / sqrt(seen), 1)
  expect_close(key_numbers(effects[7, ]), expected)
})

test_that("an arm with few events adds one more event's step to the variance", {
  trial <- make_periods(sequences = list(rep(1:3, 6)))
  trial$y <- as.numeric(seq_len(nrow(trial)) %in% which(trial$treat & trial$period == 2)[1:3])
  rows <- compared_rows(trial)
  # Twice the outcome is not binary, and so has the plain variance.
  added <- function(result, ...) {
    result(periods_fit(trial, ...))$std.error[1]^2 -
      result(periods_fit(transform(trial, y = 2 * y)))$std.error[1]^2 / 4
  }
  expect_close(added(tidy), sum(1 / table(rows$treat)^2))
  by_period <- function(fit) quietly(effects_over_time(fit, "period"))
  expect_close(added(by_period), sum(1 / table(rows$treat[rows$period == 2])^2))
  trial$years <- 1
  expect_close(added(tidy, exposure = years), sum(1 / table(rows$treat)^2))
})

test_that("a database gives the same baseline rounds, durations and joined periods", {
  skip_if_not_installed("dbplyr")
  skip_if_not_installed("RSQLite")
  con <- DBI::dbConnect(RSQLite::SQLite())
  withr::defer(DBI::dbDisconnect(con))
  stored <- function(data) {
    DBI::dbWriteTable(con, "trial", data, overwrite = TRUE)
    table_of(con)
  }
  trial <- arm_file()
  expect_refusal(arm_fit(stored(trial)))
  expect_close(
    key_numbers(arm_fit(stored(trial), baseline = c("Round 1", "Round 2"), covariates = ~x)),
    key_numbers(periods_fit(trial, covariates = ~x)), 1e-6
  )
  rounded <- transform(trial, period = ifelse(sex == "f", period / 10, period * 0.1))
  expect_close(key_numbers(periods_fit(stored(rounded))), key_numbers(periods_fit(trial)), 1e-6)
  wedge <- transform(exact_wedge(), week = paste("Week", period + 7), cluster = paste(cluster))
  wedge$treat <- c("control", "letters")[wedge$treat + 1]
  expect_durations(quietly(fit_of(stored(wedge), subset = period >= 3, periods = week)), 1:3)
})

test_that("a fit of the first edition keeps its baseline, durations and errors", {
  skip_if_not_installed("clubSandwich")
  trial <- make_periods(stepped_wedge(4), list(c(1, rep(2:4, 3))))
  trial <- subset(trial, period != 3 & (period > 1 | cluster != 2))
  fit <- periods_fit(trial)
  fit$options$edition <- 1L
  units <- unit_means(compared_rows(trial))
  units$raw <- with(trial[trial$period == 1, ], tapply(y, cluster, mean))[paste(units$cluster)]
  units$lacks <- is.na(units$raw)
  units$raw[units$lacks] <- 0
  units$level <- factor(units$treat * (1 + (units$sequence == 1 & units$period == 4)))
  model <- lm(y ~ level + stratum + raw + lacks, units, weights = weight)
  effects <- quietly(effects_over_time(fit))
  expect_close(key_numbers(effects[2, ]), club_numbers(model, units, c(level2 = 1)))
})
