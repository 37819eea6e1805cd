# Text values that were probably meant to be the same, or to be missing.

kept_apart <- paste(
  "They were kept apart; if they are the same, clean them with tolower() and",
  "stringr::str_squish()."
)

# These are sound categories of a covariate, but not ids, arms or subgroups.
no_answer_words <- c(
  "don't know", "don\u2019t know", "dont know", "do not know", "refused", "no answer", "unknown",
  "not applicable"
)

lookalike_notices <- function(levels, label, consequence,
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
      notice(
        "lookalike", warning = TRUE, code(label), " has values that differ only in letter case or ",
        "spaces: ", listed(quoted(with_spaces_shown(levels[twins])), 6), ". ", consequence
      )
    },
    if (any(markers)) {
      notice(
        "marker", warning = TRUE, code(label), " has the ", named("value", levels[markers]),
        ", taken as real. If that marks a missing value, add it to `na.strings` and read the ",
        "file again."
      )
    }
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
    if (length(split) > 0) {
      notice(
        "accents", warning = TRUE, code(label), " writes the accents of ",
        listed(quoted(levels[split])),
        " in two ways that look alike. They were kept apart; stringi::stri_trans_nfc() joins them."
      )
    },
    if (length(broken) > 0) {
      notice(
        "broken", warning = TRUE, code(label), " has ", listed(quoted(levels[broken]), 3),
        ", which may be ", listed(quoted(levels[intact]), 3), " with a broken character. They ",
        "were kept apart; read each file again with its own `fileEncoding`, or correct them."
      )
    }
  )
}
