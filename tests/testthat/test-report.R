trial <- transform(make_trial(), took = treat * (w > 0.8), y = replace(y, 1:5, NA))
main <- fit_of(trial, covariates = ~x1)

methods_of <- function(...) {
  path <- "//p[preceding-sibling::h2[1][. = 'Methods' or . = 'References']]"
  paste(texts_at(report_of(...), path), collapse = " ")
}

test_that("the report opens with the finding, has each part once, and refers to no other file", {
  fits <- quietly(list(
    fit_of(trial, by = w > 1.5), main, estimate_cace(y ~ treat, trial, took, cluster, block),
    baseline_table(~treat, trial, cluster, block, covariates = ~group)
  ))
  page <- report_of(fits, title = hostile[1], labels = list(y = hostile[2], x1 = hostile[1]))
  expect_identical(texts_at(page, "//title | //h1"), rep(hostile[1], 2))
  expect_identical(texts_at(page, "//h2"), c(
    "Findings", "Flow through the trial", "Baseline", "Subgroups", "Effects on those who took part",
    "Methods", "References", "Appendix"
  ))
  own <- tidy(main)
  expect_match(gsub("\u2212", "-", texts_at(page, "//p")[1]), fixed = TRUE, sprintf(
    "%s\u201d was %.2f higher in the Treatment arm than in the Control arm (95%% CI %.2f to %.2f;",
    hostile[2], own$estimate, own$conf.low, own$conf.high
  ))
  expect_identical(
    sub("[.] .*", "", texts_at(page, "//caption")), paste("Table", c(1:4, paste0("A", 1:3)))
  )
  expect_true(all(c(hostile, "group, n (%)") %in% texts_at(page, "//th")))
  expect_length(xml2::xml_find_all(page, "//script"), 0)
  expect_identical(
    substr(texts_at(page, "//@src | //@href"), 1, 22), rep("data:image/png;base64,", 4)
  )
})

test_that("the finding has the effect's sign and scale", {
  finding <- function(...) texts_at(report_of(fit_of(trial, ...)), "//p")[1]
  expect_match(
    finding(formula = I(-y) ~ treat),
    sprintf("was %.2f lower .* for the difference \u2212", coef(fit_of(trial)))
  )
  odds <- exp(coef(fit_of(trial, formula = y > 0 ~ treat, scale = "odds_ratio")))
  expect_match(
    finding(formula = y > 0 ~ treat, scale = "odds_ratio"),
    sprintf("^The odds of .* were %.2f times as high in the Treatment arm", odds)
  )
})

test_that("the methods follow the fits", {
  trial <- transform(make_trial(mixed_layout), took = treat * (w > 0.8), x1 = replace(x1, 1, NA))
  hajek <- methods_of(fit_of(trial, formula = cbind(y, x2) ~ treat, by = w > 1.5, p_adjust = "BH"))
  expect_wording(hajek)
  interacted <- methods_of(fit_of(trial,
    covariates = ~x1, model = "interacted", bound = TRUE, covariate_df = 0.5, aggregate = TRUE,
    missing_covariates = "impute", alpha = 0.1
  ))
  expect_wording(interacted)
  expect_no_match(interacted, "Hajek|McCaffrey")
  expect_wording(methods_of(estimate_cace(y ~ treat, trial, took, cluster, block)))
  unblocked <- methods_of(fit_of(trial,
    formula = took + 1 ~ treat, blocks = NULL, exposure = w, scale = "ratio", covariates = ~x2,
    slopes = "arm"
  ))
  expect_wording(unblocked)
  expect_no_match(sub("Schochet, P.*", "", unblocked), "block")
})

