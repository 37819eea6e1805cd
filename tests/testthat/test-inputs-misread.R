# Inputs that could be taken for something else without a sign.

test_that("a misspelt column is refused, wherever it stands in an argument", {
  d <- transform(make_trial(), took = treat)
  spec <- list(cluster = "cluster", x = ~x1)
  typo <- "clsuter"
  misspelt <- alist(
    d$clsuter, d[["clsuter"]], d[[typo]], getElement(d, typo), (d[[typo]]), spec$clsuter,
    spec[[typo]], as.list(d)$clsuter, as.vector(d[[typo]]), if (TRUE) d[[typo]] else NULL,
    switch("b", a = NULL, b = , c = d$clsuter), .data$clsuter,
    .data[[typo]], ~ d$clsuter, paste(d$block, d$clsuter), paste(block, d$clsuter)
  )
  roles <- c("clusters", "blocks", "weights", "by", "subset", "exposure", "trials", "covariates")
  for (expr in misspelt) {
    for (role in if (identical(expr, quote(d[[typo]]))) roles else "clusters") {
      call <- quote(estimate_ate(y ~ treat, d))
      call[[role]] <- expr
      expect_refusal(eval(call))
    }
  }
  expect_refusal(estimate_ate(y ~ treat, d, weights = d$weights))
  expect_refusal(estimate_ate(y ~ treat, d, spec$clusters))
  expect_refusal(estimate_ate(d$typo ~ treat, d))
  expect_refusal(estimate_cace(y ~ treat, d, d[[typo]]))
  expect_refusal(assign_clusters(d, cluster, d[[typo]]))
  expect_refusal(assign_clusters(d, cluster, balance = spec$xs))
  expect_refusal(randomization_test(fit_of(d), assignments = spec$set))
})

test_that("a wrapper passes on a NULL that is meant", {
  d <- make_trial()
  wrappers <- list(
    function(ids = NULL) estimate_ate(y ~ treat, d, ids),
    function(ids = NULL) estimate_ate(y ~ treat, d, {{ ids }}),
    function(ids = NULL) lapply(1, function(i) estimate_ate(y ~ treat, d, ids))[[1]],
    function(ids = own$id, own = list(id = NULL)) estimate_ate(y ~ treat, d, ids),
    function(...) estimate_ate(y ~ treat, d, ...)
  )
  none <- key_numbers(estimate_ate(y ~ treat, d))
  spec <- list(ids = NULL, alpha = 0.1)
  unset <- NULL
  for (fit in wrappers[c(2, 5)]) expect_refusal(fit(d[["clsuter"]]))
  for (fit in wrappers) {
    for (meant in list(
      fit(), fit(NULL), fit(unset), fit(spec$ids), fit(spec[["clusters"]]), fit(c()),
      fit(if (!is.null(d$school)) d$school), fit(getOption("no.such.option"))
    )) {
      expect_identical(key_numbers(meant), none)
    }
  }
})

test_that("a number in a class of its own is read as as.numeric() gives it", {
  withr::local_envvar(TZ = "UTC")
  skip_if_not_installed("lubridate")
  trial <- transform(make_trial(), y = round(1800 + 200 * y), w = round(100 * w), x1 = 61 * cluster)
  numbers <- function(data) numbers_of(data, weights = w, covariates = ~x1, clusters = "x1")
  start <- as.POSIXct("2020-01-01", "UTC")
  for (convert in c(
    lubridate::seconds_to_period, lubridate::dseconds,
    function(x) lubridate::interval(start, start + x)
  )) {
    classed <- trial
    for (name in c("y", "w", "x1")) classed[[name]] <- convert(trial[[name]])
    expect_close(numbers(classed), numbers(trial))
  }
})

test_that("a rounded share is read as its fraction, with a note", {
  needed <- function(...) required_clusters(effect = 0.3, size = 20, icc = 0.1, blocks = 4, ...)
  expect_equal(needed(treated = c(0.67, 0.667, 2 / 3))$clusters, rep(64, 3))
  expect_match(printed(needed(treated = 0.67)), "0.67 as 2/3")
  expect_equal(needed(treated = c(0.55, 0.3, 0.125, 0.17))$treated, c(0.55, 0.3, 0.125, 1 / 6))
  effect <- function(...) detectable_effect(size = 20, icc = 0.1, ...)
  expect_equal(effect(clusters = 30, block_size = 3, treated = 0.33)$treated, 1 / 3)
  expect_equal(effect(clusters = 100, treated = 0.67)$treated, 0.67)

  sites <- data.frame(block = rep(1:40, 3))
  for (shares in list(c(0.33, 0.67), rep(0.33, 3), c(0.33, 0.33, 0.34))) {
    drawn <- quietly(assign_clusters(sites, blocks = block, arms = length(shares), shares = shares))
    expect_equal(unname(drawn$shares), round(3 * shares) / 3)
    expect_match(printed(drawn), "0.33 as 1/3")
  }
  expect_warns(trial <- simulate_trial(clusters = 150, size = 2, treated = 0.67))
  expect_length(unique(trial$cluster[trial$treatment == 1]), 100)
})

test_that("only covariates with gaps in the rows used are said to be imputed", {
  trial <- make_trial()
  trial[1:3, c("y", "x1")] <- NA
  trial$x2[5] <- NA
  fit <- function(x) quietly(fit_of(trial, covariates = x, missing_covariates = "impute"))
  expect_notice(fit(~ x1 + x2 + w), "imputed")
  footnotes <- gsub("\\s+", " ", printed(impact_table(fit(~ x1 + x2 + w))))
  expect_wording(footnotes)
  expect_no_notice(fit(~ x1 + w), "imputed")
})

test_that("a description accounts for everyone when a block is dropped", {
  trial <- make_trial()
  trial <- trial[trial$block != 1 | trial$treat == 1, ]
  trial$y[nrow(trial)] <- NA
  arms <- tidy(quietly(describe_trial(y ~ treat, trial, cluster, block)))
  expect_equal(arms$persons_in_dropped_blocks, c(0, sum(trial$block == 1)))
  expect_equal(arms$clusters_left_out, c(0, length(unique(trial$cluster[trial$block == 1]))))
})

test_that("a count of one takes the singular of the user's noun", {
  nouns <- c(
    class = "classes", village = "villages", community = "communities", child = "children",
    woman = "women", church = "churches", "head of household" = "heads of household",
    "primary school" = "primary schools", staff = "staff"
  )
  for (one in names(nouns)) {
    trial <- list(own_labels = list(.clusters = nouns[[one]]))
    expect_identical(tally_words(trial, 1:2, "clusters"), paste(1:2, c(one, nouns[[one]])))
  }
})
