# What a fit says about its own estimates.

few_df <- 4
weak_first_stage <- 10

estimate_notices <- function(fit) {
  names <- sample_names(fit$trial$samples)
  merged_notices(unlist(lapply(seq_along(names), function(i) {
    detail <- fit$details[[i]]
    notices <- if (is.null(detail$reason)) {
      c(
        collinear_notice(detail$slopes, fit$trial$covariates),
        precision_notices(detail, fit$estimates$std.error[i], fit$estimates$df[i]),
        first_stage_notice(detail$first_stage_f, fit$trial$labels$received)
      )
    } else {
      notice("failed", warning = TRUE, "No estimate. ", detail$reason)
    }
    lapply(notices, `[[<-`, "about", names[i])
  }), recursive = FALSE))
}

collinear_notice <- function(slopes, names) {
  dropped <- Reduce(`|`, lapply(slopes, is.na))
  if (any(dropped)) {
    notice(
      "collinear", "Dropped ", if (length(slopes) > 1) "in some blocks ", "the covariate",
      if (sum(dropped) > 1) "s", " ", listed(code(names[dropped]), 20),
      ": constant, or collinear with the blocks, the treatment or earlier covariates."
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
    if (!is.na(detail$calibrated_ratio)) {
      notice(
        "wider", "This interval may be too short: `se_type = \"calibrated\"` gives one ",
        percent(detail$calibrated_ratio - 1), " wider."
      )
    }
  )
}

first_stage_notice <- function(f, received) {
  if (isTRUE(f < weak_first_stage)) {
    notice(
      "weak", warning = TRUE, "The effect of assignment on ", code(received), " is weak (F = ",
      format_number(f, 2), ", below ", weak_first_stage, "), so the usual interval may mislead. ",
      "Report the Anderson-Rubin set."
    )
  }
}
