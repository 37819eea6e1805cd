crossover_rows <- rbind(c(0, 1, 0, 1), c(1, 0, 1, 0))
baseline_round <- rbind(c(0, 1, 1), c(0, 0, 0))

period_designs <- function() {
  list(
    wedge = make_periods(), gaps = make_periods(gaps = 6, seed = 2),
    crossover = make_periods(crossover_rows, list(rep(1:2, 3), rep(1:2, c(2, 4)))),
    rounds = make_periods(baseline_round, list(rep(1:2, 3), rep(1:2, c(2, 4))), gaps = 3, seed = 5)
  )
}

# The columns of the baseline that vary.
base_columns <- function(rows) Filter(function(name) var(rows[[name]]) > 0, "base")

test_that("the restricted model is CR2 on the weighted regression of unit means", {
  skip_if_not_installed("clubSandwich")
  for (trial in period_designs()) {
    units <- unit_means(compared_rows(trial, trial$w))
    terms <- c("treat", "stratum", "x", base_columns(units))
    model <- lm(reformulate(terms, "y"), units, weights = weight)
    fit <- periods_fit(trial, weights = w, covariates = ~x, model = "restricted", aggregate = TRUE)
    expect_close(key_numbers(fit), club_numbers(model, units, c(treat = 1)))
  }
})

test_that("the interacted model pools the strata's effects by their weights", {
  skip_if_not_installed("clubSandwich")
  for (trial in period_designs()[c("wedge", "crossover")]) {
    for (estimand in c("individual", "cluster", "block")) {
      weights <- trial$w / switch(estimand,
        individual = 1,
        cluster = ave(trial$w, trial$cluster, trial$period, FUN = sum),
        block = ave(trial$w, trial$block, trial$period, FUN = sum)
      )
      units <- unit_means(compared_rows(trial, weights))
      terms <- c("0", "stratum", "stratum:treat", base_columns(units))
      model <- lm(reformulate(terms, "y"), units, weights = weight)
      shares <- tapply(units$weight, units$stratum, sum) / sum(units$weight)
      names(shares) <- paste0("stratum", names(shares), ":treat")
      fit <- periods_fit(trial, weights = w, estimand = estimand)
      expect_equal(glance(fit)$model, "interacted")
      expect_close(key_numbers(fit), club_numbers(model, units, shares))
    }
  }
})

test_that("slopes fitted to persons give lm()'s estimate and the dense error", {
  for (trial in period_designs()) {
    rows <- compared_rows(trial, trial$w)
    covariates <- c("x", base_columns(rows))
    fit <- periods_fit(trial, weights = w, covariates = ~x, model = "restricted")
    terms <- c("treat", "interaction(block, period)", covariates)
    expect_close(coef(fit)[[1]], coef(lm(reformulate(terms, "y"), rows, weights = w))[["treat"]])
    expect_close(key_numbers(fit), dense_over_time(rows, covariates))
    without <- quietly(update(fit, data = trial, baseline = FALSE))
    expect_close(key_numbers(without), dense_over_time(rows, "x"))
  }
})

test_that("the mixed model is lmer()'s, with the calibrated error", {
  skip_if_not_installed("lme4")
  for (trial in period_designs()) {
    trial$stratum <- interaction(trial$block, trial$period, drop = TRUE)
    for (weight in list(rep(1, nrow(trial)), trial$w)) {
      trial$weight <- weight
      model <- lme4::lmer(y ~ treat + x + stratum + (1 | cluster), trial, weights = weight)
      fit <- periods_fit(trial, weights = weight, covariates = ~x, model = "mixed")
      expect_close(coef(fit)[[1]], lme4::fixef(model)[["treat"]], 1e-5)
      ratio <- lme4::getME(model, "theta")[[1]]^2
      expect_close(key_numbers(fit), dense_over_time(trial, "x", ratio), 1e-5)
    }
  }
})

