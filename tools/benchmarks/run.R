# Times each shape in new R processes, and writes the figures. Started by tools/benchmark.

source("tools/benchmarks/trials.R")
source("tools/benchmarks/shapes.R")
figures_file <- "vignettes/figures/benchmark.csv"
arguments <- commandArgs(trailingOnly = TRUE)
quick <- "--quick" %in% arguments
chosen <- grep(c(setdiff(arguments, "--quick"), "")[1], names(shapes), value = TRUE)
if (length(chosen) == 0) stop("No shape matches. They are ", toString(names(shapes)), ".")

trial_of <- function(shape, size) {
  set.seed(1)
  eval(shape$data, list(size = size), globalenv())
}

# Stops unless the two packages give the same first estimate, where they can fit the same model.
check_agreement <- function(shape) {
  if (is.null(shape$alike)) {
    return(invisible())
  }
  for (package in names(shape$calls)) suppressMessages(library(package, character.only = TRUE))
  data <- list(d = trial_of(shape, 0.1))
  ours <- stats::coef(eval(as.call(c(as.list(shape$calls$designate), shape$alike)), data))[[1]]
  fit <- eval(shape$calls[[shape$peer]], data)
  if (inherits(fit, "fixest_multi")) fit <- fit[[1]]
  theirs <- (if (shape$peer == "lme4") lme4::fixef(fit) else stats::coef(fit))[["arm"]]
  if (!isTRUE(all.equal(ours, theirs, tolerance = 1e-6))) {
    stop("designate gives ", ours, " and ", shape$peer, " ", theirs, " for: ", shape$label)
  }
}

run_script <- function(job) {
  file <- tempfile()
  saveRDS(c(job, list(started = Sys.time())), file)
  program <- file.path(R.home("bin"), "Rscript")
  if (system2(program, c("tools/benchmarks/measure.R", shQuote(file)), stdout = FALSE) != 0) {
    stop(job$package, " failed on ", deparse1(job$call))
  }
  readRDS(file)
}

# The packages take turns, because a machine's speed drifts. The first round goes on to warm fits.
time_shape <- function(name, shape, size, packages, rounds) {
  data <- tempfile()
  on.exit(unlink(data))
  saveRDS(trial_of(shape, size), data, compress = FALSE)
  runs <- sapply(seq_len(rounds), simplify = "array", function(round) {
    sapply(packages, function(package) {
      job <- list(data = data, package = package, call = shape$calls[[package]], warm = round == 1)
      run_script(job)
    })
  })
  data.frame(
    shape = name, label = shape$label, size = size, package = packages,
    version = vapply(packages, function(own) utils::packageDescription(own)$Version, ""),
    signif(apply(runs, 2:1, stats::median, na.rm = TRUE), 3), row.names = NULL
  )
}

describe_machine <- function() {
  processors <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  model <- c(sub(".*: ", "", grep("^model name", processors, value = TRUE)), R.version$arch)[1]
  java <- sub(".*\"(.*)\".*", "\\1", system2("java", "-version", stdout = TRUE, stderr = TRUE)[1])
  paste0(parallel::detectCores(), " cores (", model, "), R ", getRversion(), " and Java ", java)
}

figures <- do.call(rbind, lapply(chosen, function(name) {
  message("Timing ", name)
  shape <- shapes[[name]]
  check_agreement(shape)
  if (quick) {
    return(time_shape(name, shape, 0.1, names(shape$calls), rounds = 1))
  }
  rbind(
    time_shape(name, shape, 1, names(shape$calls), rounds = 3),
    if (shape$grows) time_shape(name, shape, 0.1, "designate", rounds = 1)
  )
}))
options(width = 100, scipen = 9)
print(figures[names(figures) != "label"], row.names = FALSE)
if (!quick) {
  figures$machine <- describe_machine()
  others <- setdiff(names(shapes), chosen)
  if (length(others) > 0 && file.exists(figures_file)) {
    saved <- utils::read.csv(figures_file, colClasses = c(version = "character"))
    figures <- rbind(saved[saved$shape %in% others, ], figures)
  }
  figures <- figures[order(match(figures$shape, names(shapes))), ]
  utils::write.csv(figures, figures_file, row.names = FALSE)
}
