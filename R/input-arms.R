# Which arms there are, and which is the control. Alphabetical order never decides.

control_words <- c("control", "placebo", "comparison", "no")

most_arms <- 100

find_arms <- function(coded, keys, control) {
  keys <- distinct_keys(keys)
  if (any(is.infinite(keys))) check_finite(coded$values, coded$label)
  if (length(keys) > most_arms) {
    abort(
      "The treatment ", code(coded$label), " has ", counted(length(keys)), " different values. ",
      "It must name the arm to which each cluster was assigned."
    )
  }
  if (!is.null(coded$parts)) {
    return(crossed_arms(coded, keys, control))
  }
  names <- id_names(coded, keys)
  arms <- list(keys = keys, names = names, notices = spelling_notices(coded, keys))
  if (length(keys) < 2) {
    return(arms)
  }
  values <- if (is.null(coded$value_labels)) names else as_text(id_values(coded, keys))
  if (!is.null(control)) {
    arms$control <- given_control(coded, values, names, control)
    return(arms)
  }
  arms$control <- default_control(coded, values, names)
  arms$notices <- c(arms$notices, control_notice(coded, values, names, arms$control))
  arms
}

untreated_pattern <- paste0(
  "\\b(control|ctrl|placebo|comparison|sham|untreated|unexposed|wait(ing)? ?list|as usual|",
  "(usual|standard|routine) (of )?(care|practice|treatment)|status quo|",
  "(no|not|non) ?(treat|interven|program))|^(no|none|tau|bau|usual)$"
)

treated_pattern <- "\\b(treat|interven|experiment|program|active\\b|exposed)|^yes$"

# A notice if the default control arm looks like a treatment, or was chosen only by its position.
control_notice <- function(coded, values, names, control) {
  if (is.null(coded$levels) && is.null(coded$value_labels)) {
    return(control_column_notice(coded, names[control]))
  }
  words <- gsub("[-_.]", " ", folded(names))
  untreated <- grepl(untreated_pattern, words, perl = TRUE)
  if (untreated[control]) {
    control_column_notice(coded, names[control], is_answer = words[control] == "no")
  } else if (any(untreated) || grepl(treated_pattern, words[control], perl = TRUE)) {
    notice("doubtful_control",
      arm = names[control], variable = coded$label, likelier = names[untreated]
    )
  } else if (!tolower(values[control]) %in% c("0", "false")) {
    notice("first_level", arm = names[control], variable = coded$label)
  }
}

control_columns <- c("control", "Control", "CONTROL", "is_control", "ctrl", "placebo", "Placebo")

# An indicator that is named after the control arm is 0 for the treated.
control_column_notice <- function(coded, name, is_answer = TRUE) {
  if (is_answer && coded$label %in% control_columns) {
    notice("control_column", arm = name, variable = coded$label)
  }
}

spelling_notices <- function(coded, keys) {
  if (is.null(coded$levels)) {
    return(NULL)
  }
  spellings <- coded$spellings %||% coded$levels
  present <- folded(coded$levels[keys])
  spellings <- spellings[folded(spellings) %in% present]
  lookalike_notices(spellings, coded$label, joined = !anyDuplicated(present))
}

default_control <- function(coded, values, names) {
  zero <- which(tolower(values) %in% c("0", "false"))
  if (length(zero) == 1) {
    return(zero)
  }
  worded <- which(folded(names) %in% control_words | folded(values) %in% control_words)
  if (length(worded) == 1) {
    return(worded)
  }
  if (coded$is_factor) {
    return(1L)
  }
  example <- if (is.null(coded$levels)) values[1] else quoted(values[1])
  if (isTRUE(coded$is_part)) example <- paste0("list(", coded$label, " = ", example, ")")
  abort(
    "It is not clear which arm of ", code(coded$label), " is the control: its values are ",
    listed(quoted(names)), ". Say which with `control`, as in ",
    code(paste("control =", example)), "."
  )
}

given_control <- function(coded, values, names, control) {
  if (!is.atomic(control) || length(control) != 1 || is.na(control)) {
    abort("`control` must be one value of the treatment column.")
  }
  text <- clean_text(
    as_text(if (inherits(control, "haven_labelled")) unclass(control) else control)
  )
  as_number <- function(x) sub("^false$", "0", sub("^true$", "1", folded(x)))
  found <- c(
    which(values == text), which(names == text), which(as_number(values) == as_number(text)),
    which(folded(names) == folded(text))
  )
  if (length(found) == 0) {
    abort(
      "`control` is ", quoted(text), ", which is not a value of ", code(coded$label),
      " in the rows used. The arms are ", listed(quoted(names), 10), "."
    )
  }
  found[1]
}
