sites <- function(m = 10, blocks = 1, seed = 1) {
  set.seed(seed)
  data.frame(
    id = seq_len(m), block = rep_len(seq_len(blocks), m), x = rnorm(m), z = rexp(m),
    kind = rep_len(c("c", "a", "b"), m)[sample(m)]
  )
}

assigned <- function(...) quietly(assign_clusters(...))

as_words <- function(assignments) apply(assignments, 2, paste, collapse = " ")

arms_drawn <- function(times, ...) {
  vapply(seq_len(times), function(i) as.character(tidy(assigned(...))$arm), character(nrow(..1)))
}

test_that("the scores and the kept set equal those of an enumeration", {
  data <- sites(11, blocks = 2)
  for (arms in list(c("c", "t"), c("c", "t", "u"))) {
    drawn <- assigned(data, id, block, arms, balance = ~ x * z + kind, keep = 0.2)
    table <- tidy(drawn)
    columns <- scale(model.matrix(~ x * z + kind, data)[table$cluster, -1])
    orders <- lapply(split(as.character(table$arm), table$block), function(own) {
      all <- as.matrix(expand.grid(rep(list(arms), length(own))))
      all[apply(all, 1, function(row) identical(sort(unname(row)), sort(own))), ]
    })
    picks <- expand.grid(seq_len(nrow(orders[[1]])), seq_len(nrow(orders[[2]])))
    all <- t(cbind(orders[[1]][picks[[1]], ], orders[[2]][picks[[2]], ]))
    scores <- Reduce(`+`, lapply(if (length(arms) == 2) "t" else arms, function(arm) {
      rowSums(scale(crossprod(all == arm, columns), scale = FALSE)^2)
    }))
    cutoff <- sort(scores)[ceiling(0.2 * length(scores))]
    best <- scores <= cutoff + 1e-9
    actual <- as_words(all) == paste(table$arm, collapse = " ")
    expect_close(sort(drawn$constraint$scores), sort(scores))
    expect_close(
      glance(drawn)[-(1:2)], c(ncol(all), ncol(all), sum(best), cutoff, scores[actual & best])
    )
    kept <- kept_assignments(drawn)
    expect_identical(rownames(kept), as.character(table$cluster))
    expect_identical(sort(as_words(kept)), sort(as_words(all[, best])))
  }
})

test_that("too many assignments are sampled, none twice, and the one drawn is kept", {
  for (m in c(20, 60)) {
    drawn <- assigned(sites(m, 2 - (m == 20)), id, block, balance = ~x)
    kept <- kept_assignments(drawn)
    expect_equal(glance(drawn)$considered, 50000)
    expect_equal(ncol(kept), glance(drawn)$kept)
    expect_equal(anyDuplicated(as_words(kept)), 0)
    expect_true(paste(tidy(drawn)$arm, collapse = " ") %in% as_words(kept))
    expect_true(all(rowsum(+(kept == "control"), tidy(drawn)$block) == table(tidy(drawn)[-1])[, 1]))
    expect_lt(max(abs(rowMeans(kept == "control") - 0.5)), 0.04)
  }
  expect_null(kept_assignments(assigned(sites(), id)))
})

test_that("kept assignments are drawn evenly", {
  data <- sites(8)
  kept <- as_words(kept_assignments(assigned(data, id, balance = ~ x + z, keep = 0.2)))
  draws <- as_words(arms_drawn(700, data, "id", balance = ~ x + z, keep = 0.2))
  expect_setequal(draws, kept)
  expect_gt(chisq.test(table(draws))$p.value, 0.001)
})

test_that("every cluster has its stated probability, with leftovers and with a constraint", {
  expect_chances <- function(draws, shares) {
    for (arm in names(shares)) {
      error <- sqrt(shares[[arm]] * (1 - shares[[arm]]) / ncol(draws))
      expect_lt(max(abs(rowMeans(draws == arm) - shares[[arm]])), 4 * error)
      expect_lt(max(abs(colSums(draws == arm) - nrow(draws) * shares[[arm]])), 1)
    }
  }
  data <- sites(13, blocks = 3)
  shares <- c(a = 0.45, b = 0.35, c = 0.2)
  expect_chances(arms_drawn(1000, data, "id", "block", shares = shares), shares)
  shares <- c(a = 0.5, b = 0.5)
  expect_chances(
    arms_drawn(600, data[1:9, ], "id", "block", shares = shares, balance = ~z, keep = 0.3), shares
  )
})

