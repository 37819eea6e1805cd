index_trial <- function() {
  trial <- make_trial()
  trial$y2 <- 40 * (trial$y + rnorm(nrow(trial), sd = 2))
  trial$y3 <- trial$x1 < 0
  trial$y[1:12] <- NA
  trial$y2[8:20] <- NA
  trial$y3[10:11] <- NA
  trial
}

index_by_hand <- function(trial, method = "mean", w = rep(1, nrow(trial)), arms = 0:1) {
  parts <- cbind(trial$y, trial$y2, -trial$y3)
  scores <- apply(parts, 2, function(part) {
    own <- trial$treat %in% arms & !is.na(part)
    moments <- stats::cov.wt(cbind(part[own]), w[own], method = "ML")
    (part - moments$center) / sqrt(c(moments$cov) * sum(own) / (sum(own) - 1))
  })
  own <- trial$treat %in% arms & stats::complete.cases(parts)
  inverse <- solve(stats::cov.wt(scores[own, ], w[own])$cov)
  weights <- if (method == "mean") rep(1, 3) else rowSums(inverse)
  index <- apply(scores, 1, stats::weighted.mean, weights, na.rm = TRUE)
  structure(index, weights = weights / sum(weights))
}

test_that("an index equals the one made by hand, with weights and missing parts", {
  trial <- index_trial()
  for (method in c("mean", "inverse_covariance")) {
    trial$hand <- index_by_hand(trial, method, trial$w)
    fit <- quietly(fit_of(trial,
      formula = cbind(all = outcome_index(y, y2, -y3, method = method), hand) ~ treat,
      weights = w, covariates = ~x2, by = ~ w > 1
    ))
    table <- tidy(fit)
    expect_identical(table$outcome, rep(c("all", "hand"), each = 2))
    expect_close(table[1:2, 2:8], table[3:4, 2:8])
    expect_close(fit$indices$weight, attr(trial$hand, "weights"))
    expect_equal(fit$indices$persons, nrow(trial) - c(12, 13, 2))
  }
  expect_match(printed(fit), sprintf("`y2` (%.3f)", fit$indices$weight[2]), fixed = TRUE)
})

test_that("an index serves wherever an outcome does", {
  trial <- transform(index_trial(), took = treat * (w > 0.8))
  trial$hand <- index_by_hand(trial)
  both <- function(make) {
    expect_equal(make(cbind(hand = outcome_index(y, y2, -y3)) ~ treat), make(hand ~ treat))
  }
  both(function(f) tidy(estimate_cace(f, trial, took, cluster, block)))
  both(function(f) describe_trial(f, trial, cluster, block)[c("arms", "design", "attrition")])
  both(function(f) tidy(attrition_bounds(f, trial, cluster, block)))
  both(function(f) tidy(compare_estimators(fit_of(trial, formula = f, covariates = ~x2), trial)))

  parts <- c("y", "y2")
  fit <- estimate_ate(outcome_index(parts, -y3) ~ treat, trial, cluster, block)
  rm(parts)
  expect_close(key_numbers(fit), numbers_of(trial, formula = hand ~ treat))
  expect_silent(part <- update(fit, subset = block < 3))
  fewer <- trial[trial$block < 3, ]
  expect_close(key_numbers(part), numbers_of(transform(fewer, y = index_by_hand(fewer))))
  trial$y2 <- 2 * trial$y2
  expect_warns(update(fit, alpha = 0.1))
})

for (backend in backends()) {
  test_that(paste("a table gives the data frame's index on", backend), {
    skip_if_not_installed("dbplyr")
    con <- connect_to(backend)
    table <- uploaded(con, transform(index_trial(), y3 = y3 + 0))
    formula <- outcome_index(y, y2, -y3, method = "inverse_covariance") ~ treat
    expect_close(
      numbers_of(table, formula = formula, weights = w),
      numbers_of(collected(table), formula = formula, weights = w)
    )
  })
}

test_that("a negative weight gives a warning, and a code for no answer stops the fit", {
  trial <- transform(make_trial(), z = rnorm(length(y), sd = 2))
  trial$both <- trial$y + trial$z + rnorm(nrow(trial))
  formula <- outcome_index(y, z, both, method = "inverse_covariance") ~ treat
  expect_warns(fit_of(trial, formula = formula))
  trial$z[1:3] <- -999
  expect_refusal(fit_of(trial, formula = outcome_index(y, z) ~ treat))
})

