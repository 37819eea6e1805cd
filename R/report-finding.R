# What a report says in plain sentences.

most_findings <- 3

# A sentence for the first outcome, and for the others too if the estimates are few.
finding_sentences <- function(fit) {
  table <- fit_numbers(fit, 1, "control")
  table <- table[is.na(table$by), ]
  outcomes <- unique(table$outcome)
  main <- variable_words(fit$trial, family_of(fit)$main_outcome(fit$trial))
  shown <- if (nrow(table) <= most_findings) union(main, outcomes) else main
  c(
    vapply(shown, function(outcome) finding_sentence(table[table$outcome == outcome, ], fit), ""),
    if (length(shown) < length(outcomes)) {
      paste0("The table has the other ", tolower(family_of(fit)$outcome_noun), "s.")
    }
  )
}

finding_sentence <- function(rows, fit) {
  outcome <- in_quotes(rows$outcome[1])
  rows <- rows[!is.na(if (is_ratio(fit)) rows$ratio else rows$estimate), ]
  if (nrow(rows) == 0) {
    return(paste0("The effect on ", outcome, " could not be estimated."))
  }
  family_of(fit)$finding(rows, fit)
}

mean_finding <- function(rows, fit) {
  subject <- finding_subject(fit, rows$arm_summary[1], in_quotes(rows$outcome[1]))
  lead <- c(family_of(fit)$among, if (is_adjusted(fit$trial)) "after adjustment for covariates")
  figures <- effect_figures(rows)
  size <- if (is_ratio(fit)) figures$estimate else difference_figures(abs(rows$estimate), rows)
  same <- !is_ratio(fit) & size == difference_figures(numeric(nrow(rows)), rows)
  change <- ifelse(same, "about the same", paste0(size, change_words(rows, fit)))
  arm <- family_of(fit)$arm_noun
  change <- paste(change, "in the", rows$term, arm)
  control <- paste(" the", rows$control[1], arm)
  interval <- true_minus(interval_words(
    figures, fit$alpha, ifelse(same | !is_ratio(fit) & rows$estimate < 0, " for the difference", "")
  ))
  capitalized(if (nrow(rows) > 1) {
    paste0(
      toString(c(lead, paste0("compared with", control), subject)), " ",
      listed(paste0(change, " (", interval, ")"), 8), "."
    )
  } else {
    paste0(
      toString(c(lead, subject)), " ", change, if (is_ratio(fit) || same) " as in" else " than in",
      control, " (", paste(c(interval, evidence_words(rows, fit)), collapse = "; "), ").",
      if (isTRUE(rows$p.value >= fit$alpha)) " The data are also compatible with no effect."
    )
  })
}

finding_subject <- function(fit, form, outcome) {
  odds <- fit$options$scale == "odds_ratio"
  horizon <- family_of(fit)$horizon
  paste(c(
    "the", if (odds) "odds of" else family_of(fit)$subject %||% switch(form,
      share = "percentage with", rate = "rate of", follow_up = "hazard of", risk = "risk of",
      mean_time = "mean time free of", "mean of"
    ),
    outcome, if (!is.null(horizon)) paste("by time", horizon_words(horizon)),
    if (odds) "were" else "was"
  ), collapse = " ")
}

win_sentence <- function(rows, fit) {
  texts <- true_minus(effect_texts(rows, list(fit), FALSE, FALSE, TRUE))
  capitalized(paste0(
    if (is_adjusted(fit$trial)) "after adjustment for covariates, ",
    "the win difference for ", in_quotes(rows$outcome[1]), ", against the ", rows$control[1],
    " arm, was ", listed(paste(texts, "in the", rows$term, "arm"), 8), ". It is the chance that ",
    "someone in that arm has a higher outcome than a control, less the chance of a lower one."
  ))
}

