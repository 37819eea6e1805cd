test_that("a code is reported only if it lies far from the other values", {
  said <- function(x) {
    found <- bare_code_notice("x", min(x), max(x), function(codes) count_codes(x, codes))
    if (!is.null(found)) notice_texts(found)
  }
  expect_match(said(c(0, 1, -99, -99, -88)), "is -99 or -88 in 3 rows.*0 to 1.*c\\(-99, -88\\)")
  expect_match(said(c(0, 5e4, -99)), "is -99 in 1 row,")
  expect_match(said(c(0:100, 999)), "is 999 in 1 row,")
  expect_match(said(c(0, 1, 9)), "is 9 in")
  expect_null(said(c(18:80, 99)))
  expect_null(said(c(-99, -60, 40)))
  expect_null(said(c(0, 1, 2, 9)))
  expect_null(said(c(10, 300, 4000, 9999)))
  expect_null(said(c(99, 999)))
  expect_null(bare_code_notice("x", -3, 1e4, function(codes) stop("looked")))
  expect_null(bare_code_notice("x", NA, NA, function(codes) stop("looked")))
})

trial <- make_trial(sizes = 8:12)
trial$took <- trial$treat * (trial$w > 0.8)
labelled <- function(x, ...) haven::labelled(x, c(...))
warns <- function(expr, pattern) expect_warning(expr, pattern, class = "designate_warning")
with_code <- function(name, code, labels = NULL, rows = 1:3) {
  trial[[name]][rows] <- code
  if (!is.null(labels)) trial[[name]] <- haven::labelled(trial[[name]], labels)
  trial
}

test_that("codes are reported in every role, with or without a label, and stay in the data", {
  skip_if_not_installed("haven")
  for (labels in list(NULL, c("Don't know" = 999))) {
    said <- function(name) {
      paste0("`", name, "` is 999 ", if (!is.null(labels)) "\\(\"Don't know\"\\) ", "in 3 rows")
    }
    coded <- function(name) with_code(name, 999, labels)
    warns(fit <- fit_of(coded("y")), said("y"))
    expect_match(notices_of(fit), "replace(y, y %in% 999, NA)", fixed = TRUE)
    expect_close(key_numbers(fit), dense_fit(with_code("y", 999))$numbers)
    warns(fit_of(coded("w"), weights = w), said("w"))
    warns(describe_trial(y ~ treat, coded("y"), cluster), said("y"))
    warns(check_balance(x1 ~ treat, coded("x1"), cluster), said("x1"))
    seen <- function(expr) notices_of(quietly(expr))
    expect_match(seen(fit_of(coded("x1"), covariates = ~x1)), said("x1"))
    expect_match(seen(fit_of(coded("x1"), covariates = ~ scale(x1))), said("x1"))
    expect_match(seen(fit_of(coded("x1"), formula = I(y - x1) ~ treat)), said("x1"))
    expect_match(seen(fit_of(coded("y"), formula = y > 0 ~ treat)), said("y"))
    expect_match(seen(fit_of(coded("x1"), subset = x1 > -1)), said("x1"))
    expect_match(seen(estimate_cace(y ~ treat, coded("took"), took, cluster)), said("took"))
    expect_match(seen(estimate_ate(y ~ treat, coded("block"), by = block)), said("block"))
    expect_match(seen(estimate_ate(y ~ treat, coded("block"), blocks = block)), said("block"))
    expect_match(seen(estimate_ate(y ~ treat, coded("treat"))), said("treat"))
    expect_match(seen(estimate_ate(y ~ arms(w > 1, treat), coded("treat"))), said("treat"))
  }
})

