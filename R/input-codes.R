# Numbers that surveys write in place of an answer, such as -99.

# Such as 66, 888, 99, 998 and 9997, and their negatives.
no_answer_codes <- local({
  nines <- 10^(2:9) - 1
  long <- c(outer(nines[1:4] / 9, 6:8), outer(nines, 0:3, "-"))
  sort(c(-long, -9:-7, 9, long))
})

# `low` and `high` are a column's extremes. Only if one is a customary code is `look(codes)` called,
# for the `counts` of rows that hold each code and the `low` and `high` of the other values.
bare_code_notice <- function(label, low, high, look) {
  if (!any(c(low, high) %in% no_answer_codes)) {
    return(NULL)
  }
  codes <- no_answer_codes[which(no_answer_codes >= low & no_answer_codes <= high)]
  found <- look(codes)
  if (!isTRUE(found$low <= found$high)) {
    return(NULL)
  }
  suspect <- are_far(codes, found) & found$counts > 0
  if (any(suspect)) {
    notice("codes",
      variable = label, values = codes[suspect], rows = sum(found$counts[suspect]),
      others = c(found$low, found$high)
    )
  }
}

are_far <- function(codes, others) {
  gap <- pmax(others$low - codes, codes - others$high)
  gap > max(3 * (others$high - others$low), 7) | codes < 0 & others$low >= 0
}

# What `look` returns, for values in memory.
count_codes <- function(values, codes) {
  position <- match(values, codes)
  others <- values[is.na(position) & !is.na(values)]
  list(counts = tabulate(position, length(codes)), low = min(others, Inf), high = max(others, -Inf))
}
