# Several columns in `by`. Each splits the trial in its own way, and one trial holds the subgroups
# of them all, so that their estimates have one covariance and one family of tests.

# The references to the columns, or NULL unless `by` lists several in a function that makes a fit.
capture_splits <- function(frame, columns) {
  if (!exists("p_adjust", frame, inherits = FALSE)) {
    return(NULL)
  }
  quosure <- quosure_of(quote(by), frame)
  expr <- rlang::quo_squash(quosure)
  env <- rlang::quo_get_env(quosure)
  parts <- if (is_call_to(expr, "c") && uses_columns(expr, columns)) {
    as.list(expr)[-1]
  } else if (!uses_columns(expr, columns)) {
    value <- value_or_null(expr, env)
    if (inherits(value, "formula")) env <- environment(value)
    listed_columns(value, columns)
  }
  if (length(parts) > 1) {
    parts <- lapply(parts, function(part) if (is.character(part)) as.name(part) else part)
    argument_references(lapply(unname(parts), with_values, env, columns), env, "`by`")
  }
}

# The terms of `~ a + b`, or the names in `c("a", "b")`.
listed_columns <- function(value, columns) {
  added <- function(expr) {
    if (is_call_to(expr, "+")) do.call(c, lapply(as.list(expr)[-1], added)) else list(expr)
  }
  if (rlang::is_formula(value, lhs = FALSE)) {
    added(value[[2]])
  } else if (is.character(value) && !anyDuplicated(value) && any(value %in% columns)) {
    lapply(value, column_symbol, columns)
  }
}

splits_call <- function(roles) as.call(c(quote(c), lapply(roles$splits, `[[`, "expr")))

read_each_split <- function(arguments, needs, options, alpha) {
  trials <- lapply(arguments$roles$splits, function(by) {
    arguments$roles$ids$by <- by
    read_once(arguments, needs, options, alpha)$trial
  })
  starts <- cumsum(c(0L, lengths(lapply(trials, `[[`, "samples"))))
  trial <- trials[[1]]
  joined <- function(get) unlist(lapply(seq_along(trials), get), recursive = FALSE)
  trial$samples <- joined(function(k) trials[[k]]$samples)
  trial$comparisons <- joined(function(k) {
    by <- trials[[k]]$labels$by
    lapply(trials[[k]]$comparisons, function(own) {
      own[c("sample", "split", "by", "level", "subgroup")] <-
        list(own$sample + starts[k], k, by, own$subgroup, paste0(by, ": ", own$subgroup))
      own
    })
  })
  trial$splits <- lapply(trials, `[`, c("labels", "notices", "dropped", "headcount"))
  trial$notices <- joined(function(k) renamed_notices(trials[[k]], trial, k))
  trial$labels$by <- listed(pluck(lapply(trials, `[[`, "labels"), "by", ""), Inf)
  for (name in c("column_labels", "fingerprints")) {
    all <- joined(function(k) trials[[k]][[name]])
    trial[[name]] <- all[!duplicated(paste(names(all), all))]
  }
  trial[c("person_samples", "of_persons")] <- NULL
  list(trial = trial, results = if (!is.null(options)) estimate_trial(trial, options, alpha))
}

split_rows <- function(trial, split) which(pluck(trial$comparisons, "split", 0L) == split)

renamed_notices <- function(own, trial, split) {
  names <- comparison_names(trial)[split_rows(trial, split)]
  lapply(own$notices, function(notice) {
    replace(
      notice, "about", first_known(names[match(notice$about, comparison_names(own))], notice$about)
    )
  })
}

# A list with a fit for each column of `by`. Each knows the `family` of p-values that it is part of.
fits_by_split <- function(fit) {
  if (!is_fit(fit) || is.null(fit$trial$splits)) {
    return(list(fit))
  }
  lapply(seq_along(fit$trial$splits), function(split) {
    trial <- fit$trial
    rows <- split_rows(trial, split)
    trial[names(trial$splits[[split]])] <- trial$splits[[split]]
    trial$splits <- NULL
    trial$comparisons <- lapply(trial$comparisons[rows], function(own) {
      replace(own, c("subgroup", "by", "split"), list(own$level, NULL, NULL))
    })
    if (!is.null(fit$checks$margin)) fit$checks$margin$rows <- rows
    fit$family <- list(p.value = fit$estimates$p.value, rows = rows)
    with_estimates(
      replace(fit, "trial", list(trial)), estimate_trial(trial, fit$options, fit$alpha)
    )
  })
}

# The same for a list of results, in which the parts of a fit keep its name.
each_split <- function(results) {
  parts <- lapply(results, fits_by_split)
  stats::setNames(unlist(unname(parts), recursive = FALSE), rep(names(results), lengths(parts)))
}

family_p_values <- function(fit) fit[["family"]]$p.value %||% fit$estimates$p.value

family_adjusted_p <- function(fit) {
  adjusted_p(family_p_values(fit), fit$p_adjust)[fit[["family"]]$rows %||% TRUE]
}
