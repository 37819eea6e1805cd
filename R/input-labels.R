# What the value labels of a Stata or SPSS column say about how it was read.

value_labels <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.atomic(labels) && !is.null(names(labels))) unclass(labels)[!is.na(labels)]
}

# Without punctuation, and without the number that often leads a label.
label_words <- function(labels) {
  words <- chartr("_-", "  ", folded(clean_text(names(labels))))
  trimmed(gsub("^[^\\p{L}]+|[^\\p{L}/ ]", "", words, perl = TRUE))
}

no_answer_pattern <- paste0(
  "(^|/ ?| or )((do(es)? ?n.?t|did ?n.?t) (know|remember|recall).*|dk|dnk|",
  "(refus(ed|es|al)?|declined?|prefers? not|would rather not)( to (answer|say|respond|state))?|",
  "(system |user )?missing( data| values?)?|unknown|n/?a|skip(ped)?|no ?(answer|response)|",
  "non ?response|not (answered|applicable|asked|ascertained|known|reported|stated)|",
  "ne sait pas|no sabe|n\u00e3o sabe|wei(\u00df|ss) nicht|keine angabe) ?($|/| or )"
)

are_no_answer <- function(labels) grepl(no_answer_pattern, label_words(labels), perl = TRUE)

# `held()` gives the values in the rows used; it is not called if `extremes` rule the labels out.
labelled_code_notice <- function(label, labels, extremes, held) {
  labels <- labels[are_no_answer(labels)]
  if (is.numeric(labels) && length(extremes) == 2) {
    labels <- labels[which(labels >= extremes[1] & labels <= extremes[2])]
  }
  counts <- if (length(labels) > 0) tabulate(match(held(), labels), length(labels))
  labels <- labels[counts > 0]
  if (length(labels) > 0) {
    notice("codes",
      variable = label, values = unname(labels), rows = sum(counts),
      labels = clean_text(names(labels))
    )
  }
}

reversed_notice <- function(label, labels) {
  words <- label_words(labels)
  yes <- labels[grepl("^(yes|true|oui|s[i\u00ed]|sim|ja)( |$)", words, perl = TRUE)]
  no <- labels[words %in% c("no", "false", "non", "n\u00e3o", "nein")]
  if (length(yes) > 0 && length(no) == 1 && is.numeric(labels) && all(yes < no)) {
    notice("reversed", variable = label, yes = unname(yes), no = unname(no))
  }
}

labelled_slope_notice <- function(label, labels, extremes, held) {
  if (length(labels) < 3 || !all(extremes %in% labels)) {
    return(NULL)
  }
  position <- match(unique(held()), c(labels, NA, NaN))
  answers <- labels[seq_along(labels) %in% position & !are_no_answer(labels)]
  if (!anyNA(position) && length(answers) >= 3) {
    notice("labelled_slope", variable = label, labels = clean_text(names(answers)))
  }
}
