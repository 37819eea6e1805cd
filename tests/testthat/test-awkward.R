# Small, awkward designs under random options: each gives the dense answer or a designate_error.

pick <- function(...) list(...)[[sample(...length(), 1)]]

awkward_trial <- function(seed) {
  set.seed(seed)
  least <- pick(0, 1, 2, 2, 3)
  layout <- replicate(sample(4, 1), sample(least + 0:2, 2, replace = TRUE), simplify = FALSE)
  layout[[1]] <- pmax(layout[[1]], 1)
  trial <- make_trial(layout, sizes = pick(1, 1:3, 2:6), seed = seed)
  n <- nrow(trial)
  trial$y <- pick(trial$y, trial$y, round(trial$y), as.numeric(trial$y > 0))
  trial$w <- pick(
    trial$w, 1, trial$w^6, trial$w * 30^(trial$cluster %% 3), trial$w * (runif(n) > 0.15)
  )
  trial$x3 <- pick(
    trial$x1 - 2 * trial$x2, trial$block^2, 5, trial$treat + 1, as.numeric(trial$cluster == 1)
  )
  for (name in sample(c("y", "x1", "w", "cluster", "treat"), pick(0, 0, 2))) {
    trial[[name]][runif(n) < 0.1] <- NA
  }
  trial
}

awkward_options <- function() {
  options <- list(
    covariates = pick(~1, ~x1, ~ x1 + x3, ~ x3 + x1 + x2), weights = "w",
    estimand = pick("individual", "cluster", "block"),
    model = pick("auto", "interacted", "restricted", "hajek"),
    se_type = pick("auto", "design", "calibrated", "CR0", "CR1", "CR2"), aggregate = runif(1) < 0.3
  )
  if (options$model == "interacted") options$slopes <- pick("common", "common", "block")
  if (options$se_type == "design") {
    options$covariate_df <- pick(NULL, 0, 0.5)
    options[c("bound", "collinearity")] <- runif(2) < 0.2
  }
  options
}

analysis_rows <- function(trial, covariates) {
  trial <- trial[complete.cases(trial[c("y", "w", "cluster", "treat", all.vars(covariates))]), ]
  trial <- trial[trial$w > 0, ]
  trial[ave(trial$treat, trial$block, FUN = function(treat) length(unique(treat))) == 2, ]
}

test_that("awkward designs give the dense answer or a designate_error", {
  answered <- 0
  seeds <- seq_len(as.numeric(Sys.getenv("DESIGNATE_AWKWARD_DESIGNS", 600)))
  for (seed in seeds) {
    trial <- awkward_trial(seed)
    options <- awkward_options()
    fit <- tryCatch(quietly(do.call(fit_of, c(list(trial), options))), designate_error = identity)
    label <- paste("design", seed)
    if (inherits(fit, "designate_error")) {
      expect_no_match(conditionMessage(fit), "unexpectedly|java|Exception", label = label)
      next
    }
    answered <- answered + 1
    expect_false(any(vapply(tidy(fit), function(column) any(is.nan(column)), NA)), label = label)
    options[c("model", "se_type")] <- glance(fit)[c("model", "se_type")]
    dense <- do.call(dense_fit, c(list(analysis_rows(trial, options$covariates)), options))$numbers
    expect_lt(max(abs(key_numbers(fit) - dense) / pmax(abs(dense), 0.01)), 1e-5, label = label)
  }
  expect_gt(answered, length(seeds) / 2)
})
