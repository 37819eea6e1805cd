# The two-stage procedure as published, run at each level of a grid.
least_rejecting <- function(p, grid = seq(1e-4, 1, 1e-4)) {
  levels <- p.adjust(p, "BH")
  rejected <- vapply(grid / (1 + grid), function(q) {
    levels <= q * length(p) / (length(p) - sum(levels <= q))
  }, logical(length(p)))
  apply(matrix(rejected, length(p)), 1, function(at) min(grid[at], 1))
}

test_that("sharpened q-values are the least level at which the two stages reject", {
  set.seed(1)
  cases <- c(
    list(0.03, c(0.9, 0.7), c(0, 0.02, 0.02, 1), c(rep(0.001, 8), 0.3)),
    lapply(2:15, function(n) runif(n)^4)
  )
  for (p in cases) expect_lte(max(abs(adjusted_p(p, "BKY") - least_rejecting(p))), 1.001e-4)
  expect_equal(adjusted_p(c(0.01, NA, 0.2), "BKY"), adjusted_p(c(0.01, 0.2), "BKY")[c(1, NA, 2)])
})

test_that("every function that adjusts takes BKY, and sends Westfall-Young to the test", {
  trial <- transform(make_trial(), took = treat * (w > 1))
  fit <- fit_of(trial, by = "group", p_adjust = "BKY")
  tables <- list(
    fit, contrast_effects(fit, p_adjust = "BKY"), randomization_test(fit, 200, p_adjust = "BKY"),
    estimate_cace(cbind(y, x1) ~ treat, trial, took, cluster, p_adjust = "BKY")
  )
  for (table in lapply(tables, tidy)) {
    expect_close(table$adj.p.value, adjusted_p(table$p.value, "BKY"))
  }
  expect_printed(fit)
  expect_refusal(fit_of(trial, p_adjust = "westfall-young"))
  expect_refusal(tidy(fit, p_adjust = "westfall-young"))
  expect_refusal(contrast_effects(fit, p_adjust = "westfall-young"))
  expect_null(tidy(fit, p_adjust = "none")$adj.p.value)
})
