# The column of periods: its order in time, and the strata that it makes with the blocks.

most_periods <- 500

# The engine reads a trial over time as a trial of cluster-periods, blocked by period within block.
# Given the coded ids with `periods`, returns the `keys` of the rows' strata, and `parts(keys)`,
# which gives back the keys of their blocks and their periods. Without blocks, `keys` is NULL: the
# periods are the strata.
fold_periods <- function(ids, chosen = TRUE, before = NULL) {
  periods <- ids$periods$values
  # A date of visit shows in the first rows, before the engine has made a unit for each.
  first <- seq_len(min(length(periods), 1e4))
  check_period_values(.subset(periods, first)[if (isTRUE(chosen)) TRUE else chosen[first]], ids)
  if (is.null(ids$blocks)) {
    return(list(parts = function(keys) list(rep(1L, length(keys)), keys)))
  }
  period <- ranked_keys(periods)
  block <- ranked_keys(ids$blocks$values)
  stride <- length(period$keys)
  if (as.numeric(stride) * length(block$keys) > .Machine$integer.max) stride <- stride + 0
  list(
    keys = ((block$ranks - 1L) * stride)[block$codes] + period$ranks[period$codes],
    parts = function(keys) {
      from_zero <- keys - 1
      list(block$keys[from_zero %/% stride + 1], period$keys[from_zero %% stride + 1])
    }
  )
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

# Puts some distinct keys of the coded column in time order.
in_time_order <- function(coded, keys) {
  keys <- sort(keys)
  levels <- coded$levels
  alphabetical <- !is.unsorted(levels) || identical(levels, sort(levels, method = "radix"))
  if (is.null(levels) || length(keys) < 2 || coded$is_factor && !alphabetical) {
    return(keys)
  }
  order <- text_time_order(trimws(levels[keys]))
  if (is.null(order) && !coded$is_ordered) {
    abort(
      "The order in time of ", code(coded$label), " cannot be told from its values, ",
      listed(quoted(levels[keys]), 4), ". Give the order with factor(", coded$label,
      ", levels = , ordered = TRUE), or make them dates with as.Date()."
    )
  }
  keys[order %||% TRUE]
}

# The order of text that starts with a year or differs in one number, and NULL for other text.
text_time_order <- function(text) {
  numbers <- suppressWarnings(as.numeric(text))
  whole <- order_by_numbers(text, "[0-9]+")
  if (!anyNA(numbers) && !any(grepl(".", text, fixed = TRUE))) {
    return(if (!anyDuplicated(numbers)) order(numbers))
  }
  # "Week 1.10" may come before "Week 1.9" or after it.
  decimal <- order_by_numbers(text, "[0-9]+([.][0-9]+)?")
  if (any(startsWith(text, "-"))) {
    NULL
  } else if (is.null(whole) || is.null(decimal) || identical(whole, decimal)) {
    whole %||% decimal
  }
}

order_by_numbers <- function(text, number) {
  found <- lapply(regmatches(text, gregexpr(number, text)), as.numeric)
  dated <- all(grepl("^(19|20|21)[0-9]{2}($|[^0-9])", text))
  columns <- if (length(unique(folded(gsub(number, "0", text)))) == 1) {
    Filter(function(column) any(column != column[1]), do.call(Map, c(c, found)))
  } else if (dated) {
    list(vapply(found, `[`, 0, 1))
  }
  enough <- length(columns) == 1 || dated && length(columns) > 1
  if (enough && !anyDuplicated(do.call(paste, columns))) do.call(order, columns)
}
