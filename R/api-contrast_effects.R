#' Contrasts between a fit's estimates
#'
#' Compares arms, subgroups or outcomes, allowing for the clusters that their estimates share. It
#' uses the fit's own standard errors, and its scale: a contrast of ratios is a ratio of ratios.
#'
#' Two arms are compared directly, on their own rows in the blocks that hold both. So the contrast
#' of B with A has the same estimate, standard error and degrees of freedom as B has in a fit with
#' `control = "A"`; with covariates or dropped blocks it is not quite the difference of the fit's
#' two rows. A contrast of three arms or more uses the blocks that hold all of them, and a notice
#' names any blocks left out. Its degrees of freedom come from the clusters of all those arms.
#' Complier effects always keep the control arm in the contrast, and have the Anderson-Rubin test
#' that [estimate_cace()] describes.
#'
#' Between subgroups or outcomes, the degrees of freedom are Welch's where they share no clusters,
#' and otherwise the smallest of theirs. To report whether subgroups differ, prefer
#' [test_heterogeneity()], or fit with `se_type = "calibrated"`.
#'
#' @param fit A fit with several estimates, from [estimate_ate()] or [estimate_cace()].
#' @param weights The contrasts. A numeric vector has a weight for each estimate, or for some by the
#'   names in `coef(fit)`. A list of such vectors, or a matrix with one in each row, gives several.
#'   By default, every two estimates of one outcome that differ in just the arm or just the subgroup
#'   are compared. For a factorial trial, fitted with [arms()] and having every cell, the default is
#'   each main effect, averaged equally over the other factors, and then the interactions.
#' @param p_adjust A string: `"none"`, `"holm"`, `"BH"` or `"BKY"`, to adjust over these contrasts.
#' @return A data frame with a row for each contrast, and the columns of the fit's `tidy()`.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, clusters = school, blocks = district, by = sex)
#' contrast_effects(fit)
#' contrast_effects(fit, list(average = c("tutoring:boy" = 0.5, "tutoring:girl" = 0.5)))
#' @export
contrast_effects <- function(fit, weights = NULL, p_adjust = c("none", "holm", "BH", "BKY")) {
  fit <- check_fit(fit)
  names <- rownames(fit$vcov)
  p_adjust <- check_adjustment(p_adjust)
  weights <- weights %||% family_of(fit)$default_contrasts(fit)
  if (is.matrix(weights)) weights <- asplit(weights, 1)
  if (!is.list(weights)) weights <- list(weights)
  levels <- lapply(weights, attr, "factor_levels")
  weights <- lapply(weights, full_weights, names, estimated(fit))
  terms <- vapply(weights, contrast_name, "", names, is_ratio(fit), USE.NAMES = FALSE)
  terms[nzchar(names(weights))] <- names(weights)[nzchar(names(weights))]
  reply <- ask_contrasts(fit, "contrasts", weights)
  table <- reply$table
  table$adj.p.value <- adjusted_p(table$p.value, p_adjust)
  notices <- notices_by_estimate(terms, function(i) {
    c(
      contrast_notices(reply$details[[i]], weights[[i]], fit$trial),
      if (is.infinite(table$conf.low[i])) notice("unbounded")
    )
  })
  signal_warnings(notices)
  used <- unique(unlist(lapply(reply$details, `[[`, "se_types")))
  record <- derived_record(fit, lapply(weights, function(own) which(own != 0)))
  record$contrast <- lapply(seq_along(weights), function(i) {
    list(weights = weights[[i]], levels = levels[[i]], name = if (has_name(weights)[i]) terms[i])
  })
  factorial <- !is.null(levels[[1]])
  new_table(new_frame(c(list(term = terms), table)),
    title = paste0(
      "Contrasts between effects",
      if (is_ratio(fit)) paste0(", on the scale of the ", effect_name(fit)),
      if (length(used) > 0) paste(", with", listed(se_names[used], last = "or"), "standard errors")
    ),
    hidden = "statistic", alpha = fit$alpha, class = family_of(fit)$table_class(fit),
    record = record, fit = fit,
    caption = if (factorial) "Main and interaction effects" else "Contrasts between the effects",
    methods = contrast_methods(fit, table, used, p_adjust, factorial),
    notices = notices
  )
}

contrast_methods <- function(fit, table, se_types, p_adjust, factorial) {
  adjusted <- replace(fit, c("estimates", "p_adjust", "notices"), list(table, p_adjust, list()))
  list(
    errors = if (length(se_types) > 0) errors_footnote(se_types),
    multiplicity = method_sentences(adjusted, "footnote", "multiplicity"),
    contrasts = if (factorial) {
      paste0(
        "Each main effect is averaged equally over the other factors' levels. An interaction is a ",
        if (is_ratio(fit)) "ratio of ratios." else "difference between differences."
      )
    }
  )
}

ask_contrasts <- function(fit, operation, weights, ...) {
  engine(operation,
    roster = fit$trial$roster, samples = fit$trial$samples, arms = length(fit$trial$arms),
    control = arm_code(fit$trial, fit$trial$control), options = fit$options, alpha = fit$alpha,
    contrasts = lapply(unname(weights), contrast_codes, fit), ...
  )
}

