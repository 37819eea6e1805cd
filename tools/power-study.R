# Compares planned with simulated power, for the figures in ?detectable_effect. It uses the
# installed package, and takes about twenty minutes. Name some parts to run only those.
library(designate)
options(designate.progress = FALSE, width = 120)

populations <- 400
assignments <- 10
size <- 20

# A block size of 0 stands for no blocks.
designs_of <- function(...) {
  designs <- expand.grid(..., stringsAsFactors = FALSE)
  designs$blocks <- ifelse(designs$block_size == 0, 1, designs$clusters / designs$block_size)
  designs
}

# Each design is tried at the effect for which the plan promises a power of 0.8.
planned_effect <- function(design, ...) {
  values <- design[intersect(names(design), names(formals(detectable_effect)))]
  values$block_size <- NULL
  do.call(detectable_effect, c(values, list(size = size, ...)))[1, ]
}

rejection <- function(trial, se_type = "auto") {
  simulate_coverage(trial, se_type = se_type, draws = assignments)$rejection
}

continuous_trial <- function(design, effect) {
  r2 <- if (design$covariates > 0) 0.4 else 0
  sdlog <- sqrt(log1p(design$size_cv^2))
  simulate_trial(design$blocks, design$clusters / design$blocks, size, sdlog,
    treated = design$treated, icc = design$icc, covariates = design$covariates,
    covariate_icc = design$icc, r2 = r2, block_sd = design$block_sd, effect = effect
  )
}

# Risks are beta between blocks and between clusters, so that the planning values hold exactly.
binary_trial <- function(design, treated_risk) {
  trial <- continuous_trial(design, 0)
  draws <- list(runif(design$blocks), runif(design$clusters), runif(nrow(trial)))
  spread <- function(quantiles, risk, share) {
    if (share == 0) risk else qbeta(quantiles, risk * (1 / share - 1), (1 - risk) * (1 / share - 1))
  }
  between_blocks <- if (design$blocks > 1) 1 - 1 / (1 + design$block_sd^2) else 0
  outcome <- function(risk) {
    in_block <- spread(draws[[1]], rep(risk, design$blocks), between_blocks)
    in_cluster <- spread(draws[[2]], in_block[trial$block[!duplicated(trial$cluster)]], design$icc)
    as.numeric(draws[[3]] < in_cluster[trial$cluster])
  }
  trial$y0 <- outcome(design$control_risk)
  trial$y1 <- outcome(treated_risk)
  trial$y <- ifelse(trial$treatment == 1, trial$y1, trial$y0)
  trial
}

# The populations are the independent units, so the Monte Carlo error comes from their spread.
averaged <- function(times, run) {
  runs <- rbind(replicate(times, run()))
  c(rowMeans(runs), mcse = sd(runs[1, ]) / sqrt(times))
}

continuous <- function(design) {
  r2 <- 0.4 * (design$covariates > 0)
  effect <- planned_effect(design, r2_between = r2, r2_within = r2)$effect
  averaged(populations, function() {
    power <- rejection(continuous_trial(design, effect), c("auto", "calibrated"))
    c(power = power[1], calibrated = power[2])
  })
}

binary <- function(design) {
  risk <- planned_effect(design)$treated_risk
  if (design$scale == "difference") {
    return(averaged(populations, function() rejection(binary_trial(design, risk))))
  }
  averaged(4 * populations, function() {
    fit <- suppressWarnings(estimate_ate(y ~ treatment, binary_trial(design, risk),
      clusters = "cluster", blocks = "block", scale = design$scale
    ))
    isTRUE(tidy(fit)$p.value < 0.05)
  })
}

# Plans a trial from the fit of an earlier one of the design, and runs it.
from_fit <- function(design) {
  averaged(populations, function() {
    earlier <- suppressWarnings(estimate_ate(y ~ treatment, continuous_trial(design, 0),
      clusters = "cluster", blocks = "block", covariates = ~x1
    ))
    plan <- required_clusters(earlier, effect = 0.2)
    design[c("clusters", "blocks")] <- plan[c("clusters", "blocks")]
    c(power = rejection(continuous_trial(design, 0.2)), planned = plan$power)
  })
}

