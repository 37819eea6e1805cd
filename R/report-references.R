# The works that a report may cite, by the words that cite them.

reference_texts <- list(
  "Anderson, 2008" = c(
    "Anderson, M. L. (2008). Multiple inference and gender differences in the effects of early",
    "intervention. Journal of the American Statistical Association, 103(484), 1481-1495."
  ),
  "Anderson and Rubin" = c(
    "Anderson, T. W. and Rubin, H. (1949). Estimation of the parameters of a single equation in a",
    "complete system of stochastic equations. Annals of Mathematical Statistics."
  ),
  "Bell and McCaffrey" = c(
    "Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for linear",
    "regression with multi-stage samples. Survey Methodology."
  ),
  "Hansen and Bowers" = c(
    "Hansen, B. B. and Bowers, J. (2008). Covariate balance in simple, stratified and clustered",
    "comparative studies. Statistical Science."
  ),
  "Imai et al." = c(
    "Imai, K., King, G. and Nall, C. (2009). The essential role of pair matching in",
    "cluster-randomized experiments, with application to the Mexican universal health insurance",
    "evaluation. Statistical Science."
  ),
  "Imbens and Manski" = c(
    "Imbens, G. W. and Manski, C. F. (2004). Confidence intervals for partially identified",
    "parameters. Econometrica, 72(6), 1845-1857."
  ),
  "Kling et al." = c(
    "Kling, J. R., Liebman, J. B. and Katz, L. F. (2007). Experimental analysis of neighborhood",
    "effects. Econometrica, 75(1), 83-119."
  ),
  "Lee (2009)" = c(
    "Lee, D. S. (2009). Training, wages, and sample selection: estimating sharp bounds on",
    "treatment effects. Review of Economic Studies, 76(3), 1071-1102."
  ),
  "Lin, 2013" = c(
    "Lin, W. (2013). Agnostic notes on regression adjustments to experimental data: reexamining",
    "Freedman's critique. Annals of Applied Statistics."
  ),
  "Schochet et al." = c(
    "Schochet, P. Z., Pashley, N. E., Miratrix, L. W. and Kautz, T. (2022). Design-based ratio",
    "estimators and central limit theorems for clustered, blocked RCTs. Journal of the American",
    "Statistical Association, 117(540), 2135-2146. doi:10.1080/01621459.2021.1906685."
  ),
  "Wang and Hansen" = c(
    "Wang, X. and Hansen, B. B. (2024). Design-based variance estimation of the Hajek effect",
    "estimator in stratified and clustered experiments. arXiv:2406.10473."
  )
)

references_part <- function(sections) {
  text <- paste(unlist(lapply(sections, `[`, c("text", "notes"))), collapse = " ")
  cited <- vapply(names(reference_texts), grepl, NA, text, fixed = TRUE)
  cited[["Schochet et al."]] <- TRUE
  report_part("References", lapply(reference_texts[cited], sentences))
}
