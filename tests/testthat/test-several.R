three_arms <- function(seed = 1) {
  trial <- make_trial(rep(list(c(4, 8)), 3), sizes = 8:14, seed = seed)
  first <- !duplicated(trial$cluster)
  rank <- ave(trial$cluster[first], trial$block[first], trial$treat[first], FUN = rank)
  trial$arm <- ifelse(
    trial$treat == 0, "control",
    c("A", "B")[1 + rank[match(trial$cluster, trial$cluster[first])] %% 2]
  )
  trial$z <- replace(trial$y + rnorm(nrow(trial)), 1:15, NA)
  trial
}

test_that("outcomes and subgroups equal a loop of single fits", {
  trial <- three_arms()
  trial$y[trial$block == 1 & trial$arm == "B" & trial$group == "a"] <- NA
  for (options in list(list(), list(estimand = "cluster", se_type = "CR2", model = "restricted"))) {
    fit <- function(data, ...) {
      quietly(do.call(fit_of, c(list(data, weights = "w", covariates = ~x1, ...), options)))
    }
    table <- tidy(fit(trial, formula = cbind(y, z) ~ arm, by = "group"))
    expect_identical(nrow(table), 12L)
    for (i in seq_len(nrow(table))) {
      rows <- trial$group == table$subgroup[i]
      single <- tidy(fit(trial[rows, ], formula = reformulate("arm", table$outcome[i])))
      columns <- c("estimate", "std.error", "df")
      expect_close(table[i, columns], single[single$term == table$term[i], columns])
    }
  }
})

test_that("one estimate that cannot be made is NA with its reason, and the others stand", {
  trial <- three_arms()
  trial$z[trial$arm == "B"] <- NA
  expect_warns(fit <- fit_of(trial, formula = cbind(y, z) ~ arm))
  expect_identical(is.na(coef(fit)), c("y:A" = FALSE, "y:B" = FALSE, "z:A" = FALSE, "z:B" = TRUE))
  expect_wording(tidy(fit)$reason[4])
  expect_true(all(is.na(vcov(fit)[4, ])) && !anyNA(vcov(fit)[1:3, 1:3]))
  expect_refusal(contrast_effects(fit, c(0, 0, 1, -1)))
  expect_identical(tidy(randomization_test(fit, 50))$draws, c(50L, 50L, 50L, 0L))
  expect_printed(summary(fit))
  trial$group[trial$cluster %in% trial$cluster[trial$block == 1][match(
    c("A", "control"), trial$arm[trial$block == 1]
  )]] <- "d"
  tiny <- quietly(fit_of(trial[trial$arm != "B", ], formula = y ~ arm, by = group))
  expect_wording(tidy(tiny)$reason[4])
  expect_identical(quietly(test_heterogeneity(tiny))$n_groups, 3L)
  expect_identical(
    nrow(
      check_balance(
        ~arm, trial[trial$arm != "B", ], cluster, block, covariates = ~x1, by = group
      )$joint
    ),
    3L
  )
})

test_that("p-values are adjusted on request", {
  fit <- fit_of(three_arms(), formula = cbind(y, z) ~ arm, p_adjust = "holm")
  expect_identical(tidy(fit)$adj.p.value, p.adjust(tidy(fit)$p.value, "holm"))
  expect_identical(tidy(fit, p_adjust = "BH")$adj.p.value, p.adjust(tidy(fit)$p.value, "BH"))
  expect_printed(fit)
  contrasts <- contrast_effects(fit, p_adjust = "BH")
  expect_identical(contrasts$adj.p.value, p.adjust(contrasts$p.value, "BH"))
})

test_that("a contrast of two outcomes is the effect on their difference", {
  for (layout in list(list(c(4, 4), c(3, 5)), mixed_layout)) {
    trial <- transform(make_trial(layout), z = y^2)
    for (model in c("auto", "interacted", "restricted")) {
      both <- fit_of(trial, formula = cbind(y, z) ~ treat, covariates = ~x1, model = model)
      expect_close(
        key_numbers(contrast_effects(both, c(1, -1))),
        numbers_of(trial, formula = y - z ~ treat, covariates = ~x1, model = model)
      )
    }
  }
})

test_that("arms covary through their control clusters as in one regression's sandwich", {
  skip_if_not_installed("estimatr")
  trial <- three_arms()
  peer <- estimatr::lm_robust(
    y ~ relevel(factor(arm), "control"), trial, clusters = cluster, se_type = "CR0"
  )
  fit <- fit_of(trial, formula = y ~ arm, blocks = NULL, se_type = "CR0")
  expect_close(vcov(fit), vcov(peer)[-1, -1])
  contrast <- contrast_effects(fit)
  expect_identical(contrast$term, "B - A")
  expect_close(contrast$std.error^2, sum(vcov(peer)[-1, -1] * c(1, -1, -1, 1)))
})

test_that("subgroups of whole clusters are independent, with Welch's df", {
  trial <- transform(make_trial(rep(list(c(3, 3)), 4)), side = c("east", "west")[1 + (block > 1)])
  fit <- quietly(fit_of(trial, by = side))
  table <- tidy(fit)
  expect_identical(vcov(fit)[1, 2], 0)
  expect_close(
    contrast_effects(fit)$df, sum(table$std.error^2)^2 / sum(table$std.error^4 / table$df)
  )
  expect_true(is.na(test_heterogeneity(fit)$df.residual))
})

test_that("subgroups that share clusters get Hotelling's test", {
  fit <- fit_of(make_trial(sizes = 20:30), by = group, se_type = "calibrated")
  differences <- cbind(diag(2), -1)
  wald <- mahalanobis(c(differences %*% coef(fit)), 0, differences %*% vcov(fit) %*% t(differences))
  df <- min(tidy(fit)$df)
  f <- wald * (df - 1) / (2 * df)
  expect_close(test_heterogeneity(fit)[1:4], c(f, 2, df - 1, pf(f, 2, df - 1, lower.tail = FALSE)))
})

test_that("contrasts are given by position, by name, in a list or in a matrix", {
  fit <- fit_of(three_arms(), formula = y ~ arm)
  expected <- key_numbers(contrast_effects(fit, c(0.5, -2)))
  expect_identical(key_numbers(contrast_effects(fit, c(B = -2, A = 0.5))), expected)
  expect_identical(
    contrast_effects(fit, rbind(mine = c(0.5, -2), c(1, 1)))$term, c("mine", "A + B")
  )
  expect_identical(contrast_effects(fit, list(c(0.5, -2)))$term, "0.5 x A - 2 x B")
  expect_refusal(contrast_effects(fit, c(C = 1)))
  expect_refusal(contrast_effects(fit_of(make_trial())))
})
