#' Diagnose a fit
#'
#' Computes the checks of the paper's supplement, and says in words what, if anything, to worry
#' about. `vignette("methods")` defines each quantity.
#'
#' The verdict follows the package's own rules of thumb. It raises a concern when:
#'
#' * one cluster has over a quarter of the squared influence, and over five times an equal share;
#' * `weight_spread` is above 0.1 in an arm of a block;
#' * the ratio bias is over a tenth of the standard error;
#' * the covariates explain over 20% of the variance of treatment, at the level (persons or cluster
#'   means) at which their slopes are fitted;
#' * the joint test of balance, `balance_p`, is below 0.01;
#' * fitting the slopes to cluster means shrinks the standard error by over 10%, in a trial with at
#'   least 40 clusters and at least 10 for each covariate column;
#' * over a fifth of the clusters or persons are not analysed, or the arms' shares are over five
#'   points apart;
#' * the test has fewer than 10 degrees of freedom;
#' * the calibrated interval is much wider than the fit's; or
#' * the model fits the outcome exactly.
#'
#' @param fit The result of [estimate_ate()].
#' @param estimate The position or the name of the estimate to diagnose, where there are several.
#' @param clearinghouse `TRUE` to also print the What Works Clearinghouse's verdict on attrition, as
#'   [describe_trial()] gives it.
#' @return A list, with methods for `print()`, `summary()`, `plot()` and `tidy()` (the single
#'   figures, by name):
#'
#'   * `icc`, `icc_trace`, `mean_icc`, `effective_n`: the covariates' ICC matrix, its trace and mean
#'     diagonal, and the supplement's effective size for them, which sets their expected R-squared.
#'     It is not the trial's effective sample size, which rests on the outcome's ICC.
#'   * `slopes`: the covariates' slopes between clusters, within them and pooled, common to all
#'     blocks.
#'   * `aggregation`: the estimate with slopes from persons and from cluster means.
#'   * `r_squared`: the R-squared of treatment on the covariates at both levels, with its
#'     approximate expectation.
#'   * `conditions`: for each arm of each block, the limit theorem's two conditions, `dominance` and
#'     `weight_spread`. Both fall to zero as a block grows.
#'   * `ratio_bias`: the interacted estimator's bias to first order; `NA` if a block is small.
#'   * `influence`: the clusters, most influential first. `influence` is how far the estimate would
#'     fall if the cluster's mean were its fitted value. In the Hajek model it is the cluster's
#'     score; a small block's score is shared among its clusters by the squares of their terms.
#'     For a ratio, this and the other figures in the effect's units are on the log scale.
#'   * `verdict`: the closing sentences.
#' @examples
#' fit <- estimate_ate(reading ~ arm, tutoring,
#'   clusters = school, blocks = district, covariates = ~ pretest + lunch
#' )
#' diagnose_ate(fit)
#' @export
diagnose_ate <- function(fit, estimate = 1, clearinghouse = FALSE) {
  fit <- check_applies(check_fit(fit, complier = FALSE), "means", "These diagnostics are")
  index <- choose_estimate(fit, estimate)
  trial <- fit$trial
  comparison <- trial$comparisons[[index]]
  blocks <- comparison_blocks(trial, index)
  reported <- fit$estimates[index, c("estimate", "std.error", "df")]
  reply <- ask_about(fit, index, "diagnose", reported = reported)
  covariates <- trial$covariates
  levels <- list(level = c("persons", "cluster means"))
  influence <- new_frame(c(
    list(
      cluster = unit_names(trial, reply$units), block = unit_blocks(trial, reply$units),
      arm = trial$arms[trial$roster$arm[reply$units + 1] + 1], nobs = reply$nobs
    ),
    reply[c("weight", "influence", "variance_share")]
  ))
  result <- list(
    title = paste0(
      "Diagnostics for ", comparison$outcome, ": ", names(coef(fit))[index],
      if (is_ratio(fit)) paste0(", on the log of the ", effect_name(fit))
    ),
    icc = square_matrix(reply$icc$rows, covariates[reply$icc$kept + 1]),
    icc_trace = reply$icc$trace, mean_icc = reply$mean_icc, effective_n = reply$effective_size,
    slopes = new_frame(c(list(covariate = covariates), reply$slopes)),
    aggregation = new_frame(c(levels, reply$levels[c("estimate", "std.error", "df")])),
    aggregation_ratio = reply$aggregation_ratio,
    r_squared = new_frame(c(levels, reply["r_squared"], list(expected = reply$expected_r_squared))),
    conditions = new_frame(c(
      list(
        block = rep(blocks, each = 2), arm = rep(c(trial$control, comparison$arm), length(blocks))
      ),
      reply[c("dominance", "weight_spread")]
    )),
    ratio_bias = reply$ratio_bias, balance_p = reply$balance_p,
    influence = plain_frame(influence[order(-abs(influence$influence)), ])
  )
  if (check_flag(clearinghouse, "clearinghouse")) {
    described <- ask_about(fit, index, "describe")
    result$losses <- new_frame(loss_rows(described$flow, described$to_analysis))
  }
  short <- isTRUE(fit$details[[index]]$calibrated_ratio > 0)
  concerns <- c(unlist(reply$concerns), if (short) "short_interval") %||% "none"
  possible <- concern_notices(reply, result$influence[1, ], blocks, fit$options$aggregate)
  notices <- with_fitting_advice(unname(possible[concerns]), fit)
  new_result(
    "designate_diagnosis", c(result, list(verdict = notice_texts(notices), coded_notices = notices))
  )
}

