# Slopes by arm, and the moderators that they give.

test_that("slopes by arm equal the dense fit of twice the columns", {
  trial <- make_trial()
  for_each_option(function(...) expect_dense(trial, weights = "w", slopes = "arm", ...),
    covariates = list(~ x1 + group), model = c("interacted", "restricted"),
    se_type = c("design", "calibrated", "CR1", "CR2"), aggregate = c(FALSE, TRUE)
  )
  expect_dense(
    make_trial(mixed_layout), covariates = ~x1, slopes = "arm", model = "hajek",
    se_type = "calibrated"
  )
  expect_refusal(fit_of(trial, slopes = "arm"))
})

test_that("the estimate and the moderators are lm_lin()'s", {
  skip_if_not_installed("estimatr")
  trial <- make_trial(list(c(5, 6), c(6, 4)))
  blocked <- estimatr::lm_lin(y ~ treat, ~ x1 + x2 + factor(block), trial, w, clusters = cluster)
  expect_close(
    coef(fit_of(trial, weights = w, covariates = ~ x1 + x2, slopes = "arm")), coef(blocked)["treat"]
  )
  # A covariate that varies mostly between few clusters, as x2 does, has a larger error.
  trial$x1 <- trial$x1 - ave(trial$x1, trial$cluster) / 2
  for (clusters in list("cluster", NULL)) {
    ids <- if (!is.null(clusters)) trial$cluster
    peer <- tidy(estimatr::lm_lin(y ~ treat, ~ x1 + x2, trial, clusters = ids))
    fit <- estimate_ate(y ~ treat, trial, !!clusters, covariates = ~ x1 + x2, slopes = "arm")
    columns <- c("estimate", "std.error", if (!is.null(clusters)) "df")
    expect_close(moderator_effects(fit)$estimate, peer$estimate[5:6])
    expect_close(moderator_effects(fit)[1, columns], peer[5, columns])
  }
  arms <- make_arms(list(c(6, 5, 7)))
  expect_close(
    coef(estimate_ate(y ~ arm, arms, cluster, covariates = ~x1, slopes = "arm")),
    coef(estimatr::lm_lin(y ~ relevel(factor(arm), "control"), ~x1, arms))[2:3]
  )
})

test_that("with blocks and weights, a moderator has its regression's CR2 error", {
  skip_if_not_installed("clubSandwich")
  # The first layout's blocks are large enough for their own terms, and the second's share one.
  for (layout in list(list(c(5, 6), c(6, 5)), mixed_layout)) {
    trial <- transform(make_trial(layout), x1 = x1 - ave(x1, cluster) / 2)
    fit <- fit_of(trial, weights = w, covariates = ~x1, slopes = "arm")
    terms <- if (length(layout) == 2) "factor(block) * treat"
    model <- if (length(layout) == 2) "interacted" else "hajek"
    dense <- dense_fit(trial, weights = "w", model = model)
    trial$share <- trial$w * abs(dense$coefficients / dense$setup$w)[trial$cluster]
    peer <- lm(reformulate(c(terms, "treat * x1"), "y"), trial, weights = share)
    test <- clubSandwich::coef_test(peer, "CR2", cluster = trial$cluster, coefs = "treat:x1")
    expect_close(key_numbers(moderator_effects(fit)), c(test$beta, test$SE, test$df_Satt), 1e-7)
  }
  expect_identical(summary(fit)$slopes$arm, c("1", "0"))
  constant <- moderator_effects(
    fit_of(make_trial(), covariates = ~ x1 + I(block^2), slopes = "arm")
  )
  expect_identical(is.na(constant$estimate), c(FALSE, TRUE))
  expect_refusal(moderator_effects(fit_of(trial, covariates = ~x1)))
})

test_that("a moderator that varies between few clusters has the CR3 error, on CR2's df", {
  skip_if_not_installed("clubSandwich")
  for (clusters in c(8, 80)) {
    trial <- transform(make_trial(list(c(clusters, clusters))), own = rnorm(length(y)))
    moderators <- moderator_effects(fit_of(trial, covariates = ~ own + x2, slopes = "arm"))
    peer <- function(type) {
      clubSandwich::coef_test(lm(y ~ treat * (own + x2), trial), type, cluster = trial$cluster)
    }
    few <- clusters == 8
    expect_close(
      moderators$std.error, c(peer("CR2")$SE[5], peer(if (few) "CR3" else "CR2")$SE[6]), 1e-7
    )
    expect_close(moderators$df, peer("CR2")$df_Satt[5:6], 1e-7)
    expect_identical(grepl("CR3", printed(moderators)), few)
    expect_identical(any(grepl("CR3", notes_of(impact_table(moderators)))), few)
  }
})

