test_that("unweighted pairs and blocks of equal clusters equal estimatr's difference in means", {
  skip_if_not_installed("estimatr")
  peer <- function(trial) {
    fit <- estimatr::difference_in_means(y ~ treat, trial, clusters = cluster, blocks = block)
    c(fit$coefficients, fit$std.error, fit$df)
  }
  pairs <- make_trial(paired_layout)
  expect_close(numbers_of(pairs, model = "interacted"), peer(pairs))
  equal <- make_trial(sizes = 5)
  expect_close(numbers_of(equal, se_type = "design"), peer(equal))
})

test_that("the sandwiches of the restricted model equal estimatr's", {
  skip_if_not_installed("estimatr")
  trial <- make_trial(mixed_layout)
  for (se_type in c("CR0", "CR1", "CR2")) {
    peer <- estimatr::lm_robust(y ~ treat + x1 + group + factor(block), trial,
      weights = w, clusters = cluster, se_type = sub("CR1", "stata", se_type)
    )
    expect_close(
      numbers_of(
        trial, weights = "w", covariates = ~ x1 + group, model = "restricted", se_type = se_type
      ),
      c(peer$coefficients["treat"], peer$std.error["treat"], peer$df["treat"])
    )
  }
})

club_numbers <- function(model, cluster, coefficients) {
  test <- clubSandwich::coef_test(model, "CR2", cluster = cluster, coefs = coefficients)
  c(test$beta, test$SE, test$df_Satt)
}

test_that("CR2 and its df equal clubSandwich's, for block effects too", {
  skip_if_not_installed("clubSandwich")
  trial <- make_trial()
  model <- lm(y ~ factor(block) + factor(block):treat + x1 + x2, trial, weights = w)
  blocks <- block_effects(fit_of(trial, weights = "w", covariates = ~ x1 + x2, se_type = "CR2"))
  expect_close(
    blocks[c("estimate", "std.error", "df")],
    club_numbers(model, trial$cluster, paste0("factor(block)", 1:3, ":treat"))
  )
})

test_that("the calibrated error of an aggregated fit is CR2 on the cluster means", {
  skip_if_not_installed("clubSandwich")
  trial <- make_trial()
  means <- aggregate(cbind(y, x1, treat, block) ~ cluster, trial, mean)
  model <- lm(y ~ treat + x1 + factor(block), means, weights = as.vector(table(trial$cluster)))
  expect_close(
    numbers_of(
      trial, covariates = ~x1, model = "restricted", se_type = "calibrated", aggregate = TRUE
    ),
    club_numbers(model, means$cluster, "treat")
  )
})

test_that("a real trial of 18 pairs and a triple is analysed as its design requires", {
  skip_if_not_installed("clubSandwich")
  awards <- subset(as.data.frame(clubSandwich::AchievementAwardsRCT), year == "2001")
  fit <- estimate_ate(Bagrut_status ~ treated, awards, school_id, pair, covariates = ~lagscore)
  renamed <- with(
    awards,
    data.frame(y = Bagrut_status, treat = treated, cluster = school_id, block = pair, lagscore)
  )
  expect_close(
    key_numbers(fit), dense_fit(renamed, ~lagscore, model = "hajek", se_type = "calibrated")$numbers
  )
  expect_identical(unlist(glance(fit)[2:3]), c(n_clusters = 39L, n_blocks = 19L))
})

test_that("without covariates, CR0 is the design variance with each cell scaled by (m - 1) / m", {
  trial <- make_trial(list(c(3, 3), c(5, 5)))
  variances <- function(se_type) {
    block_effects(fit_of(trial, weights = "w", se_type = se_type))$std.error^2
  }
  expect_close(variances("CR0"), variances("design") * c(2 / 3, 4 / 5))
})
