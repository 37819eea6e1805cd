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
  trial$many <- factor(pick(sample(7, n, replace = TRUE), trial$cluster %% 8, trial$block))
  trial$arm <- pick(trial$treat, trial$treat, ifelse(trial$cluster %% 5 == 0, 2, trial$treat))
  for (name in sample(c("y", "x1", "w", "cluster", "arm"), pick(0, 0, 2))) {
    trial[[name]][runif(n) < 0.1] <- NA
  }
  trial
}

awkward_options <- function() {
  options <- list(
    covariates = pick(~1, ~x1, ~ x1 + x3, ~ x3 + x1 + x2, ~ many + x1), weights = "w",
    estimand = pick("individual", "cluster", "block"),
    model = pick("auto", "interacted", "restricted", "hajek"),
    se_type = pick("auto", "design", "calibrated", "CR0", "CR1", "CR2"), aggregate = runif(1) < 0.3
  )
  options$slopes <- pick("common", "common", "arm")
  options$scale <- pick("difference", "difference", "difference", "ratio", "odds_ratio")
  if (options$model == "interacted") options$slopes <- pick(options$slopes, "block")
  if (options$se_type == "design") {
    options$covariate_df <- pick(NULL, 0, 0.5)
    options[c("bound", "collinearity")] <- runif(2) < 0.2
  }
  options
}

analysis_rows <- function(trial, covariates, restores_losses) {
  assigned <- table(trial$cluster[!is.na(trial$arm) & (is.na(trial$y) | !trial$w %in% 0)])
  trial <- trial[complete.cases(trial[c("y", "w", "cluster", "arm", all.vars(covariates))]), ]
  trial <- two_arms(trial[trial$w > 0, ], 1, 0)
  ids <- as.character(trial$cluster)
  if (restores_losses) trial$stands_for <- as.vector(assigned[ids] / table(ids)[ids])
  # A level that no row has left is a constant column, as in the package.
  trial$many <- outer(as.integer(trial$many), 2:8, "==") + 0
  trial
}

test_that("awkward designs give the dense answer or a designate_error", {
  answered <- 0
  dropping <- list(missing_covariates = "drop")
  seeds <- seq_len(as.numeric(Sys.getenv("DESIGNATE_AWKWARD_DESIGNS", 1500)))
  # The last two fit clusters exactly with nearly collinear covariates.
  for (seed in c(seeds, 7884, 17898)) {
    trial <- awkward_trial(seed)
    options <- awkward_options()
    fit <- tryCatch(
      quietly(do.call(fit_of, c(list(trial, formula = y ~ arm), options, dropping))),
      designate_error = identity
    )
    label <- paste("design", seed)
    if (inherits(fit, "designate_error")) {
      expect_no_match(conditionMessage(fit), "unexpectedly|java|Exception", label = label)
      next
    }
    expect_false(any(vapply(tidy(fit), function(column) any(is.nan(column)), NA)), label = label)
    if (tidy(fit)$term[1] != "1" || is.na(coef(fit)[1])) next
    answered <- answered + 1
    options[c("model", "se_type")] <- fit$details[[1]][c("model", "se_type")]
    restores <- length(fit$trial$samples[[1]]$moments$hajek$weights) > 0
    rows <- analysis_rows(trial, options$covariates, restores)
    dense <- do.call(dense_fit, c(list(rows), options))$numbers
    ours <- unlist(tidy(fit)[1, c("estimate", "std.error", "df")])
    expect_lt(max(abs(ours - dense) / pmax(abs(dense), 0.01)), 1e-5, label = label)
  }
  expect_gt(answered, length(seeds) / 4)
})
