# What a result says about the rows and columns that it left out. Results keep their notices.

# `about` names the estimate or the outcome, where a result has several.
notice <- function(kind, ..., warning = FALSE, about = "") {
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

shortened <- function(texts, most) {
  if (length(texts) <= most) {
    return(texts)
  }
  texts[most] <- paste0(texts[most], " (", length(texts) - most, " more like this.)")
  texts[seq_len(most)]
}

# Rows left out, by outcome, reason and arm. A row is counted under the first reason that applies.
count_dropped <- function(design, labels) {
  gap <- function(...) paste("missing", paste(c(...), collapse = " or "))
  unplaced <- rep(NA_character_, length(design$arm))
  for (name in c("subgroup", "block", "cluster", "treatment")) {
    keys <- design$keys[[name]]
    if (anyNA(keys)) unplaced[is.na(keys)] <- gap(design$ids[[name]]$label)
  }
  placed <- is.na(unplaced)
  arms <- c(design$arms$names, NA)
  dropped <- list(outcome = character(), reason = character(), arm = character(), rows = numeric())
  add <- function(outcome, reason, rows) {
    if (sum(rows) > 0) {
      arm <- design$arm[rows > 0]
      totals <- rowsum(rows[rows > 0], ifelse(is.na(arm), length(arms), arm))
      entry <- list(outcome, reason, arms[as.integer(rownames(totals))], totals)
      dropped <<- Map(function(old, new) c(old, rep_len(new, length(totals))), dropped, entry)
    }
  }
  for (measure in seq_along(design$counts)) {
    counts <- design$counts[[measure]]
    outcome <- labels$outcomes[measure]
    for (reason in unique(unplaced[!placed])) {
      rows <- counts$used + counts$weight + counts$outcome + counts$covariate
      add(outcome, reason, rows * (unplaced %in% reason))
    }
    add(outcome, gap(labels$weights), counts$weight * placed)
    add(outcome, gap(outcome, labels$received), counts$outcome * placed)
    add(outcome, "missing covariates", counts$covariate * placed)
    add(outcome, "zero weight", counts$zero_weight)
  }
  new_frame(dropped)
}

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
        counted(sum(dropped$rows[these]), "row"), " with ", reason,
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

lost_cluster_notices <- function(design, labels, incomplete) {
  if (is.null(labels$clusters) || length(design$dropped$rows) == 0) {
    return(NULL)
  }
  groups <- design$placed
  firsts <- groups[starts_run(design$unit[groups])]
  unlist(lapply(seq_along(design$counts), function(measure) {
    has <- function(fate) {
      design$unit[firsts] %in% design$unit[groups[design$counts[[measure]][[fate]][groups] > 0]]
    }
    name <- if (length(labels$outcomes) > 1) labels$outcomes[measure] else ""
    gone <- !has("used")
    by_covariates <- gone & has("covariate")
    c(
      if (any(by_covariates)) {
        notice(
          "covariate_clusters", warning = TRUE, about = name,
          "Missing values of ", listed(code(incomplete()), last = "or"), " removed ",
          whole_clusters(design, firsts[by_covariates]), ". That can undo the randomization. ",
          "To keep them, set `missing_covariates = \"impute\"`."
        )
      },
      if (any(gone & !by_covariates)) {
        notice(
          "outcome_clusters", about = name, "Missing outcomes or weights removed ",
          whole_clusters(design, firsts[gone & !by_covariates]), "."
        )
      }
    )
  }), recursive = FALSE)
}

whole_clusters <- function(design, groups) {
  counts <- tabulate(design$arm[groups], length(design$arms$names))
  paste0(
    counted(length(groups), "whole cluster"),
    if (length(counts) > 1) by_arm(counts[counts > 0], design$arms$names[counts > 0]), ": ",
    named("cluster", cluster_names(design, groups))
  )
}

lacking_arm_notices <- function(samples, labels) {
  unlist(Map(function(sample, name) {
    if (length(sample$lacking) > 0) {
      notice(
        "blocks", warning = TRUE, about = name, "Dropped ", named("block", sample$lacking), " of ",
        code(labels$blocks), ", where an arm has no rows. The estimate is for the other blocks."
      )
    }
  }, samples, sample_names(samples)), recursive = FALSE)
}
