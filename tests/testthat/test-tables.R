trial <- transform(make_trial(), event = as.numeric(y > 0.5), took = treat * (w > 0.8))
trial$y[1:9] <- NA
fit <- fit_of(trial, formula = cbind(y, event) ~ treat, covariates = ~x1)

in_arms <- function(x, summary, data = trial) rev(as.vector(tapply(x, data$treat, summary)))

test_that("by rows, each arm has its own persons' figures, and each effect is the fit's", {
  table <- impact_table(fit)
  cells <- cells_of(table)
  numbers <- tidy(table)
  expect_identical(unname(cells["y", c(2, 4)]), as.character(in_arms(!is.na(trial$y), sum)))
  expect_identical(unname(cells["y", c(3, 5)]), in_arms(trial$y, function(y) {
    sprintf("%.2f (%.2f)", mean(y, na.rm = TRUE), sd(y, na.rm = TRUE))
  }))
  expect_identical(unname(cells["event", c(3, 5)]), in_arms(trial$event, function(x) {
    sprintf("%d (%.1f%%)", sum(x), 100 * mean(x))
  }))
  limits <- function(table, row) unlist(table[row, c("estimate", "conf.low", "conf.high")])
  interval <- function(format, x) do.call(sprintf, c(list(format), unname(as.list(x))))
  expect_identical(cells["event", 6], interval("%.1f (%.1f to %.1f)", 100 * limits(tidy(fit), 2)))
  expect_identical(cells["y", 7], interval("ES %.2f (%.2f to %.2f)", limits(effect_sizes(fit), 1)))
  ratios <- tidy(fit, scale = "ratio", exponentiate = TRUE)
  expect_identical(cells["event", 7], interval("RR %.2f (%.2f to %.2f)", limits(ratios, 2)))
  expect_close(numbers$p.value, tidy(fit)$p.value)
  expect_close(numbers$icc, describe_trial(fit)$design$icc)
  expect_close(
    tidy(impact_table(fit, sd = "pooled"))$effect_size[1], effect_sizes(fit, "pooled")$estimate[1]
  )
})

test_that("a ratio keeps its own test, and weighted percentages stand without counts", {
  odds <- fit_of(trial, formula = event ~ treat, scale = "odds_ratio")
  cells <- cells_of(impact_table(odds))
  expect_identical(unname(cells[1, 2:3]), in_arms(trial$event, function(x) {
    sprintf("%d/%d (%.1f)", sum(x), length(x), 100 * mean(x))
  }))
  expect_match(cells[1, "Marginal odds ratio (95% CI)"], sprintf("^%.2f ", exp(coef(odds))))
  expect_close(tidy(impact_table(odds))$p.value, tidy(odds)$p.value)
  weighted <- impact_table(fit_of(trial, formula = event ~ treat, weights = w))
  shares <- in_arms(trial$w * trial$event, sum) / in_arms(trial$w, sum)
  expect_identical(unname(cells_of(weighted)[1, c(3, 5)]), sprintf("%.1f", 100 * shares))
  expect_wording(notes_of(weighted))
  beside <- impact_table(fit_of(trial, formula = cbind(event, outcome_index(y, x1)) ~ treat))
  expect_close(
    tidy(beside)$ratio, c(exp(coef(fit_of(trial, formula = event ~ treat, scale = "ratio"))), NA)
  )
  robust <- impact_table(fit_of(trial, formula = event ~ treat, se_type = "CR1"))
  expect_no_match(printed(robust), "ratio")
})

test_that("rates are per a power of ten, and counts of persons are those persons'", {
  timed <- transform(trial, time = 100 * w)
  rates <- impact_table(fit_of(timed, formula = event ~ treat, exposure = time))
  events <- in_arms(timed$event, sum)
  time <- in_arms(timed$time, sum)
  expect_identical(
    unname(cells_of(rates)[1, 2:3]),
    sprintf("%d/%s (%.1f)", events, prettyNum(round(time), ","), 1e4 * events / time)
  )
  expect_wording(notes_of(rates))
  counts <- aggregate(cbind(event, n = 1) ~ cluster + block + treat, trial, sum)
  expect_identical(
    cells_of(impact_table(fit_of(counts, formula = event ~ treat, trials = n))),
    cells_of(impact_table(fit_of(trial, formula = event ~ treat)))
  )
})

