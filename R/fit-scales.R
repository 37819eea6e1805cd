# Where ratios apply, and a fit on another scale.

undefined_ratios <- c("no_events", "mean_outside_scale", "events_do_not_overlap")

check_difference <- function(fit, what) {
  check_applies(fit, "means", what)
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
  scale <- check_choice(scale, "scale", names(effect_scales))
  if (scale == fit$options$scale) {
    return(fit)
  }
  check_applies(fit, "scale")
  if (!family_of(fit)$gives_scale(fit, scale)) {
    abort(
      "A fit of a ", effect_name(fit), " cannot be shown with ",
      code(paste("scale =", quoted(scale))),
      ". That needs the rows: see ?\"designate-events\", and refit with update()."
    )
  }
  check_kept(fit, "outcome_range")
  given <- list(index = !is.null(fit$indices), exposure = any(is_rate(fit$record)))
  fit$options <- derived_options(fit$options, scale = scale, given = given)
  fit$call$scale <- scale
  again <- function(trial) if (!is.null(trial)) estimate_trial(trial, fit$options, fit$alpha)
  with_results(fit, again(fit$trial), again(fit$whole$trial))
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
