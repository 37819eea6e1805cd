# The covariance of one cluster's period means.
period_covariance <- function(periods, size, icc, r, decay = FALSE, r_person = 0) {
  distance <- abs(outer(seq_len(periods), seq_len(periods), `-`))
  icc * r^(if (decay) distance else distance > 0) + (1 - icc) * r_person^(distance > 0) / size
}

test_that("the mixed model's standard error is Hussey and Hughes's", {
  hussey_hughes <- function(x, size, icc) {
    noise <- (1 - icc) / size
    m <- nrow(x)
    t <- ncol(x)
    u <- sum(x)
    w <- sum(colSums(x)^2)
    v <- sum(rowSums(x)^2)
    sqrt(m * noise * (noise + t * icc) /
           ((m * u - w) * noise + (u^2 + m * t * u - t * w - m * v) * icc))
  }
  schedules <- list(stepped_wedge(4), stepped_wedge(3, before = 2, between = 2), crossover(3))
  for (schedule in schedules) {
    for (each in c(2, 6000)) {
      plan <- detectable_effect(
        clusters = each * nrow(schedule), size = 20, icc = 0.05, schedule = schedule,
        autocorrelation = 1, model = "mixed"
      )
      rows <- schedule[rep(seq_len(nrow(schedule)), each), ]
      expect_equal(plan$std.error, hussey_hughes(rows, 20, 0.05), tolerance = 1e-8)
    }
  }
})

test_that("within periods, a schedule with gaps has the variance of the pooled contrasts", {
  schedule <- rbind(c(1, 1, NA, 1), c(0, NA, 1, 1), c(0, 0, 0, 1), c(NA, 1, 0, 1))
  rows <- schedule[rep(1:4, 3), 1:3]
  weights <- apply(rows, 2, function(z) {
    ifelse(is.na(z), 0, ifelse(z == 1, 1 / sum(z %in% 1), -1 / sum(z %in% 0))) * sum(!is.na(z))
  }) / sum(!is.na(rows))
  for (decay in c(FALSE, TRUE)) {
    plan <- detectable_effect(
      clusters = 12, size = 15, icc = 0.1, schedule = schedule, autocorrelation = 0.6,
      decay = decay, person_autocorrelation = 0.4
    )
    covariance <- period_covariance(3, 15, 0.1, 0.6, decay, 0.4)
    expect_equal(plan$std.error^2, sum(weights * weights %*% covariance))
  }
})

test_that("a baseline round gives the variance of ANCOVA, and a crossover that of differences", {
  covariance <- period_covariance(2, 25, 0.1, 0.7, r_person = 0.5)
  planned <- function(schedule) {
    detectable_effect(
      clusters = 200, size = 25, icc = 0.1, schedule = schedule, autocorrelation = 0.7,
      person_autocorrelation = 0.5
    )
  }
  ancova <- planned(rbind(c(0, 0), c(0, 1)))
  expect_equal(ancova$std.error^2, covariance[1] * (1 - cov2cor(covariance)[2]^2) * 4 / 200)
  expect_true(ancova$df > 193 && ancova$df < 198)
  crossed <- planned(crossover())
  expect_equal(crossed$std.error^2, 2 * (covariance[1] - covariance[2]) / 200)
  expect_equal(crossed$df, 198)
})

test_that("a schedule of one period is the parallel trial, binary outcomes and covariates too", {
  values <- list(
    clusters = 12, size = 30, icc = 0.1, covariates = 2, r2_between = 0.3, r2_within = 0.2,
    control_risk = 0.3, scale = "ratio", effect = 0.6
  )
  expect_same_plans <- function(values, columns) {
    expect_close(
      do.call(detectable_effect, c(values, list(schedule = rbind(0, 1))))[columns],
      do.call(detectable_effect, values)[columns]
    )
  }
  # Only the parallel plan samples covariates and allows for arms whose variances differ.
  expect_same_plans(values, "std.error")
  expect_same_plans(replace(values, "covariates", 0), c("std.error", "df"))
  expect_same_plans(list(clusters = 12, size = 30, icc = 0.1, effect = 0.6), power_columns)
  values[c("covariates", "clusters")] <- list(0, 30)
  expect_equal(
    do.call(detectable_effect, c(values, list(schedule = rbind(0, 0, 1))))$std.error,
    do.call(detectable_effect, c(values, treated = 1 / 3))$std.error
  )
})

test_that("required_clusters() gives the fewest that fill the sequences, whatever the seed", {
  values <- list(effect = 0.3, size = 20, icc = 0.05, schedule = stepped_wedge(3), blocks = 2)
  set.seed(1)
  needed <- do.call(required_clusters, values)
  expect_equal(needed$clusters %% 6, 0)
  set.seed(2)
  power <- do.call(detectable_effect, c(values, list(clusters = needed$clusters - c(6, 0))))$power
  expect_lt(power[1], 0.8)
  expect_gte(power[2], 0.8)
  expect_identical(power[2], needed$power)
  expect_null(needed[["treated"]])
})

