# The benchmark's simulated trials.

# Shuffled rows with normal covariates. The arms take turns among each block's clusters.
make_trial <- function(rows, clusters, blocks, covariates = 0) {
  cluster <- sample(rep_len(seq_len(clusters), rows))
  trial <- data.frame(
    cluster = cluster, block = (cluster - 1L) %% as.integer(blocks) + 1L,
    arm = ((cluster - 1L) %/% as.integer(blocks)) %% 2L
  )
  trial$y <- 0.2 * trial$arm + rnorm(clusters, sd = 0.4)[cluster] + rnorm(rows)
  for (name in sprintf("x%d", seq_len(covariates))) {
    trial[[name]] <- rnorm(rows) + rnorm(clusters, sd = 0.3)[cluster]
    trial$y <- trial$y + 0.1 * trial[[name]]
  }
  trial
}

# A stepped wedge, whose clusters start one step after another once the baseline periods are over.
make_wedge <- function(clusters, periods, baseline, steps, persons = 1) {
  trial <- expand.grid(cluster = rep(seq_len(clusters), persons), period = seq_len(periods))
  trial$arm <- as.integer(trial$period > baseline + trial$cluster %% steps)
  level <- rnorm(clusters, sd = 0.4)[trial$cluster]
  trial$y <- 0.2 * trial$arm + trial$period / periods + level + rnorm(nrow(trial))
  trial
}

with_weights <- function(trial) {
  trial$w <- runif(nrow(trial), 0.5, 2)
  trial
}

with_category <- function(trial, levels) {
  trial$category <- factor(sample(levels, nrow(trial), replace = TRUE))
  trial
}

with_outcomes <- function(trial, count) {
  for (name in paste0("y", seq_len(count))) trial[[name]] <- trial$y + rnorm(nrow(trial))
  trial
}

# About a fifth of the outcomes are lost, and more of them where the first covariate is high.
with_losses <- function(trial) {
  trial$y[runif(nrow(trial)) < plogis(-1.45 + 0.5 * trial$x1)] <- NA
  trial
}

with_times <- function(trial) {
  onset <- rexp(nrow(trial), exp(trial$y / 2))
  data.frame(trial[c("cluster", "arm")], time = pmin(onset, 1), event = onset < 1)
}
