# Tests over assignments that several estimates share, and over a set that is given.

cluster_design <- function(trial) trial[match(sort(unique(trial$cluster)), trial$cluster), ]

# Every assignment within the blocks, as randomization_test() takes them.
every_assignment <- function(trial) {
  design <- cluster_design(trial)
  `rownames<-`(t(all_assignments(design$block, design$treat)), design$cluster)
}

# |t| by a dense fit to the blocks that hold both arms, or 0 if there is none.
dense_t <- function(trial, outcome, treat, ...) {
  trial$y <- trial[[outcome]]
  trial$treat <- treat[trial$cluster]
  trial <- trial[!is.na(trial$y), ]
  trial <- trial[ave(trial$treat, trial$block, FUN = function(z) length(unique(z))) == 2, ]
  cells <- table(cluster_design(trial)[c("block", "treat")])
  if (nrow(cells) < 2 && any(cells < 2)) {
    return(0)
  }
  model <- if (any(cells == 1)) "hajek" else "interacted"
  numbers <- dense_fit(trial, model = model, se_type = "design", covariate_df = 0, ...)$numbers
  unname(abs(numbers[1] / numbers[2]))
}

with_lost_clusters <- function() {
  trial <- make_trial(list(c(2, 2), c(2, 2), c(1, 2)), seed = 3)
  trial$y2 <- trial$y + rnorm(nrow(trial), sd = 2)
  trial$y3 <- replace(trial$x2 + trial$y, trial$cluster %in% c(1, 2, 9), NA)
  trial$y4 <- replace(trial$y - trial$treat, trial$cluster %in% c(5, 8), NA)
  trial
}

four_outcomes <- cbind(y, y2, y3, y4) ~ treat

test_that("Westfall-Young equals enumeration, with outcomes that lost different clusters", {
  trial <- with_lost_clusters()
  fit <- quietly(
    fit_of(trial, formula = four_outcomes, weights = "w", covariates = ~x1, aggregate = TRUE)
  )
  statistics <- function(treat) {
    vapply(c("y", "y2", "y3", "y4"), dense_t, 0,
      trial = trial, treat = treat, weights = "w", covariates = ~x1, aggregate = TRUE
    )
  }
  all <- apply(every_assignment(trial), 2, statistics)
  observed <- statistics(cluster_design(trial)$treat) * (1 - 1e-9)
  ranked <- order(-observed)
  steps <- vapply(1:4, function(s) {
    mean(apply(all[ranked[s:4], , drop = FALSE], 2, max) >= observed[ranked[s]])
  }, 0)
  test <- randomization_test(fit, p_adjust = "westfall-young")
  expect_equal(tidy(test)$p.value, unname(rowMeans(all >= observed)))
  expect_equal(tidy(test)$adj.p.value[ranked], cummax(steps))
  expect_identical(tidy(test)$draws, rep(108L, 4))
  expect_printed(test, notices = "adjusted_tests")
  set <- every_assignment(trial)
  given <- randomization_test(fit, p_adjust = "westfall-young", assignments = set)
  expect_equal(tidy(given), tidy(test))
})

test_that("under the null, the statistics do not depend on which assignment was the actual one", {
  trial <- make_arms(list(c(2, 2, 1), c(3, 2, 2), c(1, 2, 2)))
  trial$y[trial$cluster %in% c(1, 6, 7)] <- NA
  trial$y2 <- replace(trial$x2 + trial$w, trial$cluster %in% c(2, 13, 14), NA)
  cases <- list(
    list(), list(estimand = "block"), list(model = "restricted"),
    list(model = "interacted", slopes = "block", covariate_df = 0)
  )
  for (options in cases) {
    seen <- replicate(4, simplify = FALSE, {
      moved <- trial$arm != "B"
      trial$arm[moved] <- reassigned(trial[moved, ], "arm")
      trial[c("y", "y2")] <- trial[c("y", "y2")] + 2 * (trial$arm == "A")
      fit <- quietly(do.call(fit_of, c(
        list(trial, formula = cbind(y, y2) ~ arm, covariates = ~x1, weights = "w"), options
      )))
      randomization_test(fit, null = 2, p_adjust = "westfall-young")$statistics[c("y:A", "y2:A")]
    })
    expect_length(seen[[1]][[1]], 180)
    for (other in seen[-1]) expect_equal(other, seen[[1]])
  }
})

