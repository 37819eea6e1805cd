# The columns that describe one arm in a table of impacts.

# A time to an event has its events and person-time, and perhaps a `value` of the arm's curve.
timed_summary <- function(name = NULL, value = NULL) {
  list(
    header = "events/time", bracket = name,
    cells = function(table, arm) {
      counts <- paste0(figure_count(arm("events")), "/", time_cells(arm))
      if (is.null(value)) counts else bracketed(counts, value(table, arm))
    },
    alone = function(table, arm) {
      c(
        list("Events/N" = events_cells(arm), "Person-time" = time_cells(arm)),
        if (!is.null(value)) stats::setNames(list(value(table, arm)), capitalized(name))
      )
    }
  )
}

events_cells <- function(arm) paste0(figure_count(arm("events")), "/", figure_count(arm("persons")))

time_cells <- function(arm) figure_like(arm("exposure"), arm("exposure"), 3)

# Each way of summarizing one arm's outcome, which the record names in `arm_summary`. `cells` takes
# the rows and a function that gives one of the arm's numbers. Where all rows have one form, its
# `alone` gives columns that replace the count of persons too.
arm_summaries <- list(
  mean = list(header = "mean (SD)", cells = function(table, arm) {
    mean_cell(arm("mean"), arm("sd"), digits_scale(table, outcome_sds(table), 3), table$calendar)
  }),
  percentage = list(header = "%", cells = function(table, arm) percentage_cells(table, arm, "%")),
  share = list(
    header = "n\u00a0(%)",
    cells = function(table, arm) {
      bracketed(figure_count(arm("events")), percentage_cells(table, arm, "%"))
    },
    alone = function(table, arm) {
      list("n/N (%)" = bracketed(events_cells(arm), percentage_cells(table, arm)))
    }
  ),
  rate = list(header = "events/time", bracket = "rate", cells = function(table, arm) {
    rate <- display_units(table) * arm("mean")
    bracketed(
      paste0(figure_count(arm("events")), "/", time_cells(arm)),
      figure_like(rate, digits_scale(table, rate, 3), 3)
    )
  }),
  follow_up = timed_summary(),
  risk = timed_summary("risk", function(table, arm) percentage_cells(table, arm, "%")),
  mean_time = timed_summary(
    "mean time", function(table, arm) difference_figures(arm("mean"), table)
  ),
  median = list(header = "median (IQR)", cells = function(table, arm) arm("quartiles")),
  # The counts are in rows of their own; see with_category_rows().
  categories = list(header = "n\u00a0(%)", cells = function(table, arm) character(nrow(table)))
)

# A percentage with weights, or of records, is not the events over the persons, and so stands alone.
summary_forms <- function(table) {
  forms <- ifelse(table$arm_summary == "share" & !table$tallied, "percentage", table$arm_summary)
  replace(forms, !table$described, "none")
}

percentage_cells <- function(table, arm, sign = "") {
  scale <- digits_scale(table, rep(percentage_scale(table), nrow(table)))
  figures <- figure_like(100 * round(arm("mean"), 12), scale)
  # Some events must not read as none.
  hidden <- which(arm("mean") > 1e-8 & !grepl("[1-9]", figures) & is.na(table$digits))
  figures[hidden] <- paste0("<", sub("0$", "1", figures[hidden]))
  ifelse(is.na(arm("mean")), no_figure, paste0(figures, sign))
}

quartile_cell <- function(quartiles) {
  whole <- isTRUE(all(quartiles == round(quartiles)))
  figures <- if (whole) counted(quartiles) else figure_like(
    quartiles, rep(diff(range(quartiles)), 3), 3
  )
  if (anyNA(quartiles)) no_figure else bracketed(figures[2], paste(figures[1], "to", figures[3]))
}

summary_header <- function(summaries) {
  headers <- pluck(summaries, "header", "")
  header <- listed(last = "or", vapply(unique(headers), FUN.VALUE = "", function(header) {
    brackets <- unlist(lapply(summaries[headers == header], `[[`, "bracket"))
    paste0(header, if (length(brackets) > 0) paste0(" (", listed(brackets, last = "or"), ")"))
  }))
  if (startsWith(header, "n")) header else capitalized(header)
}

# The arms' counts that are shown are of those whom the summaries describe.
with_respondents <- function(table) {
  for (prefix in arm_prefixes) {
    persons <- paste0(prefix, "persons")
    table[[persons]] <- first_known(table[[paste0(prefix, "respondents")]], table[[persons]])
  }
  table
}

# One arm's columns, of those `wanted`, as a list of cells named by their headers.
arm_columns <- function(table, prefix, wanted, clusters) {
  table <- with_respondents(table)
  arm <- function(name) table[[paste0(prefix, name)]]
  forms <- summary_forms(table)
  used <- intersect(names(arm_summaries), forms)
  summary <- character(nrow(table))
  for (form in used) {
    summary[forms == form] <- arm_summaries[[form]]$cells(table, arm)[forms == form]
  }
  if (all(forms == "percentage")) summary <- percentage_cells(table, arm)
  columns <- list(
    clusters = stats::setNames(list(figure_count(arm("clusters"))), clusters),
    persons = list(N = figure_count(arm("persons"))),
    summary = stats::setNames(list(summary), summary_header(arm_summaries[used]))
  )
  alone <- if (all(forms == forms[1])) arm_summaries[[forms[1]]]$alone
  if (!is.null(alone) && all(c("persons", "summary") %in% wanted)) {
    columns[c("persons", "summary")] <- list(list(), alone(table, arm))
  }
  # The summary comes last, where rows of categories look for it.
  columns <- unlist(unname(columns[intersect(names(columns), wanted)]), recursive = FALSE)
  lapply(columns, replace, is.na(table$control), "")
}
