# Checks of arguments that are not columns. Each returns the value to use.

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) abort(code(name), " must be TRUE or FALSE.")
  isTRUE(value)
}

check_string <- function(value, name) {
  if (!is.character(value) || length(value) != 1 || is.na(value) || !nzchar(value)) {
    abort(code(name), " must be one string.")
  }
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
      listed(quoted(choices), most = 10, last = "or"), "."
    )
  }
  value
}

# `open` says, for the lower and the upper limit, whether the limit itself is excluded.
check_number <- function(value, name, lower = -Inf, upper = Inf, open = c(FALSE, FALSE),
                         whole = FALSE, several = FALSE) {
  shaped <- is.numeric(value) && (length(value) == 1 || several && length(value) > 1)
  valid <- shaped && all(
    is.finite(value), value >= lower, value <= upper, !value %in% c(lower, upper)[open],
    !whole | (value == round(value) & value <= .Machine$integer.max)
  )
  if (!valid) {
    limits <- paste(ifelse(open, c("above", "below"), c("at least", "at most")), c(lower, upper))
    limits <- listed(limits[is.finite(c(lower, upper))])
    kind <- paste0(if (!several) "a ", if (whole) "whole ", "number", if (several) "s")
    abort(code(name), " must be ", kind, if (nzchar(limits)) ", ", limits, ".")
  }
  as.numeric(value)
}

check_share <- function(value, name, several = FALSE) {
  check_number(value, name, 0, 1, open = c(TRUE, TRUE), several = several)
}

check_count <- function(value, name, least = 1, several = FALSE) {
  check_number(value, name, least, whole = TRUE, several = several)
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

models <- c("interacted", "restricted", "hajek")
se_types <- c("design", "calibrated", "CR0", "CR1", "CR2")
adjustments <- c("none", "holm", "BH")

# The options that the engine needs, as a fit stores them.
analysis_options <- function(model = "auto", se_type = "auto", aggregate = FALSE, slopes = "common",
                             covariate_df = NULL, collinearity = FALSE, bound = FALSE) {
  if (is.character(covariate_df)) {
    check_choice(covariate_df, "covariate_df", "icc")
  } else if (!is.null(covariate_df)) {
    check_number(covariate_df, "covariate_df", 0)
  }
  list(
    model = check_choice(model, "model", c("auto", models)),
    se_type = check_choice(se_type, "se_type", c("auto", se_types)),
    aggregate = check_flag(aggregate, "aggregate"),
    slopes = check_choice(slopes, "slopes", c("common", "block")),
    covariate_df = covariate_df,
    collinearity = check_flag(collinearity, "collinearity"),
    bound = check_flag(bound, "bound")
  )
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
  counts <- unname(floor(treated * clusters_per_block + 0.5 + 1e-9))
  empty <- counts < 1 | counts >= clusters_per_block
  if (any(empty)) {
    abort(
      "`treated` leaves an arm without clusters in ", named("block", block_names[empty]),
      ". Every block needs a treated and a control cluster."
    )
  }
  counts
}