test_that("the mixed model's weights on durations give its response to each duration's effect", {
  skip_if_not_installed("lme4")
  trial <- make_periods()
  trial$duration <- pmax(0, trial$period - trial$sequence)
  fit <- periods_fit(trial, blocks = NULL, model = "mixed")
  theta <- lme4::getME(lme4::lmer(y ~ treat + factor(period) + (1 | cluster), trial), "theta")
  precision <- solve(diag(nrow(trial)) + theta^2 * outer(trial$cluster, trial$cluster, "=="))
  x <- model.matrix(~ treat + factor(period), trial)
  on_rows <- solve(t(x) %*% precision %*% x, t(x) %*% precision)["treat", ]
  weights <- tapply(on_rows, trial$duration, sum)[-1]
  expect_close(fit$details[[1]]$duration_weights, as.vector(weights), 1e-5)
  expect_match(printed(fit), toString(sprintf("%.2f", weights)), fixed = TRUE)
  expect_printed(fit, notices = "negative_weights")
})

test_that("effects over time are those of one regression, with their covariance", {
  skip_if_not_installed("clubSandwich")
  trial <- make_periods()
  units <- unit_means(compared_rows(trial))
  fit <- periods_fit(trial, model = "restricted")
  levels <- list(duration = units$period - units$sequence, period = units$period)
  for (by in names(levels)) {
    units$level <- factor(levels[[by]] * units$treat)
    model <- lm(y ~ level + stratum + base, units, weights = weight)
    terms <- paste0("level", levels(units$level)[-1])
    effects <- quietly(effects_over_time(fit, by))
    expect_equal(as.character(effects[[by]]), c(levels(units$level)[-1], "mean"))
    contrasts <- list(c(1, 0), c(0, 1), c(0.5, 0.5))
    for (k in 1:3) {
      expected <- club_numbers(model, units, stats::setNames(contrasts[[k]], terms))
      expect_close(key_numbers(effects[k, ]), expected)
    }
    covariance <- as.matrix(clubSandwich::vcovCR(model, units$cluster, type = "CR2"))[terms, terms]
    expect_close(as.vector(vcov(effects)[1:2, 1:2]), as.vector(covariance))
    expect_equal(effects$n_treated[1], sum(units$level == levels(units$level)[2]))
  }
})

test_that("the mixed model's effects by duration are lmer()'s", {
  skip_if_not_installed("lme4")
  trial <- make_periods()
  trial$duration <- factor(pmax(0, trial$period - trial$sequence))
  model <- lme4::lmer(y ~ duration + x + factor(period) + (1 | cluster), trial)
  effects <- effects_over_time(periods_fit(trial, blocks = NULL, covariates = ~x, model = "mixed"))
  expected <- unname(lme4::fixef(model)[2:4])
  expect_close(effects$estimate, c(expected, mean(expected)), 1e-5)
})

test_that("one period is a parallel trial, on every scale", {
  trial <- transform(make_trial(), period = 1, y = y + 10)
  for (scale in c("difference", "ratio")) {
    expect_close(
      key_numbers(periods_fit(trial, covariates = ~x1, scale = scale)),
      numbers_of(trial, covariates = ~x1, se_type = "calibrated", scale = scale)
    )
  }
})

test_that("counts and rates are analysed as their persons' rows are", {
  trial <- transform(make_periods(), y = as.numeric(y > 8.5), one = 1)
  counts <- aggregate(cbind(y, one) ~ cluster + block + period + treat, trial, sum)
  for (model in c("auto", "mixed")) {
    for (scale in c("difference", "odds_ratio")) {
      expect_close(
        key_numbers(periods_fit(counts, trials = one, model = model, scale = scale)),
        key_numbers(periods_fit(trial, model = model, scale = scale)), 1e-6
      )
    }
  }
  expect_close(
    key_numbers(periods_fit(counts, exposure = one, scale = "ratio")),
    key_numbers(periods_fit(trial, scale = "ratio"))
  )
})

