# Outcomes that are lost by chance, more often in one arm, in some blocks, and after a poor interim
# outcome. The potential outcomes are complete, so the target is the effect for everyone assigned.

outcomes_over_visits <- function(persons) {
  n <- nrow(persons)
  high <- persons$share > 0.5
  own <- high + 0.6 * persons$x + per_cluster(persons$cluster, 0.25) + rnorm(n, 0, 0.7)
  later <- replicate(2, per_cluster(persons$cluster, 0.1) + rnorm(n, 0, 0.5))
  gain <- 0.3 + 0.3 * high + 0.2 * persons$x
  chance <- runif(n)
  function(treated, dose) {
    interim <- own + 0.5 * dose * gain
    y <- 0.8 * interim + 0.6 * dose * gain + later[, 1]
    data.frame(
      interim, y_gone = y, y_stepped = y, y_whole = y, y_curved = y + 0.15 * interim^2,
      event_gone = 1 * (chance < plogis(y - 1)), first = interim, second = y,
      third = 0.5 * y + 0.4 * interim + later[, 2]
    )
  }
}

# Both models are right for `y_gone`. The outcome's is wrong for `y_curved`, and that of response
# for `y_stepped`. In `y_whole`, whole clusters are lost too.
drop_out <- function(trials) {
  treated <- trials$arm != "control"
  base <- -1.6 + 0.5 * treated + 0.8 * (treated == (trials$block %% 2 == 0))
  after <- function(interim) plogis(base + ifelse(treated, -0.7, 0.3) * (interim - 0.5))
  lost <- function(chance) runif(nrow(trials)) < chance
  if (!is.null(trials$third)) {
    is.na(trials$first) <- gone <- lost(0.08)
    is.na(trials$second) <- gone <- gone | lost(0.6 * after(trials$first))
    is.na(trials$third) <- gone | lost(0.6 * after(trials$second))
    return(trials)
  }
  smooth <- after(trials$interim)
  whole <- runif(max(trials$cluster))[trials$cluster] < 0.05 + 0.1 * treated
  chances <- list(
    y_gone = smooth, y_curved = smooth, event_gone = smooth, y_whole = pmax(0.5 * smooth, whole),
    y_stepped = ifelse(trials$interim < 0, 0.25 + 0.2 * treated, 0.1)
  )
  for (column in intersect(names(chances), names(trials))) {
    is.na(trials[[column]]) <- lost(chances[[column]])
  }
  trials
}

with_dropout <- function(counts, median) {
  two_arm_population(counts, log_normal_sizes(median, 0.3), outcomes_over_visits, after = drop_out)
}

study_populations <- c(study_populations, list(
  dropout_40 = with_dropout(rbind(c(12, 6), c(6, 16)), 12),
  dropout_12 = with_dropout(rbind(c(6, 6)), 25),
  dropout_pairs = with_dropout(matrix(1, 20, 2), 15),
  dropout_small = with_dropout(repeated_blocks(10, c(3, 1), c(1, 3)), 10)
))
with_dropouts <- c("dropout_40", "dropout_12", "dropout_pairs", "dropout_small")

# Each set draws from a regression that is fitted, in each arm, to a resample of its clusters.
imputed_sets <- function(trial, predictors, sets = 10) {
  columns <- cbind(stats::model.matrix(predictors, trial), trial$block %% 2)
  lapply(seq_len(sets), function(set) {
    for (arm in unique(trial$arm)) {
      own <- trial$arm == arm
      seen <- own & !is.na(trial$y_gone)
      weights <- rexp(max(trial$cluster))[trial$cluster]
      fit <- lm.wfit(columns[seen, ], trial$y_gone[seen], weights[seen])
      slopes <- replace(fit$coefficients, is.na(fit$coefficients), 0)
      trial$y_gone[own & !seen] <- columns[own & !seen, , drop = FALSE] %*% slopes +
        sample(fit$residuals, sum(own & !seen), TRUE)
    }
    trial
  })
}

lost_case <- function(call, target = average_effect, on = with_dropouts, ...) {
  do.call(study_case, list(substitute(call), target, on = on, effects = "known", ...))
}

mean_of_visits <- function(population, asked) {
  mean(vapply(c("first", "second", "third"), FUN.VALUE = 0, function(visit) {
    target_with(average_effect, outcome = visit, term = "books")(population, asked)
  }))
}

study_cases <- c(
  study_cases,
  lost_case(
    estimate_ate(y_gone ~ arm, covariates = ~x, response = ~interim), quick = with_dropouts
  ),
  lost_case(estimate_ate(y_curved ~ arm, covariates = ~x, response = ~interim)),
  lost_case(estimate_ate(y_stepped ~ arm, covariates = ~x, response = ~interim)),
  lost_case(
    estimate_ate(y_whole ~ arm, covariates = ~x, response = ~interim), on = with_dropouts[1:2]
  ),
  lost_case(estimate_ate(event_gone ~ arm, response = ~ x + interim, scale = "ratio")),
  lost_case(
    estimate_ate(y_gone ~ arm, covariates = ~x, response = ~interim, weights = w),
    on = with_dropouts[c(1, 4)], sets = list(list(estimand = "cluster"), list(slopes = "arm"))
  ),
  lost_case(estimate_ate(visits(first, second, third) ~ arm, covariates = ~x)),
  lost_case(
    contrast_effects(estimate_ate(visits(first, second, third) ~ arm, covariates = ~x)),
    mean_of_visits, on = with_dropouts[1], alone = TRUE, draws = 10
  ),
  lost_case(
    estimate_ate(y_gone ~ arm, data = imputed_sets(trial, ~ x + interim), covariates = ~x),
    on = with_dropouts[1:2], alone = TRUE, draws = 10
  )
)
