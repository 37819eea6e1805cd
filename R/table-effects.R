# Tables of effects, such as contrasts and effects over time, as rows of impact_table().

# Such effects have no two arms to show.
#' @rawNamespace S3method(result_numbers, designate_effects, effect_numbers)
effect_numbers <- function(x, sd) {
  fit <- x$source
  own <- list(
    outcome = variable_words(x$trial, first_known(x$record$outcome, family_of(fit)$all_outcomes)),
    term = effect_words(x),
    typical = fit$arms$control_mean[match(x$record$outcome, fit$record$outcome)]
  )
  replace(plain_numbers(x), names(own), own)
}

# Each row is named by its columns of text, with the variables' labels.
effect_words <- function(x) {
  table <- x$estimates
  trial <- x$trial
  contrasts <- x$record[["contrast"]]
  if (!is.null(contrasts)) {
    return(vapply(contrasts, labelled_contrast, "", x$source))
  }
  others <- setdiff(names(Filter(Negate(is.numeric), table)), c("outcome", "term", "reason", "by"))
  keys <- lapply(union(intersect(c("subgroup", "block"), names(table)), others), function(name) {
    values <- as_text(table[[name]])
    switch(name,
      subgroup = subgroup_heading(trial, values), covariate = term_words(trial, values),
      model = , level = , se_type = values,
      block = value_words(trial, trial$labels$blocks %||% ".blocks", values, values),
      period = ifelse(
        values == "mean", "Mean", paste(period_name(trial), period_words(trial, values))
      ),
      ifelse(values == "mean", "Mean", paste(capitalized(name), values))
    )
  })
  if (!is.null(table[["term"]]) && (length(keys) == 0 || length(trial$arms) > 2)) {
    keys <- c(list(arm_words(trial, table$term)), keys)
  }
  joined_keys(keys)
}

subgroup_heading <- function(trial, subgroups) {
  if (!is.null(trial$splits)) {
    return(subgroups)
  }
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
#' @rawNamespace S3method(result_notes, designate_effects, effects_notes)
effects_notes <- function(x) {
  fit <- x$source
  # These effects are checked on their own, whatever was found for the fit's estimates.
  rechecked <- c(
    notice_kinds(x$notices), if (is_contrasts(x)) "wider",
    if (x$over_time) c("few_df", "unseen", "negative_weights")
  )
  fit$notices <- fit$notices[!notice_kinds(fit$notices) %in% rechecked]
  topics <- methods_by_topic(fit, "footnote")
  if (is.null(x$estimates[["adj.p.value"]])) topics$multiplicity <- NULL
  topics$subgroups <- NULL
  topics[names(x$methods)] <- x$methods
  # Notices are about rows, which they name as the console does.
  words <- effect_words(x)
  notices <- lapply(x$notices, function(notice) {
    own <- match(notice$about, x$estimates[["term"]])
    if (is_contrasts(x) && !is.na(own)) replace(notice, "about", words[own]) else notice
  })
  cautions <- if (length(notices) > 0) notice_texts(notices, document_voice(x$trial))
  c(unlist(topics, use.names = FALSE), x$notes, cautions, caution_notes(fit))
}

errors_footnote <- function(types) {
  sprintf("Standard errors are %s.", either_of(in_form(error_wordings[types], "footnote")))
}

is_contrasts <- function(x) !is.null(x$record[["contrast"]])

# How many factors each row of a table of effects is about: 1 for a main effect, more for an
# interaction, and 0 for any other effect.
factorial_orders <- function(x) {
  contrasts <- x$record[["contrast"]] %||% vector("list", nrow(x$estimates))
  vapply(contrasts, function(contrast) sum(contrast$levels > 1), 0L)
}

is_factorial <- function(x) any(factorial_orders(x) > 0)
