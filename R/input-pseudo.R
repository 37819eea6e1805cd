# Reads the outcomes whose effects are not on a mean: times to an event, and ordered scales. The
# engine turns each into a pseudo-outcome; see PseudoOutcome.java.

# Returns the arguments of estimate_ate(). For such an outcome they gain `pseudo`: its `kind`, the
# `scale` of the effect, and any `horizon` and `categories`.
with_pseudo_outcomes <- function(arguments, scale, horizon, measure) {
  given <- c(horizon = !is.null(horizon), measure = length(measure) == 1)
  measure <- check_choice(measure %||% "risk", "measure", c("risk", "time"))
  chosen <- check_choice(scale %||% "difference", "scale", names(effect_scales))
  arguments$roles$measures <- evaluated_outcomes(arguments)
  timed <- is_timed(arguments)
  if (!timed && any(given)) {
    abort(
      code(names(given)[given][1]), " applies to a time to an event. Write the outcome as ",
      "`survival::Surv(time, event)`, or leave it out."
    )
  }
  if (!timed && chosen != "win_difference") {
    return(arguments)
  }
  check_pseudo_roles(arguments, if (timed) "A time to an event" else "A win difference")
  outcomes <- lapply(arguments$roles$measures, `[[`, 1)
  arguments$pseudo <- if (!timed) {
    ordered_request(outcomes)
  } else if (is.null(horizon)) {
    hazard_request(if (length(scale) == 1) chosen else "ratio", given[["measure"]])
  } else {
    horizon_request(outcomes, chosen, horizon, measure)
  }
  read <- if (timed) time_and_event else ordered_codes
  arguments$roles$measures <- lapply(outcomes, read, arguments)
  arguments$settings[c("horizon", "measure")] <- list(horizon, measure)
  arguments
}

# Only its values show whether an outcome is a time. They are kept, so as to be evaluated once.
evaluated_outcomes <- function(arguments) {
  data <- arguments$data
  if (is_database(data) || arguments$roles$has_index) {
    return(arguments$roles$measures)
  }
  lapply(arguments$roles$measures, function(measure) {
    measure[[1]]$values <- evaluate_reference(measure[[1]], data, nrow(data))
    measure
  })
}

is_timed <- function(arguments) {
  timed <- vapply(arguments$roles$measures, function(measure) {
    outcome <- measure[[1]]
    inherits(outcome[["values"]], "Surv") ||
      is_database(arguments$data) && "Surv" %in% all.names(outcome$expr)
  }, NA)
  if (any(timed) && !all(timed)) {
    abort(
      "`formula` mixes times to an event with other outcomes, whose effects are on another scale. ",
      "Give each kind a fit of its own."
    )
  }
  any(timed)
}

check_pseudo_roles <- function(arguments, what) {
  roles <- arguments$roles
  why <- if (is_database(arguments$data)) {
    "needs the rows in order, which a database's sums do not give. Fetch them with collect()."
  } else if (!is.null(roles$ids$periods)) {
    paste(
      "cannot be compared within `periods`. Analyse one period with `subset`; or analyse events",
      "over `exposure`, or the share above a cut-off, in each period."
    )
  } else if (!is.null(roles$exposure)) {
    "takes no `exposure`. Leave it out; or for a rate, give the count of events as the outcome."
  } else if (!is.null(roles$trials)) {
    "needs a row for each person, and so takes no `trials`. Repeat each row for its persons."
  } else if (roles$has_index) {
    "does not apply to an index. Give its parts, as in cbind(a, b), or one column made of them."
  }
  if (!is.null(why)) abort(what, " ", why)
}

hazard_request <- function(scale, has_measure) {
  if (scale == "win_difference") abort_censored_wins()
  if (has_measure || scale != "ratio") {
    abort(
      if (has_measure) "`measure`" else code(paste("scale =", quoted(scale))),
      " needs a `horizon`: the time by which the arms' risks, or their mean times, are compared. ",
      "Without one, the effect on a time to an event is a hazard ratio."
    )
  }
  list(kind = "hazard", scale = "ratio")
}

abort_censored_wins <- function() {
  abort(
    "`scale = \"win_difference\"` does not apply to censored times. Leave it out for a hazard ",
    "ratio, or give a `horizon`."
  )
}

