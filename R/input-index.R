# An outcome made of standardized parts, as in outcome_index(a, -b) ~ arm. The parts are read once
# on their own, and the index is then an ordinary expression that any source can evaluate.

index_options <- list(method = c("mean", "inverse_covariance"), standardize = c("all", "control"))

is_index <- function(expr) is_syntax(expr, "outcome_index")

# The call with its parts written by name, and its options by value.
plain_index <- function(call, env, columns) {
  call[[1]] <- quote(outcome_index)
  given <- intersect(names(index_options), names(call))
  plain <- with_columns_spliced(replace(call, given, NULL), env, columns)
  for (name in given) {
    plain[[name]] <- check_choice(value_or_null(call[[name]], env), name, index_options[[name]])
  }
  plain
}

check_no_inner_index <- function(expr) {
  if (has_call_to(expr, "outcome_index")) {
    abort(
      "outcome_index() stands on the left of `formula`, alone or in cbind(), and not inside ",
      code(deparse1(expr)), ". Transform its parts instead; give baseline measures one by one."
    )
  }
}

with_index_parts <- function(outcome) {
  if (!is_index(outcome$expr)) {
    check_no_inner_index(outcome$expr)
    return(outcome)
  }
  arguments <- as.list(outcome$expr)[-1]
  for (name in names(index_options)) {
    outcome[[name]] <- arguments[[name]] %||% index_options[[name]][1]
    arguments[[name]] <- NULL
  }
  for (part in arguments) check_no_inner_index(part)
  if (length(arguments) == 0) abort("outcome_index() needs outcomes, as in outcome_index(a, -b).")
  outcome$parts <- argument_references(arguments, outcome$env, "outcome_index()")
  outcome
}

# An index that has no name and a long call goes by its first part, if that tells it apart.
with_short_index_labels <- function(outcomes) {
  short <- lapply(outcomes, function(outcome) {
    if (is_index(outcome$expr) && nchar(outcome$label) > 40 &&
      outcome$label == deparse1(outcome$expr)) {
      outcome$label <- paste0("outcome_index(", outcome$parts[[1]]$label, ", ...)")
    }
    outcome
  })
  if (anyDuplicated(pluck(short, "label", ""))) outcomes else short
}

# Returns the measures, with each index as an expression in its parts.
with_indices <- function(arguments) {
  lapply(arguments$roles$measures, function(measure) {
    if (is_index(measure[[1]]$expr)) list(computed_index(measure[[1]], arguments)) else measure
  })
}

computed_index <- function(index, arguments) {
  roles <- arguments$roles
  if (is.null(roles$ids$treatment)) {
    abort("outcome_index() needs a trial's arms, and here there are none.")
  }
  if (!is.null(roles$ids$periods) && index$standardize == "control") {
    abort(
      "With `periods`, the control rows come from other periods than the treated ones. Leave ",
      "`standardize` out of outcome_index()."
    )
  }
  parts <- index$parts
  roles$measures <- c(lapply(parts, list), if (index$method != "mean") list(parts))
  roles$covariates <- no_covariates
  roles$has_index <- FALSE
  roles[optional_roles] <- NULL
  arguments$roles <- roles
  trial <- read_trial(without_subgroups(arguments))
  # Means and deviations over all the rows do not depend on which of them share a cluster.
  trial$roster$timeline <- NULL
  reply <- engine("index",
    roster = trial$roster, samples = trial$samples, control = arm_code(trial, trial$control),
    parts = length(parts)
  )
  used <- reply[[index$standardize]]
  table <- new_frame(list(
    outcome = rep(index$label, length(parts)), part = pluck(parts, "label", ""),
    control_mean = reply$control$mean, control_sd = reply$control$sd, weight = used$weight,
    persons = reply$persons, standardize = rep(index$standardize, length(parts)),
    mean = used$mean, sd = used$sd
  ))
  check_index(table, index$standardize == "control")
  reference <- new_reference(index_expression(parts, used), index$env, index$label)
  reference$index <- list(
    table = table, on_all_arms = index_expression(parts, reply$all),
    fingerprints = trial$fingerprints,
    notices = index_notices(table, index$method, reply$unstable && index$standardize == "control")
  )
  reference
}

check_index <- function(table, by_control) {
  flat <- !(table$sd > 0) %in% TRUE
  if (any(flat)) {
    abort(
      if (by_control) "The control arm" else "The trial", " has no variation in ",
      listed(code(table$part[flat])), ", so it cannot be standardized. Leave it out of ",
      "outcome_index()", if (by_control) ", or set `standardize = \"all\"`", "."
    )
  }
  if (anyNA(table$weight)) {
    abort(
      "Among the ", if (by_control) "control arm's ", "rows that have every part, ",
      listed(code(table$part[is.na(table$weight)])), " is constant or follows from the parts ",
      "before it, or those rows are too few. Use fewer parts, or `method = \"mean\"`."
    )
  }
}

# The weighted mean of the standardized parts that a row has; 0 / 0 where it has none.
index_expression <- function(parts, scaling) {
  total <- function(term) {
    Reduce(function(a, b) call("+", a, b), lapply(seq_along(parts), function(k) {
      bquote(ifelse(is.na(.(parts[[k]]$expr)), 0, .(term(k))))
    }))
  }
  scores <- total(function(k) {
    bquote((as.numeric(.(parts[[k]]$expr)) - .(scaling$mean[k])) * .(scaling$multiplier[k]))
  })
  call("/", scores, total(function(k) scaling$weight[k]))
}

# The indices that the control arm standardizes.
control_indices <- function(indices) {
  unique(indices$outcome[indices$standardize == "control"])
}

index_notices <- function(table, method, unstable) {
  index <- table$outcome[1]
  negative <- table$part[table$weight < 0]
  c(
    notice("index",
      index = index, parts = table$part, weights = if (method != "mean") table$weight,
      by_control = index %in% control_indices(table)
    ),
    if (unstable) notice("unstable_index", index = index, correlations = method != "mean"),
    if (length(negative) > 0) notice("negative_weight", index = index, parts = negative)
  )
}

# A randomization test needs outcomes that do not depend on the assignment, and a fit has no rows.
# Returns the samples with indices standardized on all arms, and NULL for those that stay the same.
samples_on_all_arms <- function(trial, arguments, needs) {
  roles <- arguments$roles
  changed <- which(trial$labels$outcomes %in% control_indices(trial$indices))
  if (length(changed) == 0 || !is.null(roles$received)) {
    return(NULL)
  }
  for (k in changed) roles$measures[[k]][[1]]$expr <- roles$measures[[k]][[1]]$index$on_all_arms
  arguments$roles <- roles
  samples <- read_trial(arguments, needs)$samples
  same <- !pluck(trial$comparisons, "measure", 0L) %in% changed
  replace(samples, pluck(trial$comparisons[same], "sample", 0L), list(NULL))
}

# An index's values change with the subset and the weights. So that update() can tell whether the
# data changed, the trial keeps the fingerprints of its parts instead.
with_index_records <- function(trial, measures) {
  for (outcome in unlist(measures, recursive = FALSE)) {
    if (!is.null(outcome$index)) {
      own <- outcome$index
      others <- trial$fingerprints[names(trial$fingerprints) != outcome$label]
      trial$fingerprints <- c(others, own$fingerprints[!names(own$fingerprints) %in% names(others)])
      trial$indices <- rbind(trial$indices, own$table)
      trial$notices <- c(trial$notices, own$notices)
    }
  }
  trial
}
