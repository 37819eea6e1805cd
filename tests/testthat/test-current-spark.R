# A local Spark, through sparklyr. Run by `tools/test current`.

spark <- connect_to("spark")

test_that("text columns, covariates, periods and CR2 give the data frame's fits on Spark", {
  trial <- database_trial()
  names <- c("O'Neil", "ONeil", "O''Neil", "C:\\new\\", "${system:user.name}", "\"caf\u00e9\"?\n")
  trial$school <- paste0(names[trial$cluster %% 6 + 1], trial$cluster %/% 6)
  trial$district <- names[trial$block]
  trial$language <- sample(c(names, NA), nrow(trial), replace = TRUE)
  trial$visit <- sample(0:2, nrow(trial), replace = TRUE)
  trial$treated <- as.integer(trial$visit > trial$cluster %% 2)
  calls <- alist(
    estimate_ate(y ~ arm, data, school, district,
      weights = w, covariates = ~ x1 + language, se_type = "CR2"
    ),
    estimate_ate(y ~ arm, data, school,
      covariates = ~group, by = side, subset = language %in% c("O'Neil", "C:\\new\\", NA)
    ),
    estimate_ate(y ~ treated, data, school, periods = visit, covariates = ~ x1 + side)
  )
  expect_same_calls(calls, uploaded(spark, trial), trial)
})

test_that("the manual's example gives the data frame's fit", {
  pupils <- dplyr::copy_to(spark, tutoring)
  call <- quote(estimate_ate(reading ~ arm, data,
    clusters = school, blocks = district, covariates = ~ pretest + sex, se_type = "CR2"
  ))
  expect_same_calls(list(call), pupils, tutoring)
})
