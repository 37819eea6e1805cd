# The methods, computed literally: lm() on all rows, and full m x m and n x n matrices.

dense_weights <- function(data, weights, estimand) {
  w <- if (is.null(weights)) rep(1, nrow(data)) else data[[weights]]
  if (estimand == "individual") w else w / ave(w, data[[estimand]], FUN = sum)
}

# The covariates less the blocks' means over all arms, averaged as the model weights the blocks.
dense_centred <- function(data, covariates, weights, estimand, model, slopes) {
  w <- dense_weights(data, weights, estimand)
  x <- stats::model.matrix(covariates, data)[, -1, drop = FALSE]
  if (slopes == "block") {
    return(x - apply(w * x, 2, ave, data$block) / ave(w, data$block))
  }
  if (model == "restricted") {
    in_arm <- function(arm) ave(w * (data$treat %in% arm), data$block, FUN = sum)
    total <- in_arm(0:1)
    w <- w / ave(w, data$block, FUN = sum) * in_arm(0) * in_arm(1) / total /
      if (estimand == "block") total else 1
  }
  sweep(x, 2, colSums(w * x) / sum(w))
}

# Rescales the weights and reduces the rows to what the formulas use.
# Rows whose `treat` is NA are of other arms, and count only towards their blocks.
dense_setup <- function(data, covariates, weights, estimand, model, aggregate, slopes) {
  assigned <- as.vector(tapply(data$cluster, data$block, function(ids) length(unique(ids))))
  x <- dense_centred(data, covariates, weights, estimand, model, slopes)
  if (estimand == "block" || model == "restricted") {
    x <- x[!is.na(data$treat), , drop = FALSE]
    data <- data[!is.na(data$treat), ]
  }
  w <- dense_weights(data, weights, estimand)
  x[abs(x) < 1e-12] <- 0
  if (slopes == "arm") x <- cbind(data$treat * x, (1 - data$treat) * x)
  whole <- list(
    assigned = assigned, weight = as.vector(tapply(w, data$block, sum)),
    count = as.vector(tapply(data$cluster, data$block, function(ids) length(unique(ids))))
  )
  own <- !is.na(data$treat)
  data <- data[own, ]
  w <- w[own]
  x <- x[own, , drop = FALSE]
  cluster <- match(data$cluster, sort(unique(data$cluster)))
  first <- match(seq_len(max(cluster)), cluster)
  s <- list(
    w = as.vector(rowsum(w, cluster)), block = factor(data$block[first]), treat = data$treat[first]
  )
  s$whole <- whole
  s$row_weights <- w
  # A column `stands_for` has the rows that each was assigned with, per row analysed.
  s$restored <- s$w * if (is.null(data$stands_for)) 1 else data$stands_for[first]
  if (estimand == "block") {
    s$restored <- s$restored / ave(s$restored, s$block, FUN = sum)
  }
  s$y <- as.vector(rowsum(w * data$y, cluster)) / s$w
  s$rows <- list(w = w, x = x, y = data$y, cluster = cluster)
  means <- rowsum(w * x, cluster) / s$w
  if (aggregate) s$rows <- list(w = s$w, x = means, y = s$y, cluster = seq_along(first))
  in_block <- outer(s$block, levels(s$block), "==") + 0
  s$centred <- s$treat - ave(s$w * s$treat, s$block) / ave(s$w, s$block)
  s$terms <- cbind(in_block, if (model == "interacted") in_block * s$centred else s$centred)
  s$in_block <- in_block
  if (slopes == "block") {
    spread <- function(x, blocks) {
      do.call(cbind, lapply(seq_len(ncol(blocks)), function(b) x * blocks[, b]))
    }
    s$rows$x <- spread(s$rows$x, in_block[s$rows$cluster, , drop = FALSE])
    means <- spread(means, in_block)
  }
  s$design <- cbind(s$terms[s$rows$cluster, , drop = FALSE], s$rows$x)
  fit <- stats::lm.wfit(s$design, s$rows$y, s$rows$w)
  gamma <- fit$coefficients[-seq_len(ncol(s$terms))]
  s$kept <- !is.na(gamma)
  s$design <- s$design[, !is.na(fit$coefficients), drop = FALSE]
  s$row_residuals <- fit$residuals
  s$gamma <- unname(gamma)
  s$x <- means[, s$kept, drop = FALSE]
  s$u <- as.vector(s$y - s$x %*% gamma[s$kept])
  s$sweep <- diag(length(s$w)) - s$terms %*% solve(
    crossprod(s$terms, s$w * s$terms), t(s$w * s$terms), tol = 0
  )
  s$deviations <- sqrt(s$rows$w) *
    (s$rows$x[, s$kept, drop = FALSE] - s$x[s$rows$cluster, , drop = FALSE])
  s$within <- crossprod(s$deviations)
  dense_cells(s)
}

