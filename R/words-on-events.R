# The words for times to an event and for ordered outcomes; see wording() and method_topics.

# `measure` says what is estimated, in each form, with the horizon in place of %s.
# `scores` says what a randomization test holds fixed.
pseudo_wordings <- list(
  hazard = list(scores = "log-rank scores", measure = list(
    console = paste(
      "the marginal hazard ratio, from Cox's model with treatment alone. If the hazards are not",
      "proportional, it is an average that depends on follow-up; see `horizon` for other measures"
    ),
    footnote = "the marginal hazard ratio, from Cox's model with treatment alone",
    report = paste(
      "the marginal hazard ratio, from Cox's model with treatment alone and Efron's method for",
      "ties. If the hazards are not proportional, it is an average that depends on follow-up"
    )
  )),
  cumulative_risk = list(
    scores = "persons' influence on the Kaplan-Meier risk",
    measure = list(console = "the Kaplan-Meier risk of the event by time %s")
  ),
  mean_time = list(
    scores = "persons' influence on the restricted mean time",
    measure = list(console = paste(
      "the restricted mean time free of the event up to time %s, which is the area under the",
      "Kaplan-Meier curve"
    ))
  ),
  time_lost = list(scores = "persons' influence on the time lost"),
  rank = list(scores = "ranks", measure = list(console = paste(
    "the win difference, which is the chance that a treated person's outcome is higher than a",
    "control's, less the chance that it is lower. A higher outcome counts as a win"
  )))
)

# The measures where events compete.
cause_wordings <- list(
  hazard = list(console = paste(
    "each cause's own hazard ratio, from Cox's model with treatment alone, in which the other",
    "causes end the time at risk. It does not say how the cause's risk changes"
  )),
  cumulative_risk = list(
    console = "each cause's cumulative incidence by time %s (Aalen-Johansen), as the others compete"
  ),
  time_lost = list(console = paste(
    "the mean time lost to each cause up to time %s, which is the area under its cumulative",
    "incidence (Aalen-Johansen)"
  ))
)

method_topics$measure <- function(fit, form) {
  if (!is_pseudo(fit)) {
    return(NULL)
  }
  pseudo <- fit$trial$pseudo
  competing <- !is.null(pseudo$censoring)
  forms <- if (competing) cause_wordings[[pseudo$kind]] else pseudo_wordings[[pseudo$kind]]$measure
  measure <- sub("%s", horizon_words(pseudo$horizon %||% 0), forms[[form]] %||% forms$console)
  measure <- paste0(
    measure, order_words(pseudo$categories), ".",
    if (competing) {
      paste0(" Those with the status ", listed(quoted(pseudo$censoring)), " are censored.")
    }
  )
  switch(form,
    console = c(arm_lines(fit), paste("Measure:", measure)),
    footnote = paste("The arms are compared by", measure),
    report = c(
      paste("The arms are compared by", measure),
      paste(
        "Each person's outcome was replaced by a pseudo-outcome that carries their influence on",
        "that estimate, and these were analysed as below."
      ),
      if (is_ratio(fit)) "The test and the interval of a ratio are made on the log scale.",
      if (pseudo$kind != "rank") "Censoring is assumed to be unrelated to the outcome in each arm."
    )
  )
}

# The one refusal of everything that needs persons' own outcomes. `what` ends in "is" or "are".
not_a_mean <- function(fit, what) {
  paste0(
    what, " for effects on a mean, and this fit is of a ", effect_name(fit), ". To compare ",
    "groups or blocks, use `by`; for another method, update(). For the rest, fit ",
    if (fit$trial$pseudo$kind == "rank") {
      "the outcome as a number, or the share above a cut-off."
    } else {
      "whether each person had the event."
    }
  )
}

pseudo_notes <- c(
  blocks = "Except for any counts, the summaries weight the blocks as the estimate does.",
  horizon = "Events and person-time are counted up to the horizon."
)

horizon_words <- function(time) as_text(signif(time, 6))

order_words <- function(categories) {
  orders <- unique(vapply(categories, function(levels) {
    if (length(levels) > 7) levels <- c(levels[1:3], "...", utils::tail(levels, 3))
    paste(levels, collapse = " < ")
  }, ""))
  if (length(orders) > 0) paste0(": ", paste(orders, collapse = "; "))
}

most_arm_lines <- 4

# Under the table of estimates: the wins, or the arms' own figures. summary() has those of many.
arm_lines <- function(fit) {
  kind <- fit$trial$pseudo$kind
  shown <- if (kind == "hazard") formed(fit$trial) else estimated(fit)
  if (length(shown) > 0 && (kind == "rank" || length(shown) <= most_arm_lines)) {
    for_estimates(comparison_names(fit$trial)[shown], vapply(shown, function(i) {
      if (kind == "rank") win_line(fit$details[[i]]$wins, fit$alpha) else events_line(fit, i)
    }, ""))
  }
}

win_line <- function(wins, alpha) {
  with_limits <- function(values) {
    shown <- vapply(values, format_number, "")
    paste0(shown[1], if (!anyNA(values)) {
      sprintf(" (%s %s to %s)", level_words(alpha), shown[2], shown[3])
    })
  }
  sprintf(
    "Win probability: %s. Win odds: %s.", with_limits(wins$probability), with_limits(wins$odds)
  )
}

