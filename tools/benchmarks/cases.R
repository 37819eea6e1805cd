# The benchmark's cases. Each takes a share of the full size, returns its contenders by name,
# and checks that the contenders agree.

source("tools/benchmarks/measure.R")
source("tools/benchmarks/trials.R")

agree <- function(ours, theirs) {
  stopifnot(
    "the estimates differ" = isTRUE(all.equal(ours, theirs, 1e-6, check.attributes = FALSE))
  )
}

ours <- function(trial, ...) {
  designate::estimate_ate(reading ~ arm, designate::tutoring)
  list(designate = measure(designate_fit(trial, ...)))
}

# Without OpenMP, fixest only warns, and then runs on one thread.
has_fixest <- function() {
  installed <- requireNamespace("fixest", quietly = TRUE)
  if (installed) {
    tryCatch(fixest::setFixest_nthreads(2), warning = function(cause) {
      stop("The comparison needs fixest on two threads: ", conditionMessage(cause))
    })
  }
  installed
}

with_fixest <- function(trial) {
  if (!has_fixest()) {
    return(NULL)
  }
  # The two fit the same regression on two arms, one outcome and one subgroup.
  part <- trial[trial$treat < 2, !grepl("^y.|^subgroup", names(trial))]
  agree(
    stats::coef(designate_fit(part, model = "restricted")()),
    stats::coef(fixest_fit(part)())["treat"]
  )
  list(fixest = measure(fixest_fit(trial)))
}

with_estimatr <- function(trial, se_type, absorb = TRUE) {
  peer <- NULL
  run <- estimatr_fit(trial, se_type, absorb)
  timing <- measure(function() peer <<- run())
  fit <- designate::tidy(
    designate_fit(trial, model = "restricted", se_type = sub("stata", "CR1", se_type))()
  )
  agree(c(fit$estimate, fit$std.error), c(peer$coefficients["treat"], peer$std.error["treat"]))
  list(estimatr = timing)
}

with_club <- function(trial) {
  peer <- NULL
  seconds <- seconds_of(function() peer <<- club_fit(trial)())
  fit <- designate::tidy(designate_fit(trial, model = "restricted", se_type = "CR2")())
  agree(c(fit$std.error, fit$df), c(peer$SE, peer$df_Satt))
  list(clubSandwich = time_only(seconds))
}

# What rJava alone takes to pass a trial's columns to Java, and to bring back a fit's numbers.
with_crossing <- function(trial) {
  kept <- as.numeric(utils::object.size(designate_fit(trial)())) / 8
  copy <- function(x, length) {
    rJava::.jcall("java/util/Arrays", if (is.double(x)) "[D" else "[I", "copyOf", x, length)
  }
  list("crossing alone" = measure(function() {
    for (column in trial) copy(column, 0L)
    lapply(1:8, function(part) copy(c(0, 0), as.integer(kept / 8)))
  }))
}

case <- function(work, run, sizes = c(1, 0.1)) list(work = work, run = run, sizes = sizes)

# A shape of trial, beside fixest. At a tenth of the size it has a tenth of the rows and clusters.
shape <- function(work, ..., rows = 1e6, clusters = 1e4, change = identity,
                  blocks = function(size) 100, crossing = FALSE) {
  case(work, function(size) {
    trial <- change(
      make_trial(size * rows, if (!is.null(clusters)) size * clusters, blocks(size), ...)
    )
    c(ours(trial), with_fixest(trial), if (crossing) with_crossing(trial))
  })
}

with_category <- function(levels) {
  function(trial) transform(trial, category = factor(sample(levels, nrow(trial), replace = TRUE)))
}

with_outcomes <- function(count) {
  function(trial) {
    for (name in paste0("y", 2:count)) trial[[name]] <- trial$y + rnorm(nrow(trial))
    trial
  }
}

