# Answers that are given in words: the levels of a scale, and text that is compared with a value.

# An ordered outcome, or a factor that an expression turns into scores. Without `merge`, the levels
# keep their numbers.
as_scale <- function(column, merge = TRUE) {
  x <- column$values
  words <- squished(clean_text(levels(x)))
  words[is.na(words)] <- ""
  unanswered <- are_unanswered_levels(words)
  column$named <- NULL
  column <- without_codes(column, stats::setNames(seq_along(words), words)[unanswered])
  if (column$role %in% answer_roles && !gives_levels(column$reference$expr)) {
    check_order(words[!unanswered], column$label)
  }
  if (merge) {
    coded <- code_levels(unclass(column$values), replace(words, unanswered, NA), sort = FALSE)
    spelling_notices(c(coded, column[c("label", "role")]), which(tabulate(coded$values) > 0))
    column$values <- structure(as.vector(coded$values), levels = coded$levels, class = class(x))
  }
  column
}

are_unanswered_levels <- function(words, in_order = TRUE) {
  !nzchar(words) | folded(words) %in% setdiff(missing_markers, c("-", "--")) |
    are_no_answer(stats::setNames(seq_along(words), words), in_order)
}

gives_levels <- function(expr) {
  expr <- unwrapped(expr, "(")
  is_call_to(expr, c("cut", "factor", "ordered")) && sum(!names(expr) %in% "ordered") != 2 &&
    length(expr) > 2
}

# Scales whose own order is also the alphabet's.
alphabetical_scales <- list(
  c("absent", "mild", "moderate", "present", "severe", "very severe"),
  c("bad", "fair", "good", "great", "very good"),
  c("low", "medium", "middle", "moderate", "very high"),
  c("never", "occasionally", "often", "usually"), c("never", "rarely", "sometimes", "usually"),
  c("i", "ii", "iii", "iv", "v", "vi", "vii", "viii"),
  c("no", "yes"), c("false", "true"), c("fail", "pass"), c("negative", "neutral", "positive")
)

check_order <- function(levels, label) {
  alphabetical <- !is.unsorted(levels) || identical(levels, sort(levels, method = "radix"))
  if (length(levels) > 1 && alphabetical && !says_its_order(folded(levels))) {
    abort_doubt(
      label, "The levels of ", code(label), " are in alphabetical order, which may not be that of ",
      "the scale: ", listed(quoted(levels)), ". Give them from lowest to highest, with ",
      "`factor(x, levels = c(...), ordered = TRUE)`."
    )
  }
}

says_its_order <- function(words) {
  numbers <- regmatches(words, regexpr("(^-|(?<=[[(])-)?(\\d+[.]?\\d*(e[-+]\\d+)?|inf\\b)", words,
    perl = TRUE
  ))
  ranks <- sub("^(grade|stage|class|level) ", "", words)
  length(numbers) == length(words) && !is.unsorted(as.numeric(numbers), strictly = TRUE) ||
    any(vapply(alphabetical_scales, function(scale) all(ranks %in% scale), NA))
}

# Text or a factor that an expression holds against the `named` values, as in `passed == "Yes"`.
as_answers <- function(column, compared) {
  x <- column$values
  found <- if (is.factor(x)) {
    list(codes = as.integer(x), levels = levels(x))
  } else {
    match_distinct(unclass(x))
  }
  held <- tabulate(found$codes, length(found$levels)) > 0 & !is.na(found$levels)
  read <- found$levels
  read[held] <- answers_read(found$levels[held], column, compared)
  if (identical(read, found$levels)) {
    return(NULL)
  }
  rows <- which((is.na(read) & held)[found$codes])
  column$blanks <- list(rows = rows, words = squished(clean_text(found$levels))[found$codes[rows]])
  column$values <- read[found$codes]
  replace(column, "as_is", TRUE)
}

# What each of some distinct values is read as: itself, the named value that it spells, or NA.
answers_read <- function(values, column, compared) {
  words <- squished(clean_text(values))
  named <- clean_text(column$named[!is.na(column$named)])
  spelt <- match(words, squished(named))
  other_case <- is.na(spelt) & likeness(words) %in% likeness(named)
  if (any(other_case)) {
    twins <- named[likeness(named) %in% likeness(words[other_case])]
    abort_lookalikes(column$label, c(twins, words[other_case]))
  }
  respelt <- !is.na(spelt) & !clean_text(values) %in% named
  values[respelt] <- named[spelt[respelt]]
  labels <- value_labels(column$values)
  words <- first_known(clean_text(names(labels))[match(values, labels)], words)
  unanswered <- is.na(spelt) & are_unanswered_levels(words, is.ordered(column$values))
  answers <- unique(tolower(words[!unanswered]))
  # Beside a single answer, as with a box that is ticked or not, the other value is the opposite.
  if (!compared || !any(unanswered) || length(answers) < 2) {
    return(values)
  }
  if (!is.ordered(column$values) && column$role != "treatment" &&
    !any(grepl(no_pattern, answers, perl = TRUE))) {
    abort_doubt(
      column$label, code(column$label), " has the ", named("value", words[unanswered]),
      ", which may mean no answer or none of the others. Set it to NA if it is no answer."
    )
  }
  replace(values, unanswered, NA)
}
