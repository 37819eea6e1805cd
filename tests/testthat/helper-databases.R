# The same checks run on each of backends().

database_trial <- function() {
  trial <- make_trial(list(c(5, 6), c(6, 5), c(4, 4), c(2, 2)), sizes = 10:20)
  n <- nrow(trial)
  trial$arm <- c("control", "o'clock \\ \"tea\"")[trial$treat + 1]
  trial$arm[trial$treat == 0][1] <- "Control "
  trial$`odd "name"; --` <- trial$x1 + 1e9
  trial$group <- c(a = "a'); DROP TABLE trial; --", b = "b", c = "")[trial$group]
  trial$large <- as.integer(2e9 - sample(1e6, n))
  trial$count <- sample(5L, n, replace = TRUE)
  trial$flag <- trial$x1 > 0
  trial$side <- sample(c("left", "right"), n, replace = TRUE)
  trial$took <- as.integer(trial$treat * (runif(n) < 0.7))
  trial$z <- ifelse(trial$block == 4 & trial$treat == 1, NA, trial$y^2)
  trial$w[1:3] <- c(0, NA, 0)
  trial$x1[4:12] <- NA
  trial$cluster[13] <- NA
  trial$local <- trial$cluster %% 11
  rownames(trial) <- NULL
  trial
}

expect_same_fits <- function(table, trial) {
  calls <- alist(
    fit_of(data),
    fit_of(data, formula = y ~ arm, weights = w, covariates = ~ x1 + group, estimand = "cluster"),
    fit_of(
      data, weights = count, covariates = ~ `odd "name"; --` + factor(count), estimand = "block"
    ),
    fit_of(data, formula = large ~ treat, weights = large),
    fit_of(data, covariates = ~ I(count / 2L) + I(large * count) + flag),
    fit_of(data, weights = w, covariates = ~ x1 * side + group, missing_covariates = "impute"),
    fit_of(data, formula = cbind(y, z) ~ treat, by = side, subset = count > limit | group %in% "b"),
    fit_of(
      data, weights = w, covariates = ~ log(count) + x1, se_type = "CR2", estimand = "cluster"
    ),
    fit_of(data, clusters = "local", nest = TRUE, covariates = ~x1, slopes = "block"),
    fit_of(data, subset = !x1 %in% c(NA, 99) & side %in% c("left", NA)),
    fit_of(data, formula = y ~ arms(arm, even = cluster %in% seq(2, 40, 2)), blocks = NULL),
    fit_of(data, by = count > 2, subset = !(flag == 1 & !(count - 1))),
    estimate_cace(y ~ treat, data, took, cluster, covariates = ~ ifelse(flag, count^2, 0))
  )
  expect_same_calls(calls, table, trial, limit = 2)
}

expect_same_calls <- function(calls, table, trial, ...) {
  for (call in calls) {
    remote <- quietly(eval(call, list(data = table, ...)))
    local <- quietly(eval(call, list(data = trial, ...)))
    expect_close(key_numbers(remote), key_numbers(local), label = deparse1(call))
    expect_close(stats::vcov(remote), stats::vcov(local))
    expect_close(Filter(is.numeric, summary(remote)$arms), Filter(is.numeric, summary(local)$arms))
    # key_numbers() has compared the degrees of freedom.
    counts <- setdiff(names(glance(local)), "df.residual")
    testthat::expect_equal(glance(remote)[counts], glance(local)[counts], tolerance = 1e-12)
    testthat::expect_identical(names(stats::coef(remote)), names(stats::coef(local)))
    testthat::expect_identical(notices_of(remote), notices_of(local))
  }
}

expect_same_refusals <- function(table) {
  expect_refusal(fit_of(table, clusters = "local"), "nest = TRUE")
  expect_refusal(fit_of(table, formula = y ~ took), "varies within")
  expect_refusal(fit_of(table, weights = "x2"), "negative in clusters")
  expect_refusal(fit_of(table, formula = side ~ treat), "must be a number")
  expect_refusal(fit_of(table, subset = ~ count > 9), "No rows are left")
  expect_refusal(fit_of(table, covariates = ~ poly(x1, 2)), "`poly\\(x1, 2\\)` cannot be computed")
  expect_refusal(fit_of(table, covariates = ~ I(x1 - mean(x1))), "cannot be computed")
  expect_refusal(fit_of(table, covariates = ~x11), "nearest name is `x1`")
  expect_refusal(fit_of(table, subset = count < as.Date("2020-01-01")), "compares a number")
  expect_refusal(fit_of(table, clusters = NULL), "needs `clusters`")
}
