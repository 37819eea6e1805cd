trial <- make_trial()

test_that("missing values are dropped by one mask, and counted by reason and arm", {
  gaps <- trial
  rows <- list(y = 1:3, treat = 4, cluster = 5, block = 6, w = 7, x1 = c(3, 8))
  for (name in names(rows)) gaps[[name]][rows[[name]]] <- NA
  fit <- expect_silent(fit_of(gaps, weights = w, covariates = ~x1))
  expect_close(key_numbers(fit), numbers_of(trial[-(1:8), ], weights = w, covariates = ~x1))
  dropped <- summary(fit)$dropped
  expect_equal(sum(dropped$rows), 8)
  expect_equal(
    sum(dropped$rows[dropped$reason == "missing y" & dropped$arm == "1"]), sum(trial$treat[1:3])
  )
  expect_snapshot(writeLines(summary(fit)$notices))
})

test_that("covariates that remove whole clusters give a warning that offers imputation", {
  trial$x1[trial$cluster %in% c(2, 9)] <- NA
  expect_snapshot(invisible(fit_of(trial, covariates = ~ x1 + x2)))
  trial$y[trial$cluster == 3] <- NA
  expect_match(notices_of(fit_of(trial)), "removed 1 whole cluster .*cluster 3")
})

test_that("imputation adds the mean and an indicator, or a level", {
  trial$x1[trial$cluster == 2 | trial$w < 0.6] <- NA
  trial$group[1:9] <- c(NA, "", NA)
  fit <- expect_silent(
    fit_of(trial, covariates = ~ x1 + group + x1:x2, missing_covariates = "impute")
  )
  by_hand <- transform(trial,
    gap = is.na(x1), x1 = ifelse(is.na(x1), mean(x1, na.rm = TRUE), x1),
    group = replace(group, 1:9, "z")
  )
  expect_close(key_numbers(fit), dense_fit(by_hand, ~ x1 + group + x1:x2 + gap)$numbers)
  expect_identical(nobs(fit), nrow(trial))
  expect_match(notices_of(fit), "Imputed missing values of `x1` and `group`")
})

test_that("the columns of a matrix are imputed with the indicators that they need", {
  trial$x1[1:5] <- NA
  trial$x2[4:9] <- NA
  imputed <- function(covariates) {
    numbers_of(trial, covariates = covariates, missing_covariates = "impute")
  }
  expect_close(imputed(~ cbind(x1, x2)), imputed(~ x1 + x2))
  expect_close(imputed(~ poly(x1, 2)), imputed(~ x1 + I(x1^2)))
})

test_that("a block that lacks an arm is dropped by name", {
  trial$y[trial$block == 2 & trial$treat == 1] <- NA
  expect_warning(
    fit <- fit_of(trial, covariates = ~x1), "Dropped block 2 of", class = "designate_warning"
  )
  rest <- fit_of(subset(trial, block != 2), covariates = ~x1)
  expect_close(key_numbers(fit), key_numbers(rest))
  expect_identical(glance(fit), glance(rest))
})

test_that("useless covariates are dropped and named, later ones first and never the treatment", {
  trial <- transform(
    trial, constant = 0.1, twin = x1, sum = x1 + x2, level = block / 3, arm = 2 * treat, one = "a"
  )
  fit <- fit_of(trial, covariates = ~ constant + arm + x1 + twin + x2 + sum + level + one)
  expect_close(key_numbers(fit), numbers_of(trial, covariates = ~ x1 + x2))
  expect_match(printed(fit), "`constant`, `arm`, `twin`, `sum`, `level` and `onea`")
  trial$centred <- trial$x1 - ave(trial$x1, trial$cluster)
  expect_close(numbers_of(trial, covariates = ~centred, aggregate = TRUE), numbers_of(trial))
})

test_that("an outcome with no variation has no test", {
  for (se_type in c("design", "calibrated", "CR2")) {
    fit <- fit_of(transform(trial, y = 0.1), weights = w, covariates = ~x1, se_type = se_type)
    expect_identical(unlist(tidy(fit)[c(2:4, 6)], use.names = FALSE), c(0, 0, NA, NA))
    expect_match(notices_of(fit), "no variation")
  }
  exact <- fit_of(transform(trial, y = x1 / 3 + block), covariates = ~x1)
  expect_identical(key_numbers(exact)[1:2], c(0, 0))
})

test_that("few degrees of freedom point to the randomization test", {
  expect_warning(
    fit_of(make_trial(list(c(2, 3)))), "randomization_test", class = "designate_warning"
  )
  expect_silent(fit_of(make_trial(list(c(3, 3)))))
})

test_that("covariates that fit clusters exactly are flagged", {
  trial <- make_trial(list(c(8, 2)))
  trial$flag <- trial$cluster == trial$cluster[trial$treat == 1][1]
  expect_match(
    notices_of(quietly(fit_of(trial, covariates = ~flag, se_type = "calibrated"))),
    "fit some clusters exactly"
  )
})

