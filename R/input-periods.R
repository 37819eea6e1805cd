# The column of periods, and the strata that it makes with the blocks.

most_periods <- 500

# The engine reads a trial over time as a trial of cluster-periods, blocked by period within block.
# Given the coded ids with `periods`, returns the `keys` of the rows' strata, and `parts(keys)`,
# which gives back the keys of their blocks and their periods. `keys` is NULL if the periods, as
# they are, are the strata. Given rounds `before` treatment, `arms` replaces the treatment.
fold_periods <- function(ids, chosen = TRUE, before = NULL) {
  joined <- joined_times(ids$periods)
  periods <- joined %||% ids$periods$values
  # A date of visit shows in the first rows, before the engine has made a unit for each.
  first <- seq_len(min(length(periods), 1e4))
  check_period_values(.subset(periods, first)[if (isTRUE(chosen)) TRUE else chosen[first]], ids)
  arms <- if (!is.null(before)) untreated_before(ids, periods, chosen, before)
  if (is.null(ids$blocks)) {
    parts <- function(keys) list(rep(1L, length(keys)), keys)
    return(list(keys = joined, arms = arms, parts = parts))
  }
  period <- ranked_keys(periods)
  block <- ranked_keys(ids$blocks$values)
  stride <- length(period$keys)
  if (as.numeric(stride) * length(block$keys) > .Machine$integer.max) stride <- stride + 0
  list(
    keys = ((block$ranks - 1L) * stride)[block$codes] + period$ranks[period$codes], arms = arms,
    parts = function(keys) {
      from_zero <- keys - 1
      list(block$keys[from_zero %/% stride + 1], period$keys[from_zero %% stride + 1])
    }
  )
}

# Times under a second apart are one period, and so are dates under a day apart and numbers that
# differ by rounding. Returns the column's values so joined, or NULL if that changes none.
joined_times <- function(coded) {
  if (!is.double(coded$values)) {
    return(NULL)
  }
  found <- ranked_keys(coded$values)
  keys <- found$keys
  if (length(keys) == 0 || any(is.infinite(keys))) {
    return(NULL)
  }
  timed <- inherits(coded$template, c("Date", "POSIXct"))
  tolerance <- if (timed) 1 - 1e-5 else 1e-14 * max(abs(keys))
  group <- cumsum(c(TRUE, diff(keys) >= tolerance))
  first <- keys[match(group, group)]
  last <- keys[findInterval(group, group)]
  # Values that follow closely on each other for days are not one period, but a period a day.
  joined <- if (timed) floor(ifelse(last - first < 1, last, keys)) else first
  if (any(joined != keys)) joined[found$ranks][found$codes]
}

# The distinct `keys` in order. Each value's place among them is `ranks[codes]`.
ranked_keys <- function(values) {
  found <- match_distinct(as.vector(values))
  keys <- sort(found$levels)
  list(keys = keys, codes = found$codes, ranks = match(found$levels, keys))
}

check_period_values <- function(keys, ids) {
  if (length(unique(keys[!is.na(keys)])) > most_periods) {
    abort(
      code(ids$periods$label), " has more than ", most_periods, " values, which is the most ",
      "periods that a trial can have. If it is the date of a visit, group the dates into the ",
      "trial's own periods, for example with cut()."
    )
  }
}

# The treatment's values, with the control's in the rounds that `baseline` names.
untreated_before <- function(ids, periods, chosen, before) {
  arms <- ids$treatment$values
  keys <- unique(keep_rows(arms, chosen))
  found <- find_arms(ids$treatment, as.numeric(keys[!is.na(keys)]), before$control)
  if (is.null(found$control)) {
    return(NULL)
  }
  control <- found$keys[found$control]
  rounds <- unique(periods)
  early <- periods %in% rounds[is_named_period(ids$periods, rounds, before$periods)]
  check_is_arm(ids, chosen & !is.na(arms), arms != control, early)
  # A file may leave the arm blank until it has been assigned.
  if (!all(is.na(arms[early]))) early <- early & !is.na(arms)
  replace(as.numeric(arms), early, control)
}

# Whether some keys are among the periods `given`, by value or by label.
is_named_period <- function(coded, keys, given) {
  given <- period_text(given)
  period_text(id_values(coded, keys)) %in% given | folded(id_names(coded, keys)) %in% given
}

period_text <- function(x) {
  if (inherits(x, "haven_labelled")) x <- as.vector(unclass(x))
  if (inherits(x, "POSIXt")) x <- sub(" 00:00:00$", "", format(x, "%Y-%m-%d %H:%M:%S"))
  folded(clean_text(as_text(x)))
}

check_is_arm <- function(ids, rows, treated, early) {
  cluster <- row_codes(ids[c("clusters", "blocks")])[rows]
  treated <- treated[rows]
  if (any(treated & early[rows]) && any(cluster[treated] %in% cluster[!treated])) {
    abort(
      "`baseline` names periods in which ", code(ids$treatment$label), " says that some clusters ",
      "were treated, and that column changes within clusters, so it is not the arm. If it is the ",
      "condition in each period, leave `baseline` out. If it is the arm, correct those rows."
    )
  }
}

# A number for each row, which is the same for rows that agree in all of some coded columns.
row_codes <- function(ids) {
  codes <- lapply(ids[lengths(ids) > 0], function(id) match_distinct(as.vector(id$values))$codes)
  Reduce(function(a, b) match_distinct(a + (b - 1) * max(a, 0))$codes, codes)
}
