# The columns that say how much a row counts: `weights`, `exposure` (person-time) and `trials` (the
# persons whom a row stands for). The rest of the reading code handles the three alike.

# What messages call each, by the name of its argument.
amount_roles <- c(weights = "weight", exposure = "exposure", trials = "number of trials")

check_amounts <- function(roles) {
  denominators <- sum(lengths(roles[c("exposure", "trials")]) > 0)
  if (denominators > 0 && roles$has_index) {
    abort("outcome_index() combines persons' own outcomes. Leave out `exposure` and `trials`.")
  }
  if (denominators > 1) {
    abort(
      "Give `exposure` for events over person-time, or `trials` for counts of persons, not both."
    )
  }
}

# Returns the engine's number for each amount's column, or -1. See frame_source() for `read` and
# `register`.
amount_inputs <- function(roles, read, register) {
  inputs <- list(weight = -1, exposure = -1, trials = -1)
  references <- roles[names(amount_roles)]
  for (k in seq_along(inputs)[lengths(references) > 0]) {
    role <- amount_roles[[k]]
    values <- read(references[[k]], role)
    label <- references[[k]]$label
    if (role == "exposure" && inherits(values, c("Date", "POSIXct"))) {
      abort("The exposure ", code(label), " is a date. Give the time at risk, as in end - start.")
    }
    inputs[[k]] <- register(as_numbers(values, label, role), label)
  }
  inputs
}

# The engine only says what kind of value it refused. This finds the rows, for the error message.
abort_invalid_rows <- function(cause, inputs, labels, layout, chosen) {
  if (inherits(cause, "designate_invalid_value")) {
    for (i in seq_along(inputs)) check_finite(inputs[[i]], labels[i], chosen)
    places <- c(layout$weight, layout$exposure, layout$trials) + 1
    for (k in which(places > 0)) {
      rows <- which(inputs[[places[k]]] < 0 & chosen)
      if (length(rows) > 0) abort_negative(labels[places[k]], named("row", rows), amount_roles[k])
    }
  } else if (inherits(cause, c("designate_invalid_exposure", "designate_invalid_counts"))) {
    rows <- which(are_invalid_counts(inputs, layout) & chosen)
    abort(conditionMessage(cause), " See ", named("row", rows), ".")
  }
}

are_invalid_counts <- function(inputs, layout) {
  amount <- inputs[[max(layout$exposure, layout$trials) + 1]]
  wrong <- amount < 0 | layout$trials >= 0 & amount %% 1 > 0
  for (measure in layout$measures) {
    y <- inputs[[measure$outcomes[1] + 1]]
    wrong <- wrong | y < 0 | if (layout$trials < 0) y > 0 & amount == 0 else y > amount | y %% 1 > 0
  }
  wrong
}

abort_negative <- function(label, where, role = "weight") {
  abort(
    "The ", role, " ", code(label), " is negative in ", where, ". ",
    if (role == "weight") "Weights" else "It", " must be zero or more; set any code for a missing ",
    "value to NA."
  )
}

# An exposure weights a trial's moments by follow-up, which comes after assignment. So the same rows
# are read again for the baseline, each with one unit of time. Other trials need no such samples.
person_samples <- function(arguments) {
  time <- arguments$roles$exposure
  if (is.null(time)) {
    return(NULL)
  }
  followed <- function(expr) bquote(ifelse(.(without_user_missing(expr)) > 0, 1, 0))
  env <- if (is.call(time$expr)) time$env else baseenv()
  unit_time <- new_reference(followed(time$expr), env, time$label)
  if (!is.null(time$quosure)) {
    unit_time$quosure <- rlang::quo_set_expr(
      time$quosure, followed(rlang::quo_get_expr(time$quosure))
    )
  }
  arguments$roles$exposure <- unit_time
  arguments$roles[optional_roles] <- NULL
  read_trial(arguments)$samples
}

# The trial on which the baseline is described.
baseline_trial <- function(trial) {
  if (!is.null(trial$of_persons)) {
    trial <- as_read_again(trial, trial$of_persons)
  } else if (!is.null(trial$person_samples)) {
    trial$samples <- trial$person_samples
    trial$labels$exposure <- NULL
  }
  # A covariate that the estimates leave out is still described.
  with_all_columns <- function(sample) {
    if (!is.null(sample$imputations)) {
      sample$imputations <- lapply(sample$imputations, with_all_columns)
    }
    sample[names(sample) != "unused"]
  }
  trial$samples <- lapply(trial$samples, with_all_columns)
  if (lacks(trial, "person_samples")) warn(follow_up_note(trial))
  trial
}
