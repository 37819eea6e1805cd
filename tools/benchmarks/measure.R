# Timing and memory for the benchmark.

process_megabytes <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }
  as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
}

# The growth of R's heap and of the whole process, Java included, during one call.
peak_megabytes <- function(run) {
  before <- sum(gc(reset = TRUE)[, 2])
  if (file.exists("/proc/self/clear_refs")) cat("5", file = "/proc/self/clear_refs")
  resident <- process_megabytes("^VmRSS")
  run()
  c(process_mb = process_megabytes("^VmHWM") - resident, r_mb = sum(gc()[, 6]) - before)
}

seconds_of <- function(run) {
  started <- Sys.time()
  run()
  as.numeric(Sys.time() - started, units = "secs")
}

# A first call gives the peak memory. Then come two seconds of calls, which warm the JVM up, and
# two more, of which the median time is taken. A slow call is timed three times, with no warming.
measure <- function(run) {
  memory <- NULL
  first <- seconds_of(function() memory <<- peak_megabytes(run))
  calls_for <- function(least) {
    times <- numeric()
    while (length(times) < least || sum(times) < 2) times <- c(times, seconds_of(run))
    times
  }
  if (first < 5) calls_for(1)
  c(seconds = stats::median(calls_for(3)), memory)
}
