# Checks of arguments that are not columns. Each returns the value to use.

check_flag <- function(value, name) {
  if (!rlang::is_bool(value)) abort(code(name), " must be TRUE or FALSE.")
  isTRUE(value)
}

check_string <- function(value, name) {
  if (!rlang::is_string(value) || !nzchar(value)) abort(code(name), " must be one string.")
  value
}

check_choice <- function(value, name, choices, several = FALSE) {
  if (!several && identical(value, choices)) {
    return(choices[1])
  }
  counts <- if (several) seq_along(choices) else 1
  if (!is.character(value) || !length(value) %in% counts || !all(value %in% choices)) {
    abort(
      code(name), " must be ", if (several) "among " else "one of ",
      listed(quoted(choices), most = 10, last = "or"), ".", our_name_hint(value, name, choices)
    )
  }
  value
}

other_names <- list(
  se_type = c(stata = "CR1", hc1 = "CR1", cr1s = "CR1", cluster = "CR1", hc0 = "CR0", hc2 = "CR2"),
  p_adjust = c(fdr = "BH", bonferroni = "holm", sharpened = "BKY", wy = "westfall-young"),
  scale = c(
    rd = "difference", rr = "ratio", risk_ratio = "ratio", rate_ratio = "ratio", irr = "ratio",
    log = "ratio", or = "odds_ratio", logit = "odds_ratio", hr = "ratio", hazard_ratio = "ratio",
    win = "win_difference", win_odds = "win_difference", win_probability = "win_difference"
  ),
  slopes = c(lin = "arm"),
  model = c(fe = "restricted", within = "restricted")
)

our_name_hint <- function(value, name, choices) {
  known <- c(other_names[[name]], stats::setNames(choices, tolower(choices)))
  ours <- if (is.character(value)) intersect(known[tolower(value[!value %in% choices])], choices)
  if (length(ours) > 0) paste0(" Here, the nearest to that is ", quoted(ours[1]), ".")
}

# `open` says, for the lower and the upper limit, whether the limit itself is excluded.
check_number <- function(value, name, lower = -Inf, upper = Inf, open = c(FALSE, FALSE),
                         whole = FALSE, several = FALSE) {
  if (inherits(value, "integer64")) value <- integer64_numbers(value)
  shaped <- is.numeric(value) && (length(value) == 1 || several && length(value) > 1)
  valid <- shaped && all(
    is.finite(value), value >= lower, value <= upper, !value %in% c(lower, upper)[open],
    !whole | (value == round(value) & value <= .Machine$integer.max)
  )
  if (!valid) {
    limits <- paste(ifelse(open, c("above", "below"), c("at least", "at most")), c(lower, upper))
    limits <- listed(limits[is.finite(c(lower, upper))])
    kind <- paste0(if (!several) "a ", if (whole) "whole ", "number", if (several) "s")
    abort(
      code(name), " must be ", kind, if (nzchar(limits)) ", ", limits, ".",
      if (shaped && upper == 1) percentage_advice(value)
    )
  }
  as.numeric(value)
}

percentage_advice <- function(values) {
  value <- values[which(values > 1 & values <= 100)][1]
  if (!is.na(value)) paste0(" For ", as_text(value), "%, write ", as_text(value / 100), ".")
}

check_share <- function(value, name, several = FALSE) {
  check_number(value, name, 0, 1, open = c(TRUE, TRUE), several = several)
}

check_count <- function(value, name, least = 1, several = FALSE) {
  check_number(value, name, least, whole = TRUE, several = several)
}

# Work beyond these would run for hours, or exhaust the memory.
most_draws <- 1e7
most_simulated <- 1e8

check_draws <- function(value, name = "draws", least = 1) {
  check_number(value, name, least, most_draws, whole = TRUE)
}

check_simulated <- function(count, what) {
  if (count > most_simulated) {
    abort(
      "This would simulate about ", counted(count), " ", what, "; the most is ",
      counted(most_simulated), ". Ask for fewer or smaller ones."
    )
  }
}

count_option <- function(name, default) {
  value <- getOption(name)
  if (is.null(value)) default else check_count(value, paste0("options(", name, ")"))
}

check_dots_empty <- function(...) {
  if (...length() > 0) {
    given <- c(...names(), "")[1]
    abort(
      if (is.na(given) || !nzchar(given)) "An extra argument" else code(given),
      " is not an argument of this function. See its help page for those that are."
    )
  }
}

# The options of estimate_ate(), and other packages' names for them.
estimation_options <- c(
  setdiff(names(formals(estimate_ate)), c("formula", "data", "nest")),
  "type", "vcov", "robust", "cluster"
)

