#' Describe a trial's design
#'
#' Counts the blocks, clusters and persons that each estimate uses, and gives the spread of the
#' cluster sizes, the outcome's intraclass correlation, and attrition.
#'
#' The ICC is the analysis-of-variance estimate, net of blocks and treatment and cut off at zero.
#' Where blocks differ, it is therefore smaller than the ICC of a mixed model that ignores them.
#' With weights, a cluster's size in it is `sum(w)^2 / sum(w^2)`. A rate has no ICC.
#'
#' Attrition is about outcomes: it is the unweighted share of those assigned who have none, whatever
#' their weight. So it is right only if `data` has a row for everyone assigned. Rows that have the
#' outcome but miss a covariate or a weight are counted apart, as left out. The differential is the
#' effect of treatment on being lost, estimated under the trial's design in the blocks that were
#' given both arms.
#'
#' The What Works Clearinghouse's attrition is that of the analysed sample, so those left out count
#' too. That of clusters, and that of persons in the clusters that remain, are each compared with
#' its two boundaries: the largest tolerable difference between the arms' rates, at the overall rate
#' rounded to a whole percent. The figures come from a public transcription of its Standards
#' Handbook (version 4.0, Table II.1), not from the handbook itself. This is a check, not a rating.
#'
#' @inheritParams estimate_ate
#' @param formula Either a formula, `outcome ~ treatment`, or a fit with no other argument but
#'   `clearinghouse` or `reasons`. With `reasons`, the fit's data are read again.
#' @param reasons A column, given like `clusters`: why each person has no outcome. `plot()` of the
#'   result, and a report that is given it, show the reasons in the flow diagram.
#' @param clearinghouse `TRUE` to print the What Works Clearinghouse's verdicts, which are for a
#'   trial without `periods`. The result holds them either way.
#' @return A list of data frames:
#'
#'   * `arms`, which `tidy()` returns: the clusters and persons assigned and analysed,
#'     `clusters_lost`, `persons_in_lost_clusters`, the other `persons_lost`,
#'     `persons_left_out`, `persons_in_dropped_blocks` (blocks that lack an arm), and
#'     `clusters_left_out` for either reason. Those analysed and these add up to those assigned.
#'   * `design`: the blocks, the cluster sizes and the ICC.
#'   * `attrition`: the shares of all persons who have no outcome, and the differential.
#'   * `losses`: the same for each `level`, which is `"clusters"`, `"persons"` in the clusters that
#'     remain, or `"left out"`. The first two have each boundary's limit, and whether the
#'     Clearinghouse's attrition (`wwc_overall`, `wwc_control`, `wwc_treated`) is within it.
#'   * `reasons`, if they were given: the `persons` without each `outcome`, by `arm` and `reason`.
#'
#'   With `periods`, the list has these data frames instead, which cover every period:
#'
#'   * `sequences`, which `tidy()` returns: for each `sequence` and `period`, the `condition`, the
#'     `clusters` and `persons` with usable rows, any `events`, and the outcome's `mean` and `sd`.
#'   * `design`: the `clusters`, the cluster-periods (`units`) and their sizes; the `icc` within a
#'     period, `icc_between` periods, and their ratio, the `autocorrelation`. These are moment
#'     estimates, net of each condition's mean in each period of a block. Where the same persons
#'     recur, their own correlation over time raises the last two.
#'   * `losses`: the persons assigned, lost and left out, by period and condition.
#' @examples
#' describe_trial(reading ~ arm, tutoring, clusters = school, blocks = district)
#' @export
describe_trial <- function(formula, data, clusters = NULL, blocks = NULL, weights = NULL,
                           covariates = NULL, subset = NULL, by = NULL, control = NULL,
                           estimand = c("individual", "cluster", "block"),
                           missing_covariates = c("auto", "impute", "drop"), nest = FALSE,
                           exposure = NULL, trials = NULL, periods = NULL, clearinghouse = FALSE,
                           baseline = NULL, persons = NULL, reasons = NULL) {
  check_flag(clearinghouse, "clearinghouse")
  if (!missing(reasons) && inherits(formula_argument(environment()), "designate_fit")) {
    return(refit(describing_call(check_fit(formula), match.call()), parent.frame()))
  }
  fit <- if (given_fit(nargs() - !missing(clearinghouse))) check_fit(formula)
  trial <- fit$trial %||% with_warnings(read_trial(
    if (is.null(baseline)) read_arguments() else with_baseline(read_arguments(), baseline)
  ))
  description <- family_of(trial)$describe(trial, fit$options, clearinghouse)
  description$reasons <- trial$reasons
  description$trial <- fit$whole$trial %||% trial
  description
}

# A fit keeps no rows, so the reasons are read by the fit's own call.
describing_call <- function(fit, given) {
  if (!all(names(given)[-1] %in% c("formula", "data", "reasons", "clearinghouse"))) {
    abort("With a fit and `reasons`, give no other argument but `data`: its own design is used.")
  }
  call <- as.list(whole_call(original_call(fit)))
  call <- call[names(call) %in% names(formals(describe_trial))]
  given <- as.list(given)[setdiff(names(given)[-1], "formula")]
  as.call(c(quote(describe_trial), replace(call, names(given), given)))
}

whole_call <- function(call) replace(call, "by", NULL)

