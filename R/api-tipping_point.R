#' How different would those lost have to be?
#'
#' Response weights assume that those lost are like the respondents with the same predictors. This
#' adds a shift to the outcomes that they give one arm's lost, and finds the shift nearest zero at
#' which a limit of the interval reaches no effect. So a significant result would cease to be
#' significant, and any other would become so.
#'
#' A shift is in the outcome's own units, whatever the fit's scale. For a binary outcome, no shift
#' takes the mean of the lost outside 0 to 1. The plot shifts both arms at once.
#'
#' @param fit A fit from [estimate_ate()] with `response` or [visits()].
#' @return An object whose `tidy()` has two rows for each estimate, the treated arm's and then the
#'   control's. They give the `arm`, its number `lost`, the mean that they were given
#'   (`lost_mean`), and the `shift`, which is `NA` if none would change the conclusion.
#'   [report_ate()] takes it.
#' @seealso [designate-lost], [attrition_bounds()], `vignette("missing")`
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring, school, district,
#'   covariates = ~pretest, response = ~lunch
#' )
#' tipping_point(fit)
#' @export
tipping_point <- function(fit) {
  fit <- check_estimated(check_applies(check_fit(fit), "tipping"))
  replies <- list()
  replies[estimated(fit)] <- lapply(estimated(fit), ask_about, fit = fit, "tipping_points")
  each <- function(table_of, ...) stack_comparisons(fit$trial, estimated(fit), table_of, ...)
  new_result("designate_tipping", list(
    estimates = each(always = c("term", "outcome", "subgroup"), function(i) {
      c(list(arm = rev(compared_arms(fit$trial, i))), replies[[i]][c("lost", "lost_mean", "shift")])
    }),
    ranges = each(function(i) replies[[i]][c("lowest", "highest")]),
    index = rep(estimated(fit), each = 2), trial = fit$trial, alpha = fit$alpha, source = fit
  ))
}

#' @export
tidy.designate_tipping <- function(x, ...) x$estimates

#' @rawNamespace S3method(present, designate_tipping, present_tipping)
present_tipping <- function(x) {
  table <- x$estimates
  constant <- names(Filter(function(key) all(key == key[1]), comparison_keys(x$trial)))
  indices <- unique(x$index)
  said <- function(say) vapply(indices, tipping_sentence, "", x, say)
  names <- comparison_names(x$trial)[indices]
  list(
    heading(paste("Tipping points for", listed(x$trial$labels$outcomes))),
    grid(table[setdiff(names(table), constant)], most = 40),
    with_document_text(
      sentences(for_estimates(names, said(console_voice))),
      for_estimates(names, said(document_voice(x$trial)))
    )
  )
}

tipping_sentence <- function(index, x, say) {
  fit <- x$source
  rows <- x$estimates[x$index == index, ]
  unit <- fit$record$multiplier[index]
  clear <- isTRUE(fit$estimates$p.value[index] < x$alpha)
  change <- paste(
    "The effect would", if (clear) "no longer be significant" else "become significant"
  )
  tips <- !is.na(rows$shift)
  shifts <- paste0(
    "the ", counted(rows$lost), " lost in ", say$arm(rows$arm), " were on average ",
    vapply(abs(unit * rows$shift), format_number, "", 2), if (unit == 100) " percentage points",
    ifelse(rows$shift > 0, " higher", " lower")
  )
  if (all(rows$lost == 0)) {
    "No one was lost, so there is no tipping point."
  } else if (any(tips)) {
    paste0(change, " if ", paste(shifts[tips], collapse = ", or if "), " than the weights assume.")
  } else {
    "No shift in the outcomes of either arm's lost would change the conclusion on its own."
  }
}
