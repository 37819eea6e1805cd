# Text as files deliver it: mixed encodings, stray spaces, and numbers that were not read as such.

# Text that is not valid UTF-8 is taken as Latin-1, which is what spreadsheets write.
clean_text <- function(x) {
  wide <- grep("[^\\x01-\\x7f]", x, perl = TRUE, useBytes = TRUE)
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

# Text without the differences that a reader does not see. Most text needs no more than the search.
squished <- function(x) {
  leads <- "^ | $|  |[\\t-\\r]|\\xc2[\\x85\\xa0\\xad]|[\\xe1-\\xe3\\xef]"
  odd <- grep(leads, x, perl = TRUE, useBytes = TRUE)
  if (length(odd) > 0) {
    visible <- gsub("[\u00ad\u200b-\u200f\u2060\ufeff]|\u00c2(?=\u00a0)", "", x[odd], perl = TRUE)
    x[odd] <- trimmed(gsub("[\\h\\v]+", " ", visible, perl = TRUE))
  }
  x
}

folded <- function(x) tolower(squished(x))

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
    if (any(odd != trimmed(odd))) " `strip.white = TRUE` removes the spaces.", advice
  )
}

filled_values <- function(values) {
  values <- clean_text(values[!is.na(values)])
  values[nzchar(trimmed(values))]
}

abort_not_numbers <- function(x, label, role) {
  check_not_dates(x, label, iso = TRUE)
  values <- filled_values(unique(as.character(x)))
  success <- c(values[folded(values) %in% c("yes", "y", "true", "pass", "passed")], "...")[1]
  numeric <- looks_numeric(folded(values))
  if (any(numeric) && !(is.factor(x) && all(numeric))) {
    abort_misread(values, label, paste("The", role))
  }
  abort(
    "The ", role, " ", code(label), " is ", if (is.factor(x)) "a factor" else "text",
    ", with values such as ", listed(quoted(utils::head(values, 4))), ", but must be a number. ",
    if (any(numeric)) {
      paste("Recode it, for example as", code(paste0("as.numeric(as.character(", label, "))")))
    } else if (role %in% answer_roles) {
      paste0(
        "Recode it, for example as ", code(sprintf("as.numeric(%s == \"%s\")", label, success)),
        ", with the value that counts as 1"
      )
    } else {
      "Convert it to numbers"
    }, "."
  )
}

# as.numeric() would turn a number such as "1,5" into NA.
check_parses <- function(column) {
  x <- unclass(column$values)
  lost <- filled_values(unique(x[is.na(suppressWarnings(as.numeric(x)))]))
  lost <- lost[looks_numeric(folded(lost))]
  if (length(lost) > 0) abort_misread(lost, column$label, "The column")
}

# Stops at dates in text that do not start with the year, or with `iso` at any.
check_not_dates <- function(x, label, iso = FALSE) {
  values <- filled_values(unique(as.character(spaced(x, 1e4))))
  first <- if (iso) "\\d{1,4}" else "\\d\\d?"
  dates <- values[grepl(paste0("^", first, "([-/.])(\\d\\d?|[A-Za-z]{3})\\1\\d{2,4}\\b"), values)]
  if (length(dates) > length(values) / 2) {
    abort(
      code(label), " holds dates as text, such as ", listed(quoted(utils::head(dates, 2))), ". ",
      date_advice(label)
    )
  }
}

check_not_numbers <- function(x, label, what) {
  check_not_misread(unique(as.character(x)), label, is.factor(x), what)
}

# Stops if a covariate's categories are really numbers. Whole numbers in few levels may be either.
check_not_misread <- function(levels, label, is_factor, what = "The covariate") {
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
      values, label, what,
      if (what == "The covariate") {
        paste0(" If these are categories, write ", code(paste0("factor(", label, ")")), ".")
      }
    )
  }
  invisible(!is_factor)
}
