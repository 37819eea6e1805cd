# Values in words: ids, arms, scales and answers.

trial <- make_trial(sizes = 8:12)
trial$k <- findInterval(trial$y, c(0, 1, 2)) + 1
scale_words <- c("Poor", "Fair", "Good", "Excellent")
with_columns <- function(...) replace(trial, ...names(), list(...))
wins <- function(rating, formula = rating ~ treat) {
  data <- with_columns(rating = rating)
  fit <- estimate_ate(formula, data, "cluster", "block", scale = "win_difference")
  unlist(tidy(fit)[c("estimate", "std.error", "df")])
}

test_that("values that differ only in spaces are one value, in every role", {
  named <- with_columns(
    cluster = paste("Lyc\u00e9e", trial$cluster), block = paste("Area", trial$block),
    treat = c("usual care", "book club")[trial$treat + 1], group = paste("Group", trial$group),
    side = ifelse(trial$w > 1.5, "left side", "right side")
  )
  fit <- function(data) quietly(fit_of(data, by = side, covariates = ~group))
  strays <- c("\u00a0", "  ", "\t", "\u202f", " \u200b", "\u00c2\u00a0", "", "\r\n")
  for (name in c("cluster", "block", "treat", "group", "side")) {
    respelt <- named
    respelt[[name]][1:8] <- mapply(sub, " ", strays, named[[name]][1:8])
    respelt[[name]][9:10] <- paste0(c(" ", ""), named[[name]][9:10], c("", "\u00a0"))
    for (make in c(identity, factor)) {
      found <- fit(replace(respelt, name, list(make(respelt[[name]]))))
      expect_equal(tidy(found), tidy(fit(named)))
      expect_true(has_notice(found, "spaces"))
    }
  }
  expect_identical(commonest_spelling(c("1 11", "11 1", "111"), 1:3), c("1 11", "11 1", "111"))
  expect_identical(commonest_spelling(c("A BC", "AB C"), 1:2), c("A BC", "AB C"))
  named$cluster[1] <- paste0(named$cluster[1], " ")
  drawn <- quietly(assign_clusters(named, cluster))
  expect_identical(nrow(tidy(drawn)), 20L)
  expect_identical(glance(quietly(estimate_ate(y ~ treat, named, I(cluster))))$n_clusters, 21L)
})

test_that("a cluster id that is pasted from a missing part is missing", {
  for (id in list(replace(trial$cluster, 1:3, NA), replace(paste(trial$cluster), 1:3, ""))) {
    fit <- estimate_ate(y ~ treat, with_columns(id = id), paste(block, id), block)
    expect_close(key_numbers(fit), numbers_of(trial[-(1:3), ]))
  }
})

test_that("ids that may be one are refused, and I() keeps them apart", {
  ids <- paste("Lyc\u00e9e", trial$cluster)
  spoilt <- c(
    "letter case" = "\u00c9", "broken" = "\ufffd", "broken" = "?", "broken" = "\u00c3\u00a9",
    "broken" = "<e9>", "accents" = "e\u0301"
  )
  if (tolower("\u00c9") != "\u00e9") spoilt <- spoilt[-1]
  for (i in seq_along(spoilt)) {
    data <- with_columns(id = replace(ids, 1, sub("\u00e9", spoilt[i], ids[1])))
    expect_refusal(estimate_ate(y ~ treat, data, id), names(spoilt)[i])
    expect_refusal(assign_clusters(data, id), names(spoilt)[i])
    expect_identical(glance(quietly(estimate_ate(y ~ treat, data, I(id))))$n_clusters, 21L)
  }
  data <- with_columns(id = replace(trial$group, 1, "A"))
  expect_refusal(fit_of(data, by = id))
  for (typed in c("a.", "\uff41")) {
    expect_refusal(fit_of(with_columns(id = replace(trial$group, 1, typed)), by = id))
  }
  expect_refusal(fit_of(data, covariates = ~id))
  expect_refusal(fit_of(with_columns(block = c("a", "b", "n/a")[trial$block])))
  expect_refusal(fit_of(with_columns(cluster = trial$cluster * 2 + 2^53)))
  expect_null(check_accents(c("C\u00f4te", "C\u00e2te", "Why?"), "id"))
})