# The same for a table of effects, such as contrasts, whose rows have no two arms to speak of.
effects_sentences <- function(fit) {
  table <- fit_numbers(fit, 1, "control")
  texts <- true_minus(effect_texts(table, list(fit), FALSE, TRUE, TRUE))
  texts <- paste(first_known(texts, "not estimable"), "for", in_quotes(table$term))
  shown <- table$outcome == table$outcome[1]
  on <- paste0(
    if (!is.na(fit$record$outcome[1])) paste(" on", in_quotes(table$outcome[1])),
    if (table$is_ratio[1]) paste0(", on the scale of the ", table$ratio_name[1], ",")
  )
  lead <- if (is_adjusted(fit$trial)) "after adjustment for covariates, "
  orders <- factorial_orders(fit)
  said <- function(rows, subject) {
    if (any(rows)) capitalized(paste0(subject, " was ", listed(texts[rows], 8), "."))
  }
  c(
    said(shown & orders == 0, paste0(lead, "the estimated effect", on)),
    said(shown & orders == 1, paste0(lead, "the main effect", on)),
    said(shown & orders > 1, paste0("the interaction", if (is_ratio(fit)) ", a ratio of ratios,")),
    if (any(table$p.value[shown & orders > 1] < fit$alpha, na.rm = TRUE)) {
      "Since there is evidence of an interaction, read the main effects with each arm's own effect."
    },
    if (!all(shown)) "The table has the other outcomes."
  )
}

change_words <- function(rows, fit) {
  if (is_ratio(fit)) {
    return(" times as high")
  }
  units <- switch(rows$arm_summary[1],
    share = ,
    risk = " percentage points",
    rate = paste(" per", time_words(fit, display_units(rows)[1]))
  )
  paste0(units, ifelse(rows$estimate < 0, " lower", " higher"))
}

evidence_words <- function(row, fit) {
  true_minus(c(
    if (!is.na(row$p.value)) p_words(row$p.value),
    if (!is.na(row$adj.p.value)) paste("adjusted", p_words(row$adj.p.value)),
    if (!is_ratio(fit) && is.finite(row$effect_size)) {
      size <- unitless_figures(row$effect_size, row, "effect_size")
      paste("effect size", size, "standard deviations")
    }
  ))
}

sample_sentence <- function(fit) {
  trial <- fit$trial
  # An undefined ratio counts no one, although its table does.
  counts <- (differences_beside(fit) %||% fit)$flow
  if (counts$nobs == 0) {
    return(NULL)
  }
  paste0(
    "The analysis used ", if (length(trial$labels$outcomes) > 1) "up to ",
    family_of(fit)$persons_words(trial, counts$nobs),
    if (has_clusters(trial)) paste(" in", tally_words(trial, counts$n_clusters, "clusters")),
    if (!is.null(trial$labels$blocks)) {
      paste(", assigned within", tally_words(trial, counts$n_blocks, "blocks"))
    }, "."
  )
}

interaction_sentences <- function(table, alpha) {
  tests <- unique(table[!is.na(table$interaction.p.value), c(
    "outcome", "term", "by", "model", "interaction.p.value"
  )])
  if (nrow(tests) == 0) {
    return("The subgroups have too few clusters for a test of whether their effects differ.")
  }
  varying <- c("outcome", "term", "model")
  varying <- varying[vapply(table[varying], function(x) any(x != x[1]), NA)]
  words <- paste0(in_quotes(tests$by), " (", do.call(paste, c(
    unname(tests[varying]), list(p_words(tests$interaction.p.value)), sep = "; "
  )), ")")
  differs <- tests$interaction.p.value < alpha
  c(
    if (any(differs)) {
      paste0("There is evidence that the effect differs by ", listed(words[differs], 6), ".")
    },
    if (!all(differs)) {
      paste0(
        "There is no clear evidence that the effect differs by ", listed(words[!differs], 6, "or"),
        "."
      )
    },
    if (nrow(tests) > 1) {
      paste0("These ", counted(nrow(tests)), " tests are not adjusted for their number.")
    }
  )
}
