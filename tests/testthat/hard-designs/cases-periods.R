# Trials over time. The arms that are drawn are sequences. Trends differ by block, the effect grows
# with duration, a cluster's correlation decays, and clusters are unequal and miss periods.

# `counts` has a row for each block: its numbers of clusters in each row of `schedule`, which is NA
# where a sequence is not observed. `trend` is a rise in each period, `unseen` the share of clusters
# that have no first period, and `size_slope` the outcome's slope on the log of a cluster's size.
scheduled_population <- function(schedule, counts, trend = 0, unseen = 0, size_slope = 0) {
  function(effect) {
    sequences <- paste0("s", seq_len(nrow(schedule)))
    clusters <- data.frame(
      block = rep(seq_len(nrow(counts)), rowSums(counts)),
      arm = rep(rep(sequences, nrow(counts)), t(counts))
    )
    m <- nrow(clusters)
    units <- expand.grid(cluster = seq_len(m), period = seq_len(ncol(schedule)))
    decay <- chol(0.7^as.matrix(dist(seq_len(ncol(schedule)))))
    units$level <- 0.4 * as.vector(matrix(rnorm(nrow(units)), m) %*% decay)
    size <- 2 + rpois(nrow(units), (6 * rlnorm(m, 0, 0.5 + size_slope / 2))[units$cluster])
    units$level <- units$level + trend * units$period + size_slope * log(size)
    size[units$period == 1 & units$cluster %in% round(seq(1, m, length.out = unseen * m))] <- 0
    size[sample(nrow(units), round(0.06 * nrow(units)))] <- 0
    persons <- units[rep(seq_len(nrow(units)), size), ]
    persons$block <- clusters$block[persons$cluster]
    persons$x <- rnorm(m, 0, 0.5)[persons$cluster] + rnorm(nrow(persons))
    kind <- (persons$block - 1) %% 3 + 1
    untreated <- 6 + persons$level + (kind - 1.5) * sqrt(persons$period) +
      0.3 * kind * persons$x + rnorm(nrow(persons), 0, 0.8)
    gain <- rnorm(m, 0, 0.1)[persons$cluster]
    potential <- lapply(seq_along(sequences), function(s) {
      treated <- schedule[s, persons$period]
      duration <- treated * cumsum(schedule[s, ] %in% 1)[persons$period]
      data.frame(
        treated, duration, untreated, y_shift = untreated + 0.5 * effect * treated,
        y = untreated + effect * (0.25 * duration + treated * (gain - mean(gain)))
      )
    })
    durations <- t(apply(schedule, 1, function(own) cumsum(own %in% 1) * own))
    list(
      persons = persons, potential = stats::setNames(potential, sequences), clusters = clusters,
      reached = max(durations[, colSums(schedule == 0, na.rm = TRUE) > 0], na.rm = TRUE)
    )
  }
}

four_steps <- 1 * outer(1:4, 1:5, "<")
study_populations$wedge_of_8 <- scheduled_population(four_steps, rbind(c(2, 2, 2, 2)))
study_populations$wedge_in_blocks <- scheduled_population(
  four_steps, rbind(c(3, 1, 1, 3), c(1, 3, 3, 1), c(2, 2, 1, 3))
)
study_populations$crossover_of_10 <- scheduled_population(
  rbind(c(0, 1, 0, 1), c(1, 0, 1, 0)), rbind(c(2, 2), c(2, 4))
)
study_populations$baseline_of_12 <- scheduled_population(
  rbind(c(0, 1, 1), c(0, 0, 0)), rbind(c(3, 3), c(2, 4))
)
study_populations$wedge_with_transitions <- scheduled_population(
  stepped_wedge(4, transition = 1), rbind(c(10, 10, 10, 10)),
  trend = 3
)
# Each sequence is first seen in the period before its switch.
study_populations$incomplete_wedge <- scheduled_population(
  replace(four_steps, lower.tri(four_steps), NA), rbind(c(10, 10, 10, 10)),
  trend = 3
)
study_populations$missing_baselines <- scheduled_population(
  four_steps, rbind(c(3, 3, 3, 3), c(3, 3, 3, 3)),
  trend = 1, unseen = 0.1
)
study_populations$steps_of_one <- scheduled_population(stepped_wedge(8), rbind(rep(1, 8)))
study_populations$first_step_of_one <- scheduled_population(four_steps, rbind(c(1, 6, 6, 6)))
study_populations$rounds_in_small_blocks <- scheduled_population(
  rbind(c(0, 1, 1), c(0, 0, 0)), matrix(c(3, 9), 30, 2, byrow = TRUE),
  size_slope = 1
)
gapped_wedges <- c("wedge_with_transitions", "incomplete_wedge", "missing_baselines")
lone_steps <- c("first_step_of_one", "steps_of_one")
wedges <- c("wedge_in_blocks", "wedge_of_8")
over_time <- c(wedges, "crossover_of_10", "baseline_of_12")

