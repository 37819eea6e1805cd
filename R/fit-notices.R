# What a fit says about its own estimates.

few_df <- 4
weak_first_stage <- 10

estimate_notices <- function(fit) {
  names <- comparison_names(fit$trial)
  each <- unlist(lapply(seq_along(names), function(i) {
    detail <- fit$details[[i]]
    notices <- if (is.null(detail$reason)) {
      c(
        collinear_notice(detail$slopes, fit$trial$covariates, fit$options$slopes),
        if (fit$options$slopes == "arm") one_arm_notice(detail$slopes[[1]], fit$trial$covariates),
        precision_notices(detail, fit$estimates$std.error[i], fit$estimates$df[i]),
        first_stage_notices(detail, fit$trial$labels$received),
        range_notice(detail, fit$estimates$conf.low[i], fit$estimates$conf.high[i], is_ratio(fit))
      )
    } else {
      notice("failed", warning = TRUE, "No estimate. ", detail$reason)
    }
    lapply(notices, `[[<-`, "about", names[i])
  }), recursive = FALSE)
  c(merged_notices(each), time_notice(fit$trial), family_notice(fit$trial, fit$p_adjust))
}

time_notice <- function(trial) {
  names <- c(trial$labels$outcomes, trial$labels$exposure)
  units <- time_field(trial, names, "unit")
  since <- ifelse(is.na(time_field(trial, names, "calendar")), "", " since the start of 1970")
  if (!all(is.na(units))) {
    notice("time", listed(paste0(code(names), " is in ", units, since)[!is.na(units)], 20), ".")
  }
}

# The indices that stand beside one of their own parts.
indices_with_parts <- function(trial) {
  parts <- source_column(sub("^-", "", trial$indices$part))
  unique(trial$indices$outcome[parts %in% source_column(sub("^-", "", trial$labels$outcomes))])
}

family_notice <- function(trial, p_adjust) {
  indices <- indices_with_parts(trial)
  if (p_adjust != "none" && length(indices) > 0) {
    notice(
      "family", "An index beside its own parts (", listed(code(indices)), ") counts as one more ",
      "test in the adjusted p-values. To keep it apart, fit it alone, give `p_adjust` to a ",
      "separate fit of its parts, and pass both fits to impact_table()."
    )
  }
}

collinear_notice <- function(slopes, names, shared_by = "common") {
  if (!anyNA(slopes, recursive = TRUE)) {
    return(NULL)
  }
  dropped <- rowSums(matrix(is.na(unlist(slopes)), length(names))) > 0
  notice(
    "collinear", "Dropped ", if (length(slopes) > 1) "in some blocks ",
    if (shared_by == "arm") "in one arm or both ", "the covariate", if (sum(dropped) > 1) "s", " ",
    listed(code(names[dropped]), 20),
    ": constant, or collinear with the blocks, the treatment or earlier covariates."
  )
}

# With slopes by arm, each arm's mean is predicted for all, also for those whose like it lacks.
one_arm_notice <- function(slopes, names) {
  lone <- rowSums(matrix(is.na(slopes), length(names))) == 1
  if (any(lone)) {
    notice(
      "one_arm", warning = TRUE, "Only one arm gives a slope for ", listed(code(names[lone])),
      ", as when the other lacks a level of a factor. That arm's mean is then extrapolated, and ",
      "the estimate depends on the order of the levels and covariates. Merge rare levels, or use ",
      "`slopes = \"common\"`."
    )
  }
}

precision_notices <- function(detail, std_error, df) {
  if (std_error == 0) {
    return(notice(
      "constant", "The outcome has no variation beyond what the model fits exactly, so the ",
      "standard error is 0 and there is no test."
    ))
  }
  c(
    if (df < few_df - 1e-8) {
      notice(
        "few_df", warning = TRUE, "The test has only ", format_number(df, 2), " degrees of ",
        "freedom, so it leans on normality. See randomization_test() for one that does not."
      )
    },
    if (detail$unseen_share > 0.05) {
      notice(
        "unseen", warning = TRUE, "The covariates fit some clusters exactly. These carry ",
        percent(detail$unseen_share), " of the estimate's variance, which the standard error ",
        "misses. Use fewer covariates."
      )
    },
    interval_notices(detail),
    if (!is.na(detail$hajek_ratio)) {
      notice(
        "hajek", "This interval is ", format_number(detail$hajek_ratio, 2), " times as wide as ",
        "the interacted model's, since the blocks' levels and their clusters' sizes both differ. ",
        "A baseline measure of the outcome among the covariates removes much of that."
      )
    }
  )
}

first_stage_notices <- function(detail, received) {
  f <- detail$first_stage_f
  c(
    if (isTRUE(f < weak_first_stage)) {
      notice(
        "weak", warning = TRUE, "The effect of assignment on ", code(received), " is weak (F = ",
        format_number(f, 2), ", below ", weak_first_stage, "), so the usual interval may mislead. ",
        "Report the Anderson-Rubin set."
      )
    },
    if (isTRUE(detail$stages$estimate[2] < 0)) {
      notice(
        "reversed", warning = TRUE, "Assignment lowers ", code(received), ", so the sign of the ",
        "complier effect is the reverse of the effect of assignment. Check `control`, and that ",
        "taking part is the higher value."
      )
    }
  )
}

range_notice <- function(detail, low, high, is_ratio) {
  outside <- function(x, lower) any(x < lower - 1e-9 | x > 1 + 1e-9, na.rm = TRUE)
  what <- if (detail$binary) {
    c(
      if (outside(detail$arm_means, 0)) "an adjusted mean lies outside 0 to 1",
      if (!is_ratio && outside(c(low, high), -1)) "a confidence limit lies outside -1 to 1"
    )
  }
  if (length(what) > 0) {
    notice(
      "range", "The outcome is binary, but ", listed(what), ". Linear adjustment and the t ",
      "interval do not know its range; see randomization_test()."
    )
  }
}
