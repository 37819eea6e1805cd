# Codes for no answer, and what value labels say.

trial <- make_trial(sizes = 8:12)
trial$took <- trial$treat * (trial$w > 0.8)
labelled <- function(x, ...) structure(x, labels = c(...))
with_code <- function(name, code, labels = NULL, rows = 1:3) {
  trial[[name]] <- labelled(replace(trial[[name]], rows, code), labels)
  trial
}

# Each reads the column of its name, in some role and through some function.
readers <- alist(
  y = fit_of(data), y = fit_of(data, formula = y > 0 ~ treat),
  y = fit_of(data, formula = log(y + 20) ~ treat), y = fit_of(data, formula = -y ~ treat),
  y = fit_of(data, formula = data$y ~ treat), y = fit_of(data, scale = "win_difference"),
  y = fit_of(data, formula = outcome_index(-y, x1) ~ treat), y = fit_of(data, by = x2 > 0),
  y = describe_trial(y ~ treat, data, cluster), y = attrition_bounds(y ~ treat, data, cluster),
  y = population_ate(cbind(y, x1) ~ 1, data),
  y = fit_of(data, formula = rowMeans(data[c("y", "x1")]) ~ treat),
  w = fit_of(data, weights = w), w = fit_of(data, weights = 1 / w),
  w = fit_of(data, weights = data$w),
  w = fit_of(data, formula = took ~ treat, exposure = w, covariates = ~x1),
  x1 = fit_of(data, covariates = ~x1), x1 = fit_of(data, covariates = ~ poly(x1, 2)),
  x1 = fit_of(data, formula = I(y - x1) ~ treat), x1 = fit_of(data, subset = x1 > -1),
  x1 = check_balance(x1 ~ treat, data, cluster),
  x1 = baseline_table(~treat, data, cluster, covariates = ~x1),
  x1 = assign_clusters(data, cluster, balance = ~x1, seed = 1),
  took = estimate_cace(y ~ treat, data, took, cluster)
)
read_by <- function(call, data) quietly(eval(call, list(data = data)))

test_that("a labelled code for no answer is missing, in every role and function", {
  for (i in seq_along(readers)) {
    name <- names(readers)[i]
    coded <- read_by(readers[[i]], with_code(name, 999, c("Don't know" = 999)))
    clean <- read_by(readers[[i]], with_code(name, NA))
    expect_equal(tidy(coded), tidy(clean), label = deparse1(readers[[i]]))
    if (inherits(coded, "designate_fit")) {
      said <- Filter(function(notice) notice$kind == "unanswered", coded$notices)
      expect_identical(said[[1]]$facts[-1], list(words = "Don't know", rows = 3L))
    }
  }
})

test_that("a bare code stops every function, in every role", {
  for (i in seq_along(readers)) {
    expect_refusal(read_by(readers[[i]], with_code(names(readers)[i], 999)))
  }
})

test_that("a code among ids stops the fit, with a label or without, as a number or as text", {
  namers <- alist(
    estimate_ate(y ~ treat, data, id), estimate_ate(y ~ treat, data, blocks = id),
    estimate_ate(y ~ treat, data, cluster, periods = id), estimate_ate(y ~ id, data, control = 1),
    estimate_ate(y ~ arms(w > 1, id), data), assign_clusters(data, id),
    estimate_ate(y ~ treat, data, blocks = interaction(id, group))
  )
  id <- replace(trial$block, 1:3, -99)
  for (call in namers) {
    refused <- function(id) {
      expect_refusal(read_by(call, replace(trial, "id", list(id))))
    }
    refused(id)
    refused(labelled(id, Missing = -99))
  }
  for (id in list(factor(id), as.character(id))) {
    expect_refusal(estimate_ate(y ~ treat, trial, by = id))
  }
  expect_warns(estimate_ate(y ~ treat, with_code("block", 9, c(Refused = 9), 1:40), by = block))
})