describe_arms <- function(trial, options, clearinghouse) {
  title <- paste0(
    "Trial of ", trial$labels$treatment, ": ",
    sample_words(trial, in_persons(trial$headcount, trial))
  )
  notices <- c(trial_notes(trial), refit_note(trial, "attrition"))
  observed <- observed_trial(trial)
  trial <- counted_trial(trial)
  usable <- intersect(formed(trial), formed(observed))
  replies <- vector("list", length(trial$comparisons))
  replies[usable] <- lapply(usable, function(i) {
    describe <- function(trial) {
      ask_comparisons(trial, i, "describe", options = options, alpha = 0.05)
    }
    reply <- describe(trial)
    # The ICC is that of the rows' own outcomes, and a trial over time describes its own.
    if (!identical(trial, observed)) {
      reply$icc <- if (family_of(observed)$has_single_icc) describe(observed)$icc else NA
    }
    reply
  })
  each <- function(table_of) stack_comparisons(trial, usable, function(i) table_of(replies[[i]], i))
  new_result("designate_description", list(
    title = title,
    arms = compact_arms(each(function(reply, i) arm_counts(trial, i, reply$counts))),
    design = each(function(reply, i) {
      sizes <- reply$sizes[c("min", "median", "mean", "max", "cv")]
      c(
        list(blocks = length(trial$comparisons[[i]]$blocks)), reply["small_blocks"],
        stats::setNames(sizes, paste0("size_", names(sizes))),
        list(icc = if (kind_fact(outcome_kinds(observed)[i], "has_sd")) reply$icc else NA_real_)
      )
    }),
    attrition = each(function(reply, i) attrition_rows(reply$flow, 1)),
    losses = each(function(reply, i) loss_rows(reply$flow, reply$to_analysis)),
    clearinghouse = clearinghouse,
    notices = notices,
    icc_note = if (any(kind_fact(outcome_kinds(observed), "has_sd"))) {
      icc_note(list(trial), unlist(lapply(replies, `[[`, "icc")))
    }
  ))
}

arm_counts <- function(trial, index, counts) {
  comparison <- trial$comparisons[[index]]
  arms <- c(trial$control, comparison$arm)
  c(list(arm = arms, blocks = rep(length(comparison$blocks), 2)), counts)
}

# The counts that the printout leaves to its table of losses.
loss_columns <- c(
  "clusters_lost", "persons_in_lost_clusters", "persons_lost", "persons_left_out",
  "persons_in_dropped_blocks", "clusters_left_out"
)

# The control arm is listed once, unless comparisons use different parts of it.
compact_arms <- function(table) {
  compact <- unique(table[names(table) != "term"])
  keys <- compact[intersect(c("outcome", "subgroup", "arm"), names(compact))]
  plain_frame(if (anyDuplicated(keys)) table else compact)
}

# The engine's rows are everyone, the clusters, the persons who remain, and those left out.
attrition_rows <- function(flow, rows) {
  lapply(c(
    flow[c("overall", "control", "treated")], list(differential = flow$differential$estimate),
    flow$differential[c("std.error", "p.value")]
  ), `[`, rows)
}

loss_rows <- function(flow, analysed) {
  judged <- list(
    cautious_limit = analysed$cautious$limit, within_cautious = analysed$cautious$within,
    optimistic_limit = analysed$optimistic$limit, within_optimistic = analysed$optimistic$within,
    wwc_overall = analysed$overall, wwc_control = analysed$control, wwc_treated = analysed$treated
  )
  c(
    list(level = c("clusters", "persons", "left out")), attrition_rows(flow, 2:4),
    lapply(judged, function(column) c(unlist(column[2:3]), NA))
  )
}

#' @export
tidy.designate_description <- function(x, ...) x$arms

#' @rawNamespace S3method(present, designate_description, present_description)
present_description <- function(x) {
  c(
    list(
      heading(x$title), grid(x$arms[setdiff(names(x$arms), loss_columns)]),
      heading("Blocks, cluster sizes and the outcome's ICC"), grid(x$design), sentences(x$icc_note),
      heading("Attrition, as a share of those assigned"), grid(x$attrition)
    ),
    if (any(x$losses$overall > 0)) loss_sections(x$losses),
    reason_sections(x$reasons),
    if (isTRUE(x$clearinghouse)) clearinghouse_sections(x$losses),
    list(notes(x$notices))
  )
}

reason_sections <- function(reasons) {
  if (NROW(reasons) > 0) {
    reasons$reason[is.na(reasons$reason)] <- "(not given)"
    list(heading("Reasons for having no outcome"), grid(reasons, most = 60))
  }
}

loss_sections <- function(losses) {
  losses <- losses[losses$level != "left out" | losses$overall > 0, ]
  list(
    heading("Lost clusters, then lost persons in the clusters that remain"),
    grid(losses[seq_len(match("treated", names(losses)))]),
    sentences(if ("left out" %in% losses$level) {
      "Those left out have the outcome, but miss a covariate or a weight."
    })
  )
}

clearinghouse_sections <- function(losses) {
  losses <- losses[losses$level != "left out", ]
  shown <- losses[seq_len(match("level", names(losses)))]
  shares <- c("overall", "control", "treated")
  shown[shares] <- losses[paste0("wwc_", shares)]
  for (boundary in c("cautious", "optimistic")) {
    limit <- losses[[paste0(boundary, "_limit")]]
    shown[[boundary]] <- paste0(
      ifelse(losses[[paste0("within_", boundary)]], "within", "beyond"),
      ifelse(is.na(limit), "", sprintf(" %.3f", limit))
    )
  }
  list(
    heading("Attrition by the What Works Clearinghouse's rule"), grid(shown),
    sentences(paste(
      "These shares count everyone who misses the outcome, a covariate or a weight and so is not",
      "analysed. The boundaries are the largest tolerable differences between the arms' shares",
      "(Standards Handbook 4.0, Table II.1, from a public transcription). This is not a rating."
    ))
  )
}
