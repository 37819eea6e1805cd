# Times to an event, and an ordered scale, where the blocks' shares, sizes, hazards and effects
# differ. A time is negative where it is censored.

# The same object as survival::Surv() makes, so that the study needs no suggested package.
timed <- function(signed) {
  structure(cbind(time = abs(signed), status = signed > 0), type = "right", class = "Surv")
}

# With competing events, the tens of a coded time are its cause, which is 0 if it is censored.
competing <- function(coded) {
  structure(
    cbind(time = coded %% 10, status = coded %/% 10),
    type = "mright", states = c("relapse", "death"), class = "Surv"
  )
}

event_population <- function(counts, size = c(15, 30, 20)) {
  function(effect) {
    arms <- study_arms[seq_len(ncol(counts))]
    clusters <- study_clusters(counts)
    by_block <- function(values) rep_len(values, nrow(counts))
    persons <- study_persons(clusters, by_block(size), by_block(c(-0.5, 0.5, 0)))
    n <- nrow(persons)
    clustered <- function(sd) rnorm(nrow(clusters), 0, sd)[persons$cluster]
    level <- by_block(c(0.6, 0.2, 0.8))[persons$block] * persons$x + clustered(0.3)
    gain <- by_block(c(-0.9, 0.2, -0.4))[persons$block] + clustered(0.15)
    chance <- list(event = rexp(n), dropout = rexp(n), grade = rlogis(n))
    potential <- lapply(effect * c(0, 1, 0.5)[seq_along(arms)], event_outcomes, level, gain, chance)
    list(persons = persons, potential = stats::setNames(potential, arms), clusters = clusters)
  }
}

# Follow-up ends at 2. Treatment changes the Weibull shape, so that the hazards cross.
event_outcomes <- function(dose, level, gain, chance) {
  observed <- function(rate, shape, dropout) {
    time <- (chance$event / (rate * exp(level + dose * gain)))^(1 / shape)
    end <- pmin(2, chance$dropout / dropout)
    ifelse(time <= end, time, -end)
  }
  # Treatment prevents deaths, which leaves more persons to relapse.
  ends <- cbind(
    pmin(2, chance$dropout / 0.2), chance$event / (0.5 * exp(level)),
    -log(plogis(chance$grade)) / (0.5 * exp(level + dose * (gain - 0.5)))
  )
  data.frame(
    two_causes = do.call(pmin, asplit(ends, 2)) + 10 * (max.col(-ends, "first") - 1),
    crossing = observed(0.5, 0.7 + 1.1 * dose, 0.15),
    cut_short = observed(0.4, 1 + 0.3 * dose, 1.1 + 0.3 * dose),
    seldom = observed(0.03, 1, 0.1),
    grade = findInterval(level - 1.5 * dose * gain + chance$grade, c(-1.5, -0.5, 0.5, 2))
  )
}

event_populations <- list(
  events_30 = event_population(rbind(c(5, 5), c(8, 3), c(3, 6))),
  events_12 = event_population(rbind(c(6, 6)), 25),
  events_12_blocked = event_population(rbind(c(2, 4), c(4, 2))),
  events_6_pairs = event_population(matrix(1, 6, 2)),
  events_15_pairs = event_population(matrix(1, 15, 2)),
  events_3_arms = event_population(rbind(c(3, 6, 3), c(6, 3, 3), c(3, 3, 6)))
)
study_populations <- c(study_populations, event_populations)

# An arm's outcome for everyone, with each person's weight under the estimand.
whole_arm <- function(population, asked, arm) {
  value <- population$potential[[arm]][[all.vars(asked$formula)[1]]]
  data.frame(value, weight = target_weights(population, asked))
}

at_risk_by_time <- function(weight) rev(cumsum(rev(weight)))

# The Kaplan-Meier risk, or the area under the curve. No two events have the same time.
by_horizon <- function(population, asked) {
  link <- switch(option_of(asked, "scale", "difference"),
    difference = identity, ratio = log, odds_ratio = qlogis
  )
  arm_value <- function(arm) {
    rows <- whole_arm(population, asked, arm)
    rows <- rows[order(abs(rows$value)), ]
    early <- abs(rows$value) <= asked$horizon
    curve <- cumprod(1 - (rows$value > 0) * rows$weight / at_risk_by_time(rows$weight))[early]
    area <- sum(c(1, curve) * diff(c(0, abs(rows$value[early]), asked$horizon)))
    link(if (identical(asked$measure, "time")) area else 1 - utils::tail(curve, 1))
  }
  arm_value(asked$term) - arm_value(control_of(asked))
}

cause_asked <- function(asked) match(asked$outcome, c("relapse", "death"))

