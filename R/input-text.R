# Text as files deliver it: mixed encodings, stray spaces, and numbers that were not read as such.

# Text that is not valid UTF-8 is taken as Latin-1, which is what spreadsheets write.
clean_text <- function(x) {
  wide <- which(nchar(x, "bytes") != nchar(x, "chars", allowNA = TRUE) | !validUTF8(x) |
    Encoding(x) != "unknown" | !l10n_info()[["UTF-8"]])
  if (length(wide) > 0) {
    text <- x[wide]
    latin <- Encoding(text) == "latin1" | !validUTF8(text)
    text[latin] <- iconv(text[latin], "latin1", "UTF-8")
    Encoding(text) <- "UTF-8"
    x[wide] <- text
  }
  x
}

trimmed <- function(x) gsub("^[\\h\\v]+|[\\h\\v]+$", "", x, perl = TRUE)

folded <- function(x) tolower(trimmed(x))

missing_markers <- c(
  ".", "..", "-", "--", "?", "na", "n/a", "n.a.", "nan", "null", "missing", "#n/a", "#null!",
  "#value!", "#div/0!"
)

# Digits with any of the separators, signs and units that a spreadsheet shows.
looks_numeric <- function(x) {
  grepl("^[-+(\\p{Pd}\\p{Sm}\\p{Sc}'\\h]*[.,]?\\d[\\d.,'\\h]*(e[-+]?\\d+)?[-)%\\p{Sc}\\h]*$",
    sub("\u2212", "-", x, fixed = TRUE),
    perl = TRUE
  )
}

reread_advice <- paste(
  "Read the file again with the right `na.strings` (such as c(\"NA\", \".\", \"n/a\")) and `dec`",
  "(read.csv2() reads decimal commas), or convert the column to numbers."
)

abort_misread <- function(values, label, what, advice = NULL) {
  odd <- values[is.na(suppressWarnings(as.numeric(values)))]
  abort(
    what, " ", code(label), " holds numbers that were read as text, with values such as ",
    listed(quoted(utils::head(if (length(odd) > 0) odd else values, 4))), ". ", reread_advice,
    advice
  )
}

filled_values <- function(values) {
  values <- clean_text(values[!is.na(values)])
  values[nzchar(trimmed(values))]
}

abort_not_numbers <- function(x, label, role) {
  values <- filled_values(unique(as.character(x)))
  success <- c(values[folded(values) %in% c("yes", "y", "true", "pass", "passed")], "...")[1]
  numeric <- looks_numeric(folded(values))
  if (any(numeric) && !(is.factor(x) && all(numeric))) {
    abort_misread(values, label, paste("The", role))
  }
  abort(
    "The ", role, " ", code(label), " is ", if (is.factor(x)) "a factor" else "text",
    ", with values such as ", listed(quoted(utils::head(values, 4))), ", but must be a number. ",
    "Recode it, for example as ",
    if (any(numeric)) {
      code(paste0("as.numeric(as.character(", label, "))"))
    } else {
      code(paste0("as.numeric(", label, " == ", quoted(success), ")"))
    }, if (!any(numeric)) ", with the value that counts as 1", "."
  )
}

# Stops if a covariate's categories are really numbers. Whole numbers in few levels may be either.
check_not_misread <- function(levels, label, is_factor) {
  values <- filled_values(levels)
  plain <- folded(values)
  numeric <- looks_numeric(plain)
  marker <- plain %in% missing_markers
  whole <- grepl("^-?\\d+$", plain)
  if (sum(numeric) <= sum(!numeric & !marker) ||
    is_factor && !anyNA(suppressWarnings(as.numeric(plain)))) {
    return(invisible(FALSE))
  }
  if (any(marker) || any(numeric & !whole) || sum(numeric) > 20) {
    abort_misread(
      values, label, "The covariate",
      paste0(" If these are categories, write ", code(paste0("factor(", label, ")")), ".")
    )
  }
  invisible(!is_factor)
}

# A notice for values that were probably meant to be the same, or to be missing.
lookalike_notices <- function(levels, label, consequence) {
  plain <- folded(levels)
  twins <- plain %in% plain[duplicated(plain)]
  markers <- plain %in% missing_markers
  c(
    accent_notice(levels, label),
    if (any(twins)) {
      notice(
        "lookalike", warning = TRUE, code(label), " has values that differ only in letter case or ",
        "outer spaces: ",
        listed(quoted(levels[twins][order(plain[twins], levels[twins], method = "radix")]), 6),
        ". ", consequence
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

# An accented letter can be one character or two, and base R cannot turn one form into the other.
accent_notice <- function(levels, label) {
  split <- grepl("[\u0300-\u036f]", levels, perl = TRUE)
  if (!any(split)) {
    return(NULL)
  }
  outline <- gsub(".[\u0300-\u036f]+|[\u00c0-\u024f\u1e00-\u1eff]", "?", levels, perl = TRUE)
  twins <- split & outline %in% outline[!split]
  if (any(twins)) {
    notice(
      "accents", warning = TRUE, code(label), " writes the accents of ",
      listed(quoted(levels[twins])),
      " in two ways that look alike. They were kept apart; stringi::stri_trans_nfc() joins them."
    )
  }
}

kept_apart <- "They were kept apart; if they are the same, clean them with trimws() and tolower()."
