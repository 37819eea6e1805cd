# Times to an event. The arguments of Surv() are read as two columns, and Surv() itself is not
# called: it would turn a status that it cannot read into NA, and take a time's bare storage.

# The references to the time and the status, or NULL unless the outcome is such a plain call.
surv_arguments <- function(outcome, rows) {
  expr <- unwrapped(outcome$expr, c("(", "I"))
  called <- if (is.call(expr)) value_or_null(expr[[1]], outcome$env)
  if (!isNamespaceLoaded("survival") || !identical(called, survival::Surv)) {
    return(NULL)
  }
  given <- tryCatch(as.list(match.call(called, expr))[-1], error = function(cause) NULL)
  if (identical(given$type, "right")) given$type <- NULL
  if (identical(names(given), "time")) given$event <- call("rep", TRUE, rows)
  if (identical(names(given), c("time", "time2")) || identical(names(given), c("time", "event"))) {
    if (is_as_is(outcome$expr)) given <- lapply(given, function(expr) call("I", expr))
    lapply(unname(given), new_reference, outcome$env)
  }
}

# A list of measures of two columns: one, or one for each cause. The outcome has the `arguments` of
# Surv(), or else its value.
time_and_event <- function(outcome, arguments) {
  data <- arguments$data
  columns <- if (is.null(outcome$arguments)) {
    surv_object_columns(outcome$column)
  } else {
    Map(read_column, outcome$arguments, c("time", "event"), list(data))
  }
  subset <- arguments$roles$subset
  chosen <- if (is.null(subset)) TRUE else read_subset(subset, data)$values %in% TRUE
  time <- as_time(columns[[1]], chosen)
  status <- columns[[2]]
  if (has_causes(status$values)) {
    check_censored(
      time, replace(status, "values", list(1 * (as.integer(status$values) > 1))), chosen
    )
    return(cause_measures(outcome, time, status, length(arguments$roles$measures) > 1))
  }
  event <- as_event(status, chosen)
  check_censored(time, event, chosen)
  if (arguments$asked$horizon) check_no_censored_cause(event, data, chosen)
  list(list(
    replace(outcome, "column", list(time)),
    list(label = outcome$label, role = "event", column = event)
  ))
}

# A Surv object that was made beforehand keeps the attributes of its arguments.
surv_object_columns <- function(column) {
  x <- column$values
  states <- attr(x, "states")
  competing <- identical(attr(x, "type"), "mright") && length(states) > 1
  if (!competing && !identical(attr(x, "type"), "right")) {
    abort_surv_type(column$label, attr(x, "type"))
  }
  given <- attr(x, "inputAttributes")
  time <- as.vector(unclass(x)[, 1])
  status <- as.vector(unclass(x)[, 2])
  if (!column$as_is && may_be_misread(column, given, time, status)) {
    abort_doubt(
      column$label, "Surv() may have misread the time or the status of ", code(column$label),
      ". Write `Surv(time, status)` in the formula itself, so that they can be checked."
    )
  }
  if (competing) {
    status <- factor(
      status, c(0, seq_along(states)), c(c(given$event$levels, "censored")[1], states)
    )
  }
  units <- given$time$units
  time <- structure(time, labels = given$time$labels, units = units)
  if (!is.null(units)) class(time) <- "difftime"
  own <- column[c("label", "as_is")]
  time <- c(own, list(role = "time", values = time, reference = column$reference))
  list(
    if (column$as_is) time else as_the_file_says(time),
    list(label = column$label, as_is = !competing || column$as_is, role = "event", values = status)
  )
}

# Surv() turns the 0 of a status with the codes 0, 1 and 2 into NA.
may_be_misread <- function(column, given, time, status) {
  pair <- if (is.numeric(given$event$labels)) yes_and_no(given$event$labels, "event")
  expr <- column$reference$expr
  inside <- if (is_computed(expr) && !any(c("==", "!", "-") %in% all.names(expr))) all.vars(expr)
  isTRUE(pair$yes < pair$no) || "Period" %in% given$time$class ||
    isTRUE(mean(is.na(status[!is.na(time)])) > 0.1) || names_censoring(toString(inside), "")
}

abort_surv_type <- function(label, type) {
  found <- switch(c(type, "")[1],
    mcounting = ,
    counting = c("has entry times", "Give each person one row, timed from the start."),
    mright = c(
      "has a factor of two levels as its status",
      "Name the level that is the event, as in `status == \"Dead\"`."
    ),
    c("is censored on the left or in intervals", "Analyse whether the event was seen by a visit.")
  )
  abort(
    code(label), " ", found[1], ", but only right-censored times are supported, ",
    "as in `Surv(time, event)` with the event as 0/1, 1/2 or logical. ", found[2]
  )
}

competing_advice <- paste(
  "For competing events, give the status as a factor whose first level is censoring; each other",
  "level is then an outcome."
)