test_that("outcomes and subgroups are each their own trial, with a covariance", {
  trial <- transform(make_periods(sizes = 8:14), twice = 2 * y)
  trial$y[trial$cluster == 1 & trial$period == 2 & trial$sex == "f"] <- NA
  for (model in c("auto", "mixed")) {
    fit <- periods_fit(trial, formula = cbind(y, twice) ~ treat, by = sex, model = model)
    alone <- periods_fit(trial[trial$sex == "f", ], model = model)
    expect_close(key_numbers(alone), tidy(fit)[1, c("estimate", "std.error", "df")], 1e-6)
    expect_close(vcov(fit)[2, 4], 2 * vcov(fit)[2, 2], 1e-6)
    difference <- c(1, -1, 0, 0)
    expect_close(
      test_heterogeneity(fit)$statistic[1],
      sum(difference * coef(fit))^2 / drop(difference %*% vcov(fit) %*% difference)
    )
  }
})

test_that("a fit counts real clusters and blocks, and survives saving and another scale", {
  trial <- make_periods()
  fit <- periods_fit(trial)
  rows <- compared_rows(trial)
  expect_equal(unlist(glance(fit)[1:3]), c(nobs = nrow(rows), n_clusters = 13, n_blocks = 2))
  expect_equal(tidy(fit)$n_treated, length(unique(rows$cluster[rows$treat == 1])))
  expect_equal(nobs(periods_fit(trial, model = "mixed")), nrow(trial))
  saved <- unserialize(serialize(fit, NULL))
  expect_close(
    key_numbers(quietly(update(saved, scale = "ratio"))),
    key_numbers(periods_fit(trial, scale = "ratio"))
  )
})

test_that("the printout names the design, the periods compared and the baseline", {
  texts <- lapply(period_designs(), function(trial) printed(periods_fit(trial)))
  expect_wording(texts$wedge)
  expect_wording(texts$crossover)
  expect_no_match(texts$crossover, "Baseline")
  expect_wording(texts$rounds)
})

test_that("transition periods and a staircase keep their sequences apart", {
  transitions <- rbind(c(0, NA, 1, 1, 1), c(0, 0, NA, 1, 1), c(0, 0, 0, NA, 1))
  trial <- make_periods(transitions, list(rep(1:3, 3)))
  text <- printed(periods_fit(trial))
  expect_wording(text)
  expect_match(text, paste(sum(is.na(trial$treat) & trial$period == 2), "in period 2"))
  stairs <- rbind(c(0, 1, 1, NA, NA, NA), c(NA, 0, 0, 1, NA, NA), c(NA, NA, NA, 0, 0, 1))
  trial <- na.omit(make_periods(stairs, list(rep(1:3, 3))))
  expect_printed(periods_fit(trial))
})

test_that("the randomization test is the share of all reassignments of the sequences", {
  for (gaps in c(0, 2)) {
    trial <- make_periods(sequences = list(c(1, 1, 2, 3, 3)), gaps = gaps, seed = 3)
    all <- as.matrix(expand.grid(rep(list(1:3), 5)))
    all <- all[apply(all, 1, function(s) all(tabulate(s, 3) == c(2, 1, 2))), ]
    statistics <- apply(all, 1, function(sequence) {
      other <- transform(trial, y = y - 0.4 * treat)
      other$treat <- wedge_rows[cbind(sequence[trial$cluster], trial$period)]
      tidy(periods_fit(other, model = "restricted"))$statistic
    })
    actual <- tidy(periods_fit(transform(trial, y = y - 0.4 * treat), model = "restricted"))
    test <- randomization_test(periods_fit(trial, model = "restricted"), null = 0.4)
    expect_true(tidy(test)$exact)
    expect_close(sort(test$statistics[[1]]), unname(sort(statistics)))
    expect_equal(tidy(test)$p.value, mean(abs(statistics) >= abs(actual$statistic) - 1e-9))
  }
})

