trial <- transform(make_trial(sizes = 14:20),
  y2 = 7 * y + x1, event = as.numeric(y > 0.5), high = group == "a", heavy = w > 1.5
)

printed <- function(x) gsub("\\s+", " ", paste(capture.output(print(x)), collapse = " "))
drawn_text <- function(plot) unlist(lapply(ggplot2::ggplot_build(plot)$data, `[[`, "label"))
in_arms <- function(x, summary, data = trial) rev(unname(sapply(split(x, data$treat), summary)))

test_that("two outcomes with one label keep their own rows, columns, panels and sentences", {
  skip_if_not_installed("ggplot2")
  attr(trial$y, "label") <- attr(trial$y2, "label") <- "Score"
  fit <- fit_of(trial, formula = cbind(y, y2) ~ treat)
  words <- c("Score (y)", "Score (y2)")
  apart <- list(y = words[1], y2 = words[2])
  singles <- list(fit_of(trial), fit_of(trial, formula = y2 ~ treat))
  for (layout in c("rows", "columns")) {
    expected <- impact_table(fit, layout = layout, labels = apart)$exhibit
    expect_identical(impact_table(fit, layout = layout)$exhibit, expected)
    expect_identical(impact_table(singles, layout = layout)$exhibit$cells, expected$cells)
  }
  expect_identical(tidy(impact_table(fit))$outcome, words)
  expect_close(tidy(impact_table(fit))$estimate, unname(coef(fit)))
  expect_identical(plot(fit)$data$panel, 1:2)
  expect_length(finding_sentences(fit), 2)
  expect_identical(tidy(impact_table(singles[[1]]))$outcome, "Score")
})

test_that("two sets of subgroups with one label keep their own tests of interaction", {
  skip_if_not_installed("ggplot2")
  fits <- list(fit_of(trial, by = "high"), fit_of(trial, by = "heavy"))
  tests <- vapply(fits, function(fit) format_p(tidy(test_heterogeneity(fit))$p.value), "")
  table <- impact_table(fits, labels = list(high = "Group", heavy = "Group"))
  cells <- cells_of(table)
  expect_identical(unname(cells[c("Group (high)", "Group (heavy)"), ncol(cells)]), tests)
  expect_true(all(tests %in% drawn_text(plot(table))))
  expect_true("Group (heavy)" %in% fitted_parts(table$exhibit, 50)[[1]]$cells[, 1])
  twins <- tidy(impact_table(A = fits[[1]], A = fit_of(trial, by = "high", covariates = ~x2)))
  expect_identical(twins$model[!is.na(twins$by)], rep(c("A (1)", "A (2)"), each = 2))
})

test_that("arms, subgroups, levels and covariates with one label are told apart", {
  trial$level <- rep_len(c("a", "b", "Missing", NA), nrow(trial))
  same <- list(
    high = c("TRUE" = "Some", "FALSE" = "Some"), treat = c("0" = "Arm", "1" = "Arm"),
    x1 = "Pretest", x2 = "Pretest", level = c(a = "Low", b = "Low")
  )
  fit <- fit_of(trial, by = "high")
  table <- impact_table(fit, layout = "columns", labels = same)
  expect_identical(tidy(table)$subgroup, c("Some (FALSE)", "Some (TRUE)"))
  expect_identical(c(tidy(table)$term[1], tidy(table)$control[1]), c("Arm (1)", "Arm (0)"))
  expect_identical(table$exhibit$cells, impact_table(fit, layout = "columns", labels = list(
    treat = c("1" = "Arm (1)")
  ))$exhibit$cells)
  baseline <- tidy(quietly(baseline_table(
    ~treat, trial, "cluster", covariates = ~ x1 + x2 + level, by = high, labels = same
  )))
  expect_setequal(baseline$variable, c("Pretest (x1)", "Pretest (x2)", "level"))
  expect_setequal(baseline$level, c(NA, "Low (a)", "Low (b)", "Missing", "Missing (no value)"))
  expect_setequal(baseline$subgroup, c("Some (FALSE)", "Some (TRUE)"))
  trial$coded <- structure(trial$high + 1, labels = c(Other = 1, Other = 2))
  expect_identical(
    tidy(impact_table(fit_of(trial, by = "coded")))$subgroup, c(NA, "Other (1)", "Other (2)")
  )
})

test_that("rare and nearly certain events keep their digits", {
  counts <- data.frame(id = 1:20, treat = 0:1, n = 20000, rare = c(9, 4, 8, 3, 10, 5, 7, 2, 9, 4))
  cells <- cells_of(impact_table(estimate_ate(rare ~ treat, counts, id, trials = n)))
  expect_identical(unname(cells[1, 2:3]), c("36/200,000 (0.018)", "86/200,000 (0.043)"))
  fit <- estimate_ate(n - rare ~ treat, counts, id, trials = n, scale = "ratio")
  cells <- cells_of(impact_table(fit))
  expect_identical(unname(cells[1, 2:3]), c("199,964/200,000 (99.982)", "199,914/200,000 (99.957)"))
  expect_match(cells[1, 5], sprintf("^%.5f ", 199964 / 199914))
  expect_match(printed(fit), sprintf(" %.5f ", 199964 / 199914))
  expect_identical(share_words(c(0, 1, 1 - 1e-16, -1e-17, 0.123)), c(
    "0.0", "100.0", "100.0", "0.0", "12.3"
  ))
  expect_identical(percent(c(0.9998, -0.0004, 0.5), 1), c("99.980%", "-0.040%", "50.0%"))
})

