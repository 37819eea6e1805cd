# The benchmark's cases. Each returns measurements by contender, and checks that they agree.

with_fixest <- function(trial, times, warm_up = 1) {
  if (!requireNamespace("fixest", quietly = TRUE)) {
    return(NULL)
  }
  agree(
    stats::coef(fit_designate(trial, model = "restricted")), stats::coef(fit_fixest(trial))["treat"]
  )
  list(fixest = measure(function() fit_fixest(trial), times, warm_up))
}

ours <- function(trial, times, warm_up = 3, ...) {
  rJava::.jinit()
  list(designate = measure(function() fit_designate(trial, ...), times, warm_up))
}

floors <- function(trial, times) {
  list(
    "floor, whole" = measure(function() cross_only(trial), times),
    "floor, chunks" = measure(function() cross_only(trial, 20000), times)
  )
}

with_estimatr <- function(trial, se_type, times, absorb = TRUE) {
  peer <- NULL
  timing <- measure(function() peer <<- fit_estimatr(trial, se_type, absorb), times)
  fit <- designate::tidy(
    fit_designate(trial, model = "restricted", se_type = sub("stata", "CR1", se_type))
  )
  agree(c(fit$estimate, fit$std.error), c(peer$coefficients["treat"], peer$std.error["treat"]))
  list(estimatr = timing)
}

with_club <- function(trial) {
  peer <- NULL
  timing <- measure(function() peer <<- fit_club(trial), 1)
  fit <- designate::tidy(fit_designate(trial, model = "restricted", se_type = "CR2"))
  agree(c(fit$std.error, fit$df), c(peer$SE, peer$df_Satt))
  list(clubSandwich = timing)
}

million_rows <- function() make_trial(1e6, 1e4, 100)

untidy <- function(change) {
  function() {
    trial <- change(million_rows())
    c(ours(trial, 9), with_fixest(trial, 5))
  }
}

cr2 <- function(...) {
  function() {
    trial <- make_trial(...)
    c(
      ours(trial, 9, model = "restricted", se_type = "CR2"),
      with_estimatr(trial, "CR2", 1, absorb = FALSE), with_club(trial)
    )
  }
}

cold_start <- function(expression) {
  seconds <- vapply(1:7, function(i) {
    callr::r(function(code) system.time(eval(code))[["elapsed"]], list(expression))
  }, 0)
  c(seconds = stats::median(seconds), process_mb = NA, r_mb = NA)
}

cases <- list(
  million = function() {
    trial <- million_rows()
    c(ours(trial, 15), floors(trial, 7), with_fixest(trial, 7), with_estimatr(trial, "stata", 3))
  },
  ten_million = function() {
    trial <- make_trial(1e7, 1e5, 100)
    c(ours(trial, 5, 1), floors(trial, 3), with_fixest(trial, 3, 0))
  },
  small = function() {
    trial <- make_trial(4000, 84, 7, 5)
    c(ours(trial, 300, 100), with_fixest(trial, 100, 30))
  },
  cr2_many = cr2(1e5, 1000, 20),
  cr2_large = cr2(2e4, 20, 2),
  small_heap = function() {
    options(java.parameters = "-Xmx128m")
    trial <- make_trial(1e7, 1e5, 100)
    size <- as.numeric(utils::object.size(trial)) / 2^20
    c(ours(trial, 3, 0), list(data = c(seconds = NA, process_mb = NA, r_mb = size)))
  },
  first_call = function() {
    list(
      designate = cold_start(quote({
        library(designate)
        estimate_ate(reading ~ arm, tutoring, "school", "district", covariates = ~pretest)
      })),
      "JVM alone" = cold_start(quote(rJava::.jinit()))
    )
  },
  text_ids = untidy(function(trial) {
    trial$cluster <- sprintf("school %05d", trial$cluster)
    trial$block <- sprintf("district %03d", trial$block)
    trial
  }),
  factors = untidy(function(trial) {
    trial[c("x9", "x10")] <- lapply(trial[c("x9", "x10")], cut, c(-Inf, -1, -0.3, 0.3, 1, Inf))
    trial
  }),
  missing = untidy(function(trial) {
    for (name in c("y", "x1", "x2")) trial[[name]][sample(nrow(trial), nrow(trial) / 20)] <- NA
    trial
  }),
  pairs = function() {
    trial <- make_trial(1e6, 5e4, 25000)
    c(ours(trial, 7), with_fixest(trial, 5))
  },
  randomization = function() {
    trial <- make_trial(1e5, 1000, 20)
    fit <- fit_designate(trial)
    refit <- with_estimatr(trial, "stata", 7)$estimatr
    refit[["seconds"]] <- 10000 * refit[["seconds"]]
    list(designate = measure(function() designate::randomization_test(fit), 5), estimatr = refit)
  }
)

descriptions <- c(
  million = "1e6 rows, 1e4 clusters, 100 blocks",
  ten_million = "1e7 rows, 1e5 clusters, 100 blocks",
  small = "4,000 rows, 84 clusters, 7 blocks, 5 covariates",
  cr2_many = "CR2: 1e5 rows, 1,000 clusters, 20 blocks",
  cr2_large = "CR2: 20 clusters of 1,000 rows",
  small_heap = "1e7 rows with -Xmx128m",
  first_call = "First call in a new process",
  text_ids = "1e6 rows, text ids",
  factors = "1e6 rows, two covariates as 5-level factors",
  missing = "1e6 rows, 5% missing in three columns",
  pairs = "1e6 rows, 25,000 pairs",
  randomization = "10,000 draws: 1e5 rows, 1,000 clusters"
)
