# What the package says about a fit must be true of it.

test_that("lost clusters, lost persons and rows left out are counted apart", {
  trial <- make_trial(list(c(10, 10)), sizes = 10)
  place <- ave(trial$w, trial$cluster, FUN = seq_along)
  gone <- trial$cluster == trial$cluster[trial$treat == 1][1]
  trial$y[gone | place <= 1 + trial$treat] <- NA
  trial$w[is.na(trial$y)] <- 0
  trial$x1[place == 10] <- NA
  description <- describe_trial(y ~ treat, trial, cluster,
    weights = w, covariates = ~x1, missing_covariates = "drop"
  )
  expect_equal(unlist(description$attrition[1:3], use.names = FALSE), c(0.19, 0.1, 0.28))
  expect_equal(description$losses$treated, c(0.1, 0.2, 0.09))
  expect_equal(description$losses$control, c(0, 0.1, 0.1))
  expect_equal(
    unlist(tidy(description)[2, -(1:2)], use.names = FALSE), c(10, 9, 100, 63, 1, 10, 18, 9, 0, 0)
  )
  # At 5% and 25% not analysed, the boundaries are 6.1 and 10.5 points, and 4.8 and 9.2.
  expect_equal(description$losses$wwc_treated, c(0.1, 0.3, NA))
  expect_equal(description$losses$cautious_limit, c(0.061, 0.048, NA))
  expect_equal(description$losses$optimistic_limit, c(0.105, 0.092, NA))
  expect_identical(description$losses$within_cautious, c(FALSE, FALSE, NA))
  expect_identical(description$losses$within_optimistic, c(TRUE, FALSE, NA))
  trial$y[place <= 7] <- NA
  expect_false(describe_trial(y ~ treat, trial, cluster)$losses$within_optimistic[2])
})

test_that("weights do not inflate the ICC", {
  set.seed(1)
  trial <- data.frame(cluster = rep(1:3000, 10), treat = 0:1, w = exp(rnorm(3e4, sd = 0.8)))
  trial$y <- rnorm(3000, sd = sqrt(0.05)) + rnorm(3e4, sd = sqrt(0.95))
  for (estimand in c("individual", "cluster")) {
    icc <- describe_trial(y ~ treat, trial, cluster, weights = w, estimand = estimand)$design$icc
    expect_lt(abs(icc - 0.05), 0.015)
  }
})

test_that("an imputed covariate is compared on the rows that have it", {
  trial <- make_trial(sizes = 6:12)
  trial$x1 <- replace(trial$x1 + trial$treat + 1e6, trial$w < 1.2 | trial$cluster == 2, NA)
  trial$group[trial$w > 2.5] <- NA
  for (estimand in c("individual", "cluster", "block")) {
    balance <- function(data, covariates, ...) {
      tidy(
        quietly(
          check_balance(~treat, data, cluster, block, w, covariates, estimand = estimand, ...)
        )
      )
    }
    imputed <- balance(trial, ~ x1 + group, missing_covariates = "impute")
    expect_identical(
      imputed$covariate, c("x1", paste0("group", c("a", "b", "c", " (missing)")), "x1 (missing)")
    )
    alone <- do.call(
      rbind, lapply(c(~x1, ~group), balance, data = trial, missing_covariates = "drop")
    )
    columns <- c("control_mean", "treated_mean", "estimate", "std.error", "df")
    expect_close(imputed[1:4, columns], alone[columns], 1e-7)
  }
  fit <- quietly(
    fit_of(trial, blocks = NULL, covariates = ~ x1 + group, missing_covariates = "impute")
  )
  models <- list(lm(x1 ~ treat, trial), lm(group == "a" ~ treat, trial))
  expect_close(
    tidy(check_balance(fit))$std.difference[1:2], sapply(models, function(m) coef(m)[2] / sigma(m)),
    1e-7
  )
})

test_that("baseline equivalence follows the stated rule", {
  trial <- data.frame(treat = rep(0:1, each = 3), x = c(-1, 0, 1))
  trial <- transform(trial, a = x + 0.05 * treat, b = x + 0.25 * treat, c = x - 0.26 * treat)
  balance <- check_balance(~treat, trial, covariates = ~ a + b + c)
  expect_identical(tidy(balance)$equivalence, c("equivalent", "adjust", "not equivalent"))
})

test_that("a binary variable's equivalence rests on Cox's index, however it is coded", {
  trial <- data.frame(treat = rep(0:1, each = 200), rare = rep(c(1, 0, 1, 0), c(6, 194, 16, 184)))
  trial <- transform(trial,
    coded = rare + 1, kind = factor(rare), gaps = replace(rare, c(101:200, 301:400), NA),
    absent = rare * treat, count = rare + (seq_along(rare) %in% c(1, 201))
  )
  balance <- quietly(tidy(check_balance(~treat, trial,
    covariates = ~ rare + coded + kind + absent + count + gaps, missing_covariates = "impute"
  )))
  cox <- function(control, treated) (qlogis(treated) - qlogis(control)) / 1.65
  expect_close(
    balance$wwc_effect_size[c(1:4, 6:7)],
    c(c(1, 1, -1, 1) * cox(0.03, 0.08), balance$std.difference[6], cox(0.06, 0.16))
  )
  expect_identical(balance$wwc_effect_size[5], Inf)
  expect_lt(balance$std.difference[1], 0.25)
  expect_identical(balance$equivalence[1:6], rep(c("not equivalent", "adjust"), c(5, 1)))
})

