# Times to an event and ordered outcomes, against survival, wilcox.test() and one another.

# Each row's weight, scaled so that every block has its whole weight in each arm, and each arm its
# own total.
balanced_weights <- function(trial) {
  total <- function(...) ave(trial$w, ..., FUN = sum)
  trial$w * total(trial$block) / total(trial$block, trial$arm) * total(trial$arm) / sum(trial$w)
}

test_that("the hazard ratio is coxph()'s, with ties, weights and blocks", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  cox <- function(by) {
    survival::coxph(survival::Surv(time, died) ~ arm, transform(trial, by = by), by, eps = 1e-11)
  }
  expect_close(coef(time_fit(trial)), coef(cox(1)))
  expect_close(coef(time_fit(trial, weights = "w")), coef(cox(trial$w)))
  expect_close(
    coef(time_fit(trial, weights = "w", blocks = "block")), coef(cox(balanced_weights(trial)))
  )
  sizes <- ave(trial$w, trial$cluster, FUN = length)
  expect_close(coef(time_fit(trial, estimand = "cluster")), coef(cox(1 / sizes)))
})

test_that("a hazard ratio's fit is the ordinary fit of coxph()'s dfbeta, under every option", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  trial$by <- balanced_weights(trial)
  cox <- survival::coxph(survival::Surv(time, died) ~ arm, trial, by, eps = 1e-11)
  share <- trial$by / ave(trial$by, trial$arm, FUN = sum)
  treated <- trial$arm == "a"
  slope <- (2 * treated - 1) * residuals(cox, "dfbeta", weighted = TRUE) / share
  trial$y <- slope - ave(slope * share, treated, FUN = sum) + treated * coef(cox)
  design <- list(trial, blocks = "block", weights = "w", covariates = ~ x + sex)
  for (options in list(
    list(se_type = "calibrated"), list(se_type = "design", bound = TRUE),
    list(se_type = "calibrated", slopes = "arm"), list(se_type = "design", slopes = "block"),
    list(se_type = "calibrated", aggregate = TRUE)
  )) {
    expected <- do.call(numbers_of, c(design, options, formula = y ~ arm))
    expect_close(key_numbers(do.call(time_fit, c(design, options))), expected)
  }
})

test_that("risks, mean times and curves are survfit()'s, with ties, weights and blocks", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  trial$by <- balanced_weights(trial)
  curves <- survival::survfit(survival::Surv(time, died) ~ arm, trial, by)
  fit <- function(...) time_fit(trial, weights = "w", blocks = "block", ...)
  risks <- 1 - summary(curves, times = 12)$surv
  expect_close(coef(fit(horizon = 12)), diff(risks))
  expect_close(coef(fit(horizon = 12, scale = "ratio")), diff(log(risks)))
  expect_close(coef(fit(horizon = 12, scale = "odds_ratio")), diff(qlogis(risks)))
  table <- summary(curves, rmean = 12.5)$table
  means <- table[, grep("^[*]?rmean", colnames(table))]
  expect_close(coef(fit(horizon = 12.5, measure = "time")), diff(means))
  expect_close(summary(fit(horizon = 12.5, measure = "time"))$by_arm$mean_time, means)
  expect_close(summary(fit())$by_arm$median_time, table[, "median"])
  kept <- fit()$trial$comparisons[[1]]$distributions[[2]]$curve
  expect_close(kept$survival, curves[2]$surv)
  expect_close(kept$at_risk, colSums(outer(trial$time[trial$arm == "a"], kept$time, `>=`)))
})

test_that("without clusters, a risk's error is Greenwood's, with n - 1 for n", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  errors <- summary(survival::survfit(survival::Surv(time, died) ~ arm, trial), times = 12)$std.err
  n <- as.vector(table(trial$arm))
  fit <- estimate_ate(survival::Surv(time, died) ~ arm, trial, horizon = 12)
  expect_close(tidy(fit)$std.error, sqrt(sum(errors^2 * n / (n - 1))))
})

test_that("without censoring, each model gives the ordinary fit of the event or the time", {
  skip_if_not_installed("survival")
  for (model in c("interacted", "restricted", "hajek")) {
    trial <- if (model == "hajek") event_trial(rep(list(c(1, 1), c(1, 2)), 5)) else event_trial()
    trial$died <- 1
    both <- function(formula, ...) {
      design <- list(
        trial, blocks = "block", weights = "w", covariates = ~x, model = model, estimand = "block",
        se_type = "calibrated"
      )
      expect_close(
        key_numbers(do.call(time_fit, c(design, horizon = 6, ...))),
        do.call(numbers_of, c(design, formula = formula))
      )
    }
    both(time <= 6 ~ arm)
    both(pmin(time, 6) ~ arm, measure = "time")
  }
})

