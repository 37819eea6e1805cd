# Puts every estimator of the installed package through populations whose blocks differ, and fails
# on bias or on misses. Run from the repository's root:
#
#   Rscript tools/hard-design-study.R [times] [pattern] [file.csv]
#   Rscript tools/hard-design-study.R --scope
#
# The cases are in tests/testthat/hard-designs, and the tests run a quick form of them. Here each
# takes all its populations and `times` as many draws: by default 6, which is 300 for most. A
# default that looks short then gets five times as many. With no arguments, the study also saves the
# summary that vignettes/coverage.Rmd reads. `pattern` picks the cases whose call or populations
# match it, and the file gets every row's figures.
# `--scope` only lists the exports, options and choices that are not in the study.
library(designate)
options(designate.progress = FALSE)
folder <- "tests/testthat/hard-designs"
parts <- c("populations.R", "targets.R", "run.R", "cases.R", dir(folder, "^cases-"), "scope.R")
for (part in parts) source(file.path(folder, part))

# The manual's rows. An estimate goes to the first that matches its call and population.
topics <- c(
  `Trials over time` = "periods =",
  `Response weights, visits and imputation` = " dropout_",
  `The SD of the blocks' effects` = " sites_",
  `Margins` = "test_margin",
  `Tests of equal effects` = "test_heterogeneity",
  `Moderators` = "moderator_effects",
  `Indices` = "outcome_index",
  `Compliers` = "estimate_cace",
  `Bounds for attrition` = "attrition_bounds",
  `Subgroups in small blocks` = " singles_",
  `Many small blocks` = " blocks_",
  `Outcomes lost by arm and block` = "_lost",
  `Gaps in a covariate` = "~gaps_",
  `Weights that depend on the arm` = "inverse",
  `Rare events` = " rare_",
  `Groups against single persons` = " groups_",
  `Times to an event, and ordered scales` = "timed|competing|win_difference",
  `Means, ratios, contrasts and the rest` = ""
)

# The defaults' 95% intervals and 5% tests. Those that are `short` miss their aim by more than two
# simulation errors.
summarize_defaults <- function(figures) {
  figures <- figures[figures$default & figures$alpha == 0.05, ]
  matches <- sapply(topics, grepl, paste(figures$case, figures$population))
  topic <- factor(max.col(matches, "first"), seq_along(topics), names(topics))
  most <- 0.05 * tolerated$default[["misses"]]
  figures$short <- figures$misses > most + 2 * sqrt(most * (1 - most) / figures$draws) |
    abs(figures$bias) > tolerated$default[["bias"]] + 2 / sqrt(figures$draws)
  writeLines(c("Short of the aim:", describe_rows(figures[which(figures$short), ])))
  do.call(rbind, Map(function(name, own) {
    biases <- abs(stats::na.omit(own$bias))
    data.frame(
      topic = name, estimates = nrow(own), median = round(1 - median(own$misses), 3),
      lowest = round(1 - max(own$misses), 3), draws = own$draws[which.max(own$misses)],
      bias = if (length(biases) > 0) round(max(biases), 2) else NA,
      short = sum(own$short, na.rm = TRUE)
    )
  }, levels(topic), split(figures, topic)))
}

show_case <- function(figures) {
  writeLines(c(
    sprintf("%5.1f%% at most miss: %s", 100 * max(figures$misses), figures$case[1]),
    sprintf("  FAILED %s", describe_failures(figures))
  ))
  flush(stdout())
}

given <- commandArgs(trailingOnly = TRUE)
if (identical(given, "--scope")) {
  absent <- unstudied(study_cases)
  writeLines(if (length(absent) > 0) absent else "Every export, option and choice is in the study.")
  quit(status = as.integer(length(absent) > 0))
}
arguments <- replace(c("6", "", ""), seq_along(given), given)
cases <- Filter(function(case) {
  any(grepl(arguments[2], c(case_name(case), levels(case$full$population))))
}, study_cases)
if (length(cases) == 0) stop("No case matches \"", arguments[2], "\".")

figures <- run_study(cases, FALSE, as.numeric(arguments[1]), closer = 5, show = show_case)
if (nzchar(arguments[3])) write.csv(figures, arguments[3], row.names = FALSE)
if (length(given) == 0) {
  write.csv(summarize_defaults(figures), "vignettes/figures/hard-designs.csv", row.names = FALSE)
}
failures <- describe_failures(figures)
writeLines(c(failures, sprintf(
  "%d of %d estimates and tests failed, in %d cases.",
  length(failures), nrow(figures), length(cases)
)))
quit(status = as.integer(length(failures) > 0))
