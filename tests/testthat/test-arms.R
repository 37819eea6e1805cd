# Several arms against dense calculations. The third block lacks arm B.

uneven_arms <- list(c(2, 5, 3), c(4, 2, 6), c(3, 3, 0), c(5, 3, 2))

arms_fit <- function(trial, ...) quietly(fit_of(trial, formula = y ~ arm, ...))

row_of <- function(x, term) key_numbers(new_table(tidy(x)[tidy(x)$term == term, ], ""))

test_that("two arms are compared on their rows, in blocks that weigh with all their arms", {
  trial <- make_arms(uneven_arms)
  check <- function(...) {
    fit <- arms_fit(trial, weights = "w", covariates = ~ x1 + group, ...)
    dense <- function(arms) {
      dense_fit(do.call(two_arms, c(list(trial), arms)), ~ x1 + group, "w", ...)$numbers
    }
    label <- deparse1(list(...))
    expect_close(row_of(fit, "A"), dense(c("A", "control")), label = label)
    expect_close(row_of(fit, "B"), dense(c("B", "control")), label = label)
    expect_close(key_numbers(contrast_effects(fit)), dense(c("B", "A")), label = label)
  }
  for_each_option(check,
    estimand = c("individual", "cluster", "block"), model = c("interacted", "restricted", "hajek"),
    se_type = c("design", "calibrated"), slopes = c("common", "arm")
  )
  for_each_option(check,
    estimand = c("individual", "block"), model = c("interacted", "restricted"),
    se_type = c("CR1", "CR2")
  )
  for_each_option(check, estimand = c("individual", "block"), bound = TRUE, collinearity = TRUE)
  for_each_option(check, estimand = c("individual", "block"), slopes = "block", covariate_df = 0)
})

test_that("a contrast of two arms is the row of a fit with one of them as the control", {
  trial <- make_arms(c(uneven_arms, list(c(1, 1, 1), c(0, 2, 1))))
  contrast <- contrast_effects(arms_fit(trial, covariates = ~x1))
  expect_close(key_numbers(contrast), row_of(arms_fit(trial, covariates = ~x1, control = "A"), "B"))
  expect_printed(contrast)
  expect_close(
    test_heterogeneity(arms_fit(trial, covariates = ~x1), "arms")$p.value, contrast$p.value
  )
  large_control <- data.frame(arm = rep(c("control", "A", "B"), c(40, 3, 3)), y = sin(1:46))
  fit <- quietly(estimate_ate(y ~ arm, large_control, se_type = "design"))
  expect_equal(contrast_effects(fit, list(c(-1, 1), c(0.5, 0.5)))$df, c(4, 43))
  expect_printed(contrast_effects(fit, c(0.5, 0.5)))
})

test_that("a wider contrast uses the blocks that hold all its arms, and has the df of them all", {
  trial <- make_arms(list(c(4, 2, 3, 3), c(3, 3, 2, 4), c(3, 3, 3, 0), c(0, 2, 2, 2)))
  fit <- arms_fit(trial)
  dense <- function(...) dense_fit(two_arms(trial, ...))$numbers
  contrast <- contrast_effects(arms_fit(trial, se_type = "design"), list(c(1, 1, -2), c(1, 1, 0)))
  expect_close(contrast$estimate, c(
    dense("A", "C", "B")[1] + dense("B", "C", "A")[1],
    dense("A", "control", "B")[1] + dense("B", "control", "A")[1]
  ))
  expect_equal(contrast$df, c(8 + 9 + 6 - 3 * 3, 9 + 8 + 9 - 3 * 3))
  expect_printed(contrast)
  expect_printed(test_heterogeneity(fit, "arms"))
})

test_that("a wider contrast has clubSandwich's error and df", {
  skip_if_not_installed("clubSandwich")
  trial <- make_arms(list(c(4, 6, 3, 5)))
  means <- aggregate(cbind(y, n = 1) ~ cluster + arm, trial, sum)
  peer <- lm(y / n ~ relevel(factor(arm), "control"), means, weights = n)
  robust <- clubSandwich::vcovCR(peer, means$cluster, "CR2")
  for (weights in list(c(0.5, -0.5, 0.5), c(1, 1, 1) / 3, c(2, -1, -1))) {
    test <- clubSandwich::Wald_test(peer, rbind(c(0, weights)), robust)
    own <- contrast_effects(arms_fit(trial, se_type = "calibrated"), weights)
    expect_close(
      c(own$estimate, own$statistic^2, own$df),
      c(sum(weights * coef(peer)[-1]), test$Fstat, test$df_denom)
    )
  }
  df <- function(..., se_type = "design") {
    contrast_effects(arms_fit(trial, ..., se_type = se_type), c(1, 1, 1))$df
  }
  expect_equal(df(covariates = ~x1), 18 - 4 - 1)
  expect_equal(df(covariates = ~x1, slopes = "arm"), 18 - 4 - 4)
  expect_equal(df(se_type = "CR1"), 18 - 1)
})

