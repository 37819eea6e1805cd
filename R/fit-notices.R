# Finds what a fit must say about its own estimates. The wordings are in words-on-estimates.R.

few_df <- 4
weak_first_stage <- 10

estimate_notices <- function(fit) {
  each <- notices_by_estimate(comparison_names(fit$trial), function(i) {
    detail <- fit$details[[i]]
    if (!is.null(detail$reason)) {
      return(notice("failed", reason = reason_notice(fit$trial, i, detail$reason)))
    }
    unused <- fit$trial$samples[[fit$trial$comparisons[[i]]$sample]]$unused + 1
    c(
      collinear_notice(detail$slopes, fit$trial$covariates, fit$options$slopes, unused),
      if (fit$options$slopes == "arm") one_arm_notice(detail$slopes[[1]], fit$trial$covariates),
      if (fit$estimates$std.error[i] == 0) {
        notice("constant")
      } else {
        precision_notices(detail, fit$estimates$df[i])
      },
      if (is_pseudo(fit)) pseudo_notices(fit, i),
      if (!is.null(detail$stages)) first_stage_notices(detail, fit, i),
      if (detail$binary) {
        range_notice(detail, fit$estimates$conf.low[i], fit$estimates$conf.high[i], is_ratio(fit))
      }
    )
  })
  c(each, time_notice(fit$record, fit$estimates$outcome), family_notice(fit$trial, fit$p_adjust))
}

time_notice <- function(record, outcomes) {
  units <- c(record$unit, record$per_unit)
  if (!all(is.na(units))) {
    variables <- c(outcomes, record$per)
    timed <- which(!is.na(units) & !duplicated(variables))
    dated <- !is.na(record$calendar[timed])
    notice("time", variables = variables[timed], units = units[timed], dated = dated)
  }
}

# Tells of the indices that stand beside one of their own parts.
family_notice <- function(trial, p_adjust) {
  if (p_adjust == "none") {
    return(NULL)
  }
  parts <- source_column(sub("^-", "", trial$indices$part))
  beside <- parts %in% source_column(sub("^-", "", trial$labels$outcomes))
  if (any(beside)) notice("family", indices = unique(trial$indices$outcome[beside]))
}

collinear_notice <- function(slopes, names, shared_by = "common", unused = NULL) {
  if (!anyNA(slopes, recursive = TRUE)) {
    return(NULL)
  }
  dropped <- setdiff(which(rowSums(matrix(is.na(unlist(slopes)), length(names))) > 0), unused)
  if (length(dropped) > 0) {
    notice("collinear",
      covariates = names[dropped], by_block = length(slopes) > 1, by_arm = shared_by == "arm"
    )
  }
}

# With slopes by arm, each arm's mean is predicted for everyone, even at covariates that it lacks.
one_arm_notice <- function(slopes, names) {
  lone <- rowSums(matrix(is.na(slopes), length(names))) == 1
  if (any(lone)) notice("one_arm", covariates = names[lone])
}

precision_notices <- function(detail, df) {
  c(
    if (df < few_df - 1e-8) notice("few_df", df = df),
    if (detail$unseen_share > 0.05) {
      code <- if (detail$se_type == "calibrated") "unseen_assumed" else "unseen"
      notice(code, share = detail$unseen_share)
    },
    if (!is.na(detail$calibrated_ratio)) notice("wider", ratio = detail$calibrated_ratio),
    if (isTRUE(detail$bias_risk > 0)) notice("bias_risk", risk = detail$bias_risk),
    if (!is.na(detail$largest_weight)) notice("dominant", weight = detail$largest_weight),
    if (!is.na(detail$fewest_events)) notice("few_events", events = detail$fewest_events),
    if (!is.na(detail$hajek_ratio)) notice("hajek", ratio = detail$hajek_ratio)
  )
}

first_stage_notices <- function(detail, fit, index) {
  received <- fit$trial$labels$received
  f <- detail$first_stage_f
  c(
    if (!is_anderson_rubin(fit) && isTRUE(f < weak_first_stage)) {
      notice("weak", received = received, f = f)
    },
    if (is.infinite(fit$estimates$conf.low[index])) {
      notice("unbounded", ends = detail$anderson_rubin)
    },
    if (isTRUE(detail$stages$estimate[2] < 0)) notice("lowers_receipt", received = received)
  )
}

range_notice <- function(detail, low, high, is_ratio) {
  outside <- function(x, lower) any(x < lower - 1e-9 | x > 1 + 1e-9, na.rm = TRUE)
  mean <- outside(detail$arm_means, 0)
  limit <- !is_ratio && outside(finite_or_na(c(low, high)), -1)
  if (mean || limit) notice("range", mean = mean, limit = limit)
}
