trial <- make_trial()

# Prints each call's message, so that the snapshot shows what a user would read.
expect_messages <- function(...) {
  calls <- as.list(substitute(list(...)))[-1]
  messages <- vapply(seq_along(calls), function(i) {
    conditionMessage(testthat::expect_error(quietly(...elt(i)), class = "designate_error"))
  }, "")
  testthat::expect_snapshot_output(
    cat(paste0("> ", vapply(calls, deparse1, ""), "\n", messages, "\n"), sep = "\n")
  )
}

test_that("a broken design is refused", {
  expect_messages(
    fit_of(transform(trial, treat = replace(treat, 1:2, 1 - treat[1:2]))),
    fit_of(transform(trial, cluster = cluster %% 7)),
    fit_of(transform(trial, block = replace(letters[block], 1, "A "))),
    fit_of(transform(trial, y = NA)),
    fit_of(trial, subset = x1 > 99),
    fit_of(trial[0, ]),
    fit_of(trial, subset = treat == 1),
    fit_of(transform(trial, y = ifelse(treat == 0, NA, y))),
    fit_of(trial, blocks = "treat"),
    fit_of(make_trial(list(c(4, 1)))),
    fit_of(make_trial(list(c(2, 2))), covariates = ~ x2 + I(x2^2))
  )
})

test_that("an unclear control arm is refused", {
  expect_messages(
    fit_of(transform(trial, treat = letters[treat + 1])),
    fit_of(transform(trial, treat = treat + 1)),
    fit_of(trial, control = "none"),
    fit_of(trial, control = 0:1),
    fit_of(trial, control = placebo),
    fit_of(trial, formula = y ~ x1)
  )
})

test_that("values that are not usable numbers are refused", {
  expect_messages(
    fit_of(transform(trial, y = sub(".", ",", round(y, 1), fixed = TRUE))),
    fit_of(transform(trial, w = replace(w, 2, ".")), weights = w),
    fit_of(transform(trial, x1 = replace(x1, 2, "n/a")), covariates = ~x1),
    fit_of(transform(trial, x1 = factor(replace(x1, 2, "n/a"))), covariates = ~x1),
    fit_of(transform(trial, w = replace(w, 2, "n/a")), covariates = ~ log(w)),
    fit_of(transform(trial, y = factor(y > 0, labels = c("fail", "pass")))),
    fit_of(transform(trial, y = factor(round(y)))),
    fit_of(transform(trial, w = replace(w, c(4, 9), -1)), weights = w),
    fit_of(transform(trial, y = replace(y, 3, Inf))),
    fit_of(transform(trial, w = replace(w, 5, 0)), covariates = ~ log(w), estimand = "cluster"),
    fit_of(transform(trial, cluster = replace(cluster, 6, Inf))),
    fit_of(transform(trial, y = y * 1e200)),
    fit_of(transform(trial, y = I(as.list(y))))
  )
})

test_that("mistakes in naming columns are refused", {
  expect_messages(
    fit_of(trial, formula = y ~ treat + x1),
    fit_of(trial, formula = ~treat),
    fit_of(trial, formula = 3),
    fit_of(trial, formula = cbind(y, y) ~ treat),
    fit_of(trial, formula = Y ~ treat),
    estimate_ate(y ~ treat, trial, clusters = clustr),
    estimate_ate(y ~ treat, trial, clusters = trial$clustre),
    estimate_ate(y ~ treat, trial, blocks = ~ block + group),
    estimate_ate(y ~ treat, trial, weights = 1:3),
    estimate_ate(y ~ treat, as.matrix(trial)),
    estimate_ate(y ~ treat),
    fit_of(trial, covariates = ~ log(x11)),
    fit_of(trial, covariates = x1),
    fit_of(trial, covariates = ~.),
    fit_of(trial, covariates = ~ x1 + (1 | cluster)),
    estimate_ate(trial, y ~ treat),
    fit_of(trial, covariates = ~ x1 + log(y)),
    fit_of(trial, covariates = ~ x1 * treat),
    fit_of(trial, subset = x1),
    fit_of(cbind(trial, y = 1))
  )
})

test_that("an id used as a factor is refused before its columns are made", {
  large <- make_trial(sizes = 150)
  large$id <- paste0("p", seq_along(large$y))
  expect_messages(fit_of(large, covariates = ~ x1 + id), fit_of(large, by = "id"))
  expect_refusal(fit_of(large, covariates = ~ id:factor(x1)))
})

test_that("an option that does not apply is refused, with what does", {
  pairs <- make_trial(paired_layout)
  expect_messages(
    fit_of(pairs, se_type = "CR2"),
    fit_of(pairs, model = "interacted", se_type = "calibrated"),
    fit_of(pairs, model = "interacted", bound = TRUE),
    fit_of(trial, model = "restricted", collinearity = TRUE),
    fit_of(trial, model = "hajek", slopes = "block"),
    fit_of(trial, se_type = "CR1", covariate_df = 0),
    fit_of(trial, blocks = NULL, nest = TRUE),
    fit_of(trial, model = "fixed"),
    fit_of(trial, alpha = 5),
    fit_of(trial, covariate_df = -1),
    fit_of(trial, aggregate = NA),
    block_effects(lm(y ~ treat, trial))
  )
})

test_that("a gain score may be adjusted for its pretest", {
  expect_close(
    numbers_of(trial, formula = y - x1 ~ treat, covariates = ~x1),
    numbers_of(trial, covariates = ~x1)
  )
})

test_that("an error in the first argument is shown as it is", {
  trial <- make_trial()
  expect_no_warning(expect_refusal(baseline_table(fit_of(trial, covariates = ~x3)), "column `x3`"))
  expect_no_warning(expect_refusal(check_balance(no_such_fit), "must be a formula.*no_such_fit"))
  expect_no_warning(expect_refusal(attrition_bounds(y ~ treat, no_such_data), "no_such_data"))
})

test_that("a date is no exposure", {
  trial <- transform(make_trial(), y = y > 0, end = as.Date("2020-01-01") + 100 * w)
  expect_refusal(fit_of(trial, exposure = "end"))
})
