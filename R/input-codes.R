# Numbers that surveys write in place of an answer, such as -99.

# Such as 66, 888, 99, 998, 9997 and 999.9, and their negatives.
no_answer_codes <- local({
  nines <- 10^(2:9) - 1
  long <- c(outer(nines[1:4] / 9, 6:8), outer(nines, 0:3, "-"))
  long <- c(long, 99.9, 999.9, 9999.9, 999.99, 9999.99)
  sort(c(-long, -9:-7, 9, long))
})

# Only if one of a column's `extremes` is a customary code is `look(codes)` called, for the `counts`
# of rows that hold each code and the `low` and `high` of the other values.
check_no_bare_code <- function(column, extremes, spared, look) {
  if (!any(extremes %in% no_answer_codes)) {
    return()
  }
  codes <- no_answer_codes[which(no_answer_codes >= extremes[1] & no_answer_codes <= extremes[2])]
  found <- look(codes)
  # These are ordinary as a weight, or as the month or the week of a round.
  if (column$role %in% c("periods", amount_roles)) spared <- c(spared, 9, 96)
  suspect <- found$low <= found$high & are_far(codes, found) & found$counts > 0 & !codes %in% spared
  if (any(suspect, na.rm = TRUE)) {
    typed <- toString(as_text(codes[suspect]))
    if (sum(suspect) > 1) typed <- paste0("c(", typed, ")")
    abort_doubt(
      column$label, code(column$label), " is ", listed(as_text(codes[suspect]), last = "or"),
      " in ", counted(sum(found$counts[suspect]), "row"), ", far from its other values (",
      paste(unique(as_text(signif(c(found$low, found$high), 4))), collapse = " to "),
      "). If that stands for no answer, set it to NA, as in ",
      code(sprintf("ifelse(%1$s %%in%% %2$s, NA, %1$s)", as_code(column$label), typed)), "."
    )
  }
}

# A single other value gives no range, and only the plainest codes are then far from it.
are_far <- function(codes, others) {
  gap <- pmax(others$low - codes, codes - others$high)
  spread <- others$high - others$low
  gap > max(3 * spread, 7) & (spread != 0 | codes < 0 | codes >= 99) | codes < 0 & others$low >= 0
}

# What `look` returns, for values in memory.
count_codes <- function(values, codes) {
  position <- match(values, codes)
  others <- values[is.na(position) & !is.na(values)]
  list(counts = tabulate(position, length(codes)), low = min(others, Inf), high = max(others, -Inf))
}

# A column's values as numbers, also if they are digits in text or in a factor's levels.
as_code_numbers <- function(x) {
  if (is.factor(x)) {
    suppressWarnings(as.numeric(levels(x)))[x]
  } else if (is.character(x)) {
    suppressWarnings(as.numeric(unclass(x)))
  } else {
    as.vector(bare_numbers(x))
  }
}

# NULL for a column that cannot hold a code: a date, a logical, or words.
extremes_of <- function(x) {
  if (inherits(x, c("Date", "POSIXct")) || is.logical(x)) {
    return(NULL)
  }
  if (is.factor(x)) {
    x <- levels(x)
    if (anyNA(as_code_numbers(spaced(x, 100)))) return(NULL)
  }
  x <- as_code_numbers(x)
  c(min(x, Inf, na.rm = TRUE), max(x, -Inf, na.rm = TRUE))
}
