# Sorts what the user gave report_ate() by the part of the report that shows it.

report_results <- function(given, labels) {
  if (is_effects_table(given)) given <- list(given)
  if (!is.list(given) || is.object(given)) given <- list(check_fit(given))
  kind <- report_kinds(given)
  descriptions <- given[kind == "designate_description"]
  fits <- table_fits(given[kind %in% c("designate_fit", "effects", "designate_margin")])
  if (length(unique(unlist(lapply(c(given[kind != "effects"], fits), `[[`, "alpha")))) > 1) {
    abort("The results have different confidence levels. Make them with the same `alpha`.")
  }
  # Effects that come alone bring the fit that they were made from.
  if (!any(vapply(fits, is_fit, NA))) {
    fits <- c(lapply(fits, source_fit), fits)
    fits <- fits[!duplicated(fits)]
  }
  bounds <- lapply(given[kind == "designate_bounds"], as_result)
  labelled <- with_labels(in_shared_units(c(fits, bounds)), labels)
  bounds <- labelled[-seq_along(fits)]
  fits <- labelled[seq_along(fits)]
  is_effects <- !vapply(fits, is_fit, NA)
  results <- sorted_fits(fits[!is_effects])
  effects <- c(fits[is_effects], default_over_time(results$mains[[1]], fits[is_effects]))
  c(results, sorted_effects(effects, results$mains), list(
    baselines = given[kind == "designate_baseline"], bounds = bounds,
    tests = lapply(given[kind == "designate_randomization"], as_result),
    tipping = with_labels(given[kind == "designate_tipping"], labels),
    tables = lapply(given[kind == "designate_impacts"], `[[`, "exhibit"),
    described = Find(function(trial) !is.null(trial$reasons), lapply(descriptions, `[[`, "trial"))
  ))
}

report_kinds <- function(given) {
  classes <- paste0("designate_", c(
    "fit", "baseline", "bounds", "randomization", "margin", "tipping", "description", "impacts"
  ))
  kind <- vapply(given, FUN.VALUE = "", function(x) {
    if (is_effects_table(x)) "effects" else c(intersect(class(x), classes), "other")[1]
  })
  if ("other" %in% kind || !any(c("designate_fit", "effects", "designate_margin") %in% kind)) {
    abort(
      "`fit` must be a fit, or a list with at least one fit. The list may also hold results of ",
      "contrast_effects(), attrition_bounds(), baseline_table(), randomization_test(), ",
      "test_margin(), tipping_point(), describe_trial() and impact_table()."
    )
  }
  kind
}

is_for_part <- function(fit, part) family_of(fit)$report_part == part

sorted_fits <- function(fits) {
  split <- !vapply(fits, function(fit) is.null(fit$trial$labels$by), NA)
  complier <- vapply(fits, is_for_part, NA, "compliers")
  mains <- fits[!split & !complier]
  if (length(mains) == 0) mains <- list(whole_fit(fits[[order(complier, split)[1]]]))
  compliers <- fits[complier & !split]
  has_whole <- !lacks(mains[[1]], "whole_sample")
  if (all(complier & split) && has_whole) compliers <- mains
  list(
    fits = fits, mains = named_fits(mains), subgroups = if (has_whole) fits[split],
    compliers = compliers
  )
}

# Each main fit of a factorial trial has its `main_effects`: the user's, or else the default ones.
sorted_effects <- function(effects, mains) {
  is_own <- function(effect, fit) {
    is_factorial(effect) && identical(effect$source$estimates, fit$estimates)
  }
  given <- vapply(mains, function(fit) Position(\(effect) is_own(effect, fit), effects), 0L)
  main_effects <- Map(function(fit, i) {
    own <- if (is.na(i)) default_main_effects(fit) else effects[[i]]
    if (!is.null(own)) replace(own, c("name", "given_name"), fit[c("name", "given_name")])
  }, mains, given)
  list(
    main_effects = if (!is.null(main_effects[[1]])) Filter(length, main_effects),
    effects = effects[is.null(main_effects[[1]]) | !seq_along(effects) %in% given]
  )
}

default_main_effects <- function(fit) {
  if (!lacks(fit, "other_arms") && length(factorial_weights(fit)) > 0) {
    as_result(contrast_effects(fit, p_adjust = fit$p_adjust))
  }
}
