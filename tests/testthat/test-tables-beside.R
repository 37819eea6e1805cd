# What stands beside an estimate, how rivals are named, and footnotes that are said once.

test_that("bounds and randomization p-values join their fit in every layout", {
  trial <- lost_trial()
  fit <- quietly(fit_of(trial, formula = cbind(y, v2) ~ treat, p_adjust = "holm"))
  bounds <- quietly(attrition_bounds(y ~ treat, trial, cluster, block))
  set.seed(1)
  test <- randomization_test(fit, 99, p_adjust = "westfall-young")
  for (layout in c("rows", "columns", "models")) {
    table <- impact_table(fit, bounds, test, layout = layout)
    numbers <- tidy(table)
    expect_identical(numbers$randomization.p.value[!is.na(numbers$estimate)], tidy(test)$p.value)
    expect_identical(c(stats::na.omit(numbers$bound.high)), tidy(bounds)$bound.high)
    expect_identical(nrow(numbers), 2L + (layout == "rows"))
    expect_printed(table)
  }
  expect_identical(nrow(tidy(impact_table(fit, Permuted = test))), 4L)
  other <- quietly(update(fit, covariates = ~x1, data = trial))
  expect_null(tidy(impact_table(other, test))$randomization.p.value)
})

test_that("rivals are headed by what sets them apart", {
  trial <- make_trial()
  names_of <- function(...) tidy(impact_table(fit_of(trial), ...))$model
  expect_identical(
    names_of(fit_of(trial, estimand = "cluster")), c("Average person", "Average cluster")
  )
  expect_identical(names_of(fit_of(trial, weights = w)), c("Unweighted", "Weighted"))
  expect_identical(
    names_of(fit_of(trial, covariates = ~x1), fit_of(trial, covariates = ~x1, estimand = "block")),
    c("Unadjusted, average person", "Adjusted, average person", "Adjusted, average block")
  )
})

test_that("footnotes name each covariate once, and show no code", {
  trial <- transform(make_trial(), k = y + x2, age = 30 + w)
  fits <- list(
    fit_of(trial, covariates = ~ x1 + poly(age, 2), subset = group %in% c("a", "b") & !is.na(w)),
    fit_of(trial, formula = k ~ treat, covariates = ~ I(x2^2) + log(w) + poly(age, 2))
  )
  notes <- notes_of(impact_table(fits, labels = list(age = "Age", group = c("Site", a = "North"))))
  expect_length(gregexpr("Age", notes)[[1]], 1)
  expect_no_match(notes, "poly\\(|I\\(|%in%|is.na|log\\(")
  expect_wording(notes)
})

test_that("a rare harm rescales no rate, and percentages share their digits", {
  trial <- make_trial(sizes = 150:200)
  n <- nrow(trial)
  trial <- transform(
    trial, common = rpois(n, 0.3), rare = 1 * (seq_len(n) %% 500 == 0), often = y > 0
  )
  rates <- impact_table(quietly(fit_of(trial, formula = cbind(common, rare) ~ treat, exposure = w)))
  expect_match(notes_of(rates), "per 100 ")
  cells <- cells_of(impact_table(quietly(fit_of(trial, formula = cbind(often, rare) ~ treat))))
  shown <- cells[, grep("n/N|Difference", colnames(cells))]
  expect_identical(unique(nchar(unlist(regmatches(shown, gregexpr("[.][0-9]+", shown))))), 3L)
})
