binary_trial <- function(...) transform(make_trial(..., sizes = 10:25), y = as.numeric(y > 0.5))

test_that("ratios equal the dense delta method", {
  trial <- binary_trial()
  for_each_option(function(...) expect_dense(trial, weights = "w", ...),
    scale = c("ratio", "odds_ratio"), model = c("interacted", "restricted", "hajek"),
    se_type = c("design", "calibrated"), covariates = list(~ x1 + group),
    slopes = c("common", "arm")
  )
  expect_dense(binary_trial(mixed_layout), scale = "ratio", model = "interacted")
  arms <- transform(make_arms(list(c(2, 5, 3), c(4, 2, 6))), y = exp(y / 3))
  fit <- fit_of(arms, formula = y ~ arm, covariates = ~x1, scale = "ratio", se_type = "design")
  expect_close(
    key_numbers(contrast_effects(fit)),
    dense_fit(two_arms(arms, "B", "A"), ~x1, scale = "ratio")$numbers
  )
})

test_that("without blocks they are glm()'s, with its cluster-robust error", {
  skip_if_not_installed("clubSandwich")
  trial <- binary_trial(list(c(8, 8)))
  trial$time <- trial$w
  fit <- function(...) fit_of(trial, se_type = "design", ...)
  fits <- list(
    fit(scale = "ratio"), fit(scale = "odds_ratio"), fit(scale = "ratio", exposure = time)
  )
  exact <- glm.control(1e-14)
  peers <- list(
    glm(y ~ treat, poisson, trial, control = exact),
    glm(y ~ treat, binomial, trial, control = exact),
    glm(y ~ treat + offset(log(time)), poisson, trial, control = exact)
  )
  for (i in 1:3) {
    # With 8 clusters in each arm, the design variance is the sandwich times 8 / 7.
    sandwich <- clubSandwich::vcovCR(peers[[i]], trial$cluster, "CR0")[2, 2]
    expect_close(key_numbers(fits[[i]]), c(coef(peers[[i]])[2], sqrt(sandwich * 8 / 7), 14), 1e-7)
  }
  expect_identical(
    sub(" for.*", "", vapply(fits, printed, "")),
    c("Risk ratio", "Marginal odds ratio", "Rate ratio")
  )
})

test_that("the restricted ratio is Mantel and Haenszel's", {
  trial <- binary_trial()
  events <- tapply(trial$y, trial[c("treat", "block")], sum)[2:1, ]
  persons <- table(trial[c("treat", "block")])[2:1, ]
  ratio <- exp(coef(fit_of(trial, model = "restricted", scale = "ratio")))
  expect_close(ratio, sum(events[1, ] * prop.table(persons, 2)[2, ]) /
    sum(events[2, ] * prop.table(persons, 2)[1, ]))
  # Their odds ratio is this ratio for a table whose second column is all but infinite.
  tables <- array(rbind(events, 1e9 * persons), c(2, 2, 3))
  expect_close(ratio, mantelhaen.test(tables)$estimate, 1e-7)
})

test_that("a ratio is shown as one, and kept on the log scale", {
  fit <- fit_of(binary_trial(), scale = "ratio", by = group)
  table <- tidy(fit)
  limits <- c("estimate", "conf.low", "conf.high")
  expect_equal(tidy(fit, exponentiate = TRUE)[limits], exp(table[limits]))
  expect_equal(unname(confint(fit)), unname(as.matrix(table[limits[-1]])))
  expect_match(printed(fit), format_number(exp(table$estimate[1])), fixed = TRUE)
  contrast <- contrast_effects(fit, c(-1, 1, 0))
  expect_close(tidy(contrast, exponentiate = TRUE)$estimate, exp(diff(table$estimate[1:2])))
  expect_close(contrast$std.error^2, sum(vcov(fit)[1:2, 1:2] * c(1, -1, -1, 1)))
  expect_printed(contrast)
  expect_printed(test_heterogeneity(fit))
  expect_printed(fit_of(make_trial(), formula = w ~ treat, scale = "ratio"))
  expect_refusal(tidy(fit_of(make_trial()), exponentiate = TRUE))
})

test_that("a fit gives its other scales without its rows", {
  fit <- local({
    gone <- binary_trial()
    estimate_ate(y ~ treat, gone, cluster, block, covariates = ~x1, by = group)
  })
  direct <- fit_of(binary_trial(), covariates = ~x1, by = group, scale = "odds_ratio")
  rescaled <- update(fit, scale = "odds_ratio")
  expect_equal(
    rescaled[c("estimates", "vcov", "overall")], direct[c("estimates", "vcov", "overall")]
  )
  expect_equal(tidy(rescaled, scale = "difference"), tidy(fit))
})

test_that("an undefined ratio is NA with its reason", {
  trial <- transform(binary_trial(), y = y * (1 - treat))
  for (covariates in list(NULL, ~x1)) {
    expect_warns(fit <- fit_of(trial, covariates = covariates, scale = "ratio"))
    expect_true(is.na(coef(fit)))
    expect_identical(summary(fit)$by_arm$events, c(sum(trial$y), 0))
    expect_printed(summary(fit))
  }
  expect_wording(tidy(quietly(fit_of(trial, formula = 1 - y ~ treat, scale = "odds_ratio")))$reason)
  expect_wording(tidy(quietly(fit_of(trial, formula = x1 - 9 ~ treat, scale = "ratio")))$reason)
})

