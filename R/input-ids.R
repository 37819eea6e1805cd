# Columns that name things: clusters, blocks, arms, subgroups and categorical covariates.
# A coded column has `values`, the numbers that the engine groups by. Text also has `levels`, which
# those numbers index. Other columns are their own codes, and `template` restores their class.

code_column <- function(x, reference, role) {
  label <- reference$label
  if (has_columns(x)) abort(code(label), " has ", NCOL(x), " columns, but must have one.")
  as_is <- is_as_is(reference$expr)
  coded <- if (is.factor(x)) {
    code_levels(unclass(x), levels(x), FALSE, role, as_is)
  } else if (inherits(x, "integer64")) {
    code_integer64(x)
  } else if (is.character(x)) {
    found <- match_distinct(unclass(x))
    code_levels(found$codes, found$levels, TRUE, role, as_is)
  } else {
    list(
      values = unclass(x),
      template = if (inherits(x, c("Date", "POSIXct"))) x[0] else vector(typeof(x))
    )
  }
  coded <- c(coded, list(label = label, role = role, as_is = as_is, is_factor = is.factor(x)))
  coded$value_labels <- attr(x, "labels", exact = TRUE)
  coded
}

# paste() writes a missing part of an id as "NA", which would make a cluster of such rows.
without_partial_ids <- function(values, reference, data) {
  if (is_call_to(reference$expr, c("paste", "paste0", "interaction"))) {
    for (part in as.list(reference$expr)[-1]) {
      x <- ingredient_values(part, reference$env, data)
      if (!is.null(x)) values[if (is_categorical(x)) x %in% c(NA, "") else is.na(x)] <- NA
    }
  }
  values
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

# Values that are one but for their spaces are merged, and so are arms in another letter case. The
# result then has their `spellings`, and the level that each was `merged_into`.
code_levels <- function(codes, given, sort, role = "outcome", as_is = FALSE) {
  spellings <- clean_text(given)
  spellings[!nzchar(squished(spellings))] <- NA
  text <- spellings
  counts <- tabulate(codes, length(text))
  if (!as_is) text <- commonest_spelling(text, counts, fold = role == "treatment")
  # Clusters and blocks otherwise keep their spelling, so that results can be joined to the data.
  if (!as_is && !role %in% c("clusters", "blocks")) text <- trimmed(text)
  # A level keeps the place of its own spelling, not that of a stray one.
  levels <- unique(text[which(text == spellings | !text %in% spellings)])
  if (sort) levels <- levels[order(squished(levels), method = "radix")]
  if (!identical(levels, given)) codes <- match(text, levels)[codes]
  held <- counts > 0 & !is.na(text) & !duplicated(spellings)
  merged <- if (length(levels) < length(text)) held & text %in% text[held][duplicated(text[held])]
  list(values = codes, levels = levels, spellings = spellings[merged], merged_into = text[merged])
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

# Returns the notices about the ids that these keys stand for, or stops.
id_notices <- function(coded, keys) {
  keys <- keys[!is.na(keys)]
  if (!is.null(coded$levels)) {
    return(spelling_notices(coded, unique(keys)))
  }
  largest <- max(keys, -min(keys, 0))
  if (is.infinite(largest)) check_finite(coded$values, coded$label)
  if (largest < 2^53 || coded$as_is) {
    return(NULL)
  }
  long <- notice("long_ids", variable = coded$label)
  # Ids that lie far apart, as hashes do, are unlikely to have met.
  if (any(diff(sort(unique(keys))) < 1e-13 * largest)) abort_doubt(coded$label, notice_texts(long))
  long
}