test_that("a code among integer64 ids stops the fit", {
  skip_if_not_installed("bit64")
  trial$cluster <- bit64::as.integer64(replace(trial$cluster, 1, -99))
  expect_refusal(fit_of(trial))
})

test_that("I() takes a column as it is", {
  for (labels in list(NULL, c(Refused = 999))) {
    # The same values, but for a shift that no code has.
    shifted <- function(name) replace(trial, name, list(c(with_code(name, 999)[[name]]) + 1e-9))
    same <- function(name, ...) {
      coded <- with_code(name, 999, labels)
      expect_close(numbers_of(coded, ...), numbers_of(shifted(name), ...), 1e-6)
    }
    same("y", formula = I(y) ~ treat)
    same("y", formula = 2 * I(y) ~ treat)
    same("y", formula = outcome_index(I(y), x1) ~ treat)
    same("w", weights = ~ I(w))
    same("x1", covariates = ~ I(x1))
    coded <- with_code("w", 999, labels)
    expect_close(numbers_of(coded, weights = I(coded$w)), numbers_of(coded, weights = I(w)))
  }
  trial$id <- c(1, 2, 999)[trial$block]
  expect_close(key_numbers(estimate_ate(y ~ treat, trial, cluster, I(id))), numbers_of(trial))
})

test_that("a code is suspect only if it lies far from the other values", {
  stops <- function(x, role = "outcome") {
    column <- list(label = "x", role = role, values = x, as_is = FALSE)
    inherits(try(screen_column(column, function() TRUE), silent = TRUE), "try-error")
  }
  for (x in list(
    c(0, 1, -99, -88), c(0, 5e4, -99), c(0:100, 999), c(0, 1, 9), c(1, 999), c(40:90, 999.9),
    replace(rep(1:99, 300), 2, 999)
  )) {
    expect_true(stops(x))
  }
  for (x in list(c(18:80, 99), c(-99, -60, 40), c(0:2, 9), c(10, 4000, 9999), c(0, 9))) {
    expect_false(stops(x))
  }
  expect_false(stops(c(1, 1.5, 9), "weight"))
  expect_false(stops(c(0, 4, 12, 96), "periods"))
  column <- list(label = "x", role = "outcome", values = rep(1:99, 300), as_is = FALSE)
  expect_null(screen_column(column, function() stop("The rows were visited.")))
})

test_that("an expression that deals with a code is left to do so", {
  clean <- numbers_of(trial[-(1:3), ])
  code <- -99
  for (labels in list(NULL, c(Refused = -99, Missing = -98))) {
    coded <- with_code("y", -99, labels)
    expect_close(numbers_of(coded, subset = y != -99), clean)
    expect_close(numbers_of(coded, formula = replace(y, y %in% -99, NA) ~ treat), clean)
    expect_close(numbers_of(coded, formula = ifelse(y < -50, NA, y) ~ treat), clean)
    expect_close(numbers_of(coded, weights = ~ +(y > -50)), clean)
    expect_close(
      numbers_of(coded, formula = ifelse(y == code, 0, y) ~ treat), numbers_of(with_code("y", 0))
    )
    coded$kind <- labelled(c(1, 2, -99)[match(trial$group, letters)], labels)
    expect_close(
      numbers_of(coded, formula = x1 ~ treat, covariates = ~ factor(kind)),
      numbers_of(trial, formula = x1 ~ treat, covariates = ~group)
    )
  }
  trial$income <- replace(round(exp(6.5 + trial$y / 2)), 1, 9999)
  expect_silent(fit_of(trial, formula = cbind(income, log(income)) ~ treat))
})

