# Compares planned with simulated power, for the figures in ?detectable_effect. It uses the
# installed package, and takes about ten minutes.
#
#   Rscript tools/power-study.R [trials] [part ...]
#
# Each design gets `trials` simulated trials, by default 2,000. Name some parts to run only those.
library(designate)
options(designate.progress = FALSE, width = 120)

given <- commandArgs(trailingOnly = TRUE)
is_count <- grepl("^[0-9]+$", given)
# To save time, a batch of trials is analysed in one call, as the subgroups of one trial.
batch <- 200
batches <- ceiling(as.numeric(c(given[is_count], 2000)[1]) / batch)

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

schedules <- list(
  wedge = stepped_wedge(4), gaps = stepped_wedge(4, transition = 1), crossover = crossover(),
  crossover4 = crossover(4), baseline = rbind(c(0, 0, 0), c(0, 1, 1))
)

# A design as a list, with all that it leaves out. `aim` is "effect" for a test of no effect, or
# else says where the margins are: "below", "above" or "both".
completed <- function(design) {
  design <- utils::modifyList(list(
    size = 20, covariates = 0, scale = "difference", model = "auto", se_type = "auto",
    aim = "effect", width = 1, truth = 0, rise = FALSE
  ), as.list(design))
  if (!is.null(design$layout)) design[c("schedule", "size")] <- list(schedules[[design$layout]], 10)
  design$r2_between <- design$r2_within <- 0.4 * (design$covariates > 0)
  design
}

arguments_of <- function(design, f, without) {
  if (is.null(design$schedule)) without <- c(without, "model")
  design[setdiff(intersect(names(design), names(formals(f))), without)]
}

# A test of no effect is tried at the effect for which the plan promises a power of 0.8. A margin
# is `width` times as far from no effect as that, and the true effect `truth` times as far.
plan_of <- function(design) {
  plan <- function(...) {
    do.call(detectable_effect, c(arguments_of(design, detectable_effect, "block_size"), list(...)))
  }
  least <- tidy(plan())
  least <- least[if (design$rise || is.na(least$effect[1])) 2 else 1, ]
  if (design$aim == "effect") {
    return(as.list(least))
  }
  times <- function(k) {
    if (design$scale == "difference") k * abs(least$effect) else exp(k * abs(log(least$effect)))
  }
  margins <- times(design$width * switch(design$aim, below = -1, above = 1, both = c(-1, 1)))
  c(as.list(tidy(plan(effect = times(design$truth), margin = margins))), list(margins = margins))
}

# Whether each interval shows what the plan is for.
succeeds <- function(low, high, plan, none) {
  margins <- plan[["margins"]]
  shown <- if (is.null(margins)) {
    low > none | high < none
  } else {
    low > max(-Inf, margins[margins < none]) & high < min(Inf, margins[margins > none])
  }
  shown %in% TRUE
}

simulated <- function(design, trials = batch) {
  do.call(simulate_trial, c(arguments_of(design, simulate_trial, c("blocks", "clusters")), list(
    blocks = trials * design$blocks, clusters = design$clusters / design$blocks, effect = 0,
    size_sdlog = sqrt(log1p(design$size_cv^2)), r2 = 0.4, covariate_icc = design$icc
  ), if (!is.null(design$schedule)) list(trend = 0.2)))
}

# Each trial's blocks come one after another. Clusters with the same block and sequence in
# different trials get the same id, so that the subgroups share their assignment.
stacked <- function(trials, blocks) {
  sequence <- if (is.null(trials$sequence)) trials$treatment else trials$sequence
  trials$trial <- (trials$block - 1) %/% blocks
  trials$block <- (trials$block - 1) %% blocks
  first <- !duplicated(trials$cluster)
  ranks <- order(order(trials$trial[first], trials$block[first], sequence[first]))
  trials$cluster <- (ranks[trials$cluster] - 1) %% (sum(first) / batch)
  trials
}

analysed <- function(trials, design, formula = y ~ treatment, ...) {
  suppressWarnings(do.call(estimate_ate, c(
    list(formula, quote(trials), clusters = "cluster", blocks = "block", ...),
    design[c("model", "se_type", if (design$scale != "hazard_ratio") "scale")],
    if (design$covariates > 0) list(covariates = paste0("x", seq_len(design$covariates))),
    if (!is.null(design$schedule)) list(periods = "period")
  )))
}

# The limits of the intervals, in all the trials that `draw` makes.
intervals <- function(design, draw, ...) {
  do.call(rbind, lapply(seq_len(batches), function(i) {
    fit <- analysed(stacked(draw(), design$blocks), design, by = "trial", ...)
    tidy(fit, exponentiate = design$scale != "difference")[c("conf.low", "conf.high")]
  }))
}

