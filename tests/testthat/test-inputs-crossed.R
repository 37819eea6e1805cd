trial <- make_trial(list(c(12, 12)))
trial <- transform(trial, a = cluster %% 2, b = +(cluster %% 4 < 2), arm = cluster %% 3)
trial <- transform(trial, t1 = +(arm == 1), t2 = arm == 2, cell = a + 2 * b)
crossed <- function(formula, data = trial, ...) estimate_ate(formula, data, "cluster", ...)
terms_of <- function(...) tidy(crossed(...))$term

test_that("indicators and factors give the arms that one column would", {
  fit <- expect_silent(crossed(y ~ arms(t1, t2)))
  expect_close(coef(fit), coef(lm(y ~ t1 + t2, trial))[-1])
  expect_close(key_numbers(fit), key_numbers(crossed(y ~ arm)))
  expect_close(key_numbers(crossed(y ~ arms(a, b))), key_numbers(crossed(y ~ cell)))
  expect_close(
    check_balance(~ arms(a, b), trial, cluster, covariates = ~x1)$covariates$estimate,
    coef(lm(x1 ~ factor(cell), trial))[-1]
  )
  expect_match(printed(describe_trial(y ~ arms(a, b), trial, cluster)), "a + b", fixed = TRUE)
})

test_that("arms are named by what they receive", {
  trial$visit <- c("none", "nurse")[trial$a + 1]
  trial$dose <- trial$b + 1
  trial$offer <- c("No", "Yes")[trial$b + 1]
  expect_identical(terms_of(y ~ arms(a, b)), c("a", "b", "a + b"))
  expect_identical(terms_of(y ~ arms(cash = t1, food = t2)), c("cash", "food"))
  expect_identical(
    terms_of(y ~ arms(visit, dose), trial, control = list(visit = "none", dose = 1)),
    c("nurse", "dose = 2", "nurse + dose = 2")
  )
  expect_identical(terms_of(y ~ arms(a, offer), trial), c("a", "offer", "a + offer"))
  expect_refusal(crossed(y ~ arms(a, dose), trial))
})

test_that("each column's factor has its control first, in the order of the keys", {
  part <- function(x, label) code_column(x, list(label = label), "treatment")
  parts <- list(part(c(0, 1, 0, 1, NA), "a"), part(c("x", "x", "y", "y", "y"), "b"))
  coded <- cross_coded(parts, "arms(a, b)")
  expect_identical(coded$values, c(1:4, NA))
  arms <- find_arms(coded, 4:1, c(b = "y"))
  expect_identical(arms$names, c("x", "a + x", "control", "a"))
  expect_identical(arms$control, 3L)
  expect_identical(
    arms$factors, list(a = factor(c(0, 1, 0, 1)), b = factor(c("x", "x", "y", "y"), c("y", "x")))
  )
})

test_that("arms() survives update() and other objects of that name, and drops gaps", {
  arms <- function(...) stop("called")
  trial$arms <- 1
  trial$b[1:3] <- NA
  fit <- estimate_ate(y ~ arms(a, b), trial, cluster, control = list(a = 1))
  expect_identical(deparse(formula(fit)), "y ~ arms(a, b)")
  expect_notice(fit, "rows")
  by_hand <- lm(x1 ~ relevel(factor(cell), "1"), trial[-(1:3), ])
  expect_close(sort(coef(update(fit, x1 ~ .))), sort(coef(by_hand)[-1]))
})

test_that("arms() that cannot be meant are refused", {
  expect_refusal(crossed(y ~ arms(t1, t2, t0 = arm == 0)))
  expect_refusal(crossed(y ~ arms(a, a)))
  expect_refusal(crossed(y ~ arms(a, )))
  expect_refusal(crossed(cbind(y, ) ~ a))
  for (formula in c(y ~ arms(), y ~ arms(a + b), y ~ arms("a", "b"))) {
    expect_refusal(crossed(formula))
  }
  expect_refusal(crossed(y ~ arms(a, bb)))
  expect_refusal(crossed(y ~ arms(a, b), control = list(c = 1)))
  expect_refusal(crossed(y ~ arms(a, b), covariates = ~b))
  expect_refusal(crossed(y ~ arms(a, b), subset = b == 1))
})

test_that("several terms are pointed to arms(), however they are joined", {
  for (right in c("t1 + t2", "(t1 + t2)", "t1^t2", "t1 %in% t2", "t1 & t2", "factor(t1 * t2)")) {
    expect_refusal(crossed(paste("y ~", right)))
  }
  expect_close(coef(crossed(y ~ I(t1 + t2))), coef(lm(y ~ I(arm > 0), trial))[2])
  expect_close(coef(crossed(y ~ (1 - a))), -coef(lm(y ~ a, trial))[2])
})
