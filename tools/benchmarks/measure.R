# Data and measurement for the benchmark. Each case sources this in a new R process.

# Shuffled, weighted rows with normal covariates; half of each block's clusters are treated.
make_trial <- function(rows, clusters, blocks, covariates = 10) {
  set.seed(1)
  cluster <- sample(rep_len(seq_len(clusters), rows))
  block <- (cluster - 1L) %% as.integer(blocks) + 1L
  treat <- ((cluster - 1L) %/% as.integer(blocks)) %% 2L
  trial <- data.frame(cluster, block, treat, w = runif(rows, 0.5, 2))
  trial$y <- 0.2 * treat + rnorm(clusters, sd = 0.4)[cluster] + rnorm(rows)
  for (name in paste0("x", seq_len(covariates))) {
    trial[[name]] <- rnorm(rows) + rnorm(clusters, sd = 0.3)[cluster]
    trial$y <- trial$y + 0.1 * trial[[name]]
  }
  trial
}

covariate_names <- function(trial) grep("^x", names(trial), value = TRUE)

fit_designate <- function(trial, ...) {
  designate::estimate_ate(y ~ treat, trial,
    clusters = "cluster", blocks = "block", weights = "w", covariates = covariate_names(trial), ...
  )
}

fit_fixest <- function(trial) {
  formula <- paste("y ~ treat +", paste(covariate_names(trial), collapse = " + "), "| block")
  fixest::feols(stats::as.formula(formula), trial,
    weights = ~w, cluster = ~cluster, nthreads = 2, notes = FALSE
  )
}

fit_estimatr <- function(trial, se_type, absorb = TRUE) {
  terms <- c("treat", covariate_names(trial), if (!absorb) "factor(block)")
  arguments <- list(
    stats::reformulate(terms, "y"), quote(trial),
    weights = quote(w), clusters = quote(cluster), se_type = se_type
  )
  do.call(estimatr::lm_robust, c(arguments, if (absorb) list(fixed_effects = ~block)))
}

fit_club <- function(trial) {
  formula <- stats::reformulate(c("treat", covariate_names(trial), "factor(block)"), "y")
  model <- do.call(stats::lm, list(formula, trial, weights = trial$w))
  clubSandwich::coef_test(model, "CR2", cluster = trial$cluster, coefs = "treat")
}

# Passes the columns to a Java method that is told to fill nothing.
cross_only <- function(trial, chunk = nrow(trial)) {
  for (first in seq(1, nrow(trial), by = chunk)) {
    rows <- first:min(nrow(trial), first + chunk - 1)
    for (column in trial) {
      values <- if (chunk < nrow(trial)) column[rows] else column
      rJava::.jcall("java/util/Arrays", "V", "fill", values, 0L, 0L, values[1])
    }
  }
}

agree <- function(ours, theirs) {
  stopifnot(
    "the estimates differ" = isTRUE(all.equal(ours, theirs, 1e-6, check.attributes = FALSE))
  )
}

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

# The median time of some calls, after a first one that gives the peak memory.
measure <- function(run, times, warm_up = 0) {
  memory <- peak_megabytes(run)
  for (i in seq_len(warm_up)) run()
  seconds <- vapply(seq_len(times), function(i) {
    started <- Sys.time()
    run()
    as.numeric(Sys.time() - started, units = "secs")
  }, 0)
  c(seconds = stats::median(seconds), memory)
}
