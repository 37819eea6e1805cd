# The words by which documents call variables, values and arms: the user's own, else a Stata or
# SPSS file's, else the names in the data.

default_nouns <- c(.persons = "persons", .clusters = "clusters", .blocks = "blocks")

check_labels <- function(labels) {
  named <- all(has_name(labels)) && !anyDuplicated(names(labels))
  if (!is.null(labels) && !(named && all(vapply(labels, is_label_entry, NA)))) {
    abort(
      "`labels` must be a list with one entry for each variable: its label, or its values' labels ",
      "by name, or both, as in list(y = \"Score\", sex = c(\"Sex\", f = \"Girls\", m = \"Boys\"))."
    )
  }
  as.list(labels)
}

is_label_entry <- function(entry) {
  is.character(entry) && length(entry) > 0 && isTRUE(all(nzchar(entry, keepNA = TRUE))) &&
    sum(!has_name(entry)) <= 1
}

has_name <- function(x) nzchar(names(x) %||% character(length(x)))

# Returns results, each of which has a `trial`, with the user's labels added to those of the data.
with_labels <- function(results, labels) {
  labels <- check_labels(labels)
  used <- unlist(lapply(results, function(x) c(x$trial$labels, x$trial$indices$part)))
  known <- c(used, source_column(sub("^-", "", used)), names(default_nouns))
  if (length(labels) > 0 && !any(names(labels) %in% known)) {
    warn("`labels` names none of the variables used, which are ", listed(code(unique(used))), ".")
  }
  lapply(results, function(result) {
    result$trial$own_labels <- labels
    if (!is.null(result$whole)) result$whole$trial$own_labels <- labels
    result
  })
}

# The column behind `factor(x)` and the like, which keep its meaning.
source_column <- function(name) {
  wrapper <- "^(haven::)?(factor|as[._]factor|ordered|as[.]numeric|as[.]character)[(]([^(),]+)[)]$"
  sub("^`([^`]*)`$", "\\1", sub(wrapper, "\\3", name))
}

own_entry <- function(trial, name) {
  entry <- trial$own_labels[[name]] %||% trial$own_labels[[source_column(name)]] %||% character()
  named <- has_name(entry)
  list(label = if (!all(named)) unname(entry[!named]), values = entry[named])
}

variable_words <- function(trial, names) {
  vapply(names, USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    column <- source_column(name)
    if (startsWith(name, "outcome_index(") && name %in% trial$indices$outcome) {
      column <- paste("Index of", listed(part_words(trial, name), 2))
    }
    one_line(own_entry(trial, name)$label %||% trial$column_labels[[column]]$label %||% column)
  })
}

part_words <- function(trial, index) {
  parts <- trial$indices$part[trial$indices$outcome == index]
  reversed <- grepl("^-[[:alnum:]._]+$", parts)
  paste0(variable_words(trial, substring(parts, 1 + reversed)), ifelse(reversed, " (reversed)", ""))
}

# The same for a covariate's term, which may be a product.
term_words <- function(trial, terms) {
  vapply(terms, USE.NAMES = FALSE, FUN.VALUE = "", function(term) {
    whole <- grepl("`|::|: ", term) || !is.null(trial$own_labels[[term]])
    parts <- if (whole) term else strsplit(term, ":", fixed = TRUE)[[1]]
    paste(variable_words(trial, parts), collapse = " \u00d7 ")
  })
}

# Values reach a fit as codes if they went through factor(), and otherwise as their value labels.
value_words <- function(trial, name, values, unlabelled = plain_words(values)) {
  stored <- trial$column_labels[[source_column(name)]]
  own <- own_entry(trial, name)$values
  codes <- as.character(stored$codes)
  texts <- as.character(stored$texts)
  one_line(first_known(
    own[values], own[codes[match(values, texts)]],
    if (name != source_column(name)) texts[match(values, codes)], unlabelled
  ))
}

first_known <- function(...) {
  unname(Reduce(function(a, b) ifelse(is.na(a), b, a), Filter(length, list(...))))
}

plain_words <- function(values) {
  first_known(c("FALSE" = "No", "TRUE" = "Yes")[values], values)
}

arm_words <- function(trial, arms) {
  treatment <- trial$labels$treatment
  words <- if (length(trial$arms) == 2 && all(folded(trial$arms) %in% bare_answers)) {
    ifelse(trial$arms == trial$control, "Control", "Treatment")
  } else if (!is.null(trial$factors)) {
    vapply(strsplit(trial$arms, " + ", fixed = TRUE), function(parts) {
      paste(variable_words(trial, parts), collapse = " + ")
    }, "") |> replace(trial$arms == trial$control, "Control")
  } else if (all(looks_numeric(trial$arms))) {
    ifelse(trial$arms == trial$control, "Control", paste("Arm", trial$arms))
  } else {
    trial$arms
  }
  words <- value_words(trial, treatment, trial$arms, words)
  (if (anyDuplicated(words)) one_line(trial$arms) else words)[match(arms, trial$arms)]
}

bare_answers <- c("0", "1", "false", "true", "no", "yes")

# What the persons, the clusters or the blocks are called, in the plural.
noun_words <- function(trial, kind) {
  key <- paste0(".", kind)
  one_line(own_entry(trial, key)$label %||% default_nouns[[key]])
}

tally_words <- function(trial, n, kind) {
  noun <- noun_words(trial, kind)
  paste(counted(n), ifelse(n == 1 & noun == kind, sub("s$", "", noun), noun))
}

has_clusters <- function(trial) !is.null(trial$labels$clusters) || !is.null(trial$labels$trials)

is_weighted <- function(trial) {
  trial$estimand != "individual" || !is.null(trial$labels$weights)
}

one_line <- function(text) gsub("[[:cntrl:]]+", " ", clean_text(text))

in_quotes <- function(text) paste0("\u201c", text, "\u201d")

level_words <- function(alpha) paste0(signif(100 * (1 - alpha), 6), "% CI")

# The columns that tell a result's rows apart, in words.
key_words <- function(trial, table) {
  keys <- list(
    outcome = variable_words(trial, table$outcome %||% rep(trial$labels$outcomes[1], nrow(table))),
    term = if (!is.null(table$term)) arm_words(trial, table$term),
    subgroup = if (!is.null(table$subgroup)) value_words(trial, trial$labels$by, table$subgroup)
  )
  varies <- vapply(keys, function(key) any(key != key[1]), NA)
  keys[if (any(varies)) varies else "outcome"]
}

joined_keys <- function(keys) do.call(paste, c(unname(keys), sep = ", "))
