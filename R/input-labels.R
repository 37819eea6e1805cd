# What the value labels of a Stata or SPSS column say about how to read it.

value_labels <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.atomic(labels) && !is.null(names(labels))) unclass(labels)[!is.na(labels)]
}

# Without punctuation, and without the number that often leads a label.
label_words <- function(labels) {
  words <- chartr("_-", "  ", folded(clean_text(names(labels))))
  squished(gsub("^[^\\p{L}]+|[^\\p{L}/ ]", "", words, perl = TRUE))
}

no_answer_pattern <- paste0(
  "(^|/ ?| or )(i )?((do(es)? ?n.?t|did ?n.?t) (know|remember|recall).*|dk|dnk|",
  "(refus(ed|es|al)?|declined?|prefers? not|would rather not)( to (answer|say|respond|state))?|",
  "(system |user )?missing( data| values?)?|unknown|n/?a|skip(ped)?|no ?(answer|response|data)|",
  "non ?response|not (answered|applicable|asked|ascertained|assessed|available|known|recorded|",
  "reported|stated)|inapplicable|does ?n.?t apply|",
  "ne sait pas|no sabe|n\u00e3o sabe|wei(\u00df|ss) nicht|keine angabe) ?($|/| or )"
)

# These are answers in the middle of a scale, and on a scale of sureness.
unsure_pattern <- paste0(
  "^(i ?a?m )?(not sure|unsure|uncertain|undecided|no opinion|",
  "can ?no?t (say|tell|choose|remember|recall))$"
)

# `in_order` is FALSE if the codes say nothing of the labels' order.
are_no_answer <- function(labels, in_order = TRUE) {
  words <- label_words(labels)
  unanswered <- grepl(no_answer_pattern, words, perl = TRUE)
  unsure <- grepl(unsure_pattern, words, perl = TRUE)
  others <- !unanswered & !unsure
  if (!any(unsure) || !any(others) || any(grepl("\\b(sure|certain|decided)\\b", words[others]))) {
    return(unanswered | unsure & !any(others))
  }
  at_end <- if (in_order) labels < min(labels[others]) | labels > max(labels[others]) else TRUE
  unanswered | unsure & unname(at_end)
}

# The codes that stand for no answer, named by their labels. In a column of two values, such as
# "Accepted" and "Refused", both are answers.
unanswered_codes <- function(labels, values) {
  unanswered <- are_no_answer(labels)
  if (length(labels) == 2 && sum(unanswered) == 1 && abs(diff(labels)) == 1 &&
    all(unclass(values) %in% c(labels, NA))) {
    return(NULL)
  }
  stats::setNames(labels, clean_text(names(labels)))[unanswered]
}

# Those who gave no answer are a sound subgroup, but no cluster, block, period or arm.
unanswered_group_notice <- function(column, labels, held) {
  labels <- unanswered_codes(labels, column$values)
  labels <- labels[!labels %in% column$named]
  counts <- if (is.numeric(labels) && length(labels) > 0) tabulate(match(held(), labels))
  labels <- labels[which(counts > 0)]
  if (length(labels) > 0) {
    if (column$role != "by") abort_marker(column$label, names(labels))
    notice("codes",
      variable = column$label, values = unname(labels), rows = sum(counts), labels = names(labels)
    )
  }
}

yes_pattern <- "^(yes|true|oui|s[i\u00ed]|sim|ja)( |$)"

no_pattern <- paste0(
  "^(n|no|not|none|never|false|non|n\u00e3o|nein|negative|absent|fail(ed)?|alive|living|survived|",
  "censor(ed)?)( |$)"
)

# The codes for `yes` and `no`, or NULL unless the labels have one of each.
yes_and_no <- function(labels, role) {
  labels <- labels[!are_no_answer(labels)]
  words <- label_words(labels)
  yes <- grepl(paste0(yes_pattern, "|^(dead|died|death|deceased|event)( |$)"), words, perl = TRUE)
  no <- grepl(no_pattern, words, perl = TRUE)
  if (length(labels) == 2 && sum(yes, no) == 1 && (role == "event" || negates(labels, words, no))) {
    yes <- if (any(yes)) yes else !no
    no <- !yes
  }
  if (sum(yes) == 1 && sum(no) == 1) list(yes = labels[yes], no = labels[no])
}

# As "Not employed" does "Employed". But where that is coded 0 and 1, the 1 is what is counted.
negates <- function(labels, words, no) {
  any(no) && !all(labels %in% 0:1) &&
    words[!no] %in% c(sub("^not? ", "", words[no]), "positive", "present")
}

as_yes_or_no <- function(column) {
  labels <- value_labels(column$values)
  x <- as.vector(unclass(column$values))
  pair <- yes_and_no(labels, column$role)
  if (is.null(pair) || !all(x %in% c(unlist(pair), NA, NaN))) {
    if (column$role != "event") check_not_reversed(column$label, labels, x)
    return(column)
  }
  if (column$role == "outcome" && grepl("alive|surviv(ed|or)|living", tolower(column$label)) &&
    grepl("^(alive|living|survived)", label_words(pair$no))) {
    pair <- list(yes = pair$no, no = pair$yes)
  }
  column$pair <- pair
  if (pair$yes != 1 || pair$no != 0) {
    column$values <- structure(as.numeric(x == pair$yes), label = labels_of(column$values)$label)
    column$notices <- notice("yes_is_one",
      variable = column$label, yes = clean_text(names(pair$yes)), no = clean_text(names(pair$no))
    )
  }
  column
}

# With more answers than yes and no, the labels do not say how to score them.
check_not_reversed <- function(label, labels, values) {
  words <- label_words(labels)
  yes <- labels[grepl(yes_pattern, words, perl = TRUE)]
  no <- labels[words %in% c("no", "false", "non", "n\u00e3o", "nein")]
  if (length(yes) > 0 && length(no) == 1 && all(yes < no) && no %in% values) {
    test <- if (length(yes) == 1) paste("==", yes) else paste("<=", max(yes))
    abort_doubt(
      label, code(label), " is ", listed(as_text(yes), last = "or"), " for yes and ", as_text(no),
      " for no, so its mean would fall as more say yes. For the share of yes, write ",
      code(paste(as_code(label), test)), "."
    )
  }
}

labelled_slope_notice <- function(label, labels, extremes, held) {
  if (length(labels) < 3 || !is.numeric(labels) || !all(extremes %in% labels)) {
    return(NULL)
  }
  position <- match(unique(held()), c(labels, NA, NaN))
  answers <- labels[seq_along(labels) %in% position]
  if (!anyNA(position) && length(answers) >= 3) {
    notice("labelled_slope", variable = label, labels = clean_text(names(answers)))
  }
}