test_that("outcomes that share a regression get what each would alone", {
  trial <- transform(make_trial(), y2 = x2 + y^2, y3 = replace(y, 1:9, NA))
  test <- function(formula, ...) {
    fit <- quietly(fit_of(trial, formula = formula, covariates = ~x1))
    set.seed(1)
    randomization_test(fit, draws = 200, ...)$statistics
  }
  together <- test(cbind(y, y3, y2) ~ treat, p_adjust = "westfall-young")
  expect_equal(unname(together), unname(c(test(y ~ treat), test(y3 ~ treat), test(y2 ~ treat))))
})

test_that("Westfall-Young holds the family-wise level with correlated outcomes and subgroups", {
  trial <- make_trial(list(c(4, 4), c(3, 5), c(2, 2)), sizes = 2:12)
  trial$y <- trial$y - 0.4 * trial$treat * trial$block
  for (k in 2:4) trial[[paste0("y", k)]] <- trial$y + rnorm(20, sd = 0.4)[trial$cluster]
  trial$y4[trial$cluster %in% c(3, 17, 18)] <- NA
  least <- replicate(rerandomizations / 2, {
    trial$treat <- reassigned(trial)
    fit <- quietly(fit_of(trial, formula = four_outcomes, by = ~ x1 > 0))
    min(tidy(randomization_test(fit, draws = 99, p_adjust = "westfall-young"))$adj.p.value)
  })
  expect_level(least)
  expect_gt(mean(least < 0.5), 0.38)
})

test_that("the level holds where the arms' shares differ by block and another arm has an effect", {
  trial <- make_arms(list(c(2, 5, 2), c(5, 2, 3), c(2, 2, 5)), sizes = c(2, 3, 20))
  base <- trial$y + 3 * trial$block
  expect_level(replicate(rerandomizations / 2, {
    trial$arm <- reassigned(trial, "arm")
    trial$y <- base + 0.5 * (trial$arm == "A") + 4 * trial$block * (trial$arm == "B")
    fit <- quietly(fit_of(trial, formula = y ~ arm, covariates = ~x1))
    tidy(randomization_test(fit, draws = 99, null = 0.5))$p.value[1]
  }))
})

test_that("a given set is the one tested over, however it is written", {
  trial <- make_trial(list(c(2, 3), c(2, 2)))
  actual <- cluster_design(trial)$treat
  # The last two break the blocks' counts, and one leaves a block without a control.
  set <- cbind(
    actual, every_assignment(trial)[, seq(1, 60, 4)], c(1, 1, 0, 0, 0, 1, 1, 1, 0),
    c(1, 1, 1, 1, 1, 0, 1, 0, 1)
  )
  fit <- fit_of(trial, se_type = "design")
  test <- randomization_test(fit, assignments = set)
  dense <- unname(apply(set, 2, dense_t, trial = trial, outcome = "y"))
  expect_equal(abs(test$statistics[[1]]), dense)
  expect_equal(tidy(test)$p.value, mean(dense >= dense[1] * (1 - 1e-9)))
  for (same in list(set == 1, set[9:1, ], rbind(set, other = 0), as.data.frame(set))) {
    expect_equal(randomization_test(fit, assignments = same), test)
  }
  named <- fit_of(
    transform(trial, treat = c("usual", "new")[treat + 1]), control = "usual", se_type = "design"
  )
  for (same in list(set, ifelse(set == 1, "new", "usual"))) {
    expect_equal(tidy(randomization_test(named, assignments = same))[2:6], tidy(test)[2:6])
  }
  sampled <- randomization_test(fit, draws = 9, assignments = set)
  expect_identical(as.list(tidy(sampled)[c("draws", "exact")]), list(draws = 9L, exact = FALSE))
  expect_true(all(sampled$statistics[[1]] %in% test$statistics[[1]]))
})

