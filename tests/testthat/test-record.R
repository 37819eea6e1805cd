test_that("the record says what each estimate is, and the arms have their counts", {
  trial <- make_trial()
  trial$ill <- trial$y > 0
  trial$wait <- as.difftime(abs(trial$y), units = "days")
  fit <- fit_of(trial, formula = cbind(wait, ill) ~ treat, scale = "ratio")
  treated <- trial$treat == 1
  expect_equal(
    as.list(fit$record[c("kind", "measure", "abbreviation", "null", "unit")]),
    list(
      kind = c("mean", "risk"), measure = c("ratio of means", "risk ratio"),
      abbreviation = c("RoM", "RR"), null = c(1, 1), unit = c("days", NA)
    )
  )
  expect_equal(fit$arms$treated_events, c(NA, sum(trial$ill[treated])))
  expect_equal(fit$arms$control_persons, rep(sum(!treated), 2))
  expect_identical(update(fit, scale = "difference")$record$exponentiate, c(FALSE, FALSE))

  rate <- quietly(estimate_ate(ill ~ treat, trial, cluster, block, exposure = wait))
  expect_equal(
    as.list(rate$record[c("measure", "has_sd", "per", "per_unit")]),
    list(measure = "rate difference", has_sd = FALSE, per = "wait", per_unit = "days")
  )
  expect_equal(rate$arms$control_exposure, sum(abs(trial$y[!treated])))
})

test_that("a table of effects has a row of the record for each of its rows", {
  fit <- quietly(estimate_ate(
    cbind(math, pass = math > 50) ~ arm, tutoring, school, district, by = sex
  ))
  contrasts <- contrast_effects(fit)
  expect_identical(attr(contrasts, "record")$measure, c("difference", "risk difference"))
  expect_identical(attr(contrasts[2, ], "record")$kind, "risk")
  expect_identical(attr(effect_sizes(fit), "record")$abbreviation, rep("ES", 4))
  blocks <- block_effects(fit)
  expect_identical(attr(blocks, "record")$kind == "risk", blocks$outcome == "pass")
})
