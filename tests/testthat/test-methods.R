fit <- estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~ pretest + sex)

test_that("print and summary say what was estimated", {
  expect_snapshot(fit)
  expect_snapshot(summary(fit))
  expect_snapshot(fit_of(make_trial(mixed_layout), weights = w, estimand = "cluster", alpha = 0.1))
})

test_that("the test and the interval are Student's", {
  row <- tidy(fit)
  expect_named(
    row,
    c(
      "term", "estimate", "std.error", "statistic", "df", "p.value", "conf.low", "conf.high",
      "outcome", "nobs", "n_treated", "n_control"
    )
  )
  expect_close(row$p.value, 2 * pt(-abs(row$estimate / row$std.error), row$df))
  for (level in c(0.5, 0.95, 0.9999)) {
    limits <- row$estimate + qt((1 + c(-1, 1) * level) / 2, row$df) * row$std.error
    expect_close(confint(fit, "tutoring", level), limits)
    expect_close(tidy(fit, conf.level = level)[c("conf.low", "conf.high")], limits)
  }
  expect_identical(colnames(confint(fit)), c("2.5 %", "97.5 %"))
  expect_false("conf.low" %in% names(tidy(fit, conf.int = FALSE)))
  expect_refusal(confint(fit, "other"))
})

test_that("the accessors agree with tidy()", {
  row <- tidy(fit)
  expect_identical(coef(fit), c(tutoring = row$estimate))
  expect_equal(vcov(fit), matrix(row$std.error^2, dimnames = list("tutoring", "tutoring")))
  expect_identical(as.data.frame(fit), row)
  expect_identical(tidy(summary(fit)), row)
  expect_identical(df.residual(fit), row$df)
  expect_identical(nobs(fit), sum(!is.na(tutoring$reading)))
  expect_identical(deparse(formula(fit)), "reading ~ arm")
  expect_identical(glance(fit), data.frame(
    nobs = nobs(fit), n_clusters = 48L, n_blocks = 6L, model = "interacted",
    se_type = "calibrated", estimand = "individual", df.residual = tidy(fit)$df
  ))
})

test_that("summary has the arm means, the effect size and the slopes of a regression", {
  trial <- make_trial(list(c(6, 7)))
  centred <- transform(trial, x1 = x1 - mean(x1))
  model <- coef(lm(y ~ treat + x1, centred))
  result <- summary(fit_of(trial, covariates = ~x1))
  control_sd <- sd(trial$y[trial$treat == 0])
  expect_close(result$arms, c(model[1], model[1] + model[2], control_sd, model[2] / control_sd))
  expect_close(result$slopes$slope, model[3])
  by_block <- summary(fit_of(make_trial(), covariates = ~x1, slopes = "block"))$slopes
  expect_close(by_block$slope, dense_fit(make_trial(), ~x1, slopes = "block")$setup$gamma)
  expect_printed(summary(fit_of(make_trial(rep(list(c(1, 1)), 30)))))
})

test_that("update() changes arguments and formulas, wherever the fit was made", {
  made_inside <- (function(id, level) estimate_ate(reading ~ arm, tutoring, id, alpha = level))(
    "school", 0.1
  )
  expect_identical(
    tidy(update(made_inside, math ~ ., blocks = district, subset = sex == "boy")),
    tidy(estimate_ate(math ~ arm, tutoring, school, district, subset = sex == "boy", alpha = 0.1))
  )
  expect_identical(
    tidy(update(fit, covariates = NULL)),
    tidy(estimate_ate(reading ~ arm, tutoring, school, district))
  )
  anonymous <- do.call(estimate_ate, list(reading ~ arm, tutoring, "school"))
  expect_refusal(update(anonymous, blocks = district))
  expect_identical(glance(update(anonymous, data = tutoring, blocks = district))$n_blocks, 6L)
})

test_that("update() keeps the values that a loop had, and notices other data under the same name", {
  fits <- list()
  for (chosen in c("boy", "girl")) {
    degree <- 1 + (chosen == "girl")
    fits[[chosen]] <- estimate_ate(reading ~ arm, tutoring, school,
      covariates = ~ poly(pretest, degree), subset = sex == chosen
    )
  }
  expect_identical(coef(update(fits$boy, alpha = 0.1)), coef(fits$boy))
  expect_printed(fits$boy)
  expect_identical(update(fits$boy, alpha = 0.1, evaluate = FALSE)$alpha, 0.1)
  part <- tutoring
  halves <- lapply(split(part, part$sex), function(part) estimate_ate(reading ~ arm, part, school))
  expect_warns(update(halves$boy, alpha = 0.1))
})

test_that("coeftest() uses each estimate's own df", {
  skip_if_not_installed("lmtest")
  several <- update(fit, by = sex, se_type = "calibrated")
  test <- lmtest::coeftest(several)
  expect_close(test[, "Pr(>|t|)"], tidy(several)$p.value)
  expect_close(confint(test), confint(several))
  expect_close(lmtest::coefci(several, 2, 0.9), confint(several, 2, 0.9))
  expect_close(lmtest::coeftest(fit, df = Inf)[, 4], 2 * pnorm(-abs(tidy(fit)$statistic)))
})

test_that("tables are data frames that keep their look while they keep their columns", {
  blocks <- block_effects(fit)
  expect_printed(blocks[1:2, ])
  expect_identical(class(blocks[c("block", "estimate")]), "data.frame")
  expect_identical(class(tidy(blocks)), "data.frame")
  expect_close(
    tidy(blocks, conf.level = 0.8)$conf.high,
    blocks$estimate + qt(0.9, blocks$df) * blocks$std.error
  )
})

test_that("numbers are shown to the precision of their standard error", {
  expect_identical(
    format_like(c(1234.567, -0.0004, 5e-13, NA), c(365, 0.52, 2e-13, 1)),
    c("1235", "0.000", "5.00e-13", "NA")
  )
  expect_identical(counted(c(1, 1234567), "row"), c("1 row", "1,234,567 rows"))
})
