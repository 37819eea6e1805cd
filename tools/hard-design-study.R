# Puts every estimator of the installed package through populations whose blocks differ, and fails
# on bias or on silent misses. Run from the repository's root:
#
#   Rscript tools/hard-design-study.R [times] [pattern] [file.csv]
#
# The cases are in tests/testthat/hard-designs, and the tests run a quick form of them. Here each
# takes all its populations and `times` as many draws: by default 20, which is 1,000 for most.
# `pattern` picks the cases whose call matches it, and the file gets every row's figures.
library(designate)
options(designate.progress = FALSE)
for (part in c("populations", "targets", "run", "cases")) {
  source(file.path("tests/testthat/hard-designs", paste0(part, ".R")))
}

given <- commandArgs(trailingOnly = TRUE)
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