test_that("what applies to differences only says so", {
  trial <- binary_trial()
  fit <- fit_of(trial, scale = "ratio", covariates = ~x1, slopes = "arm")
  uses <- c(block_effects, randomization_test, effect_sizes, moderator_effects, test_heterogeneity)
  for (use in uses) {
    expect_refusal(use(fit))
  }
  expect_refusal(fit_of(trial, scale = "ratio", se_type = "CR2"))
  expect_refusal(fit_of(trial, formula = w ~ treat, scale = "odds_ratio"))
  expect_refusal(fit_of(trial, exposure = w, scale = "odds_ratio"))
  expect_refusal(estimate_cace(y ~ treat, trial, w, scale = "ratio"))
  expect_refusal(fit_of(trial, scale = "RR"))
})

test_that("calibrated intervals cover with rare events and unequal clusters", {
  trial <- make_trial(rep(list(c(2, 2)), 10), sizes = c(30, 60, 150))
  chance <- runif(nrow(trial)) / (0.04 * exp(sin(trial$cluster^2) / 2))
  outcomes <- cbind(chance < 1, chance < 0.5 + trial$block / 25)
  means <- colMeans(outcomes)
  results <- replicate(rerandomizations, {
    trial$treat <- reassigned(trial)
    trial$y <- ifelse(trial$treat == 1, outcomes[, 2], outcomes[, 1])
    fit <- fit_of(trial, scale = "ratio", se_type = "calibrated")
    c(
      p_against(tidy(fit), diff(log(means))),
      p_against(tidy(fit, scale = "odds_ratio"), diff(qlogis(means)))
    )
  })
  for (i in 1:2) expect_level(results[i, ])
})

test_that("a study of ratios or of slopes by arm equals a loop over all assignments", {
  trial <- transform(binary_trial(list(c(4, 4))), y0 = y, y1 = pmax(y, w > 2))
  population <- population_ate(cbind(y0, y1) ~ 1, trial, cluster, covariates = ~x1)
  study <- simulate_coverage(population, se_type = "auto", slopes = "arm", scale = "ratio")
  truth <- log(mean(trial$y1) / mean(trial$y0))
  loop <- apply(all_assignments(rep(1, 8), rep(0:1, 4)), 1, function(treat) {
    trial$treat <- treat[trial$cluster]
    trial$y <- ifelse(trial$treat == 1, trial$y1, trial$y0)
    fit <- quietly(fit_of(trial, covariates = ~x1, slopes = "arm", scale = "ratio"))
    misses <- p_against(tidy(fit), truth) < 0.05
    c(coef(fit) - truth, !misses, misses && !grepl("too short", notices_of(fit)))
  })
  expect_close(study[c("estimand", "bias", "coverage", "silent_miss")], c(truth, rowMeans(loop)))
  expect_refusal(simulate_coverage(simulate_trial(), scale = "odds_ratio"))
})

test_that("a subgroup without events has no ratio, whatever the trial's first row holds", {
  for (seed in 1:20) {
    trial <- make_trial(rep(list(c(4, 4)), 3), sizes = 10:30, seed = seed)
    trial$group[1] <- "a"
    trial$y <- ifelse(trial$group == "a", trial$y > 0, trial$group == "c")
    trial$y[1] <- seed %% 2
    fit <- fit_of(trial, by = "group", covariates = if (seed > 10) ~x1)
    expect_identical(tidy(fit)$estimate[2:3], c(0, 0))
    expect_identical(summary(fit)$by_arm$adjusted_mean[3:4], c(0, 0))
    expect_wording(tidy(fit, scale = "ratio")$reason[2])
    expect_identical(tidy(fit, scale = "ratio")$estimate[3], 0)
    expect_wording(tidy(fit, scale = "odds_ratio")$reason[2:3])
  }
})

test_that("an interval that may be too short says so, in the printout, the table and the report", {
  trial <- make_trial(list(c(12, 12)), sizes = 28:32)
  trial$y <- +(seq_len(nrow(trial)) %% 40 == 0)
  fit <- fit_of(trial, scale = "ratio", se_type = "design")
  fewest <- min(tapply(trial$y, trial$treat, sum))
  expect_match(notices_of(fit), paste("an arm has only", fewest, "events"))
  expect_no_notice(fit_of(trial, scale = "ratio"), c("few_events", "dominant", "wider"))
  expect_printed(impact_table(fit))
  trial$w <- ifelse(trial$cluster == 1, 8.5, 1)
  heavy <- fit_of(trial, weights = w, se_type = "design")
  expect_notice(heavy, "dominant")
  expect_printed(impact_table(heavy))
  skip_if_not_installed("ggplot2")
  report <- withr::local_tempfile(fileext = ".html")
  report_ate(fit, report)
  expect_match(paste(readLines(report), collapse = " "), "an arm has few events")
})

test_that("a ratio's notice appears when the calibrated interval is over 5% wider", {
  ratios <- vapply(1:12, function(seed) {
    trial <- transform(make_trial(list(c(9, 9)), sizes = 10:30, seed = seed), y = y + 9)
    width <- function(...) diff(c(confint(fit_of(trial, scale = "ratio", ...))))
    ratio <- width() / width(se_type = "design")
    said <- notices_of(fit_of(trial, scale = "ratio", se_type = "design"))
    expect_identical(grepl("wider", said), ratio > 1.05)
    ratio
  }, 0)
  expect_true(any(ratios < 1.05) && any(ratios > 1.05 & ratios < 1.15))
})
