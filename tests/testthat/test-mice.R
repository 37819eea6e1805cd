test_that("mice pools by Rubin's rules on the clusters' df, and keeps subgroups apart", {
  skip_if_not_installed("mice")
  trial <- make_trial(sizes = 15:25)
  fits <- replicate(5, simplify = FALSE, {
    trial$y[1:60] <- sample(trial$y, 60)
    fit_of(trial, formula = cbind(y, y + x1) ~ treat, by = ~ w > 1.5)
  })
  pooled <- summary(mice::pool(fits))
  expect_identical(as.character(pooled$term), names(coef(fits[[1]])))
  estimates <- vapply(fits, coef, numeric(4))
  between <- 1.2 * apply(estimates, 1, var)
  total <- rowMeans(vapply(fits, function(fit) diag(vcov(fit)), numeric(4))) + between
  # Barnard and Rubin's df, from the 14 that 20 clusters in 3 blocks leave.
  observed <- 14 * 15 / 17 * (1 - between / total)
  expect_close(pooled$estimate, rowMeans(estimates))
  expect_close(pooled$std.error, sqrt(total))
  expect_close(pooled$df, 1 / ((between / total)^2 / 4 + 1 / observed))
})
