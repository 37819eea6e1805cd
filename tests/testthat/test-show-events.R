trial <- event_trial(list(c(6, 6)))
treated <- trial[trial$arm == "a", ]

test_that("a table of times has each arm's events, persons, person-time and risk", {
  skip_if_not_installed("survival")
  cells <- cells_of(impact_table(time_fit(trial), labels = list(died = "Death")))
  expect_identical(rownames(cells), "Death")
  expect_identical(cells[, "a Events/N"], paste0(sum(treated$died), "/", nrow(treated)))
  expect_identical(cells[, "a Person-time"], counted(sum(treated$time)))
  risks <- impact_table(time_fit(trial, horizon = 12))
  curve <- summary(survival::survfit(survival::Surv(time, died) ~ 1, treated), times = 12)
  expect_close(tidy(risks)$treated_mean, 1 - curve$surv)
  expect_identical(cells_of(risks)[, "a Risk"], sprintf("%.1f%%", 100 * (1 - curve$surv)))
  expect_close(tidy(risks)$treated_exposure, sum(pmin(treated$time, 12)))
  expect_wording(notes_of(risks))
})

test_that("a table of wins has the win odds, and each category's counts or the quartiles", {
  fit <- win_fit(trial)
  table <- impact_table(fit, win_fit(trial, covariates = ~x))
  counts <- table(treated$grade)
  expect_identical(
    unname(cells_of(table)[names(counts), "a n (%)"]),
    sprintf("%d (%.1f)", counts, 100 * counts / nrow(treated))
  )
  expect_equal(nrow(cells_of(table)), 2 + length(counts))
  expect_close(tidy(table)$ratio[1], unname((1 + coef(fit)) / (1 - coef(fit))))
  numbers <- cells_of(impact_table(win_fit(transform(trial, grade = time))))
  quartiles <- quantile(treated$time, c(0.5, 0.25, 0.75), type = 2)
  shown <- strsplit(numbers[, "a Median (IQR)"], "[^0-9.]+")[[1]]
  expect_equal(as.numeric(shown), unname(quartiles))
})

test_that("a saved fit draws survfit()'s curves and numbers at risk", {
  for (package in c("survival", "ggplot2")) skip_if_not_installed(package)
  figure <- plot(unserialize(serialize(time_fit(trial, horizon = 12), NULL)))
  curves <- survival::survfit(survival::Surv(time, died) ~ arm, trial)
  steps <- drawn(figure, "GeomStep")[[1]]
  expect_close(steps$y[-(1:2)], 1 - curves$surv)
  text <- drawn(figure, "GeomText")[[1]]
  at_risk <- summary(curves, times = unique(text$x), extend = TRUE)$n.risk
  expect_equal(as.numeric(text$label), at_risk)
  none <- time_fit(transform(trial, died = died * (arm == "a")))
  expect_equal(nrow(drawn(plot(none), "GeomStep")[[1]]), nrow(steps))
  expect_refusal(plot(none, of = "clusters"))
})

test_that("the stacked shares are the arms' own, with the control drawn once", {
  skip_if_not_installed("ggplot2")
  three <- event_trial(list(c(4, 4, 4)))
  bars <- drawn(plot(win_fit(three)), "GeomCol")[[1]]
  expect_close(
    sort(bars$xmax - bars$xmin), sort(as.vector(proportions(table(three$arm, three$grade), 1)))
  )
  expect_refusal(plot(win_fit(transform(three, grade = x)), of = "categories"))
})

test_that("a report words each measure, and takes its randomization test", {
  skip_if_not_installed("survival")
  findings <- c(
    hazard = "The hazard of .died. was [0-9.]+ times as high",
    risk = "The risk of .died. by time 12 was [0-9.]+ percentage points",
    time = "The mean time free of .died. by time 12.5", wins = "The win difference for .grade."
  )
  for (kind in names(findings)) {
    fit <- pseudo_fitters[[kind]](trial)
    text <- texts_at(report_of(list(fit, randomization_test(fit, 100))), "//body")
    expect_match(text, findings[[kind]])
    expect_wording(text)
  }
  none <- time_fit(transform(trial, died = died * (arm == "a")))
  expect_wording(texts_at(report_of(none), "//body"))
})
