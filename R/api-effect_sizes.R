#' Effects in standard deviations
#'
#' Divides each estimate, its standard error and its interval by a standard deviation of the outcome
#' among persons. The standard deviation is weighted like the estimate, and is not adjusted for
#' blocks or covariates. It is taken as fixed, so the p-values do not change. Subgroups use the
#' whole sample's standard deviation, so that their effect sizes can be compared.
#'
#' @param fit A fit of differences, from [estimate_ate()] without `exposure` or from
#'   [estimate_cace()].
#' @param sd A string. `"control"` is the control arm's standard deviation (Glass's delta).
#'   `"pooled"` pools the two arms', and multiplies the result by Hedges's correction
#'   `1 - 3 / (4 * n - 9)` for `n` persons (Hedges's g).
#' @return A data frame with the columns of the fit's `tidy()`, and `sd`, what each was divided by.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district, by = sex)
#' effect_sizes(fit, sd = "pooled")
#' @export
effect_sizes <- function(fit, sd = c("control", "pooled")) {
  fit <- check_difference(check_fit(fit), "Effect sizes are")
  sd <- check_choice(sd, "sd", c("control", "pooled"))
  if (!any(fit$record$has_sd)) {
    abort("A rate has no standard deviation among persons. Report `scale = \"ratio\"` instead.")
  }
  table <- tidy(fit)
  sizes <- in_deviations(fit, sd)
  table[names(sizes)] <- sizes
  keys <- intersect(c("outcome", "term", "subgroup"), names(table))
  new_table(table[union(keys, names(table))],
    title = paste0(
      "Effect sizes, in ", if (!is.null(fit$whole)) "the whole sample's ",
      if (sd == "control") "control-arm standard deviations" else "pooled standard deviations",
      if (sd == "pooled") " (Hedges's g)"
    ),
    hidden = c("statistic", "reason", count_columns), alpha = fit$alpha,
    class = family_of(fit)$table_class(fit),
    record = effect_size_record(fit), arms = fit$arms, fit = fit, caption = "Sizes of the effects",
    methods = list(scale = effect_size_words(list(by = fit$trial$labels$by), sd)),
    notes = c(
      if (any(sizes$sd %in% 0)) "An outcome that does not vary has no effect size.",
      notice_texts(cautions(fit$notices))
    )
  )
}

in_deviations <- function(fit, sd) {
  check_kept(fit, "whole_sample_sd")
  table <- fit$estimates
  unit <- pluck((fit$whole %||% fit)$details, paste0(sd, "_sd"), NA_real_)
  if (!is.null(fit$whole)) {
    key <- function(table) paste(table$term, table$outcome, sep = "\n")
    unit <- unit[match(key(table), key(fit$overall))]
  }
  sizes <- engine("effect_sizes",
    estimate = table$estimate, std.error = table$std.error, df = table$df, unit = unit,
    alpha = fit$alpha
  )
  family_of(fit)$with_own_tests(c(sizes, list(sd = unit)), fit)
}
