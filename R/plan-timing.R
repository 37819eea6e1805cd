# What a plan assumes of time: its schedule, its model, and whether correlations decay.

timing_names <- c("schedule", "model", "decay")

# The planning values that apply only without a schedule.
parallel_values <- c("block_sd", "size_cv_within", "covariate_icc")

most_planned_periods <- 100
most_planned_sequences <- 100

# Those that the caller gave, checked. `call` is the function's matched call.
given_timing <- function(frame, call) {
  timing <- list()
  if (!is.null(frame$schedule)) timing$schedule <- check_schedule(frame$schedule)
  if (!is.null(frame$model)) {
    models <- c("auto", "interacted", "restricted", "mixed")
    timing$model <- check_choice(frame$model, "model", models)
  }
  if ("decay" %in% names(call)) timing$decay <- check_flag(frame$decay, "decay")
  timing
}

# Completes them from a fit with periods, and from the defaults. Without a schedule there are none.
planned_timing <- function(timing, fit, given) {
  earlier <- if (is.null(fit)) list() else family_of(fit)$planned_timing(fit)
  check_schedule_arguments(timing$schedule %||% earlier$schedule, names(c(given, timing)),
    only_with = c("autocorrelation", "decay", "person_autocorrelation", "model"),
    only_without = c("treated", "covariate_icc")
  )
  timing <- utils::modifyList(earlier, timing)
  if (is.null(timing$schedule)) {
    return(NULL)
  }
  check_period_count(ncol(timing$schedule), most_planned_periods)
  if (nrow(timing$schedule) > most_planned_sequences) {
    abort(
      "The schedule has ", counted(nrow(timing$schedule), "sequence"), ", and a plan can have ",
      most_planned_sequences, ". Give a row for each sequence, not for each cluster."
    )
  }
  unused <- intersect(parallel_values, names(given))
  if (length(unused) > 0) {
    abort(
      "With a `schedule`, clusters are compared within their blocks, whose differences then do ",
      "not matter. Leave out ", listed(code(unused)), "."
    )
  }
  utils::modifyList(list(model = "auto", decay = FALSE), timing)
}

default_values <- function(schedule) {
  if (is.null(schedule)) {
    return(planning_defaults)
  }
  utils::modifyList(
    planning_defaults, list(treated = NULL, autocorrelation = 0.8, person_autocorrelation = 0)
  )
}

abort_too_few_for_schedule <- function(refusal, case, sequences) {
  if (refusal == "uneven_block") {
    abort(
      "A block of ", case$block_size, " clusters does not split whole between the ", sequences,
      " sequences. Make `block_size` a multiple of ", sequences, "."
    )
  }
  blocks <- case[["blocks"]] %||% 1
  abort(
    "Each of the ", sequences, " sequences needs a cluster", if (blocks > 1) " in each block",
    ", so `clusters` must be at least ", counted(sequences * blocks), ". Or use fewer sequences",
    if (blocks > 1) " or `blocks`", "."
  )
}
