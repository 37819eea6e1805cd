# Notices. A result keeps each as a code with its facts, and words it only when it is shown.
#
# Saved results hold the codes and the names of the facts, so a released one is never renamed.
# Results of earlier releases hold a notice's `text` instead, which is shown as it is.

# `kind` is a name in `wordings`, and the facts are plain values that its text takes as arguments.
# `about` names the estimates or the outcome, where a result has several.
# Returns a list of one notice, so that c() joins notices and drops the NULL of an `if`.
notice <- function(kind, ..., about = "") list(list(kind = kind, facts = list(...), about = about))

# The notices that `find(i)` gives for each estimate, marked with that estimate's name.
notices_by_estimate <- function(names, find) {
  unlist(recursive = FALSE, lapply(seq_along(names), function(i) {
    lapply(find(i), replace, "about", names[i])
  }))
}

notice_kinds <- function(notices) pluck(notices, "kind", "")

has_notice <- function(result, kind) kind %in% notice_kinds(result$notices)

# The one table of wordings, which the words-on-*.R files fill.
wordings <- list()

# `text` is a string, or a function of a voice and the facts that returns a sentence's pieces.
# `advice` follows it on the console alone. A notice that `warns` is also an R warning.
# `footnote` is a function of a voice and `rows` (" for ...", or ""). It puts the notice under
# every table of the fit, and belongs to each notice that bears on trusting a number.
# `in_appendix` is FALSE where the body of a report already tells the same.
# `brief` is a few words for a cell of a table.
# `advises_test` is TRUE where the advice is a randomization test, which does not suit every fit.
wording <- function(text, advice = NULL, warns = FALSE, footnote = NULL, in_appendix = TRUE,
                    brief = NA_character_, advises_test = FALSE) {
  list(
    text = text, advice = advice, warns = warns, footnote = footnote, in_appendix = in_appendix,
    brief = brief, advises_test = advises_test
  )
}

# NULL if there is none, as for a saved notice that holds only its text.
wording_for <- function(kind) wordings[[kind %||% ""]]

# A voice says how variables, estimates and arms are named.
# The console uses the names in the code, and gives advice.
console_voice <- list(
  variable = code, estimates = identity, arm = function(arms) paste("arm", arms), advice = c
)

# A document uses labels, and has no use for R code.
document_voice <- function(trial) {
  list(
    variable = function(names) quoted_labels(trial, names),
    estimates = function(names) in_quotes(estimate_words(trial, names)),
    arm = function(arms) paste("the", arm_words(trial, arms), "arm"),
    advice = function(...) NULL,
    noun = function(kind) noun_words(trial, kind)
  )
}

notice_text <- function(notice, say = console_voice) {
  if (!is.null(notice$text)) {
    return(notice$text)
  }
  local_plain_numbers()
  entry <- wording_for(notice$kind)
  if (isFALSE(notice$advises)) say$advice <- none
  text <- if (is.function(entry$text)) do.call(entry$text, c(say = list(say), notice$facts))
  paste(c(paste(text %||% entry$text, collapse = ""), say$advice(entry$advice)), collapse = " ")
}

# Notices that say the same about several estimates become one, which names them all.
# Each text is named by its notice's kind.
texts_by_kind <- function(notices, say = console_voice) {
  texts <- vapply(notices, notice_text, "", say, USE.NAMES = FALSE)
  about <- subjects_by_text(notices, texts)
  first <- !duplicated(texts)
  names <- vapply(about, function(names) listed(say$estimates(names)[nzchar(names)], 4), "")
  stats::setNames(for_estimates(names, texts[first]), notice_kinds(notices)[first])
}

subjects_by_text <- function(notices, texts) {
  about <- split(lapply(notices, `[[`, "about"), factor(texts, unique(texts)))
  lapply(unname(about), function(names) unique(as.character(unlist(names))))
}

notice_texts <- function(notices, say = console_voice) unname(texts_by_kind(notices, say))

for_estimates <- function(names, texts) {
  paste0(ifelse(nzchar(names), paste0("For ", names, ": "), ""), texts)
}

# The first few texts of each kind, in a list by kind. Every index keeps its description.
shortened_by_kind <- function(texts, most) {
  kinds <- ifelse(names(texts) == "index", texts, names(texts))
  lapply(unname(split(unname(texts), factor(kinds, unique(kinds)))), shortened, most)
}

shortened <- function(texts, most) {
  if (length(texts) <= most) {
    return(texts)
  }
  texts[most] <- paste0(texts[most], " (", length(texts) - most, " more like this.)")
  texts[seq_len(most)]
}

# One warning for each kind, so that a fit of many estimates does not flood the console.
signal_warnings <- function(notices) {
  warnings <- Filter(function(notice) notice$warning %||% wording_for(notice$kind)$warns, notices)
  if (length(warnings) > 0) {
    for (texts in shortened_by_kind(texts_by_kind(warnings), 3)) warn(paste(texts, collapse = "\n"))
  }
}

# Signals a result's warnings, and returns it.
with_warnings <- function(result) {
  signal_warnings(result$notices)
  result
}

# The notices that a reader must see before trusting a number.
cautions <- function(notices) {
  Filter(function(notice) !is.null(wording_for(notice$kind)$footnote), notices)
}

# A footnote for each kind of caution, which names its rows. `column` is " of the ratio", say.
notice_footnotes <- function(trial, notices, column = "") {
  notices <- cautions(notices)
  kinds <- notice_kinds(notices)
  vapply(unique(kinds), USE.NAMES = FALSE, FUN.VALUE = "", function(kind) {
    rows <- paste0(column, footnote_rows(trial, notices[kinds == kind]))
    paste(wording_for(kind)$footnote(document_voice(trial), rows), collapse = "")
  })
}

footnote_rows <- function(trial, notices) {
  # An index's notice names it among its facts, and an earlier release's only in its text.
  subject <- function(notice) notice$facts[["index"]] %||% notice$about
  names <- unique(unlist(lapply(notices, subject)))
  if (length(trial$comparisons) == 1 || identical(names, "")) {
    ""
  } else if (is.null(names)) {
    " for some estimates"
  } else if (all(comparison_names(trial) %in% names)) {
    " for each estimate"
  } else {
    paste(" for", listed(in_quotes(estimate_words(trial, names)), 20))
  }
}

# The labels of estimates, or of outcomes, from their names on the console.
estimate_words <- function(trial, names) {
  outcomes <- trial$labels$outcomes
  keys <- key_words(trial, new_frame(comparison_keys(trial)))
  words <- c(joined_keys(keys), variable_words(trial, outcomes))
  first_known(words[match(names, c(comparison_names(trial), outcomes))], names)
}