test_that("the draw follows the seed, and not the rows' order, the ids' type or the threads", {
  data <- sites(30, blocks = 3)
  arms <- function(data, seed = 1, ...) {
    force(data)
    set.seed(seed)
    table <- tidy(assigned(data, id, block, ...))
    table$arm[order(as.numeric(as.character(table$cluster)))]
  }
  persons <- data[rep(1:30, 1:30), ]
  persons <- persons[sample(nrow(persons)), ]
  for (balance in list(NULL, ~ x + kind)) {
    expected <- arms(data, balance = balance)
    expect_identical(arms(persons, balance = balance), expected)
    retyped <- transform(data, id = paste(id), block = factor(block, 3:1))
    expect_identical(arms(retyped, balance = balance), expected)
    expect_false(identical(arms(data, 2, balance = balance), expected))
  }
  withr::local_options(designate.threads = 1)
  expect_identical(arms(transform(data, x = 1e6 + x), balance = c("x", "kind")), expected)
})

test_that("the balance reached is that of the clusters' means", {
  drawn <- assigned(tutoring, school, balance = ~ pretest + lunch)
  means <- aggregate(tutoring[c("pretest", "lunch")], tutoring["school"], mean, na.rm = TRUE)
  arm <- tidy(drawn)$arm[match(means$school, tidy(drawn)$cluster)]
  by_arm <- sapply(split(means[-1], arm), colMeans)
  differences <- abs(by_arm[, 2] - by_arm[, 1]) / sapply(means[-1], sd)
  expect_close(drawn$constraint$balance[-1], cbind(by_arm, differences))
  expect_printed(drawn)
  expect_wording(drawn$protocol)
})

test_that("arms and shares can be given in several ways", {
  counts <- function(...) c(table(tidy(assigned(sites(12), ...))$arm))
  expect_identical(counts(arms = 3), c(control = 4L, treatment1 = 4L, treatment2 = 4L))
  expect_identical(counts(arms = 0:1, shares = c(2, 1)), c(`0` = 8L, `1` = 4L))
  expect_identical(counts(arms = c("b", "a"), shares = c(a = 0.25, b = 0.75)), c(b = 9L, a = 3L))
  expect_identical(counts(shares = c(treatment = 1, control = 2)), c(control = 8L, treatment = 4L))
  expect_identical(counts(shares = c(b = 1, a = 2)), c(b = 4L, a = 8L))
})

test_that("integer64 ids come back as such", {
  skip_if_not_installed("bit64")
  data <- sites(8, blocks = 2)
  data$id <- bit64::as.integer64("9007199254740992") + data$id
  table <- tidy(assigned(data, id, block))
  expect_identical(as.character(table$cluster), as.character(data$id[order(data$block)]))
  expect_s3_class(table$cluster, "integer64")
  expect_type(table$block, "integer")
})

test_that("blocks may be computed", {
  data <- sites(12)
  expect_identical(tidy(assigned(data, id, x > 0))$block, sort(data$x > 0))
})

test_that("ids may be local to their blocks", {
  data <- data.frame(block = rep(c("n", "s"), each = 4), id = 1:4, x = c(1:4, 4:1)^2)
  expect_refusal(assign_clusters(data, id, block))
  drawn <- assigned(data, id, block, balance = ~x, keep = 0.5, nest = TRUE)
  expect_identical(drawn$clusters, paste0(data$block, "/", data$id))
  expect_identical(rownames(kept_assignments(drawn)), drawn$clusters)
})