schedules <- list(
  wedge = stepped_wedge(4), gaps = stepped_wedge(4, transition = 1), crossover = crossover(),
  crossover4 = crossover(4), baseline = rbind(c(0, 0, 0), c(0, 1, 1))
)

# To save time, a batch of trials is analysed in one call, as the subgroups of one trial.
batch <- 100

# Each trial's blocks come one after another. Clusters with the same block and sequence in
# different trials get the same id, so that the subgroups share their assignment.
stacked <- function(trials, blocks, sequence) {
  trials$trial <- (trials$block - 1) %/% blocks
  trials$block <- (trials$block - 1) %% blocks
  first <- !duplicated(trials$cluster)
  ranks <- order(order(trials$trial[first], trials$block[first], sequence[first]))
  trials$cluster <- (ranks[trials$cluster] - 1) %% (sum(first) / batch)
  trials
}

mean_and_error <- function(detected) {
  c(power = mean(detected), mcse = sd(detected) / sqrt(length(detected)))
}

# Adding a constant effect moves an interval and changes nothing else. So trials are simulated with
# none, and each shows whether the planned effect would be detected, and whether its opposite would.
over_time <- function(design) {
  timing <- c(
    design[c("icc", "autocorrelation", "decay", "person_autocorrelation")],
    list(schedule = schedules[[design$layout]], size = 10)
  )
  effect <- do.call(
    detectable_effect, c(timing, design[c("clusters", "blocks", "size_cv", "model")])
  )
  mean_and_error(replicate(8, {
    trials <- do.call(simulate_trial, c(timing, list(
      blocks = batch * design$blocks, clusters = design$clusters / design$blocks, effect = 0,
      size_sdlog = sqrt(log1p(design$size_cv^2)), trend = 0.2
    )))
    limits <- tidy(suppressWarnings(estimate_ate(y ~ treatment,
      stacked(trials, design$blocks, trials$sequence),
      clusters = "cluster", blocks = "block", periods = "period", by = "trial", model = design$model
    )))
    excludes <- function(value) value < limits$conf.low | value > limits$conf.high
    (excludes(effect$effect) + excludes(-effect$effect)) / 2
  }))
}

# Clusters have gamma frailties, under which each arm's times are exponential over all clusters.
event_trials <- function(design, ratio) {
  trials <- simulate_trial(batch * design$blocks, design$clusters / design$blocks, size,
    size_sdlog = sqrt(log1p(design$size_cv^2)), treated = design$treated
  )
  free <- 1 - design$control_risk
  icc_at <- function(variance) {
    ((2 * free^-variance - 1)^(-1 / variance) - free^2) / free / (1 - free)
  }
  variance <- uniroot(function(x) icc_at(x) - design$icc, c(1e-4, 10))$root
  frailty <- rgamma(max(trials$cluster), 1 / variance, 1 / variance)[trials$cluster]
  time <- log1p(variance * rexp(nrow(trials)) / frailty) / variance / ratio^trials$treatment
  trials$time <- pmin(time, -log(free))
  trials$event <- time < -log(free)
  stacked(trials, design$blocks, trials$treatment)
}

hazards <- function(design) {
  ratio <- planned_effect(design, scale = "hazard_ratio")$effect
  c(ratio = ratio, mean_and_error(replicate(40, {
    fit <- suppressWarnings(estimate_ate(survival::Surv(time, event) ~ treatment,
      event_trials(design, ratio),
      clusters = "cluster", blocks = "block", by = "trial"
    ))
    (tidy(fit)$p.value < 0.05) %in% TRUE
  })))[c("power", "mcse", "ratio")]
}

# Each layout meets each kind of correlation, with 8 clusters and with more.
designs_over_time <- function(...) {
  designs <- designs_of(..., model = c("auto", "mixed"))
  kinds <- data.frame(
    row.names = c("new", "cohort", "decay"), icc = c(0.1, 0.05, 0.2),
    autocorrelation = c(0.8, 0.9, 0.7), decay = c(FALSE, FALSE, TRUE),
    person_autocorrelation = c(0, 0.6, 0)
  )
  cbind(designs, kinds[designs$kind, ], row.names = NULL)
}