test_that("labels are read by their words", {
  no_answer <- c(
    "Don\u2019t know", "-88. DO NOT KNOW", "DK/Refused", "Refused to answer", "missing", "N/A",
    "Prefer not to say", "Not applicable", "non-response", "No sabe / no responde", "I don't know"
  )
  answers <- c("No", "None", "Missing teeth", "Refused the loan", "Knows", "Nadia", "99 or more")
  unanswered <- function(...) are_no_answer(setNames(seq_along(c(...)), c(...)))
  expect_identical(unanswered(no_answer, answers), c(no_answer, answers) %in% no_answer)
  expect_identical(unanswered("Agree", "Disagree", "Not sure"), c(FALSE, FALSE, TRUE))
  expect_false(any(unanswered("Agree", "Not sure", "Disagree")))
  expect_false(any(unanswered("Not sure", "Fairly sure", "Very sure")))
  trial$said <- labelled(trial$took, Refused = 0, Accepted = 1)
  expect_close(numbers_of(trial, formula = said ~ treat), numbers_of(trial, formula = took ~ treat))
})

test_that("yes is 1, whichever number a file gives it", {
  skip_if_not_installed("haven")
  right <- function(formula) numbers_of(trial, formula = formula)
  for (labels in list(
    c(Yes = 1, No = 2), c(Yes = 2, No = 1), c("1. yes" = 1, "5. no" = 5, Refused = 9),
    c(Yes = 0, No = 1), c(Dead = 1, Alive = 2), c(Employed = 1, "Not employed" = 2)
  )) {
    trial$said <- haven::labelled(unname(labels[2 - trial$took]), labels)
    expect_close(right(said ~ treat), right(took ~ treat))
    expect_close(right(100 * said ~ treat), right(100 * took ~ treat))
    expect_close(right(outcome_index(-said, y) ~ treat), right(outcome_index(-took, y) ~ treat))
    yes <- labels[[1]]
    expect_close(right(said == yes ~ treat), right(took ~ treat))
    expect_close(right(I(said) ~ treat)[1], right(took ~ treat)[1] * (yes - labels[[2]]))
    expect_close(
      key_numbers(quietly(estimate_cace(y ~ treat, trial, said))),
      key_numbers(quietly(estimate_cace(y ~ treat, trial, took)))
    )
  }
  trial$said <- labelled(2 - trial$took, Yes = 1, No = 2)
  expect_close(right(2 - said ~ treat), right(took ~ treat))
  expect_true(has_notice(quietly(fit_of(trial, formula = said ~ treat)), "yes_is_one"))
  trial$alive <- labelled(trial$took, Dead = 0, Alive = 1)
  trial$quit <- labelled(trial$took, Smoking = 0, "Not smoking" = 1)
  expect_close(right(cbind(alive, quit) ~ treat), right(cbind(took, took + 0) ~ treat))
  trial$said <- labelled(trial$block, "Yes, often" = 1, "Yes, once" = 2, No = 3)
  expect_refusal(fit_of(trial, formula = said ~ treat))
})

test_that("a labelled category taken as a slope is offered factor()", {
  skip_if_not_installed("haven")
  trial$region <- haven::labelled(match(trial$group, letters), c(North = 1, South = 2, East = 3))
  expect_warns(fit_of(trial, covariates = ~region))
  fit <- expect_silent(fit_of(trial, covariates = ~ factor(region)))
  expect_close(key_numbers(fit), numbers_of(trial, covariates = ~group))
  expect_silent(fit_of(trial, covariates = ~ as.numeric(region)))
  expect_silent(fit_of(trial, covariates = ~region, subset = group != "b"))
  trial$rating <- haven::labelled(trial$cluster %% 5, c(Low = 0, Middle = 2, High = 4))
  expect_silent(fit_of(trial, covariates = ~rating))
})

test_that("successes and failures are refused, with `trials`", {
  trial <- transform(trial, n = 10, k = round(3 * w), failures = 10 - round(3 * w))
  expect_refusal(fit_of(trial, formula = cbind(k, n - k) ~ treat))
  expect_refusal(fit_of(trial, formula = cbind(k, failures) ~ treat))
  expect_close(sum(coef(fit_of(trial, formula = cbind(I(k), n - k) ~ treat))) + 1, 1)
  expect_silent(fit_of(trial, formula = cbind(x1, y - x1) ~ treat))
  expect_silent(fit_of(trial, formula = cbind(k, -k) ~ treat))
})
