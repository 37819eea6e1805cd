trial <- make_arms(list(c(3, 3, 3, 2), c(3, 4, 2, 3), c(4, 3, 3, 3)))
four <- fit_of(trial, formula = y ~ arm, covariates = ~ x1 + x2)
pairs <- rbind("B - A" = c(-1, 1, 0), "C - A" = c(-1, 0, 1), "C - B" = c(0, -1, 1))

test_that("car tests one hypothesis as a refit against that arm does", {
  skip_if_not_installed("car")
  for (se_type in c("design", "calibrated")) {
    fit <- fit_of(trial, formula = y ~ arm, covariates = ~ x1 + x2, se_type = se_type)
    direct <- tidy(
      fit_of(trial, formula = y ~ arm, covariates = ~ x1 + x2, se_type = se_type, control = "A")
    )
    direct <- direct[direct$term == "B", ]
    test <- car::linearHypothesis(fit, "B = A")
    expect_close(unlist(test[2, ]), c(direct$df, 1, direct$statistic^2, direct$p.value))
    expect_identical(car::linearHypothesis(fit, c(-1, 1, 0))$F, test$F)
    expect_close(
      car::linearHypothesis(fit, "B - A = 2")$F[2], ((direct$estimate - 2) / direct$std.error)^2
    )
  }
  expect_match(printed(test), "B - A = 0")
  expect_close(
    car::linearHypothesis(fit, "B = A", test = "Chisq")[2, "Pr(>Chisq)"],
    2 * pnorm(-abs(direct$statistic))
  )
})

test_that("car tests several hypotheses by Hotelling's test", {
  skip_if_not_installed("car")
  wald <- drop(coef(four) %*% solve(vcov(four), coef(four)))
  df <- min(tidy(four)$df)
  f <- wald * (df - 2) / (3 * df)
  expect_close(
    unlist(car::linearHypothesis(four, diag(3))[2, ]),
    c(df - 2, 3, f, pf(f, 3, df - 2, lower.tail = FALSE))
  )
  expect_refusal(car::linearHypothesis(four, pairs))
  own <- car::linearHypothesis(four, "A = 0", vcov. = diag(3))
  expect_close(unlist(own[2, c("Res.Df", "F")]), c(df, coef(four)[["A"]]^2))
})

test_that("multcomp has the estimates, errors and df of contrast_effects()", {
  skip_if_not_installed("multcomp")
  own <- contrast_effects(four, pairs)
  expect_warns(all <- multcomp::glht(four, pairs))
  expect_close(coef(all), own$estimate)
  expect_close(sqrt(diag(vcov(all))), own$std.error)
  expect_identical(names(coef(all)), rownames(pairs))
  expect_identical(all$df, floor(min(own$df)))
  expect_true(all(summary(all)$test$pvalues > own$p.value))
  expect_length(summary(all, test = multcomp::Ftest())$test$pvalue, 1)

  plain <- fit_of(trial, formula = y ~ arm, se_type = "design")
  one <- summary(multcomp::glht(plain, "B - A = 0"))
  expect_close(c(one$test$pvalues), contrast_effects(plain, c(A = -1, B = 1))$p.value)
  expect_close(vcov(suppressWarnings(multcomp::glht(plain))), vcov(plain))
  expect_identical(multcomp::glht(four, pairs, df = 7)$df, 7)
  expect_close(vcov(multcomp::glht(four, pairs, vcov. = diag(3))), tcrossprod(pairs))
})

test_that("multcomp's test of two arms is the fit's own", {
  skip_if_not_installed("multcomp")
  fit <- fit_of(make_trial(), se_type = "design")
  expect_close(c(summary(multcomp::glht(fit))$test$pvalues), tidy(fit)$p.value)
})

test_that("a generic that needs rows or a likelihood says why there is no answer", {
  for (generic in c(residuals, resid, fitted, predict, weights, model.frame, model.matrix)) {
    expect_refusal(generic(four))
  }
  for (generic in c(logLik, AIC, BIC, deviance, sigma, anova)) {
    expect_refusal(generic(four))
  }
})

test_that("tidy() uses a covariance matrix that it is given, or stops", {
  own <- tidy(four)
  other <- (vcov(four) * diag(c(1, 4, 9)))[3:1, 3:1]
  given <- tidy(four, vcov = other, conf.level = 0.9)
  expect_close(given$std.error, 1:3 * own$std.error)
  expect_close(given$p.value, 2 * pt(-abs(own$statistic / 1:3), own$df))
  expect_close(given$conf.high, own$estimate + qt(0.95, own$df) * 1:3 * own$std.error)
  expect_equal(tidy(four, vcov = unname(vcov(four))), own)
  for (wrong in list("HC1", diag(2), -diag(3), `rownames<-`(other, 1:3))) {
    expect_refusal(tidy(four, vcov = wrong))
  }
  expect_refusal(tidy(impact_table(four), vcov = other))
})
