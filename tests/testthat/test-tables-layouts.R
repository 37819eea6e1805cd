tutored <- function(formula = reading ~ arm, data = tutoring, ...) {
  estimate_ate(formula, data, clusters = "school", blocks = "district", ...)
}

passing <- transform(tutoring, pass = reading > 105)

interval_text <- function(row, decimals, unit = 1) {
  limits <- unit * unlist(row[c("estimate", "conf.low", "conf.high")])
  do.call(sprintf, c(gsub("D", decimals, "%.Df (%.Df to %.Df)"), as.list(limits)))
}

factorial_fit <- function(...) {
  trial <- expand.grid(cash = 0:1, training = 0:1, copy = 1:8, person = 1:6)
  trial$village <- with(trial, paste(cash, training, copy))
  trial$y <- withr::with_seed(1, stats::rnorm(nrow(trial), 5 + trial$cash))
  estimate_ate(y ~ arms(cash, training), trial, clusters = "village", ...)
}

test_that("models stand side by side, with a row for each outcome", {
  plain <- tutored(cbind(reading, math) ~ arm)
  adjusted <- tutored(cbind(reading, math) ~ arm, covariates = ~pretest)
  table <- impact_table(plain, adjusted, layout = "models", digits = c(2, math = 3))
  cells <- cells_of(table)
  expect_identical(rownames(cells), c("reading", "math"))
  for (model in list(list("^Unadjusted.*Diff", plain), list("^Adjusted.*Diff", adjusted))) {
    rows <- tidy(model[[2]])
    expect_identical(
      unname(cells[, grep(model[[1]], colnames(cells))]),
      c(interval_text(rows[1, ], 2), interval_text(rows[2, ], 3))
    )
  }
  expect_identical(tidy(table), tidy(impact_table(plain, adjusted)))
  expect_false(grepl("samples or weights differ", notes_of(table)))
})

test_that("a model with fewer persons has its own N, and each model its own whole sample", {
  gaps <- transform(tutoring, pretest = replace(pretest, 1:100, NA))
  fits <- quietly(list(
    A = tutored(data = gaps, by = "sex"),
    B = tutored(data = gaps, by = "sex", covariates = ~pretest, missing_covariates = "drop")
  ))
  table <- impact_table(fits, layout = "models")
  cells <- cells_of(table)
  expect_identical(rownames(cells), c("Overall", "sex", "boy", "girl"))
  expect_identical(
    as.numeric(sub(",", "", cells["Overall", grep("^[AB].* N$", colnames(cells))])),
    c(sum(!is.na(gaps$reading)), sum(stats::complete.cases(gaps[c("reading", "pretest")]))) + 0
  )
  expect_wording(notes_of(table))
})

test_that("columns are chosen by name, and refused where there is nothing to show", {
  fit <- tutored()
  table <- impact_table(fit, columns = c("p.value", "clusters", "std.error"), digits = 3)
  analysed <- unique(tutoring[!is.na(tutoring$reading), c("school", "arm")])
  expect_identical(unname(cells_of(table)[1, -1]), c(
    as.character(c(sum(analysed$arm == "tutoring"), sum(analysed$arm != "tutoring"))),
    format_p(tidy(fit)$p.value), sprintf("%.3f", tidy(fit)$std.error)
  ))
  expect_false(grepl("ICC|Effect sizes|CI,", notes_of(table)))
  expect_refusal(impact_table(fit, columns = "ratio"))
  expect_refusal(impact_table(fit, columns = "se"))
  expect_refusal(impact_table(fit, columns = "icc", layout = "columns"))
  expect_refusal(impact_table(fit, layout = "models", sd = "pooled"))
  expect_refusal(impact_table(fit, digits = c(maths = 2)))
  expect_refusal(impact_table(fit, digits = 1.5))
})

test_that("a label renames a measure, and only that one", {
  fit <- tutored(pass ~ arm, passing)
  words <- list(.measures = c("risk ratio" = "prevalence ratio"))
  headers <- function(fit) colnames(cells_of(impact_table(fit, labels = words)))
  expect_true(all(c("Difference (95% CI)", "Prevalence ratio (95% CI)") %in% headers(fit)))
  expect_false(any(grepl("Prevalence", headers(update(fit, scale = "odds_ratio")))))
  mixed <- impact_table(tutored(cbind(pass, math) ~ arm, passing), labels = words)
  expect_wording(notes_of(mixed))
  expect_refusal(impact_table(fit, labels = list(.measures = "prevalence ratio")))
  misspelt <- list(pass = "Passed", .measure = "x")
  expect_warns(impact_table(fit, labels = misspelt))
})

