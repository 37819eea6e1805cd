trial <- make_trial()
plain <- function(...) key_numbers(quietly(estimate_ate(y ~ treat, ..., clusters = "cluster")))

test_that("user-missing values are missing however the column is reached", {
  skip_if_not_installed("haven")
  d <- trial
  for (name in c("y", "w", "x1")) {
    d[[name]] <- haven::labelled_spss(replace(d[[name]], 1:4, 999), na_values = 999)
  }
  d$y <- trial$y
  rest <- trial[-(1:4), ]
  outside <- d$w
  weighted <- plain(rest, weights = w)
  expect_close(plain(d, weights = d$w), weighted)
  expect_close(plain(d, weights = d[["w"]]), weighted)
  expect_close(plain(d, weights = 2 * d[["w"]]), weighted)
  expect_close(plain(d, weights = as.numeric(d$w)), weighted)
  expect_close(plain(d, weights = outside), weighted)
  expect_close(plain(d, weights = ~ outside * 2), weighted)
  expect_close(plain(d, subset = d$w > 0), plain(rest))
  expect_close(
    plain(d, covariates = ~ d$x1, missing_covariates = "drop"), plain(rest, covariates = ~x1)
  )
  expect_close(
    key_numbers(fit_of(d, formula = log(d$w) ~ treat)), numbers_of(rest, formula = log(w) ~ treat)
  )
})

test_that("integer64 values in an expression compare as numbers, also after update()", {
  skip_if_not_installed("bit64")
  right <- plain(trial[trial$cluster > 3, ])
  for (start in c("0", "-20", "360000000000", "9007199254740992")) {
    d <- trial
    d$id <- bit64::as.integer64(start) + trial$cluster
    out <- bit64::as.integer64(start) + 1:3
    last <- out[3]
    settings <- list(out = out)
    expect_close(plain(d, subset = !(id %in% out)), right)
    expect_close(plain(d, subset = !d$id %in% settings$out), right)
    expect_close(plain(d, subset = !d[["id"]] %in% out), right)
    expect_close(plain(d, subset = !id %in% c(out[1:2], last)), right)
    expect_close(plain(d, subset = !id %in% as.character(settings[[1]][1:3] + 0L)), right)
    expect_close(plain(d, subset = is.na(match(id, out))), right)
    expect_close(plain(d, subset = ~ id > last), right)
    expect_close(plain(d, subset = id > !!last), right)
    fit <- estimate_ate(y ~ treat, d, cluster, subset = !id %in% out)
    rm(out)
    expect_close(key_numbers(expect_silent(update(fit))), right)
  }
  two <- bit64::as.integer64(2)
  expect_close(plain(trial, subset = w > two), plain(trial, subset = w > 2))
  expect_close(plain(trial, weights = w / two), plain(trial, weights = w))
})

test_that("dates and labelled values in an expression are compared and shown as such", {
  skip_if_not_installed("haven")
  trial$day <- as.Date("2020-01-01") + trial$cluster
  trial$zone <- haven::labelled(trial$block, c(North = 1, South = 2))
  limit <- as.Date("2020-01-04")
  north <- trial$zone[trial$block == 1][1]
  by_date <- estimate_ate(y ~ treat, trial, cluster, subset = day > limit)
  by_label <- estimate_ate(y ~ treat, trial, cluster, subset = zone != north)
  expect_identical(deparse(by_date$call$subset), "day > as.Date(\"2020-01-04\")")
  expect_identical(deparse(by_label$call$subset), "zone != 1L")
  expect_close(key_numbers(update(by_date)), plain(trial[trial$cluster > 3, ]))
  expect_close(key_numbers(update(by_label)), plain(trial[trial$block != 1, ]))
})

test_that("ids joined by an operator are refused in every role, and conditions are not", {
  d <- transform(trial, a = block, b = cluster %% 2)
  joined <- c(
    "a^b", "a | b", "a & b", "a %in% b", "(a + b)", "((a * b))", "factor(a + b)", "a %/% b",
    "(10 * a + b) %% 7", "d$a^d$b", "d[[\"a\"]] + d[[\"b\"]]"
  )
  for (role in c("clusters", "blocks", "by")) {
    for (id in joined) {
      call <- str2lang(sprintf("estimate_ate(y ~ treat, d, %s = %s)", role, id))
      expect_refusal(eval(call))
    }
  }
  d$pair <- d$cluster %/% 100
  expect_close(plain(d, blocks = cluster %/% 100), plain(d, blocks = pair))
  expect_close(plain(d, blocks = I(a + pair)), plain(d, blocks = a))
  d$high <- d$x1 > d$x2 & d$w > 0
  expect_close(plain(d, by = x1 > x2 & w > 0), plain(d, by = high))
})

test_that("outcomes can be named by a character vector, which the fit then does not need", {
  both <- tidy(fit_of(trial, formula = cbind(y, x1) ~ treat))
  outcomes <- c("y", "x1")
  w <- outcomes
  for (formula in c(
    outcomes ~ treat, all_of(outcomes) ~ treat, dplyr::all_of(w) ~ treat, c("y", "x1") ~ treat,
    cbind(y, outcomes[2]) ~ treat, cbind(all_of(outcomes)) ~ treat
  )) {
    expect_identical(tidy(fit_of(trial, formula = formula)), both)
  }
  expect_identical(tidy(fit_of(trial, formula = w ~ treat))$outcome, "w")
  named <- c(Score = "y")
  expect_identical(tidy(fit_of(trial, formula = named ~ treat))$outcome, "Score")
  fit <- estimate_ate(outcomes ~ treat, trial, cluster, block)
  rm(outcomes)
  expect_identical(tidy(update(fit)), both)
  expect_identical(deparse(formula(fit)), "cbind(y, x1) ~ treat")
  wrong <- c("y", "x3")
  expect_refusal(fit_of(trial, formula = wrong ~ treat))
  expect_refusal(fit_of(trial, formula = all_of(character()) ~ treat))
  expect_refusal(fit_of(trial, formula = all_of(1:2) ~ treat))
})

test_that("update() warns when a column that both fits use has changed", {
  original <- transform(trial, arm = factor(c("x", "y")[treat + 1]))
  part <- original
  fit <- estimate_ate(
    y ~ arm, part, cluster, weights = w, covariates = ~ x1 + group, subset = w > 0
  )
  changes <- list(
    y = -part$y, w = rev(part$w), x1 = replace(part$x1, 5, NA), group = rev(part$group),
    arm = `levels<-`(part$arm, c("y", "x"))
  )
  for (name in names(changes)) {
    part <- replace(original, name, changes[name])
    expect_warning(
      update(fit, se_type = "CR2"), paste0("`part` no longer has the same .*", name),
      class = "designate_warning"
    )
    expect_silent(update(fit, data = part))
  }
  part <- transform(original, x1 = x2, new = x1)
  expect_silent(update(fit, covariates = ~ new + group, subset = w > 0.5))
  part <- original
  keep <- part$w > 0
  fit <- estimate_ate(y ~ arm, part, cluster, subset = keep)
  keep <- part$w > 1
  expect_warns(update(fit))
  expect_silent(update(fit, subset = keep))
})
