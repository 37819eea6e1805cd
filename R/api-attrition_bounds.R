#' Bound an effect when outcomes are missing
#'
#' If treatment changes who responds, the two arms' respondents are no longer alike. Lee's (2009)
#' bounds allow for the worst of that. The arm with the higher response rate is trimmed until its
#' rate equals the other arm's. Removing its highest outcomes gives one bound, and removing its
#' lowest gives the other.
#'
#' The bounds assume monotonicity: treatment may raise response or lower it, but not raise it for
#' some persons and lower it for others. They are for the average effect on those who would respond
#' in either arm. `data` needs a row for everyone assigned, with `NA` for a lost outcome. Clusters
#' and blocks that have no respondents still count.
#'
#' Persons are weighted as in the Hajek model of [estimate_ate()], and values tied at the cut are
#' trimmed in part, so binary outcomes need nothing special. With equal response rates, both bounds
#' are the difference between the respondents' means. Each bound has the calibrated standard error,
#' which respects the clusters and allows for the trimmed share being estimated. Each subgroup is
#' trimmed by its own response rates.
#'
#' The interval is Imbens and Manski's (2004), with Student's t: it covers the effect, not the whole
#' range between the bounds. Where the response rates do not differ significantly, chance may have
#' picked the wrong arm to trim, and for a skewed outcome that interval then misses. So the package
#' widens it, if need be, to hold the interval that comes from trimming the other arm.
#'
#' @inheritParams estimate_ate
#' @param formula A formula, `outcome ~ treatment`, as for [estimate_ate()].
#' @param data A data frame with one row for each person assigned. A database table is refused,
#'   since trimming needs the rows in order.
#' @param clusters,blocks,weights Columns, as for [estimate_ate()]. The weights are those of the
#'   design, known also for those who were lost; response weights do not belong here.
#' @param estimand A string. `"individual"` leaves the weights as they are. `"cluster"` and
#'   `"block"` rescale them to the same total in each cluster, or each block, over everyone
#'   assigned. The bounds are for those who would respond in either arm, so a cluster or block then
#'   counts in proportion to its share of such persons. In [estimate_ate()], which rescales over the
#'   respondents, each counts equally, so its estimate can lie outside these bounds.
#' @param ... Not used. The bounds take no covariates.
#' @return A list with methods for `print()` and `tidy()`. The last has a row for each outcome, arm
#'   and subgroup: `term`, `bound.low`, `bound.high`, `std.error.low`, `std.error.high`, `df`,
#'   `conf.low`, `conf.high`, the weighted rates `response.control` and `response.treated`, the
#'   `trimmed.arm`, the `trimmed.share` of its respondents, and `outcome`; also `subgroup` with
#'   `by`, and `reason` if some bounds are `NA`.
#' @references Lee, D. S. (2009). Training, wages, and sample selection: estimating sharp bounds on
#'   treatment effects. *Review of Economic Studies*, 76(3), 1071--1102.
#'
#'   Imbens, G. W. and Manski, C. F. (2004). Confidence intervals for partially identified
#'   parameters. *Econometrica*, 72(6), 1845--1857.
#' @seealso [describe_trial()], `vignette("missing")`
#' @examples
#' attrition_bounds(reading ~ arm, tutoring, clusters = school, blocks = district)
#' @export
attrition_bounds <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                             subset = NULL, by = NULL, control = NULL,
                             estimand = c("individual", "cluster", "block"), nest = FALSE,
                             alpha = 0.05, ...) {
  if ("covariates" %in% ...names()) {
    abort("The bounds take no `covariates`. For bounds within the groups of one, use `by`.")
  }
  check_dots_empty(...)
  check_has_rows()
  alpha <- check_share(alpha, "alpha")
  trial <- read_trial(read_arguments(), list(bounds = TRUE))
  problems <- Map(function(comparison, bounds) {
    list(reason = comparison$reason %||% bounds$problem)
  }, trial$comparisons, trial$bounds)
  reasons <- reason_texts(trial, problems)
  if (!anyNA(reasons)) abort_design(trial, reasons[1])
  with_warnings(new_bounds(
    bounds_table(trial, reasons, alpha), trial, trial$bounds, alpha,
    bounds_notices(trial, problems), sample_words(trial, trial$headcount)
  ))
}

# The arms' counts and the flow are of everyone assigned. The trial keeps only its names.
new_bounds <- function(estimates, trial, details, alpha, notices, sample) {
  trial$comparisons <- lapply(trial$comparisons, replace, "kind", "mean")
  record <- new_record(trial, "difference")
  new_result("designate_bounds", list(
    estimates = estimates, arms = new_arms(trial, record), flow = new_flow(trial, trial$headcount),
    record = record, notices = notices, alpha = alpha, details = details, sample = sample,
    trial = trial[!names(trial) %in% c("samples", "roster", "clusters", "bounds", "notices")],
    caption = "Bounds on the effects", analysis_name = "Bounds"
  ))
}

