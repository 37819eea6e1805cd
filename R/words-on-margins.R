# The words for tests of non-inferiority and equivalence. `table` has rows of impact_numbers(), or
# of test_margin().

margin_kinds <- function(table) {
  count <- rowSums(!is.na(table[c("margin.low", "margin.high")]))
  c(NA, "non-inferiority", "equivalence")[count + 1]
}

margin_name <- function(table) listed(unique(stats::na.omit(margin_kinds(table))), last = "or")

# Each row's margins, in the units in which its estimate is shown.
margin_figures <- function(table, x) {
  unit <- ifelse(table$is_ratio, 1, display_units(table))
  after <- ifelse(is_rate(table), paste(" per", time_words(x, max(unit))), " percentage points")
  figures <- vapply(seq_len(nrow(table)), FUN.VALUE = "", function(i) {
    own <- unit[i] * stats::na.omit(c(table$margin.low[i], table$margin.high[i]))
    listed(vapply(signif(own, 6), as_text, ""))
  })
  true_minus(paste0(figures, ifelse(unit > 1, after, "")))
}

# The rows of a result that have a margin, with its figures and the verdict.
margin_rows <- function(x) {
  table <- fit_numbers(x, 1, "control")
  table$kind <- margin_kinds(table)
  table$margin <- margin_figures(table, x)
  table$of <- paste(ifelse(table$kind == "equivalence", "margins", "margin"), "of", table$margin)
  check <- x$checks$margin
  table$shown <- check$result$estimates$shown[check$rows][table$estimate_index]
  table$place <- vapply(impact_paths(table), toString, "")
  table[!is.na(table$kind), ]
}

margin_note <- function(x) {
  rows <- margin_rows(x)
  if (length(unique(rows$of)) > 1) rows$of <- paste(rows$of, "for", rows$outcome)
  paste0(
    "The p-value for ", margin_name(rows), " is one-sided, against the ",
    listed(unique(rows$of), 20), "."
  )
}

# With `outcome`, many estimates are cut down to those of that outcome.
margin_verdicts <- function(x, outcome = NULL) {
  if (is.null(x$checks$margin)) {
    return(NULL)
  }
  rows <- margin_rows(x)
  main <- rows$outcome %in% variable_words(x$trial, outcome)
  if (nrow(rows) > most_findings && any(main)) rows <- rows[main, ]
  figures <- effect_figures(rows)
  clear <- ifelse(rows$kind == "equivalence", "lies within", "excludes")
  said <- paste0(
    "For ", in_quotes(rows$place), ", ", rows$kind, " was ", ifelse(rows$shown, "", "not "),
    "shown: the interval (", true_minus(interval_words(figures, x$alpha)), ") ",
    ifelse(rows$shown, clear, "extends beyond"), " the ", rows$of, " (",
    p_words(rows$margin.p.value), ")."
  )
  shortened(said[!is.na(rows$shown)], 6)
}
