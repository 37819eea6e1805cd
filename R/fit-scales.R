# Ratios: what they are called, where they apply, and a fit on another scale.

undefined_ratios <- c("no_events", "mean_outside_scale")

is_ratio <- function(fit) fit$options$scale != "difference"

is_binary <- function(trial, indices = seq_along(trial$comparisons)) {
  pluck(trial$samples, "binary", FALSE)[pluck(trial$comparisons[indices], "sample", 0L)]
}

# What some of a fit's effects are called on a scale.
effect_name <- function(fit, scale = fit$options$scale, indices = seq_along(fit$details)) {
  binary <- is_binary(fit$trial, indices)
  rate <- !is.null(fit$trial$labels$exposure)
  switch(scale,
    difference = if (rate) "rate difference" else if (all(binary)) "risk difference" else scale,
    ratio = if (rate) "rate ratio" else if (all(binary)) "risk ratio" else "ratio of means",
    odds_ratio = "marginal odds ratio"
  )
}

capitalized <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

check_scale <- function(trial, options) {
  if (options$scale != "odds_ratio") {
    return(invisible())
  }
  if (!is.null(trial$labels$exposure)) {
    abort("A rate has no odds. With `exposure`, use `scale = \"ratio\"`.")
  }
  for (comparison in trial$comparisons) {
    sample <- trial$samples[[comparison$sample]]
    if (isTRUE(sample$low < 0 || sample$high > 1)) {
      abort(
        "An odds ratio needs an outcome from 0 to 1, but ", code(comparison$outcome), " runs from ",
        signif(sample$low, 4), " to ", signif(sample$high, 4), ". Recode it, give counts of ",
        "persons with `trials`, or use `scale = \"ratio\"`."
      )
    }
  }
}

check_difference <- function(fit, what) {
  if (is_ratio(fit)) {
    abort(
      what, " for differences only, and this fit is of a ", effect_name(fit),
      ". Use update(fit, scale = \"difference\"), which needs no rows."
    )
  }
  invisible(fit)
}

# The same fit on another scale, from its moments alone.
on_scale <- function(fit, scale) {
  scale <- check_choice(scale, "scale", scales)
  if (scale == fit$options$scale) {
    return(fit)
  }
  if (inherits(fit, "designate_cace")) abort_complier_option("scale")
  if (isTRUE(fit$migrated)) abort_refit("the outcome's range, which a ratio needs")
  fit$options <- do.call(analysis_options, utils::modifyList(fit$options, list(scale = scale)))
  fit$call$scale <- scale
  with_estimates(fit)
}

abort_complier_option <- function(name) {
  abort(
    code(name),
    " does not apply to a complier effect, which is a difference in persons' outcomes. ",
    "It applies to estimate_ate()."
  )
}

exponentiated <- function(table) {
  columns <- intersect(c("estimate", "conf.low", "conf.high"), names(table))
  table[columns] <- lapply(table[columns], exp)
  table
}

check_exponentiate <- function(exponentiate, is_ratio) {
  if (check_flag(exponentiate, "exponentiate") && !is_ratio) {
    abort("`exponentiate` applies to ratios. Fit one with `scale = \"ratio\"` or `\"odds_ratio\"`.")
  }
  exponentiate
}

# A table of log ratios as it is printed: the ratio, without the standard error of its log.
as_ratios <- function(table) {
  table <- exponentiated(table[names(table) != "std.error"])
  names(table)[names(table) == "estimate"] <- "ratio"
  table
}
