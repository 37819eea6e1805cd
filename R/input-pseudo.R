# Reads the outcomes whose effects are not on a mean: times to an event, and ordered scales. The
# engine turns each into a pseudo-outcome; see PseudoOutcome.java.

# Evaluates the outcomes of estimate_ate(), and adds the `scale` of their effects and flags for what
# was `asked`, which analysis_options() checks.
with_measure <- function(arguments, scale, horizon, measure) {
  asked <- list(horizon = !is.null(horizon), measure = length(measure) == 1)
  measure <- check_choice(measure %||% "risk", "measure", c("risk", "time"))
  arguments$scale <- check_choice(scale %||% "difference", "scale", names(effect_scales))
  arguments$roles$measures <- evaluated_outcomes(arguments)
  timed <- is_timed(arguments)
  if (timed && is.null(horizon) && length(scale) != 1) arguments$scale <- "ratio"
  arguments$asked <- c(asked, timed = timed, mean_time = measure == "time")
  arguments$settings[c("horizon", "measure")] <- list(horizon, measure)
  arguments
}

# For such an outcome the arguments gain `pseudo`: its `kind`, and any `horizon` and `categories`.
with_pseudo_outcomes <- function(arguments) {
  timed <- arguments$asked$timed
  if (!timed && arguments$scale != "win_difference") {
    return(arguments)
  }
  outcomes <- lapply(arguments$roles$measures, `[[`, 1)
  measures <- if (timed) {
    unlist(lapply(outcomes, time_and_event, arguments), recursive = FALSE)
  } else {
    lapply(outcomes, ordered_codes, arguments)
  }
  arguments$roles$measures <- measures
  arguments$pseudo <- if (!timed) {
    ordered_request(lapply(measures, `[[`, 1))
  } else if (!arguments$asked$horizon) {
    list(kind = "hazard")
  } else {
    horizon_request(measures, arguments$settings$horizon, arguments$settings$measure)
  }
  arguments$pseudo <- with_causes(arguments$pseudo, lapply(measures, `[[`, 1))
  arguments
}

# Where events compete, the request also has the levels that were taken as `censoring`.
with_causes <- function(pseudo, outcomes) {
  censoring <- pluck(outcomes, "censoring", NA_character_)
  if (all(is.na(censoring))) {
    return(pseudo)
  }
  if (anyNA(censoring)) {
    abort("`formula` mixes competing events with a single event. Give each a fit of its own.")
  }
  if (pseudo$kind == "mean_time") pseudo$kind <- "time_lost"
  c(pseudo, list(censoring = unique(censoring), columns = surv_columns(outcomes[[1]]$given_as)))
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

horizon_request <- function(measures, horizon, measure) {
  if (inherits(horizon, "difftime")) {
    units <- unique(lapply(measures, function(measure) attr(measure[[1]]$column$values, "units")))
    if (length(units) > 1 || is.null(units[[1]])) {
      abort("The times do not state one unit, so give `horizon` as a plain number in theirs.")
    }
    horizon <- as.numeric(horizon, units = units[[1]])
  }
  list(
    kind = c(risk = "cumulative_risk", time = "mean_time")[[measure]],
    horizon = check_number(horizon, "horizon", 0, open = c(TRUE, FALSE))
  )
}

ordered_request <- function(outcomes) {
  categories <- lapply(outcomes, `[[`, "categories")
  names(categories) <- pluck(outcomes, "label", "")
  list(kind = "rank", categories = Filter(length, categories))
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