compared <- function(planned, successes) {
  c(planned = planned, power = mean(successes), mcse = sd(successes) / sqrt(length(successes)))
}

# Adding a constant effect moves an interval and changes nothing else. So trials are simulated with
# none, and each serves twice: as it is, and with its errors reversed.
shifted_successes <- function(limits, plan) {
  with(limits, (
    succeeds(plan$effect + conf.low, plan$effect + conf.high, plan, 0) +
      succeeds(plan$effect - conf.high, plan$effect - conf.low, plan, 0)
  ) / 2)
}

continuous <- function(design) {
  plan <- plan_of(design)
  compared(plan$power, shifted_successes(intervals(design, function() simulated(design)), plan))
}

# Finds the detectable effect from the fits of earlier trials, and tries each in trials like them.
from_fit <- function(design) {
  limits <- intervals(design, function() simulated(design))
  compared(0.8, replicate(6 * batches, {
    earlier <- analysed(simulated(design, 1), design)
    mean(shifted_successes(limits, as.list(detectable_effect(earlier, clusters = design$clusters))))
  }))
}

# Normal effects on the scale's link, centred so that the mean risk stays what it was.
with_block_effects <- function(risks, design) {
  link <- make.link(switch(design$scale, difference = "identity", ratio = "log", "logit"))
  moved <- function(risk, by) pmin(0.999, pmax(0.001, link$linkinv(link$linkfun(risk) + by)))
  usual <- qnorm(ppoints(1000), 0, design$block_effect_sd)
  centre <- uniroot(function(x) mean(moved(mean(risks), usual + x)) - mean(risks), c(-1, 1))$root
  moved(risks, rnorm(length(risks), centre, design$block_effect_sd))
}

# Risks are beta between blocks and between clusters, so that the planning values hold exactly.
binary_trials <- function(design, treated_risk) {
  trials <- simulated(design)
  clusters <- trials[!duplicated(trials$cluster), ]
  draws <- list(runif(max(trials$block)), runif(nrow(clusters)))
  spread <- function(quantiles, risk, share) {
    if (share == 0) risk else qbeta(quantiles, risk * (1 / share - 1), (1 - risk) * (1 / share - 1))
  }
  between_blocks <- if (design$blocks > 1) 1 - 1 / (1 + design$block_sd^2) else 0
  in_blocks <- lapply(c(design$control_risk, treated_risk), function(risk) {
    spread(draws[[1]], rep(risk, max(trials$block)), between_blocks)
  })
  if (design$se_type == "blocks") in_blocks[[2]] <- with_block_effects(in_blocks[[2]], design)
  in_cell <- do.call(cbind, in_blocks)[cbind(clusters$block, clusters$treatment + 1)]
  risks <- spread(draws[[2]], in_cell, design$icc)
  trials$y <- as.numeric(runif(nrow(trials)) < risks[trials$cluster])
  trials
}

# Each period has new persons, and the clusters' risks have the planned ICC and autocorrelation.
binary_periods <- function(design, treated_risk) {
  trials <- simulated(design)
  uniform <- function(ids) runif(max(ids), -sqrt(3), sqrt(3))[ids]
  level <- sqrt(design$autocorrelation) * uniform(trials$cluster) +
    sqrt(1 - design$autocorrelation) * uniform(trials$cluster * max(trials$period) + trials$period)
  risk <- ifelse(trials$treatment == 1, treated_risk, design$control_risk)
  trials$y <- as.numeric(runif(nrow(trials)) < risk + sqrt(design$icc * risk * (1 - risk)) * level)
  trials
}

binary <- function(design) {
  plan <- plan_of(design)
  draw <- if (is.null(design$schedule)) binary_trials else binary_periods
  limits <- intervals(design, function() draw(design, plan$treated_risk))
  none <- as.numeric(design$scale != "difference")
  compared(plan$power, succeeds(limits$conf.low, limits$conf.high, plan, none))
}

# Clusters have gamma frailties, under which each arm's times are exponential over all clusters.
event_trials <- function(design, ratio) {
  trials <- simulated(design)
  free <- 1 - design$control_risk
  icc_at <- function(variance) {
    ((2 * free^-variance - 1)^(-1 / variance) - free^2) / free / (1 - free)
  }
  variance <- uniroot(function(x) icc_at(x) - design$icc, c(1e-4, 10))$root
  frailty <- rgamma(max(trials$cluster), 1 / variance, 1 / variance)[trials$cluster]
  spread <- if (design$se_type == "blocks") design$block_effect_sd else 0
  ratios <- ratio * rlnorm(max(trials$block), -spread^2 / 2, spread)[trials$block]
  time <- log1p(variance * rexp(nrow(trials)) / frailty) / variance / ratios^trials$treatment
  trials$time <- pmin(time, -log(free))
  trials$event <- time < -log(free)
  trials
}