test_that("a complier effect has its first stage and F in every layout", {
  fit <- estimate_cace(reading ~ arm, tutoring, "tutored", clusters = "school", blocks = "district")
  stage <- tidy(tutored(tutored ~ arm, tutoring[!is.na(tutoring$reading), ]))
  expect_equal(tidy(impact_table(fit))$f.statistic, stage$statistic^2)
  for (layout in c("rows", "columns", "models")) {
    cells <- cells_of(impact_table(fit, layout = layout))
    expect_true(sprintf("%.3f (%.3f)", stage$estimate, stage$std.error) %in% cells)
    expect_true(counted(stage$statistic^2) %in% cells)
  }
})

test_that("contrasts make a table, with labels and their own footnotes", {
  effects <- contrast_effects(factorial_fit(scale = "ratio"), p_adjust = "holm")
  words <- list(cash = "Cash", training = "Training")
  table <- impact_table(effects, labels = words, digits = 2)
  cells <- cells_of(table)
  expect_identical(rownames(cells), c("Cash", "Training", "Cash \u00d7 Training"))
  rows <- tidy(effects, exponentiate = TRUE)
  expect_identical(cells[[2, "Ratio of means (95% CI)"]], interval_text(rows[2, ], 2))
  expect_wording(notes_of(table))
  expect_identical(rownames(cells_of(impact_table(effects[2:1, ], labels = words))), c(
    "Training", "Cash"
  ))
  expect_identical(
    rownames(cells_of(impact_table(contrast_effects(tutored(by = "sex"))))), "sex: girl vs sex: boy"
  )
  expect_refusal(impact_table(effects[0, ]))
  expect_refusal(impact_table(tidy(effects)))
})

test_that("every table of effects keeps its numbers in every layout", {
  fit <- tutored(covariates = ~pretest, slopes = "arm")
  tables <- list(effect_sizes(fit), moderator_effects(fit), block_effects(tutored()))
  for (effects in c(tables, list(contrast_effects(factorial_fit())))) {
    for (layout in c("rows", "columns", "models")) {
      table <- impact_table(effects, layout = layout, digits = 4)
      expect_identical(tidy(table)$estimate, effects$estimate)
      expect_true(all(sprintf("%.4f", effects$estimate) %in% sub(" .*", "", cells_of(table))))
    }
  }
})

test_that("an effect in a sentence has the table's digits and units", {
  fit <- tutored(covariates = ~pretest, se_type = "design")
  expect_identical(format_effect(fit), c(tutoring = "5.3 (95% CI 3.6 to 7.0)"))
  expect_match(format_effect(fit, p = TRUE), "7.0; p < 0.001)", fixed = TRUE)
  risk <- tutored(pass ~ arm, passing, by = "sex", alpha = 0.1)
  expect_named(format_effect(risk), names(coef(risk)))
  expect_identical(
    sub(" percentage points [(]90% CI ", " (", format_effect(risk)[[2]]),
    interval_text(tidy(risk)[2, ], 1, 100)
  )
  for (shown in list(risk, update(risk, scale = "ratio"), contrast_effects(risk))) {
    texts <- sub("90% CI ", "", format_effect(shown, units = FALSE))
    expect_true(all(texts %in% cells_of(impact_table(shown))))
  }
  table <- impact_table(risk, layout = "columns")
  expect_identical(
    sub(" .*", "", unname(format_effect(table))), sub(" .*", "", unname(cells_of(table)[1, -1]))
  )
  expect_refusal(format_effect(1))
})

test_that("a trial over time, and its effects by duration, make tables", {
  trial <- withr::with_seed(1, simulate_trial(schedule = stepped_wedge(3), clusters = 24))
  fit <- quietly(estimate_ate(y ~ treatment, trial, clusters = "cluster", periods = "period"))
  cells <- cells_of(impact_table(fit, layout = "columns"))
  expect_identical(cells[["Clusters", 2]], counted(length(unique(trial$cluster))))
  effects <- quietly(effects_over_time(fit))
  cells <- cells_of(impact_table(effects, digits = 2))
  expect_identical(rownames(cells), c("Duration 1", "Duration 2", "Mean"))
  expect_identical(cells[[3, 2]], interval_text(tidy(effects)[3, ], 2))
})
