# The words for effects on compliers; see method_topics.

not_for_compliers <- function(name) {
  paste(
    code(name), "does not apply to a complier effect, which is a difference in persons' outcomes.",
    "It applies to estimate_ate()."
  )
}

complier_effect_words <- function(fit, form) {
  if (form != "console") {
    return("complier effect on")
  }
  paste("complier effect of", fit$trial$labels$received, "on")
}

method_topics$compliers <- function(fit, form) {
  trial <- fit$trial
  if (is.null(trial$labels$received)) {
    return(NULL)
  }
  received <- quoted_labels(trial, trial$labels$received)
  switch(form,
    console = first_stage_words(fit),
    footnote = paste0(
      "The effect on compliers is the effect of assignment divided by its effect on ", received,
      ".", if (is_anderson_rubin(fit)) " Its interval and test are Anderson and Rubin's."
    ),
    report = paste0(
      "The effect on compliers divides the effect of assignment by its effect on ", received,
      if (is_anderson_rubin(fit)) {
        citing("anderson_rubin", paste(
          ". Its confidence interval inverts the test of Anderson and Rubin (1949), which holds",
          "even if that effect is weak, and its p-value is that of the effect of assignment"
        ))
      } else if (is.null(trial$labels$by)) {
        citing(
          "anderson_rubin",
          ", and has the confidence set of Anderson and Rubin (1949) beside its interval"
        )
      },
      ". It assumes that assignment affects the outcome only through taking part (the exclusion ",
      "restriction), and that it stops no one from taking part (monotonicity)."
    )
  )
}

set_words <- function(low, high, outside) {
  ends <- list(format_number(low), format_number(high))
  words <- ifelse(outside,
    paste("all below", ends[[1]], "or above", ends[[2]]), paste(ends[[1]], "to", ends[[2]])
  )
  ifelse(is.finite(low) | is.finite(high), words, "every value")
}

first_stage_words <- function(fit) {
  stage <- first_stage(fit)
  words <- sprintf(
    "First stage: %s (F = %s).", format_number(stage$estimate), format_number(stage$f.statistic)
  )
  names <- comparison_names(fit$trial)[estimated(fit)]
  if (is_anderson_rubin(fit)) {
    return(c(
      for_estimates(names, words),
      "The interval is the Anderson-Rubin set, and the p-value is that of the effect of assignment."
    ))
  }
  for_estimates(names, paste0(
    words, " Anderson-Rubin set: ", set_words(stage$ar.low, stage$ar.high, stage$ar.outside), "."
  ))
}
