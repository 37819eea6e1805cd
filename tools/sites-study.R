# Makes the saved figures of vignettes/designs.Rmd from the installed package, in about a minute.
# Run from the repository's root.
library(designate)
options(designate.progress = FALSE)

batches <- 8
batch <- 250
effect <- 0.2
designs <- read.table(header = TRUE, text = "
  sites spread  shape
      5    0.3 normal
     20    0.0 normal
     20    0.3 normal
     20    0.6 normal
     20    0.6 skewed
")

# To save time, a batch of trials is analysed in one call, as the subgroups of one trial.
one_batch <- function(design) {
  count <- batch * design$sites
  trials <- simulate_trial(count, rep(rep_len(c(4, 6, 8, 12, 6), design$sites), batch),
    size = 10, size_sdlog = 0.4, icc = 0.1, effect = 0
  )
  draws <- if (design$shape == "normal") rnorm(count) else rexp(count) - 1
  gain <- effect + design$spread * draws[trials$block]
  trials$y <- trials$y + gain * trials$treatment
  trials$trial <- (trials$block - 1) %/% design$sites
  trials$block <- (trials$block - 1) %% design$sites
  fits <- lapply(c("auto", "blocks"), function(se_type) {
    suppressWarnings(
      estimate_ate(y ~ treatment, trials, "cluster", "block", by = "trial", se_type = se_type)
    )
  })
  covers <- function(fit, truth) with(tidy(fit), conf.low <= truth & truth <= conf.high)
  width <- function(fit) with(tidy(fit), conf.high - conf.low)
  spread <- test_heterogeneity(fits[[1]], "blocks")
  data.frame(
    default_own = covers(fits[[1]], as.vector(tapply(gain, trials$trial, mean))),
    default_population = covers(fits[[1]], effect), blocks_population = covers(fits[[2]], effect),
    width = width(fits[[2]]) / width(fits[[1]]), sd = spread$sd,
    sd_covered = spread$sd.low <= design$spread & design$spread <= spread$sd.high
  )
}

set.seed(1)
figures <- do.call(rbind, lapply(split(designs, seq_len(nrow(designs))), function(design) {
  trials <- do.call(rbind, replicate(batches, one_batch(design), simplify = FALSE))
  data.frame(design, trials = nrow(trials), t(round(colMeans(trials), 3)))
}))
print(figures, row.names = FALSE)
write.csv(figures, "vignettes/figures/sites.csv", row.names = FALSE)