test_that("a randomization test is reported with its own p-values and adjustment", {
  two <- fit_of(trial, formula = cbind(y, x2) ~ treat, p_adjust = "BKY")
  test <- randomization_test(two, 99, p_adjust = "westfall-young")
  page <- report_of(list(two, test))
  table <- "//table[contains(caption, 'Randomization')]"
  expect_identical(
    texts_at(page, paste0(table, "//tbody//td[3]")), sprintf("%.3f", tidy(test)$adj.p.value)
  )
  expect_match(texts_at(page, paste0(table, "//tfoot")), "Westfall-Young")
  expect_wording(texts_at(page, "//tfoot")[1])
  expect_refusal(report_of(list(main, test)))
})

test_that("bounds are reported in the outcome's units, and an index by its parts", {
  trial$pass <- as.numeric(trial$y > 0)
  bounds <- attrition_bounds(pass ~ treat, trial, cluster, block)
  index <- fit_of(trial, formula = outcome_index(y, -x1, method = "inverse_covariance") ~ treat)
  page <- report_of(
    list(fit_of(trial, formula = pass ~ treat), index, bounds), labels = c(y = "Mark")
  )
  own <- 100 * unlist(tidy(bounds)[c("bound.low", "bound.high", "conf.low", "conf.high")])
  expect_identical(
    gsub("\u2212", "-", texts_at(page, "//table[contains(caption, 'Bounds')]//tbody//td")[4:5]),
    sprintf("%.1f to %.1f", own[c(1, 3)], own[c(2, 4)])
  )
  expect_wording(texts_at(page, "//tbody//th")[2])
  expect_wording(xml2::xml_text(page))
})

test_that("notices are given in words, without code", {
  trial$x1[trial$cluster == 1] <- NA
  words <- list(x1 = "Age", .clusters = "villages")
  fit <- quietly(fit_of(trial, covariates = ~x1, missing_covariates = "drop"))
  text <- texts_at(report_of(fit, labels = words), "/html")
  expect_wording(text)
  expect_no_match(text, "`|[a-z]\\(\\)|missing_covariates")
})

test_that("fits of format 1 are reported, with their numbers", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (fit in saved[c("single", "several", "complier")]) {
    finding <- function(fit) sub("; p .*", "", texts_at(report_of(fit), "//p")[1])
    expect_identical(finding(fit), finding(as_before(fit)))
    numbers <- function(fit) {
      tidy(impact_table(fit, layout = "columns"))[c("estimate", "control_sd")]
    }
    old <- numbers(fit)
    expect_close(old[!is.na(old$control_sd), ], numbers(update(fit)))
  }
  baseline <- "//table[contains(caption, 'Baseline')]//tbody//th"
  expect_true("pretest" %in% texts_at(report_of(saved$several), baseline))
  expect_refusal(baseline_table(saved$single))
})

test_that("the extension chooses the format", {
  for (package in c("xml2", "ggplot2", "knitr", "flextable")) skip_if_not_installed(package)
  path <- tempfile(fileext = ".DOCX")
  report_ate(main, path, hostile[1], labels = list(y = hostile[1], x1 = hostile[2]))
  page <- word_page(path)
  expect_identical(texts_at(page, "//w:p")[1:2], c(hostile[1], "Findings"))
  expect_true(all(hostile %in% texts_at(page, "//w:tc")))
  expect_length(xml2::xml_find_all(page, "//w:drawing"), 3)
  expect_refusal(report_ate(main, tempfile(fileext = ".pdf")))
  expect_refusal(report_ate(list(main, trial), path))
})

test_that("an existing file is kept unless the user asks", {
  fit <- fit_of(make_trial(), blocks = NULL)
  path <- tempfile()
  writeLines("mine", path)
  expect_refusal(report_ate(fit, path), "overwrite = TRUE")
  expect_identical(readLines(path), "mine")
  quietly(report_ate(fit, path, overwrite = TRUE))
  expect_identical(readLines(path, 1), "<!DOCTYPE html>")
  expect_refusal(report_ate(fit, file.path(path, "no", "folder.html")), "cannot be written")
  expect_refusal(report_ate(fit, tempdir(), overwrite = TRUE), "is a folder")
})

text_of <- function(...) paste(texts_at(report_of(...), "//p"), collapse = " ")

