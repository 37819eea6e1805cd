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

# The times of calls that go on for some seconds.
calls_for <- function(run, seconds) {
  times <- numeric()
  while (sum(times) < seconds) times <- c(times, seconds_of(run))
  times
}

# Makes a contender. Its first call gives the peak memory, and five seconds of calls then warm it
# up. Its time counts as that of so many `calls`.
measure <- function(run) {
  memory <- NULL
  first <- seconds_of(function() memory <<- peak_megabytes(run))
  if (first < 5) calls_for(run, 5)
  list(run = run, calls = 1, first = first, memory = memory)
}

# A contender that has been timed already.
time_only <- function(seconds) list(seconds = seconds, memory = c(process_mb = NA, r_mb = NA))

# A machine's speed drifts, so the contenders take turns of half a second, and each ratio is the
# median over the rounds. Where a call takes seconds, there are only three rounds.
compare <- function(contenders) {
  rounds <- if (max(unlist(lapply(contenders, `[[`, "first")), 0) > 3) 3 else 9
  turn <- function(contender) {
    if (is.null(contender$run)) {
      return(contender$seconds)
    }
    # Otherwise this contender would pay for the last one's garbage.
    gc()
    contender$calls * stats::median(calls_for(contender$run, 0.5))
  }
  seconds <- do.call(rbind, replicate(rounds, vapply(contenders, turn, 0), simplify = FALSE))
  cbind(
    seconds = apply(seconds, 2, stats::median),
    ratio = apply(seconds / seconds[, "designate"], 2, stats::median),
    t(vapply(contenders, `[[`, numeric(2), "memory"))
  )
}