test_that("the win difference is wilcox.test()'s, and that of all weighted pairs", {
  trial <- event_trial()
  treated <- trial$arm == "a"
  wins <- wilcox.test(trial$grade[treated], trial$grade[!treated], exact = FALSE)$statistic
  probability <- unname(wins) / sum(treated) / sum(!treated)
  fit <- win_fit(trial)
  expect_close(coef(fit), 2 * probability - 1)
  limits <- c(coef(fit), confint(fit))
  expect_close(fit$details[[1]]$wins$probability, (1 + limits) / 2)
  expect_close(fit$details[[1]]$wins$odds, (1 + limits) / (1 - limits))

  share <- balanced_weights(trial) / ave(trial$w, treated, FUN = sum)
  signs <- sign(outer(trial$grade, trial$grade, `-`)) * outer(treated, treated, `!=`)
  placed <- drop(signs %*% share)
  difference <- sum((share * placed)[treated])
  trial$y <- placed + difference * !treated
  design <- list(trial, blocks = "block", weights = "w", covariates = ~x)
  expect_close(
    key_numbers(do.call(win_fit, design)),
    do.call(numbers_of, c(design, formula = y ~ arm, se_type = "calibrated"))
  )
})

test_that("only an outcome's order matters to its wins", {
  trial <- event_trial()
  numbers <- key_numbers(win_fit(trial))
  with_grade <- function(values) win_fit(replace(trial, "grade", list(values)))
  named <- with_grade(ordered(trial$grade, 0:5, c("poor", "fair", "good", "fine", "best", "none")))
  expect_close(key_numbers(named), numbers)
  expect_close(key_numbers(with_grade(exp(trial$grade))), numbers)
  expect_close(key_numbers(with_grade(-trial$grade)), numbers * c(-1, 1, 1))
  expect_printed(named)
  categories <- summary(named)$categories
  expect_identical(categories$category, c("poor", "fair", "good", "fine", "best"))
  expect_close(categories$treated_persons, table(trial$grade[trial$arm == "a"]))
  expect_close(categories$control_share, proportions(table(trial$grade[trial$arm != "a"])))
})

test_that("each subgroup, outcome and pair of arms has its own shares", {
  skip_if_not_installed("survival")
  trial <- event_trial(list(c(2, 4, 3, 2), c(4, 2, 2, 3), c(3, 3)))
  for (fitter in pseudo_fitters) {
    fit <- function(rows, ...) fitter(rows, blocks = "block", weights = "w", covariates = ~x, ...)
    by_sex <- tidy(fit(trial, by = "sex"))
    expect_close(by_sex[by_sex$subgroup == "m", 2:5], tidy(fit(trial[trial$sex == "m", ]))[2:5])
    direct <- tidy(fit(trial, control = "c"))
    contrast <- tidy(contrast_effects(fit(trial), c(b = 1, c = -1)))
    expect_close(contrast[2:5], direct[direct$term == "b", 2:5])
    alone <- fitter(droplevels(trial[trial$arm %in% c("control", "b"), ]), covariates = ~x)
    expect_close(tidy(fitter(trial, covariates = ~x))[2, 2:5], tidy(alone)[2:5])
  }
  trial$other <- replace(trial$x, 1:40, NA)
  both <- estimate_ate(cbind(grade, other) ~ arm, trial, cluster,
    scale = "win_difference", by = sex
  )
  other <- win_fit(transform(trial, grade = other), by = "sex")
  expect_close(tidy(both)[7:12, 2:5], tidy(other)[2:5])
})

test_that("a wider contrast combines the effects against the control, in the same blocks", {
  trial <- event_trial(list(c(3, 4, 2, 3), c(4, 3, 2, 3)))
  fit <- win_fit(trial, blocks = "block")
  weights <- c(a = 0.5, b = 0.5, c = -1)
  contrast <- contrast_effects(fit, weights)
  expect_close(contrast$estimate, sum(weights * coef(fit)))
  expect_close(contrast$std.error, sqrt(drop(weights %*% vcov(fit) %*% weights)))
  expect_printed(contrast)
  uneven <- win_fit(event_trial(list(c(3, 3, 3), c(3, 3, 3), c(3, 3))), blocks = "block")
  expect_warns(contrast_effects(uneven, c(a = 1, b = 1)))
})

