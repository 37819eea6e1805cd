# Competing events.

competing_trial <- function(...) {
  testthat::skip_if_not_installed("survival")
  trial <- event_trial(...)
  cause <- trial$died * (1 + (runif(nrow(trial)) < plogis(trial$x)))
  transform(trial, status = factor(cause, 0:2, c("censored", "relapse", "death")))
}

causes_fit <- function(trial, ...) {
  quietly(estimate_ate(survival::Surv(time, status) ~ arm, trial, "cluster", ...))
}

# Each cause's incidence by a time, or the area under it, in one arm.
incidences <- function(rows, weights, horizon, area = FALSE) {
  curve <- survival::survfit(survival::Surv(time, status) ~ 1, rows, weights = weights)
  early <- curve$time <= horizon
  risks <- curve$pstate[early, 2:3]
  if (area) colSums(risks * diff(c(curve$time[early], horizon))) else risks[sum(early), ]
}

test_that("incidence and time lost are survfit()'s", {
  trial <- competing_trial()
  for (measure in c("risk", "time")) {
    arms <- lapply(split(trial, trial$arm), function(rows) {
      incidences(rows, rows$w, 15, measure == "time")
    })
    fit <- causes_fit(trial, weights = w, horizon = 15, measure = measure)
    expect_close(unname(coef(fit)), unname(arms$a - arms$control))
    expect_close(
      unname(coef(quietly(update(fit, scale = "ratio")))), unname(log(arms$a / arms$control))
    )
    expect_printed(fit)
  }
})

test_that("the errors are those of numerical derivatives", {
  trial <- competing_trial(list(c(3, 3)))
  for (measure in c("risk", "time")) {
    for (arm in levels(trial$arm)) {
      own <- trial$arm == arm
      at <- function(i, step) {
        weights <- (1 - step) / sum(own) + step * (seq_len(sum(own)) == i)
        incidences(trial[own, ], weights, 15, measure == "time")[[2]]
      }
      trial$y[own] <- at(1, 0) +
        vapply(seq_len(sum(own)), \(i) (at(i, 1e-6) - at(i, -1e-6)) / 2e-6, 0)
    }
    fit <- causes_fit(trial, horizon = 15, measure = measure, covariates = ~x, se_type = "design")
    dense <- quietly(estimate_ate(y ~ arm, trial, cluster, covariates = ~x, se_type = "design"))
    expect_close(
      unlist(tidy(fit)[2, c("estimate", "std.error", "df")], use.names = FALSE), key_numbers(dense),
      1e-5
    )
  }
})

test_that("a cause's hazard ratio is Cox's, with the other causes censored", {
  trial <- competing_trial()
  cox <- vapply(c("relapse", "death"), USE.NAMES = FALSE, FUN.VALUE = 0, function(cause) {
    unname(coef(survival::coxph(survival::Surv(time, status == cause) ~ arm, trial)))
  })
  expect_close(unname(coef(causes_fit(trial))), cox, 1e-6)
})

test_that("a risk that censors a competing event in plain sight is refused", {
  trial <- competing_trial()
  expect_refusal(
    estimate_ate(survival::Surv(time, status == "death") ~ arm, trial, cluster, horizon = 15)
  )
  meant <- survival::Surv(time, I(status == "death")) ~ arm
  expect_close(
    coef(quietly(estimate_ate(meant, trial, cluster, horizon = 15))),
    coef(time_fit(transform(trial, died = status == "death"), horizon = 15))
  )
})

test_that("the curves end at each arm's incidence, and a table has each cause", {
  trial <- competing_trial()
  fit <- causes_fit(trial, horizon = 15)
  expect_printed(impact_table(fit))
  skip_if_not_installed("ggplot2")
  curves <- drawn(plot(fit), "GeomStep")[[1]]
  ends <- sapply(split(trial, trial$arm), function(rows) incidences(rows, rep(1, nrow(rows)), 40))
  expect_close(sort(c(tapply(curves$y, curves[c("PANEL", "group")], max))), sort(c(ends)))
})