test_that("a moderator that rests on an arm's only cluster at a level has no interval", {
  trial <- make_trial(list(c(8, 8)))
  firsts <- with(trial, c(unique(cluster[treat == 1])[1], unique(cluster[treat == 0])[1:4]))
  trial$urban <- trial$cluster %in% firsts
  moderator <- moderator_effects(quietly(fit_of(trial, covariates = ~urban, slopes = "arm")))
  expect_close(moderator$estimate, coef(lm(y ~ treat * urban, trial))[[4]])
  expect_true(all(is.na(moderator[c("std.error", "conf.low", "p.value")])))
  expect_printed(moderator)
})

test_that("a treatment that does nothing has no moderator, whatever the blocks' shares", {
  trial <- make_trial(list(c(10, 30), c(30, 10)), sizes = 10:20)
  trial$y <- trial$x1 * (trial$block == 1) + rnorm(nrow(trial))
  for (model in c("interacted", "restricted", "hajek")) {
    gaps <- replicate(100, moderator_effects(fit_of(
      transform(trial, treat = reassigned(trial)), covariates = ~x1, slopes = "arm", model = model
    ))$estimate)
    # Weighted by size alone, the arms' slopes differ by a half.
    expect_lt(abs(mean(gaps)), 3 * sd(gaps) / sqrt(100))
  }
})

test_that("the restricted ratio is every person's ratio, however the blocks' shares differ", {
  trial <- make_trial(list(c(10, 10), c(18, 2)))
  trial$x1 <- trial$w + 4 * trial$block
  trial$y <- (1 + trial$x1) * ifelse(trial$treat == 1, 0.5, 1)
  fit <- function(...) fit_of(trial, covariates = ~x1, model = "restricted", scale = "ratio", ...)
  expect_lt(abs(exp(coef(quietly(fit()))) - 0.5), 0.02)
  for_each_option(
    function(...) {
      expect_dense(
        trial, covariates = ~x2, model = "restricted", scale = "ratio", se_type = "design", ...
      )
    },
    estimand = c("individual", "cluster", "block"), slopes = c("common", "arm")
  )
})

test_that("with slopes by arm, a block's effect is that at its own mean of the covariates", {
  trial <- make_arms(list(c(5, 6, 4), c(6, 4, 5), c(4, 4, 4)))
  trial <- transform(trial, x1 = x1 + 2 * block, level = (block - 1) / 7)
  effects <- function(data, ...) {
    block_effects(quietly(fit_of(data, formula = y ~ arm, weights = w, slopes = "arm", ...)))
  }
  exact <- transform(trial, y = block + x1 * (1 + 2 * (arm != "control")))
  centres <- with(trial, tapply(w * x1, block, sum) / tapply(w, block, sum))
  expect_close(effects(exact, covariates = ~x1)$estimate, rep(2 * centres, 2))
  for (model in c("interacted", "restricted", "hajek")) {
    # A covariate that is constant in each block cannot change a block's effect.
    expect_close(
      key_numbers(effects(trial, covariates = ~ x1 + level, model = model)),
      key_numbers(effects(trial, covariates = ~x1, model = model))
    )
  }
  skip_if_not_installed("clubSandwich")
  own <- subset(transform(trial, x1 = x1 - centres[block], treat = 1 * (arm == "A")), arm != "B")
  peer <- lm(y ~ 0 + factor(block) + factor(block):treat + x1 + I(x1 * treat), own, weights = w)
  test <- clubSandwich::coef_test(peer, "CR2", cluster = own$cluster)[6:8, ]
  expect_close(
    key_numbers(effects(trial, covariates = ~x1, se_type = "CR2")[1:3, ]),
    c(test$beta, test$SE, test$df_Satt), 1e-7
  )
})

test_that("a level that one arm lacks is a warning, and one that both lack is not", {
  trial <- make_trial(list(c(8, 8)))
  by_arm <- function(data) {
    fit_of(data, covariates = ~ group + x1 + I(2 * x1), slopes = "arm", se_type = "design")
  }
  expect_no_warning(by_arm(trial))
  expect_warns(by_arm(subset(trial, treat == 1 | group != "a")))
})
