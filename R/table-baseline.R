# The numbers behind baseline_table().

# Describes the arms of some comparisons, which share an outcome and a subgroup. Each figure is a
# matrix with a row for each of `rows` and a column for each arm, the control's last. If `analysed`,
# an arm is described only in the blocks where it is compared.
baseline_panel <- function(trial, indices, options, analysed) {
  rows <- baseline_rows(trial)
  comparisons <- trial$comparisons[indices]
  position <- comparisons[[1]]$sample
  figures <- function(change) {
    trial$samples[[position]] <- change(trial$samples[[position]])
    baseline_figures(trial, indices, rows, options, analysed)
  }
  panel <- figures(identity)
  # The gaps may all lie in rows that are left out for another reason.
  empty <- pluck(rows, "flag", FALSE) & rowSums(panel$mean != 0) == 0
  if (any(empty)) {
    rows <- rows[!empty]
    panel <- figures(identity)
  }
  variables <- pluck(rows, "variable", "")
  clustered <- logical(length(rows))
  if (has_clusters(trial) && sum(panel$persons) > sum(panel$clusters)) {
    between <- figures(without_within)$sd
    varies <- rowSums(abs(panel$sd - between) > 1e-9 * panel$sd, na.rm = TRUE) > 0
    clustered <- !variables %in% variables[varies]
  }
  if (any(clustered)) {
    own <- figures(clusters_as_persons)
    for (name in c("observed", "mean", "sd", "std.difference", "p.value")) {
      panel[[name]][clustered, ] <- own[[name]][clustered, ]
    }
  }
  c(panel, list(
    rows = rows, clustered = clustered, shares = are_shares(panel),
    subgroup = comparisons[[1]]$subgroup, outcome = comparisons[[1]]$outcome, analysed = analysed,
    lacking = any(lengths(lapply(comparisons, `[[`, "lacking")) > 0)
  ))
}

baseline_figures <- function(trial, indices, rows, options, analysed) {
  arms <- c(pluck(trial$comparisons[indices], "arm", ""), trial$control)
  variables <- baseline_codes(rows)
  described <- lapply(arms, function(arm) {
    own <- trial$comparisons[if (arm == trial$control) indices else indices[match(arm, arms)]]
    blocks <- unlist(lapply(own, `[`, c("blocks", if (!analysed) "lacking")), use.names = FALSE)
    engine("baseline",
      roster = trial$roster, samples = trial$samples[trial$comparisons[[indices[1]]]$sample],
      arm = arm_code(trial, arm), blocks = sort(unique(blocks)), variables = variables
    )
  })
  compared <- lapply(indices, function(index) {
    tryCatch(
      ask_trial(trial, index, "balance", variables = variables, options = options, alpha = 0.05),
      designate_lone_cluster = function(cause) NULL
    )
  })
  bound <- function(replies, name) {
    do.call(cbind, lapply(replies, function(reply) reply[[name]] %||% rep(NA_real_, length(rows))))
  }
  list(
    arms = arms, clusters = pluck(described, "clusters", 0),
    persons = pluck(described, "persons", 0),
    sizes = lapply(described, `[[`, "sizes"), observed = bound(described, "observed"),
    mean = bound(described, "mean"), sd = bound(described, "sd"),
    std.difference = finite_or_na(bound(compared, "std.difference")),
    p.value = bound(lapply(compared, `[[`, "table"), "p.value"),
    joint = pluck(lapply(compared, `[[`, "joint"), "p.value", NA_real_)
  )
}

# A variable belongs to the clusters if it spreads as much without its spread within them.
without_within <- function(sample) {
  sample$moments$within <- lapply(sample$moments$within, `*`, 0)
  sample
}

clusters_as_persons <- function(sample) {
  sample <- without_within(sample)
  sample$moments[c("size", "weight", "effective_size", "outcome_squares", "products")] <- NULL
  sample$estimand <- "individual"
  sample
}

# A fit keeps no values, but only zeros and ones have a mean square that equals their mean.
are_shares <- function(panel) {
  squares <- panel$sd^2 * (panel$observed - 1) / panel$observed + panel$mean^2
  rowSums(abs(squares - panel$mean) > 1e-9 * abs(panel$mean) + 1e-13, na.rm = TRUE) == 0 &
    rowSums(is.finite(squares)) > 0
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