test_that("a set that cannot be the one drawn from is refused", {
  trial <- make_trial(list(c(2, 3), c(2, 2)))
  set <- every_assignment(trial)
  refuses <- function(given) {
    expect_refusal(randomization_test(fit_of(trial), assignments = given))
  }
  refuses(set[, colSums(set != cluster_design(trial)$treat) > 0])
  refuses(set[-4, ])
  refuses(unname(set))
  refuses(set[c(1:9, 2), ])
  refuses(replace(set, 20, NA))
  refuses(replace(set, 20, 2))
  refuses(list(1))
  two <- quietly(fit_of(trial, formula = cbind(y, x1) ~ treat))
  expect_refusal(randomization_test(two, 1e7, p_adjust = "westfall-young"))
})

test_that("the result of assign_clusters() is tested over its kept set", {
  trial <- make_trial(list(c(3, 3), c(3, 3)))
  fit_to <- function(drawn, ...) {
    trial$treat <- as.integer(tidy(drawn)$arm[trial$cluster]) - 1
    quietly(fit_of(trial, ...))
  }
  drawn <- quietly(assign_clusters(trial, cluster, block, balance = ~x2, keep = 0.3))
  test <- tidy(randomization_test(fit_to(drawn), assignments = drawn))
  dense <- apply(kept_assignments(drawn) != "control", 2, function(z) dense_t(trial, "y", z + 0))
  expect_equal(test$draws, glance(drawn)$kept)
  expect_equal(test$p.value, mean(dense >= abs(test$statistic) * (1 - 1e-9)))

  free <- assign_clusters(trial, cluster, block)
  fit <- fit_to(free)
  expect_equal(randomization_test(fit, assignments = free), randomization_test(fit))
  expect_refusal(randomization_test(fit_to(free, blocks = NULL), assignments = free))
})

test_that("a set that moves three arms tests them all at once, exactly", {
  trial <- make_trial(list(c(6, 0), c(6, 0)))
  drawn <- quietly(assign_clusters(trial, cluster, block, arms = 3, balance = ~x2, keep = 0.02))
  tests <- lapply(c(1, 40, 90), function(actual) {
    trial$arm <- kept_assignments(drawn)[trial$cluster, actual]
    trial$y <- trial$y + (trial$arm != "control")
    fit <- quietly(fit_of(trial, formula = y ~ arm, covariates = ~x1))
    randomization_test(fit, null = 1, assignments = drawn)
  })
  expect_equal(tests[[2]]$statistics, tests[[1]]$statistics)
  expect_equal(tests[[3]]$statistics, tests[[1]]$statistics)
  expect_equal(tidy(tests[[2]])$statistic, unname(vapply(tests[[1]]$statistics, `[`, 0, 40)))
  expect_identical(tidy(tests[[1]])$conf.low, c(NA_real_, NA_real_))
  expect_printed(tests[[1]], notices = "all_arms_move")
})

test_that("a fit with slopes by arm is tested with common slopes, and says so", {
  test <- function(slopes) {
    fit <- fit_of(make_trial(), covariates = ~x1, slopes = slopes)
    randomization_test(fit, draws = 200)
  }
  expect_equal(tidy(test("arm")), tidy(test("common")))
  expect_printed(test("arm"), notices = "common_slopes")
})

test_that("the other adjustments act on the test's own p-values", {
  fit <- quietly(fit_of(with_lost_clusters(), formula = four_outcomes))
  table <- tidy(randomization_test(fit, p_adjust = "holm"))
  expect_equal(table$adj.p.value, p.adjust(tidy(randomization_test(fit))$p.value, "holm"))
})