test_that("a scheduled plan's paragraph and plots are for its schedule", {
  plan <- required_clusters(
    effect = 0.3, size = 20, icc = 0.05, schedule = stepped_wedge(3, transition = 1),
    model = "mixed", decay = TRUE, autocorrelation = 0.85
  )
  paragraph <- protocol_text(plan)
  expect_match(paragraph, paste0("3 sequences (", plan$clusters / 3, " in each)"), fixed = TRUE)
  expect_wording(paragraph)
  expect_match(paragraph, format(plan$clusters * 20 * 4, big.mark = ","), fixed = TRUE)
  cohort <- detectable_effect(
    clusters = 8, size = 20, icc = 0.05, schedule = crossover(), person_autocorrelation = 0.45
  )
  expect_wording(protocol_text(cohort))
  skip_if_not_installed("ggplot2")
  curve <- plot(plan, against = "clusters")$data
  expect_equal(curve$power[curve$clusters == plan$clusters], plan$power)
  curve <- plot(plan)$data
  expect_equal(approx(curve$effect, curve$power, 0.3)$y, plan$power, tolerance = 1e-3)
})

test_that("what does not go with a schedule, or without one, is refused", {
  planned <- function(clusters = 12, ...) {
    detectable_effect(clusters = clusters, size = 20, icc = 0.1, ...)
  }
  wedge <- stepped_wedge(4)
  expect_refusal(planned(autocorrelation = 0.5))
  expect_refusal(planned(model = "mixed", decay = TRUE))
  expect_refusal(planned(schedule = wedge, treated = 0.3))
  expect_refusal(planned(schedule = wedge, block_sd = 1))
  expect_refusal(planned(schedule = wedge, blocks = 4))
  expect_refusal(planned(schedule = wedge, block_size = 6))
  expect_refusal(planned(schedule = wedge, model = "hajek"))
  expect_refusal(planned(schedule = wedge, autocorrelation = 1.2))
  expect_refusal(planned(schedule = wedge, autocorrelation = 1, person_autocorrelation = 1))
  expect_refusal(planned(schedule = crossover(200)))
  expect_printed(planned(10, schedule = wedge, model = "mixed"))
})

test_that("assign_clusters() deals out a schedule's sequences, with or without a constraint", {
  sites <- data.frame(site = 1:12, region = rep(1:2, each = 6), x = c(1:11, 20))
  wedge <- stepped_wedge(3)
  drawn <- assign_clusters(sites, site, region, schedule = wedge, seed = 1)
  expect_equal(as.vector(table(tidy(drawn)[c("block", "sequence")])), rep(2, 6))
  expect_named(tidy(drawn, own_names = TRUE), c("site", "region", "arm", "sequence"))
  expect_wording(protocol_text(drawn))

  balanced <- suppressWarnings(
    assign_clusters(sites, site, region, schedule = wedge, balance = ~x, seed = 1)
  )
  centred <- (sites$x - ave(sites$x, sites$region)) / sd(sites$x)
  expect_equal(glance(balanced)$score, sum(rowsum(centred, tidy(balanced)$sequence)^2))
  expect_equal(glance(balanced)$possible, 90^2)
  # Relabelling the sequences keeps a score, so every cluster keeps its chance of each.
  expect_equal(unname(rowMeans(kept_assignments(balanced) == "1")), rep(1 / 3, 12))

  expect_no_warning(assign_clusters(sites, site, schedule = stepped_wedge(12)))
  expect_warns(
    assign_clusters(transform(sites, region = pmin(site, 2)), site, region, schedule = wedge)
  )
  expect_refusal(assign_clusters(sites, site, schedule = stepped_wedge(13)))
  expect_refusal(assign_clusters(sites, site, schedule = wedge, arms = 3))
  expect_refusal(assign_clusters(sites, site, schedule = stepped_wedge(12), balance = ~x))
})

test_that("an earlier fit with periods gives its schedule, its model and its planning values", {
  withr::local_seed(1)
  trial <- simulate_trial(
    clusters = 900, size = 10, icc = 0.2, schedule = stepped_wedge(3), autocorrelation = 0.6
  )
  trial$y <- 5 * trial$y
  fit <- estimate_ate(y ~ treatment, trial, cluster, periods = period, model = "mixed")
  plan <- required_clusters(fit, effect = 1)
  sizes <- table(trial$cluster) / 4
  expect_close(c(plan$size, plan$size_cv), c(mean(sizes), sd(sizes) / mean(sizes)))
  expect_lt(max(abs(c(plan$icc, plan$autocorrelation, plan$sd / 5) - c(0.2, 0.6, 1))), 0.03)
  by_hand <- do.call(required_clusters, c(
    plan[c("effect", "size", "size_cv", "icc", "sd", "autocorrelation")],
    list(schedule = stepped_wedge(3), model = "mixed")
  ))
  expect_equal(plan[c("clusters", "power")], by_hand[c("clusters", "power")])
  expect_printed(plan)
  expect_lt(abs(detectable_effect(fit, clusters = 900)$std.error / tidy(fit)$std.error - 1), 0.06)

  other <- required_clusters(fit, effect = 1, schedule = crossover(), model = "auto")
  expect_equal(other$icc, plan$icc)
  expect_equal(other$clusters %% 2, 0)
})
