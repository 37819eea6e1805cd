test_that("the description counts the design and the attrition", {
  trial <- make_trial(mixed_layout)
  trial$y[trial$cluster == 5 | trial$w < 0.7 & trial$cluster %in% 3:9] <- NA
  description <- describe_trial(y ~ treat, trial, cluster, block)
  seen <- trial[!is.na(trial$y), ]
  sizes <- as.vector(table(seen$cluster))
  expect_equal(tidy(description)$persons, as.vector(table(seen$treat)))
  expect_equal(tidy(description)$persons_assigned, as.vector(table(trial$treat)))
  expect_equal(sum(tidy(description)$clusters_assigned - tidy(description)$clusters), 1)
  expect_close(
    description$design[1:7],
    c(6, 4, min(sizes), median(sizes), mean(sizes), max(sizes), sd(sizes) / mean(sizes))
  )
  expect_close(description$attrition[1:5], c(
    mean(is.na(trial$y)), tapply(is.na(trial$y), trial$treat, mean),
    numbers_of(trial, formula = is.na(y) ~ treat)[1:2]
  ))
  expect_identical(describe_trial(fit_of(trial)), description)
  expect_refusal(describe_trial(fit_of(trial), trial))
  expect_snapshot(describe_trial(cbind(reading, math) ~ arm, tutoring, school, district))
})

test_that("the ICC is the analysis-of-variance estimate", {
  trial <- make_trial(sizes = 6)
  squares <- anova(lm(y ~ factor(block) + treat + factor(cluster), trial))[["Mean Sq"]]
  expect_close(
    describe_trial(y ~ treat, trial, cluster, block)$design$icc,
    (squares[3] - squares[4]) / (squares[3] + 5 * squares[4])
  )
  expect_true(is.na(describe_trial(y ~ treat, trial)$design$icc))
})

test_that("balance treats each covariate as an outcome of the same design", {
  trial <- make_trial(mixed_layout)
  trial$y[1:5] <- NA
  fit <- fit_of(trial, weights = w, covariates = ~ x1 + group, estimand = "cluster")
  balance <- check_balance(fit)
  seen <- trial[-(1:5), ]
  single <- function(formula) numbers_of(seen, formula = formula, weights = w, estimand = "cluster")
  expect_identical(tidy(balance)$covariate, c("x1", "groupa", "groupb", "groupc"))
  expect_close(
    key_numbers(balance),
    rbind(
      single(x1 ~ treat), single(group == "a" ~ treat), single(group == "b" ~ treat),
      single(group == "c" ~ treat)
    )
  )
  expect_equal(
    tidy(check_balance(y ~ treat, trial, cluster, block, w, ~ x1 + group, estimand = "cluster")),
    tidy(balance)
  )
  expect_refusal(check_balance(fit_of(trial)))
})

test_that("means and standardized differences are the usual ones", {
  trial <- make_trial(list(c(6, 7)))
  balance <- check_balance(cbind(x1, x2) ~ treat, trial, cluster)
  model <- lm(x1 ~ treat, trial)
  expect_close(
    tidy(balance)[1, 2:4], c(tapply(trial$x1, trial$treat, mean), coef(model)[2] / sigma(model))
  )
  expect_identical(
    tidy(check_balance(~treat, trial, cluster, covariates = ~ x1 + x2)), tidy(balance)
  )
  expect_printed(balance)
})

test_that("the joint test uses the covariance over all assignments", {
  trial <- make_trial(list(c(2, 3), c(3, 1), c(1, 1)))
  s <- dense_fit(trial, ~ x1 + x2, "w", model = "restricted")$setup
  share <- ave(s$treat, s$block)
  totals <- s$w * lm.wfit(s$in_block, s$x, s$w)$residuals / (share * (1 - share))
  all <- all_assignments(s$block, s$treat) %*% totals
  statistic <- mahalanobis(c(s$treat %*% totals), 0, crossprod(all) / nrow(all))
  balance <- check_balance(~treat, transform(trial, twin = x1), cluster, block, w, ~ x1 + x2 + twin)
  expect_close(balance$joint, c(statistic, 2, pchisq(statistic, 2, lower.tail = FALSE)))
})

test_that("a covariate with gaps that is constant in a subgroup is balanced there", {
  for (seed in 1:10) {
    trial <- make_trial(rep(list(c(4, 4)), 3), sizes = 20:30, seed = seed)
    with_gaps <- function(x) replace(x, sample(length(x), 40), NA)
    trial$kind <- with_gaps(trial$group)
    trial$age <- with_gaps(c(a = 7.1, b = 8.3, c = 9.7)[trial$group])
    fit <- fit_of(trial,
      covariates = ~ kind + age, by = "group", missing_covariates = "impute",
      weights = if (seed > 5) "w"
    )
    balance <- tidy(check_balance(fit))
    balance <- balance[!grepl("missing", balance$covariate), ]
    expect_identical(balance$std.difference, numeric(12))
    expect_identical(balance$p.value, rep(NA_real_, 12))
    expect_close(balance$treated_mean, rbind(diag(3), c(7.1, 8.3, 9.7)))
    table <- tidy(baseline_table(~treat, trial, cluster, block, covariates = ~age, by = group))
    expect_identical(table$sd[is.na(table$level)], numeric(6))
  }
})
