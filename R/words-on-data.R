# The wordings of notices about how the data were read, and what was left out; see wording().

wordings$rows <- wording(in_appendix = FALSE, function(say, reasons, arms, rows, noun) {
  each <- vapply(unique(reasons), FUN.VALUE = "", function(reason) {
    known <- reasons == reason & !is.na(arms) & nzchar(arms)
    paste0(
      counted(sum(rows[reasons == reason]), noun), " with ", reason,
      if (any(known)) counts_by_arm(say, rows[known], arms[known])
    )
  })
  c("Dropped ", paste(each, collapse = "; "), ".")
})

counts_by_arm <- function(say, counts, arms) {
  parts <- paste(counted(counts), "in", say$arm(arms))
  if (length(parts) > 4) {
    parts <- c(parts[1:3], paste(counted(sum(counts[-(1:3)])), "in other arms"))
  }
  paste0(" (", listed(parts), ")")
}

# `lost` has the clusters' `names`, and their `counts` in the `arms` if the trial has several.
whole_clusters <- function(say, lost) {
  c(
    counted(length(lost$names), paste("whole", lost$noun %||% "cluster")),
    if (length(lost$arms) > 0) counts_by_arm(say, lost$counts, lost$arms), ": ",
    named(lost$noun %||% "cluster", lost$names)
  )
}

wordings$covariate_clusters <- wording(
  function(say, covariates, lost) {
    c(
      "Missing values of ", listed(say$variable(covariates), last = "or"), " removed ",
      whole_clusters(say, lost), ". That can undo the randomization."
    )
  },
  advice = "To keep them, leave `missing_covariates` out.", warns = TRUE,
  footnote = function(say, rows) {
    c("Missing covariates removed some whole ", say$noun("clusters"), rows, ".")
  }
)

wordings$outcome_clusters <- wording(function(say, lost) {
  c("Missing outcomes or weights removed ", whole_clusters(say, lost), ".")
})

wordings$blocks <- wording(
  function(say, blocks, variable) {
    c(
      "Dropped ", named("block", blocks), " of ", say$variable(variable), ", where an arm has no ",
      "rows. The estimate is for the other blocks."
    )
  },
  warns = TRUE,
  footnote = function(say, rows) lacking_blocks_words(say$noun("blocks"), rows)
)

lacking_blocks_words <- function(blocks, of = NULL) {
  paste0(capitalized(blocks), " that lack an arm are left out", of, ".")
}

wordings$cancelled <- wording(
  function(say, weights, estimand) {
    c(
      "The weights ", say$variable(weights), " have no effect: they are constant within each ",
      estimand, ", and ", say$advice("`estimand = ", quoted(estimand), "`") %||% "the analysis",
      " makes every ", estimand, " count equally."
    )
  },
  advice = "To use them, leave `estimand` out.", warns = TRUE
)

wordings$gaps_by_arm <- wording(
  function(say, covariates) {
    c(
      "The estimate is not adjusted for ", listed(say$variable(covariates), last = "or"),
      ", whose missing values depend on the arm. Dropping those rows, or marking them with an ",
      "indicator, would undo the randomization."
    )
  },
  warns = TRUE,
  footnote = function(say, rows) {
    c("A covariate whose missing values depend on the arm was left out", rows, ".")
  }
)

wordings$imputed <- wording(in_appendix = FALSE, function(say, covariates) {
  c(
    "Imputed missing values of ", listed(say$variable(covariates)),
    ": a number gets its mean and an indicator, a category a level of its own."
  )
})

# Which arm is the control.

taken_as_control <- function(say, arm, variable) {
  c(quoted(arm), " was taken as the control arm of ", say$variable(variable))
}

wordings$first_level <- wording(
  function(say, arm, variable) {
    c(taken_as_control(say, arm, variable), " because it is the first level.")
  },
  advice = "Set `control` for another."
)

wordings$doubtful_control <- wording(
  function(say, arm, variable, likelier) {
    c(
      taken_as_control(say, arm, variable), ", although it ",
      if (length(likelier) > 0) c("has the ", named("arm", likelier)) else "reads as treated", "."
    )
  },
  advice = "Set `control` to say which is meant.", warns = TRUE
)

wordings$control_column <- wording(
  function(say, arm, variable) {
    c(
      "The rows where ", say$variable(variable), " is ", arm, " were taken as the control arm, ",
      "although its name suggests that they are the treated."
    )
  },
  advice = "Set `control` to say which is meant.", warns = TRUE
)

# Values that may not mean what they were taken for.

wordings$unanswered <- wording(function(say, variable, words, rows) {
  shown <- ifelse(nzchar(words), quoted(words), "blank")
  c(
    say$variable(variable), " is ", listed(shown, last = "or"),
    " in ", counted(rows, "row"), ", which ", if (rows == 1) "counts" else "count", " as missing."
  )
})

