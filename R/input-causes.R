# Competing events: a time whose status is a factor, with censoring as its first level. Each other
# level is a cause, and becomes an outcome of its own.

has_causes <- function(status) is.factor(status) && nlevels(status) > 2

censoring_pattern <- paste0(
  "cens|alive|surviv|lost|withdr|drop|moved|admin|follow|ongoing|still|event.?free|",
  "end of|complete|^(no|none|0)\\b"
)

reads_as_censoring <- function(values) grepl(censoring_pattern, folded(values), perl = TRUE)

# A measure for each cause, whose status is 1 for it, 2 for another cause and 0 for censoring.
cause_measures <- function(outcome, time, status, several) {
  levels <- clean_text(levels(status$values))
  if (!status$as_is) check_first_is_censoring(levels, status$label)
  codes <- as.integer(status$values)
  # As in any factor, a blank level is no value.
  is.na(codes) <- which(levels[codes] %in% c(NA, ""))
  causes <- setdiff(which(tabulate(codes, length(levels)) > 0), 1)
  if (length(causes) == 0) abort("No one has an event in ", code(status$label), ".")
  lapply(causes, function(cause) {
    label <- paste0(if (several) paste0(outcome$label, ": "), levels[cause])
    own <- list(
      label = status$label, as_is = TRUE, role = "event",
      values = ifelse(codes == 1, 0, ifelse(codes == cause, 1, 2))
    )
    time_part <- replace(
      outcome, c("column", "label", "given_as", "censoring"),
      list(time, label, outcome$label, levels[1])
    )
    list(time_part, list(label = label, role = "event", column = own))
  })
}

check_first_is_censoring <- function(levels, label) {
  censoring <- reads_as_censoring(levels)
  ends <- grepl("dea[dt]|died|relaps|recur|progress|fail", folded(levels[1]))
  if (!censoring[1] && (any(censoring) || ends) || !nzchar(levels[1])) {
    likely <- c(levels[censoring], "censored")[1]
    abort_doubt(
      label, "The first level of ", code(label), " is taken as censoring, but it is ",
      quoted(levels[1]), ". Put censoring first, as in ",
      code(paste0("relevel(", as_code(label), ", ", quoted(likely), ")")), "."
    )
  }
  if (sum(censoring) > 1) {
    abort_doubt(
      label, "Only the first level of ", code(label), " is taken as censoring, so ",
      listed(quoted(levels[censoring][-1])), " would be a competing event. Join such levels to it."
    )
  }
}

# A status such as `cause == 2` censors the other causes. A risk is then that of a world in which
# they cannot happen, and it may even have the wrong sign.
check_no_censored_cause <- function(status, data, chosen) {
  name <- intersect(all.vars(status$reference$expr), names(data))
  if (status$as_is || length(name) != 1 || !is_computed(status$reference$expr)) {
    return()
  }
  values <- without_user_missing(data[[name]])
  coded <- code_column(values, new_reference(as.name(name), emptyenv()), "by")
  others <- id_names(coded, sort(unique(as.numeric(coded$values[status$values %in% 0 & chosen]))))
  if (length(others) %in% 2:10 && !all(reads_as_censoring(others))) {
    abort_doubt(
      status$label, code(status$label), " censors ", listed(quoted(others)), " alike. If one is ",
      "another event, the Kaplan-Meier risk is wrong. Give the status as a factor with censoring ",
      "first, as in ", code(paste0("Surv(time, factor(", as_code(name), "))")),
      ", for each cause's own risk."
    )
  }
}