test_that("by columns, each outcome has its own counts, and no one is counted twice", {
  arms <- make_arms(list(c(3, 3, 3), c(3, 3, 0), c(2, 3, 3)))
  arms$x1[arms$cluster == 1] <- NA
  several <- quietly(fit_of(arms, formula = cbind(y, x1) ~ arm, p_adjust = "holm"))
  cells <- cells_of(impact_table(several, layout = "columns", stars = TRUE))
  expect_identical(unname(cells["Persons", -1]), as.character(colSums(!is.na(arms[c("y", "x1")]))))
  expect_identical(unname(cells["Clusters", -1]), c("23", "22"))
  control <- arms[arms$arm == "control", ]
  expect_identical(
    unname(cells[paste("Control mean against", c("A", "B")), 2]),
    sprintf("%.2f", c(mean(control$y), mean(control$y[control$block != 2])))
  )
  own <- tidy(several)[2, ]
  expect_identical(cells["B", 2], sprintf(
    "%.2f%s (%.2f) [%.3f]", own$estimate, strrep("*", sum(own$p.value < c(0.1, 0.05, 0.01))),
    own$std.error, own$adj.p.value
  ))
  expect_equal(
    tidy(several)$nobs[1:2], c(sum(arms$arm != "B"), sum(arms$arm != "A" & arms$block != 2))
  )
  expect_identical(tidy(several)$n_treated[1:2], c(9L, 6L))
  expect_identical(tidy(several)$n_control[1:2], c(8L, 5L))
})

test_that("subgroups keep their factor's order, and follow the whole sample with their test", {
  trial$level <- factor(trial$group, c("c", "a", "b"))
  split <- quietly(fit_of(trial, by = level))
  cells <- cells_of(impact_table(split, quietly(fit_of(trial, by = w > 1.5))))
  rownames(cells) <- sub("[\u2020\u2021\u00a7]", "", rownames(cells))
  expect_identical(
    rownames(cells), c("Overall", "level", "c", "a", "b", "w above 1.5", "No", "Yes")
  )
  expect_identical(
    cells["level", "p for interaction"], sprintf("%.3f", quietly(test_heterogeneity(split))$p.value)
  )
  expect_close(tidy(impact_table(split))$estimate, c(coef(fit_of(trial)), coef(split)))
  crowded <- transform(make_trial(sizes = 60:80), many = seq_along(y) %% 40)
  untestable <- quietly(fit_of(crowded, by = many))
  expect_refusal(test_heterogeneity(untestable))
  expect_identical(unique(tidy(impact_table(untestable))$interaction.p.value), NA_real_)
})

test_that("footnotes are each fit's own, and mark the rows of which they are true", {
  table <- impact_table(
    fit_of(trial, se_type = "design"), fit_of(trial, covariates = ~x1, slopes = "arm")
  )
  expect_identical(rownames(cells_of(table)), c("Unadjusted\u2020", "Adjusted\u2021"))
  expect_wording(notes_of(table))
  expect_no_match(notes_of(impact_table(fit_of(trial, blocks = NULL))), "block")
  both <- impact_table(fit_of(trial), estimate_cace(y ~ treat, trial, took, cluster, block))
  expect_identical(rownames(cells_of(both)), c("Intention to treat", "Compliers\u2020"))
  expect_identical(
    rownames(cells_of(impact_table(list(A = fit_of(trial), B = fit_of(trial))))), c("A", "B")
  )
  trial$none <- trial$event * trial$treat
  undefined <- impact_table(quietly(fit_of(trial, formula = none ~ treat, scale = "ratio")))
  expect_identical(unname(cells_of(undefined)[1, c("Risk ratio (95% CI)", "p")]), c("NA", "NA"))
  expect_wording(notes_of(undefined))
})

test_that("labels come from the data, unless the user's replace them", {
  skip_if_not_installed("haven")
  trial$y <- haven::labelled(trial$y, label = "Score")
  trial$treat <- haven::labelled(trial$treat, c(Usual = 0, Coached = 1))
  trial$sex <- haven::labelled(1 + (trial$w > 1.5), c(Women = 1, Men = 2), "Sex")
  split <- quietly(fit_of(trial, by = sex, control = 0))
  expect_printed(impact_table(split))
  own <- list(
    y = "Mark", sex = c("1" = "Female", Men = "Male"), treat = c("1" = "Aided"), other = "?"
  )
  expect_printed(impact_table(split, labels = own))
  adjusted <- fit_of(trial, formula = I(2 * y) ~ treat, covariates = ~ factor(sex), control = 0)
  expect_true(
    all(c("Sex, n (%)", "Women", "Men") %in% rownames(cells_of(baseline_table(adjusted))))
  )
  expect_no_match(printed(impact_table(adjusted)), "Score")
  trial$male <- haven::labelled(as.numeric(trial$w > 1.5), c(Women = 0, Men = 1), "Sex")
  expect_printed(baseline_table(male ~ treat, trial, cluster, control = 0))
})

