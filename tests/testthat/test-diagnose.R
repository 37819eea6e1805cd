trial <- transform(make_trial(list(c(5, 6), c(6, 4))), x2 = x2 + sin(w))
fit <- fit_of(trial, weights = w, covariates = ~ x1 + x2)
diagnosis <- diagnose_ate(fit)
dense <- dense_fit(trial, ~ x1 + x2, "w")
s <- dense$setup

test_that("the ICC matrix, slopes and effective size equal dense calculations", {
  icc <- dense_icc(s)
  mean_icc <- sum(diag(icc)) / 2
  expect_close(diagnosis$icc, icc)
  expect_close(diagnosis$effective_n, nrow(trial) / (1 + mean_icc * (nrow(trial) / 21 - 1)))
  expect_close(diagnosis$slopes$pooled, s$gamma)
  expect_close(
    diagnosis$slopes$between, dense_fit(trial, ~ x1 + x2, "w", aggregate = TRUE)$setup$gamma
  )
  expect_close(
    diagnosis$slopes$within,
    coef(lm(y ~ factor(cluster) + x1 + x2, trial, weights = w))[c("x1", "x2")]
  )
  expect_close(
    diagnosis$aggregation$std.error[2],
    numbers_of(trial, weights = w, covariates = ~ x1 + x2, aggregate = TRUE)[2]
  )
})

test_that("the R-squared values equal lm()'s, and that of cluster means is never smaller", {
  partial <- function(treat, block, x, w) {
    1 - deviance(lm(treat ~ block + x, weights = w)) / deviance(lm(treat ~ block, weights = w))
  }
  trace <- sum(diag(dense_icc(s)))
  expect_close(diagnosis$r_squared$r_squared, c(
    partial(trial$treat, factor(trial$block), s$rows$x, trial$w),
    partial(s$treat, s$block, s$x, s$w)
  ))
  expect_close(diagnosis$r_squared$expected, c(trace / 21 + (2 - trace) / nrow(trial), 2 / 21))
  for (seed in 1:20) {
    values <- diagnose_ate(
      quietly(fit_of(make_trial(seed = seed), covariates = ~ x1 + group))
    )$r_squared$r_squared
    expect_gte(values[2], values[1])
  }
})

test_that("the conditions, the ratio bias and the influence follow their formulas", {
  e <- as.vector(s$sweep %*% s$u)
  cells <- sapply(split(seq_along(e), list(s$treat, s$block)), function(j) {
    w <- s$w[j]
    d <- w * e[j] / mean(w)
    block <- as.integer(s$block[j[1]])
    sampling <- (1 - length(j) / s$size[block]) / length(j)
    c(
      max(d^2) / (min(length(j), s$size[block] - length(j)) * var(d)),
      sampling * var(w) / mean(w)^2,
      -s$sign[j[1]] * s$share[block] * sampling * cov(d, w) / mean(w)
    )
  })
  expect_close(diagnosis$conditions[c("dominance", "weight_spread")], t(cells[1:2, ]))
  expect_close(diagnosis$ratio_bias, sum(cells[3, ]))
  top <- diagnosis$influence[1, ]
  smoothed <- transform(trial, y = y - e[cluster] * (cluster == top$cluster))
  expect_close(
    top$influence, coef(fit) - numbers_of(smoothed, weights = w, covariates = ~ x1 + x2)[1]
  )
})

test_that("the printout ends in plain sentences", {
  calm <- estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~pretest)
  expect_snapshot(diagnose_ate(calm))
  expect_printed(summary(diagnosis))
  outlying <- transform(make_trial(list(c(15, 15))), y = y + 40 * (cluster == 7))
  expect_wording(diagnose_ate(fit_of(outlying))$verdict[1])
  tilted <- transform(make_trial(list(c(15, 15))), x1 = x1 + 4 * treat)
  expect_printed(diagnose_ate(fit_of(tilted, covariates = ~x1)))
  pairs <- diagnose_ate(fit_of(make_trial(paired_layout)))
  expect_printed(pairs)
  expect_true(is.na(tidy(pairs)$estimate[tidy(pairs)$term == "ratio_bias"]))
  expect_refusal(diagnose_ate(fit, "other"))
})

test_that("compare_estimators() holds each single fit, or the reason why there is none", {
  mixed <- make_trial(mixed_layout)
  table <- compare_estimators(
    estimate_ate(y ~ treat, mixed, cluster, block, w, ~x1, estimand = "block")
  )
  expect_identical(nrow(table), 30L)
  for (i in seq_len(nrow(table))) {
    single <- function() {
      numbers_of(mixed,
        weights = w, covariates = ~x1, estimand = "block", model = table$model[i],
        se_type = table$se_type[i], aggregate = table$level[i] != "persons"
      )
    }
    if (is.na(table$reason[i])) {
      expect_close(key_numbers(table[i, ]), single())
    } else {
      expect_refusal(single())
    }
  }
})

test_that("it says when it needs the rows, and takes no others for them", {
  without_rows <- compare_estimators(fit)
  expect_identical(sum(grepl("needs the rows", without_rows$reason)), 6L)
  expect_false(any(grepl("needs the rows", compare_estimators(fit, trial)$reason)))
  expect_refusal(compare_estimators(fit, trial[-1, ]))
  changing <- trial
  earlier <- estimate_ate(y ~ treat, changing, cluster, block, w, ~ x1 + x2)
  changing$y <- rev(changing$y)
  expect_equal(tidy(compare_estimators(earlier)), tidy(without_rows))
})
