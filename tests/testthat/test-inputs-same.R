trial <- make_trial()
with_x1 <- function(data, ...) numbers_of(data, weights = "w", covariates = ~x1, ...)
numbers <- function(data, ...) with_x1(data, missing_covariates = "drop", ...)
clean <- numbers(trial)

changed <- function(data = trial, ...) {
  values <- list(...)
  for (name in names(values)) data[[name]] <- values[[name]]
  data
}

test_that("tibbles, grouped tibbles and data.tables give the same, and are left unchanged", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  expect_close(numbers(tibble::as_tibble(trial)), clean)
  expect_close(numbers(dplyr::group_by(trial, group)), clean)
  table <- data.table::as.data.table(changed(x1 = replace(trial$x1, 1, NA)))
  before <- data.table::copy(table)
  expect_close(numbers(table), numbers(trial[-1, ]))
  with_x1(table, missing_covariates = "impute")
  expect_identical(table, before)
})

test_that("names may have spaces and accents", {
  odd <- trial
  names(odd)[match(
    c("y", "cluster", "x1"), names(odd)
  )] <- c("test score", "\u00e9cole", "pre test")
  fit <- estimate_ate(`test score` ~ treat, odd, "\u00e9cole", block, w, covariates = ~`pre test`)
  expect_close(key_numbers(fit), clean)
  expect_identical(tidy(fit)$outcome, "test score")
})

test_that("labelled columns work, and SPSS user-missing values are missing", {
  skip_if_not_installed("haven")
  labelled <- changed(
    y = haven::labelled(trial$y, c(refused = -99)), w = haven::labelled(trial$w, c(none = 0)),
    treat = haven::labelled(2 - trial$treat, c(Program = 1, Comparison = 2)),
    cluster = haven::labelled(trial$cluster, c(first = 1L)),
    x1 = haven::labelled(trial$x1, c(a = 9))
  )
  expect_close(numbers(labelled), clean)
  expect_identical(tidy(fit_of(labelled))$term, "Program")
  expect_close(numbers(labelled, control = "Program"), clean * c(-1, 1, 1))
  expect_close(numbers(labelled, control = 1), clean * c(-1, 1, 1))
  spss <- changed(
    y = haven::labelled_spss(replace(trial$y, 1, -99), na_values = -99),
    x1 = haven::labelled_spss(replace(trial$x1, 2, 997), na_range = c(990, 999)),
    cluster = haven::labelled_spss(replace(trial$cluster, 3, 0L), na_values = 0L)
  )
  expect_close(numbers(spss), numbers(trial[-(1:3), ]))
  expect_close(numbers(spss, formula = I(2 * y) ~ treat), numbers(trial[-(1:3), ]) * c(2, 2, 1))
})

test_that("logicals, time differences and one-column matrices are numbers", {
  binary <- changed(y = as.numeric(trial$y > 0), x1 = as.numeric(trial$x1 > 0), w = 1)
  binary$y[1] <- NA
  expect_close(
    numbers(changed(binary, y = binary$y == 1, x1 = binary$x1 == 1, w = TRUE)), numbers(binary)
  )
  for (wrap in list(function(x) as.difftime(x, units = "days"), function(x) scale(x, FALSE, 1))) {
    expect_close(numbers(changed(y = wrap(trial$y), w = wrap(trial$w), x1 = wrap(trial$x1))), clean)
  }
})

test_that("integer64 works as a number and as an id", {
  skip_if_not_installed("bit64")
  whole <- changed(
    y = round(trial$y * 1e10), w = ceiling(trial$w), x1 = replace(round(trial$x1 * 9), 1, NA)
  )
  wide <- whole
  wide[c("y", "w", "x1", "treat")] <- lapply(whole[c("y", "w", "x1", "treat")], bit64::as.integer64)
  wide$cluster <- bit64::as.integer64(2^53 - 4) + whole$cluster
  wide$block <- bit64::as.integer64(-whole$block)
  expect_close(numbers(wide), numbers(whole))
  expect_close(numbers_of(wide, covariates = ~ I(x1 * 0.3)), numbers_of(whole, covariates = ~x1))
})

test_that("integers do not overflow in a transformation", {
  large <- changed(x1 = as.integer(round(trial$x1 * 1e6)))
  expect_close(
    numbers_of(large, covariates = ~ I(x1 * x1)), numbers_of(large, covariates = ~ I(x1^2))
  )
})

