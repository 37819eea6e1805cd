# Simulated trials with lost outcomes, and response weights worked out with dense matrices.

lost_trial <- function(layout = list(c(3, 5), c(6, 3), c(4, 4)), make = make_trial, ...) {
  trial <- make(layout, sizes = 8:16, ...)
  n <- nrow(trial)
  trial$full <- trial$y
  trial$v1 <- trial$y + rnorm(n)
  trial$v2 <- trial$y + rnorm(n)
  gone <- runif(n) < plogis(-1.5 + 0.4 * trial$v1 - 0.3 * trial$block)
  is.na(trial$y) <- gone
  is.na(trial$v2) <- gone & runif(n) < 0.5 | runif(n) < 0.05
  trial$interim <- trial$v1
  is.na(trial$v1) <- is.na(trial$v2) & gone & runif(n) < 0.5 | runif(n) < 0.05
  trial
}

# One wave of losses. `cells` has a column for each block, and `ridge` applies to `z` alone.
dense_wave <- function(z, cells, shares, seen, ridge) {
  z <- scale(z[, apply(z, 2, sd) > 0, drop = FALSE])
  lossy <- colSums(cells[!seen, , drop = FALSE]) > 0
  penalty <- diag(rep(c(0, ridge), c(sum(lossy), ncol(z))), sum(lossy) + ncol(z))
  stands_in <- seen & rowSums(cells[, lossy, drop = FALSE]) > 0
  z <- cbind(cells[, lossy, drop = FALSE], z)
  slopes <- numeric(ncol(z))
  for (step in 1:40) {
    odds <- exp(drop(z %*% slopes)) * stands_in
    hessian <- crossprod(z, z * shares * odds) + penalty
    slopes <- slopes - solve(hessian, crossprod(z, shares * (odds - !seen)) + penalty %*% slopes)
  }
  list(odds = odds, complete = function(y) {
    y[!seen] <- 0
    fitted <- drop(z %*% solve(hessian, crossprod(z, shares * odds * y)))
    fitted + seen * (1 + odds) * (y - fitted)
  })
}

# One arm's outcomes at the last of the visits in the columns of `y`, with their `weights`.
dense_arm <- function(y, z, block, shares) {
  cells <- outer(block, unique(block), `==`)
  entering <- rep(TRUE, nrow(y))
  weights <- rep(1, nrow(y))
  waves <- list()
  for (k in seq_len(ncol(y))) {
    stays <- rowSums(!is.na(y[, k:ncol(y), drop = FALSE])) > 0
    if (any(entering & !stays)) {
      wave <- dense_wave(
        z[entering, , drop = FALSE], cells[entering, , drop = FALSE], (shares * weights)[entering],
        stays[entering], 1 / nrow(y)
      )
      waves <- c(list(c(wave, list(rows = entering))), waves)
      weights[entering] <- weights[entering] * (1 + wave$odds) * stays[entering]
    }
    z <- cbind(z, replace(y[, k], is.na(y[, k]), mean(y[, k], na.rm = TRUE)), is.na(y[, k]))
    entering <- stays
  }
  outcome <- y[, ncol(y)]
  for (wave in waves) outcome[wave$rows] <- wave$complete(outcome[wave$rows])
  structure(outcome, weights = weights)
}

# The trial with `y` for everyone, and each person's response `weight`, in the interacted model.
dense_completed <- function(trial, visits, predictors, w = rep(1, nrow(trial))) {
  shares <- w / ave(
    w, trial$block, trial$treat, FUN = sum
  ) * ave(w, trial$block, FUN = sum) / sum(w)
  z <- stats::model.matrix(predictors, trial)[, -1, drop = FALSE]
  y <- as.matrix(trial[visits])
  for (arm in 0:1) {
    own <- trial$treat == arm
    made <- dense_arm(y[own, , drop = FALSE], z[own, , drop = FALSE], trial$block[own], shares[own])
    trial[own, c("y", "weight")] <- list(as.vector(made), attr(made, "weights"))
  }
  trial
}
