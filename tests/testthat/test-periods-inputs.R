test_that("periods are put in time order, however they are written", {
  trial <- make_periods()
  by_duration <- function(periods) {
    trial$period <- periods[trial$period]
    effects <- quietly(effects_over_time(periods_fit(trial, model = "mixed")))
    c(key_numbers(periods_fit(trial)), effects$estimate)
  }
  expected <- by_duration(1:4)
  for (periods in list(
    c(-1, 0.5, 2, 30), as.Date("2019-11-01") + 40 * 0:3, as.POSIXct("2040-01-01", "UTC") + 0:3,
    paste("Week", 8:11), factor(paste("Week", 8:11)), ordered(paste0("T", 8:11)),
    c("2015Q3", "2015Q4", "2016Q1", "2016Q2"), c("2015-9", "2015-10", "2016-1", "2016-2"),
    c("-2", "-1", "0", "1"), c("0.25", "0.5", "1", "10"), factor(month.abb[1:4], month.abb),
    c("2019 pilot", "2020", "2021 late", "2022"),
    paste("", as.Date("2019-11-01") + 40 * 0:3),
    c("Baseline", "Midline 1", "Midline 2", "Endline"),
    factor(c("pre", "mid", "post", "follow-up")),
    factor(1:4, labels = c("Pre 1", "Post 1", "Pre 2", "Post 2")),
    relevel(factor(c("pre", "mid", "post", "follow-up")), "post"),
    ordered(c("Pre-test", "Post-test", "Follow-up 1", "Follow-up 2")),
    c("baseline", "Month 6", "Month 12", "Month 18"), c(20153, 20154, 20161, 20162),
    c(201511, 201512, 201601, 201602), seq(as.Date("2020-01-01"), by = "month", length.out = 4)
  )) {
    expect_close(by_duration(periods), expected, 1e-6, label = toString(periods))
  }
})

test_that("periods whose order cannot be told are refused", {
  trial <- make_periods()
  for (periods in list(
    month.abb[1:4], factor(month.abb[1:4]), c("Q3 2015", "Q4 2015", "Q1 2016", "Q2 2016"),
    c("01/11/2019", "01/12/2019", "01/01/2020", "01/02/2020"), paste(2015, month.abb[1:4]),
    c("Week 1", "Week 01", "Week 2", "Week 3"), c("1.8", "1.9", "1.10", "1.11"),
    c("Baseline", "Midline", "Follow-up", "Endline"), c("Week -2", "Baseline", "Week 2", "Week 4"),
    c("Pre 1", "Post 1", "Pre 2", "Post 2")
  )) {
    expect_refusal(periods_fit(transform(trial, period = periods[period])))
  }
  with_periods <- function(periods) periods_fit(transform(trial, period = periods[period]))
  day_first <- c("01/11/2019", "01/12/2019", "01/01/2020", "01/02/2020")
  expect_refusal(with_periods(day_first))
  expect_refusal(with_periods(ordered(day_first)))
  expect_refusal(with_periods(as.Date(day_first)))
  expect_refusal(with_periods(ordered(month.abb[1:4])))
  visits <- transform(make_periods(sizes = 12:15), period = as.Date("2020-01-01") + seq_along(y))
  expect_refusal(periods_fit(visits))
})

test_that("times that differ by less than a second, or dates by less than a day, are one period", {
  withr::local_seed(1)
  trial <- make_periods(sizes = 12:15)
  jitter <- function(most) runif(nrow(trial), -most, most)
  for (periods in list(
    as.POSIXct("2024-01-01", "UTC") + 86400 * trial$period + jitter(0.005),
    as.Date("2024-01-01") + 30 * trial$period + jitter(0.4),
    as.Date("2024-01-01") + trial$period + 0.5 + jitter(0.49),
    ifelse(trial$sex == "f", trial$period / 10, trial$period * 0.1)
  )) {
    for (blocks in list("block", NULL)) {
      expect_close(
        key_numbers(periods_fit(transform(trial, period = periods), blocks = blocks)),
        key_numbers(periods_fit(trial, blocks = blocks))
      )
    }
  }
})

