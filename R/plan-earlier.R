# Planning values from an earlier trial's fit, and what their reader should know.

# `given` holds the caller's own planning values, some of which decide what is taken.
earlier_trial <- function(fit, estimate, given, schedule, by_block) {
  fit <- check_estimated(check_fit(fit, complier = FALSE))
  check_applies(fit, "means", "Planning values are taken only")
  # Short exposures make persons' own rates so variable that they say little of a cluster's.
  if (any(is_rate(fit$record))) {
    abort(
      "A fit of rates gives no planning values. Fit whether each person had the event, without ",
      "`exposure`, and plan from that; or give the fit alone for this trial's own power."
    )
  }
  check_kept(fit, "weight_spread")
  index <- choose_estimate(fit, estimate %||% estimated(fit)[1])
  if (!isTRUE(fit$estimates$std.error[index] > 0)) {
    abort("The estimate has no standard error above zero from which to plan.")
  }
  unblocked <- given[["blocks"]] == 1
  if (!is.null(schedule)) given$treated <- 1 / nrow(schedule)
  earlier <- family_of(fit)$planning_values(fit, index, blocked = !any(unblocked), by_block)
  earlier$by_block <- by_block
  earlier$blocked <- length(earlier$clusters_per_block) > 1
  if (earlier$blocked && any(unblocked) && !all(unblocked)) {
    abort(
      "A blocked trial gives other planning values for `blocks = 1` than for a plan with blocks. ",
      "Plan the two in separate calls."
    )
  }
  earlier$unblocked <- earlier$blocked && any(unblocked)
  earlier$values <- taken_values(earlier, given, fit$record$kind[index] == "risk")
  if (!is.null(schedule)) earlier$values[parallel_values] <- NULL
  c(earlier, list(
    scale = fit$options$scale, outcome = fit$estimates$outcome[index],
    column_labels = fit$trial$column_labels,
    name = if (nrow(fit$estimates) > 1) rownames(fit$vcov)[index]
  ))
}

# The values do not depend on the fit's scale or standard error. A plan for a population of blocks
# also gets the spread of their effects, which is then no part of the ICC.
parallel_planning_values <- function(fit, index, blocked, by_block) {
  by_block <- by_block && length(comparison_blocks(fit$trial, index)) >= 3
  earlier <- ask_about(fit, index, "plan",
    question = "earlier_trial", blocked = blocked, alpha = 0.05,
    options = analysis_options(
      se_type = if (by_block) "blocks" else "auto", aggregate = fit$options$aggregate
    )
  )
  earlier$analysis <- if (by_block) "analysis for a population of blocks" else "default analysis"
  c(earlier, list(
    notes = earlier_parallel_notes,
    unblocked_note =
      "The plan has no blocks, so the differences between the earlier ones are part of `icc`."
  ))
}

taken_values <- function(earlier, given, binary) {
  values <- c(earlier$values, earlier_layout(earlier$clusters_per_block, given, earlier$by_block))
  if (!earlier$blocked || earlier$unblocked) values[c("block_sd", "size_cv_within")] <- NULL
  if (!is.null(given[["size_cv"]])) values$size_cv_within <- NULL
  if (isTRUE(values[["covariates"]] == 0)) values$covariate_icc <- NULL
  if (binary) {
    values$sd <- NULL
    values$control_risk <- earlier$control_mean
  }
  check_taken_values(values, given, binary)
  values
}

earlier_layout <- function(clusters_per_block, given, by_block) {
  treated <- given[["treated"]] %||% planning_defaults$treated
  reply <- engine("plan",
    question = "earlier_layout", clusters_per_block = clusters_per_block, treated = treated,
    blocks = given[["blocks"]], block_size = given[["block_size"]], by_block = by_block
  )
  if (!is.null(reply$refusal)) abort_plan(reply$refusal, list(treated = treated[reply$row + 1]))
  if (reply$block_size > 0) {
    return(reply[c("clusters", "block_size")])
  }
  list(clusters = reply$clusters, blocks = length(clusters_per_block))
}

check_taken_values <- function(values, given, binary) {
  if (!binary && !is.null(given[["control_risk"]])) {
    abort("`control_risk` applies only to a binary outcome, and the fit's is not 0 or 1.")
  }
  risk <- given[["control_risk"]] %||% values[["control_risk"]]
  if (any(risk <= 0 | risk >= 1)) {
    abort("The earlier trial's control arm has no risk between 0 and 1. Give `control_risk`.")
  }
  explained <- setdiff(c("r2_between", "r2_within"), names(given))
  if (any(given[["covariates"]] == 0) && any(unlist(values[explained]) > 0)) {
    abort(
      "With `covariates = 0` the plan would still count on what the fit's covariates explain. ",
      "Plan from a fit without them."
    )
  }
}

earlier_notes <- function(plan) {
  earlier <- plan$earlier
  if (is.null(earlier)) {
    return(NULL)
  }
  c(
    if (!is.null(earlier$name)) {
      paste0("The values are those of ", quoted(earlier$name), "; `estimate` picks another.")
    },
    earlier$notes(plan)
  )
}

earlier_parallel_notes <- function(plan) {
  earlier <- plan$earlier
  c(
    if ("icc" %in% plan$taken) earlier_icc_note(earlier),
    if ("r2_between" %in% plan$taken && earlier$explains_all_between) {
      "The covariates left next to no variance between clusters. Try a lower `r2_between` too."
    },
    earlier_layout_notes(plan),
    if (!earlier$unblocked) own_error_note(earlier, plan$scale)
  )
}

own_error_note <- function(earlier, scale) {
  paste0(
    "As a check, the earlier trial's values give its own design a standard error of ",
    format_number(earlier$implied_error), if (scale != "difference") " for the difference",
    ", and its ", earlier$analysis, " gave ", format_number(earlier$own_error), ".",
    if (earlier$errors_disagree) " They are far apart, so treat the plan with caution."
  )
}

earlier_icc_note <- function(earlier) {
  if (anyNA(earlier$icc_interval)) {
    return("The earlier trial has no variation within clusters, so `icc` is taken as 1.")
  }
  limits <- format_like(earlier$icc_interval, rep(earlier$icc_interval[2], 2))
  paste0(
    "The earlier trial's ICC has a 95% interval from ", limits[1], " to ", limits[2],
    "; try the upper limit as `icc`.",
    if (earlier$raised_icc) " Its covariates added variance between clusters, which `icc` includes."
  )
}

earlier_layout_notes <- function(plan) {
  earlier <- plan$earlier
  chosen <- plan$values[intersect(c("blocks", "block_size"), plan$given)]
  c(
    if (earlier$weights_change_size) {
      paste0(
        "Because of the fit's weights or estimand, its clusters of ",
        format_number(earlier$mean_size), " persons on average count as `size` ",
        format_number(earlier$values$size), "."
      )
    },
    if (earlier$unblocked) {
      earlier$unblocked_note
    } else if (any(unlist(chosen) > 1)) {
      if (earlier$blocked) {
        "The new blocks are taken to be as alike inside as the earlier ones."
      } else {
        "The earlier trial had no blocks, so the plan takes no credit for them."
      }
    }
  )
}
