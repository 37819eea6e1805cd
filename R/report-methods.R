# The methods paragraph of a report, written from what the fit really did.

model_sentences <- c(
  interacted = paste(
    "the difference between the arms' weighted means, taken within each block and pooled by the",
    "blocks' weights (Schochet et al., 2022)"
  ),
  restricted = paste(
    "the treatment coefficient of a weighted regression with block indicators, which targets a",
    "precision-weighted mean of the block effects (Schochet et al., 2022)"
  ),
  hajek = paste(
    "the difference between the arms' means, with each cluster weighted inversely to its chance of",
    "the arm that it got (the Hajek estimator; Wang and Hansen, 2024)"
  )
)

se_sentences <- c(
  design = "design-based",
  calibrated = paste(
    "calibrated by the correction of Bell and McCaffrey (2002), applied to cluster means, with",
    "Satterthwaite's degrees of freedom"
  ),
  CR0 = "cluster-robust, with no small-sample correction (CR0)",
  CR1 = "cluster-robust, with Stata's small-sample factor (CR1)",
  CR2 = paste(
    "cluster-robust and bias-reduced (CR2; Bell and McCaffrey, 2002), with Satterthwaite's degrees",
    "of freedom"
  )
)

methods_paragraph <- function(fit) {
  labels <- fit$trial$labels
  either <- function(choices) paste(choices, collapse = " or, for other estimates, ")
  paste(collapse = " ", c(
    paste0(
      "We estimated the effect on ", listed(labels$outcomes, 20), " of assignment to ",
      labels$treatment, " ",
      listed(quoted(unique(fit$estimates$term)), 20), " rather than ", quoted(fit$trial$control),
      ", for ", estimand_words(fit), ". The analysis used ",
      sample_words(fit$trial, glance(fit)), "."
    ),
    if (!is.null(labels$by)) paste0("Each level of ", labels$by, " was analysed as its own trial."),
    paste0("The estimate is ", either(model_sentences[used_by(fit, "model")]), "."),
    adjustment_sentences(fit),
    if (!is.null(labels$received)) {
      paste0(
        "The effect on compliers divides this by the same estimate for ", labels$received,
        "; its confidence set also follows Anderson and Rubin (1949)."
      )
    },
    paste0("Standard errors are ", either(se_sentences[used_by(fit, "se_type")]), "."),
    design_variance_sentences(fit),
    paste0(
      "Intervals are at the ", signif(100 * (1 - fit$alpha), 6),
      "% level and use the t distribution."
    ),
    if (fit$p_adjust != "none") {
      paste0("P-values were adjusted by the ", adjustment_names[[fit$p_adjust]], " method.")
    },
    if (nrow(fit$trial$dropped) > 0) {
      "Rows with missing values or no weight were left out, as the notices detail."
    },
    paste0("We used the R package designate, version ", utils::packageVersion("designate"), ".")
  ))
}

adjustment_sentences <- function(fit) {
  covariates <- fit$trial$labels$covariates
  if (length(covariates) == 0) {
    return("It is not adjusted for covariates.")
  }
  c(
    paste0(
      "It is adjusted for ", listed(covariates, 50), ", with slopes fitted to ",
      if (fit$options$aggregate) "cluster means" else "persons",
      if (fit$options$slopes == "block") " in each block", "."
    ),
    if ("imputed" %in% pluck(fit$notices, "kind", "")) {
      "Missing covariates got their mean and an indicator, or a category of their own."
    },
    "The joint test of balance is that of Hansen and Bowers (2008)."
  )
}

design_variance_sentences <- function(fit) {
  options <- fit$options
  c(
    if (uses_small_block_variance(fit)) {
      "Blocks with one cluster in an arm enter by the spread of their effects (Imai et al., 2009)."
    },
    if (identical(options$covariate_df, "icc")) {
      "The covariates were charged the trace of their ICC matrix in degrees of freedom."
    } else if (!is.null(options$covariate_df)) {
      paste("The covariates were charged", options$covariate_df, "degrees of freedom.")
    },
    if (options$bound) {
      "The variance subtracts a lower bound on the variance of the clusters' effects."
    },
    if (options$collinearity) {
      "The variance is inflated for the collinearity of treatment and covariates."
    }
  )
}

uses_small_block_variance <- function(fit) {
  fit$options$model == "interacted" && any(pluck(fit$details, "small_blocks", 0L) > 0)
}

reference_texts <- list(
  complier = c(
    "Anderson, T. W. and Rubin, H. (1949). Estimation of the parameters of a single equation in a",
    "complete system of stochastic equations. Annals of Mathematical Statistics."
  ),
  corrected = c(
    "Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for linear",
    "regression with multi-stage samples. Survey Methodology."
  ),
  balance = c(
    "Hansen, B. B. and Bowers, J. (2008). Covariate balance in simple, stratified and clustered",
    "comparative studies. Statistical Science."
  ),
  small_blocks = c(
    "Imai, K., King, G. and Nall, C. (2009). The essential role of pair matching in",
    "cluster-randomized experiments, with application to the Mexican universal health insurance",
    "evaluation. Statistical Science."
  ),
  paper = c(
    "Schochet, P. Z., Pashley, N. E., Miratrix, L. W. and Kautz, T. (2022). Design-based ratio",
    "estimators and central limit theorems for clustered, blocked RCTs. Journal of the American",
    "Statistical Association, 117(540), 2135-2146."
  ),
  hajek = c(
    "Wang, X. and Hansen, B. B. (2024). Design-based variance estimation of the Hajek effect",
    "estimator in stratified and clustered experiments. arXiv:2406.10473."
  )
)

methods_references <- function(fit) {
  cited <- c(
    complier = inherits(fit, "designate_cace"),
    corrected = any(c("calibrated", "CR2") %in% used_by(fit, "se_type")),
    balance = length(fit$trial$covariates) > 0,
    small_blocks = uses_small_block_variance(fit),
    paper = TRUE,
    hajek = "hajek" %in% used_by(fit, "model")
  )
  vapply(reference_texts[names(which(cited))], paste, "", collapse = " ")
}
