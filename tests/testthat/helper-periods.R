# Simulated trials over time, and their analysis with every matrix written out.

wedge_rows <- rbind(c(0, 1, 1, 1), c(0, 0, 1, 1), c(0, 0, 0, 1))

# `sequences` lists each block's clusters by their rows of `schedule`. `gaps` is the number of
# cluster-periods that are lost at random.
make_periods <- function(schedule = wedge_rows, sequences = list(rep(1:3, 2), rep(1:3, c(2, 3, 2))),
                         sizes = 3:9, gaps = 0, seed = 1) {
  withr::local_seed(seed)
  clusters <- data.frame(
    block = rep(seq_along(sequences), lengths(sequences)), sequence = unlist(sequences)
  )
  clusters$cluster <- seq_len(nrow(clusters))
  clusters$level <- rnorm(nrow(clusters), sd = 0.6)
  units <- merge(clusters, data.frame(period = seq_len(ncol(schedule))))
  units$treat <- schedule[cbind(units$sequence, units$period)]
  units$level <- units$level + rnorm(nrow(units), sd = 0.3)
  units <- units[sample(nrow(units), nrow(units) - gaps), ]
  rows <- units[rep(seq_len(nrow(units)), sample(sizes, nrow(units), TRUE)), ]
  rows$x <- rnorm(nrow(rows)) + cos(rows$cluster + rows$period)
  rows$w <- runif(nrow(rows), 0.5, 2)
  rows$y <- 8 + sin(rows$period * rows$block) + rows$level + 0.5 * rows$x +
    0.3 * rows$period * (rows$treat %in% 1) + rnorm(nrow(rows))
  rows$sex <- sample(c("f", "m"), nrow(rows), TRUE)
  rows[sample(nrow(rows)), ]
}

periods_fit <- function(data, ..., formula = y ~ treat, blocks = "block") {
  quietly(estimate_ate(formula, data, "cluster", {{ blocks }}, periods = "period", ...))
}

# The rows in the strata that hold both conditions, with each cluster's baseline as `base`.
compared_rows <- function(data, weights = rep(1, nrow(data))) {
  data$weight <- weights
  first <- ave(ifelse(data$treat == 1, data$period, Inf), data$block, FUN = min)
  clusters <- function(...) ave(data$cluster, ..., FUN = function(ids) length(unique(ids)))
  well_seen <- clusters(data$block, data$period) > 0.75 * clusters(data$block)
  before <- data$weight * (data$period < first & well_seen)
  mean_by <- function(y, w, ...) ave(w * y, ..., FUN = sum) / ave(w, ..., FUN = sum)
  base <- mean_by(data$y - mean_by(data$y, weights, data$block, data$period), before, data$cluster)
  data$base <- replace(base, is.na(base), 0)
  data[ave(data$treat, data$block, data$period, FUN = function(z) length(unique(z))) == 2, ]
}

# One row for each cluster-period, with its total `weight` and its weighted means.
unit_means <- function(rows) {
  unit <- factor(paste(rows$cluster, rows$period))
  units <- rows[match(levels(unit), unit), ]
  units$weight <- as.vector(rowsum(rows$weight, unit))
  for (name in c("x", "y")) {
    units[[name]] <- as.vector(rowsum(rows$weight * rows[[name]], unit)) / units$weight
  }
  units$stratum <- factor(paste(units$block, units$period))
  units
}

# The estimate, calibrated error and df of `treat`, with slopes fitted to the persons, after a
# random intercept whose variance is `ratio` times the persons'.
dense_over_time <- function(rows, covariates, ratio = 0) {
  units <- unit_means(rows)
  w <- units$weight
  same <- outer(units$cluster, units$cluster, "==")
  total <- drop(same %*% w)
  q <- diag(nrow(units)) - (1 - 1 / sqrt(1 + ratio * total)) / total * t(t(same) * w)
  design <- q %*% model.matrix(~ 0 + treat + stratum, units)
  solver <- solve(crossprod(design, w * design), t(w * design))
  m <- diag(nrow(units)) - design %*% solver
  columns <- c(covariates, "y")
  own <- match(paste(rows$cluster, rows$period), paste(units$cluster, units$period))
  inside <- as.matrix(rows[columns]) - as.matrix(units[columns])[own, ]
  within <- crossprod(inside, rows$weight * inside)
  x <- q %*% as.matrix(units[covariates])
  y <- q %*% units$y
  inverse <- solve(crossprod(x, w * m %*% x) + within[covariates, covariates])
  u <- y - x %*% inverse %*% (crossprod(x, w * m %*% y) + within[covariates, "y"])
  a <- diag(nrow(units)) - x %*% inverse %*% crossprod(x, w * m)
  through <- drop(solver[1, ] %*% a)
  g <- t(vapply(unique(units$cluster), FUN.VALUE = w, function(cluster) {
    j <- units$cluster == cluster
    spectrum <- eigen(tcrossprod((m %*% a)[j, , drop = FALSE]), symmetric = TRUE)
    root <- ifelse(spectrum$values > 1e-10, 1 / sqrt(abs(spectrum$values)), 0)
    drop(through[j] %*% spectrum$vectors %*% (root * t(spectrum$vectors)) %*% m[j, , drop = FALSE])
  }))
  b <- tcrossprod(g %*% a)
  c(sum(solver[1, ] * u), sqrt(sum((g %*% u)^2)), sum(diag(b))^2 / sum(b^2))
}

# clubSandwich's estimate, CR2 error and df for a combination of a regression's coefficients.
club_numbers <- function(model, units, contrast) {
  row <- replace(0 * coef(model), names(contrast), contrast)
  covariance <- clubSandwich::vcovCR(model, units$cluster, type = "CR2")
  test <- clubSandwich::Wald_test(model, rbind(row), covariance, test = "HTZ")
  c(sum(row * coef(model)), sqrt(drop(row %*% as.matrix(covariance) %*% row)), test$df_denom)
}
