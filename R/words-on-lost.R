# The words for fits that keep everyone assigned; see wording() and method_topics.

# What predicts response, in words. `name` words some terms.
predictor_words <- function(trial, name) {
  listed(most = 20, c(
    name(
      unique(unlist(lapply(union(trial$labels$covariates, trial$response$terms), term_columns)))
    ),
    if (trial$response$visits && length(trial$labels$outcomes) > 1) "earlier visits"
  ))
}

response_words <- function(fit, form) {
  trial <- fit$trial
  persons <- noun_words(trial, "persons")
  name <- if (form == "console") identity else function(terms) {
    in_quotes(covariate_words(trial, terms))
  }
  predictors <- predictor_words(trial, name)
  assumption <- paste0(
    "that those lost are like the respondents of their arm",
    if (nzchar(predictors)) paste(" with the same", predictors), "."
  )
  switch(form,
    console = paste("Lost outcomes: kept by response weights, which assume", assumption),
    footnote = paste0(
      "Response weights make the estimate one for all ", counted(fit$flow$nobs), " ", persons,
      " assigned, and assume ", assumption
    ),
    report = c(
      paste("All", persons, "assigned are kept in the estimate, on the assumption", assumption),
      citing("kim_haziza", paste(
        "In each arm, the respondents were weighted to stand in for those lost, and a regression",
        "with the same predictors was added, so that the estimate holds if either model does (Kim",
        "and Haziza, 2014)."
      )),
      if (trial$response$visits) {
        citing("bang_robins", "This was done for each visit in turn (Bang and Robins, 2005).")
      }
    )
  )
}

imputed_words <- function(fit, form) {
  sets <- paste(counted(fit$trial$imputation$sets), "imputed data sets")
  switch(form,
    console = paste0("Pooled over ", sets, ", by Rubin's rules."),
    footnote = paste0("Estimates are pooled over ", sets, "."),
    report = citing("barnard_rubin", paste0(
      "The analysis was made in each of ", sets, ", and pooled by Rubin's rules, with the degrees ",
      "of freedom of Barnard and Rubin (1999)."
    ))
  )
}

wordings$uncovered <- wording(
  function(say, arms, predictors) {
    c(
      "Many of those lost in ", say$arm(arms), " have values of ", listed(say$variable(predictors)),
      " that no respondent has, so no one can stand in for them in that respect."
    )
  },
  advice = "A predictor in `response` must be known for respondents too.", warns = TRUE,
  footnote = function(say, rows) c("Many of those lost are unlike every respondent", rows, ".")
)

imputation_lacks <- function(say, outcomes, variable) {
  c("The imputation of ", listed(say$variable(outcomes)), " left out ", variable)
}

wordings$imputed_without_arm <- wording(
  function(say, outcomes, variable) {
    c(
      imputation_lacks(say, outcomes, "the arm"), " (", say$variable(variable),
      "), which pulls the estimate toward no effect."
    )
  },
  advice = "Impute again with the arm as a predictor, or use `response` on the observed data.",
  warns = TRUE,
  footnote = function(say, rows) "The imputation left out the arm, and so understates any effect."
)

wordings$imputed_without_clusters <- wording(
  function(say, outcomes, variable) {
    c(
      imputation_lacks(say, outcomes, "the clusters"), " (", say$variable(variable),
      ") as groups, so the interval may be too short."
    )
  },
  advice = "Use a multilevel method of mice, or `response` on the observed data.", warns = TRUE,
  footnote = function(say, rows) {
    "The imputation left out the clusters, which can shorten intervals."
  }
)

wordings$lost_without_weight <- wording(
  "Most of those without an outcome have a weight of zero or none, so they cannot be kept.",
  "Give everyone assigned their design weight, or leave out `weights` or `response`."
)

wordings$not_for_imputed <- wording(
  "This cannot be pooled over imputed data sets.",
  c(
    "Fit one set, or the observed data with `response`, and ask that fit. To compare blocks, use",
    "`by`."
  ),
  brief = "not for imputed data"
)