dense_cells <- function(s) {
  s$cell <- interaction(s$block, s$treat)
  s$sign <- 2 * s$treat - 1
  s$in_cell <- ave(s$w, s$cell, FUN = length)
  s$cell_weight <- ave(s$w, s$cell, FUN = sum)
  s$share <- s$whole$weight / sum(s$whole$weight)
  s$block_weight <- as.vector(tapply(s$w, s$block, sum))
  s$small <- as.vector(tapply(s$in_cell, s$block, min) == 1)
  s$size <- as.vector(table(s$block))
  s$own <- s$in_block * s$sign * s$w / s$cell_weight
  restoring <- ave(s$restored, s$cell, FUN = sum) / s$cell_weight * sum(s$w) / sum(s$restored)
  s$inflated <- s$w * restoring * s$whole$count[s$block] / s$in_cell
  s
}

dense_coefficients <- function(s, model) {
  switch(model,
    interacted = as.vector(s$own %*% s$share),
    restricted = s$w * s$centred / sum(s$w * s$centred^2),
    hajek = s$sign * s$inflated / ave(s$inflated, s$treat, FUN = sum)
  )
}

dense_icc <- function(s) {
  centred <- stats::lm.wfit(s$in_block, s$x, s$w)$residuals
  between <- crossprod(sqrt(s$w) * centred)
  solve(between + s$within, between)
}

# The variance and df of each block's effect. `charged` is v* for each block.
dense_block_design <- function(s, charged, pool_weight, bound, collinearity) {
  e <- s$u - ave(s$w * s$u, s$cell) / ave(s$w, s$cell)
  denominator <- s$in_cell - charged[s$block] * s$cell_weight / pool_weight[s$block] - 1
  s2 <- tapply((s$w * e / (s$cell_weight / s$in_cell))^2 / denominator, list(s$block, s$treat), sum)
  s2[tapply(denominator, list(s$block, s$treat), min) <= 1e-9] <- NA
  variance <- rowSums(s2 / table(s$block, s$treat))
  if (bound) variance <- variance - (sqrt(s2[, 2]) - sqrt(s2[, 1]))^2 / s$whole$assigned
  if (collinearity) {
    variance <- variance * vapply(seq_along(s$size) + length(s$size), function(k) {
      left <- stats::lm.wfit(s$design[, -k, drop = FALSE], s$design[, k], s$rows$w)$residuals
      sum(s$rows$w * s$design[, k]^2) / sum(s$rows$w * left^2)
    }, 0)
  }
  list(variance = unname(variance), df = s$size - 2 - charged * s$block_weight / pool_weight)
}

