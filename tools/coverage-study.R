# Makes the saved figures of vignettes/coverage.Rmd from the installed package, in about ten
# minutes. Run from the repository's root.
library(designate)
options(designate.progress = FALSE)

populations <- 20
assignments <- 100
scenarios <- list(
  normal = list(),
  skewed = list(errors = "skewed"),
  binary = list(prevalence = 0.2),
  rare = list(prevalence = 0.05),
  varying = list(block_effect_sd = 0.2, cluster_effect_sd = 0.2, size_effect = 0.3)
)
methods <- list(
  default = list(se_type = "auto"),
  design = list(model = "interacted", se_type = "design"),
  regression = list(model = "restricted", se_type = "CR1"),
  ratio = list(se_type = "auto", scale = "ratio")
)

# A block size of 0 stands for no blocks, and a covariate ICC of 0 for no covariates.
designs <- expand.grid(
  clusters = c(12, 24, 60), block_size = c(0, 6, 3, 2), size_sdlog = c(0.3, 0.8),
  covariate_icc = c(0, 0.3, 1), scenario = names(scenarios), stringsAsFactors = FALSE
)

one_population <- function(design) {
  scenario <- scenarios[[design$scenario]]
  per_block <- if (design$block_size == 0) design$clusters else design$block_size
  trial <- do.call(simulate_trial, c(scenario, list(
    blocks = design$clusters / per_block, clusters = per_block, size_sdlog = design$size_sdlog,
    covariates = 3 * (design$covariate_icc > 0), covariate_icc = design$covariate_icc
  )))
  used <- setdiff(names(methods), if (is.null(scenario$prevalence)) "ratio")
  do.call(rbind, lapply(used, function(method) {
    # A method may have no degrees of freedom, or no ratio, under any assignment.
    tryCatch(designate_error = function(cause) NULL, {
      run <- do.call(simulate_coverage, c(list(trial, draws = assignments), methods[[method]]))
      data.frame(method, tidy(run)[c("coverage", "bias", "true_se", "notice", "draws")])
    })
  }))
}

# The populations are the independent units, so the Monte Carlo error comes from their spread.
one_design <- function(design) {
  runs <- do.call(rbind, replicate(populations, one_population(design), simplify = FALSE))
  do.call(rbind, lapply(split(runs, runs$method), function(cell) {
    share <- cell$draws / sum(cell$draws)
    coverage <- sum(share * cell$coverage)
    figures <- c(
      coverage = coverage,
      mcse = sqrt(sum((share * (cell$coverage - coverage))^2) * nrow(cell) / (nrow(cell) - 1)),
      bias = sum(share * cell$bias) / sqrt(sum(share * cell$true_se^2, na.rm = TRUE)),
      notice = sum(share * cell$notice)
    )
    data.frame(design, method = cell$method[1], t(round(figures, 4)), draws = sum(cell$draws))
  }))
}

save_table <- function(table, name) {
  write.csv(table, file.path("vignettes/figures", name), row.names = FALSE, quote = FALSE)
}

set.seed(2022)
save_table(signif(tidy(simulate_collinearity()), 4), "collinearity.csv")
save_table(
  do.call(rbind, lapply(split(designs, seq_len(nrow(designs))), one_design)), "coverage.csv"
)
