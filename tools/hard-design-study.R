# Puts every estimator of the installed package through populations whose blocks differ, and fails
# on bias or on silent misses. Run from the repository's root:
#
#   Rscript tools/hard-design-study.R [times] [pattern] [file.csv]
#   Rscript tools/hard-design-study.R --scope
#
# The cases are in tests/testthat/hard-designs, and the tests run a quick form of them. Here each
# takes all its populations and `times` as many draws: by default 20, which is 1,000 for most.
# `pattern` picks the cases whose call matches it, and the file gets every row's figures.
# `--scope` only lists the exports, options and choices that are not in the study.
library(designate)
options(designate.progress = FALSE)
folder <- "tests/testthat/hard-designs"
parts <- c("populations.R", "targets.R", "run.R", "cases.R", dir(folder, "^cases-"), "scope.R")
for (part in parts) source(file.path(folder, part))

given <- commandArgs(trailingOnly = TRUE)
if (identical(given, "--scope")) {
  absent <- unstudied(study_cases)
  writeLines(if (length(absent) > 0) absent else "Every export, option and choice is in the study.")
  quit(status = as.integer(length(absent) > 0))
}
arguments <- replace(c("20", "", ""), seq_along(given), given)
cases <- Filter(function(case) grepl(arguments[2], case_name(case)), study_cases)
if (length(cases) == 0) stop("No case matches \"", arguments[2], "\".")

figures <- run_study(cases, quick = FALSE, times = as.numeric(arguments[1]))
if (nzchar(arguments[3])) write.csv(figures, arguments[3], row.names = FALSE)
failures <- describe_failures(figures)
writeLines(c(failures, sprintf(
  "%d of %d estimates and tests failed, in %d cases.",
  length(failures), nrow(figures), length(cases)
)))
quit(status = as.integer(length(failures) > 0))