# The notice for each of the engine's concerns. `top` is the most influential cluster.
concern_notices <- function(facts, top, blocks, aggregate) {
  c(
    none = notice("no_worry"), exact_fit = notice("exact_fit"),
    attrition = notice("attrition", treated = facts$attrition[2], control = facts$attrition[1]),
    influence = notice("influential", cluster = top$cluster, share = top$variance_share),
    uneven_weights = notice("uneven_weights", blocks = blocks[facts$uneven_blocks + 1]),
    ratio_bias = notice("ratio_bias", share = facts$relative_bias),
    collinearity = notice("explained_treatment", share = facts$r_squared[1 + aggregate]),
    imbalance = notice("imbalance"),
    aggregation = notice("aggregation_gain", ratio = facts$aggregation_ratio),
    few_df = notice("under_ten_df"), short_interval = notice("short_design_interval")
  )
}

#' @export
tidy.designate_diagnosis <- function(x, ...) {
  figures <- c(
    icc_trace = x$icc_trace, mean_icc = x$mean_icc, effective_n = x$effective_n,
    r2_tx = x$r_squared$r_squared[1], r2_tx_expected = x$r_squared$expected[1],
    r2_txb = x$r_squared$r_squared[2], r2_txb_expected = x$r_squared$expected[2],
    se_persons = x$aggregation$std.error[1], se_aggregated = x$aggregation$std.error[2],
    max_dominance = largest(x$conditions$dominance),
    max_weight_spread = largest(x$conditions$weight_spread), ratio_bias = x$ratio_bias
  )
  new_frame(list(term = names(figures), estimate = unname(figures)))
}

largest <- function(x) if (all(is.na(x))) NA_real_ else max(x, na.rm = TRUE)

#' @export
summary.designate_diagnosis <- function(object, ...) in_full(object)

#' @rawNamespace S3method(present, designate_diagnosis, present_diagnosis)
present_diagnosis <- function(x) {
  full <- isTRUE(x$in_full)
  conditions <- vapply(x$conditions[c("dominance", "weight_spread")], largest, 0)
  c(
    list(heading(x$title)),
    if (nrow(x$icc) > 0) {
      covariate_sections(x, full)
    } else {
      list(sentences("The fit has no covariates."))
    },
    list(
      heading("Conditions of the limit theorem"),
      if (full) grid(x$conditions, most = 100) else sentences(),
      sentences(
        if (all(is.na(conditions))) {
          "No arm of a block has two clusters that differ, so these cannot be estimated."
        } else {
          paste0(
            "Largest dominance of one cluster: ", format_number(conditions[1], 2),
            ". Largest spread of weights: ", format_number(conditions[2], 2),
            ". Both fall to zero as ",
            "blocks grow; with small blocks, normality rests on pooling many."
          )
        },
        if (!is.na(x$ratio_bias)) {
          paste0("Estimated ratio bias: ", format_number(x$ratio_bias, 2), ".")
        }
      ),
      heading("Most influential clusters"), grid(utils::head(x$influence, if (full) 10 else 3))
    ),
    if (!is.null(x$losses)) clearinghouse_sections(x$losses),
    list(heading("In short"), sentences(x$verdict))
  )
}

covariate_sections <- function(x, full) {
  slopes <- x$slopes
  slopes$icc <- diag(x$icc)[match(slopes$covariate, rownames(x$icc))]
  c(
    list(
      grid(slopes, most = if (full) Inf else 12),
      sentences(paste0(
        "The covariates' mean ICC is ", format_number(x$mean_icc, 2), " (trace ",
        format_number(x$icc_trace), "), so they are as collinear with treatment as those of ",
        counted(x$effective_n), " independent persons would be."
      )),
      heading("Slopes from each level, and the R-squared of treatment on the covariates"),
      grid(cbind(x$aggregation, x$r_squared[-1]))
    ),
    if (full) {
      list(
        heading("ICC matrix"),
        grid(data.frame(covariate = rownames(x$icc), x$icc, check.names = FALSE))
      )
    }
  )
}
