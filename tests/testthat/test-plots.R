skip_if_not_installed("ggplot2")

fit <- estimate_ate(reading ~ arm, tutoring, school, district, covariates = ~ pretest + sex)

test_that("the forest plot shows the blocks and the pooled effect", {
  lines <- drawn(plot(fit), "GeomLinerange")
  expect_equal(lines[[1]]$xmin, block_effects(fit)$conf.low)
  expect_equal(c(lines[[2]]$xmin, lines[[2]]$xmax), as.vector(confint(fit)))
  pairs <- fit_of(make_trial(rep(list(c(1, 1)), 90)))
  expect_equal(
    drawn(plot(pairs, of = "blocks"), "GeomPoint")[[1]]$x, sort(block_effects(pairs)$estimate, TRUE)
  )
  expect_refusal(plot(fit, main = "Title"))
})

test_that("the forest plot of subgroups shows the whole sample's effect", {
  both <- update(fit, cbind(reading, math) ~ ., covariates = ~pretest)
  points <- drawn(plot(update(both, by = sex)), "GeomPoint")
  expect_setequal(points[[1]]$x, coef(update(both, by = sex)))
  expect_setequal(points[[2]]$x, coef(both))
  expect_setequal(drawn(plot(both), "GeomPoint")[[1]]$x, coef(both))
})

test_that("the forest plot prints each row's figures beside its interval", {
  by_sex <- update(fit, by = sex, covariates = ~pretest)
  figure <- plot(impact_table(by_sex, update(fit, by = lunch == 1)))
  text <- drawn(figure, "GeomText")[[1]]
  lines <- drawn(figure, "GeomLinerange")[[1]]
  girls <- tutoring$arm[tutoring$sex == "girl" & !is.na(tutoring$reading)]
  own <- tidy(by_sex)[2, ]
  row <- text$y[text$label == "girl"]
  expect_identical(text$label[text$y == row], c(
    "girl", as.character(rev(table(girls))),
    sprintf("%.1f (%.1f to %.1f)", own$estimate, own$conf.low, own$conf.high), ""
  ))
  expect_equal(lines$xmax[lines$y == row], own$conf.high)
  expect_true(
    all(lines$xmin > sort(unique(text$x), TRUE)[3] & lines$xmax < sort(unique(text$x), TRUE)[2])
  )
  expect_identical(
    utils::tail(text$label[text$y == text$y[text$label == "sex"]], 1),
    sprintf("%.3f", test_heterogeneity(by_sex)$p.value)
  )
  ratio <- estimate_ate(reading > 100 ~ arm, tutoring, school, by = sex, scale = "ratio")
  expect_equal(10^drawn(plot(ratio), "GeomPoint")[[1]]$x, unname(exp(coef(ratio))))
})

test_that("pairs get the clusters' means, weighted as the fit is", {
  trial <- make_trial(paired_layout)
  points <- drawn(plot(fit_of(trial, weights = w, covariates = ~x1)), "GeomPoint")[[1]]
  means <- tapply(trial$w * trial$y, trial$cluster, sum) / tapply(trial$w, trial$cluster, sum)
  expect_equal(points$y, as.vector(means))
  expect_equal(round(as.numeric(points$x)) - 1, as.vector(tapply(trial$treat, trial$cluster, max)))
})

test_that("the flow diagram accounts for everyone", {
  trial <- make_trial(list(c(3, 4), c(4, 3), c(1, 3)))
  lost <- trial$block == 3 & trial$treat == 0
  kept <- trial$block < 3
  trial$y[lost | seq_along(lost) %in% which(kept & trial$treat == 0)[1:2]] <- NA
  trial$x1[which(kept & trial$treat == 1)[1:3]] <- NA
  fit <- quietly(fit_of(trial, covariates = ~x1, missing_covariates = "drop"))
  text <- drawn(plot(fit, of = "flow"), "GeomText")[[1]]
  said <- tapply(text$label, text$x, paste, collapse = " ")
  expect_identical(said[["1"]], sprintf(
    paste(
      "Assigned to Treatment 10 clusters %d persons Lost or left out 3 persons missing a covariate",
      "%d persons in blocks that lack an arm 3 clusters left out in all",
      "Analysed 7 clusters %d persons"
    ),
    sum(trial$treat), sum(trial$treat[!kept]), sum(trial$treat[kept]) - 3
  ))
  expect_match(said[["2"]], sprintf(
    "8 clusters .* 1 cluster with no outcome .%d persons. 2 persons else.* 7 clusters %d persons",
    sum(lost), sum(kept & trial$treat == 0) - 2
  ))
})

test_that("the other plots show their results", {
  diagnosis <- diagnose_ate(fit)
  expect_equal(drawn(plot(diagnosis), "GeomPoint")[[1]]$y, diagnosis$influence$influence)
  balance <- check_balance(update(fit, by = lunch))
  expect_equal(drawn(plot(balance), "GeomPoint")[[1]]$x, tidy(balance)$std.difference)
  test <- randomization_test(fit, 300)
  expect_equal(sum(drawn(plot(test), "GeomBar")[[1]]$count), 300)
  expect_equal(drawn(plot(test), "GeomVline")[[1]]$xintercept, tidy(test)$statistic)
  coverage <- simulate_coverage(simulate_trial(), draws = 100)
  expect_equal(drawn(plot(coverage), "GeomPointrange")[[1]]$x, coverage$coverage)
  curves <- drawn(
    plot(detectable_effect(clusters = c(20, 40), size = 20, icc = 0.1)), "GeomLine"
  )[[1]]
  expect_equal(curves$y[curves$x == 0], c(0.05, 0.05))
})

test_that("a result that has no plot says so", {
  expect_refusal(plot(summary(fit)))
  withr::local_pdf(NULL)
  expect_no_error(plot(block_effects(fit)))
})

test_that("a forest tests the interaction on the scale that it draws, and names mixed ratios", {
  risk <- estimate_ate(reading > 100 ~ arm, tutoring, school, district)
  by_lunch <- update(risk, by = lunch)
  said <- function(...) drawn(plot(impact_table(...)), "GeomText")[[1]]$label
  p <- function(fit) sprintf("%.3f", test_heterogeneity(fit)$p.value)
  ratios <- update(by_lunch, scale = "ratio")
  expect_identical(c(p(by_lunch), p(ratios)) %in% said(risk, ratios), c(FALSE, TRUE))
  mixed <- said(update(risk, scale = "ratio"), update(by_lunch, scale = "odds_ratio"))
  expect_identical(substr(grep(" to ", mixed, value = TRUE), 1, 2), c("OR", "RR", "OR", "OR"))
})
