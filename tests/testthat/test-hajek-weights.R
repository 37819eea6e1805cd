# The Hajek model with lost rows, and with weights that depend on the arm.

# Half the blocks are high, and treat three clusters of four. Treatment does nothing.
levelled_trial <- function(blocks = 20) {
  trial <- make_trial(rep(list(c(1, 3), c(3, 1)), blocks / 2), sizes = 10:30)
  trial$high <- trial$block %% 2
  trial$y <- 3 * trial$high + trial$x1 + rnorm(nrow(trial))
  trial$chance <- ifelse(trial$treat == trial$high, 3 / 4, 1 / 4)
  trial
}

with_losses <- function(trial) {
  trial$rate <- ifelse(trial$treat == trial$high, 0.95, 0.5)
  trial$y[runif(nrow(trial)) > trial$rate] <- NA
  trial
}

# The Hajek estimate in which each cell's respondents stand for `assigned`, a weight for every row.
hajek_by_hand <- function(trial, assigned, own = rep(1, nrow(trial))) {
  seen <- !is.na(trial$y)
  in_cell <- function(x) ave(x, trial$block, trial$treat, FUN = sum)
  weights <- own * in_cell(assigned) / in_cell(own * seen) / trial$chance
  unname(coef(lm(y ~ treat, trial, weights = weights))[2])
}

test_that("a cell counts by the rows assigned to it", {
  trial <- with_losses(levelled_trial())
  ones <- rep(1, nrow(trial))
  expect_close(coef(fit_of(trial)), hajek_by_hand(trial, ones))
  expect_close(coef(fit_of(trial, se_type = "design")), hajek_by_hand(trial, ones))
  expect_close(
    coef(fit_of(trial, estimand = "block")),
    hajek_by_hand(trial, 1 / ave(ones, trial$block, FUN = sum))
  )
  expect_close(numbers_of(transform(trial, w = 7), weights = w), numbers_of(trial))
  expect_close(tidy(randomization_test(fit_of(trial), 20))$estimate, hajek_by_hand(trial, ones))
})

test_that("lost rows are put back under sampling weights, and not again under response weights", {
  trial <- with_losses(levelled_trial())
  seen <- !is.na(trial$y)
  per_row <- ave(trial$w * seen, trial$cluster) / ave(seen, trial$cluster)
  expect_close(coef(fit_of(trial, weights = w)), hajek_by_hand(trial, per_row, trial$w))
  trial$response <- trial$w / trial$rate
  expect_close(
    coef(fit_of(trial, weights = response)),
    coef(lm(y ~ treat, trial, weights = response / chance))[2]
  )
})

test_that("inverse probabilities of assignment are applied once", {
  trial <- with_losses(levelled_trial())
  trial$inverse <- round(1 / trial$chance, 10)
  fit <- fit_of(trial, weights = inverse, covariates = ~x1)
  expect_close(key_numbers(fit), numbers_of(trial, covariates = ~x1))
  expect_true("probability_weights" %in% vapply(fit$notices, `[[`, "", "kind"))
  rounded <- numbers_of(transform(trial, inverse = round(inverse, 2)), weights = inverse)
  expect_equal(rounded[1], numbers_of(trial)[1], tolerance = 0.02 / abs(rounded[1]))
  both <- function(use, ...) {
    made <- quietly(list(use(trial, weights = inverse, ...), use(trial, ...)))
    expect_close(Filter(is.numeric, tidy(made[[1]])), Filter(is.numeric, tidy(made[[2]])))
  }
  both(fit_of, scale = "win_difference")
  both(fit_of, estimand = "block")
  both(fit_of, by = group)
  both(function(data, ...) attrition_bounds(y ~ treat, data, cluster, block, ...))
  both(function(data, ...) check_balance(~treat, data, cluster, block, covariates = ~x1, ...))
})

test_that("the restricted model keeps those weights, and its comparisons do not apply them twice", {
  trial <- transform(levelled_trial(), inverse = 1 / chance)
  fit <- fit_of(trial, weights = inverse, model = "restricted")
  expect_close(coef(fit), coef(lm(y ~ treat + factor(block), trial, weights = inverse))[2])
  compared <- tidy(compare_estimators(fit, trial))
  hajek <- compared$estimate[compared$model == "hajek" & compared$se_type == "calibrated"]
  expect_close(hajek, rep(coef(fit_of(trial)), 2))
})

test_that("weights that follow the treated shares in another way are refused", {
  trial <- transform(levelled_trial(), product = w / chance)
  expect_refusal(fit_of(trial, weights = product))
  expect_refusal(attrition_bounds(y ~ treat, trial, cluster, block, product))
  expect_close(
    coef(fit_of(trial, weights = product, model = "restricted")),
    coef(lm(y ~ treat + factor(block), trial, weights = product))[2]
  )
  expect_close(coef(fit_of(trial, weights = w)), hajek_by_hand(trial, trial$w, trial$w))
})

test_that("where groups meet single persons, a site counts by its persons", {
  for (groups in list(c(2, 6, 3, 2), c(1, 6, 3, 1))) {
    trial <- data.frame(block = rep(rep(1:4, 2), c(6 * groups, 30, 8, 12, 40)))
    trial$treat <- rep(1:0, c(6 * sum(groups), 90))
    trial$cluster <- c(rep(seq_len(sum(groups)), each = 6), 100 + 1:90)
    set.seed(1)
    trial$y <- trial$block * (1 + trial$treat) + rnorm(nrow(trial))
    effects <- tapply(trial$y, trial[c("block", "treat")], mean) %*% c(-1, 1)
    expected <- weighted.mean(c(effects), tabulate(trial$block))
    expect_close(coef(quietly(fit_of(trial))), expected)
    expect_close(
      tidy(quietly(attrition_bounds(y ~ treat, trial, cluster, block)))$bound.low, expected
    )
  }
})