check_has_rows <- function(frame = parent.frame()) {
  if (given_fit(1, frame)) {
    abort("The bounds need the rows, which a fit does not keep. Give its formula, data and design.")
  }
  # A fault in either argument gets its own error first.
  read_formula(frame)
  if (is_database(read_data(frame))) {
    abort(
      "The bounds need every row, in order, and designate never collects a table's rows. Select ",
      "the columns needed and call dplyr::collect() yourself."
    )
  }
}

bound_columns <- c("bound.low", "bound.high", "std.error.low", "std.error.high", "df")

bounds_table <- function(trial, reasons, alpha) {
  columns <- function(names) sapply(names, pluck, items = trial$bounds, NA_real_, simplify = FALSE)
  keys <- comparison_keys(trial)
  share <- columns("trimmed.share")
  arm <- ifelse(pluck(trial$bounds, "trims_treated", TRUE), keys$term, trial$control)
  new_frame(c(
    keys[1], columns(bound_columns),
    engine("bound_intervals", bounds = trial$bounds, alpha = alpha),
    columns(c("response.control", "response.treated")),
    list(trimmed.arm = replace(arm, share[[1]] %in% c(0, NA), NA)), share, keys[-1],
    if (!all(is.na(reasons))) list(reason = reasons)
  ))
}

# Rows and clusters with no outcome are counted in the bounds, and so are not said to be dropped.
bounds_notices <- function(trial, problems) {
  dropped <- trial$dropped[trial$dropped$cause != "no_outcome", ]
  c(
    dropped_notices(dropped, trial$labels),
    trial$notices[!notice_kinds(trial$notices) %in% c("rows", "outcome_clusters")],
    notices_by_estimate(comparison_names(trial), function(i) {
      if (!is.null(problems[[i]]$reason)) {
        return(notice("no_bounds", reason = reason_notice(trial, i, problems[[i]]$reason)))
      }
      named_notices(trial$bounds[[i]]$notices, trial)
    })
  )
}

# nolint start: object_name_linter. The argument names are broom's.
#' @export
tidy.designate_bounds <- function(x, conf.int = TRUE, conf.level = 1 - x$alpha, ...) {
  check_method_dots(...)
  x <- as_result(x)
  table <- x$estimates
  if (check_share(conf.level, "conf.level") != 1 - x$alpha) {
    table[c("conf.low", "conf.high")] <- engine("bound_intervals",
      bounds = x$details, alpha = 1 - conf.level
    )
  }
  with_intervals(table, conf.int, 1 - x$alpha, x$alpha)
}
# nolint end

#' @rawNamespace S3method(present, designate_bounds, present_bounds)
present_bounds <- function(x) {
  x <- as_result(x)
  table <- x$estimates
  labels <- x$trial$labels
  keys <- table[intersect(
    c(if (length(labels$outcomes) > 1) "outcome", "term", "subgroup"), names(table)
  )]
  list(
    heading(paste0(
      "Lee bounds on the effect on ", listed(labels$outcomes), ": ", labels$treatment,
      " against ", quoted(x$trial$control), if (!is.null(labels$by)) paste(", by", labels$by)
    )),
    grid(cbind(keys, shown_bounds(table, x$alpha))),
    heading("Response, and the share of one arm's respondents trimmed"),
    grid(cbind(keys,
      control = percent(table$response.control, 1), treated = percent(table$response.treated, 1),
      trimmed = ifelse(
        is.na(table$trimmed.arm), ifelse(is.na(table$trimmed.share), "NA", "none"),
        paste(percent(table$trimmed.share, 1), "of arm", quoted(table$trimmed.arm))
      )
    )),
    sentences(
      paste(
        "The bounds are for those who would respond in either arm, and assume that treatment moves",
        "response one way only. The interval is for that effect (Imbens and Manski); where",
        "response does not differ significantly, it allows for trimming either arm."
      ),
      paste0(
        "Assigned: ", x$sample,
        if (!is.null(labels$weights)) paste(", weighted by", labels$weights), "."
      ),
      bounds_weight_words(x$trial)
    ),
    notes(notice_texts(x$notices))
  )
}

# Weights are rescaled over everyone assigned, but the bounds are for only some of them.
bounds_weight_words <- function(trial) {
  if (trial$estimand != "individual") {
    paste0(
      "The ", noun_words(trial, paste0(trial$estimand, "s")), " count in proportion to the share ",
      "of their ", noun_words(trial, "persons"), " who would respond in either arm, whatever ",
      "their size."
    )
  }
}

# Each row is rounded by its own errors, since outcomes differ in their units.
shown_bounds <- function(table, alpha) {
  scale <- pmax(table$std.error.low, table$std.error.high)
  shown <- function(name) format_like(table[[name]], scale)
  bound <- function(side) {
    paste0(shown(paste0("bound.", side)), " (", shown(paste0("std.error.", side)), ")")
  }
  interval <- paste0("[", shown("conf.low"), ", ", shown("conf.high"), "]")
  new_frame(stats::setNames(
    list(bound("low"), bound("high"), table$df, interval),
    c("lower (se)", "upper (se)", "df", paste0(signif(100 * (1 - alpha), 6), "% CI"))
  ))
}