test_that("the flow says whom it does not count, and counts an arm that has no outcomes", {
  whole <- make_arms(rep(list(c(3, 3, 3)), 2))
  whole$cluster[1:4] <- NA
  whole$w[5:6] <- 0
  fit <- estimate_ate(y ~ arm, whole, cluster, block, w)
  expect_match(text_of(fit), paste0(
    "Not counted: 4 persons with no .cluster. and 2 persons with no weight[.] .* all ",
    nrow(whole) - 6, " persons counted"
  ))
  expect_wording(text_of(update(fit, subset = x1 > -1)))
  whole <- transform(whole[-(1:6), ], y = ifelse(arm == "B", NA, y))
  expect_match(
    text_of(quietly(fit_of(whole, formula = y ~ arm))),
    paste0(" 0 of ", sum(whole$arm == "B"), " [(]0.0%[)] in the B arm")
  )
})

test_that("an undefined ratio still has its sample", {
  fit <- quietly(fit_of(trial, formula = (x1 > 0) * (1 - treat) ~ treat, scale = "ratio"))
  expect_match(text_of(fit), paste("used", nrow(trial), "persons in 20 clusters"))
})

test_that("a test of interaction names its outcome, also where another outcome has none", {
  trial$rare <- trial$x1 > 0 & trial$w > 1.5
  fit <- quietly(fit_of(trial, formula = cbind(rare, y) ~ treat, by = w > 1.5))
  expect_wording(text_of(fit))
})

test_that("the methods say when a further analysis has other blocks", {
  expect_wording(
    methods_of(list(main, fit_of(transform(trial, one = 1), covariates = ~x1, blocks = "one")))
  )
})

test_that("a randomization test is shown in the units of its own fit", {
  trial <- transform(trial, event = as.numeric(x1 > 0), time = 1000 * w)
  risk <- fit_of(trial, formula = event ~ treat)
  rate <- fit_of(trial, formula = event ~ treat, exposure = "time")
  test <- randomization_test(rate, 50)
  table <- "//table[contains(caption, 'Randomization')]"
  shown <- gsub("\u2212", "-", texts_at(report_of(list(risk, rate, test)), paste0(table, "//td")))
  expect_equal(as.numeric(sub("[ (].*", "", shown[1])), 1e5 * coef(rate)[[1]], tolerance = 0.05)
  expect_wording(shown[length(shown)])
  expect_refusal(report_of(list(risk, test)))
})

test_that("bounds say how clusters count", {
  bounds <- attrition_bounds(y ~ treat, trial, cluster, block, estimand = "cluster")
  expect_printed(bounds)
  expect_wording(texts_at(report_of(list(main, bounds)), "//table[contains(caption, 'Bounds')]"))
})

test_that("a complier fit keeps its name, its sample and its adjusted p-values", {
  part <- quietly(estimate_cace(cbind(y, x2) ~ treat, trial, took, cluster, block,
    subset = block > 1 | treat == 1, p_adjust = "holm"
  ))
  page <- report_of(list(main, Later = part))
  table <- "//table[contains(caption, 'compliers (Later)')]"
  expect_true("Adj. p" %in% texts_at(page, paste0(table, "//th")))
  said <- texts_at(page, "//p")
  expect_wording(grep("^Compliers", said, value = TRUE))
  expect_wording(grep("^Note.*Dropped block", said, value = TRUE))
})

test_that("the methods claim only the sets and the level that the report has", {
  split <- quietly(
    estimate_cace(y ~ treat, trial, took, cluster, block, by = w > 1.5, interval = "wald")
  )
  expect_true("Anderson-Rubin set" %in% texts_at(report_of(split), "//th"))
  expect_no_match(methods_of(list(main, split)), "Rubin")
  bounds <- attrition_bounds(y ~ treat, trial, cluster, block, alpha = 0.2)
  expect_refusal(report_of(list(main, bounds)))
})

