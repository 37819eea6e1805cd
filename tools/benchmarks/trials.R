# The benchmark's simulated trials, and each package's fit of them.

# Shuffled rows with normal covariates. The arms take turns among each block's clusters. Without
# `clusters`, each row is assigned alone.
make_trial <- function(rows, clusters, blocks, covariates = 10, weights = TRUE, arms = 2L) {
  set.seed(1)
  units <- if (is.null(clusters)) rows else clusters
  unit <- sample(rep_len(seq_len(units), rows))
  trial <- data.frame(
    block = (unit - 1L) %% as.integer(blocks) + 1L,
    treat = ((unit - 1L) %/% as.integer(blocks)) %% arms
  )
  if (!is.null(clusters)) trial$cluster <- unit
  if (weights) trial$w <- runif(rows, 0.5, 2)
  trial$y <- 0.2 * trial$treat + rnorm(units, sd = 0.4)[unit] + rnorm(rows)
  for (name in sprintf("x%d", seq_len(covariates))) {
    trial[[name]] <- rnorm(rows) + rnorm(units, sd = 0.3)[unit]
    trial$y <- trial$y + 0.1 * trial[[name]]
  }
  trial
}

# Shuffled rows of a stepped wedge with 11 steps and 12 periods, in one block.
make_wedge <- function(rows, clusters) {
  trial <- make_trial(rows, clusters, 1, covariates = 0, weights = FALSE)
  trial$period <- sample(12, rows, replace = TRUE)
  trial$treat <- as.integer(trial$period > 1 + trial$cluster %% 11)
  trial$y <- trial$y + 0.2 * trial$treat + 0.05 * trial$period
  trial[names(trial) != "block"]
}

# A trial's columns say how it is fitted: outcomes start with y and covariates with x, and
# `category` is a covariate that fixest absorbs.
starting <- function(trial, letter) grep(paste0("^", letter), names(trial), value = TRUE)
if_has <- function(trial, name) if (name %in% names(trial)) name
one_sided <- function(name) if (!is.null(name)) stats::reformulate(name)

outcome_side <- function(trial, combine) {
  outcomes <- starting(trial, "y")
  if (length(outcomes) == 1) outcomes else paste0(combine, "(", toString(outcomes), ")")
}

# Each of these returns a function that fits, so that building the call is not timed.
as_function <- function(fit, ..., trial) {
  call <- as.call(c(list(fit), Filter(Negate(is.null), list(...)), list(data = quote(trial))))
  function() eval(call)
}

designate_fit <- function(trial, ...) {
  covariates <- c(starting(trial, "x"), if_has(trial, "category"))
  as_function(designate::estimate_ate,
    stats::as.formula(paste(outcome_side(trial, "cbind"), "~ treat")),
    clusters = if_has(trial, "cluster"), blocks = if_has(trial, "block"),
    weights = if_has(trial, "w"),
    covariates = if (length(covariates) > 0) stats::reformulate(covariates),
    by = if_has(trial, "subgroup"), ..., trial = trial
  )
}

fixest_fit <- function(trial) {
  terms <- c(if (max(trial$treat) > 1) "i(treat)" else "treat", starting(trial, "x"))
  absorbed <- c("block", if_has(trial, "category"))
  as_function(fixest::feols,
    stats::as.formula(paste(
      outcome_side(trial, "c"), "~", paste(terms, collapse = "+"), "|",
      paste(absorbed, collapse = "+")
    )),
    weights = one_sided(if_has(trial, "w")), fsplit = one_sided(if_has(trial, "subgroup")),
    vcov = if ("cluster" %in% names(trial)) ~cluster else "hetero", nthreads = 2, notes = FALSE,
    trial = trial
  )
}

estimatr_fit <- function(trial, se_type, absorb = TRUE) {
  as_function(estimatr::lm_robust,
    stats::reformulate(c("treat", starting(trial, "x"), if (!absorb) "factor(block)"), "y"),
    weights = quote(w), clusters = quote(cluster), se_type = se_type,
    fixed_effects = if (absorb) ~block, trial = trial
  )
}

club_fit <- function(trial) {
  formula <- stats::reformulate(c("treat", starting(trial, "x"), "factor(block)"), "y")
  model <- as_function(stats::lm, formula, weights = quote(w), trial = trial)
  function() clubSandwich::coef_test(model(), "CR2", cluster = trial$cluster, coefs = "treat")
}