events_line <- function(fit, index) {
  trial <- fit$trial
  comparison <- trial$comparisons[[index]]
  versus <- function(values) paste(rev(values), collapse = " vs ")
  events <- versus(paste(counted(comparison$events), "of", counted(comparison$persons)))
  if (trial$pseudo$kind == "hazard") {
    return(paste0("Events: ", events, " persons."))
  }
  name <- c(cumulative_risk = "risk", mean_time = "mean time", time_lost = "time lost")
  name <- name[[comparison$kind]]
  sprintf(
    "%s: %s. Events by the horizon: %s persons.",
    capitalized(paste0(if (is_adjusted(trial)) "adjusted ", name)),
    versus(format_number(fit$details[[index]]$arm_means, 4)), events
  )
}

wordings$few_at_risk <- wording(
  function(say, arms, persons) {
    c(
      "This interval may be too short: few are still at risk at the horizon (",
      listed(paste(counted(persons), "in", say$arm(arms))), ")."
    )
  },
  advice = "An earlier `horizon` rests on more persons.",
  footnote = too_short("few are still at risk at the horizon.")
)

wordings$curve_at_zero <- wording(
  function(say, arms) {
    c(
      "This interval may be too short: the curve has reached 0 by the horizon in ",
      listed(say$arm(arms)), ", so the risk there is 1 and adds nothing to the standard error."
    )
  },
  advice = "Use an earlier `horizon`, or `measure = \"time\"`.",
  footnote = too_short("a curve reaches 0 by the horizon.")
)

wordings$unequal_censoring <- wording(
  function(say, arms, means, time) {
    c(
      "Censoring differs between the arms. Up to time ", format_number(time), ", and had no one ",
      "had the event, mean follow-up would be ",
      listed(paste(format_number(means), "in", say$arm(arms))),
      ". The estimate assumes that those censored were at the same risk as the rest of their arm."
    )
  },
  advice = "Check why follow-up ended.",
  footnote = function(say, rows) {
    c("Censoring differs between the arms", rows, ", and is assumed to be independent.")
  }
)

wordings$wins_range <- wording(
  c(
    "This interval may mislead: a limit lies outside -1 to 1, since the t interval does not know ",
    "the range. The win probability's limits are cut at 0 and 1."
  ),
  advice = "See randomization_test().", advises_test = TRUE,
  footnote = function(say, rows) c("A confidence limit", rows, " lies outside -1 to 1.")
)

wordings$pooled_scores <- wording(function(say, outcome_kind, effect, logged) {
  c(
    "The test compares ", pseudo_wordings[[outcome_kind]]$scores, ", taken from all arms together ",
    "so that they do not depend on the assignment. The null hypothesis is that treatment changes ",
    "no one's ", if (outcome_kind == "rank") "outcome" else "time or censoring", ", so there is ",
    "no interval.", say$advice(" The estimate is the fit's ", if (logged) "log ", effect, ".")
  )
})

wordings$pairwise_measure <- wording(function(say, effect) {
  c(
    "A ", effect, " belongs to a pair of arms. A contrast of two arms compares them directly, so ",
    "it need not agree with their two effects against the control. A wider contrast combines the ",
    "effects against the control."
  )
})

# Reasons for having no estimate.

wordings$horizon_past_follow_up <- wording(
  "The horizon lies past an arm's last time, so that arm's curve is not known there.",
  "Use an earlier `horizon`.",
  brief = "the horizon is past follow-up"
)

wordings$short_follow_up <- wording(function(say, horizon, arms, times) {
  c(
    "The horizon, ", horizon_words(horizon), ", lies past the end of follow-up (",
    listed(paste(horizon_words(times), "in", say$arm(arms))), "), so the curve is not known there.",
    say$advice(" Use an earlier `horizon`, in the unit of the times.")
  )
})

use_a_horizon <- "Give a `horizon` for the difference in risks. randomization_test() still applies."

wordings$no_hazard <- wording(advice = use_a_horizon, function(say, arms) {
  c(
    "There are no events in ", listed(say$arm(arms), last = "or"), ", so the hazard ratio is ",
    if (length(arms) == 1) "0 or infinite." else "undefined."
  )
})

wordings$events_do_not_overlap <- wording(
  c(
    "All the events in one arm come after the other arm's last time, so the hazard ratio is 0 or ",
    "infinite."
  ),
  use_a_horizon,
  brief = "the arms' events do not overlap"
)

wordings$too_many_arms <- wording(
  "A time to an event or a win difference takes at most 20 arms, since each pair is compared.",
  "Check the treatment column, or take some arms at a time with `subset`."
)

wordings$shares_need_blocks <- wording(
  c(
    "Some blocks lack one of these arms, and the fit made each pair's curves or ranks in all the ",
    "blocks that hold that pair."
  ),
  "Refit with a `subset` of the blocks that hold all these arms.",
  brief = "some blocks lack an arm"
)

wordings$shares_need_model <- wording(
  "The fit's curves or ranks were weighted for its own model, and this needs another.",
  "Refit with update(), leaving `model` at its default.",
  brief = "needs a refit with this model"
)

wordings$needs_means <- wording(
  "This applies to effects on a mean, and not to a time to an event or a win difference.",
  brief = "for means only"
)
