# A paper's first table, from the panels of table-baseline.R.

baseline_exhibit <- function(panels, trial, title, tests) {
  arms <- unique(c(unlist(lapply(panels, function(x) utils::head(x$arms, -1))), trial$control))
  treated <- utils::head(arms, -1)
  entries <- unlist(lapply(panels, baseline_entries, trial), recursive = FALSE)
  column <- function(arm, field) {
    vapply(entries, function(entry) first_known(entry[[field]][match(arm, entry$arms)], ""), "")
  }
  fields <- c("Std. difference" = "differences", p = "tests")[c(TRUE, tests)]
  compared <- expand.grid(arm = treated, field = fields, stringsAsFactors = FALSE)
  lines <- outline(lapply(entries, `[[`, "path"))
  cells <- outlined_cells(
    lines, c(lapply(arms, column, "cells"), Map(column, compared$arm, compared$field))
  )
  lines$indent <- lines$indent + (pluck(entries, "under", FALSE)[lines$row] %in% TRUE)
  several <- length(treated) > 1
  exhibit(title,
    header = c(
      "Characteristic", arm_words(trial, arms),
      if (several) arm_words(trial, compared$arm) else names(fields)
    ),
    spans = c(character(length(arms) + 1), rep(
      if (several) names(fields) else character(length(fields)), each = length(treated)
    )),
    cells = cells, indent = lines$indent, strong = lines$indent == 0,
    notes = baseline_notes(panels, trial, tests)
  )
}

# An entry is a row of the table: its `path`, and its figures for each of its `arms`.
baseline_entries <- function(panel, trial) {
  group <- function(unit, totals, own, extra = NULL) {
    lead <- c(panel_name(panel, trial), capitalized(noun_words(trial, unit)))
    entries <- c(
      list(list(path = "Number", cells = counted(totals))), extra,
      variable_entries(panel, trial, own, unit == "persons" && is_baseline_weighted(trial))
    )
    lapply(
      entries, function(entry) c(list(path = c(lead, entry$path), arms = panel$arms), entry[-1])
    )
  }
  size <- function(name) pluck(panel$sizes, name, 0)
  sizes <- list(path = "Size, median (range)", cells = bracketed(
    with_commas(as_text(size("median"))), paste(counted(size("min")), "to", counted(size("max")))
  ))
  c(
    if (has_clusters(trial)) group("clusters", panel$clusters, which(panel$clustered), list(sizes)),
    group("persons", panel$persons, which(!panel$clustered))
  )
}

panel_name <- function(panel, trial) {
  by <- trial$labels$by
  if (!is.null(by)) paste0(variable_words(trial, by), ": ", subgroup_words(trial, panel$subgroup))
}

is_baseline_weighted <- function(trial) is_weighted(trial) || lacks(trial, "person_samples")

variable_entries <- function(panel, trial, own, weighted) {
  words <- baseline_words(trial, panel$rows)
  variables <- pluck(panel$rows, "variable", "")
  flags <- pluck(panel$rows, "flag", FALSE)
  categories <- variables[!is.na(words$level) & !flags]
  lapply(own[order(match(variables[own], variables), flags[own])], function(i) {
    mean <- panel$mean[i, ]
    share <- panel$shares[i] || !is.na(words$level[i])
    form <- if (!share) "mean (SD)" else if (weighted) "%" else "n (%)"
    shares <- share_words(mean, rbind(mean))
    path <- if (variables[i] %in% categories) {
      c(paste0(words$variable[i], ", ", form), words$level[i])
    } else if (flags[i]) {
      paste0("Missing, ", form)
    } else {
      paste0(words$variable[i], if (share) ones_words(trial, variables[i]), ", ", form)
    }
    list(
      path = path, under = flags[i] && length(path) == 1,
      cells = switch(form,
        "%" = shares,
        "n (%)" = bracketed(figure_count(mean * panel$observed[i, ]), shares),
        mean_cell(
          mean, panel$sd[i, ], rep(largest(panel$sd[i, ]), length(mean)),
          time_field(trial, variables[i], "calendar")
        )
      ),
      differences = figure_fixed(panel$std.difference[i, ], 2), tests = figure_p(panel$p.value[i, ])
    )
  })
}

# Of a variable "Sex", say which sex is counted.
ones_words <- function(trial, variable) {
  coded <- paste0("factor(", source_column(variable), ")")
  words <- labelled_values(trial, coded, c("1", "TRUE"), c("Yes", "Yes"))
  words <- words[!folded(words) %in% bare_answers]
  if (length(words) > 0) paste0(": ", words[1])
}

baseline_notes <- function(panels, trial, tests) {
  panel <- panels[[1]]
  persons <- noun_words(trial, "persons")
  having <- c(
    if (lost_to(trial, "no_outcome", setdiff(panel$outcome, ""))) {
      paste("the outcome", quoted_labels(trial, panel$outcome))
    },
    if (lost_to(trial, "no_covariate", panel$outcome)) "all these variables"
  )
  joint <- unlist(lapply(panels, function(own) {
    names <- paste0(arm_words(trial, utils::head(own$arms, -1)), if (length(panels) > 1) {
      paste0(", ", panel_name(own, trial))
    })
    paste0(p_words(own$joint), if (length(names) * length(panels) > 1) paste0(" (", names, ")"))[
      !is.na(own$joint)
    ]
  }))
  c(
    if (length(having) > 0) {
      paste0("The table is of the ", persons, " who have ", listed(having), ".")
    },
    subset_words(trial),
    family_of(trial)$baseline_note,
    if (any(pluck(panels, "lacking", FALSE))) {
      lacking_blocks_words(noun_words(trial, "blocks"), if (!panel$analysed) " of its differences")
    },
    if (any(unlist(lapply(panels, function(own) pluck(own$rows, "flag", FALSE))))) {
      "Each variable is described among those who have it; the share missing is of all."
    },
    baseline_weight_notes(panel, trial),
    paste0(
      "The standardized difference is that from the ", arm_words(trial, trial$control), " arm",
      if (!is.null(trial$labels$blocks)) paste(", allowing for the", noun_words(trial, "blocks")),
      ", over the pooled standard deviation (SD)."
    ),
    no_deviation_note(lapply(panels, `[[`, "std.difference")),
    if (tests) "The p-values allow for the design.",
    if (tests && length(joint) > 0) paste0("Joint test of all variables: ", listed(joint, 20), ".")
  )
}

baseline_weight_notes <- function(panel, trial) {
  if (is_baseline_weighted(trial) && !all(panel$clustered)) {
    c(
      paste0(
        "Means and percentages of ", noun_words(trial, "persons"), " are weighted",
        if (lacks(trial, "person_samples")) " by their time at risk",
        if (any(panel$clustered)) paste0("; those of ", noun_words(trial, "clusters"), " are not"),
        "."
      ),
      weighting_words(trial), follow_up_note(trial)
    )
  }
}
