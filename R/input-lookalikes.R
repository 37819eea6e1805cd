# Text values that were probably meant to be the same, or to be missing.

# These are sound categories of a covariate, but not ids, arms or subgroups.
no_answer_words <- c(
  "don't know", "don\u2019t know", "dont know", "do not know", "refused", "no answer", "unknown",
  "not applicable"
)

lookalike_notices <- function(levels, label, joined = FALSE,
                              markers = c(missing_markers, no_answer_words)) {
  plain <- folded(levels)
  markers <- plain %in% markers
  if (!identical(plain, levels) && any(grepl("[\\t-\\r]", levels, perl = TRUE, useBytes = TRUE))) {
    # A stray tab or line break may also stand in the middle of a word.
    plain <- gsub("(?<!\\d) | (?!\\d)", "", plain, perl = TRUE)
  }
  # Levels are distinct, so they can only collide if folding changed some.
  repeated <- if (!identical(plain, levels)) plain[duplicated(plain)]
  twins <- which(plain %in% repeated)
  c(
    accent_notices(levels, label),
    if (length(twins) > 0) {
      twins <- twins[order(plain[twins], levels[twins], method = "radix")]
      notice("lookalike", variable = label, values = levels[twins], joined = joined)
    },
    if (any(markers)) notice("marker", variable = label, values = levels[markers])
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
accent_notices <- function(levels, label) {
  leads <- "[?<\\xcc\\xcd]|\\xef\\xbf\\xbd|\\xc3[\\x82-\\x85\\xa2][\\xc2-\\xe2]"
  odd <- grep(leads, levels, perl = TRUE, useBytes = TRUE)
  if (length(odd) == 0) {
    return(NULL)
  }
  split <- odd[grepl("[\u0300-\u036f]", levels[odd], perl = TRUE)]
  escape <- "<[[:xdigit:]]{2}>|<U\\+[[:xdigit:]]+>"
  garbled <- paste0(escape, "|[?\ufffd]|[\u00c2-\u00c5\u00e2][\u0080-\u00bf\u0152-\u2122]")
  broken <- setdiff(odd[grepl(garbled, levels[odd], perl = TRUE)], split)
  outline <- function(pattern) gsub(pattern, "?", levels, perl = TRUE)
  twins <- function(among, outline) among[outline[among] %in% outline[-among]]
  if (length(split) > 0) {
    split <- twins(split, outline(".[\u0300-\u036f]+|[\u00c0-\u024f\u1e00-\u1eff]"))
  }
  if (length(broken) > 0) {
    outlines <- outline(paste0("(", escape, "|[?'\u0080-\uffff])+"))
    broken <- twins(broken, outlines)
    intact <- setdiff(which(outlines %in% outlines[broken]), broken)
  }
  c(
    if (length(split) > 0) notice("accents", variable = label, values = levels[split]),
    if (length(broken) > 0) {
      notice("broken", variable = label, values = levels[broken], intact = levels[intact])
    }
  )
}
