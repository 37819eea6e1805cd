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

test_that("pooling on the first estimate's df, as mice does from 3.17, warns once of `dfcom`", {
  trial <- make_trial()
  trial$late <- ifelse(trial$block == 1, trial$y, NA)
  fits <- lapply(1:3, function(k) quietly(fit_of(trial, formula = cbind(k * y, late) ~ treat)))
  pool <- function(fitlist, dfcom = df.residual(fitlist[[1]])) {
    lapply(fitlist, tidy, effects = "fixed", parametric = TRUE)
  }
  df <- df.residual(fits[[1]])
  expect_gt(df[1], df[2])
  expect_match(capture_warnings(pool(fits)), paste0("dfcom = ", df[2], ")"), fixed = TRUE)
  expect_length(capture_warnings(pool(fits)), 1)
  expect_no_warning(pool(fits, dfcom = df[2]))
})