test_that("ids are opaque", {
  id <- trial$cluster
  zeros <- paste0(strrep("0", id %% 2 * 2), id %/% 2)
  for (ids in list(zeros, factor(id), id / 7, as.Date("2020-01-01") + id, id * 2^32, -id)) {
    expect_close(numbers(changed(cluster = ids)), clean)
  }
  dated <- fit_of(changed(block = as.Date("2020-01-01") + trial$block))
  expect_identical(block_effects(dated)$block, as.Date("2020-01-01") + 1:3)
})

test_that("one id in two encodings is one id", {
  ids <- paste0("\u00e9cole ", trial$cluster)
  mixed <- ifelse(seq_along(ids) %% 2 == 0, iconv(ids, "UTF-8", "latin1"), ids)
  expect_setequal(Encoding(mixed), c("latin1", "UTF-8"))
  expect_close(numbers(changed(cluster = mixed)), clean)
  Encoding(mixed) <- "unknown"
  expect_close(numbers(changed(cluster = mixed)), clean)
})

test_that("unused levels leave no trace, also after subset", {
  factors <- changed(
    block = factor(trial$block, 0:5), cluster = factor(trial$cluster, 99:1),
    treat = factor(trial$treat, c(7, 0, 1)), group = factor(trial$group, c("z", "a", "b", "c"))
  )
  fit <- fit_of(factors, covariates = ~group, subset = group != "a" & block != 2)
  expect_close(
    key_numbers(fit), numbers_of(subset(trial, group != "a" & block != 2), covariates = ~group)
  )
  expect_no_notice(fit, c("rows", "blocks", "collinear"))
})

test_that("subset takes a condition, a variable, row numbers or NULL, and NA is FALSE", {
  keep <- replace(trial$x1 > -1, 1:2, NA)
  expected <- numbers(trial[which(keep), ])
  limit <- -1
  expect_close(numbers(changed(x3 = replace(trial$x1, 1:2, NA)), subset = x3 > limit), expected)
  expect_close(numbers(trial, subset = keep), expected)
  expect_close(numbers(trial, subset = which(keep)), expected)
  expect_close(numbers(trial, subset = NULL), clean)
})

test_that("the control arm follows the rules, never the alphabet", {
  arms <- function(control, treated) c(control, treated)[trial$treat + 1]
  codings <- list(
    trial$treat == 1, arms("0", "1"), arms("Placebo", "Aspirin"), arms("NO", "Maybe"),
    factor(arms("z", "a"), c("z", "a")), factor(arms("control", "aid")), factor(trial$treat, 1:0)
  )
  for (coding in codings) expect_close(numbers(changed(treat = coding)), clean)
  expect_close(numbers(changed(treat = arms("b", "a")), control = "b"), clean)
  expect_close(numbers(changed(treat = trial$treat + 1), control = 1), clean)
  expect_close(numbers(trial, control = TRUE), clean * c(-1, 1, 1))
  expect_printed(fit_of(changed(treat = arms("Placebo", "Aspirin"))))
})

test_that("columns can be named in every usual way", {
  expected <- numbers_of(trial, weights = "w")
  name <- "cluster"
  settings <- list(blocks = "block")
  embracing <- function(data, outcome, id, condition) {
    estimate_ate({{ outcome }} ~ treat, data, {{ id }}, block, w, subset = {{ condition }})
  }
  forwarding <- function(...) estimate_ate(y ~ treat, trial, ...)
  lowest <- -Inf
  outcome <- "y"
  fits <- c(
    list(
      estimate_ate(y ~ treat, trial, cluster, block, w),
      estimate_ate("y ~ treat", trial, ~cluster, ~block, ~w),
      estimate_ate(y ~ treat, trial, name, settings$blocks, trial$w),
      estimate_ate(y ~ treat, trial, interaction(block, cluster), .data[["block"]], 2 * w),
      estimate_ate(y ~ treat, trial, !!as.name(name), block, w),
      embracing(trial, y, cluster, x1 > lowest), embracing(trial, "y", "cluster", TRUE),
      estimate_ate(.data[[outcome]] ~ .data$treat, trial, cluster, block, w),
      estimate_ate(get(outcome) ~ treat, trial, cluster, block, w),
      forwarding(cluster, block, w, subset = x1 > lowest),
      do.call(estimate_ate, list(y ~ treat, trial, "cluster", quote(block), ~w))
    ),
    lapply("cluster", estimate_ate, formula = y ~ treat, data = trial, blocks = block, weights = w)
  )
  for (fit in fits) expect_close(key_numbers(fit), expected)
  adjusting <- function(covariate) fit_of(trial, weights = "w", covariates = ~ {{ covariate }})
  expect_close(key_numbers(adjusting(x1)), clean)
  expect_close(numbers_of(trial, weights = "w", covariates = "x1"), clean)
})

