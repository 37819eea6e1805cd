# What summary() adds to a fit's printout.

blocks_in_summary <- 20

#' @rdname designate-fit
#' @export
summary.designate_fit <- function(object, ...) {
  check_method_dots(...)
  object <- check_fit(object)
  family_of(object)$summary(object)
}

mean_summary <- function(object) {
  family <- family_of(object)
  any_made <- length(estimated(object)) > 0
  blocked <- any_made && family$has_block_effects && !is_ratio(object) &&
    !is.null(object$trial$labels$blocks)
  differences <- on_scale(object, "difference")
  new_summary(object,
    arms = if (any_made) arm_table(differences, object),
    first_stage = family$first_stage(object),
    blocks = if (blocked) block_table(object, blocks_in_summary),
    by_arm = if (!lacks(object, "arm_spreads")) by_arm_table(differences)
  )
}

new_summary <- function(fit, by_arm, arms = NULL, first_stage = NULL, blocks = NULL, ...) {
  new_result("designate_summary", list(
    fit = fit, estimates = tidy(fit), arms = arms, first_stage = first_stage, blocks = blocks,
    slopes = slope_table(fit), dropped = replace(fit$trial$dropped, "cause", NULL),
    notices = notice_texts(fit$notices), indices = fit$indices, by_arm = by_arm, ...
  ))
}

arm_table <- function(differences, fit) {
  sizes <- if (family_of(fit)$has_arm_means) standardized_effects(differences)
  stack_comparisons(fit$trial, estimated(fit), function(i) {
    detail <- fit$details[[i]]
    if (is.null(detail$arm_means)) {
      return(
        list(control_receipt = detail$receipt_means[1], treated_receipt = detail$receipt_means[2])
      )
    }
    list(
      control_mean = detail$arm_means[1], treated_mean = detail$arm_means[2],
      control_sd = detail$control_sd, effect_size = sizes[i]
    )
  })
}

standardized_effects <- function(fit) {
  if (lacks(fit, "arm_spreads")) {
    return(pluck(fit$details, "effect_size", NA_real_))
  }
  if (!any(fit$record$has_sd)) {
    return(rep(NA_real_, length(fit$details)))
  }
  in_deviations(fit, "control")$estimate
}

# Two rows for each comparison, the control's first, from a fit of differences: an undefined ratio
# has no details.
by_arm_table <- function(fit) {
  trial <- fit$trial
  raw <- fit$details
  stack_comparisons(trial, formed(trial), function(i) {
    comparison <- trial$comparisons[[i]]
    both <- function(values) values %||% c(NA_real_, NA_real_)
    columns <- list(
      arm = c(trial$control, comparison$arm), clusters = comparison$clusters,
      persons = comparison$people$by_arm %||% comparison$persons,
      records = if (!is.null(comparison$people)) comparison$persons,
      respondents = if (family_of(trial)$counts_respondents) both(raw[[i]]$raw_persons),
      events = if (any(fit$record$has_events)) both(comparison$events),
      exposure = comparison$exposure, mean = both(raw[[i]]$raw_means),
      sd = if (any(fit$record$has_sd)) both(raw[[i]]$raw_sds),
      adjusted_mean = if (family_of(fit)$has_arm_means) both(raw[[i]]$arm_means)
    )
    columns[lengths(columns) > 0]
  })
}

slope_table <- function(fit) {
  covariates <- fit$trial$covariates
  if (length(covariates) == 0) {
    return(NULL)
  }
  stack_comparisons(fit$trial, estimated(fit), function(i) {
    slopes <- unlist(fit$details[[i]]$slopes)
    owners <- switch(fit$options$slopes,
      block = list(block = comparison_blocks(fit$trial, i)),
      arm = list(arm = c(fit$trial$comparisons[[i]]$arm, fit$trial$control))
    )
    own <- rep_len(seq_along(covariates), length(slopes)) %in% own_columns(fit$trial, i)
    lapply(FUN = `[`, own, X = c(
      lapply(owners, rep, each = length(covariates)),
      list(covariate = rep_len(covariates, length(slopes)), slope = slopes)
    ))
  })
}

#' @export
tidy.designate_summary <- function(x, ...) tidy(x$fit, ...)

#' @rawNamespace S3method(present, designate_summary, present_summary)
present_summary <- function(x) {
  fit <- check_fit(x$fit)
  several <- length(estimated(fit)) > 1
  family <- family_of(fit)
  c(
    fit_sections(fit),
    list(sentences(if (fit$options$model == "restricted") family$restricted_note())),
    arm_sections(x, fit),
    if (!is.null(x$first_stage)) present(x$first_stage),
    if (!is.null(x$blocks) && !several) present(x$blocks),
    if (!is.null(x$slopes)) {
      unit <- if (is_ratio(fit)) ", in the outcome's own units"
      title <- paste0("Slopes", if (family$has_own_slopes) unit else " of the pseudo-outcome")
      list(heading(title), grid(x$slopes, most = 40))
    },
    list(
      notes(
        x$notices, if (several && !is.null(x$blocks)) "block_effects() gives each block's effects."
      )
    )
  )
}

arm_sections <- function(x, fit) {
  c(
    if (!is.null(x$by_arm)) {
      list(
        heading("Each arm"), grid(dated_means(x$by_arm, fit), most = 40),
        sentences(if (any(abs(x$by_arm$adjusted_mean / x$by_arm$mean - 1) > 1e-9, na.rm = TRUE)) {
          "The effect compares the adjusted means, which allow for the design and any covariates."
        })
      )
    },
    if (!is.null(x$categories)) list(heading("Each category"), grid(x$categories, most = 40)),
    if (!is.null(x$arms) && any(fit$record$has_sd)) {
      title <- family_of(fit)$arms_heading(fit)
      list(heading(title), grid(dated_means(x$arms, fit, is.null(x$first_stage))))
    }
  )
}

# A complier effect's adjusted means are of receipt, and so not `of_outcome`.
dated_means <- function(table, fit, of_outcome = TRUE) {
  outcomes <- table$outcome %||% rep(fit$trial$labels$outcomes[1], nrow(table))
  if (of_outcome) with_dates(table, time_field(fit$trial, outcomes, "calendar")) else table
}

restricted_note <- function() {
  paste(
    "The restricted model targets a precision-weighted mean of the block effects, which is",
    "not their average if both the effects and the treated shares differ between blocks."
  )
}

adjusted_means_heading <- function(fit) {
  paste0(
    "Adjusted arm means, and the ", if (is_ratio(fit)) "difference" else "effect", " in ",
    if (!is.null(fit$whole)) "the whole sample's ", "control-arm standard deviations"
  )
}