# Other packages pass arguments of their own to methods, so only a fit's options get a warning.
check_method_dots <- function(...) {
  given <- which(...names() %in% estimation_options)
  given <- given[vapply(given, function(i) {
    !is.null(tryCatch(...elt(i), error = function(cause) TRUE))
  }, NA)]
  if (length(given) > 0) {
    warn(
      listed(code(...names()[given])), " was ignored: this method shows the fit as it was made. ",
      "To change an option, refit, as in update(fit, se_type = \"CR2\")."
    )
  }
}

models <- c("interacted", "restricted", "hajek")
se_types <- c("design", "calibrated", "CR0", "CR1", "CR2")
adjustments <- c("none", "holm", "BH", "BKY")
scales <- c("difference", "ratio", "odds_ratio")

check_adjustment <- function(value) {
  unknown <- is.character(value) && !all(value %in% adjustments)
  if (unknown && any(grepl("^(wy$|westfall)", value, ignore.case = TRUE))) {
    abort(
      "Westfall-Young p-values come from reassigning the clusters. Give the fit to ",
      "randomization_test(), with `p_adjust = \"westfall-young\"`."
    )
  }
  check_choice(value, "p_adjust", adjustments)
}

# The options that the engine needs, as a fit stores them. Only a trial over time has `baseline`.
# The engine says whether they go together, and with what else was `given`; see given_facts().
analysis_options <- function(model = "auto", se_type = "auto", aggregate = FALSE, slopes = "common",
                             covariate_df = NULL, collinearity = FALSE, bound = FALSE,
                             scale = "difference", baseline = NULL, given = NULL) {
  if (is.character(covariate_df)) {
    check_choice(covariate_df, "covariate_df", "icc")
  } else if (!is.null(covariate_df)) {
    check_number(covariate_df, "covariate_df", 0)
  }
  # A default lists the choices of its own function, which may be fewer than these.
  if (identical(scale, scales)) scale <- scales[1]
  may_mix <- !is.null(baseline) || is.character(model) && "mixed" %in% model
  options <- list(
    model = check_choice(model, "model", c("auto", models, if (may_mix) "mixed")),
    se_type = check_choice(se_type, "se_type", c("auto", se_types, "blocks")),
    aggregate = check_flag(aggregate, "aggregate"),
    slopes = check_choice(slopes, "slopes", c("common", "block", "arm")),
    covariate_df = covariate_df,
    collinearity = check_flag(collinearity, "collinearity"),
    bound = check_flag(bound, "bound"),
    scale = check_choice(scale, "scale", names(effect_scales))
  )
  options$baseline <- baseline
  conflict <- engine("check_options", options = options, given = given)$conflict
  if (!is.null(conflict)) abort_conflict(notice(conflict, call = c(options, given = list(given))))
  options
}

# What a call gave beside its options, as the flags that OptionRules.java reads.
given_facts <- function(arguments) {
  roles <- arguments$roles
  columns <- column_roles(roles)
  c(arguments$asked, as.list(lengths(columns) > 0), list(
    database = is_database(arguments$data), index = roles$has_index,
    imputed = !is.null(arguments$imputation),
    unadjusted = length(roles$covariates$variables) == 0, unblocked = is.null(columns$blocks)
  ))
}

abort_conflict <- function(notices) {
  abort(notice_texts(notices), class = paste0("designate_", notice_kinds(notices)))
}

# A fit's options with some changed. A saved fit's still say which release's methods it uses.
derived_options <- function(options, ...) {
  changes <- list(...)
  options[names(changes)] <- changes
  kept <- names(options) %in% names(formals(analysis_options))
  c(do.call(analysis_options, options[kept]), options[!kept])
}

# The same, without the options of the design standard error.
untuned_options <- function(options, ...) {
  derived_options(options, covariate_df = NULL, collinearity = FALSE, bound = FALSE, ...)
}

# The number treated in each block, from a share of its clusters.
treated_counts <- function(treated, clusters_per_block, block_names) {
  check_share(treated, "treated", several = TRUE)
  if (length(treated) > 1 && !is.null(names(treated))) {
    treated <- treated[match(as_text(block_names), names(treated))]
  }
  if (!length(treated) %in% c(1, length(clusters_per_block)) || anyNA(treated)) {
    abort(
      "`treated` must be one share of clusters, or one for each of the ",
      counted(length(clusters_per_block), "block"), ", in their order or by name."
    )
  }
  reply <- engine("plan", question = "treated_counts", shares = treated, sizes = clusters_per_block)
  counts <- reply$counts
  if (any(counts != reply$counts_as_typed)) warn(notice_texts(fractions_notice(reply)))
  empty <- counts < 1 | counts >= clusters_per_block
  if (any(empty)) {
    abort(
      "`treated` leaves an arm without clusters in ", named("block", block_names[empty]),
      ". Every block needs a treated and a control cluster."
    )
  }
  counts
}