factorial_trial <- function() {
  withr::local_seed(3)
  cells <- expand.grid(cash = 0:1, coach = 0:1, copy = 1:6)
  rows <- transform(cbind(cells, village = 1:24)[rep(1:24, each = 10), ], x = rnorm(240))
  transform(rows, y = 2 * rows$cash + rows$x + rnorm(240))
}

test_that("a factorial trial's report leads with its main effects", {
  skip_if_not_installed("withr")
  rows <- factorial_trial()
  fit <- estimate_ate(y ~ arms(cash, coach), rows, village)
  dense <- coef(lm(y ~ I(cash - 0.5) * I(coach - 0.5), rows))[-1]
  page <- report_of(list(fit, update(fit, covariates = ~x)), labels = list(cash = "Cash grant"))
  expect_wording(texts_at(page, "//h1"))
  expect_match(gsub("\u2212", "-", texts_at(page, "//p")[1]), do.call(sprintf, c(
    "^The main effect on .y. was %.2f .* for .Cash grant. and %.2f .* The interaction was %.2f ",
    as.list(unname(dense))
  )))
  expect_wording(texts_at(page, "//caption")[1])
  expect_true(all(c("Unadjusted\u2020", "Adjusted\u2021") %in% texts_at(page, "(//table)[1]//th")))

  # The user's own main effects replace the default ones, and bring their fit if they come alone.
  holm <- contrast_effects(fit, p_adjust = "holm")
  for (given in list(holm, list(fit, holm))) {
    page <- report_of(given)
    expect_length(grep("Main and interaction", texts_at(page, "//caption")), 1)
    expect_match(texts_at(page, "//p")[1], "adjusted p")
    expect_wording(texts_at(page, "//caption")[2])
  }
  page <- report_of(list(fit, contrast_effects(fit, c(cash = 1, coach = -1))))
  expect_match(
    gsub("\u2212", "-", texts_at(page, "//h2[. = 'Further comparisons']/following-sibling::p[1]")),
    sprintf("was %.2f .* for .cash vs coach.", dense[1] - dense[2])
  )
  other <- contrast_effects(update(fit, alpha = 0.1))
  expect_refusal(report_of(list(fit, other)))
})

test_that("the references are the works that are cited, whatever the labels say", {
  index <- fit_of(trial, formula = outcome_index(y, x2) ~ treat, covariates = ~x1, se_type = "CR2",
    model = "restricted"
  )
  page <- report_of(index, labels = list(x1 = "Score of Lee (2009)"))
  references <- texts_at(page, "//p[preceding-sibling::h2[1][. = 'References']]")
  expect_identical(sub(",.*", "", references), c("Bell", "Hansen", "Kling", "Schochet"))
  expect_match(references, "[0-9]+-[0-9]+[.]")
})

test_that("a table that the user numbered has the report's number alone", {
  titles <- c("Table 1. Pupils", "TABLE S2: Pupils", "Tables of 2 kinds")
  tables <- lapply(titles, function(title) baseline_table(main, title = title))
  expect_identical(
    texts_at(report_of(c(list(main), tables)), "//caption")[2:4],
    c("Table 2. Pupils", "Table 3. Pupils", "Table 4. Tables of 2 kinds")
  )
})

test_that("crossed blocks are called by their columns' labels", {
  crossed <- quietly(estimate_ate(y ~ treat, transform(trial, wave = 1), cluster,
    blocks = interaction(block, wave), covariates = ~x1
  ))
  expect_wording(methods_of(list(main, crossed), labels = list(wave = "Wave", .blocks = "strata")))
})

test_that("unadjusted summaries and an ICC net of blocks are explained", {
  notes <- notes_of(impact_table(main))
  expect_wording(notes)
  expect_printed(describe_trial(main))
  expect_printed(summary(main))
  plain <- fit_of(trial, blocks = NULL)
  expect_no_match(notes_of(impact_table(plain)), "can differ|blocks")
  expect_no_match(printed(summary(plain)), "The effect compares")
})