test_that("a code that is dealt with gives no warning, and the clean value", {
  skip_if_not_installed("haven")
  clean <- numbers_of(trial[-(1:3), ])
  for (labels in list(NULL, c(Refused = -99, Missing = -98))) {
    coded <- with_code("y", -99, labels)
    silent <- function(...) expect_close(key_numbers(expect_silent(fit_of(...))), clean)
    silent(coded, subset = y != -99)
    silent(coded, formula = replace(y, y %in% -99, NA) ~ treat)
    silent(coded, weights = ~ +(y > -50))
    expect_silent(fit_of(coded, formula = ifelse(y == -99, 0, y) ~ treat))
  }
  trial$income <- replace(round(exp(6.5 + trial$y / 2)), 1, 9999)
  expect_silent(fit_of(trial, formula = cbind(income, log(income)) ~ treat))
})

test_that("a code among integer64 ids is reported", {
  skip_if_not_installed("bit64")
  trial$cluster <- bit64::as.integer64(replace(trial$cluster, 1, -99))
  warns(fit_of(trial), "`cluster` is -99 in 1 row")
})

test_that("labels are read by their words", {
  no_answer <- c(
    "Don\u2019t know", "-88. DO NOT KNOW", "DK/Refused", "Refused to answer", "missing", "N/A",
    "Prefer not to say", "Not applicable", "non-response", "No sabe / no responde"
  )
  answers <- c("No", "None", "Missing teeth", "Refused the loan", "Knows", "Nadia", "99 or more")
  words <- c(no_answer, answers)
  expect_identical(are_no_answer(setNames(seq_along(words), words)), words %in% no_answer)
})

test_that("yes as the lower number is reported for an outcome and a receipt", {
  skip_if_not_installed("haven")
  trial$said <- labelled(2 - trial$took, Yes = 1, No = 2)
  warns(fit_of(trial, formula = said ~ treat), "sign is reversed.*`said == 1`")
  expect_match(notices_of(quietly(estimate_cace(y ~ treat, trial, said))), "`said` is 1 for yes")
  right <- numbers_of(trial, formula = took ~ treat)
  expect_close(key_numbers(expect_silent(fit_of(trial, formula = said == 1 ~ treat))), right)
  trial$said <- structure(2 - trial$took, labels = c(Yes = 1, No = 2))
  expect_close(key_numbers(expect_silent(fit_of(trial, formula = 2 - said ~ treat))), right)
  trial$said <- labelled(trial$took, Yes = 1, No = 0)
  expect_silent(fit_of(trial, formula = said ~ treat))
})

test_that("a labelled category taken as a slope is offered factor()", {
  skip_if_not_installed("haven")
  trial$region <- labelled(match(trial$group, letters), North = 1, South = 2, East = 3)
  warns(fit_of(trial, covariates = ~region), "`factor\\(region\\)`")
  fit <- expect_silent(fit_of(trial, covariates = ~ factor(region)))
  expect_close(key_numbers(fit), dense_fit(trial, ~group)$numbers)
  expect_silent(fit_of(trial, covariates = ~ as.numeric(region)))
  expect_silent(fit_of(trial, covariates = ~region, subset = group != "b"))
  trial$rating <- labelled(trial$cluster %% 5, Low = 0, Middle = 2, High = 4)
  expect_silent(fit_of(trial, covariates = ~rating))
})

test_that("successes and failures are offered `trials`", {
  trial <- transform(trial, n = 10, k = round(3 * w), failures = 10 - round(3 * w))
  warns(fit_of(trial, formula = cbind(k, n - k) ~ treat), "`trials = n`")
  warns(fit_of(trial, formula = cbind(k, failures) ~ treat), "`trials = k \\+ failures`")
  expect_silent(fit_of(trial, formula = cbind(x1, y - x1) ~ treat))
  expect_silent(fit_of(trial, formula = cbind(k, -k) ~ treat))
})

test_that("one code among many rows is found, and a clean column's rows are not visited", {
  x <- rep(1:99, 300)
  expect_null(no_answer_notice("x", x, c(1, 99), function() stop("visited")))
  x[2] <- 999
  expect_match(notice_texts(no_answer_notice("x", x, c(1, 999), function() x)), "999 in 1 row")
})