as_time <- function(column, chosen) {
  x <- column$values
  label <- column$label
  if (inherits(x, c("Date", "POSIXct"))) {
    abort("The time ", code(label), " is a date. Give the time followed, as in end - start.")
  }
  times <- as.numeric(as_numbers(x, label, "time"))
  rows <- which(times < 0 & chosen)
  if (length(rows) > 0) {
    abort(
      "The time ", code(label), " is negative in ", named("row", rows), ". Times run from the ",
      "start of follow-up and must be zero or more; set any code for a missing value to NA. If it ",
      "comes from dates, check their format: a day may have been read as the month or the year."
    )
  }
  column$values <- if (inherits(x, "difftime")) as.difftime(times, units = units(x)) else times
  column
}

# The status as 0 and 1. Like Surv(), this reads a column of 1 and 2 as censored and the event.
as_event <- function(column, chosen) {
  x <- column$values
  if (is_categorical(x)) abort_worded_status(x, column$label)
  status <- as.numeric(as_numbers(x, column$label, "status"))
  codes <- sort(unique(status))
  if (all(codes %in% 1:2) && 2 %in% codes) {
    check_not_censoring(column, 2)
    status <- status - 1
  } else {
    check_not_censoring(column, 1)
    if (!all(codes %in% 0:1) && !all(status[chosen] %in% c(0, 1, NA, NaN))) {
      abort_status_codes(codes, column)
    }
  }
  replace(column, "values", list(status))
}

abort_worded_status <- function(x, label) {
  values <- filled_values(levels(x) %||% sort(unique(unclass(x))))
  events <- values[!grepl(no_pattern, folded(values), perl = TRUE) & values != "0"]
  abort(
    "The status ", code(label), " is ", if (is.factor(x)) "a factor" else "text", ", with the ",
    named("value", values), ". Name the event, as in ",
    code(paste(as_code(label), "==", quoted(c(utils::tail(events, 1), "...")[1]))), ".",
    if (length(values) > 2) paste0(" ", competing_advice)
  )
}

abort_status_codes <- function(codes, column) {
  labels <- value_labels(column$values)
  words <- clean_text(names(labels) %||% character())[match(codes, labels)]
  shown <- paste0(as_text(codes), ifelse(is.na(words), "", paste0(" (", quoted(words), ")")))
  abort(
    "The status ", code(column$label), " has the codes ", listed(shown), ", but must be 0/1, 1/2 ",
    "or logical. Name the event's code, as in ", code(paste(as_code(column$label), "== 1")),
    ", and set any code for no answer to NA. ", competing_advice
  )
}

# Stops if the name or the variable label says that `event`, the code that would be read as the
# event, marks those who did not have it. Value labels that name the event settle the matter.
check_not_censoring <- function(column, event) {
  expr <- unwrapped(column$reference$expr, c("(", number_makers, "as.logical"))
  named_by_labels <- !is.null(column$pair) && !grepl(yes_pattern, label_words(column$pair$yes))
  if (column$as_is || is_computed(expr) || named_by_labels) {
    return()
  }
  name <- if (is_access(expr)) toString(expr[[3]]) else toString(expr)
  described <- folded(labels_of(column$values)$label %||% "")
  coded <- grepl(paste0("\\b", event, " ?([=:]|if|for) ?(censor|alive)"), described)
  if (coded || event == 1 && names_censoring(name, described)) {
    test <- paste(as_code(name), "==", column$pair$no %||% (event - 1))
    abort_doubt(
      name, "By its name or its label, ", code(name), " marks those who were censored, but ",
      "Surv() takes it to mark the event. Write the status as ", code(test), "."
    )
  }
}

names_censoring <- function(name, described) {
  words <- gsub("[^a-z]+", " ", tolower(gsub("([a-z])([A-Z])", "\\1 \\2", clean_text(name))))
  in_name <- "cnsr|(?<!not |non )\\b(cens(or(ed|ing)?)?|alive|survived)\\b"
  in_label <- "^(is )?(censor(ed|ing)?|alive)\\b(?!.*(0 ?[=:] ?(censor|alive)| or ))"
  grepl(in_name, words, perl = TRUE) || grepl(in_label, described, perl = TRUE)
}

# Forms often ask for a time or a status only from those who had the event. Dropping the others as
# missing would leave a trial in which everyone had it.
check_censored <- function(time, event, chosen) {
  status <- event$values[chosen]
  times <- as.numeric(time$values)[chosen]
  censored <- times[which(status == 0)]
  untimed <- function(times) mean(is.na(times) | times == 0)
  if (!time$as_is && isTRUE(untimed(censored) > 0.5 + untimed(times[which(status == 1)]) / 2)) {
    abort_doubt(
      time$label, "The time ", code(time$label), " is missing or 0 for ",
      counted(untimed(censored) * length(censored)), " of the ", counted(length(censored)),
      " who were censored. Give them the time for which they were followed."
    )
  }
  if (!event$as_is && length(censored) == 0 && any(is.na(status) & !is.na(times))) {
    abort_doubt(
      event$label, "The status ", code(event$label), " marks nobody as censored, and is missing ",
      "in ", named("row", which(is.na(event$values) & !is.na(time$values) & chosen)),
      ". If those persons were censored, set their status to 0."
    )
  }
}
