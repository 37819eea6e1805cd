# Simulated trials, made here rather than by the package so that they test it independently.

# `layout` has an entry for each block: its numbers of control and of treated clusters.
make_trial <- function(layout = list(c(3, 4), c(4, 3), c(3, 3)), sizes = 3:9, seed = 1) {
  set.seed(seed)
  block <- rep(seq_along(layout), vapply(layout, sum, 0))
  treat <- unlist(lapply(layout, function(counts) sample(rep(0:1, counts))))
  m <- length(block)
  cluster <- rep(seq_len(m), sizes[sample(length(sizes), m, replace = TRUE)])
  n <- length(cluster)
  trial <- data.frame(
    block = block[cluster], cluster = cluster, treat = treat[cluster], w = runif(n, 0.3, 3),
    x1 = rnorm(n) + rnorm(m)[cluster], x2 = rnorm(m)[cluster],
    group = sample(c("a", "b", "c"), n, replace = TRUE)
  )
  trial$y <- 0.4 * trial$treat * trial$block + 0.5 * trial$x1 + rnorm(m)[cluster] + rnorm(n)
  trial[sample(n), ]
}

# Likewise with the arms "control", "A", "B" and so on, whose effects differ between blocks.
make_arms <- function(layout, ...) {
  trial <- make_trial(lapply(layout, function(counts) c(sum(counts), 0)), ...)
  arms <- unlist(lapply(layout, function(counts) sample(rep(seq_along(counts), counts))))
  trial$arm <- c("control", LETTERS)[arms[trial$cluster]]
  trial$y <- trial$y + 0.4 * (arms[trial$cluster] - 1) * trial$block
  trial
}

# The rows of the blocks that hold some arms, with `treat` for the first against the second.
two_arms <- function(trial, ...) {
  arms <- c(...)
  holds <- tapply(trial$arm, trial$block, function(found) all(arms %in% found))
  trial$treat <- c(1, 0)[match(trial$arm, arms[1:2])]
  trial[holds[as.character(trial$block)], ]
}

mixed_layout <- list(c(1, 1), c(3, 4), c(1, 2), c(4, 3), c(3, 1), c(1, 1))
lone_small_layout <- list(c(4, 4), c(1, 2), c(4, 3))
paired_layout <- rep(list(c(1, 1)), 9)

quietly <- function(expr) {
  withCallingHandlers(expr, designate_warning = function(w) invokeRestart("muffleWarning"))
}

fit_of <- function(data, ..., formula = y ~ treat, clusters = "cluster", blocks = "block") {
  estimate_ate(formula, data, clusters = clusters, blocks = blocks, ...)
}

key_numbers <- function(fit) unname(unlist(tidy(fit)[c("estimate", "std.error", "df")]))

numbers_of <- function(...) key_numbers(quietly(fit_of(...)))

# Holds each number to a relative tolerance of its own, which expect_equal() would average.
expect_close <- function(actual, expected, tolerance = 1e-8, label = NULL) {
  actual <- as.vector(unlist(actual))
  expected <- as.vector(unlist(expected))
  testthat::expect_length(actual, length(expected))
  testthat::expect_identical(is.na(actual), is.na(expected), label = label)
  error <- abs(actual - expected) / pmax(
    abs(expected), 1e-6 * max(abs(expected), 1e-300, na.rm = TRUE)
  )
  testthat::expect_lt(max(error, 0, na.rm = TRUE), tolerance, label = label)
}

# Every assignment that treats as many clusters in each block, one in each row.
all_assignments <- function(block, treat) {
  choices <- lapply(split(seq_along(block), block), function(members) {
    utils::combn(members, sum(treat[members]), simplify = FALSE)
  })
  picks <- as.matrix(expand.grid(lapply(choices, seq_along)))
  t(
    apply(
      picks, 1, function(pick) as.numeric(seq_along(block) %in% unlist(Map(`[[`, choices, pick)))
    )
  )
}

# A new assignment of a trial's clusters within its blocks.
reassigned <- function(trial, column = "treat") {
  first <- !duplicated(trial$cluster)
  arms <- ave(trial[[column]][first], trial$block[first], FUN = function(x) x[sample(length(x))])
  arms[match(trial$cluster, trial$cluster[first])]
}

rerandomizations <- as.numeric(Sys.getenv("DESIGNATE_RERANDOMIZATIONS", 400))

# Allows three Monte Carlo errors above the level.
expect_level <- function(p_values) {
  testthat::expect_lt(mean(p_values < 0.05), 0.05 + 3 * sqrt(0.05 * 0.95 / length(p_values)))
  testthat::expect_gt(mean(p_values < 0.5), 0.25)
}

# The p-value of each row of a table against its true value.
p_against <- function(table, truth) {
  2 * stats::pt(-abs(table$estimate - truth) / table$std.error, table$df)
}

in_new_process <- function(code, ..., env = character()) {
  testthat::skip_if_not_installed("callr")
  callr::r(code, list(...), env = c(callr::rcmd_safe_env(), env), timeout = 120)
}

# Refits a fit of version 1 with the arguments that restore that version's results.
as_before <- function(fit, ...) {
  call <- update(fit, ..., evaluate = FALSE)
  hajek <- "hajek" %in% unlist(lapply(fit$details, `[[`, "model"))
  if (fit$options$se_type == "auto" && !hajek) call$se_type <- "design"
  if (is.null(call$missing_covariates)) call$missing_covariates <- "drop"
  if (inherits(fit, "designate_cace")) call$interval <- "wald"
  quietly(eval(call, parent.frame()))
}
