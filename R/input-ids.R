# Columns that name things: clusters, blocks, arms, subgroups and categorical covariates.
# A coded column has `values`, the numbers that the engine groups by. Text also has `levels`, which
# those numbers index. Other columns are their own codes, and `template` restores their class.

code_column <- function(x, label, merge_lookalikes = FALSE) {
  if (has_columns(x)) abort(code(label), " has ", NCOL(x), " columns, but must have one.")
  is_factor <- is.factor(x)
  coded <- if (is_factor) {
    code_levels(unclass(x), levels(x), FALSE, merge_lookalikes)
  } else if (inherits(x, "integer64")) {
    code_integer64(x)
  } else if (is.character(x)) {
    found <- match_distinct(unclass(x))
    code_levels(found$codes, found$levels, TRUE, merge_lookalikes)
  } else {
    list(
      values = unclass(x),
      template = if (inherits(x, c("Date", "POSIXct"))) x[0] else vector(typeof(x))
    )
  }
  coded <- c(coded, list(label = label, is_factor = is_factor, is_ordered = is.ordered(x)))
  coded$value_labels <- attr(x, "labels", exact = TRUE)
  coded
}

# The start of a column usually holds most of its values, and a small table matches much faster.
match_distinct <- function(x) {
  levels <- unique(x[seq_len(min(length(x), max(1e4, length(x) %/% 16)))])
  codes <- match(x, levels)
  if (anyNA(codes)) {
    rest <- which(is.na(codes))
    others <- unique(x[rest])
    codes[rest] <- length(levels) + match(x[rest], others)
    levels <- c(levels, others)
  }
  list(codes = codes, levels = levels)
}

code_integer64 <- function(x) {
  need_package("bit64", "An integer64 column")
  found <- match_distinct(as.character(x))
  levels <- found$levels[order(nchar(found$levels), found$levels, method = "radix", na.last = NA)]
  list(values = match(found$levels, levels)[found$codes], levels = levels)
}

code_levels <- function(codes, given, sort, merge_lookalikes) {
  text <- clean_text(given)
  text[!nzchar(squished(text))] <- NA
  spellings <- NULL
  if (merge_lookalikes) {
    counts <- tabulate(codes, length(text))
    spellings <- unique(text[!is.na(text) & counts > 0])
    text <- commonest_spelling(text, counts)
  }
  if (sort && !anyNA(text) && identical(text, given)) {
    # Clean values are still distinct, so sorting them needs no second table.
    order <- order(text, method = "radix")
    positions <- replace(order, order, seq_along(order))
    return(list(values = positions[codes], levels = text[order], spellings = spellings))
  }
  levels <- unique(text[!is.na(text)])
  if (sort) levels <- sort(levels, method = "radix")
  if (!identical(levels, given)) codes <- match(text, levels)[codes]
  list(values = codes, levels = levels, spellings = spellings)
}

commonest_spelling <- function(text, counts) {
  plain <- folded(text)
  if (length(unique(plain[!is.na(plain) & counts > 0])) < 2) {
    return(text)
  }
  by_count <- order(-counts)
  squished(text[by_count][match(plain, plain[by_count])])
}

distinct_keys <- function(keys) {
  keys <- unique(keys)
  if (is.unsorted(keys)) sort.int(keys, method = "quick") else keys
}

# The ids that some keys stand for, as the user knows them.
id_values <- function(coded, keys) {
  if (!is.null(coded$levels)) {
    return(coded$levels[keys])
  }
  if (is.object(coded$template)) {
    return(`attributes<-`(keys, attributes(coded$template)))
  }
  as.vector(keys, typeof(coded$template))
}

# The same as text, through the value labels of a Stata or SPSS column.
id_names <- function(coded, keys) {
  values <- id_values(coded, keys)
  names <- as_text(values)
  labels <- coded$value_labels
  if (is.null(labels)) {
    return(names)
  }
  labelled <- match(values, unclass(labels))
  renamed <- ifelse(is.na(labelled), names, clean_text(names(labels))[labelled])
  if (anyDuplicated(renamed)) names else renamed
}

id_notices <- function(coded, keys) {
  keys <- keys[!is.na(keys)]
  if (!is.null(coded$levels)) {
    return(lookalike_notices(coded$levels[unique(keys)], coded$label))
  }
  largest <- max(keys, -min(keys, 0))
  if (is.infinite(largest)) check_finite(coded$values, coded$label)
  if (largest >= 2^53) notice("long_ids", variable = coded$label)
}