test_that("the arm that reads as untreated is the control, wherever it sorts", {
  clean <- numbers_of(trial)
  for (names in list(
    c("Usual care", "Intervention"), c("Wait-list", "Cash"), c("Control group", "Cash"),
    c("Treatment as usual", "Treatment"), c("no_treatment", "CBT"), c("TAU", "CBT"),
    c("Usual care", "Coaching + usual care"), c("Usual care", "Enhanced usual care"),
    c("Standard of care", "Malaria control"), c("2. Control", "1. Loan"), c("No cash", "Cash"),
    c("UsualCare", "CBT")
  )) {
    arms <- names[trial$treat + 1]
    labelled <- structure(1 - trial$treat, labels = setNames(1:0, names))
    for (treat in list(arms, factor(arms, rev(names)), labelled)) {
      expect_close(numbers_of(with_columns(treat = treat)), clean)
    }
  }
  for (names in list(c("Treated", "Other"), c("Nets", "Vector control"), c("Cash", "No aid"))) {
    data <- with_columns(treat = factor(names[2 - trial$treat], names))
    expect_refusal(fit_of(data))
    expect_close(numbers_of(data, control = names[2]), clean)
  }
  data <- with_columns(control = 1 - trial$treat)
  expect_refusal(fit_of(data, formula = y ~ control))
  expect_close(numbers_of(data, formula = y ~ control, control = 1), clean)
  expect_close(numbers_of(data, formula = y ~ I(control)), clean * c(-1, 1, 1))
})

test_that("a level that is no answer is missing, and does not rank", {
  k <- replace(trial$k, 1:20, NA)
  for (word in c("Don't know", "Refused", "Not sure", "", "n/a")) {
    text <- replace(scale_words[k], 1:20, word)
    for (levels in list(c(scale_words, word), c(word, scale_words))) {
      rating <- ordered(text, levels)
      expect_close(wins(rating), wins(k))
      expect_close(wins(text, ordered(rating, levels) ~ treat), wins(k))
      expect_close(wins(rating, ordered(rating, rev(levels(rating))) ~ treat), wins(-k))
      data <- with_columns(rating = rating, k = k)
      scored <- function(formula) numbers_of(data, formula = formula)
      expect_close(scored(as.integer(rating) ~ treat), scored(k ~ treat))
      expect_close(scored(rating >= "Good" ~ treat), scored(k >= 3 ~ treat))
      expect_close(scored(rating %in% c("Good", "Excellent") ~ treat), scored(k >= 3 ~ treat))
    }
  }
  middle <- c("Disagree", "Not sure", "Agree", "Agree strongly")
  expect_close(wins(ordered(middle[trial$k], middle)), wins(trial$k))
  expect_refusal(wins(ordered(replace(trial$k, 1:3, 99))))
  spaced <- replace(scale_words[trial$k], which(trial$k == 2)[1:5], "Fair ")
  expect_close(wins(ordered(spaced, c(scale_words, "Fair "))), wins(trial$k))
  expect_close(wins(spaced, ordered(rating, scale_words) ~ treat), wins(trial$k))
})

test_that("a scale in merely alphabetical order is refused", {
  text <- scale_words[trial$k]
  expect_refusal(wins(ordered(text)))
  expect_refusal(wins(text, ordered(rating) ~ treat))
  expect_refusal(wins(ordered(as.character(5 * trial$k))))
  expect_refusal(wins(factor(text), as.integer(rating) ~ treat))
  expect_refusal(wins(ordered(text), rating > "Fair" ~ treat))
  expect_close(wins(ordered(text), I(rating) ~ treat), wins(as.integer(ordered(text))))
  expect_close(wins(letters[trial$k], ordered(rating, letters) ~ treat), wins(trial$k))
  for (levels in list(
    1:4, c("Absent", "Mild", "Moderate", "Severe"), paste(1:4, scale_words),
    paste("Grade", c("I", "II", "III", "IV")), c("(0,1]", "(1,2]", "(2,3]", "(3,Inf]")
  )) {
    expect_close(wins(ordered(levels[trial$k])), wins(trial$k))
  }
  expect_refusal(wins(ordered(text, scale_words), -rating ~ treat))
})

