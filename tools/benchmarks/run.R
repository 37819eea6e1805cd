# Runs each case in a new R process and prints one table. Started by tools/benchmark.

source("tools/benchmarks/cases.R")
arguments <- commandArgs(trailingOnly = TRUE)
chosen <- setdiff(arguments, "--save")
if (length(chosen) == 0) chosen <- names(cases)
stopifnot("unknown case" = chosen %in% names(cases))

run_case <- function(name, size) {
  message("Running ", name, " at size ", size)
  results <- callr::r(function(name, size) {
    source("tools/benchmarks/cases.R")
    options(designate.progress = FALSE)
    get("compare")(get("cases")[[name]]$run(size))
  }, list(name, size))
  data.frame(
    case = name, work = cases[[name]]$work, size = size, contender = rownames(results),
    seconds = signif(results[, "seconds"], 3),
    ratio = signif(results[, "ratio"], 3),
    round(results[, c("r_mb", "process_mb"), drop = FALSE]), row.names = NULL
  )
}

table <- do.call(rbind, lapply(chosen, function(name) {
  do.call(rbind, lapply(cases[[name]]$sizes, run_case, name = name))
}))
options(width = 140, scipen = 9)
print(table[-1], row.names = FALSE, right = FALSE)
if ("--save" %in% arguments) {
  file <- "vignettes/figures/benchmark.csv"
  saved <- utils::read.csv(file)
  table <- rbind(saved[saved$case %in% setdiff(names(cases), chosen), ], table)
  utils::write.csv(table[order(match(table$case, names(cases))), ], file, row.names = FALSE)
}