test_that("the baseline table describes persons as persons, and clusters as clusters", {
  trial$x1[1:7] <- NA
  trial$group[5:15] <- NA
  trial$urban <- trial$cluster %% 3 == 0
  table <- baseline_table(~treat, trial, cluster, block,
    covariates = ~ x1 + x2 + group + event + urban, tests = TRUE
  )
  cells <- cells_of(table)
  clusters <- trial[!duplicated(trial$cluster), ]
  spread <- function(x) sprintf("%.2f (%.2f)", mean(x, na.rm = TRUE), sd(x, na.rm = TRUE))
  share <- function(x) sprintf("%d (%.1f)", sum(x, na.rm = TRUE), 100 * mean(x, na.rm = TRUE))
  expect_identical(rownames(cells), c(
    "Clusters", "Number", "Size, median (range)", "x2, mean (SD)", "urban, n (%)", "Persons",
    "Number", "x1, mean (SD)", "Missing, n (%)", "group, n (%)", "a", "b", "c", "Missing",
    "event, n (%)"
  ))
  expect_identical(unname(cells[c(5, 8, 9, 11, 14, 15), 2:3]), rbind(
    in_arms(clusters$urban, share, clusters), in_arms(trial$x1, spread),
    in_arms(is.na(trial$x1), share), in_arms(trial$group == "a", share),
    in_arms(is.na(trial$group), share), in_arms(trial$event, share)
  ))
  numbers <- split(tidy(table), tidy(table)$variable)
  expect_close(numbers$x2$sd, in_arms(clusters$x2, sd, clusters))
  compared <- function(table) unlist(table[1, c("std.difference", "p.value")])
  expect_close(
    compared(numbers$x2), compared(tidy(check_balance(x2 ~ treat, clusters, cluster, block)))
  )
  expect_close(
    compared(numbers$event), compared(tidy(check_balance(event ~ treat, trial, cluster, block)))
  )
  expect_false("p" %in% colnames(cells_of(baseline_table(fit))))
})

test_that("with weights the baseline table has percentages, and several arms have a column each", {
  cells <- cells_of(baseline_table(event ~ treat, trial, cluster, block, w))
  shares <- in_arms(trial$w * trial$event, sum) / in_arms(trial$w, sum)
  expect_identical(unname(cells["event, %", 2:3]), sprintf("%.1f", 100 * shares))
  arms <- make_arms(list(c(3, 3, 3), c(2, 3, 3)))
  numbers <- tidy(baseline_table(x1 ~ arm, arms, cluster, block, by = w > 1.5))
  expect_identical(numbers$arm, rep(c("A", "B", "control"), 2))
  expect_close(
    numbers$sd, tapply(arms$x1, list(factor(arms$arm, c("A", "B", "control")), arms$w > 1.5), sd)
  )
})

test_that("a table fits the console, whole", {
  for (width in c(60, 80, 140)) {
    withr::local_options(width = width)
    lines <- capture.output(print(impact_table(fit)))
    expect_lte(max(nchar(lines, "width")), width)
    figures <- unlist(strsplit(impact_table(fit)$exhibit$cells, "\n"))
    expect_true(all(vapply(figures, function(x) any(grepl(x, lines, fixed = TRUE)), NA)))
  }
  expect_identical(
    figure_like(c(-1234567.891, 1234.56789, 999, NA), c(500, 0.001, 30, 1)),
    c("-1,234,568", "1,234.5679", "999", "NA")
  )
})

test_that("what a table cannot show is refused", {
  expect_refusal(impact_table())
  expect_refusal(impact_table(fit, lables = list()))
  expect_refusal(impact_table(fit, fit_of(trial, alpha = 0.1)))
  expect_refusal(impact_table(fit, stars = TRUE))
  expect_refusal(impact_table(fit, layout = "columns", sd = "pooled"))
  expect_refusal(impact_table(fit, labels = "Score"))
  expect_refusal(impact_table(fit, overwrite = TRUE))
  expect_warns(impact_table(fit, labels = c(z = "Z")))
  expect_refusal(baseline_table(fit_of(trial)))
  expect_refusal(baseline_table(fit, covariates = ~x2))
})

