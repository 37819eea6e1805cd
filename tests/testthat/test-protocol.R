school_words <- list(.persons = "pupils", .clusters = "schools", .blocks = "districts")

figure_after <- function(text, words) {
  as.numeric(sub(paste0(".*", words, " ([0-9]+[.]?[0-9]*).*"), "\\1", text))
}

test_that("a plan's paragraph gives its sizes, its test and Kish's design effect", {
  plan <- required_clusters(effect = 0.3, size = 21, icc = 0.05, treated = 1 / 3, alpha = 0.01)
  text <- protocol_text(plan, c(school_words, .outcome = "reading"))
  expect_match(text, sprintf(
    "%d schools (%d in the treatment arm and %d in the control arm), with 21 pupils per school",
    plan$clusters, plan$clusters / 3, plan$clusters * 2 / 3
  ), fixed = TRUE)
  expect_wording(text)
  expect_equal(figure_after(text, "an expected"), signif(plan$df, 3))
})

test_that("unequal arms are rounded where an exact split is wasteful, and the plan says so", {
  values <- list(effect = 0.3, size = 20, icc = 0.1, treated = 0.55, blocks = 4)
  plan <- do.call(required_clusters, values)
  tried <- do.call(detectable_effect, c(values, list(clusters = plan$clusters - c(4, 0))))
  expect_equal(plan$clusters, 56)
  expect_identical(tried$power >= 0.8, c(FALSE, TRUE))
  expect_wording(printed(plan))
  expect_wording(protocol_text(plan, school_words))
})

test_that("the net design effect turns the variance of a simple random sample into the plan's", {
  plan <- detectable_effect(
    clusters = 40, block_size = 2, size = 50, size_cv = 0.4, icc = 0.1, block_sd = 0.5, sd = 8,
    r2_between = 0.5, covariates = 1, attrition = 0.2
  )
  text <- protocol_text(plan)
  expect_equal(figure_after(text, ", or"), signif(plan$std.error^2 / (4 * 8^2 / 1600), 3))
  expect_wording(text)
})

test_that("every planning value is stated in the paragraph", {
  values <- list(
    clusters = 48, block_size = 2, size = 37, size_cv = 0.43, size_cv_within = 0.29, icc = 0.071,
    r2_between = 0.53, r2_within = 0.19, covariates = 3, block_sd = 0.61, attrition = 0.13,
    take_up = 0.83, sd = 11.7, covariate_icc = 0.27
  )
  expect_setequal(
    setdiff(names(designate:::planning_limits), names(values)),
    c(
      "blocks", "treated", "control_risk", "autocorrelation", "person_autocorrelation",
      "block_effect_sd"
    )
  )
  text <- protocol_text(do.call(detectable_effect, values))
  for (words in c(
    "48 clusters", "24 blocks of 2", "37 persons", "of 0.43", "29%", "of 0.071", "53%", "19%",
    "3 covariates", "0.61 times", "13%", "83 percentage points", "of 11.7", "as 0.27"
  )) {
    expect_match(text, words, fixed = TRUE)
  }
})

test_that("a binary outcome's paragraph has both risks, and each design has one paragraph", {
  plan <- required_clusters(effect = 0.75, scale = "ratio", control_risk = 0.2, size = 99, icc = 0)
  expect_wording(protocol_text(plan))
  both <- detectable_effect(clusters = c(20, 40), size = 50, icc = 0.02, control_risk = 0.3)
  text <- protocol_text(both)
  expect_length(text, 2)
  expect_wording(text)
  expect_identical(protocol_text(both[3:4, ]), text[2])
})

test_that("a plan says what came from an earlier trial, and a finished trial has no paragraph", {
  fit <- estimate_ate(reading ~ arm, tutoring, school, district)
  text <- protocol_text(required_clusters(fit, effect = 4, icc = 0.2), list(reading = "Reading"))
  expect_wording(text)
  expect_refusal(protocol_text(detectable_effect(fit)))
  expect_refusal(protocol_text(fit))
})

test_that("power is drawn against the clusters, through each plan", {
  skip_if_not_installed("ggplot2")
  plan <- required_clusters(effect = c(0.3, 0.5), size = 20, icc = 0.1, blocks = 2)
  figure <- plot(plan, against = "clusters", labels = school_words)
  curve <- figure$data[figure$data$design == "effect = 0.5", ]
  expect_identical(as.numeric(curve$clusters), seq(4, 2 * max(plan$clusters), by = 4))
  curve <- curve[-1, ]
  df <- curve$clusters - 4
  shift <- 0.5 / sqrt(4 * (0.1 + 0.9 / 20) / curve$clusters)
  expect_equal(
    curve$power, pt(qt(0.975, df), df, shift, FALSE) + pt(qt(0.025, df), df, shift),
    tolerance = 1e-6
  )
  expect_identical(figure$labels$x, "Schools in all")
  fit <- estimate_ate(reading ~ arm, tutoring, school)
  expect_refusal(plot(detectable_effect(fit), against = "clusters"))
})

