# Brings a fit that an earlier release saved up to the current format, once, on entry. What can be
# worked out is filled in. What cannot is named in its trial's `lacks`, which only lacks() reads.

# A change to what a released fit holds needs a new version, and a migration here.
format_version <- 4L

check_format <- function(result) {
  if (!isTRUE(result$format_version <= format_version)) {
    abort("This result was saved by a newer version of designate. Update the package to use it.")
  }
}

migrate_fit <- function(fit) {
  check_format(fit)
  if (fit$format_version == format_version) {
    return(fit)
  }
  if (fit$format_version == 1) fit <- from_format_1(fit)
  if (fit$format_version <= 2) fit <- from_format_2(fit)
  fit <- from_format_3(fit)
  fit$format_version <- format_version
  for (fault in names(earlier_faults)) {
    if (lacks(fit, fault)) {
      warn(
        "This fit was saved by a release that ", earlier_faults[[fault]],
        ". Its numbers are shown as they were: refit it with update()."
      )
    }
  }
  fit
}

earlier_faults <- c(
  block_weights = "weighted each block by two arms alone, which can be wrong with several arms",
  centring = paste(
    "centred the covariates wrongly for its model or estimand, which biases a ratio or an estimate",
    "with slopes by arm"
  )
)

# What an answer cannot be given without.
refit_needs <- c(
  outcome_range = "the outcome's range, which a ratio needs",
  other_arms = "what a direct comparison of its treatment arms needs",
  assigned_clusters = "the list of all the clusters assigned",
  arm_spreads = "each arm's own spread",
  weight_spread = "the weights' spread, which its ICC needs",
  whole_sample = "its whole sample's clusters",
  whole_sample_sd = "the whole sample's standard deviation",
  index_on_all_arms = "its index standardized on all the arms, which a randomization test needs"
)

# What a refit would improve in an answer that can still be given.
refit_gains <- c(
  whole_sample = "count its whole sample",
  first_levels = "see each factor's first level and leave out imputed values",
  attrition = "correct its attrition for weights and covariates, and its ICC",
  arm_covariance = "correct the covariance between its arms' estimates"
)

# Whether a fit, or a trial, lacks any of the things named above, or its "person_samples".
lacks <- function(x, what) any(what %in% (x[["trial"]] %||% x)[["lacks"]])

check_kept <- function(fit, what) {
  if (lacks(fit, what)) {
    abort(
      "This fit was saved by an earlier release, and lacks ", refit_needs[[what]],
      ". Refit it with update()."
    )
  }
}

refit_note <- function(x, what) {
  if (lacks(x, what)) {
    paste0(
      "This fit was saved by an earlier release. To ", refit_gains[[what]],
      ", refit it with update()."
    )
  }
}

follow_up_note <- function(trial) {
  if (lacks(trial, "person_samples")) {
    paste(
      "This fit was saved by an earlier release, so its baseline is weighted by follow-up, which",
      "comes after assignment. Refit it with update()."
    )
  }
}

# Format 3 had the arms' counts in its record, and a headcount in place of its flow.
from_format_3 <- function(fit) {
  fit$options <- first_edition(fit$options)
  fit$record <- new_record(fit$trial, fit$options$scale)
  fit$arms <- new_arms(fit$trial, fit$record, fit$details)
  fit$flow <- new_flow(fit$trial, fit$headcount)
  fit$headcount <- NULL
  fit
}

# Version 2 changed the default methods. What is derived from an earlier fit keeps the old ones,
# which the engine calls the first edition.
first_edition <- function(options) replace(options, "edition", 1L)

# A fit's call, with the defaults of its own release written out where they change what is read.
original_call <- function(fit) {
  call <- fit$call
  if (!is.null(fit$options$edition)) {
    call$missing_covariates <- call$missing_covariates %||% "drop"
    call$formula <- standardized_on_control(call$formula)
  }
  call
}

standardized_on_control <- function(expr) {
  if (is_call_to(expr, "outcome_index")) {
    expr$standardize <- expr$standardize %||% "control"
  } else if (is.call(expr)) {
    expr <- as.call(lapply(expr, standardized_on_control))
  }
  expr
}

# Format 2 also has no `unit` or `calendar` among its column labels, and no list of the `imputed`
# covariates. Those are optional, so its times are shown as plain numbers, as they were.
from_format_2 <- function(fit) {
  trial <- fit$trial
  adjusted <- length(trial$covariates) > 0
  several <- length(trial$arms) > 2
  restricted <- fit$options$model == "restricted"
  centred_wrongly <- restricted && (several || !is.null(trial$labels$blocks)) ||
    several && trial$estimand == "block"
  uses_centre <- fit$options$scale != "difference" || fit$options$slopes == "arm"
  lacking <- c(
    centring = adjusted && centred_wrongly && uses_centre, arm_covariance = restricted && several,
    person_samples = adjusted && !is.null(trial$labels$exposure),
    index_on_all_arms = !is.null(fit$indices)
  )
  upgraded <- function(trial) {
    trial$lacks <- c(trial$lacks, names(which(lacking)))
    if (!is.null(trial$indices)) {
      trial$indices[c("standardize", "mean", "sd")] <-
        c(list("control"), trial$indices[c("control_mean", "control_sd")])
    }
    trial$dropped$cause <- earlier_causes(trial$dropped, trial$labels)
    trial$notices <- earlier_notices(trial$notices)
    with_outcome_kinds(trial)
  }
  fit$trial <- upgraded(trial)
  if (!is.null(fit$whole)) fit$whole$trial <- upgraded(fit$whole$trial)
  fit$indices <- fit$trial$indices
  fit$notices <- earlier_notices(fit$notices)
  fit$details <- lapply(fit$details, c, list(largest_weight = NA_real_, fewest_events = NA_real_))
  fit
}

