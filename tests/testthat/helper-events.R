# Simulated times and grades with many ties, in blocks whose shares and sizes differ. `layout` has
# each block's numbers of clusters in the arms control, a, b and so on.
event_trial <- function(layout = list(c(3, 6), c(6, 3), c(4, 4)), seed = 1) {
  set.seed(seed)
  arms <- c("control", letters)[seq_len(max(lengths(layout)))]
  block <- rep(seq_along(layout), vapply(layout, sum, 0))
  arm <- unlist(lapply(layout, function(counts) rep(arms[seq_along(counts)], counts)))
  cluster <- rep(seq_along(block), sample(6:14, length(block), TRUE) + 3 * block %% 3)
  n <- length(cluster)
  trial <- data.frame(
    cluster, block = block[cluster], arm = factor(arm[cluster], arms), x = rnorm(n),
    w = runif(n, 0.5, 2), sex = sample(c("f", "m"), n, TRUE)
  )
  level <- 0.5 * trial$x + rnorm(length(block), 0, 0.3)[cluster] - 0.3 * as.integer(trial$arm)
  event <- ceiling(10 * rexp(n, exp(level)))
  end <- sample(0:40, n, TRUE)
  trial$time <- pmin(event, end)
  trial$died <- as.numeric(event <= end)
  trial$grade <- findInterval(level + rlogis(n), c(-2, -1, 0, 1))
  trial
}

time_fit <- function(trial, ...) {
  quietly(estimate_ate(survival::Surv(time, died) ~ arm, trial, "cluster", ...))
}

win_fit <- function(trial, ...) {
  quietly(estimate_ate(grade ~ arm, trial, "cluster", scale = "win_difference", ...))
}

# A function for each measure, which fits it with any further arguments.
pseudo_fitters <- list(
  hazard = time_fit, risk = function(...) time_fit(..., horizon = 12),
  time = function(...) time_fit(..., horizon = 12.5, measure = "time"), wins = win_fit
)