test_that("rows dropped for a covariate are attrition, and the verdicts print only when asked", {
  trial <- make_trial(list(c(10, 10)), sizes = 10)
  treated <- unique(trial$cluster[trial$treat == 1])
  trial$x1[trial$cluster %in% treated[1:2]] <- NA
  fit <- quietly(fit_of(trial, covariates = ~x1, missing_covariates = "drop"))
  losses <- describe_trial(fit)$losses
  expect_equal(losses$wwc_treated, c(0.2, 0, NA))
  expect_identical(losses$within_optimistic, c(FALSE, TRUE, NA))
  expect_true("attrition" %in% notice_kinds(diagnose_ate(fit)$coded_notices))
  for (check in list(describe_trial, check_balance, diagnose_ate)) {
    expect_no_match(printed(check(fit)), "Clearinghouse|cautious|equivalen")
    expect_printed(check(fit, clearinghouse = TRUE))
  }
})

test_that("the verdict sees attrition, and advises aggregating only with many clusters", {
  trial <- make_trial(list(c(20, 20)), sizes = 10)
  verdict <- function(data, ...) toString(diagnose_ate(quietly(fit_of(data, ...)))$verdict)
  expect_no_match(verdict(trial), "Attrition")
  expect_match(verdict(transform(trial, y = ifelse(treat == 1 & w < 1.6, NA, y))), "Attrition")
  contextual <- function(data) transform(data, y = y + 4 * ave(x1, cluster))
  expect_wording(verdict(contextual(trial), covariates = ~x1))
  expect_no_match(
    verdict(contextual(make_trial(list(c(10, 10)), sizes = 10)), covariates = ~x1), "aggregate"
  )
})

test_that("under the Hajek model, influence comes from that model's scores", {
  # One pair lies far from the others and its clusters differ in size, though not in mean.
  sizes <- replace(rep(10, 24), 23, 60)
  trial <- data.frame(cluster = rep(1:24, sizes))
  trial <- transform(trial, block = (cluster + 1) %/% 2, treat = cluster %% 2)
  trial$y <- 8 * (trial$block == 12) + 2 * (trial$cluster == 1) + sin(trial$cluster) / 5
  fit <- fit_of(trial, se_type = "design")
  influence <- diagnose_ate(fit)$influence
  expect_identical(influence$cluster[1], 23L)
  expect_close(sum(rowsum(influence$influence, influence$block)^2), tidy(fit)$std.error^2)
  default <- quietly(fit_of(trial))
  ratio <- diff(confint(default)[1, ]) / diff(confint(fit_of(trial, model = "interacted"))[1, ])
  expect_match(notices_of(default), paste(format_number(ratio, 2), "times as wide"))
  expect_no_notice(quietly(fit_of(trial, model = "hajek")), "hajek")
})

test_that("the printout names what is estimated", {
  trial <- transform(make_trial(), by_cluster = 1 + cluster, by_block = block)
  restricted <- printed(fit_of(trial, model = "restricted", estimand = "block"))
  expect_match(restricted, "precision-weighted")
  expect_no_match(restricted, "the average block")
  for (estimand in c("cluster", "block")) {
    expect_warns(fit <- fit_of(trial, weights = !!paste0("by_", estimand), estimand = estimand))
    expect_no_match(printed(fit), "weighted by")
  }
  expect_printed(expect_silent(fit_of(trial, weights = by_cluster, estimand = "block")))
})

test_that("a binary outcome's limits and means are noted when they leave its range", {
  trial <- data.frame(treat = rep(0:1, each = 4), y = c(0, 0, 0, 1, 1, 1, 1, 0))
  expect_notice(estimate_ate(y ~ treat, trial), "range")
  expect_no_notice(estimate_ate(2 * y ~ treat, trial), "range")
})

test_that("an option given to a method, or under another package's name, is not passed over", {
  fit <- fit_of(make_trial())
  for (method in list(summary, vcov, tidy, confint, coef, glance)) {
    expect_warns(method(fit, se_type = "CR2"))
  }
  expect_warns(vcov(fit, type = "CR2"))
  expect_silent(tidy(fit, vcov = NULL, effects = "fixed"))
  expect_refusal(fit_of(make_trial(), se_type = "stata"))
  expect_refusal(fit_of(make_trial(), se_type = "HC2"))
})

test_that("blank receipt and endless simulations are refused at once", {
  trial <- transform(make_trial(), took = ifelse(treat == 1, w > 1, NA))
  expect_refusal(estimate_cace(y ~ treat, trial, took, cluster))
  expect_refusal(randomization_test(fit_of(trial), draws = 1e9))
  expect_refusal(simulate_coverage(simulate_trial(), draws = 1e9))
  expect_refusal(simulate_trial(blocks = 1e9))
  expect_refusal(simulate_collinearity(data_sets = 1e9))
})