# Earlier releases kept only the words for why rows were left out.
earlier_causes <- function(dropped, labels) {
  vapply(seq_len(nrow(dropped)), FUN.VALUE = "", function(i) {
    reasons <- loss_reasons(labels, dropped$outcome[i])
    names(reasons)[match(dropped$reason[i], reasons)]
  })
}

# Their notices keep their text. The kind of an index's notice had the index's name after it.
earlier_notices <- function(notices) {
  lapply(notices, function(notice) replace(notice, "kind", sub(" .*", "", notice$kind)))
}

# Format 1 kept each comparison's two arms alone. Each becomes a sample of its own, so every number
# stays as it was. Of the whole sample of some subgroups, it kept only the estimates.
from_format_1 <- function(fit) {
  old <- fit$trial$samples
  usable <- which(lengths(lapply(old, `[[`, "moments")) > 0)
  trial <- fit$trial
  trial$nest <- FALSE
  trial$arms <- c(trial$control, unique(pluck(old, "arm", "")))
  trial[c("roster", "clusters", "blocks", "keys")] <- format_1_roster(old[usable], trial)
  trial$samples <- lapply(old, format_1_sample, trial)
  trial$comparisons <- Map(format_1_comparison, old, seq_along(old), list(trial))
  trial$keys <- NULL
  trial$headcount <- format_1_headcount(old[usable])
  trial$lacks <- format_1_lacks(fit, trial)
  fit$trial <- trial
  fit$headcount <- format_1_headcount(old[estimated(fit)])
  fit$options$scale <- "difference"
  fit$details <- Map(function(detail, recomputed) {
    spreads <- intersect(c("raw_means", "raw_sds", "control_sd", "pooled_sd"), names(recomputed))
    replace(detail, spreads, recomputed[spreads])
  }, fit$details, estimate_trial(trial, first_edition(fit$options), fit$alpha)$details)
  fit
}

format_1_lacks <- function(fit, trial) {
  labels <- trial$labels
  weighted <- !is.null(labels$weights)
  by_weight <- !is.null(labels$blocks) && fit$options$model != "restricted" &&
    trial$estimand != "block"
  names(which(c(
    outcome_range = TRUE, other_arms = TRUE, assigned_clusters = TRUE, arm_spreads = TRUE,
    block_weights = length(trial$arms) > 2 && (by_weight || fit$options$bound),
    weight_spread = weighted,
    attrition = weighted || "missing covariates" %in% trial$dropped$reason,
    whole_sample = !is.null(fit$overall), whole_sample_sd = !is.null(fit$overall),
    first_levels = !identical(trial$covariates, labels$covariates)
  )))
}

format_1_roster <- function(samples, trial) {
  gather <- function(get) do.call(c, lapply(samples, get))
  keys <- gather(function(s) s$cluster_keys)
  firsts <- match(sort(unique(keys)), keys)
  blocks <- gather(function(s) rep(s$blocks, s$moments$clusters_per_block))[firsts]
  arms <- gather(function(s) s$treated * arm_code(trial, s$arm))[firsts]
  list(
    list(per_block = tabulate(match(blocks, unique(blocks))), arm = as.integer(arms)),
    gather(function(s) s$clusters)[firsts], unique(blocks), keys[firsts]
  )
}

format_1_sample <- function(old, trial) {
  old$moments <- old$moments %||% list(
    clusters_per_block = integer(), covariates = 0, origin = 0, means = list(numeric()),
    within = list()
  )
  parts <- seq_along(old$moments$within)
  roster <- lapply(old$roster, `[`, old$roster$assigned > 0)
  list(
    moments = old$moments, units = match(old$cluster_keys, trial$keys) - 1L,
    part_arm = integer(length(parts)), part_block = match(old$blocks[parts], trial$blocks) - 1L,
    estimand = trial$estimand, low = NA_real_, high = NA_real_, binary = FALSE,
    events = numeric(), exposures = numeric(),
    losses = if (length(roster) > 0) list(
      per_block = tabulate(roster$block + 1), arm = roster$treated * arm_code(trial, old$arm),
      assigned = roster$assigned, lost = roster$lost, left_out = 0 * roster$lost
    )
  )
}

format_1_comparison <- function(old, sample, trial) {
  comparison <- list(
    outcome = old$outcome, arm = old$arm, subgroup = old$subgroup, measure = old$measure + 1L,
    sample = sample, reason = old$reason
  )
  if (is.null(old$moments)) {
    return(comparison)
  }
  sizes <- old$moments$size
  c(comparison, list(
    blocks = match(old$blocks, trial$blocks) - 1L, clusters = tabulate(old$treated + 1, 2),
    persons = c(sum(sizes[!old$treated]), sum(sizes[old$treated]))
  ))
}

format_1_headcount <- function(samples) {
  counts <- lapply(split(samples, pluck(samples, "measure", 0L)), function(own) {
    gather <- function(get) unlist(lapply(own, get), use.names = FALSE)
    list(
      nobs = sum(gather(function(s) s$moments$size)[!duplicated(gather(function(s) s$groups))]),
      n_clusters = length(unique(gather(function(s) s$cluster_keys))),
      n_blocks = length(unique(gather(function(s) s$blocks)))
    )
  })
  headcount(list(headcount = counts[[which.max(pluck(counts, "nobs", 0))]]))
}
