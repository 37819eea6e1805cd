# Notices that an estimate's interval may miss more often than its level says.

wider_notice <- function(ratio, about = "") {
  if (!is.na(ratio)) {
    notice(
      "wider", about = about, "This interval may be too short: `se_type = \"calibrated\"` gives ",
      "one ", percent(ratio - 1), " wider."
    )
  }
}

interval_notices <- function(detail) {
  c(
    wider_notice(detail$calibrated_ratio),
    if (!is.na(detail$largest_weight)) {
      notice(
        "dominant", "This interval may be too short: one cluster has ",
        format_number(detail$largest_weight, 2), " times the mean weight, and the standard error ",
        "cannot show how far its effect differs from the others'. `estimand = \"cluster\"` ",
        "weights the clusters equally."
      )
    },
    if (!is.na(detail$fewest_events)) {
      notice(
        "few_events", "This interval may be too short: an arm has only ",
        counted(detail$fewest_events, "event"), ", which is few for a ratio. randomization_test() ",
        "gives a p-value that does not need many events."
      )
    }
  )
}

# The same for the reader of a table.
interval_cautions <- function(fit) {
  reasons <- c(
    calibrated_ratio = "a small-sample correction would widen it noticeably",
    largest_weight = "one cluster carries much of the weight",
    fewest_events = "an arm has few events"
  )
  unlist(lapply(names(reasons), function(sign) {
    found <- which(!is.na(pluck(fit$details, sign, NA_real_)))
    if (length(found) > 0) {
      paste0(
        if (length(fit$details) == 1) "The interval" else "An interval",
        " may be too short: ", reasons[[sign]], "."
      )
    }
  }))
}
