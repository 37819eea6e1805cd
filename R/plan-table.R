# The result of detectable_effect() and required_clusters(), and its wording.

power_columns <- c("effect", "power", "std.error", "df")

# `plan` holds what plot() and protocol_text() need; `stated` words the values that do not vary.
new_power_table <- function(table, title, alpha, plan, notes, hidden = NULL, stated = NULL) {
  test <- if (is.null(plan$margin)) {
    paste0(", in a two-sided test at level ", as_text(alpha))
  } else {
    paste0(", ", margin_test_words(plan, alpha))
  }
  margins <- margin_columns(plan$margin)
  table[names(margins)] <- margins
  table <- new_table(table,
    title = paste0(title, test), notes = notes, hidden = c(hidden, names(margins)), alpha = alpha,
    class = "designate_power"
  )
  attr(table, "display")[c("scale", "units", "stated")] <- list(plan$scale, plan$units, stated)
  attr(table, "display")$margin <- plan$margin
  if (!is.null(plan$schedule)) attr(table, "display")[timing_names] <- plan[timing_names]
  if (!is.null(plan$earlier)) {
    attr(table, "display")$earlier <- c(plan$earlier[c("outcome", "column_labels")], plan["taken"])
  }
  table
}

#' @rawNamespace S3method(present, designate_power, present_power)
present_power <- function(x) {
  stated <- lapply(attr(x, "display")$stated, sentences)
  append(present_table(x), unname(stated), after = 2)
}

planned_table <- function(plan, answers, title, alpha) {
  cases <- answers$cases
  values <- setdiff(names(plan$values), c("clusters", "blocks"))
  table <- new_frame(c(
    answers[c("clusters", "blocks")], cases[c(values, intersect("target", names(cases)))],
    answers[c(if (plan$binary) "treated_risk", power_columns)]
  ))
  fixed <- names(which(lengths(plan$values[values]) == 1))
  plan$units <- planned_units(plan)
  new_power_table(table, title, alpha, plan,
    notes = c(
      units_note(plan$units, plan$scale), plan$note, take_up_note(table),
      directions_note(cases, table, plan), population_notes(plan),
      if (is.null(plan$schedule)) block_notes(plan, table, answers),
      if (!is.null(plan$schedule)) schedule_notes(plan, answers), hazard_note(plan),
      covariates_note(answers, plan), earlier_notes(plan)
    ),
    hidden = c(
      fixed, if (all(table$blocks == 1)) "blocks", if (length(unique(cases$target)) == 1) "target"
    ),
    stated = c(
      if (!is.null(plan$schedule)) schedule_statement(plan),
      stated_values("From the earlier trial", plan$values[intersect(fixed, plan$taken)]),
      stated_values("Given", plan$values[intersect(fixed, plan$given)]),
      stated_values("By default", plan$values[setdiff(fixed, c(plan$given, plan$taken))])
    )
  )
}

# The cases that a plan's rows answer. With `std.error` the engine would take that as known.
cases_of_plan <- function(table) table[setdiff(names(table), c("std.error", "df"))]

stated_values <- function(source, values) {
  if (length(values) > 0) {
    numbers <- vapply(values, function(x) as_text(if (x < 1000) signif(x, 3) else round(x)), "")
    paste0(source, ": ", paste0(names(values), "=", numbers, collapse = ", "), ".")
  }
}

planned_units <- function(plan) {
  if (plan$binary) {
    return(scale_units(plan$scale, binary = TRUE))
  }
  if (!is.null(plan$earlier) && !"sd" %in% plan$given) {
    return(paste("in the units of", code(plan$earlier$outcome)))
  }
  if ("sd" %in% plan$given) {
    return("in the outcome's units, those of `sd`")
  }
  "in standard deviations of the outcome within blocks"
}

scale_units <- function(scale, binary) {
  switch(scale,
    difference = "differences in risk (0.01 is one percentage point)",
    ratio = if (binary) "risk ratios" else "ratios of means or rates",
    odds_ratio = "odds ratios",
    hazard_ratio = "hazard ratios"
  )
}

units_note <- function(units, scale = "difference") {
  paste0(
    "Effects are ", units, if (scale != "difference") "; standard errors are those of their logs",
    "."
  )
}

take_up_note <- function(table) {
  if (any(table[["take_up"]] < 1)) {
    "Effects are on those who take up the treatment; the test is of the effect of assignment."
  }
}

directions_note <- function(cases, table, plan) {
  if (!is.null(plan$margin)) {
    return(margin_notes(plan, table, sought = is.null(cases[["effect"]])))
  }
  if (!is.null(cases[["direction"]])) {
    paste0(
      "The least fall and the least rise each have a row.",
      if (anyNA(table$effect)) " NA means that no effect in that direction has this power."
    )
  }
}

hazard_note <- function(plan) {
  if (plan$scale == "hazard_ratio") {
    paste(
      "The risks are the shares seen to have the event, and `icc` is that of having it in the",
      "control arm. The hazards are taken to be proportional."
    )
  }
}

covariates_note <- function(answers, plan) {
  if (answers$many_covariates && is.null(plan$values[["covariate_icc"]])) {
    if (is.null(plan$schedule)) {
      paste(
        "The covariates are many for so few clusters, so their own ICC matters. It was taken as",
        "that of the variance they explain, or as 1 if they explain none; give `covariate_icc`."
      )
    } else {
      paste(
        "The covariates are many for so few clusters. If they describe clusters rather than",
        "persons, the power is lower; check it on simulate_trial()'s data."
      )
    }
  }
}

rounded_split_note <- function(answers, plan) {
  if (answers$uneven_blocks && is.null(plan$schedule)) {
    paste(
      "An exact split between the arms would need over a tenth more clusters. The power is for",
      "shares that are rounded up or down at random, as assign_clusters() does."
    )
  }
}

block_notes <- function(plan, table, answers) {
  unblocked <- all(table$blocks == 1)
  unused <- intersect(
    c(if (unblocked || !plan$binary && !answers$hajek) "block_sd", if (unblocked) "size_cv_within"),
    plan$given
  )
  c(
    rounded_split_note(answers, plan),
    if (answers$hajek && is.null(table[["block_sd"]]) && !"icc" %in% plan$taken) {
      paste(
        "Small blocks were planned without `block_sd`. If their levels differ and cluster sizes",
        "differ within them, the power is lower, often by far: give `block_sd` and `size_cv`."
      )
    },
    if (length(unused) > 0) {
      paste0(
        if (unblocked) "There are no blocks" else "The analysis removes the blocks' levels",
        ", so ", listed(code(unused)), " had little or no effect."
      )
    }
  )
}