cr2 <- function(work, ...) {
  case(work, sizes = 1, function(size) {
    trial <- make_trial(...)
    c(
      ours(trial, model = "restricted", se_type = "CR2"),
      with_estimatr(trial, "CR2", absorb = FALSE), with_club(trial)
    )
  })
}

after_fit <- function(work, use, ...) {
  case(work, function(size) {
    fit <- designate_fit(make_trial(size * 1e6, size * 6e4, size * 1e4, 3), ...)()
    list(designate = measure(function() use(fit)))
  })
}

# The median time of some code in a new R process, after `prepare` has run there.
cold_start <- function(code, prepare = NULL, times = 11) {
  run <- function(code, prepare) {
    eval(prepare, globalenv())
    system.time(eval(code, globalenv()))[["elapsed"]]
  }
  time_only(stats::median(replicate(times, callr::r(run, list(code, prepare)))))
}

over_time <- function(work, run) {
  case(work, function(size) run(make_wedge(size * 1e6, size * 200)))
}

cases <- list(
  million = case("10,000 clusters, 10 covariates, weights", function(size) {
    trial <- make_trial(size * 1e6, size * 1e4, 100)
    c(ours(trial), with_fixest(trial), with_estimatr(trial, "stata"))
  }),
  plain = shape("The same, no covariates or weights", covariates = 0, weights = FALSE),
  singly_3 = shape(
    "Persons assigned singly, 3 covariates", clusters = NULL, covariates = 3, weights = FALSE,
    crossing = TRUE
  ),
  singly_10 = shape("Persons assigned singly, 10 covariates", clusters = NULL, weights = FALSE),
  households = shape(
    "300,000 households, 10 covariates", clusters = 3e5, weights = FALSE, crossing = TRUE
  ),
  levels_50 = shape(
    "One covariate, of 50 levels", covariates = 0, weights = FALSE, change = with_category(50),
    crossing = TRUE
  ),
  levels_300 = shape(
    "One covariate, of 300 levels", covariates = 0, weights = FALSE, change = with_category(300),
    crossing = TRUE
  ),
  pairs = shape("25,000 pairs", clusters = 5e4, blocks = function(size) size * 25000),
  small = case("4,000 rows, 84 clusters, 7 blocks, 5 covariates", function(size) {
    trial <- make_trial(size * 4000, 84, 7, 5)
    c(ours(trial), with_fixest(trial))
  }),
  outcomes = shape("Ten outcomes", change = with_outcomes(10)),
  arms = shape("Five arms", arms = 5L),
  subgroups = shape("Five subgroups, and the whole sample", change = function(trial) {
    transform(trial, subgroup = sample(5, nrow(trial), replace = TRUE))
  }),
  text_ids = shape("Text ids", change = function(trial) {
    transform(trial, cluster = sprintf("school %05d", cluster), block = sprintf("area %03d", block))
  }),
  missing = shape("5% missing in three columns", change = function(trial) {
    for (name in c("y", "x1", "x2")) trial[[name]][sample(nrow(trial), nrow(trial) / 20)] <- NA
    trial
  }),
  ratio = case("A risk ratio", function(size) {
    trial <- transform(make_trial(size * 1e6, size * 1e4, 100), y = as.numeric(y > 1))
    c(ours(trial, scale = "ratio"), list(difference = ours(trial)$designate))
  }),
  small_heap = case("Ten million rows, in a Java heap of 128 MB", sizes = 1, function(size) {
    options(java.parameters = "-Xmx128m")
    trial <- make_trial(1e7, 1e4, 100)
    c(ours(trial), with_fixest(trial))
  }),
  cr2_many = cr2("CR2: 100,000 rows, 1,000 clusters, 20 blocks", 1e5, 1000, 20),
  cr2_large = cr2("CR2: 20 clusters of 1,000 rows, 2 blocks", 2e4, 20, 2),
  heterogeneity = after_fit(
    "test_heterogeneity(), 10,000 blocks, 3 covariates", designate::test_heterogeneity
  ),
  block_effects = after_fit(
    "Calibrated block_effects(), likewise", designate::block_effects, se_type = "calibrated"
  ),
  robust_blocks = after_fit(
    "CR2 block_effects(), likewise", designate::block_effects, se_type = "CR2"
  ),
  block_covariance = case("CR2 vcov(of = \"blocks\"), 1,000 blocks", function(size) {
    trial <- make_trial(size * 1e5, size * 6000, size * 1000, 3)
    fit <- designate_fit(trial, se_type = "CR2")()
    list(designate = measure(function() stats::vcov(fit, of = "blocks")))
  }),
  within_periods = over_time("A stepped wedge: 200 clusters, 12 periods", function(trial) {
    theirs <- function() {
      fixest::feols(y ~ treat | period, trial, ~cluster, nthreads = 2, notes = FALSE)
    }
    c(ours(trial, periods = "period"), if (has_fixest()) {
      same <- designate_fit(trial, periods = "period", model = "restricted", baseline = FALSE)
      agree(stats::coef(same()), stats::coef(theirs()))
      list(fixest = measure(theirs))
    })
  }),
  mixed = over_time("The same, by the mixed model", function(trial) {
    peer <- NULL
    seconds <- seconds_of(function() {
      peer <<- lme4::lmer(y ~ treat + factor(period) + (1 | cluster), trial)
    })
    fit <- designate_fit(trial, periods = "period", model = "mixed")
    agree(stats::coef(fit()), lme4::fixef(peer)[["treat"]])
    c(ours(trial, periods = "period", model = "mixed"), list(lmer = time_only(seconds)))
  }),
  hazard = case("A hazard ratio, without blocks or covariates", function(size) {
    trial <- make_trial(size * 1e6, size * 1e4, 1, covariates = 0, weights = FALSE)
    onset <- stats::rexp(nrow(trial), exp(trial$y / 2))
    trial <- transform(trial, time = pmin(onset, 1), event = onset < 1)
    formula <- survival::Surv(time, event) ~ treat
    fit <- function() designate::estimate_ate(formula, trial, "cluster")
    theirs <- function() survival::coxph(formula, trial)
    # Loading survival and starting Java are no part of either fit.
    designate::estimate_ate(formula, trial[trial$cluster <= 100, ], "cluster")
    timings <- list(designate = measure(fit), coxph = measure(theirs))
    agree(stats::coef(fit()), stats::coef(theirs()))
    timings
  }),
  randomization = case("10,000 assignments of 1,000 clusters", sizes = 1, function(size) {
    trial <- make_trial(1e5, 1000, 20)
    fit <- designate_fit(trial)()
    refit <- with_estimatr(trial, "stata")$estimatr
    refit$calls <- 10000
    list(designate = measure(function() designate::randomization_test(fit)), estimatr = refit)
  }),
  family = case("Westfall-Young for 20 outcomes, 100 clusters", sizes = 1, function(size) {
    fit <- designate_fit(with_outcomes(20)(make_trial(5000, 100, 5, 5)))()
    list(
      designate = measure(function() {
        designate::randomization_test(fit, p_adjust = "westfall-young")
      }),
      "a test for each" = measure(function() designate::randomization_test(fit))
    )
  }),
  first_call = case("From library() to the first printed fit", sizes = 1, function(size) {
    list(
      designate = cold_start(quote({
        library(designate)
        print(estimate_ate(reading ~ arm, tutoring, "school", "district", covariates = ~pretest))
      })),
      "starting Java alone" = cold_start(quote(rJava::.jinit()))
    )
  }),
  first_large = case("The first row's fit, in a new process", sizes = 1, function(size) {
    prepare <- quote({
      source("tools/benchmarks/trials.R")
      trial <- make_trial(1e6, 1e4, 100)
    })
    c(
      list(designate = cold_start(quote(designate_fit(trial)()), prepare, 5)),
      if (has_fixest()) list(fixest = cold_start(quote(fixest_fit(trial)()), prepare, 5))
    )
  })
)
