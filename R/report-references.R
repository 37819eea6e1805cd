# The works that a report may cite. A sentence that cites one says so with citing().

reference_texts <- list(
  anderson = c(
    "Anderson, M. L. (2008). Multiple inference and gender differences in the effects of early",
    "intervention. Journal of the American Statistical Association, 103(484), 1481-1495."
  ),
  anderson_rubin = c(
    "Anderson, T. W. and Rubin, H. (1949). Estimation of the parameters of a single equation in a",
    "complete system of stochastic equations. Annals of Mathematical Statistics, 20(1), 46-63."
  ),
  bang_robins = c(
    "Bang, H. and Robins, J. M. (2005). Doubly robust estimation in missing data and causal",
    "inference models. Biometrics, 61(4), 962-973."
  ),
  barnard_rubin = c(
    "Barnard, J. and Rubin, D. B. (1999). Small-sample degrees of freedom with multiple",
    "imputation. Biometrika, 86(4), 948-955."
  ),
  bell_mccaffrey = c(
    "Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for linear",
    "regression with multi-stage samples. Survey Methodology, 28(2), 169-181."
  ),
  hansen_bowers = c(
    "Hansen, B. B. and Bowers, J. (2008). Covariate balance in simple, stratified and clustered",
    "comparative studies. Statistical Science, 23(2), 219-236."
  ),
  hussey_hughes = c(
    "Hussey, M. A. and Hughes, J. P. (2007). Design and analysis of stepped wedge cluster",
    "randomized trials. Contemporary Clinical Trials, 28(2), 182-191."
  ),
  imai = c(
    "Imai, K., King, G. and Nall, C. (2009). The essential role of pair matching in",
    "cluster-randomized experiments, with application to the Mexican universal health insurance",
    "evaluation. Statistical Science, 24(1), 29-53."
  ),
  imbens_manski = c(
    "Imbens, G. W. and Manski, C. F. (2004). Confidence intervals for partially identified",
    "parameters. Econometrica, 72(6), 1845-1857."
  ),
  kim_haziza = c(
    "Kim, J. K. and Haziza, D. (2014). Doubly robust inference with missing data in survey",
    "sampling. Statistica Sinica, 24(1), 375-394."
  ),
  kling = c(
    "Kling, J. R., Liebman, J. B. and Katz, L. F. (2007). Experimental analysis of neighborhood",
    "effects. Econometrica, 75(1), 83-119."
  ),
  lee = c(
    "Lee, D. S. (2009). Training, wages, and sample selection: estimating sharp bounds on",
    "treatment effects. Review of Economic Studies, 76(3), 1071-1102."
  ),
  lin = c(
    "Lin, W. (2013). Agnostic notes on regression adjustments to experimental data: reexamining",
    "Freedman's critique. Annals of Applied Statistics, 7(1), 295-318."
  ),
  schochet = c(
    "Schochet, P. Z., Pashley, N. E., Miratrix, L. W. and Kautz, T. (2022). Design-based ratio",
    "estimators and central limit theorems for clustered, blocked RCTs. Journal of the American",
    "Statistical Association, 117(540), 2135-2146. doi:10.1080/01621459.2021.1906685."
  ),
  wang_hansen = c(
    "Wang, X. and Hansen, B. B. (2024). Design-based variance estimation of the Hajek effect",
    "estimator in stratified and clustered experiments. arXiv:2406.10473."
  )
)

# Returns `text`, and tells any report that is being written which `works` it cites.
citing <- function(works, text) {
  stopifnot(works %in% names(reference_texts))
  rlang::signal("", "designate_citation", works = works)
  text
}

# Evaluates `parts`, and returns them with the part that lists the works that they cite.
with_references <- function(parts) {
  cited <- "schochet"
  withCallingHandlers(parts, designate_citation = \(citation) cited <<- c(cited, citation$works))
  references <- lapply(reference_texts[sort(unique(cited), method = "radix")], sentences)
  c(parts, list(references = report_part("References", references)))
}
