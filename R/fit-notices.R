# Names the facts in the engine's notices; see Notices.java. Their wordings are in words-on-*.R.

# `found` has a list of the engine's notices for each estimate.
estimate_notices <- function(fit, found) {
  each <- notices_by_estimate(comparison_names(fit$trial), function(i) {
    reason <- fit$details[[i]]$reason
    if (is.null(reason)) {
      return(named_notices(found[[i]], fit$trial))
    }
    notice("failed", reason = reason_notice(fit$trial, i, reason))
  })
  c(
    with_fitting_advice(each, fit), time_notice(fit$record, fit$estimates$outcome),
    family_notice(fit$trial, fit$p_adjust)
  )
}

# Leaves out the advice of a randomization test where the fit has none, or is for a population of
# blocks, since the test is of the trial's own.
with_fitting_advice <- function(notices, fit) {
  family <- family_of(fit)
  refusal <- family$refuse_assignment(fit) %||% family$refuse_randomization(fit)
  if (is.null(refusal) && fit$options$se_type != "blocks") {
    return(notices)
  }
  lapply(notices, function(notice) {
    if (wording_for(notice$kind)$advises_test) c(notice, advises = FALSE) else notice
  })
}

# The engine gives covariates, arms and an outcome by their codes; `...` names any other such facts.
# A wording also gets the labels of the columns whose roles it takes, such as `weights`.
named_notices <- function(found, trial, ...) {
  namers <- list(
    covariates = function(codes) trial$covariates[codes + 1],
    arms = function(codes) trial$arms[codes + 1],
    predictors = function(codes) family_of(trial)$predictor_names[codes + 1],
    outcome = function(row) trial$comparisons[[row + 1]]$outcome, ...
  )
  unlist(recursive = FALSE, lapply(found, function(own) {
    for (name in intersect(names(own), names(namers))) own[[name]] <- namers[[name]](own[[name]])
    text <- wording_for(own$kind)$text
    roles <- if (is.function(text)) setdiff(names(formals(text)), names(own))
    do.call(notice, c(own, trial$labels[intersect(roles, names(trial$labels))]))
  }))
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
