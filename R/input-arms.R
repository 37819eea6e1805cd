# Which arms there are, and which is the control. Alphabetical order never decides.

most_arms <- 100

find_arms <- function(coded, keys, control) {
  keys <- sort(unique(keys))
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
  if (is.na(arms$control)) {
    arms$control <- 1L
    arms$notices <- c(arms$notices, notice("first_level", arm = names[1], variable = coded$label))
  }
  arms
}

# "Vector control" is a treatment, so only some words may come before "control".
untreated_pattern <- paste0(
  "^(\\W|\\d|the|pure|active|passive|attention|delayed|(arm|group) \\w\\b)*",
  "(controls?|ctrl|comparison|comparator)\\b|\\((control|comparison)\\)|",
  "\\b(placebo|sham|untreated|unexposed|wait(ing)? ?list|as usual|status quo|",
  "(usual|standard|routine) (of )?(care|practice|treatment)|",
  "(no|not|non) ?(treat|interven|program))|^(no|none|tau|bau|usual)$"
)

treated_pattern <- "\\b(treat|interven|experiment|program|active\\b|exposed)|^yes$"

# An indicator that is named after the control arm is 0 for the treated.
control_column_pattern <- paste0(
  "^(is )?(control|ctrl|placebo|comparison|usual care|wait ?list)", "( arm| group)?$"
)

# "UsualCare" and "control_1" as separate words.
arm_words_of <- function(names) {
  folded(gsub("[-_.]|(?<=[a-z])(?=[A-Z0-9])", " ", names, perl = TRUE))
}

# The position of the control arm, or NA if only a factor's first level says which it is.
default_control <- function(coded, values, names) {
  words <- arm_words_of(names)
  untreated <- untreated_arms(words, arm_words_of(values))
  treated <- setdiff(grep(treated_pattern, words, perl = TRUE), untreated)
  zero <- which(tolower(values) %in% c("0", "false"))
  control <- if (coded$as_is) zero[1] else NA
  if (is.na(control)) control <- likely_controls(zero, untreated, treated, length(names))
  if (length(control) == 1) {
    if (words[control] %in% c("0", "false", "no")) check_not_control_column(coded, values, control)
    return(control)
  }
  if (coded$is_factor && first_may_be_control(words, control, treated)) {
    return(NA)
  }
  likeliest <- c(control, grep(maybe_untreated, words), setdiff(seq_along(values), treated), 1)[1]
  abort_unclear_control(coded, values[likeliest], "its values are ", listed(quoted(names)))
}

# A 0 is the control unless the labels speak against it.
likely_controls <- function(zero, untreated, treated, arms) {
  if (length(zero) != 1 || zero %in% treated) {
    untreated
  } else if (zero %in% untreated || length(untreated) == 0) {
    zero
  } else {
    c(untreated, if (arms > 2) zero)
  }
}

maybe_untreated <- "\\bcontrol|^(no|not|non|without|nothing|standard|usual)\\b"

first_may_be_control <- function(words, likely, treated) {
  doubted <- 1 %in% treated || any(grepl(maybe_untreated, words[-1]))
  1 %in% likely || length(likely) == 0 && (!doubted || grepl(maybe_untreated, words[1]))
}

# Of "Usual care" and "Enhanced usual care", only the first is untreated.
untreated_arms <- function(words, values) {
  reads_untreated <- function(x) grepl(untreated_pattern, x, perl = TRUE)
  added_to <- grepl("\\+|\\b(plus|and|with)\\b", words)
  lacking <- words %in% outer(c("no", "not", "without"), words, paste)
  found <- which((reads_untreated(words) | reads_untreated(values) | lacking) & !added_to)
  plainest <- Filter(function(arm) all(grepl(words[arm], words[found], fixed = TRUE)), found)
  named <- found[words[found] %in% c("control", "placebo", "comparison")]
  Find(function(arms) length(arms) == 1, list(plainest, named)) %||% found
}

check_not_control_column <- function(coded, values, control) {
  if (grepl(control_column_pattern, arm_words_of(coded$label))) {
    abort_unclear_control(
      coded, values[-control][1], "by its name, ", values[control], " may mark the treated"
    )
  }
}

abort_unclear_control <- function(coded, value, ...) {
  example <- if (is.null(coded$levels)) value else quoted(value)
  if (isTRUE(coded$is_part)) example <- paste0("list(", coded$label, " = ", example, ")")
  abort(
    "It is not clear which arm of ", code(coded$label), " is the control: ", ..., ". Say which ",
    "with `control`, as in ", code(paste("control =", example)), "."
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