horizon_request <- function(outcomes, scale, horizon, measure) {
  if (scale == "win_difference") abort_censored_wins()
  if (measure == "time" && scale == "odds_ratio") {
    abort("A mean time has no odds. Use `scale = \"difference\"` or `\"ratio\"`.")
  }
  if (inherits(horizon, "difftime")) {
    units <- unique(lapply(outcomes, function(outcome) surv_units(outcome$values)))
    if (length(units) > 1 || is.null(units[[1]])) {
      abort("The times do not state one unit, so give `horizon` as a plain number in theirs.")
    }
    horizon <- as.numeric(horizon, units = units[[1]])
  }
  list(
    kind = c(risk = "cumulative_risk", time = "mean_time")[[measure]], scale = scale,
    horizon = check_number(horizon, "horizon", 0, open = c(TRUE, FALSE))
  )
}

surv_units <- function(x) attr(x, "inputAttributes")$time$units

# A measure of two columns. Surv() has already turned each way of coding the event into 0 and 1.
time_and_event <- function(outcome, arguments) {
  type <- attr(outcome$values, "type")
  if (!identical(type, "right")) abort_surv_type(outcome$label, type)
  columns <- unclass(outcome$values)
  times <- as.vector(columns[, 1])
  if (any(times < 0, na.rm = TRUE)) check_no_negative_time(times, outcome$label, arguments)
  units <- surv_units(outcome$values)
  outcome$values <- if (is.null(units)) times else as.difftime(times, units = units)
  list(outcome, list(label = outcome$label, role = "event", values = as.vector(columns[, 2])))
}

abort_surv_type <- function(label, type) {
  found <- switch(c(type, "")[1],
    counting = c("has entry times", "Give each person one row, timed from the start."),
    mright = ,
    mcounting = c("has several kinds of event", paste(
      "Competing events are not supported. Count any of them as the event; or, for a",
      "cause-specific hazard ratio, write the event as `status == \"cause\"`."
    )),
    c("is censored on the left or in intervals", "Analyse whether the event was seen by a visit.")
  )
  abort(
    code(label), " ", found[1], ", but only right-censored times to one event are supported, ",
    "as in `Surv(time, event)` with the event as 0/1, 1/2 or logical. ", found[2]
  )
}

check_no_negative_time <- function(times, label, arguments) {
  subset <- arguments$roles$subset
  rows <- which(times < 0 & if (is.null(subset)) TRUE else read_subset(subset, arguments$data))
  if (length(rows) > 0) {
    abort(
      "The time in ", code(label), " is negative in ", named("row", rows), ". Times run from the ",
      "start of follow-up and must be zero or more; set any code for a missing value to NA."
    )
  }
}

ordered_request <- function(outcomes) {
  categories <- lapply(outcomes, function(outcome) levels(outcome$values))
  names(categories) <- pluck(outcomes, "label", "")
  list(kind = "rank", scale = "win_difference", categories = Filter(length, categories))
}

ordered_codes <- function(outcome, arguments) {
  values <- outcome$values
  if (is.ordered(values)) {
    # addNA() makes NA a level, but it is still missing and not the highest.
    outcome$values <- replace(as.integer(values), is.na(levels(values))[values], NA)
  } else if (is.factor(values) || is.character(values)) {
    abort(
      "A win difference needs to know which values are higher, but ", code(outcome$label), " has ",
      "no order. Write ", code(paste0("ordered(", outcome$label, ", levels = c(...))")),
      ", with the levels from lowest to highest."
    )
  }
  list(outcome)
}

# Where an outcome must be a number, says what to do with one of these kinds.
check_not_pseudo <- function(x, label, role) {
  if (role == "outcome" && inherits(x, "Surv")) {
    abort(
      code(label), " is a time to an event, which only estimate_ate() takes, and not in an index. ",
      "To describe the trial or its baseline, pass that fit. For compliers, bounds or an index, ",
      "use whether the event came by a time to which everyone was followed."
    )
  }
  if (role == "outcome" && is.ordered(x)) {
    abort(
      "The outcome ", code(label), " is an ordered factor, which has no mean. Compare the arms by ",
      "its order, with `scale = \"win_difference\"` in estimate_ate(); or recode it, as scores ",
      "such as ", code(paste0("as.integer(", label, ")")), " or as ",
      code(paste(label, ">=", quoted(utils::tail(levels(x), 1)))), "."
    )
  }
}
