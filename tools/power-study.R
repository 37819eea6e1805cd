# Compares planned with simulated power, for the figures in ?detectable_effect. It uses the
# installed package, and takes about ten minutes. Name some parts to run only those.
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

# Designs listed in a table. `...` has the values that they share.
listed <- function(text, ...) {
  designs <- data.frame(read.table(text = text, header = TRUE), ...)
  cbind(designs, blocks = designs$clusters / ifelse(
    designs$block_size == 0, designs$clusters, designs$block_size
  ))
}

# Each design is tried at the effect for which the plan promises a power of 0.8.
planned_effect <- function(design, ...) {
  values <- design[intersect(names(design), names(formals(detectable_effect)))]
  values$block_size <- NULL
  do.call(detectable_effect, c(values, list(size = size, ...)))[max(1, design$rise + 1), ]
}

rejection <- function(trial) {
  simulate_coverage(trial, se_type = "auto", draws = assignments)$rejection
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
  averaged(populations, function() rejection(continuous_trial(design, effect)))
}

binary <- function(design) {
  risk <- planned_effect(design)$treated_risk
  if (design$scale == "difference") {
    return(averaged(populations, function() rejection(binary_trial(design, risk))))
  }
  averaged(3 * populations, function() {
    fit <- suppressWarnings(estimate_ate(y ~ treatment, binary_trial(design, risk),
      clusters = "cluster", blocks = "block", scale = design$scale
    ))
    isTRUE(tidy(fit)$p.value < 0.05)
  })
}

# Plans a trial from the fit of an earlier one of the design, and runs it.
from_fit <- function(design) {
  averaged(populations / 4, function() {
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
  c(ratio = ratio, mean_and_error(replicate(16, {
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
  few_clusters = list(continuous, listed("
    clusters size_cv  icc
           8     0.8 0.10
          12     1.0 0.20
          24     0.6 0.02
  ", block_size = 0, block_sd = 0, treated = 0.5, covariates = 0)),
  shares = list(continuous, listed("
    clusters size_cv treated
          10     0.0    0.20
          20     0.6    0.20
          48     0.6    0.25
  ", block_size = 0, block_sd = 0, icc = 0.1, covariates = 0)),
  blocks = list(continuous, listed("
    clusters block_size size_cv block_sd treated
          24          2     0.8      1.0    0.50
          60          2     0.3      0.5    0.50
          24          4     0.6      1.0    0.50
          60         12     0.6      1.0    0.50
         120          4     0.6      1.0    0.25
         500         10     0.6      0.5    0.20
  ", icc = 0.05, covariates = 0)),
  # The covariates have the outcome's ICC, so they describe clusters where that is 1.
  covariates = list(continuous, listed("
    clusters block_size covariates  icc
          12          0         10 0.20
          24          0         20 0.05
          16          0          6 1.00
          24          2          4 1.00
  ", size_cv = 0.4, block_sd = 0.5, treated = 0.5)),
  binary = list(binary, listed("
    clusters block_size control_risk  icc treated  rise
          60          2        0.100 0.05    0.50 FALSE
          20          0        0.400 0.05    0.50 FALSE
          12          0        0.300 0.10    0.50  TRUE
          40          0        0.030 0.01    0.50 FALSE
          40          0        0.005 0.01    0.50  TRUE
          60          0        0.040 0.01    0.25 FALSE
  ", size_cv = 0.4, block_sd = 0.3, covariates = 0, scale = "difference")),
  ratio = list(binary, listed("
    clusters block_size control_risk      scale
          60          0          0.1      ratio
          24          2          0.4 odds_ratio
  ", size_cv = 0.4, icc = 0.05, block_sd = 0.3, covariates = 0, treated = 0.5)),
  from_fit = list(from_fit, listed("
    clusters block_size
          24          0
          60          2
  ", size_cv = 0.4, icc = 0.15, block_sd = 0.5, covariates = 1, treated = 0.5)),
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
  hazards = list(hazards, listed("
    clusters block_size size_cv control_risk  icc treated
          12          0     0.6          0.8 0.05    0.50
          40          0     0.6          0.3 0.05    0.50
          60          4     0.3          0.1 0.02    0.25
          24          2     0.3          0.5 0.05    0.50
  "))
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
