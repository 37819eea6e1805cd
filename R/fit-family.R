# All that differs between kinds of fit, in one record, as with stats::family(). Other files read
# the record, and never ask which kind they have.
#
# The usual fit is of assignment, on a mean, in a parallel trial. Each other kind replaces some of
# its entries; see fit-periods.R, fit-pseudo.R, fit-compliers.R and fit-lost.R. What a measure is
# called, and how its arms are summarized, is in fit-record.R.

# `x` is a trial, or a result that has one.
family_of <- function(x) {
  trial <- x[["trial"]] %||% x
  own <- c(
    if (!is.null(trial$labels$periods)) period_family(trial),
    if (!is.null(trial[["pseudo"]])) pseudo_family(trial),
    if (!is.null(trial$labels$received)) complier_family(),
    if (isTRUE(trial$has_visits)) visits_family(),
    if (!is.null(trial[["response"]])) response_family(trial),
    if (!is.null(trial[["imputation"]])) imputed_family()
  )
  # Of two entries with one name, the first is the one that is read.
  c(own, usual_family())
}

none <- function(...) NULL

unchanged <- function(x, ...) x

usual_family <- function() {
  list(
    # Making the fit. `outcome_kind` is a name in `kinds_of_outcome`, unless the values decide it.
    class = NULL, made_by = quote(estimate_ate), outcome_kind = NULL, horizon = NULL,
    complete_design = unchanged, unit_names = cluster_names, reason = none,
    gives_scale = function(fit, scale) !identical(scale, "win_difference"),

    # What it has, and why a function does not apply to it; see check_applies().
    has_block_effects = TRUE, has_diagnostics = TRUE, has_attrition = TRUE, has_own_slopes = TRUE,
    has_arm_means = TRUE, tests_constant_effect = TRUE,
    refuse_means = none, refuse_assignment = none, refuse_scale = none, refuse_randomization = none,
    refuse_over_time = function(...) {
      "This fit has no periods. Give estimate_ate() their column as `periods`."
    },
    refuse_first_stage = function(...) "`fit` must be the result of estimate_cace().",

    # What is derived from it.
    summary = mean_summary, first_stage = none, describe = describe_arms,
    baseline_source = unchanged, with_own_tests = unchanged, table_class = none,
    test_subgroups = test_joint_estimates, calibrated_options = calibrated_options,
    tested_options = constant_effect_options, also_testable = none, finish_tests = unchanged,
    test_notices = slope_test_notices, read_assignments = read_assigned_arms,
    test_arms = test_arms_directly, default_contrasts = usual_contrasts, observed = unchanged,
    refuse_tipping = refuse_tipping, keeps_lost = FALSE, counts_respondents = FALSE,
    refuse_margin = none, has_single_icc = TRUE,
    planning_values = parallel_planning_values, planned_timing = function(fit) list(),

    # Its words.
    arm_noun = "arm", unit_noun = "cluster", among = NULL, analysis_name = "", usual_name = NULL,
    model_name = parallel_model_name, effect_words = mean_effect_words,
    estimator_words = parallel_estimator_words, average_words = parallel_average_words,
    scale_words = mean_scale_words, restricted_note = restricted_note,
    subject = NULL, outcome_noun = "Outcome", all_outcomes = "Across outcomes",
    main_outcome = function(trial) trial$comparisons[[c(formed(trial), 1)[1]]]$outcome,
    missing_words = complete_case_words, printed_sections = none, predictor_names = NULL,
    further_variables = NULL,
    arms_heading = adjusted_means_heading, finding = mean_finding,
    persons_words = function(trial, count) tally_words(trial, count, "persons"),

    # Its tables. `allows_for` names what the estimate allows for, beside covariates and blocks.
    unit_name = NA_character_, extra_columns = NULL, ratio_numbers = ratio_beside_numbers,
    headcount = column_headcount,
    allows_for = NULL, summary_notes = NULL, summary_caveat = NULL, icc_note = NULL,
    baseline_note = NULL,

    # Its figures, with the usual one first, and its parts of a report.
    figures = function(fit) c("clusters", "blocks"),
    drawable = function(fit) estimated(check_estimated(fit)),
    flow_plot = arm_flow_plot, flow_end = "Analysed", flow_lines = none, flow_note = none,
    flow_part = arm_flow_part, report_part = "findings"
  )
}

# Stops if a function does not apply to this kind of fit. It needs "means", "assignment", another
# "scale", effects "over_time", a "first_stage", a "margin", a "tipping" point or "randomization".
# `what` names the function's result.
check_applies <- function(fit, need, what = NULL) {
  refusal <- family_of(fit)[[paste0("refuse_", need)]](fit, what)
  if (!is.null(refusal)) abort(refusal)
  invisible(fit)
}

# One entry of each result's family, in a list.
family_entries <- function(results, name) lapply(results, function(x) family_of(x)[[name]])