test_that("periods outside the subset have no part in the order", {
  trial <- transform(make_periods(), name = c("pilot", paste("Week", 9:11))[period])
  fit <- quietly(fit_of(trial, subset = period > 1, periods = name))
  expect_close(key_numbers(fit), key_numbers(periods_fit(trial[trial$period > 1, ])))
})

test_that("a design that is not a trial over time is refused, with the cause", {
  trial <- make_periods()
  expect_refusal(estimate_ate(y ~ treat, trial, cluster))
  expect_refusal(estimate_ate(y ~ treat, trial, periods = period))
  expect_refusal(periods_fit(transform(trial, treat = period > 2)))
  expect_refusal(periods_fit(transform(trial, treat = treat * sequence)))
  broken <- trial
  broken$treat[which(trial$cluster == 4 & trial$period == 3)[1]] <- 0
  expect_refusal(periods_fit(broken))
  moved <- transform(trial, block = ifelse(cluster == 4 & period == 3, 2, block))
  expect_refusal(periods_fit(moved))
  expect_warns(estimate_ate(y ~ treat, trial, interaction(cluster, period), periods = period))
})

test_that("blocks may number their own clusters", {
  trial <- make_periods()
  nested <- transform(trial, cluster = cluster - 6 * (block - 1))
  expect_close(key_numbers(periods_fit(nested, nest = TRUE)), key_numbers(periods_fit(trial)))
})

test_that("rows without a period, and a block that is never compared, are told", {
  trial <- make_periods(sequences = list(rep(1:3, 3), c(2, 2)))
  trial$period[1:3] <- NA
  expect_warns(fit <- estimate_ate(y ~ treat, trial, cluster, block, periods = period))
  expect_notice(fit, "rows")
  expect_close(key_numbers(fit), key_numbers(periods_fit(na.omit(trial[trial$block == 1, ]))))
})

test_that("options that do not apply are refused", {
  trial <- make_periods()
  for (option in list(
    list(model = "hajek"), list(se_type = "design"), list(se_type = "CR2"), list(slopes = "block"),
    list(covariate_df = 1), list(bound = TRUE), list(collinearity = TRUE),
    list(model = "mixed", baseline = FALSE)
  )) {
    expect_refusal(do.call(periods_fit, c(list(trial), option)))
  }
  expect_refusal(fit_of(make_trial(), model = "mixed"))
  expect_refusal(fit_of(make_trial(), baseline = FALSE))
  expect_refusal(effects_over_time(quietly(fit_of(make_trial()))))
  lone <- make_periods(sequences = list(c(1, 2, 2, 3, 3)))
  expect_refusal(periods_fit(lone, model = "interacted"))
  crossover <- make_periods(rbind(0:1, 1:0), list(rep(1:2, 4)))
  expect_refusal(effects_over_time(periods_fit(crossover)))
})

test_that("no function takes a cluster's periods as independent", {
  fit <- periods_fit(make_periods(), covariates = ~x, by = sex)
  for (f in list(
    block_effects, check_balance, compare_estimators, diagnose_ate,
    function(fit) test_heterogeneity(fit, "blocks"), function(fit) vcov(fit, of = "blocks")
  )) {
    expect_refusal(f(fit))
  }
})

test_that("a database table gives the fit of its rows", {
  skip_if_not_installed("dbplyr")
  skip_if_not_installed("RSQLite")
  trial <- transform(make_periods(gaps = 3), period = paste("Week", period + 7))
  trial$treat[trial$cluster == 2 & trial$period == "Week 9"] <- NA
  con <- DBI::dbConnect(RSQLite::SQLite())
  withr::defer(DBI::dbDisconnect(con))
  DBI::dbWriteTable(con, "trial", trial)
  for (options in list(
    list(covariates = ~x), list(model = "mixed", by = "sex"), list(estimand = "cluster")
  )) {
    for (blocks in list("block", NULL)) {
      fits <- lapply(list(table_of(con), trial), function(data) {
        do.call(periods_fit, c(list(data, weights = "w", blocks = blocks), options))
      })
      expect_close(key_numbers(fits[[1]]), key_numbers(fits[[2]]), 1e-6)
      expect_equal(printed(fits[[1]]), printed(fits[[2]]))
    }
  }
})
