#' Effects by duration of treatment, or by period
#'
#' Splits the effect in a trial with `periods`. By `"duration"`, the fit's one treatment term
#' becomes one for each number of periods under treatment, from 1 in a cluster's first treated
#' period. By `"period"`, each period has its own. The last row is their plain mean. The mean over
#' durations is the time-averaged effect of Kenny et al. (2022), which stays right when the effect
#' grows or fades.
#'
#' A mixed fit keeps its model. Otherwise the conditions are compared within periods, so a duration
#' that is reached only when every cluster is treated has no effect, and durations use the
#' restricted model. The standard errors allow for any correlation among a cluster's periods.
#'
#' Durations need that no cluster leaves treatment. They count the periods of the cluster's own
#' block, with those that `subset` or missing values removed, and the gaps in numbers or dates that
#' are otherwise evenly spaced. If a gap in a cluster's rows hides when its treatment began, its
#' treated periods are left out, with a notice. A transition that the clusters share is no such gap.
#'
#' Where a step has one cluster, a duration or a period may rest on that cluster alone. No residual
#' then shows how much it could vary. A row that has over a quarter of its variance from such
#' clusters gets no standard error. For a smaller share, they are taken to vary as the others do.
#'
#' @param fit The result of [estimate_ate()] with `periods`. Each of its estimates is split.
#' @param by A string: `"duration"` or `"period"`.
#' @return A data frame with the columns of the fit's `tidy()`, and then `duration` or `period`: a
#'   factor in time order, whose last level is `"mean"`. A row's counts are of its treated clusters,
#'   and of the controls in the same periods. `vcov()` gives the covariance of one estimate's rows.
#'   `plot()` draws the effects, and [impact_table()] and [report_ate()] take them.
#' @references Kenny, A., Voldal, E. C., Xia, F., Heagerty, P. J. and Hughes, J. P. (2022). Analysis
#'   of stepped wedge cluster randomized trials in the presence of a time-varying treatment effect.
#'   *Statistics in Medicine*, 41(22), 4311--4339.
#' @seealso [designate-periods]
#' @examples
#' # A simulated stepped wedge, whose effect grows by 0.2 in each period.
#' set.seed(1)
#' wedge <- expand.grid(person = 1:20, clinic = 1:24, quarter = 1:5)
#' duration <- pmax(0, wedge$quarter - 1 - wedge$clinic %% 4)
#' wedge$treated <- duration > 0
#' wedge$score <- 0.2 * duration + rnorm(24, sd = 0.2)[wedge$clinic] + rnorm(nrow(wedge))
#' fit <- estimate_ate(score ~ treated, wedge, clusters = clinic, periods = quarter)
#' effects_over_time(fit)
#' effects_over_time(fit, "period")
#' @export
effects_over_time <- function(fit, by = c("duration", "period")) {
  fit <- check_estimated(check_fit(fit))
  by <- check_choice(by, "by", c("duration", "period"))
  trial <- check_applies(fit, "over_time")$trial
  replies <- vector("list", length(trial$comparisons))
  for (i in estimated(fit)) replies[[i]] <- ask_about(fit, i, "effects_over_time", by = by)
  made <- which(lengths(lapply(replies, `[[`, "table")) > 0)
  if (length(made) == 0) {
    problem <- replies[[estimated(fit)[1]]]$problem
    abort(if (problem == "no_treated_rows") no_start_words else problem_text(problem))
  }
  # Durations stand for themselves, and periods are positions from 0.
  level_names <- function(levels) if (by == "period") trial$periods[levels + 1] else as_text(levels)
  notices <- over_time_notices(fit, by, replies, level_names)
  signal_warnings(notices)
  replies <- replies[made]
  joined <- function(part) unlist(lapply(replies, part))
  rows <- rep(made, vapply(replies, function(reply) length(reply$levels) + 1, 0))
  record <- derived_record(fit, as.list(rows))
  counts <- c("treated_clusters", "control_clusters", "treated_persons", "control_persons")
  arms <- unknown_arms(length(rows))
  for (count in counts) arms[[count]] <- joined(function(reply) reply[[count]])
  keys <- lapply(comparison_keys(trial), `[`, rows)
  table <- new_frame(c(keys[1], do.call(Map, c(c, lapply(replies, `[[`, "table"))), keys[-1]))
  table[count_columns] <- estimate_counts(arms)
  names <- make.unique(c(level_names(sort(unique(joined(function(reply) reply$levels)))), "mean"))
  table[[by]] <- factor(
    joined(function(reply) c(level_names(reply$levels), names[length(names)])), names
  )
  one_outcome <- length(trial$labels$outcomes) == 1
  result <- new_table(table,
    title = paste0(fit_title(fit), ", by ", if (by == "period") by else "duration of treatment"),
    hidden = c("term", "statistic", if (one_outcome) "outcome", count_columns),
    alpha = fit$alpha, class = "designate_over_time", record = record, arms = arms, fit = fit,
    caption = paste0(capitalized(by), "-specific effects"),
    methods = list(estimator = NULL, errors = NULL, periods = NULL),
    notes = over_time_words(pluck(replies, "model", ""), by), notices = notices
  )
  covariances <- lapply(replies, function(reply) {
    square_matrix(reply$covariance, c(level_names(reply$levels), "mean"))
  })
  attr(result, "display")$covariances <- stats::setNames(covariances, rownames(fit$vcov)[made])
  result
}

over_time_notices <- function(fit, by, replies, level_names) {
  each <- notices_by_estimate(comparison_names(fit$trial), function(i) {
    reply <- replies[[i]]
    if (is.null(reply$table)) {
      return(notice("failed", reason = reason_notice(
        fit$trial, i, reply$problem %||% fit$details[[i]]$reason
      )))
    }
    named_notices(reply$notices, fit$trial, levels = level_names)
  })
  c(each, if (by == "duration") start_notice(fit$trial))
}

start_notice <- function(trial) {
  unknown <- trial$roster$timeline$unknown_starts
  # Only a fit of the first edition has this count.
  unseen <- trial$sequences$unseen_starts
  if (length(unknown) > 0) {
    notice("unknown_starts", clusters = cluster_names(trial, first_units(trial)[unknown + 1]))
  } else if (isTRUE(unseen > 0)) {
    notice("unseen_starts", count = unseen)
  }
}

#' @rawNamespace S3method(present, designate_over_time, present_over_time)
present_over_time <- function(x) {
  leading <- intersect(c("outcome", "subgroup", "duration", "period"), names(x))
  shown <- plain_frame(x)[union(leading, names(x))]
  present_table(structure(shown, display = attr(x, "display")))
}

#' @rdname effects_over_time
#' @param object The result of `effects_over_time()`.
#' @param estimate The position or the name of one of the fit's estimates.
#' @param ... Not used.
#' @export
vcov.designate_over_time <- function(object, estimate = 1, ...) {
  check_dots_empty(...)
  covariances <- attr(object, "display")$covariances
  known <- if (is.character(estimate)) names(covariances) else seq_along(covariances)
  if (length(estimate) != 1 || !estimate %in% known) {
    abort("`estimate` must be a position, or one of ", listed(quoted(names(covariances))), ".")
  }
  covariances[[estimate]]
}
