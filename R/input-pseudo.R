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
  read <- if (timed) time_and_event else ordered_codes
  arguments$roles$measures <- lapply(outcomes, read, arguments)
  arguments$pseudo <- if (!timed) {
    ordered_request(lapply(arguments$roles$measures, `[[`, 1))
  } else if (is.null(horizon)) {
    hazard_request(if (length(scale) == 1) chosen else "ratio", given[["measure"]])
  } else {
    horizon_request(arguments$roles$measures, chosen, horizon, measure)
  }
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
    outcome <- measure[[1]]
    outcome$arguments <- surv_arguments(outcome, nrow(data))
    if (is.null(outcome$arguments)) outcome$column <- read_column(outcome, "outcome", data)
    list(outcome)
  })
}

is_timed <- function(arguments) {
  timed <- vapply(arguments$roles$measures, function(measure) {
    outcome <- measure[[1]]
    !is.null(outcome$arguments) || inherits(outcome$column$values, "Surv") ||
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

horizon_request <- function(measures, scale, horizon, measure) {
  if (scale == "win_difference") abort_censored_wins()
  if (measure == "time" && scale == "odds_ratio") {
    abort("A mean time has no odds. Use `scale = \"difference\"` or `\"ratio\"`.")
  }
  if (inherits(horizon, "difftime")) {
    units <- unique(lapply(measures, function(measure) attr(measure[[1]]$column$values, "units")))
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

ordered_request <- function(outcomes) {
  categories <- lapply(outcomes, `[[`, "categories")
  names(categories) <- pluck(outcomes, "label", "")
  list(kind = "rank", scale = "win_difference", categories = Filter(length, categories))
}

ordered_codes <- function(outcome, arguments) {
  values <- outcome$column$values
  if (is.ordered(values)) {
    scale <- if (outcome$column$as_is) outcome$column else as_scale(outcome$column)
    outcome$categories <- levels(scale$values)
    # addNA() makes NA a level, but it is still missing and not the highest.
    ranks <- replace(as.integer(scale$values), is.na(outcome$categories)[scale$values], NA)
    # The scale is screened as it was, since ranks would hide a level that is a code.
    outcome$column$values <- ranks
    outcome$column$ingredients <- c(scale$ingredients, list(scale))
    outcome$column$as_is <- TRUE
  } else if (is_categorical(values)) {
    check_not_numbers(values, outcome$label, "The outcome")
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