test_that("chunks, the order of rows, gaps and weightless rows change nothing", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  extra <- transform(trial[1:4, ],
    time = c(NA, 3, 3, 3), died = c(1, NA, 1, 1), grade = c(NA, NA, 1, 1)
  )
  extra$x[3] <- NA
  extra$w[4] <- 0
  untidy <- rbind(trial, extra)[sample(nrow(trial) + 4), ]
  for (fitter in pseudo_fitters) {
    fit <- function(rows) {
      fitter(rows, blocks = "block", weights = "w", covariates = ~x, missing_covariates = "drop")
    }
    expected <- key_numbers(fit(trial))
    withr::with_options(list(designate.chunk_rows = 37), {
      expect_close(key_numbers(fit(untidy)), expected)
    })
  }
})

test_that("the randomization test is that of the pooled scores, with no interval", {
  skip_if_not_installed("survival")
  trial <- event_trial(list(c(2, 3), c(3, 2)))
  null_model <- survival::coxph(survival::Surv(time, died) ~ 1, trial, ties = "breslow")
  scores <- list(hazard = residuals(null_model), wins = rank(trial$grade))
  for (name in names(scores)) {
    fit <- pseudo_fitters[[name]](trial, blocks = "block", covariates = ~x)
    plain <- quietly(fit_of(cbind(trial, y = scores[[name]]), covariates = ~x, formula = y ~ arm))
    test <- tidy(randomization_test(fit))
    columns <- c("statistic", "p.value", "draws")
    expect_close(test[columns], tidy(randomization_test(plain))[columns])
    expect_close(test$estimate, coef(fit))
    expect_identical(c(test$conf.low, test$conf.high), c(NA_real_, NA_real_))
    expect_refusal(randomization_test(fit, null = 0.1))
  }
  trial$died <- 1
  expect_close(
    tidy(randomization_test(time_fit(trial, horizon = 5, scale = "ratio")))$p.value,
    tidy(randomization_test(quietly(estimate_ate(time <= 5 ~ arm, trial, cluster))))$p.value
  )
})

test_that("a saved fit changes scale without its rows, and update() refits the rest", {
  skip_if_not_installed("survival")
  trial <- event_trial()
  path <- withr::local_tempfile()
  saveRDS(time_fit(trial, horizon = 12), path)
  ratio <- key_numbers(time_fit(trial, horizon = 12, scale = "ratio"))
  expect_close(key_numbers(update(readRDS(path), scale = "ratio")), ratio)
  hazard <- estimate_ate(survival::Surv(time, died) ~ arm, trial, cluster)
  risks <- update(hazard, horizon = 12, scale = "ratio")
  expect_close(key_numbers(risks), ratio)
  expect_close(key_numbers(update(risks, horizon = NULL)), key_numbers(hazard))
  expect_refusal(update(hazard, scale = "difference"))
  expect_refusal(tidy(hazard, scale = "difference"))
  means <- estimate_ate(grade ~ arm, trial, cluster)
  wins <- update(means, scale = "win_difference")
  expect_close(key_numbers(wins), key_numbers(win_fit(trial)))
  expect_close(key_numbers(update(wins, scale = "difference")), key_numbers(means))
})

test_that("a long curve is thinned, and stays exact where it is kept", {
  skip_if_not_installed("survival")
  set.seed(1)
  trial <- data.frame(cluster = 1:20, arm = 0:1, time = rexp(20000), died = runif(20000) < 0.7)
  kept <- time_fit(trial)$trial$comparisons[[1]]$distributions[[1]]$curve
  expect_lt(length(kept$time), 1600)
  expect_true(all(c(0, 0.5, 1, 2.5) %in% kept$time))
  control <- trial[trial$arm == 0, ]
  curve <- survival::survfit(survival::Surv(time, died) ~ 1, control, timefix = FALSE)
  round_times <- kept$time %in% (0:50 / 10)
  exact <- summary(curve, times = kept$time[round_times])
  expect_close(kept$survival[round_times], exact$surv)
  expect_close(kept$at_risk[round_times], exact$n.risk)
})