test_that("a subgroup without variation leaves the other rows' decimals, and is accounted for", {
  trial <- transform(tutoring, passed = reading > 100 & lunch == 0)
  fit <- estimate_ate(passed ~ arm, trial, school, district, by = lunch)
  shown <- withr::with_options(list(width = 200), printed(impact_table(fit)))
  limits <- 100 * unlist(tidy(fit)[1, c("estimate", "conf.low", "conf.high")])
  expect_match(shown, do.call(sprintf, c("%.1f (%.1f to %.1f)", as.list(limits))), fixed = TRUE)
  expect_wording(shown)
})

test_that("a fit's baseline table leaves out the blocks that its comparisons do", {
  trial <- make_arms(list(c(3, 3, 3), c(3, 0, 3), c(0, 3, 3), c(2, 2, 0), c(3, 0, 0)))
  fit <- quietly(fit_of(trial, formula = y ~ arm, covariates = ~x1))
  described <- function(rows) {
    by_arm <- split(rows$x1, factor(rows$arm, c("A", "B", "control")))
    c(lengths(by_arm), vapply(by_arm, mean, 0), vapply(by_arm, sd, 0))
  }
  figures <- function(table) tidy(table)[c("observed", "mean", "sd")]
  expect_close(figures(baseline_table(fit)), described(trial[trial$block %in% c(1, 2, 4), ]))
  expect_printed(baseline_table(fit))
  everyone <- quietly(baseline_table(~arm, trial, cluster, block, covariates = ~x1))
  expect_close(figures(everyone), described(trial))
  expect_printed(everyone)
})

test_that("subgroups stand under their own whole sample", {
  fit <- estimate_ate(reading ~ arm, tutoring, school, district)
  boys <- update(fit, subset = sex == "boy", by = lunch)
  table <- tidy(impact_table(fit, boys, update(fit, by = sex)))
  wholes <- table[is.na(table$by), ]
  expect_identical(wholes$model, c("sex = boy", ""))
  expect_close(wholes$estimate, c(coef(update(boys, by = NULL)), coef(fit)))
  expect_identical(unique(table$model[table$by %in% "lunch"]), "sex = boy")
  expect_identical(tidy(impact_table(Sex = update(fit, by = sex)))$model, c("", "Sex", "Sex"))
})

test_that("a table tells fits apart by their blocks, their data and their control arm", {
  trial <- make_arms(rep(list(c(3, 3, 3)), 2))
  fit <- estimate_ate(y ~ arm, trial, cluster, block)
  expect_no_match(printed(impact_table(fit, update(fit, covariates = ~x1))), "Blocks:|Data:")
  expect_printed(impact_table(fit, update(fit, blocks = NULL)))
  expect_printed(impact_table(fit, update(fit, data = trial[1:90, ])))
  columns <- printed(impact_table(fit, update(fit, control = "B"), layout = "columns"))
  expect_wording(columns)
})

test_that("an empty row adds no rows of missing values to a baseline table", {
  table <- function(data) tidy(baseline_table(~arm, data, school, covariates = ~ sex + lunch))
  expect_equal(table(rbind(tutoring, NA)), table(tutoring))
})

test_that("compliers, scales, levels and rates are named wherever they meet", {
  trial <- transform(make_trial(), y = y > 0, took = treat * (w > 0.8))
  fit <- estimate_ate(y ~ treat, trial, cluster, block, alpha = 0.1)
  complier <- estimate_cace(y ~ treat, trial, took, cluster, block, alpha = 0.1)
  fits <- list(fit, update(fit, covariates = ~x1), complier, update(complier, covariates = ~x1))
  expect_identical(tidy(impact_table(fits))$model, paste0(
    rep(c("Intention to treat", "Compliers"), each = 2), c(", unadjusted", ", adjusted")
  ))
  expect_printed(impact_table(A = fit, B = complier))
  columns <- function(...) printed(impact_table(..., layout = "columns"))
  expect_wording(columns(A = update(fit, scale = "ratio"), B = update(fit, scale = "odds_ratio")))
  expect_wording(columns(update(fit, exposure = w)))
})