test_that("a constraint that ties clusters or moves their chances is reported", {
  notices <- function(...) printed(assigned(...))
  data <- data.frame(id = letters[1:12], x = c(10, 10, 1:10 / 10))
  expect_warns(assign_clusters(data, id, balance = ~x))
  data$x[2] <- 0
  expect_wording(notices(data, id, shares = c(3, 1), balance = ~x, keep = 0.3))
  expect_wording(notices(sites(8), id, balance = ~x))
  expect_no_match(notices(sites(16), id, balance = ~x, keep = 0.5), "Note")
})

test_that("codes for no answer are refused, as in a fit", {
  data <- sites(20, blocks = 2)
  draw <- function(data, ...) assign_clusters(data, id, block, ..., keep = 0.9)
  expect_no_warning(draw(data, balance = ~ x + z + kind))
  data$z[1:2] <- -99
  expect_refusal(draw(data, balance = ~z))
  expect_refusal(draw(data, balance = ~ I(z / 2)))
  data$block[1:2] <- -99
  expect_refusal(draw(data, balance = ~x))
})

test_that("what is left out is reported", {
  data <- sites(16, blocks = 2)
  expect_printed(assigned(data, id, block, balance = ~ x + block), notices = "unscored")
  expect_warns(assign_clusters(rbind(data, NA), id, block))
  expect_warns(assign_clusters(sites(5, 3), id, block))
  expect_warns(assign_clusters(sites(3), id))
  gaps <- rbind(data, transform(data[1:2, ], x = NA))
  expect_printed(assigned(gaps, id, balance = ~x), notices = "gaps")
})

test_that("bad input is refused", {
  data <- sites(12, blocks = 2)
  draw <- function(...) assign_clusters(data, id, ...)
  expect_refusal(assign_clusters(1:10))
  expect_refusal(assign_clusters(data, idd))
  expect_refusal(draw(~ block + kind))
  expect_refusal(draw(block^id))
  expect_refusal(draw(arms = c("a", "A")))
  expect_refusal(draw(arms = 1e9))
  expect_refusal(draw(shares = 0.5))
  expect_refusal(draw(shares = c(0.3, 0.3)))
  expect_refusal(draw(arms = c("a", "b"), shares = c(a = 1, c = 1)))
  expect_refusal(draw(shares = c(99, 1)))
  expect_refusal(draw(keep = 0.2))
  expect_refusal(draw(nest = TRUE))
  expect_refusal(draw(balance = ~x, keep = 0))
  expect_refusal(draw(balance = ~x, shares = c(3, 1), keep = 1e-9))
  expect_refusal(draw(balance = x))
  expect_refusal(draw(balance = ~1))
  expect_refusal(draw(block, balance = ~block))
  expect_refusal(draw(balance = ~ ifelse(id == 10, NA, x)))
  expect_refusal(draw(balance = ~ log(id - 1)))
  expect_refusal(draw(ifelse(id == 3, NA, block)))
  expect_refusal(assign_clusters(sites(5001), balance = ~x))
})

test_that("the plot shows the kept assignments apart from the rest", {
  skip_if_not_installed("ggplot2")
  drawn <- assigned(sites(12), id, balance = ~ x + z)
  bars <- ggplot2::layer_data(plot(drawn))
  expect_equal(c(rowsum(bars$count, bars$group)), c(glance(drawn)$kept, 924 - glance(drawn)$kept))
  expect_equal(ggplot2::layer_data(plot(drawn), 2)$xintercept^2, glance(drawn)$cutoff)
  expect_refusal(plot(assigned(sites(), id)))
})

test_that("the test over the kept set holds its level", {
  data <- sites(12)
  drawn <- assigned(data, id, balance = ~ x + z, keep = 0.1)
  kept <- kept_assignments(drawn)
  data$y <- 3 * data$x + data$z + rnorm(12, sd = 0.3)
  p <- apply(kept, 2, function(arm) {
    data$arm <- arm[as.character(data$id)]
    fit <- estimate_ate(y ~ arm, data, clusters = id)
    tidy(randomization_test(fit, assignments = drawn))$p.value
  })
  # Over the kept set the p-values are uniform, in steps of an assignment and its mirror image.
  expect_close(sort(p), rep(seq(2, ncol(kept), by = 2), each = 2) / ncol(kept))
})