wordings$separated <- wording(
  function(say, higher) {
    c(
      "Every treated person's outcome is ", if (higher) "higher" else "lower", " than every ",
      "control's, so the ranks show no variance and give no interval."
    )
  },
  advice = "For a test, see randomization_test().", advises_test = TRUE
)

wordings$yes_is_one <- wording(function(say, variable, yes, no) {
  c(say$variable(variable), " was read as 1 for ", quoted(yes), " and 0 for ", quoted(no), ".")
})

wordings$spaces <- wording(function(say, variable, values) {
  c(
    "Values of ", say$variable(variable), " that differ only in spaces were taken as the same: ",
    listed(quoted(with_spaces_shown(values)), 6), "."
  )
})

# A code is suspect by its `labels`, or else by its distance from the range of the `others`.
wordings$codes <- wording(warns = TRUE, function(say, variable, values, rows, labels = NULL,
                                                 others = NULL) {
  shown <- paste0(as_text(values), if (!is.null(labels)) paste0(" (", quoted(labels), ")"))
  typed <- toString(if (is.character(values)) quoted(values) else as_text(values))
  if (length(values) > 1) typed <- paste0("c(", typed, ")")
  range <- if (!is.null(others)) paste(unique(as_text(signif(others, 4))), collapse = " to ")
  c(
    say$variable(variable), " is ", listed(shown, last = "or"), " in ", counted(rows, "row"),
    sprintf(", far from its other values (%s)", range), ", and that was taken as real.",
    say$advice(
      " If it stands for no answer, set it to NA, as in ",
      code(sprintf("replace(%s, %s %%in%% %s, NA)", variable, variable, typed)), "."
    )
  )
})

wordings$reversed <- wording(warns = TRUE, function(say, variable, yes, no) {
  test <- if (length(yes) == 1) paste("==", yes) else paste("<", no)
  c(
    say$variable(variable), " is ", listed(as_text(yes), last = "or"), " for yes and ", as_text(no),
    " for no, so a higher value means no and the sign is reversed.",
    say$advice(" For the share of yes, write ", code(paste(variable, test)), ".")
  )
})

wordings$labelled_slope <- wording(warns = TRUE, function(say, variable, labels) {
  c(
    "The covariate ", say$variable(variable), " has a label for each value (",
    listed(quoted(labels), 3), "), but was taken as a number with one slope.",
    say$advice(
      " Write `factor(", variable, ")` for categories, or `as.numeric(", variable,
      ")` to confirm the slope."
    )
  )
})

wordings$digits <- wording(
  function(say, variable, levels) {
    c(
      "The covariate ", say$variable(variable), " holds digits as text, and was taken as ", levels,
      " categories."
    )
  },
  advice = "Write factor() around it to confirm that, or as.numeric() for a slope.", warns = TRUE
)

wordings$successes <- wording(warns = TRUE, function(say, outcomes, total) {
  c(
    listed(say$variable(outcomes)), " were taken as two outcomes, not as successes and failures.",
    say$advice(
      " For a proportion, give ", code(outcomes[1]), " alone as the outcome, with ",
      code(paste("trials =", total)), "."
    )
  )
})

wordings$long_ids <- wording(
  function(say, variable) {
    c(
      say$variable(variable), " has ids too long for R's numbers to keep every digit, so ",
      "different ids may have become one."
    )
  },
  advice = "Read the column as text.", warns = TRUE
)

wordings$lookalike <- wording(warns = TRUE, function(say, variable, values, joined) {
  c(
    say$variable(variable), " has values that differ only in letter case or spaces: ",
    listed(quoted(with_spaces_shown(values)), 6), ". They were ",
    if (joined) "taken as the same arm" else "kept apart",
    if (!joined) {
      say$advice("; if they are the same, clean them with tolower() and stringr::str_squish()")
    }, "."
  )
})

wordings$marker <- wording(
  function(say, variable, values) {
    c(say$variable(variable), " has the ", named("value", values), ", taken as real.")
  },
  advice = "If that marks a missing value, add it to `na.strings` and read the file again.",
  warns = TRUE
)

wordings$accents <- wording(warns = TRUE, function(say, variable, values) {
  c(
    say$variable(variable), " writes the accents of ", listed(quoted(values)), " in two ways that ",
    "look alike. They were kept apart", say$advice("; stringi::stri_trans_nfc() joins them"), "."
  )
})

wordings$broken <- wording(warns = TRUE, function(say, variable, values, intact) {
  c(
    say$variable(variable), " has ", listed(quoted(values), 3), ", which may be ",
    listed(quoted(intact), 3), " with a broken character. They were kept apart",
    say$advice("; read each file again with its own `fileEncoding`, or correct them"), "."
  )
})