test_that("an index that cannot be made is refused", {
  trial <- index_trial()
  refuses <- function(formula, ...) {
    expect_refusal(fit_of(trial, formula = formula, ...))
  }
  refuses(outcome_index() ~ treat)
  refuses(outcome_index(y, y) ~ treat)
  refuses(outcome_index(y, group) ~ treat)
  refuses(outcome_index(y, 0 * y2) ~ treat)
  refuses(outcome_index(y, treat * y2, standardize = "control") ~ treat)
  refuses(outcome_index(y, y2, method = "pca") ~ treat)
  refuses(outcome_index(y, 2 * y, method = "inverse_covariance") ~ treat)
  trial$rest <- ifelse(is.na(trial$y), trial$x1, NA)
  refuses(outcome_index(y, rest, method = "inverse_covariance") ~ treat)
  refuses(-outcome_index(y, y2) ~ treat)
  refuses(y ~ treat, covariates = ~ outcome_index(x1, x2))
  refuses(outcome_index(y, x1) ~ treat, covariates = ~x1)
  refuses(outcome_index(y, y2) ~ treat, exposure = "w")
  refuses(outcome_index(y, y2) ~ treat, scale = "ratio")
  fit <- fit_of(trial, formula = outcome_index(y, y2) ~ treat)
  expect_refusal(tidy(fit, scale = "ratio"))
})

test_that("a labelled part can be reversed", {
  skip_if_not_installed("haven")
  trial <- transform(make_trial(), late = as.numeric(x1 > 0))
  expected <- numbers_of(trial, formula = outcome_index(y, -late) ~ treat)
  trial$late <- haven::labelled(trial$late, c(No = 0, Yes = 1))
  expect_identical(numbers_of(trial, formula = outcome_index(y, -late) ~ treat), expected)
})

test_that("an index on the control arm equals the one made by hand", {
  trial <- index_trial()
  for (method in c("mean", "inverse_covariance")) {
    trial$hand <- index_by_hand(trial, method, trial$w, arms = 0)
    fit <- quietly(fit_of(trial,
      formula = outcome_index(y, y2, -y3, standardize = "control", method = method) ~ treat,
      weights = w
    ))
    expect_close(key_numbers(fit), numbers_of(trial, formula = hand ~ treat, weights = w))
    expect_printed(fit, notices = "index")
  }
  expect_refusal(fit_of(trial, formula = outcome_index(y, y2, standardize = "pooled") ~ treat))
})

test_that("a randomization test standardizes on all the arms, without the rows", {
  trial <- index_trial()
  trial$hand <- index_by_hand(trial)
  fit <- function(formula) quietly(fit_of(trial, formula = formula, by = ~ w > 1, covariates = ~x2))
  index <- fit(cbind(x1, hand = outcome_index(y, y2, -y3, standardize = "control")) ~ treat)
  by_default <- fit(cbind(x1, hand = outcome_index(y, y2, -y3)) ~ treat)
  by_hand <- fit(cbind(x1, hand) ~ treat)
  rm(trial)
  for (p_adjust in c("none", "westfall-young")) {
    tests <- lapply(list(index, by_hand, by_default), function(fit) {
      set.seed(1)
      randomization_test(fit, draws = 200, p_adjust = p_adjust)
    })
    expect_equal(tidy(tests[[1]]), tidy(tests[[2]]))
    expect_equal(tidy(tests[[3]]), tidy(tests[[2]]))
    expect_printed(tests[[1]], notices = "index_on_all_arms")
    expect_no_match(printed(tests[[3]]), "standardized on all the arms")
  }
  # As version 1.1.0 saved it.
  index$format_version <- 2L
  index$samples_on_all_arms <- NULL
  index$indices <- index$indices[1:6]
  expect_refusal(randomization_test(index))
})

test_that("standardizing by the control arm warns for rare parts, and not for normal ones", {
  set.seed(3)
  fit <- function(draw, ...) {
    trial <- data.frame(matrix(draw(8000), 400), cluster = 1:40, treat = 0:1)
    parts <- names(trial)[1:20]
    estimate_ate(outcome_index(parts, standardize = c(..., "control")[1]) ~ treat, trial, cluster)
  }
  rare <- function(n) rbinom(n, 1, 0.04)
  for (draw in 1:5) {
    expect_warns(fit(rare))
    expect_no_warning(fit(rare, "all"))
    expect_no_warning(fit(rnorm))
  }
})

test_that("a minus reverses every column that a vector names", {
  trial <- make_trial()
  harms <- c("x1", "x2")
  expected <- numbers_of(trial, formula = outcome_index(y, -x1, -x2) ~ treat)
  for (formula in c(
    outcome_index(y, -harms) ~ treat, outcome_index(y, -all_of(harms)) ~ treat,
    outcome_index(y, -(c("x1", "x2"))) ~ treat, outcome_index(y, -harms[1], -"x2") ~ treat
  )) {
    expect_identical(numbers_of(trial, formula = formula), expected)
  }
})