# Each person's expected outcome if treated, averaged over the strata that hold both conditions.
effect_within_periods <- function(population, asked) {
  persons <- population$persons
  outcome <- all.vars(asked$formula)[1]
  expected <- function(value, condition = 1) {
    Reduce(`+`, Map(function(own, sequence) {
      chance_of(population, sequence) * ifelse(own$treated %in% condition, value(own), 0)
    }, population$potential, names(population$potential)))
  }
  chance <- expected(function(own) 1)
  control <- expected(function(own) 1, 0)
  used <- chance > 1e-9 & control > 1e-9
  seen <- chance + control
  weights <- if (identical(asked$model, "restricted")) chance * control / seen else seen
  if (identical(asked$estimand, "cluster")) {
    weights <- weights / ave(chance, persons$cluster, persons$period, FUN = length)
  }
  means <- c(
    weighted.mean((expected(function(own) own[[outcome]]) / chance)[used], weights[used]),
    weighted.mean(population$potential[[1]]$untreated[used], weights[used])
  )
  -diff(if (identical(asked$scale, "ratio")) log(means) else means)
}

# The effect at one duration, or the plain mean over those that the model can reach.
effect_by_duration <- function(population, asked) {
  all <- do.call(rbind, population$potential)
  effects <- tapply(all$y - all$untreated, all$duration, mean)[-1]
  if (!identical(asked$model, "mixed")) effects <- effects[seq_len(population$reached)]
  if (isTRUE(asked$quantity != "mean")) effects[[asked$quantity]] else mean(effects)
}

rows_over_time <- function(result) {
  rows <- tidy(result)
  rows$quantity <- as.character(rows[[length(rows)]])
  rows
}

# An effect that rests on one cluster has no interval, and so can miss nothing.
rows_with_intervals <- function(result) {
  rows <- rows_over_time(result)
  rows[ave(is.na(rows$conf.low), rows$quantity) < 0.05, ]
}

# `y_shift` has the same effect in every period and at every duration.
constant_effect <- function(population, asked) {
  all <- do.call(rbind, population$potential)
  mean((all$y_shift - all$untreated)[all$treated %in% 1])
}

study_cases <- c(
  study_cases,
  study_case(estimate_ate(y ~ treated, periods = period), effect_within_periods, on = over_time),
  study_case(estimate_ate(y ~ treated, periods = period), effect_within_periods,
    on = gapped_wedges, effects = "known", quick = gapped_wedges[1:2]
  ),
  study_case(estimate_ate(y_shift ~ treated, periods = period), constant_effect,
    on = c(lone_steps, "rounds_in_small_blocks"), effects = "known"
  ),
  study_case(effects_over_time(estimate_ate(y_shift ~ treated, periods = period)), constant_effect,
    on = lone_steps, effects = "known", read = rows_with_intervals, draws = 20,
    vary = list(by = c("duration", "period"))
  ),
  study_case(effects_over_time(estimate_ate(y ~ treated, periods = period)), effect_by_duration,
    on = gapped_wedges, effects = "known", read = rows_over_time, draws = 20
  ),
  study_case(estimate_ate(y ~ treated, periods = period), effect_within_periods,
    on = over_time, effects = "known", sets = list(
      list(model = "restricted", covariates = ~x, baseline = FALSE), list(estimand = "cluster"),
      list(scale = "ratio")
    )
  ),
  study_case(estimate_ate(y_shift ~ treated, periods = period, model = "mixed"),
    effect_within_periods,
    on = over_time, effects = "known"
  ),
  study_case(estimate_ate(y ~ treated, periods = period, model = "mixed"), effect_by_duration,
    on = wedges, effects = "known", owns_bias = "negative weight"
  ),
  study_case(effects_over_time(estimate_ate(y ~ treated, periods = period)), effect_by_duration,
    on = wedges, effects = "known", read = rows_with_intervals, draws = 20,
    sets = list(list(), list(model = "mixed"))
  ),
  study_case(
    effects_over_time(estimate_ate(y_shift ~ treated, periods = period), by = "period"),
    function(population, asked) effect_within_periods(population, asked["formula"]),
    on = wedges[1], effects = "known", read = rows_over_time, draws = 20
  )
)
