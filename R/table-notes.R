# The footnotes of a table of impacts, from what each fit really did.

# Each sentence is said once. One that is not true of every fit follows a mark, which the rows of
# its fits carry. `both_scales` is for a table that shows a difference and a ratio side by side.
impact_notes <- function(fits, both_scales = FALSE) {
  each <- with_covariates_shared(lapply(fits, result_notes), lapply(fits, source_fit))
  each <- Map(c, each, design_differences(fits))
  if (both_scales) each <- Map(c, each, lapply(fits, other_scale_notes))
  # These explain a column or a line, which only the rows that they are true of have.
  general <- c(
    unlist(lapply(Filter(is_fit, fits), method_sentences, "footnote", "subgroups")),
    unlist(lapply(fits, check_notes))
  )
  # Bounds say that they have no model and no covariates, and so need not cost the fits a mark.
  of_models <- intersect(
    Reduce(intersect, each[!vapply(fits, inherits, NA, "designate_bounds")]),
    unlist(lapply(Filter(is_fit, fits), method_sentences, "footnote", model_topics))
  )
  common <- unique(c(Reduce(intersect, each), of_models, general))
  rest <- setdiff(unlist(each), common)
  holders <- lapply(rest, function(text) which(vapply(each, function(own) text %in% own, NA)))
  groups <- unique(holders)
  count <- seq_along(groups) - 1
  marks <- strrep(c("\u2020", "\u2021", "\u00a7", "\u00b6")[count %% 4 + 1], count %/% 4 + 1)
  texts <- vapply(split(rest, match(holders, groups)), paste, "", collapse = " ")
  list(
    text = c(common, sprintf("%s\u00a0%s", marks, texts)),
    marks = vapply(seq_along(fits), FUN.VALUE = "", function(i) {
      paste(
        marks[vapply(groups, is.element, NA, el = i)], collapse = if (length(marks) > 4) "," else ""
      )
    })
  )
}

model_topics <- c("estimator", "errors", "covariates")

# Replaces each fit's own sentences on its covariates by those that suit the whole table.
with_covariates_shared <- function(notes, sources) {
  adjusted <- which(vapply(sources, \(x) is_fit(x) && length(adjusting_terms(x$trial)) > 0, NA))
  notes[adjusted] <- Map(function(own, fit, shared) {
    alone <- which(own %in% covariate_notes(list(fit))[[1]])
    if (length(alone) > 0) append(own[-alone], shared, alone[1] - 1) else own
  }, notes[adjusted], sources[adjusted], covariate_notes(sources[adjusted]))
  notes
}

# For each fit, sentences on the parts of its design in which some of the fits differ.
design_differences <- function(fits) {
  parts <- vapply(fits, FUN.VALUE = character(3), function(fit) {
    vapply(c("treatment", "clusters", "blocks"), design_sentence, "", fit$trial)
  })
  differ <- rowSums(parts != parts[, 1]) > 0
  first <- fits[[1]]$trial$data_rows
  lapply(seq_along(fits), function(i) {
    rows <- fits[[i]]$trial$data_rows
    c(parts[differ, i], if (!identical(as.numeric(rows), as.numeric(first))) {
      paste0(
        "This analysis uses a different data set from the first",
        if (!is.null(rows)) paste(", with", counted(rows, "record")), "."
      )
    })
  })
}

design_sentence <- function(role, trial) {
  name <- trial$labels[[role]]
  noun <- if (role == "treatment") "arms" else noun_words(trial, role)
  if (is.null(name)) {
    return(paste0("The analysis takes no account of ", noun, "."))
  }
  paste0("The ", noun, " are defined by ", quoted_labels(trial, name), ".")
}

# Why an effect need not be the gap between the arms' figures that stand beside it.
unadjusted_note <- function(fits, weighted) {
  some <- function(has) any(vapply(lapply(fits, source_fit), has, NA))
  trial <- fits[[1]]$trial
  allowances <- c(
    if (some(\(fit) is_adjusted(fit$trial) || has_baseline(fit))) "covariates",
    if (some(\(fit) !is.null(fit$trial$labels$blocks))) noun_words(trial, "blocks"),
    unique(unlist(family_entries(fits, "allows_for")))
  )
  # These go in the order of their names, whatever the order of the fits.
  own <- unlist(unname(family_entries(fits, "summary_notes")))
  c(
    paste0(
      "Each arm's summary is unadjusted", if (weighted) ", and weighted except for the counts", "."
    ),
    unname(own[sort(unique(names(own)))]),
    if (length(allowances) > 0) {
      paste0(
        "An effect that is adjusted for ", listed(allowances, last = "or"),
        " can differ from a direct comparison of these summaries."
      )
    },
    if (some(\(fit) !is.null(fit$trial$people))) {
      paste(
        "N counts", noun_words(trial, "persons"), "once, and the summaries are of their records."
      )
    },
    unique(unlist(family_entries(fits, "summary_caveat")))
  )
}

# Why an ICC is smaller than that of a mixed model with no terms but the cluster.
icc_note <- function(trials, iccs) {
  blocked <- Find(function(trial) !is.null(trial$labels$blocks), trials)
  net_of <- c(
    "arms", if (!is.null(blocked)) noun_words(blocked, "blocks"),
    unique(unlist(family_entries(trials, "allows_for")))
  )
  paste0(
    unique(unlist(family_entries(trials, "icc_note"))),
    "The ICC is net of differences between ", listed(net_of),
    if (!is.null(blocked)) paste(", and can be larger if the", net_of[2], "are ignored"),
    if (any(iccs %in% 0)) "; a negative estimate is shown as zero", "."
  )
}

#' @rawNamespace S3method(result_notes, designate_fit, fit_notes)
fit_notes <- function(x) c(method_sentences(x, "footnote"), caution_notes(x))

# What a reader must know before trusting a row.
caution_notes <- function(fit) {
  reasons <- unique(reason_texts(fit$trial, fit$details, document_voice(fit$trial)))
  c(
    if (!isTRUE(all(fit$estimates$std.error > 0)) && !is.null(fit$trial$labels$by)) {
      "A subgroup with no standard error is left out of the test."
    },
    refit_note(fit, "whole_sample"),
    notice_footnotes(fit$trial, fit$notices), sprintf("NA: %s", reasons[!is.na(reasons)])
  )
}

# The interval on the scale that was not fitted can be too short where the fit's own is not.
other_scale_notes <- function(fit) {
  if (!is_fit(fit)) {
    return(NULL)
  }
  ratio <- is_ratio(fit)
  notices <- (if (ratio) differences_beside(fit) else ratio_beside(fit))$notices
  key <- function(notices) paste(notice_kinds(notices), pluck(notices, "about", ""))
  shown <- comparison_names(fit$trial)[ratio | fit$record$has_events]
  new <- notice_kinds(notices) %in% c("wider", "few_events") &
    pluck(notices, "about", "") %in% shown & !key(notices) %in% key(fit$notices)
  notice_footnotes(fit$trial, notices[new], if (ratio) " of the difference" else " of the ratio")
}