test_that("text that is compared with an answer is read as a column of answers would be", {
  passed <- replace(trial$y > 0, 1:6, NA)
  text <- replace(c("No", "Yes")[passed + 1], 1:6, c("", "Don't know", "n/a"))
  text[which(passed)[1:3]] <- "Yes "
  share <- function(said, formula = said == "Yes" ~ treat) {
    numbers_of(with_columns(said = said), formula = formula)
  }
  expect_close(share(text), share(passed, said ~ treat))
  expect_close(share(factor(text), ifelse(said == "Yes", 1, 0) ~ treat), share(text))
  expect_close(share(ifelse(trial$y > 0, "Yes", "")), share(trial$y > 0, said ~ treat))
  expect_refusal(share(replace(text, 9, "YES")))
  expect_refusal(share(replace(trial$group, 1:9, ""), said == "a" ~ treat))
  expect_refusal(share(c("1,5", trial$k[-1]), as.numeric(said) ~ treat))
})

test_that("values that differ by rounding are tied, and complete separation has infinite odds", {
  before <- round(70 + 10 * trial$x1, 1)
  change <- (before + (trial$k - 2) / 10) - before
  expect_gt(length(unique(change)), 4)
  expect_close(wins(change), wins(trial$k))
  shown <- summary(quietly(fit_of(with_columns(y = change), scale = "win_difference")))$categories
  expect_identical(shown$category, c("-0.1", "0", "0.1", "0.2"))
  expect_close(wins(trial$k + 1e9), wins(trial$k))
  for (weights in list(NULL, "w")) {
    apart <- with_columns(y = trial$y + 100 * trial$treat)
    fit <- quietly(fit_of(apart, weights = weights, scale = "win_difference"))
    expect_identical(fit$details[[1]]$wins$odds[1], Inf)
    expect_true(has_notice(fit, "separated"))
  }
})

test_that("other packages' terms are answered with our arguments", {
  data <- with_columns(site = trial$cluster, post = trial$w > 1)
  refused <- function(...) expect_refusal(estimate_ate(data = data, ...))
  refused(y ~ treat + (1 | site))
  refused(y ~ treat + x1 + (1 + x1 | block / site))
  refused(y ~ treat + survival::cluster(site))
  refused(y ~ treat, covariates = ~ x1 + cluster(site))
  refused(y ~ treat + strata(block))
  refused(y ~ treat | block)
  refused(y ~ treat + offset(log(w)))
  refused(y ~ treat * post)
})

test_that("a planning value that can only be a percentage is offered as a proportion", {
  plan <- function(...) required_clusters(effect = 0.3, size = 20, ...)
  expect_refusal(plan(icc = 0.05, size_cv = 40))
  expect_refusal(plan(icc = 0.05, size_cv = 0.4, size_cv_within = 20))
  expect_refusal(plan(icc = 5))
  expect_refusal(
    required_clusters(effect = 70, size = 9, icc = 0, control_risk = 0.3, scale = "hazard_ratio")
  )
  expect_refusal(detectable_effect(clusters = 20, size = 9, icc = 0.1, size_cv = c(0, 65)))
})

test_that("a file named by a URL is refused, and left as it was", {
  skip_if_not_installed("withr")
  path <- withr::local_tempfile(fileext = ".html", lines = "mine")
  fit <- fit_of(trial, covariates = ~x1)
  for (write in c(impact_table, baseline_table, report_ate)) {
    expect_refusal(write(fit, file = paste0("file://", path)), "is a URL")
  }
  expect_identical(readLines(path), "mine")
})
