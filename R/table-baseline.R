# The engine's figures for baseline_table(), with their names.

# Describes the arms of some comparisons, which share an outcome and a subgroup. Each figure is a
# matrix with a row for each of `rows` and a column for each arm, the control's last. If `analysed`,
# an arm is described only in the blocks where it is compared.
baseline_panel <- function(trial, indices, options, analysed) {
  rows <- baseline_rows(trial)
  comparisons <- trial$comparisons[indices]
  reply <- ask_comparisons(trial, indices, "baseline",
    variables = baseline_codes(rows, trial$samples[[comparisons[[1]]$sample]]), options = options,
    clustered = has_clusters(trial), compared_only = analysed
  )
  figures <- function(name) do.call(rbind, lapply(reply$rows, `[[`, name))
  list(
    arms = c(pluck(comparisons, "arm", ""), trial$control), sizes = reply$sizes,
    clusters = pluck(reply$sizes, "clusters", 0), persons = pluck(reply$sizes, "persons", 0),
    rows = rows[pluck(reply$rows, "entry", 0) + 1], observed = figures("observed"),
    mean = figures("mean"), sd = figures("sd"), p.value = figures("p.value"),
    std.difference = finite_or_na(figures("std.difference")), joint = reply$joint,
    clustered = pluck(reply$rows, "clustered", NA), shares = pluck(reply$rows, "share", NA),
    subgroup = comparisons[[1]]$subgroup, outcome = comparisons[[1]]$outcome, analysed = analysed,
    lacking = any(lengths(lapply(comparisons, `[[`, "lacking")) > 0)
  )
}

baseline_words <- function(trial, rows) {
  variables <- pluck(rows, "variable", "")
  flags <- pluck(rows, "flag", FALSE)
  levels <- replace(pluck(rows, "level", NA_character_), flags, "no value")
  for (own in split(which(!is.na(levels)), variables[!is.na(levels)])) {
    unlabelled <- replace(plain_words(levels[own]), flags[own], "Missing")
    levels[own] <- value_words(trial, variables[own[1]], levels[own], unlabelled = unlabelled)
  }
  list(variable = term_words(trial, variables), level = levels)
}

baseline_frame <- function(panel, trial) {
  arms <- length(panel$arms)
  by <- trial$labels$by
  table <- new_frame(c(
    lapply(c(
      list(unit = ifelse(panel$clustered, "clusters", "persons")), baseline_words(trial, panel$rows)
    ), rep, arms),
    list(arm = rep(arm_words(trial, panel$arms), each = length(panel$rows))),
    lapply(panel[c("observed", "mean", "sd")], as.vector),
    lapply(panel[c("std.difference", "p.value")], function(x) as.vector(cbind(x, NA)))
  ))
  if (!is.null(by)) table$subgroup <- subgroup_words(trial, panel$subgroup)
  table
}
