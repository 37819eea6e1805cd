# Every call of notice() in the package whose code is written out.
notice_calls <- function(x) {
  if (is.function(x)) x <- body(x)
  if (!is.call(x) && !is.list(x)) {
    return(NULL)
  }
  own <- is.call(x) && identical(x[[1]], quote(notice)) && is.character(x[[2]])
  c(if (own) list(x), unlist(lapply(as.list(x), notice_calls), use.names = FALSE))
}

test_that("every notice has a wording, which takes the facts that the notice gives", {
  calls <- notice_calls(Filter(is.function, as.list(asNamespace("designate"))))
  expect_gt(length(calls), 50)
  for (call in calls) {
    kind <- call[[2]]
    expect_true(kind %in% names(wordings), label = kind)
    text <- wordings[[kind]]$text
    taken <- if (is.function(text)) formals(text)[-1]
    needed <- names(taken)[vapply(taken, is.symbol, NA)]
    given <- setdiff(names(call), c("", "about"))
    expect_true(all(given %in% names(taken)) && all(needed %in% given), label = kind)
  }
})

test_that("a fit keeps its notices as facts, which a document words with labels and no R code", {
  trial <- transform(make_trial(), twice = 2 * x1)
  fit <- quietly(fit_of(trial, covariates = ~ x1 + twice, subset = block == 3))
  expect_identical(unique(lapply(fit$notices, names)), list(c("kind", "facts", "about")))
  expect_notice(fit, c("collinear", "few_df"))
  labelled <- with_labels(list(fit), list(twice = "Score. See Form B()"))[[1]]$trial
  texts <- paste(notice_texts(fit$notices, document_voice(labelled)), collapse = " ")
  expect_wording(texts)
  expect_no_match(texts, "`|randomization_test")
})

test_that("a randomization test is advised only where it answers the fit's question", {
  trial <- make_trial(list(c(2, 2)))
  trial$took <- trial$treat * (seq_len(nrow(trial)) %% 5 > 0)
  lost <- transform(trial, y = replace(y, c(1, nrow(trial)), NA))
  sites <- make_trial(rep(list(c(2, 2)), 4))
  fits <- quietly(list(
    usual = fit_of(trial),
    response = fit_of(lost, response = ~x1),
    imputed = fit_of(list(trial, transform(trial, y = replace(y, 1, 0)))),
    compliers = estimate_cace(y ~ treat, trial, received = took, clusters = cluster),
    population = fit_of(sites, se_type = "blocks")
  ))
  for (fit in fits) expect_codes(fit, "few_df")
  advised <- function(results) {
    names(Filter(function(x) grepl("randomization_test", printed(x), fixed = TRUE), results))
  }
  expect_identical(advised(fits), "usual")
  diagnoses <- lapply(fits[c("usual", "response", "population")], diagnose_ate)
  expect_identical(advised(diagnoses), "usual")
})

test_that("a knitted table of contrasts does not call them arms", {
  skip_if_not_installed("knitr")
  fit <- fit_of(make_trial(), formula = visits(x1, y) ~ treat)
  knitted <- function(x) paste(knitr::knit_print(x), collapse = "\n")
  expect_match(knitted(contrast_effects(fit)), "|Contrast |", fixed = TRUE)
  expect_match(knitted(effect_sizes(fit)), "| Arm |", fixed = TRUE)
})

rare_trial <- function() {
  trial <- make_trial(list(c(12, 12)), sizes = 28:32)
  trial$rare <- +(seq_len(nrow(trial)) %% 40 == 0)
  trial$common <- +(trial$y > 0)
  trial
}

test_that("the footnote on an interval that may miss names its rows, in tables and reports", {
  fit <- fit_of(rare_trial(),
    formula = cbind(common, rare) ~ treat, scale = "ratio", se_type = "design"
  )
  labels <- list(rare = "Died")
  footnote <- "The interval for \u201cDied\u201d may be too short: an arm has few events."
  for (layout in c("rows", "columns")) {
    table <- impact_table(fit, labels = labels, layout = layout)
    expect_match(notes_of(table), footnote, fixed = TRUE)
  }
  expect_match(texts_at(report_of(fit, labels = labels), "//body"), footnote, fixed = TRUE)
})

test_that("a ratio that a table adds to a difference brings its own notice", {
  fit <- fit_of(rare_trial(),
    formula = cbind(common, rare, I(rare + 0.001)) ~ treat, se_type = "design"
  )
  expect_no_notice(fit, c("few_events", "dominant", "wider"))
  expect_wording(notes_of(impact_table(fit)))
  expect_no_match(notes_of(impact_table(fit, layout = "columns")), "too short")
})

test_that("effect sizes carry the fit's notices about its intervals", {
  heavy <- quietly(fit_of(transform(rare_trial(), w = ifelse(cluster == 1, 8.5, 1)), weights = w))
  expect_printed(effect_sizes(heavy))
  expect_no_match(printed(effect_sizes(fit_of(rare_trial()))), "too short")
})

test_that("rows are known by why they were left out, and not by the words for it", {
  trial <- transform(make_trial(), year = replace(block, 1:3, NA))
  fit <- quietly(fit_of(trial, blocks = "year", covariates = ~x1))
  expect_named(summary(fit)$dropped, c("outcome", "reason", "arm", "rows"))
  expect_no_match(notes_of(baseline_table(fit)), "who have the outcome")
  expect_identical(
    uncounted_words(fit$trial, "y"), "Not counted: 3 persons with no \u201cyear\u201d."
  )
  trial$y[4] <- NA
  fit <- quietly(fit_of(trial, blocks = "year", covariates = ~x1))
  expect_wording(notes_of(baseline_table(fit)))
})

saved_fits <- function(x) {
  if (inherits(x, "designate_fit")) list(x) else if (is.list(x)) do.call(c, lapply(x, saved_fits))
}

test_that("fits of earlier releases keep their notices' text, and get the causes of lost rows", {
  for (file in c("format-1.rds", "format-2.rds")) {
    causes <- texts <- character()
    for (saved in saved_fits(readRDS(test_path("fixtures", file)))) {
      fit <- quietly(check_fit(saved))
      expect_identical(notice_texts(fit$notices), unique(pluck(saved$notices, "text", "")))
      texts <- c(texts, notice_texts(fit$notices))
      causes <- c(causes, fit$trial$dropped$cause)
    }
    expect_gt(length(texts), 0)
    expect_true("no_outcome" %in% causes && !anyNA(causes))
  }
})
