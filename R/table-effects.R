# Tables of effects, such as contrasts and effects over time, as rows of impact_table().

is_effects_table <- function(x) {
  inherits(x, "designate_table") && !is.null(attr(x, "display")$fit) && !is.null(result_record(x))
}

is_effects_over_time <- function(x) inherits(x, "designate_over_time")

# The fit that the table came from, carrying the table as its `effects`.
effects_fit <- function(table) {
  if (nrow(table) == 0) abort("The table of effects has no rows.")
  fit <- check_fit(attr(table, "display")$fit)
  fit$effects <- table
  # These effects are checked on their own, whatever was found for the fit's estimates.
  own <- c(
    notice_kinds(attr(table, "display")$notices), if (is_contrasts(fit)) "wider",
    if (is_effects_over_time(table)) c("few_df", "unseen", "negative_weights")
  )
  fit$notices <- fit$notices[!notice_kinds(fit$notices) %in% own]
  fit
}

# The columns of estimate_numbers(). Such effects have no two arms of their own.
effect_numbers <- function(fit) {
  table <- plain_frame(fit$effects)
  record <- result_record(fit$effects)
  trial <- fit$trial
  arms <- arm_numbers(fit)
  ratios <- is_ratio(fit$effects)
  absent <- function(columns) lapply(columns, function(column) NA_real_)
  c(
    list(
      outcome = variable_words(trial, first_known(record$outcome, "Across outcomes")),
      term = effect_words(fit), control = NA_character_, by = NA_character_,
      subgroup = NA_character_,
      typical = arms$control_mean[match(record$outcome, fit$record$outcome)]
    ),
    absent(arms), difference_numbers(if (!ratios) table, if (!ratios) record, trial),
    ratio_numbers(if (ratios) table, if (ratios) record, trial, record$exponentiate),
    limit_columns(NULL, "effect_size", FALSE),
    list(
      p.value = table[["p.value"]] %||% NA_real_, adj.p.value = table[["adj.p.value"]] %||% NA,
      interaction.p.value = NA_real_, icc = NA_real_, icc_between = NA_real_
    ),
    absent(first_stage_numbers(fit))
  )
}

# Each row is named by its columns of text, with the variables' labels.
effect_words <- function(fit) {
  table <- plain_frame(fit$effects)
  trial <- fit$trial
  contrasts <- result_record(fit$effects)[["contrast"]]
  if (!is.null(contrasts)) {
    return(vapply(contrasts, labelled_contrast, "", fit))
  }
  others <- setdiff(names(Filter(Negate(is.numeric), table)), c("outcome", "term", "reason"))
  keys <- lapply(union(intersect(c("subgroup", "block"), names(table)), others), function(name) {
    values <- as_text(table[[name]])
    switch(name,
      subgroup = subgroup_heading(trial, values), covariate = term_words(trial, values),
      model = , level = , se_type = values,
      block = value_words(trial, trial$labels$blocks %||% ".blocks", values, values),
      ifelse(values == "mean", "Mean", paste(capitalized(name), values))
    )
  })
  if (!is.null(table[["term"]]) && (length(keys) == 0 || length(trial$arms) > 2)) {
    keys <- c(list(arm_words(trial, table$term)), keys)
  }
  joined_keys(keys)
}

subgroup_heading <- function(trial, subgroups) {
  paste0(variable_words(trial, trial$labels$by), ": ", subgroup_words(trial, subgroups))
}

# A contrast has its `weights`, the `levels` of a factorial effect, and any `name` that it was
# given.
labelled_contrast <- function(contrast, fit) {
  trial <- fit$trial
  used <- contrast$weights != 0
  keys <- Filter(length, list(
    outcome = variable_words(trial, fit$estimates$outcome),
    term = arm_words(trial, fit$estimates$term),
    subgroup = if (!is.null(trial$labels$by)) subgroup_heading(trial, fit$estimates$subgroup)
  ))
  naming <- vapply(keys, function(key) length(unique(key[used])) > 1, NA)
  naming["term"] <- naming["term"] | !any(naming) | !is.null(contrast$levels)
  names <- joined_keys(keys[naming])
  words <- if (!is.null(contrast$levels)) {
    labels <- variable_words(trial, names(trial$factors))
    factorial_name(contrast$levels, trial$factors, labels, " \u00d7 ")
  } else if (!is.null(contrast$name)) {
    return(one_line(contrast$name))
  } else if (identical(sort(contrast$weights[used]), c(-1, 1))) {
    paste(names[match(c(1, -1), contrast$weights)], collapse = " vs ")
  } else {
    contrast_name(contrast$weights, names, FALSE)
  }
  shared <- keys[keys_vary(keys) & !naming & names(keys) != "outcome"]
  place <- vapply(shared, function(key) key[used][1], "")
  paste0(words, if (length(place) > 0) paste0(" (", toString(place), ")"))
}

# The fit's footnotes, except where the table has methods and adjustments of its own.
effects_notes <- function(fit) {
  display <- attr(fit$effects, "display")
  topics <- methods_by_topic(fit, "footnote")
  if (is.null(fit$effects[["adj.p.value"]])) topics$multiplicity <- NULL
  topics$subgroups <- NULL
  topics[names(display$methods)] <- display$methods
  # Notices are about rows, which they name as the console does.
  words <- effect_words(fit)
  notices <- lapply(display$notices, function(notice) {
    own <- match(notice$about, fit$effects[["term"]])
    named <- !is.null(result_record(fit$effects)[["contrast"]]) && !is.na(own)
    if (named) replace(notice, "about", words[own]) else notice
  })
  cautions <- if (length(notices) > 0) notice_texts(notices, document_voice(fit$trial))
  c(unlist(topics, use.names = FALSE), display$notes, cautions)
}

errors_footnote <- function(types) {
  sprintf("Standard errors are %s.", either_of(in_form(error_wordings[types], "footnote")))
}

is_contrasts <- function(fit) !is.null(result_record(fit$effects)[["contrast"]])

# How many factors each row of a table of effects is about: 1 for a main effect, more for an
# interaction, and 0 for any other effect.
factorial_orders <- function(fit) {
  contrasts <- result_record(fit$effects)[["contrast"]] %||% vector("list", nrow(fit$effects))
  vapply(contrasts, function(contrast) sum(contrast$levels > 1), 0L)
}

is_factorial <- function(fit) any(factorial_orders(fit) > 0)