parts <- list(
  continuous = list(continuous, subset(
    designs_of(
      clusters = c(24, 60), size_cv = c(0, 0.3, 0.6), icc = c(0.05, 0.2), block_sd = c(0, 0.5, 1),
      block_size = c(0, 12, 4, 2), covariates = 0, treated = 0.5
    ),
    ifelse(block_size == 2, size_cv > 0 | block_sd == 0, block_sd == (block_size > 0))
  )),
  triples = list(continuous, designs_of(
    clusters = c(24, 60), size_cv = c(0.3, 0.6), icc = 0.1, block_sd = 0.5, block_size = c(0, 3),
    covariates = 0, treated = 1 / 3
  )),
  covariates = list(continuous, designs_of(
    clusters = c(24, 60), size_cv = 0.3, icc = c(0.2, 1), block_sd = 0.5, block_size = c(0, 2),
    covariates = c(1, 4), treated = 0.5
  )),
  binary = list(binary, designs_of(
    clusters = c(60, 120), size_cv = 0.4, icc = 0.05, block_sd = 0.3, block_size = c(0, 2),
    covariates = 0, treated = 0.5, control_risk = c(0.1, 0.4), scale = "difference"
  )),
  ratio = list(binary, designs_of(
    clusters = 60, size_cv = 0.4, icc = 0.05, block_sd = 0.3, block_size = c(0, 2), covariates = 0,
    treated = 0.5, control_risk = c(0.1, 0.4), scale = c("ratio", "odds_ratio")
  )),
  from_fit = list(from_fit, designs_of(
    clusters = c(24, 60), size_cv = 0.4, icc = 0.15, block_sd = 0.5, block_size = c(0, 12, 2),
    covariates = 1, treated = 0.5
  )),
  few_over_time = list(over_time, designs_over_time(
    clusters = 8, size_cv = 0, block_size = 0, layout = c("wedge", "crossover", "baseline"),
    kind = c("new", "cohort", "decay")
  )),
  more_over_time = list(over_time, rbind(
    designs_over_time(
      clusters = 8, size_cv = 0.5, block_size = 0, layout = c("wedge", "crossover"), kind = "cohort"
    ),
    designs_over_time(
      clusters = 16, size_cv = 0.5, block_size = 0, layout = c("gaps", "crossover4", "baseline"),
      kind = "decay"
    ),
    designs_over_time(clusters = 16, size_cv = 0.5, block_size = 4, layout = "wedge", kind = "new"),
    designs_over_time(
      clusters = 40, size_cv = 0.5, block_size = 0, layout = c("wedge", "baseline"), kind = "cohort"
    ),
    designs_over_time(
      clusters = 40, size_cv = 0.5, block_size = 2, layout = "crossover", kind = "new"
    )
  )),
  hazards = list(hazards, rbind(
    designs_of(
      clusters = c(12, 40), size_cv = c(0, 0.6), icc = 0.05, block_size = 0, treated = 0.5,
      control_risk = c(0.3, 0.8)
    ),
    designs_of(
      clusters = 60, size_cv = 0.3, icc = 0.02, block_size = c(0, 3), treated = c(1, 2) / 3,
      control_risk = 0.1
    ),
    designs_of(
      clusters = 24, size_cv = 0.3, icc = 0.05, block_size = c(2, 4), treated = 0.5,
      control_risk = 0.5
    )
  ))
)

wanted <- commandArgs(trailingOnly = TRUE)
for (name in if (length(wanted) > 0) wanted else names(parts)) {
  set.seed(1)
  designs <- parts[[name]][[2]]
  results <- do.call(rbind, lapply(split(designs, seq_len(nrow(designs))), parts[[name]][[1]]))
  colnames(results)[1] <- "power"
  varying <- Filter(function(values) any(values != values[1]), designs[names(designs) != "blocks"])
  cat("\n", name, ": simulated power, where 0.8 was planned\n", sep = "")
  print(cbind(varying, round(results, 3)), row.names = FALSE)
}
