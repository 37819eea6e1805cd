# What summary() adds to a fit's printout.

blocks_in_summary <- 20

#' @rdname designate-fit
#' @export
summary.designate_fit <- function(object, ...) {
  check_fit(object)
  complier <- inherits(object, "designate_cace")
  blocked <- !complier && !is.null(object$trial$labels$blocks)
  new_result("designate_summary", list(
    fit = object, estimates = tidy(object), arms = arm_table(object),
    first_stage = if (complier) first_stage(object),
    blocks = if (blocked) block_table(object, blocks_in_summary),
    slopes = slope_table(object), dropped = object$trial$dropped,
    notices = pluck(object$notices, "text", "")
  ))
}

arm_table <- function(fit) {
  stack_samples(fit$trial$samples, estimated(fit), function(i) {
    detail <- fit$details[[i]]
    if (is.null(detail$arm_means)) {
      return(
        list(control_receipt = detail$receipt_means[1], treated_receipt = detail$receipt_means[2])
      )
    }
    list(
      control_mean = detail$arm_means[1], treated_mean = detail$arm_means[2],
      control_sd = detail$control_sd, effect_size = detail$effect_size
    )
  })
}

slope_table <- function(fit) {
  covariates <- fit$trial$covariates
  if (length(covariates) == 0) {
    return(NULL)
  }
  stack_samples(fit$trial$samples, estimated(fit), function(i) {
    slopes <- fit$details[[i]]$slopes
    block <- rep(fit$trial$samples[[i]]$blocks, each = length(covariates))
    c(
      if (fit$options$slopes == "block") list(block = block),
      list(covariate = rep(covariates, length(slopes)), slope = unlist(slopes))
    )
  })
}

#' @export
tidy.designate_summary <- function(x, ...) tidy(x$fit, ...)

#' @rawNamespace S3method(present, designate_summary, present_summary)
present_summary <- function(x) {
  fit <- x$fit
  several <- length(estimated(fit)) > 1
  c(
    fit_sections(fit),
    list(
      sentences(if (fit$options$model == "restricted") {
        paste(
          "The restricted model targets a precision-weighted mean of the block effects, which is",
          "not their average if both the effects and the treated shares differ between blocks."
        )
      }),
      heading(if (is.null(x$first_stage)) {
        "Adjusted arm means, and the effect in control-arm standard deviations"
      } else {
        "Adjusted mean receipt"
      }),
      grid(x$arms)
    ),
    if (!is.null(x$first_stage)) present(x$first_stage),
    if (!is.null(x$blocks) && !several) present(x$blocks),
    if (!is.null(x$slopes)) list(heading("Slopes"), grid(x$slopes, most = 40)),
    list(
      notes(
        x$notices, if (several && !is.null(x$blocks)) "block_effects() gives each block's effects."
      )
    )
  )
}