test_that("dates, times and years are printed as what they are", {
  skip_if_not_installed("ggplot2")
  trial$day <- as.Date("2021-06-01") + round(40 * trial$x1)
  trial$moment <- as.POSIXct("2021-06-01 12:00", tz = "Asia/Tokyo") + 3600 * round(5 * trial$w)
  trial$wait <- as.difftime(30 + trial$y, units = "mins")
  trial$year <- 2011 + trial$high
  days <- in_arms(trial$day, function(x) format(mean(x) + 0.5))
  fit <- estimate_ate(y2 ~ treat, trial, cluster, covariates = ~ day + moment + wait + year)
  cells <- cells_of(baseline_table(fit))
  row <- function(name) unname(cells[paste0(name, ", mean (SD)"), 2:3])
  expect_identical(row("day"), sprintf("%s (%.1f days)", days, in_arms(trial$day, sd)))
  expect_identical(row("moment"), in_arms(trial$moment, function(x) {
    sprintf("%s (%.2f hours)", format(mean(x) + 0.5, "%F %T"), sd(x) / 3600)
  }))
  expect_match(row("wait (minutes)"), "^(29|3[0-9])[.]")
  expect_match(row("year"), "^2011[.]")
  expect_match(printed(check_balance(fit)), paste("day", days[2], days[1]))
  expect_printed(check_balance(fit))
  timed <- fit_of(trial, blocks = NULL, formula = cbind(day, wait, year) ~ treat)
  expect_printed(timed, notices = "time")
  expect_match(printed(summary(timed)), days[1])
  expect_identical(substr(cells_of(impact_table(timed))["day (days)", 3], 1, 10), days[1])
  means <- cells_of(impact_table(timed, layout = "columns"))["Control mean", ]
  expect_identical(unname(c(means[2], substr(means[4], 1, 5))), c(days[2], "2011."))
  expect_true(all(days %in% drawn_text(plot(timed, of = "clusters"))))
  rate <- fit_of(trial, formula = event ~ treat, exposure = "wait")
  expect_printed(impact_table(rate))
})

test_that("an effect that rounds to zero has no direction, and no difference is infinite", {
  trial$flat <- trial$y - (coef(fit_of(trial)) + 1e-5) * trial$treat
  expect_wording(finding_sentences(fit_of(trial, formula = flat ~ treat)))
  trial$opposite <- 5 - 2 * trial$treat
  table <- baseline_table(~treat, trial, "cluster", covariates = ~ opposite + x1)
  expect_identical(cells_of(table)["opposite, mean (SD)", 4], "NA")
  expect_printed(table)
  balance <- tidy(check_balance(~treat, trial, "cluster", covariates = ~opposite))
  expect_identical(balance$std.difference, NA_real_)
  expect_identical(balance$equivalence, "not equivalent")
})

test_that("a baseline describes the persons analysed, whatever their follow-up", {
  trial$time <- replace(exp(trial$x1), 1:4, c(NA, NA, 0, 0))
  trial$event[1:4] <- 0
  trial$x2[5:9] <- NA
  for (estimand in c("individual", "cluster")) {
    fit <- function(data, ...) {
      quietly(fit_of(data,
        formula = event ~ treat, covariates = ~ x1 + x2 + heavy, by = "high",
        estimand = estimand, ...
      ))
    }
    plain <- fit(trial[-(1:4), ])
    for (rate in list(fit(trial, exposure = "time"), fit(trial, exposure = ~ time / 365))) {
      expect_identical(baseline_table(rate)$exhibit$cells, baseline_table(plain)$exhibit$cells)
      expect_equal(tidy(check_balance(rate)), tidy(check_balance(plain)))
      expect_equal(glance(check_balance(rate)), glance(check_balance(plain)))
    }
  }
  rate <- quietly(
    estimate_ate(event ~ treat, trial, "cluster", covariates = ~x1, exposure = .data$time * 2)
  )
  kept <- trial[-(1:4), ]
  expect_close(tidy(baseline_table(rate))$mean, in_arms(kept$x1, mean, kept))
  rate$trial$person_samples <- NULL
  rate$trial$lacks <- "person_samples"
  expect_warns(baseline_table(rate))
})

test_that("a ratio beside a difference is drawn as a ratio, on an axis of its own", {
  skip_if_not_installed("ggplot2")
  difference <- fit_of(trial, formula = event ~ treat)
  ratio <- update(difference, scale = "ratio")
  plot <- plot(impact_table(difference, ratio))
  expect_close(plot$data$estimate, unname(c(coef(difference), coef(ratio))))
  expect_match(drawn_text(plot), sprintf("^RR %.2f ", exp(coef(ratio))), all = FALSE)
  axis <- ggplot2::ggplot_build(plot)$layout$panel_params[[2]]$x
  expect_close(unname(exp(axis$get_breaks())), as.numeric(axis$get_labels()))
})

test_that("an index beside its own parts is said to count as a test", {
  fit <- function(formula, ...) fit_of(trial, formula = formula, ...)
  both <- cbind(all = outcome_index(y, -event), y2, event) ~ treat
  expect_printed(fit(both, p_adjust = "holm"), notices = "family")
  expect_printed(impact_table(fit(both, p_adjust = "holm")))
  expect_false(has_notice(fit(both), "family"))
  others <- cbind(outcome_index(y, event), y2) ~ treat
  expect_false(has_notice(fit(others, p_adjust = "BH"), "family"))
})
