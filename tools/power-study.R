# Compares planned with simulated power, for the figures in ?detectable_effect. It uses the
# installed package, and takes about fifteen minutes. Name some parts to run only those.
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
