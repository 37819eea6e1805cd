# Text values that were probably meant to be the same, or to be missing.

# These are sound categories of a covariate, but not ids or arms.
no_answer_words <- c(
  "don't know", "don\u2019t know", "dont know", "do not know", "refused", "no answer", "unknown",
  "not applicable"
)

# Each text in the commonest spelling of those that differ from it only in spaces and, if `fold`, in
# letter case. `counts` has the rows of each.
commonest_spelling <- function(text, counts, fold = FALSE) {
  plain <- squished(text)
  key <- if (fold) tolower(plain) else plain
  if (any(grepl(" ", key, fixed = TRUE)) && !all(grepl("^[^ ]+ [^ ]+$", key, perl = TRUE))) {
    # "School 1" is "School1". But "1 11" is not "111", and "A BC" is not "AB C".
    packed <- gsub("(?<!\\d) | (?!\\d)", "", key, perl = TRUE)
    if (anyDuplicated(packed)) {
      moved <- !duplicated(key) & duplicated(paste(packed, nchar(key)))
      key <- ifelse(packed %in% packed[moved], key, packed)
    }
  }
  if (identical(key, text) || !anyDuplicated(key, incomparables = NA)) {
    return(text)
  }
  by_count <- order(-counts)
  shared <- key %in% key[duplicated(key)]
  replace(text, shared, plain[by_count][match(key[shared], key[by_count])])
}

# Returns the notices about the levels that these keys of a coded column have, or stops.
spelling_notices <- function(coded, keys) {
  if (is.null(coded$levels) || isTRUE(coded$as_is)) {
    return(NULL)
  }
  label <- coded$label
  levels <- coded$levels[keys]
  plain <- likeness(levels)
  # Levels are distinct, so they can only collide if folding changed some.
  twins <- if (!identical(plain, levels)) which(plain %in% plain[duplicated(plain)])
  if (length(twins) > 0) {
    abort_lookalikes(label, levels[twins[order(plain[twins], levels[twins], method = "radix")]])
  }
  check_accents(levels, label)
  marking <- c(missing_markers, if (coded$role != "covariate") no_answer_words)
  markers <- if (coded$role != "outcome") levels[plain %in% likeness(marking)]
  if (length(markers) > 0 && !coded$role %in% c("by", "covariate")) abort_marker(label, markers)
  c(
    merged_notice(coded$spellings[coded$merged_into %in% levels], label),
    if (length(markers) > 0) notice("marker", variable = label, values = markers)
  )
}

# Text without letter case, a final full stop, or the wide letters of East Asian keyboards.
likeness <- function(x) {
  wide <- grep("\\xef[\\xbc\\xbd]", x, perl = TRUE, useBytes = TRUE)
  if (length(wide) > 0) x[wide] <- chartr(intToUtf8(0xff01:0xff5e), "!-~", x[wide])
  sub("(?<=[[:alpha:]])[.,;]$", "", folded(x), perl = TRUE)
}

merged_notice <- function(spellings, label) {
  if (length(spellings) == 0) {
    return(NULL)
  }
  spellings <- spellings[order(folded(spellings), spellings, method = "radix")]
  packed <- unique(gsub(" ", "", squished(spellings), fixed = TRUE))
  if (anyDuplicated(tolower(packed))) {
    notice("lookalike", variable = label, values = spellings, joined = TRUE)
  } else {
    notice("spaces", variable = label, values = utils::head(spellings, 100))
  }
}

abort_lookalikes <- function(label, values) {
  by_case <- anyDuplicated(folded(values)) > 0
  abort_doubt(
    label, code(label), " has values that differ only in ",
    if (by_case) "letter case" else "a final stop or the width of their letters", ": ",
    listed(quoted(values), 6), ". If they are the same, ",
    if (by_case) "clean them with tolower()." else "correct them."
  )
}

abort_marker <- function(label, values) {
  abort_doubt(
    label, code(label), " has the ", named("value", values), ", which would make a group of its ",
    "own. If it marks a missing value, set it to NA, or add it to `na.strings` and read the file ",
    "again."
  )
}

with_spaces_shown <- function(x) {
  first <- seq_len(min(length(x), 7))
  shown <- x[first]
  unseen <- gregexpr("(?! )[\\h\\v\u00ad\u200b-\u200f\u2060\ufeff]", shown, perl = TRUE)
  regmatches(shown, unseen) <- lapply(regmatches(shown, unseen), function(characters) {
    sprintf("<U+%04X>", vapply(characters, utf8ToInt, 0L))
  })
  replace(x, first, shown)
}

# An accented letter can be one character or two, and base R cannot turn one form into the other.
# A wrong encoding leaves in its place a question mark, an escape, or its bytes as two letters.
check_accents <- function(levels, label) {
  leads <- "[?<\\xcc\\xcd]|\\xef\\xbf\\xbd|\\xc3[\\x82-\\x85\\xa2][\\xc2-\\xe2]"
  odd <- grep(leads, levels, perl = TRUE, useBytes = TRUE)
  if (length(odd) == 0) {
    return()
  }
  split <- odd[grepl("[\u0300-\u036f]", levels[odd], perl = TRUE)]
  escape <- "<[[:xdigit:]]{2}>|<U\\+[[:xdigit:]]+>"
  garbled <- paste0(escape, "|[?\ufffd]|[\u00c2-\u00c5\u00e2][\u0080-\u00bf\u0152-\u2122]")
  broken <- setdiff(odd[grepl(garbled, levels[odd], perl = TRUE)], split)
  outline <- function(pattern) gsub(pattern, "?", levels, perl = TRUE)
  twins <- function(among, outline) among[outline[among] %in% outline[-among]]
  split <- twins(split, outline(".[\u0300-\u036f]+|[\u00c0-\u024f\u1e00-\u1eff]"))
  if (length(split) > 0) {
    abort_doubt(
      label, code(label), " writes the accents of ", listed(quoted(levels[split])), " in two ways ",
      "that look alike. Join them with stringi::stri_trans_nfc()."
    )
  }
  outlines <- outline(paste0("(", escape, "|[?'\u0080-\uffff])+"))
  broken <- twins(broken, outlines)
  if (length(broken) > 0) {
    intact <- setdiff(which(outlines %in% outlines[broken]), broken)
    abort_doubt(
      label, code(label), " has ", listed(quoted(levels[broken]), 3), ", which may be ",
      listed(quoted(levels[intact]), 3), " with a broken character. Read each file again with its ",
      "own `fileEncoding`, or correct them."
    )
  }
}