contrast_codes <- function(weights, fit) {
  used <- which(weights != 0)
  codes <- comparison_codes(fit$trial, used)
  if (length(unique(codes$arm)) > 1) check_kept(fit, "other_arms")
  list(sample = codes$sample, arm = codes$arm, weight = weights[used])
}

contrast_notices <- function(detail, weights, trial) {
  if (!is.null(detail$problem)) {
    return(notice("failed", reason = notice(detail$problem)[[1]]))
  }
  c(
    lacking_blocks_notice(trial, detail$lacking), unequal_blocks_notice(trial, which(weights != 0)),
    pairwise_measure_notice(trial, weights),
    if (!is.na(detail$calibrated_ratio)) notice("wider", ratio = detail$calibrated_ratio)
  )
}

lacking_blocks_notice <- function(trial, lacking, name = "") {
  if (length(lacking) > 0) {
    blocks <- trial$blocks[lacking + 1]
    notice("blocks_left_out", blocks = blocks, variable = trial$labels$blocks, about = name)
  }
}

unequal_blocks_notice <- function(trial, indices, name = "") {
  comparisons <- trial$comparisons[indices]
  lacking <- lapply(split(comparisons, pluck(comparisons, "subgroup", "")), function(own) {
    sort(unique(unlist(lapply(own, `[[`, "lacking"))))
  })
  if (length(unique(lapply(lacking, as.integer))) > 1) notice("unequal_blocks", about = name)
}

usual_contrasts <- function(fit) factorial_weights(fit) %||% pairwise_weights(fit)

factorial_weights <- function(fit) {
  factors <- fit$trial$factors
  effects <- engine("factorial_weights", factors = lapply(unname(factors), function(factor) {
    list(level = as.integer(factor) - 1L, count = nlevels(factor))
  }))
  levels <- lapply(effects$levels, `+`, 1)
  weights <- Map(\(own, chosen) structure(own, factor_levels = chosen), effects$weights, levels)
  in_each_sample(fit, stats::setNames(weights, vapply(levels, factorial_name, "", factors)))
}

# A factor at its first level is averaged over, and so is not named.
factorial_name <- function(chosen, factors, labels = names(factors), times = " x ") {
  paste(unlist(Map(function(factor, label, level) {
    if (level > 1) paste0(label, if (nlevels(factor) > 2) paste(" =", levels(factor)[level]))
  }, factors, labels, chosen)), collapse = times)
}

# Turns weights on the arms into weights on the estimates of each sample that has them all.
in_each_sample <- function(fit, effects) {
  if (length(effects) == 0) {
    return(NULL)
  }
  codes <- comparison_codes(fit$trial)
  keys <- comparison_keys(fit$trial)
  keys <- keys[keys_vary(keys) & names(keys) %in% c("outcome", "subgroup")]
  whole <- setdiff(codes$sample, codes$sample[is.na(fit$estimates$estimate)])
  unlist(lapply(whole, function(sample) {
    own <- codes$sample == sample
    place <- vapply(keys, `[`, "", which(own)[1])
    stats::setNames(
      lapply(effects, function(effect) {
        structure(effect[codes$arm + 1] * own, factor_levels = attr(effect, "factor_levels"))
      }),
      paste0(names(effects), if (length(place) > 0) paste0(" (", toString(place), ")"))
    )
  }), recursive = FALSE)
}

pairwise_weights <- function(fit) {
  codes <- comparison_codes(fit$trial)
  subgroups <- pluck(fit$trial$comparisons, "subgroup", "")
  weights <- engine("pairwise_weights",
    outcome = codes$measure, arm = codes$arm, subgroup = match(subgroups, subgroups),
    available = estimated(fit) - 1L
  )$weights
  if (length(weights) == 0) {
    abort("This fit has no two arms or subgroups to compare. For other contrasts, give `weights`.")
  }
  weights
}

full_weights <- function(weights, names, available) {
  given <- names(weights)
  weights <- check_number(weights, "weights", several = TRUE)
  positions <- if (is.null(given) && length(weights) == length(names)) {
    seq_along(names)
  } else {
    match(given, names)
  }
  if (length(positions) == 0 || anyNA(positions) || anyDuplicated(positions) || all(weights == 0)) {
    abort(
      "`weights` needs one number for each estimate, not all zero, or names among ",
      listed(quoted(names), 10), "."
    )
  }
  full <- replace(numeric(length(names)), positions, weights)
  absent <- setdiff(which(full != 0), available)
  if (length(absent) > 0) abort("The fit has no value for ", named("estimate", names[absent]), ".")
  full
}

contrast_name <- function(weights, names, is_ratio) {
  used <- which(weights != 0)
  used <- used[order(weights[used] < 0)]
  size <- abs(weights[used])
  if (is_ratio && identical(weights[used], c(1, -1))) {
    return(paste(names[used], collapse = " / "))
  }
  terms <- paste0(
    ifelse(weights[used] < 0, "- ", "+ "),
    ifelse(size == 1, "", paste(as_text(signif(size, 3)), "x ")), names[used]
  )
  sub("^[+] ", "", paste(terms, collapse = " "))
}