test_that("{{ }} passes on every name, and a column hides a variable there too", {
  trial <- make_trial()
  adjusting <- function(given) {
    key_numbers(estimate_ate(y ~ treat, trial, cluster, block, covariates = {{ given }}))
  }
  both <- c("x1", "x2")
  x1 <- "x2"
  ways <- list(
    adjusting(c("x1", "x2")), adjusting(both), adjusting(x1 + x2), adjusting(~ x1 + x2),
    lapply(list(both), adjusting)[[1]], do.call(adjusting, list(both))
  )
  for (way in ways) expect_identical(way, numbers_of(trial, covariates = ~ x1 + x2))
  expect_identical(adjusting(x1), numbers_of(trial, covariates = ~x1))
  expect_identical(adjusting(NULL), numbers_of(trial))
  expect_refusal(adjusting(c("x1", "x3")))
  expect_refusal(adjusting(x3))
  outcomes <- function(given) tidy(estimate_ate({{ given }} ~ treat, trial, cluster, block))$outcome
  expect_identical(lapply(list(both), outcomes), list(both))
  index <- function(given) estimate_ate(outcome_index({{ given }}) ~ treat, trial, cluster)$indices
  expect_identical(do.call(index, list(both))$part, both)
  balanced <- function(given) {
    quietly(assign_clusters(trial, cluster, balance = {{ given }}))$constraint$balance$covariate
  }
  expect_identical(do.call(balanced, list(both)), both)
  expect_identical(balanced(both), both)
  inside <- function(given) fit_of(trial, covariates = ~ w + {{ given }})
  expect_refusal(do.call(inside, list(both)))
})

test_that("transformations, factors and interactions give model.matrix()'s columns", {
  trial <- make_trial(list(c(12, 12), c(10, 14)))
  degree <- 2
  formulas <- list(
    ~ poly(x1, degree) + log(w), ~ x1 * group, ~ group:x1, ~ group:factor(x1 > 0),
    ~ ordered(group) + I(x1^2):x2, ~ cut(x1, 3) + poly(x2, 2):w
  )
  for (covariates in formulas) {
    expect_dense(trial, covariates = covariates, model = "interacted", se_type = "design")
  }
  expect_close(numbers_of(trial, covariates = ~ group - 1), numbers_of(trial, covariates = ~group))
  expect_identical(
    summary(fit_of(trial, covariates = ~ x1 * group))$slopes$covariate,
    colnames(model.matrix(~ x1 * group, trial))[-1]
  )
  trial$x1[1:3] <- NA
  expect_close(
    numbers_of(trial, covariates = ~ poly(x1, 2), missing_covariates = "drop"),
    numbers_of(trial[-(1:3), ], covariates = ~ poly(x1, 2))
  )
})

test_that("empty rows are missing, and rows without weight are absent", {
  texts <- changed(cluster = as.character(trial$cluster))
  empty <- texts[c(NA_integer_, NA_integer_), ]
  empty$cluster <- c("", " ")
  expect_close(numbers(rbind(empty, texts)), clean)
  expect_close(
    numbers(changed(texts, cluster = replace(texts$cluster, 1, ""))), numbers(trial[-1, ])
  )
  absent <- trial$cluster == 2 | seq_along(trial$y) == 5
  weightless <- changed(w = trial$w * !absent)
  expect_close(
    numbers(weightless, estimand = "cluster"), numbers(trial[!absent, ], estimand = "cluster")
  )
  expect_identical(
    glance(fit_of(weightless, weights = w)), glance(fit_of(trial[!absent, ], weights = w))
  )
})

test_that("nest treats ids as local to their block", {
  local <- changed(cluster = ave(trial$cluster, trial$block, FUN = function(id) id - min(id)))
  expect_close(numbers(local, nest = TRUE), clean)
})

test_that("a column may have the name of a word of the formula's syntax", {
  trial <- make_trial()
  expected <- numbers_of(trial, covariates = ~x1)
  for (name in c("outcome_index", "arms", "all_of", "offset", "cbind", "get")) {
    for (column in c("y", "treat", "x1")) {
      renamed <- trial
      names(renamed)[names(trial) == column] <- name
      written <- function(text) stats::as.formula(sub(column, name, text))
      expect_identical(
        numbers_of(renamed, formula = written("y ~ treat"), covariates = written("~ I(x1)")),
        expected
      )
    }
  }
  expect_refusal(fit_of(trial, covariates = ~ x1 + offset(x2)))
  expect_refusal(fit_of(trial, covariates = ~.))
})
