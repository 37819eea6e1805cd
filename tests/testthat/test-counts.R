# Rows that count events over person-time, or successes among persons.

counted_trial <- function(...) {
  trial <- make_trial(...)
  trial$n <- sample(0:6, nrow(trial), replace = TRUE)
  trial$k <- rbinom(nrow(trial), trial$n, plogis(trial$y - 1))
  trial$k[which(trial$n > 0)[1:3]] <- NA
  trial$x1[4:9] <- NA
  trial
}

persons_of <- function(trial) {
  persons <- trial[rep(seq_len(nrow(trial)), trial$n), ]
  persons$k <- as.numeric(sequence(trial$n) <= persons$k)
  persons
}

test_that("counts give every result of their persons' own rows", {
  trial <- counted_trial()
  trial$many <- factor(sample(8, nrow(trial), replace = TRUE))
  results <- function(data, ...) {
    fit <- quietly(fit_of(data, formula = k ~ treat, weights = "w", ...))
    description <- describe_trial(fit)
    list(
      tidy(fit), glance(fit), summary(fit)[c("arms", "by_arm")], sum(summary(fit)$dropped$rows),
      description[c("arms", "design", "attrition", "losses")], tidy(check_balance(fit))
    )
  }
  for (options in list(
    list(covariates = ~ x1 + many, se_type = "CR2"),
    list(covariates = ~x1, missing_covariates = "impute", estimand = "cluster", se_type = "CR1"),
    list(covariates = ~group, slopes = "arm", scale = "odds_ratio")
  )) {
    expect_equal(
      do.call(results, c(list(trial, trials = "n"), options)),
      do.call(results, c(list(persons_of(trial)), options)),
      tolerance = 1e-9
    )
  }
})

test_that("without clusters, each row of counts is one", {
  trial <- counted_trial(list(c(9, 9), c(8, 7)), sizes = 1)
  short <- quietly(estimate_ate(k ~ treat, trial, blocks = block, trials = n, se_type = "CR2"))
  long <- quietly(fit_of(persons_of(trial), formula = k ~ treat, se_type = "CR2"))
  expect_equal(list(tidy(short), glance(short)), list(tidy(long), glance(long)))
  expect_match(printed(short), paste(nobs(long), "persons in"))
})

test_that("exposure makes the outcome a rate, weighted by the time", {
  trial <- transform(counted_trial(), time = n / 3)
  fit <- quietly(fit_of(trial,
    formula = k ~ treat, weights = w, covariates = ~x2, exposure = time, se_type = "design"
  ))
  seen <- transform(trial[!is.na(trial$k) & trial$time > 0, ], y = k / time, w = w * time)
  expect_close(key_numbers(fit), dense_fit(seen, ~x2, "w")$numbers)
  expect_close(
    summary(fit)$by_arm[c("events", "exposure")], rowsum(seen[c("k", "time")], seen$treat)
  )
  expect_notice(fit, "rows")
  expect_refusal(effect_sizes(fit))
})

test_that("impossible counts are refused, with their rows", {
  trial <- transform(make_trial(), k = 1, n = 2)
  counts <- function(...) fit_of(transform(trial, ...), formula = k ~ treat, trials = n)
  expect_refusal(counts(k = replace(k, 3, 5)))
  expect_refusal(counts(k = k / n))
  expect_refusal(counts(n = replace(n, 2, -1)))
  rates <- function(...) fit_of(transform(trial, ...), formula = k ~ treat, exposure = n)
  expect_refusal(rates(n = replace(n, 4, 0)))
  expect_refusal(rates(k = -k))
  expect_refusal(fit_of(trial, exposure = w, trials = n))
})