test_that("the seed in an assignment's paragraph repeats the draw", {
  draw <- function(...) assign_clusters(tutoring, school, ...)
  for (seed in c(0, 1, -7, 2718, 20240131, .Machine$integer.max)) {
    set.seed(seed)
    drawn <- draw()
    expect_match(drawn$protocol, sprintf("and the seed %.0f[.]$", seed))
    expect_identical(draw(seed = seed), drawn)
  }
  later <- draw()
  pair <- as.numeric(strsplit(sub(".*seed [(](.*)[)].", "\\1", later$protocol), ", ")[[1]])
  state <- .Random.seed
  expect_identical(draw(seed = pair), later)
  expect_false(identical(draw(seed = 1)$table, later$table))
  expect_identical(.Random.seed, state)
  expect_refusal(draw(seed = 1.5))
  expect_refusal(draw(seed = 1:3))
})

test_that("a seed repeats the draw under another generator", {
  kinds <- RNGkind("L'Ecuyer-CMRG")
  on.exit(RNGkind(kinds[1]))
  set.seed(3)
  drawn <- assign_clusters(tutoring, school)
  fixed <- assign_clusters(tutoring, school, seed = 3)
  expect_identical(RNGkind()[1], "L'Ecuyer-CMRG")
  RNGkind(kinds[1])
  expect_identical(assign_clusters(tutoring, school, seed = drawn$seed), drawn)
  expect_identical(assign_clusters(tutoring, school, seed = 3), fixed)
})

test_that("an assignment is worded with labels, and its score is what its words say", {
  set.seed(4)
  sites <- data.frame(id = 1:12, n_kids = rnorm(12), inc = c("lo", "mid", "hi"), reg = rep(1:2, 6))
  attr(sites$n_kids, "label") <- "Enrolment"
  labels <- list(
    .clusters = "clinics", inc = c("Income", lo = "Low"), reg = "Region",
    arm = c(treatment = "Recall")
  )
  drawn <- suppressWarnings(assign_clusters(sites, id, reg,
    shares = c(2, 1), balance = ~ n_kids + inc, keep = 0.5, seed = 1, labels = labels
  ))
  text <- protocol_text(drawn)
  expect_wording(text)
  expect_printed(drawn)
  expect_wording(protocol_text(drawn, list(.clusters = "sites")))

  columns <- scale(model.matrix(~ n_kids + inc, sites)[, -1])
  treated <- with(tidy(drawn), sites$id %in% cluster[arm == "treatment"])
  differences <- colMeans(columns[treated, ]) - colMeans(columns[!treated, ])
  expect_equal(figure_after(text, "That is"), signif((8 * 4 / 12)^2, 4))
  expect_close(glance(drawn)$score, (8 * 4 / 12)^2 * sum(differences^2))
  expect_equal(figure_after(text, "Its score was"), signif(sum(colSums(columns[treated, ])^2), 3))
})

test_that("a knitted assignment has labels in its notes, and no advice on R code", {
  skip_if_not_installed("knitr")
  sites <- data.frame(x = c(1:10, 50, 51), region = 1:2)
  drawn <- suppressWarnings(assign_clusters(sites,
    blocks = region, balance = ~x, seed = 1, labels = list(.clusters = "sites", .blocks = "strata")
  ))
  expect_printed(drawn, notices = "pairs")
  text <- paste(knitr::knit_print(drawn), collapse = " ")
  expect_wording(text)
  expect_false(grepl("keep|For the protocol", text))
})

test_that("crossed blocks are named by their variables", {
  sites <- expand.grid(st = 1:2, hh = 1:2, copy = 1:4)
  drawn <- assign_clusters(sites, blocks = interaction(st, hh), labels = list(st = "State"))
  expect_wording(drawn$protocol)
})

test_that("an assignment saved before labels and seeds keeps its paragraph", {
  drawn <- assign_clusters(tutoring, school, district, balance = ~pretest, keep = 0.5, seed = 1)
  drawn[c("trial", "seed", "version")] <- NULL
  drawn$constraint[c("multiplier", "terms", "column_words", "has_categories")] <- NULL
  drawn$protocol <- "As it was saved."
  expect_printed(drawn)
  expect_identical(protocol_text(drawn), "As it was saved.")
  expect_refusal(protocol_text(drawn, school_words))
})

test_that("an assignment's table can keep the names that the data have", {
  drawn <- assign_clusters(tutoring, school, district, seed = 1)
  expect_named(tidy(drawn), c("cluster", "block", "arm"))
  expect_identical(
    tidy(drawn, own_names = TRUE), setNames(tidy(drawn), c("school", "district", "arm"))
  )
  sites <- data.frame(`site id` = 1:8, arm = 1:2, check.names = FALSE)
  own <- function(...) names(tidy(assign_clusters(sites, ..., seed = 1), own_names = TRUE))
  expect_identical(own(`site id`, arm), c("site id", "arm", "arm.1"))
  expect_identical(own(), c("row", "arm"))
})