dense_interacted <- function(s, charged, slopes, bound, collinearity) {
  pool_weight <- if (slopes == "block") s$block_weight else rep(sum(s$w), length(s$size))
  blocks <- dense_block_design(s, charged, pool_weight, bound, collinearity)
  large <- !s$small
  variance <- sum((s$share^2 * blocks$variance)[large])
  df <- sum(s$size[large] - 2) - if (slopes == "block") sum(charged[large]) else charged[1]
  effects <- as.vector(crossprod(s$own, s$u))
  k <- sum(s$small)
  if (k > 1) variance <- variance + k * stats::var((s$share * effects)[s$small])
  if (k == 1) {
    others <- stats::weighted.mean(effects[large], s$share[large])
    variance <- variance + (s$share[s$small] * (effects[s$small] - others))^2
  }
  list(variance = variance, df = df + if (k > 0) max(1, k - 1) else 0, blocks = blocks)
}

dense_hajek <- function(s, charged) {
  arm_mean <- ave(s$inflated * s$u, s$treat) / ave(s$inflated, s$treat)
  g <- s$inflated * s$in_cell * (s$u - arm_mean)
  by_cell <- function(f) tapply(g, list(s$block, s$treat), f)
  means <- by_cell(mean)
  nu <- ifelse(s$small, (means[, 2] - means[, 1])^2, rowSums(by_cell(stats::var) / by_cell(length)))
  units <- sum(ifelse(s$small, 1, s$size - 2))
  list(
    variance = sum(nu) / sum(s$whole$weight)^2 * units / (units - charged),
    df = units - charged - any(s$small)
  )
}

dense_design <- function(s, a, model, slopes, covariate_df, bound, collinearity) {
  h <- length(s$size)
  per_column <- if (identical(covariate_df, "icc") && any(s$kept)) {
    diag(dense_icc(s))
  } else {
    rep(1, sum(s$kept))
  }
  owner <- factor(rep(seq_len(h), each = length(s$kept) / h)[s$kept], seq_len(h))
  charged <- if (slopes == "block") {
    as.vector(tapply(per_column, owner, sum, default = 0))
  } else {
    sum(per_column)
  }
  charged <- rep_len(if (is.numeric(covariate_df)) covariate_df else charged, h)
  df <- length(s$w) - h - charged[1] - 1
  switch(model,
    interacted = dense_interacted(s, charged, slopes, bound, collinearity),
    restricted = list(variance = length(s$w) / df * sum((a * s$sweep %*% s$u)^2), df = df),
    hajek = dense_hajek(s, charged[1])
  )
}

# The rows of L, and which clusters each unit holds.
dense_units <- function(s, a, model) {
  m <- length(s$w)
  if (model != "hajek") {
    return(list(map = s$sweep, holds = diag(m)))
  }
  e <- a * (diag(m) - outer(s$treat, s$treat, "==") * rep(abs(a), each = m))
  in_small <- s$small[s$block]
  centred <- (diag(m) - outer(s$cell, s$cell, "==") / s$in_cell) %*% e
  blocks <- t(s$in_block[, s$small, drop = FALSE])
  list(
    map = rbind(blocks %*% e, centred[!in_small, , drop = FALSE]),
    holds = rbind(blocks, diag(m)[!in_small, , drop = FALSE])
  )
}

dense_calibrated <- function(s, a, units) {
  adjust <- diag(length(s$w))
  if (any(s$kept)) {
    # QR, because the normal equations' rounding can pass for a residual.
    swept <- sqrt(s$w) * s$sweep
    adjust <- adjust - s$x %*% qr.coef(
      qr(rbind(swept %*% s$x, s$deviations), LAPACK = TRUE),
      rbind(swept, matrix(0, nrow(s$deviations), ncol(swept)))
    )
  }
  b <- tcrossprod(units$map %*% adjust)
  coefficients <- as.vector(crossprod(adjust, a))
  seen <- diag(b) > 1e-19 * rowSums(units$map^2) & diag(b) > 1e-26
  k <- ifelse(seen, units$holds %*% coefficients^2 / diag(b), 0)
  residuals <- as.vector(units$map %*% s$u)
  list(
    variance = sum(k * residuals^2), df = sum(k * diag(b))^2 / sum(outer(k, k) * b^2),
    seen = sum(k * diag(b)) / sum(coefficients^2),
    scores = if (length(k) == length(a)) sign(coefficients) * sqrt(k) * residuals
  )
}