hazards <- function(design) {
  design$scale <- "hazard_ratio"
  plan <- plan_of(design)
  limits <- intervals(design, function() event_trials(design, plan$effect),
    formula = survival::Surv(time, event) ~ treatment
  )
  compared(plan$power, succeeds(limits$conf.low, limits$conf.high, plan, 1))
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
  few_over_time = list(continuous, designs_over_time(
    clusters = 8, size_cv = 0, block_size = 0, layout = c("wedge", "crossover", "baseline"),
    kind = c("new", "cohort", "decay")
  )),
  more_over_time = list(continuous, rbind(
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
  ")),
  margins = list(continuous, listed("
    clusters block_size size_cv treated covariates   aim width truth
          12          0     0.8    0.50          0 below  1.30  -0.3
           8          0     0.8    0.50          0  both  1.20   0.0
          20          0     0.6    0.20          0  both  0.85   0.0
          24          2     0.6    0.50          2  both  1.30   0.3
  ", icc = 0.1, block_sd = 0.5)),
  binary_margins = list(binary, listed("
    clusters block_size control_risk  icc      scale   aim width truth
          20          0         0.10 0.03 difference above   1.0   0.0
          40          0         0.02 0.01 difference above   0.7   0.0
          30          2         0.85 0.03 difference below   0.8   0.0
          24          0         0.30 0.03 difference  both   1.3   0.2
          40          0         0.10 0.02      ratio above   0.8   0.2
          24          0         0.30 0.03      ratio  both   0.8   0.0
          24          4         0.20 0.03 odds_ratio below   0.7   0.0
  ", size_cv = 0.4, block_sd = 0.2)),
  hazard_margins = list(hazards, listed("
    clusters control_risk  icc   aim width truth
          16          0.6 0.05 above   1.2   0.2
          30          0.1 0.01 above   0.7   0.0
          24          0.3 0.03  both   1.1   0.0
  ", block_size = 0, size_cv = 0.4)),
  margins_over_time = list(continuous, listed("
    clusters    layout model   aim width
           8     wedge  auto below   1.0
           8 crossover  auto  both   0.9
          12     wedge mixed  both   1.2
  ", block_size = 0, size_cv = 0.5, icc = 0.1)),
  binary_over_time = list(binary, listed("
    clusters    layout control_risk      scale    aim width
          24     wedge          0.3 difference effect   1.0
          24     wedge          0.3 difference  above   1.0
          24 crossover          0.3      ratio  above   0.8
          16  baseline          0.4 odds_ratio   both   1.0
          24     wedge          0.1      ratio  above   0.6
  ", block_size = 0, size_cv = 0.3, icc = 0.02, autocorrelation = 0.8)),
  sites = list(continuous, listed("
    clusters block_size size size_cv treated covariates block_effect_sd    aim width
          30         10   20     0.6    0.50          0             0.2 effect   1.0
          48          6   20     0.6    0.50          3             0.3 effect   1.0
          40          2   20     0.6    0.50          0             0.4 effect   1.0
         200          4    5     0.6    0.25          0             0.4 effect   1.0
         400         80    2     0.5    0.50          0             0.1 effect   1.0
          48          4   20     0.4    0.50          0             0.2   both   1.1
  ", icc = 0.1, block_sd = 0.5, se_type = "blocks")),
  binary_sites = list(binary, listed("
    clusters block_size control_risk      scale block_effect_sd    aim
          48          8          0.4 difference            0.08 effect
          60          4          0.2      ratio            0.30 effect
          60          6          0.3 odds_ratio            0.40  above
  ", size_cv = 0.4, icc = 0.03, block_sd = 0.2, se_type = "blocks")),
  hazard_sites = list(hazards, listed("
    clusters block_size
          48          4
  ", size_cv = 0.4, control_risk = 0.3, icc = 0.02, block_effect_sd = 0.3, se_type = "blocks")),
  sites_from_fit = list(from_fit, listed("
    clusters block_size
         120          6
  ", size = 10, size_cv = 0.4, icc = 0.1, block_effect_sd = 0.3, se_type = "blocks"))
)

gaps <- vapply(if (any(!is_count)) given[!is_count] else names(parts), function(name) {
  set.seed(1)
  designs <- parts[[name]][[2]]
  each <- lapply(split(designs, seq_len(nrow(designs))), completed)
  results <- as.data.frame(do.call(rbind, lapply(each, parts[[name]][[1]])))
  results$gap <- results$power - results$planned
  varying <- Filter(function(values) any(values != values[1]), designs[names(designs) != "blocks"])
  cat("\n", name, ": planned and simulated power\n", sep = "")
  print(cbind(varying, round(results, 3)), row.names = FALSE)
  results$gap[which.max(abs(results$gap))]
}, 0)
cat("\nThe largest gap in each part\n")
print(round(gaps, 3))
