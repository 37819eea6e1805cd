# One user's script: it reads a trial, loads a package, and prints a fit. run.R starts it in a new
# process with the file of a job, which it replaces by the figures.

file <- commandArgs(trailingOnly = TRUE)
job <- readRDS(file)

process_megabytes <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }
  as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
}

seconds_since <- function(time) as.numeric(Sys.time() - time, units = "secs")

# The times of fits that go on for some seconds, and at least so many times.
fits_for <- function(seconds, fewest = 1) {
  times <- numeric()
  while (sum(times) < seconds || length(times) < fewest) {
    started <- Sys.time()
    eval(job$call, globalenv())
    times <- c(times, seconds_since(started))
  }
  times
}

d <- readRDS(job$data)
with_data <- process_megabytes("^VmRSS")
suppressMessages(library(job$package, character.only = TRUE))
options(designate.progress = FALSE)
if (job$package == "fixest") {
  # Without OpenMP, fixest only warns, and then runs on one thread.
  tryCatch(fixest::setFixest_nthreads(2), warning = function(cause) stop(conditionMessage(cause)))
  fixest::setFixest_notes(FALSE)
}
print(eval(job$call))
figures <- c(
  script_seconds = seconds_since(job$started), warm_seconds = NA,
  memory_mb = process_megabytes("^VmHWM") - with_data
)
if (job$warm) {
  # Java compiles its code as it runs. The peers' code is compiled already.
  if (job$package == "designate") fits_for(3, fewest = 4)
  figures[["warm_seconds"]] <- stats::median(fits_for(1.5))
}
saveRDS(figures, file)