# `target` picks a combination of the regression's treatment coefficients.
dense_sandwich <- function(s, target, se_type) {
  x <- s$design
  n <- nrow(x)
  m <- length(s$w)
  solver <- qr.coef(qr(sqrt(s$rows$w) * x), diag(sqrt(s$rows$w), n))
  coefficients <- as.vector(
    crossprod(solver[length(s$size) + seq_along(target), , drop = FALSE], target)
  )
  residual_maker <- diag(n) - x %*% solver
  adjusted <- vapply(seq_len(m), function(j) {
    rows <- s$rows$cluster == j
    own <- coefficients[rows]
    if (se_type == "CR2") {
      parts <- svd(residual_maker[rows, , drop = FALSE], nv = 0)
      own <- parts$u %*% (ifelse(parts$d > 1e-9, 1 / parts$d, 0) * crossprod(parts$u, own))
    }
    replace(numeric(n), rows, own)
  }, numeric(n))
  g <- crossprod(crossprod(residual_maker, adjusted))
  factor <- if (se_type == "CR1") m / (m - 1) * (n - 1) / (n - ncol(x)) else 1
  scores <- sqrt(factor) * as.vector(crossprod(adjusted, s$row_residuals))
  list(
    variance = sum(scores^2), df = if (se_type == "CR2") sum(diag(g))^2 / sum(g^2) else m - 1,
    scores = scores
  )
}

dense_fit <- function(data, covariates = ~1, weights = NULL, estimand = "individual",
                      model = "interacted", se_type = "design", aggregate = FALSE,
                      slopes = "common",
                      covariate_df = NULL, collinearity = FALSE, bound = FALSE,
                      scale = "difference") {
  s <- dense_setup(data, covariates, weights, estimand, model, aggregate, slopes)
  a <- dense_coefficients(s, model)
  estimate <- sum(a * s$u)
  if (scale != "difference") {
    link <- stats::make.link(c(ratio = "log", odds_ratio = "logit")[[scale]])
    means <- as.vector(tapply(abs(a) * s$u, s$treat, sum))
    estimate <- diff(link$linkfun(means))
    s$u <- (s$u - means[s$treat + 1]) / link$mu.eta(link$linkfun(means))[s$treat + 1]
  }
  result <- switch(se_type,
    design = dense_design(s, a, model, slopes, covariate_df, bound, collinearity),
    calibrated = dense_calibrated(s, a, dense_units(s, a, model)),
    dense_sandwich(s, if (model == "interacted") s$share else 1, se_type)
  )
  if (se_type == "calibrated") {
    if (result$seen < 0.95) result$variance <- result$variance / result$seen
    if (scale == "difference") {
      result$variance <- result$variance + dense_few_events(data, s$row_weights)
    }
  }
  result$numbers <- c(estimate, sqrt(abs(result$variance)), result$df)
  c(result, list(setup = s, coefficients = a))
}

expect_dense <- function(data, ..., se_type = "design") {
  expect_close(
    numbers_of(data, ..., se_type = se_type), dense_fit(data, ..., se_type = se_type)$numbers,
    label = deparse1(list(..., se_type = se_type))
  )
}

# The square of what one more event would add to the mean of each arm that has fewer than five.
dense_few_events <- function(data, w) {
  own <- !is.na(data$treat)
  y <- split(data$y[own], data$treat[own])
  if (!setequal(unlist(y), 0:1)) {
    return(0)
  }
  few <- vapply(y, function(y) min(sum(y), sum(1 - y)) < 5, NA)
  sum(tapply(w, data$treat[own], function(w) sum(w^2) / sum(w)^2)[few]^2)
}

# Calls `check` with each combination of some options.
for_each_option <- function(check, ...) {
  options <- list(...)
  picks <- expand.grid(lapply(options, seq_along))
  for (i in seq_len(nrow(picks))) do.call(check, Map(`[[`, options, picks[i, ]))
}