test_that("rounding from nearly collinear covariates does not pass for a standard error", {
  set.seed(1)
  for (gap in rep(c(1e-2, 1e-3, 1e-4), 5)) {
    x <- rnorm(6) + gap * matrix(rnorm(24), 6, dimnames = list(NULL, paste0("x", 1:4)))
    trial <- data.frame(cluster = 1:6, treat = 0:1, x)[c(1:6, 1:6), ]
    trial$y <- rnorm(12)
    fit <- function(...) quietly(estimate_ate(y ~ treat, trial, clusters = cluster, ...))
    saturated <- ~ x1 + x2 + x3 + x4
    expect_error(fit(covariates = saturated, se_type = "calibrated"), "No degrees of freedom")
    expect_identical(tidy(fit(covariates = saturated, se_type = "CR1"))$std.error, 0)
    trial$y <- trial$treat + (trial$x1 - trial$x2) / gap
    expect_identical(tidy(fit(covariates = ~ x1 + x2))$std.error, 0)
    trial$y <- trial$y + 1e-3 * rnorm(12)
    expect_gt(tidy(fit(covariates = ~ x1 + x2))$std.error, 0)
  }
})

test_that("ids that differ only in case or spaces are shown and kept apart", {
  trial$cluster <- paste0("s", trial$cluster)
  trial$cluster[trial$cluster == "s1"][1:2] <- c("S1", "s1 ")
  expect_snapshot(fit <- fit_of(trial))
  expect_identical(glance(fit)$n_clusters, 22L)
})

test_that("arms that differ only in case or spaces are shown and merged", {
  spelt <- transform(trial, treat = c("control", "tutor")[treat + 1])
  spelt$treat[1:4] <- paste0(toupper(spelt$treat[1:4]), " ")
  expect_snapshot(fit <- fit_of(spelt))
  expect_close(key_numbers(fit), numbers_of(trial))
  expect_identical(tidy(fit)$term, "tutor")
})

test_that("other values that may not be what they seem give a warning", {
  warns <- function(data, pattern, ...) {
    expect_warning(fit_of(data, ...), pattern, class = "designate_warning")
  }
  warns(transform(trial, cluster = cluster * 2 + 2^53), "too long")
  accented <- paste0(c("\u00e9", "e\u0301")[1 + (trial$w > 2)], trial$cluster)
  warns(transform(trial, cluster = accented), "accents")
  warns(transform(trial, block = c("a", "b", "n/a")[block]), "marks a missing value")
  warns(
    transform(trial, group = as.character(match(group, letters))), "taken as 3 categories",
    covariates = ~group
  )
  trial$treat <- structure(trial$treat, labels = c(Treated = 0, Control = 1))
  warns(trial, "taken as the control arm")
})

test_that("a control arm that is only a factor's first level is pointed out", {
  first_level <- function(...) fit_of(transform(trial, treat = factor(c(...)[treat + 1])))
  expect_match(notices_of(expect_silent(first_level("other", "new"))), "\"new\".*first level")
  expect_warning(first_level("Control group", "Cash"), "Control group", class = "designate_warning")
})

test_that("a column that hides a function's own argument gives a warning", {
  hiding <- function(w = NULL) estimate_ate(y ~ treat, trial, cluster, block, weights = w)
  unhidden <- function(w = NULL) estimate_ate(y ~ treat, trial, cluster, block, weights = !!w)
  expect_warning(hiding(), "not as the variable, which is NULL", class = "designate_warning")
  expect_silent(hiding("w"))
  expect_close(key_numbers(unhidden()), numbers_of(trial))
})

test_that("a control arm that the names speak against gives a warning, which `control` ends", {
  arms <- function(...) transform(trial, treat = factor(c(...)[treat + 1], c(...)))
  for (names in list(
    c("Intervention", "Usual care"), c("Cash", "Wait-list"), c("Treated", "Other"),
    c("Treatment", "Treatment as usual"), c("CBT", "no_treatment")
  )) {
    expect_warning(fit_of(arms(names)), "Set `control`", class = "designate_warning")
    fit <- expect_silent(fit_of(arms(names), control = names[2]))
    expect_close(coef(fit), -coef(fit_of(trial)))
    expect_silent(fit_of(arms(rev(names))))
  }
  trial$control <- 1 - trial$treat
  expect_warning(fit_of(trial, formula = y ~ control), "name suggests", class = "designate_warning")
  expect_close(coef(fit_of(trial, formula = y ~ control, control = 1)), coef(fit_of(trial)))
})

test_that("spaces of any kind and broken characters are shown, in ids and in arms", {
  named <- transform(trial,
    cluster = paste("Lyc\u00e9e", cluster), treat = c("usual care", "caf\u00e9 club")[treat + 1]
  )
  row <- which(trial$treat == 1)[1]
  respelt <- function(name, from, to) {
    named[[name]][row] <- sub(from, to, named[[name]][row])
    quietly(fit_of(named, control = "usual care"))
  }
  for (space in c("\u00a0", "  ", "\t", "\u202f", " \u200b", "\u00c2\u00a0")) {
    expect_match(notices_of(respelt("cluster", " ", space)), "or spaces: .*kept apart")
    expect_close(key_numbers(respelt("treat", " ", space)), numbers_of(trial))
  }
  expect_match(notices_of(respelt("cluster", " ", "\u00a0")), "<U+00A0>", fixed = TRUE)
  expect_match(notices_of(respelt("cluster", "y", "y\n")), "Ly<U+000A>c", fixed = TRUE)
  for (broken in c("\ufffd", "?", "\u00c3\u00a9", "<e9>")) {
    expect_match(notices_of(respelt("cluster", "\u00e9", broken)), "with a broken character")
    expect_refusal(respelt("treat", "\u00e9", broken), "varies within.*with a broken character")
  }
  expect_null(lookalike_notices(c("C\u00f4te", "C\u00e2te", "Why?", "1 11", "11 1"), "id"))
  expect_match(notices_of(respelt("cluster", ".*", "Refused")), "\"Refused\", taken as real")
})