test_that("with one cluster in each cell, a wider contrast is a t test of the blocks' contrasts", {
  trial <- make_arms(rep(list(rep(1, 4)), 9), sizes = 5)
  cells <- tapply(trial$y, trial[c("block", "arm")], mean)
  peer <- t.test(rowMeans(cells[, c("A", "B", "C")]) - cells[, "control"])
  for (model in c("auto", "restricted", "interacted")) {
    expect_close(
      key_numbers(contrast_effects(arms_fit(trial, model = model), c(1, 1, 1) / 3))[-2],
      c(peer$estimate, peer$parameter)
    )
  }
  for (model in c("auto", "restricted")) {
    fit <- arms_fit(trial, model = model, se_type = "calibrated")
    expect_close(contrast_effects(fit, c(1, 1, 1) / 3)$std.error, peer$stderr)
  }
})

test_that("the joint test across arms is a regression's Wald test without the control", {
  skip_if_not_installed("estimatr")
  trial <- make_arms(list(c(30, 5, 6, 7)), sizes = 1)
  peer <- estimatr::lm_robust(y ~ arm, trial[trial$arm != "control", ])
  wald <- mahalanobis(coef(peer)[-1], 0, vcov(peer)[-1, -1])
  fit <- arms_fit(trial, se_type = "calibrated")
  df <- min(contrast_effects(fit)$df)
  expect_close(test_heterogeneity(fit, "arms")[1:3], c(wald * (df - 1) / (2 * df), 2, df - 1))
})

test_that("arms that share no block have no contrast", {
  fit <- arms_fit(make_arms(list(c(3, 3, 0), c(3, 0, 3))))
  expect_warns(contrast <- contrast_effects(fit))
  expect_true(is.na(contrast$estimate))
  expect_refusal(test_heterogeneity(fit, "arms"))
})

test_that("blocks, compliers, balance, attrition and the randomization test weigh alike", {
  trial <- make_arms(uneven_arms)
  trial$took <- (trial$arm != "control") * (trial$w > 0.8)
  effect_on <- function(values) tidy(arms_fit(transform(trial, y = values)))
  fit <- arms_fit(trial)
  blocks <- block_effects(fit)
  expect_close(blocks$weight[blocks$term == "A"], prop.table(table(trial$block)))
  expect_close(tapply(blocks$weight * blocks$estimate, blocks$term, sum), coef(fit))
  complier <- quietly(estimate_cace(y ~ arm, trial, took, cluster, block))
  expect_close(coef(complier), coef(fit) / effect_on(trial$took)$estimate)
  shared <- quietly(update(complier, subset = block != 3))
  expect_close(contrast_effects(complier)$estimate, diff(coef(shared)))
  balance <- quietly(check_balance(~arm, trial, cluster, block, covariates = ~x1))
  expect_close(key_numbers(balance), effect_on(trial$x1)[c("estimate", "std.error", "df")])
  lost <- trial$w < 0.7
  attrition <- quietly(describe_trial(ifelse(lost, NA, y) ~ arm, trial, cluster, block))$attrition
  expect_close(attrition$differential, effect_on(lost)$estimate)
  expect_close(attrition$control[2], mean(lost[trial$arm == "control" & trial$block != 3]))
  paper <- arms_fit(trial, se_type = "design")
  expect_close(tidy(randomization_test(fit, 20))$statistic, tidy(paper)$statistic)
})

test_that("a factorial trial gives a regression's main effects and interactions", {
  trial <- make_trial(list(c(24, 0)), sizes = 4)
  trial <- transform(trial, a = cluster %% 2, b = c("no", "low", "high")[1 + cluster %% 3])
  trial$b <- factor(trial$b, c("no", "low", "high"))
  effects <- contrast_effects(estimate_ate(y ~ arms(a, b), trial, cluster))
  expect_identical(effects$term, c("a", "b = low", "b = high", "a x b = low", "a x b = high"))
  centred <- scale(model.matrix(~b, trial)[, -1], scale = FALSE)
  expect_close(effects$estimate, coef(lm(y ~ I(a - 0.5) * centred, trial))[-1])
})

test_that("subgroups that lost different blocks get a note", {
  trial <- make_trial(sizes = 20:30)
  trial$y[trial$block == 1 & trial$treat == 1 & trial$group == "a"] <- NA
  fit <- quietly(fit_of(trial, by = group))
  expect_printed(test_heterogeneity(fit))
  expect_printed(contrast_effects(fit))
  expect_no_match(printed(contrast_effects(fit, c(0, 1, -1))), "lost different")
})