test_that("sequences are reassigned within blocks, and shared by several outcomes", {
  trial <- make_periods(sequences = list(1:3, c(1, 2, 3, 3)))
  trial$twice <- 2 * trial$y
  fit <- periods_fit(trial, formula = cbind(y, twice) ~ treat, model = "mixed")
  test <- tidy(randomization_test(fit, p_adjust = "westfall-young"))
  expect_equal(test$draws, c(72, 72))
  expect_equal(test$adj.p.value, test$p.value)
})

test_that("a constrained draw of sequences is tested over the assignments that it kept", {
  sites <- data.frame(cluster = 1:6, x = c(1, 2, 4, 7, 11, 20))
  drawn <- quietly(
    assign_clusters(sites, cluster, schedule = wedge_rows, balance = ~x, keep = 0.4, seed = 2)
  )
  set <- kept_assignments(drawn)
  storage.mode(set) <- "integer"
  for (gaps in c(0, 2)) {
    trial <- make_periods(sequences = list(tidy(drawn)$sequence), gaps = gaps)
    statistics <- apply(set, 2, function(sequence) {
      trial$treat <- wedge_rows[cbind(sequence[trial$cluster], trial$period)]
      tidy(periods_fit(trial, blocks = NULL, model = "restricted"))$statistic
    })
    fit <- periods_fit(trial, blocks = NULL, model = "restricted")
    for (given in list(drawn, set)) {
      test <- randomization_test(fit, assignments = given)
      expect_close(sort(test$statistics[[1]]), unname(sort(statistics)))
    }
  }
  swapped <- make_periods(sequences = list(tidy(drawn)$sequence %% 3 + 1))
  expect_refusal(randomization_test(periods_fit(swapped), assignments = drawn))
  expect_refusal(randomization_test(fit, assignments = set + 1))
  last <- quietly(estimate_ate(y ~ treat, trial, cluster, subset = period == 3))
  expect_refusal(randomization_test(last, assignments = drawn))
})

test_that("describe_trial() tabulates the sequences", {
  trial <- subset(make_periods(), cluster != 1 | period != 4)
  table <- tidy(describe_trial(y ~ treat, trial, cluster, block, periods = period))
  cell <- function(values, f) as.vector(tapply(values, trial[c("period", "sequence")], f))
  expect_equal(table$persons, cell(trial$y, length))
  expect_equal(table$mean, cell(trial$y, mean))
  expect_equal(table$clusters, cell(trial$cluster, function(x) length(unique(x))))
})

test_that("baseline_table() describes the conditions, with no tests", {
  trial <- make_periods()
  for (model in c("auto", "mixed")) {
    rows <- if (model == "mixed") trial else compared_rows(trial)
    fit <- periods_fit(trial, covariates = ~x, model = model)
    table <- tidy(baseline_table(fit))
    expect_close(table$mean, rev(tapply(rows$x, rows$treat, mean)))
    expect_close(table$sd, rev(tapply(rows$x, rows$treat, sd)))
    expect_true(all(is.na(table$p.value)))
    expect_refusal(baseline_table(fit, tests = TRUE))
  }
})

test_that("the ICCs within and between periods are recovered", {
  # Small blocks bias a naive estimate, and pairs leave one cluster in each cell.
  for (sequences in list(rep(1:2, 2), 1:2)) {
    blocks <- rep(list(sequences), 4000 / length(sequences))
    large <- make_periods(crossover_rows, blocks, seed = 2)
    large$y <- large$y - 0.5 * large$x - 0.3 * large$period * large$treat
    design <- describe_trial(y ~ treat, large, cluster, block, periods = period)$design
    expect_lt(max(abs(c(design$icc, design$icc_between) - c(0.45, 0.36) / 1.45)), 0.02)
  }
})