# The Aalen-Johansen incidence of one cause, or the area under its curve.
incidence_by_horizon <- function(population, asked) {
  arm_value <- function(arm) {
    rows <- whole_arm(population, asked, arm)
    rows <- rows[order(rows$value %% 10), ]
    time <- rows$value %% 10
    hazard <- rows$weight / at_risk_by_time(rows$weight)
    before <- c(1, cumprod(1 - (rows$value > 10) * hazard))[seq_along(time)]
    steps <- before * hazard * (rows$value %/% 10 == cause_asked(asked)) * (time <= asked$horizon)
    sum(steps * if (identical(asked$measure, "time")) asked$horizon - time else 1)
  }
  arm_value(asked$term) - arm_value(control_of(asked))
}

cause_specific_ratio <- function(population, asked) {
  population$potential <- lapply(population$potential, function(arm) {
    coded <- arm$two_causes
    list(two_causes = coded %% 10 * ifelse(coded %/% 10 == cause_asked(asked), 1, -1))
  })
  log_hazard_ratio(population, asked)
}

# Cox's score equation on everyone in both arms, each arm with the weight that it has on average.
log_hazard_ratio <- function(population, asked) {
  rows <- do.call(rbind, Map(function(arm, treated) {
    rows <- whole_arm(population, asked, arm)
    size <- sum(estimand_weights(population, asked) * chance_of(population, arm))
    data.frame(value = rows$value, weight = rows$weight * size, treated)
  }, c(control_of(asked), asked$term), 0:1))
  rows <- rows[order(abs(rows$value)), ]
  first_tied <- match(abs(rows$value), abs(rows$value))
  stats::uniroot(interval = c(-5, 5), tol = 1e-10, function(log_ratio) {
    risk <- rows$weight * exp(log_ratio * rows$treated)
    expected <- (at_risk_by_time(risk * rows$treated) / at_risk_by_time(risk))[first_tied]
    sum((rows$weight * (rows$treated - expected))[rows$value > 0])
  })$root
}

net_wins <- function(population, asked) {
  treated <- whole_arm(population, asked, asked$term)
  control <- whole_arm(population, asked, control_of(asked))
  treated <- stats::aggregate(weight ~ value, treated, sum)
  control <- stats::aggregate(weight ~ value, control, sum)
  sum(outer(treated$weight, control$weight) * sign(outer(treated$value, control$value, `-`)))
}

event_case <- function(call, target, on = names(event_populations), effects = "known", ...) {
  do.call(study_case, list(substitute(call), target, on = on, effects = effects, ...))
}

blocked_events <- c("events_30", "events_15_pairs")
rare_events <- c("events_30", "events_12", "events_15_pairs")

study_cases <- c(
  study_cases,
  event_case(estimate_ate(timed(crossing) ~ arm), log_hazard_ratio),
  event_case(estimate_ate(timed(cut_short) ~ arm, covariates = ~x), log_hazard_ratio),
  event_case(estimate_ate(timed(seldom) ~ arm), log_hazard_ratio, on = rare_events),
  event_case(estimate_ate(timed(crossing) ~ arm, horizon = 1.5, covariates = ~x), by_horizon),
  event_case(estimate_ate(timed(cut_short) ~ arm, horizon = 1), by_horizon),
  event_case(estimate_ate(timed(cut_short) ~ arm, horizon = 1, measure = "time"), by_horizon),
  event_case(estimate_ate(timed(seldom) ~ arm, horizon = 2), by_horizon,
    on = rare_events, vary = list(scale = c("difference", "ratio"))
  ),
  event_case(estimate_ate(competing(two_causes) ~ arm, horizon = 1.5), incidence_by_horizon),
  event_case(
    estimate_ate(competing(two_causes) ~ arm, horizon = 1.5, measure = "time", covariates = ~x),
    incidence_by_horizon, on = blocked_events
  ),
  event_case(estimate_ate(competing(two_causes) ~ arm), cause_specific_ratio, on = blocked_events),
  event_case(estimate_ate(grade ~ arm, scale = "win_difference"), net_wins),
  event_case(
    estimate_ate(grade ~ arm, scale = "win_difference", covariates = ~x, estimand = "cluster"),
    net_wins, on = blocked_events
  ),
  event_case(estimate_ate(timed(crossing) ~ arm, weights = w, covariates = ~x), log_hazard_ratio,
    on = "events_30", sets = list(list(model = "restricted"), list(slopes = "arm"))
  ),
  event_case(
    estimate_ate(timed(crossing) ~ arm, horizon = 1.5, weights = w, estimand = "block"), by_horizon,
    on = "events_3_arms",
    sets = list(list(scale = "odds_ratio"), list(scale = "ratio", measure = "time"))
  ),
  event_case(
    contrast_effects(estimate_ate(timed(crossing) ~ arm, covariates = ~x)),
    target_with(log_hazard_ratio, term = "meals", control = "books"),
    on = "events_3_arms", alone = TRUE, draws = 15
  ),
  event_case(
    randomization_test(estimate_ate(timed(crossing) ~ arm, covariates = ~x), draws = 99),
    no_difference,
    on = "events_30", effects = "none", read = test_alone, alone = TRUE, draws = 10
  )
)
