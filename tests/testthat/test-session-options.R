# Every kind of text that the package makes, from one trial.
everything_shown <- function() {
  trial <- make_trial()
  trial$dose <- 0.5 + trial$treat
  trial$half <- (trial$x1 > 0) + 0.5
  trial$event <- trial$y > 0.5
  fit <- fit_of(trial, covariates = ~x1, alpha = 0.025)
  doses <- fit_of(trial, formula = y ~ dose, by = half, control = 0.5, alpha = 0.025)
  ratio <- fit_of(trial, formula = event ~ treat, scale = "ratio", alpha = 0.025)
  arms <- fit_of(make_arms(list(c(3, 3, 3), c(3, 3, 3))), formula = y ~ arm, control = "control")
  trial$later <- replace(trial$y + trial$x2, seq(1, nrow(trial), 7), NA)
  visited <- fit_of(trial, formula = visits(y, later) ~ treat, alpha = 0.025)
  weighted <- fit_of(trial, formula = later ~ treat, response = ~y, alpha = 0.025)
  schools <- data.frame(id = 1:12, size = sin(1:12))
  results <- list(
    fit, doses, ratio, summary(fit), diagnose_ate(fit), check_balance(fit), describe_trial(fit),
    block_effects(fit), effect_sizes(fit), randomization_test(fit, 100, null = 0.5),
    impact_table(fit, doses), baseline_table(fit), test_heterogeneity(doses),
    contrast_effects(arms, c(A = 0.5, B = 0.5)),
    attrition_bounds(y ~ treat, trial, cluster, block, alpha = 0.025),
    detectable_effect(clusters = 40, size = 20.5, icc = c(0.05, 0.15), alpha = 0.025),
    assign_clusters(schools, id, balance = ~size, keep = 0.125),
    required_clusters(effect = 0.25, size = 20, icc = 0.05, power = 0.85),
    visited, tipping_point(weighted), test_margin(fit, -0.25), impact_table(weighted, fit)
  )
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  words_in <- function(grob) {
    inner <- unlist(lapply(c(grob$grobs, grob$children), words_in))
    c(if (inherits(grob, "text")) grob$label, inner)
  }
  plots <- c(lapply(results[c(1, 3, 5, 6, 10, 16, 17, 19:21)], plot), list(plot(fit, "clusters")))
  report <- report_ate(list(fit, doses, results[[21]]), tempfile(fileext = ".html"))
  c(
    utils::capture.output(for (result in results) print(result)),
    unlist(lapply(results, knitr::knit_print)), colnames(confint(fit, level = 0.95)),
    unlist(lapply(plots, function(plot) words_in(ggplot2::ggplotGrob(plot))), use.names = FALSE),
    sub("base64.*", "", readLines(report)),
    tryCatch(assign_clusters(schools, id, shares = c(a = 0.3, b = 0.3)), error = conditionMessage)
  )
}

test_that("R's options for printing numbers change no text, and are left as they were", {
  for (package in c("ggplot2", "knitr")) skip_if_not_installed(package)
  shown <- function() suppressWarnings(everything_shown(), "designate_warning")
  usual <- shown()
  withr::local_options(OutDec = ",", scipen = -4, digits = 2)
  expect_identical(expect_silent(shown()), usual)
  expect_identical(getOption("OutDec"), ",")
})

test_that("they change no SQL either", {
  for (package in c("dbplyr", "RSQLite")) skip_if_not_installed(package)
  con <- withr::local_db_connection(DBI::dbConnect(RSQLite::SQLite()))
  trial <- make_trial()
  table <- dplyr::filter(dplyr::copy_to(con, trial), x2 > -1.5)
  estimate <- function(data) {
    coef(fit_of(data, covariates = ~ I(x1^2) + log(w + 0.25), subset = w > 0.5))
  }
  usual <- estimate(trial[trial$x2 > -1.5, ])
  withr::local_options(OutDec = ",", scipen = -4, digits = 2)
  expect_equal(estimate(table), usual)
})

test_that("value labels are found under the options that factor() ran with", {
  skip_if_not_installed("haven")
  trial <- make_trial()
  trial$pay <- haven::labelled(ifelse(trial$x1 > 0, 1e5, 0.5), c(Low = 0.5, High = 1e5))
  withr::local_options(OutDec = ",", scipen = 100)
  table <- suppressWarnings(
    baseline_table(fit_of(trial, covariates = ~ factor(pay))), "designate_warning"
  )
  expect_match(toString(table$exhibit$cells[, 1]), "High")
})

test_that("a line break in a name or a label is shown as a space", {
  trial <- make_trial()
  trial[c("Final\nscore", "Pre\r\ntest", "Age\ngroup")] <- trial[c("y", "x1", "group")]
  trial$`Pre\r\ntest`[1:3] <- NA
  attr(trial$x2, "label") <- "School\nmean"
  fit <- fit_of(
    trial, formula = `Final\nscore` ~ treat, missing_covariates = "impute",
    covariates = ~ `Pre\r\ntest` * x2 + factor(`Age\ngroup`)
  )
  tables <- list(impact_table(fit), baseline_table(fit))
  text <- c(
    vapply(tables, function(table) note_paragraph(table$exhibit), ""),
    unlist(lapply(tables, function(table) table$exhibit$cells[, 1])),
    texts_at(report_of(fit), "//p | //th")
  )
  expect_identical(grep("[\r\n]|\\\\[rn]", text, value = TRUE), character())
  for (words in c("Pre test", "School mean", "Age group")) expect_match(text[1], words)
})
