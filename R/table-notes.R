# The footnotes of a table of impacts, from what each fit really did.

# What is true of every fit is said once. The rest follows a mark, which the fit's rows carry.
# `both_scales` is for a table that shows a difference and a ratio side by side.
impact_notes <- function(fits, both_scales = FALSE) {
  each <- Map(c, lapply(fits, fit_notes), design_differences(fits))
  if (both_scales) each <- Map(c, each, lapply(fits, other_scale_notes))
  own_rows <- Filter(function(fit) is.null(fit$effects), fits)
  general <- lapply(own_rows, method_sentences, "footnote", "subgroups")
  common <- union(Reduce(intersect, each), unlist(general))
  own <- vapply(each, function(notes) paste(setdiff(notes, common), collapse = " "), "")
  distinct <- setdiff(own, "")
  count <- seq_along(distinct) - 1
  marks <- strrep(c("\u2020", "\u2021", "\u00a7", "\u00b6")[count %% 4 + 1], count %/% 4 + 1)
  list(
    text = c(common, sprintf("%s\u00a0%s", marks, distinct)),
    marks = c(marks, "")[match(own, c(distinct, ""))]
  )
}

# For each fit, the parts of its design in which some of the fits differ.
design_differences <- function(fits) {
  parts <- vapply(fits, FUN.VALUE = character(4), function(fit) {
    trial <- fit$trial
    rows <- trial$data_rows
    column <- function(role) c(variable_words(trial, trial$labels[[role]]), "none")[1]
    c(
      paste0(c("Arms", "Clusters", "Blocks"), ": ", vapply(
        c("treatment", "clusters", "blocks"), column, ""
      ), "."),
      paste0("Data: ", if (is.null(rows)) "a database table" else counted(rows, "row"), ".")
    )
  })
  differ <- rowSums(parts != parts[, 1]) > 0
  lapply(seq_along(fits), function(i) parts[differ, i])
}

fit_notes <- function(fit) {
  methods <- if (is.null(fit$effects)) method_sentences(fit, "footnote") else effects_notes(fit)
  c(methods, caution_notes(fit))
}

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
  ratio <- is_ratio(fit)
  notices <- if (is.null(fit$effects)) (if (ratio) differences_beside else ratio_beside)(fit)$notices
  key <- function(notices) paste(notice_kinds(notices), pluck(notices, "about", ""))
  shown <- comparison_names(fit$trial)[ratio | fit$record$has_events]
  new <- notice_kinds(notices) %in% c("wider", "few_events") &
    pluck(notices, "about", "") %in% shown & !key(notices) %in% key(fit$notices)
  notice_footnotes(fit$trial, notices[new], if (ratio) " of the difference" else " of the ratio")
}
