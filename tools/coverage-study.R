# Makes the figures of vignettes/coverage.Rmd from the installed package, in about twenty minutes.
# Run from the repository's root. With --plot-only, redraws from the saved results.
library(designate)
library(ggplot2)
options(designate.progress = FALSE)

populations <- 30
assignments <- 100
scenarios <- list(
  normal = list(),
  skewed = list(errors = "skewed"),
  binary = list(prevalence = 0.2),
  rare = list(prevalence = 0.05),
  varying = list(block_effect_sd = 0.2, cluster_effect_sd = 0.2, size_effect = 0.3)
)

# A block size of 0 stands for no blocks, and a covariate ICC of 0 for no covariates.
designs <- expand.grid(
  clusters = c(12, 24, 60), block_size = c(0, 6, 3, 2), size_sdlog = c(0.3, 0.8),
  covariate_icc = c(0, 0.3, 1), scenario = names(scenarios), stringsAsFactors = FALSE
)

one_population <- function(design) {
  per_block <- if (design$block_size == 0) design$clusters else design$block_size
  trial <- do.call(simulate_trial, c(scenarios[[design$scenario]], list(
    blocks = design$clusters / per_block, clusters = per_block, size_sdlog = design$size_sdlog,
    covariates = 3 * (design$covariate_icc > 0), covariate_icc = design$covariate_icc
  )))
  study <- function(slopes, scale, model = "auto", se_type = c("auto", "calibrated")) {
    # A population with too few events may have no ratio under any assignment.
    tryCatch(
      cbind(slopes, scale, default = model[1] == "auto", tidy(simulate_coverage(
        trial, model, se_type, assignments, slopes = slopes, scale = scale
      ))),
      designate_error = function(cause) NULL
    )
  }
  binary <- "prevalence" %in% names(scenarios[[design$scenario]])
  rbind(
    study(
      "common", "difference", c("interacted", "restricted", "hajek"),
      c("design", "calibrated", "CR1", "CR2")
    ),
    study("common", "difference"),
    if (design$covariate_icc > 0) study("arm", "difference"),
    if (binary) rbind(study("common", "ratio"), study("common", "odds_ratio"))
  )
}

# The populations are the independent units, so the Monte Carlo error comes from their spread.
one_design <- function(design) {
  runs <- do.call(rbind, replicate(populations, one_population(design), simplify = FALSE))
  runs <- runs[runs$draws > 0, ]
  runs$model[runs$default] <- "auto"
  method <- c("scale", "slopes", "model", "se_type")
  cells <- lapply(split(runs, runs[method], drop = TRUE), function(cell) {
    share <- cell$draws / sum(cell$draws)
    coverage <- sum(share * cell$coverage)
    figures <- c(
      coverage = coverage, notice = sum(share * cell$notice),
      silent_miss = sum(share * cell$silent_miss),
      mcse = sqrt(sum((share * (cell$coverage - coverage))^2) * nrow(cell) / (nrow(cell) - 1))
    )
    data.frame(
      design, cell[1, method], t(round(figures, 4)), draws = sum(cell$draws)
    )
  })
  do.call(rbind, cells)
}

save_table <- function(table, name) {
  write.csv(table, file.path("vignettes/figures", name), row.names = FALSE, quote = FALSE)
}

if (!"--plot-only" %in% commandArgs()) {
  set.seed(2022)
  save_table(signif(tidy(simulate_collinearity()), 4), "collinearity.csv")
  save_table(
    do.call(rbind, lapply(split(designs, seq_len(nrow(designs))), one_design)), "coverage.csv"
  )
}

cells <- read.csv("vignettes/figures/coverage.csv")
cells <- cells[cells$model != "auto", ]
cells$scenario <- factor(cells$scenario, names(scenarios))
cells$se_type <- factor(cells$se_type, c("CR1", "design", "CR2", "calibrated"))
cells$model <- factor(cells$model, unique(c("interacted", "restricted", cells$model)))
figure <- ggplot(cells, aes(coverage, se_type, colour = factor(clusters))) +
  geom_vline(xintercept = c(0.93, 0.95), linetype = "dotted") +
  geom_point(size = 0.7, alpha = 0.7, position = position_jitter(0, 0.3, seed = 1)) +
  facet_grid(model ~ scenario, scales = "free_y", space = "free_y") +
  scale_colour_viridis_d(end = 0.85) +
  guides(colour = guide_legend(override.aes = list(size = 2))) +
  labs(x = "Coverage of 95% intervals (dotted: 93% and 95%)", y = NULL, colour = "Clusters") +
  theme_bw() +
  theme(legend.position = "bottom", panel.grid.minor = element_blank())
ggsave("vignettes/figures/coverage.png", figure, width = 9, height = 5.5, dpi = 100)
