# What a result says about the rows and columns that it left out. Results keep their notices.

# `about` names the estimate or the outcome, where a result has several.
notice <- function(kind, ..., warning = FALSE, about = "") {
  local_plain_numbers()
  list(list(kind = kind, text = paste0(...), warning = warning, about = about))
}

# Joins the notices that say the same about several estimates, and puts their names in the text.
merged_notices <- function(notices) {
  if (length(notices) == 0) {
    return(list())
  }
  texts <- pluck(notices, "text", "")
  subjects <- pluck(notices, "about", "")
  lapply(which(!duplicated(texts)), function(i) {
    text <- about(listed(unique(subjects[texts == texts[i]]), 4), texts[i])
    list(kind = notices[[i]]$kind, text = text, warning = notices[[i]]$warning)
  })
}

# One warning for each kind, so that a fit of many estimates does not flood the console.
signal_warnings <- function(notices) {
  notices <- notices[pluck(notices, "warning", NA)]
  kinds <- pluck(notices, "kind", "")
  for (kind in unique(kinds)) {
    warn(paste(shortened(pluck(notices[kinds == kind], "text", ""), 3), collapse = "\n"))
  }
}

warned <- function(result) {
  signal_warnings(result$notices)
  result
}

shortened <- function(texts, most) {
  if (length(texts) <= most) {
    return(texts)
  }
  texts[most] <- paste0(texts[most], " (", length(texts) - most, " more like this.)")
  texts[seq_len(most)]
}

# "For math:small, ..." where a fit has several estimates.
about <- function(name, text) if (nzchar(name)) paste0("For ", name, ": ", text) else text

none_dropped <- list(
  outcome = character(), reason = character(), arm = character(), rows = numeric()
)

# Rows left out, by outcome, reason and arm. A row is counted under the first reason that applies.
dropped_table <- function(losses, arms, labels) {
  dropped <- none_dropped
  gap <- function(...) paste("missing", paste(c(...), collapse = " or "))
  for (measure in which(lengths(losses) > 0)) {
    own <- losses[[measure]]
    outcome <- labels$outcomes[measure]
    reasons <- c(
      arm = gap(labels$treatment), cluster = gap(labels$clusters), block = gap(labels$blocks),
      subgroup = gap(labels$by), no_weight = gap(labels$weights, labels$exposure),
      no_outcome = gap(outcome, labels$received, labels$trials),
      no_covariate = "missing covariates",
      zero_weight = paste("zero", listed(last = "or", c(
        if (is.null(labels$exposure) || !is.null(labels$weights)) "weight", labels$exposure
      )))
    )
    dropped <- Map(c, dropped, list(
      rep(outcome, length(own$rows)), unname(reasons[unlist(own$reason)]),
      arms[match(own$arm + 1, seq_along(arms))], own$rows
    ))
  }
  new_frame(dropped)
}

# With `trials`, the counts are of the persons whom the rows stand for.
row_noun <- function(labels) if (is.null(labels$trials)) "row" else "person"

dropped_notices <- function(dropped, labels) {
  if (length(dropped$rows) == 0) {
    return(NULL)
  }
  unlist(lapply(unique(dropped$outcome), function(outcome) {
    own <- dropped$outcome %in% outcome
    reasons <- vapply(unique(dropped$reason[own]), function(reason) {
      these <- own & dropped$reason == reason
      known <- these & !is.na(dropped$arm) & nzchar(dropped$arm)
      paste0(
        counted(sum(dropped$rows[these]), row_noun(labels)), " with ", reason,
        if (any(known)) by_arm(dropped$rows[known], dropped$arm[known])
      )
    }, "")
    text <- paste0("Dropped ", paste(reasons, collapse = "; "), ".")
    notice("rows", text, about = if (length(labels$outcomes) > 1) outcome else "")
  }), recursive = FALSE)
}

by_arm <- function(counts, arms) {
  parts <- paste(counted(counts), "in arm", arms)
  if (length(parts) > 4) {
    parts <- c(parts[1:3], paste(counted(sum(counts[-(1:3)])), "in other arms"))
  }
  paste0(" (", listed(parts), ")")
}

lost_cluster_notices <- function(trial, losses, incomplete) {
  labels <- trial$labels
  if (is.null(labels$clusters)) {
    return(NULL)
  }
  unlist(lapply(which(lengths(losses) > 0), function(measure) {
    own <- losses[[measure]]
    name <- if (length(labels$outcomes) > 1) labels$outcomes[measure] else ""
    c(
      if (length(own$by_covariates) > 0) {
        notice(
          "covariate_clusters", warning = TRUE, about = name,
          "Missing values of ", listed(code(incomplete()), last = "or"), " removed ",
          whole_clusters(trial, own$by_covariates), ". That can undo the randomization. ",
          "To keep them, set `missing_covariates = \"impute\"`."
        )
      },
      if (length(own$by_outcomes) > 0) {
        notice(
          "outcome_clusters", about = name, "Missing outcomes or weights removed ",
          whole_clusters(trial, own$by_outcomes), "."
        )
      }
    )
  }), recursive = FALSE)
}

whole_clusters <- function(trial, units) {
  counts <- tabulate(trial$roster$arm[units + 1] + 1, length(trial$arms))
  paste0(
    counted(length(units), "whole cluster"),
    if (length(counts) > 1) by_arm(counts[counts > 0], trial$arms[counts > 0]), ": ",
    named("cluster", unit_names(trial, units))
  )
}

lacking_arm_notices <- function(trial) {
  lacking <- lapply(trial$comparisons, `[[`, "lacking")
  unlist(lapply(which(lengths(lacking) > 0), function(i) {
    notice(
      "blocks", warning = TRUE, about = comparison_names(trial)[i], "Dropped ",
      named("block", trial$blocks[lacking[[i]] + 1]), " of ", code(trial$labels$blocks),
      ", where an arm has no rows. The estimate is for the other blocks."
    )
  }), recursive = FALSE)
}

weights_cancel <- function(trial) {
  !is.null(trial$labels$weights) && all(pluck(trial$samples, "weights_cancel", FALSE))
}

cancelled_weights_notice <- function(trial) {
  if (weights_cancel(trial)) {
    notice(
      "cancelled", warning = TRUE, "The weights ", code(trial$labels$weights), " have no effect: ",
      "they are constant within each ", trial$estimand, ", and ",
      code(paste("estimand =", quoted(trial$estimand))), " makes every ", trial$estimand,
      " count equally. To use them, leave `estimand` out."
    )
  }
}

# The notices of a trial that was read without being fitted, and why any comparison is missing.
trial_notes <- function(trial) {
  reasons <- pluck(trial$comparisons, "reason", NA_character_)
  failed <- Map(about, comparison_names(trial), reasons)[!is.na(reasons)]
  c(pluck(trial$notices, "text", ""), unlist(failed, use.names = FALSE))
}
