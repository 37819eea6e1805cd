# Gives the parts in result-parts.R to the results that an earlier release saved. For fits, see
# fit-migrate.R.

# A saved impact table held each table of effects inside its fit.
fit_as_result <- function(x) {
  if (is.null(x[["effects"]])) {
    return(check_fit(x))
  }
  result <- as_result(x$effects)
  labelled <- c("own_labels", "suffixes")
  result$trial[labelled] <- result$source$trial[labelled] <- x$trial[labelled]
  shown <- intersect(c("name", "given_name", "digits"), names(x))
  replace(result, shown, x[shown])
}

# Earlier bounds kept no trial, but enough of one to find their words.
migrate_bounds <- function(x) {
  check_format(x)
  if (x$format_version == format_version) {
    return(x)
  }
  table <- x$table
  trial <- c(x[intersect(c("labels", "column_labels", "control", "estimand"), names(x))], list(
    arms = c(x$control, unique(table$term)), lacks = "flow",
    comparisons = lapply(seq_len(nrow(table)), function(i) {
      list(outcome = table$outcome[i], arm = table$term[i], subgroup = table$subgroup[i])
    })
  ))
  new_bounds(table, trial, x$details, x$alpha, x$notices, x$sample)
}

# An earlier test kept neither its fit nor its labels, and perhaps only the texts of its notices.
migrate_test <- function(x) {
  check_format(x)
  if (x$format_version == format_version) {
    return(x)
  }
  new_result("designate_randomization", list(
    estimates = x$table, arms = unknown_arms(nrow(x$table)),
    notices = x$coded_notices %||% lapply(x$notices, function(text) list(text = text, about = "")),
    trial = list(control = x$control, lacks = "flow"), alpha = x$alpha,
    statistics = x$statistics, null = x$null, fitted = x[["fitted"]]
  ))
}
