# Bounds, randomization tests and tests of margins that stand beside or under a fit's estimates. A
# result keeps them as its `checks`, each with the `rows` of the check that match its own.

check_columns <- c(
  "bound.low", "bound.high", "bound.conf.low", "bound.conf.high", "randomization.p.value",
  "randomization.adj.p.value", "margin.low", "margin.high", "margin.p.value"
)

# Moves each check of some `kinds` to the fits that it is about. One that the user named, or whose
# fit is not in the table, keeps rows of its own.
with_checks <- function(results, kinds) {
  moved <- logical(length(results))
  for (kind in kinds) {
    for (
      i in which(vapply(results, inherits, NA, paste0("designate_", kind)) & !has_name(results))
    ) {
      check <- results[[i]]
      open <- Filter(function(j) is_checked_by(results[[j]], check, kind), seq_along(results))
      keys <- lapply(results[open], estimate_keys)
      hosts <- open[vapply(estimate_keys(check), \(key) Position(\(own) key %in% own, keys), 0L)]
      moved[i] <- !anyNA(hosts)
      for (host in if (moved[i]) unique(hosts)) {
        own <- replace(estimate_keys(check), hosts != host, NA)
        results[[host]]$checks[[kind]] <- list(
          result = check, rows = match(estimate_keys(results[[host]]), own)
        )
      }
    }
  }
  results[!moved]
}

estimate_keys <- function(x) do.call(paste, c(unname(comparison_keys(x$trial)), sep = "\n"))

is_checked_by <- function(fit, check, kind) {
  if (!is_fit(fit) || !is.null(fit$checks[[kind]])) {
    return(FALSE)
  }
  if (kind == "randomization") {
    return(isTRUE(all.equal(check$fitted, fit$estimates$estimate)))
  }
  question <- function(trial) {
    roles <- c("treatment", "clusters", "blocks", "subset", "by", "weights", "received")
    paste(c(trial$labels[roles], trial$estimand, trial$control, trial$data_rows))
  }
  !is_ratio(fit) && identical(question(fit$trial), question(check$trial))
}

# A test of a margin stands for its fit, which a table then shows only once.
with_margins_joined <- function(results) {
  for (i in rev(which(vapply(results, function(x) !is.null(x$checks$margin), NA)))) {
    same <- function(x) is.null(x$checks) && identical(x$estimates, results[[i]]$estimates)
    host <- Position(same, results)
    if (!is.na(host) && !has_name(results)[i]) {
      results[[host]]$checks <- results[[i]]$checks
      results[[i]] <- NULL
    }
  }
  results
}

check_numbers <- function(x) {
  taken <- function(kind, from, to) {
    check <- x$checks[[kind]]
    from <- intersect(from, names(check$result$estimates))
    stats::setNames(lapply(check$result$estimates[from], `[`, check$rows), to[seq_along(from)])
  }
  c(
    taken("bounds", c(bound_limits, "conf.low", "conf.high"), check_columns[1:4]),
    taken("randomization", c("p.value", "adj.p.value"), check_columns[5:6]),
    taken("margin", c("margin.low", "margin.high", "p.value"), check_columns[7:9])
  )
}

check_notes <- function(x) {
  test <- x$checks$randomization$result
  c(
    if (!is.null(x$checks$bounds)) bounds_notes(x$checks$bounds$result, beside = TRUE),
    if (!is.null(test)) {
      c(
        paste0("The randomization test is of ", null_words(test), "."),
        notice_texts(test$notices, document_voice(x$trial))
      )
    },
    if (!is.null(x$checks$margin)) margin_note(x)
  )
}

# `figures` is difference_figures() or column_figures().
bounds_cells <- function(table, figures) {
  between <- function(low, high) paste(figures(low, table), "to", figures(high, table))
  cells <- bracketed(
    between(table$bound.low, table$bound.high), between(table$bound.conf.low, table$bound.conf.high)
  )
  replace(cells, is.na(table$bound.conf.low), "")
}

randomization_columns <- function(table) {
  adjusted <- table$randomization.adj.p.value
  c(list("Randomization\np" = figure_p(table$randomization.p.value)), if (!all(is.na(adjusted))) {
    list("Adj. randomization\np" = ifelse(is.na(adjusted), "", figure_p(adjusted)))
  })
}
