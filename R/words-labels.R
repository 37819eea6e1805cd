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
  labels <- as.list(labels)
  meant <- intersect(paste0(names(labels), "s"), c(names(default_nouns), ".measures"))
  if (length(meant) > 0) {
    warn("`labels` has ", code(sub("s$", "", meant[1])), ". Did you mean ", code(meant[1]), "?")
  }
  renamed <- labels[[".measures"]]
  if (!all(has_name(renamed), names(renamed) %in% measure_names())) {
    abort(
      "`.measures` must name the measures that it renames, as in c(\"risk ratio\" = ",
      "\"prevalence ratio\"). They are ", listed(quoted(measure_names()), 20), "."
    )
  }
  labels
}

is_label_entry <- function(entry) {
  is.character(entry) && length(entry) > 0 && isTRUE(all(nzchar(entry, keepNA = TRUE))) &&
    sum(!has_name(entry)) <= 1
}

has_name <- function(x) nzchar(names(x) %||% character(length(x)))

# Returns results, each of which has a `trial`, with the user's labels added to those of the data.
with_labels <- function(results, labels) {
  if (length(results) == 0) {
    return(results)
  }
  labels <- check_labels(labels)
  used <- unlist(lapply(results, function(x) {
    trial <- x$trial
    c(
      trial$labels, trial$indices$part, names(trial$factors), family_of(trial)$further_variables,
      lapply(trial$splits, `[[`, "labels"), trial$pseudo$columns
    )
  }))
  used <- c(used, unquoted(unlist(lapply(Filter(is.character, used), term_columns))))
  known <- c(used, source_column(sub("^-", "", used)), names(default_nouns), ".measures")
  if (length(labels) > 0 && !any(names(labels) %in% known)) {
    warn("`labels` names none of the variables used, which are ", listed(code(unique(used))), ".")
  }
  trials <- lapply(results, function(x) replace(x$trial, "own_labels", list(labels)))
  added <- list(own_labels = labels, suffixes = name_suffixes(trials))
  lapply(results, function(result) {
    result$trial[names(added)] <- added
    for (part in intersect(c("whole", "source"), names(result))) {
      result[[part]]$trial[names(added)] <- added
    }
    result
  })
}

# Rows, columns and panels are keyed by their words, so no two things may have the same ones.
# Where they would, each is followed by its key: its name, or its value in the data.
told_apart <- function(words, keys) {
  distinct <- words[!duplicated(paste(words, keys, sep = "\n"))]
  shared <- words %in% distinct[duplicated(distinct)] & !is.na(words) & words != keys
  replace(words, shared, paste0(words, " (", one_line(keys), ")")[shared])
}

# What follows the label of each variable that shares it with another in some trials.
name_suffixes <- function(trials) {
  names <- lapply(trials, function(trial) {
    used <- c(unlist(trial$labels), sub("^-", "", trial$indices$part))
    unique(c(used, unlist(lapply(trial$labels$covariates, term_parts, trial))))
  })
  labels <- unlist(Map(variable_words, lapply(trials, replace, "suffixes", list(list())), names))
  names <- unlist(names, use.names = FALSE)
  words <- told_apart(labels, source_column(names))
  # `x` and `factor(x)` are one variable, unless both have rows of results.
  for (role in c("outcomes", "by")) {
    own <- names %in% unlist(lapply(trials, function(trial) trial$labels[[role]]))
    words[own] <- told_apart(words[own], names[own])
  }
  as.list(stats::setNames(substring(words, nchar(labels) + 1), names)[words != labels])
}

# The column behind `factor(x)` and the like, which keep its meaning.
source_column <- function(name) {
  wrapper <- "^(haven::)?(factor|as[._]factor|ordered|as[.]numeric|as[.]character)"
  wrapper <- paste0(wrapper, "[(]([^(),]+|`[^`]+`)[)]$")
  name <- sub("^I[(]([[:alnum:]._]+|`[^`]+`)[)]$", "\\1", name)
  unquoted(sub(surv_pattern, "\\3", sub(wrapper, "\\3", name)))
}

# A time to an event goes by the name and the label of its event.
surv_pattern <- "^(survival::)?Surv[(]([[:alnum:]._]+|`[^`]+`), ([[:alnum:]._]+|`[^`]+`)[)]$"

# The columns of the time and the event, or NULL.
surv_columns <- function(name) {
  if (grepl(surv_pattern, name)) unquoted(regmatches(name, regexec(surv_pattern, name))[[1]][3:4])
}

# The columns whose combinations `interaction(a, b)` or `paste(a, b)` stands for, or else NULL.
crossed_columns <- function(name) {
  call <- if (any(startsWith(name, c("interaction(", "paste(", "paste0(")))) {
    tryCatch(as.list(str2lang(name)), error = function(cause) NULL)
  }
  parts <- call[-1][!has_name(call[-1])]
  if (length(parts) > 1 && all(vapply(parts, is.name, NA))) paste(parts)
}

# A name in backticks is R code, in which a line break is written as an escape.
unquoted <- function(names) {
  names <- as.character(names)
  for (i in grep("^`[^`]+`$", names)) {
    inner <- gsub("`", "", names[i], fixed = TRUE)
    escaped <- grepl("\\", inner, fixed = TRUE)
    names[i] <- if (escaped) tryCatch(paste(str2lang(names[i])), error = \(cause) inner) else inner
  }
  names
}

# All that is known of how to call a variable, with the user's words in place of the file's: its
# `label`, the user's labels of its `values`, and the file's `codes` with their `texts`.
label_record <- function(trial, name) {
  column <- source_column(name)
  record <- as.list(trial$column_labels[[column]])
  own <- trial$own_labels[[name]] %||% trial$own_labels[[column]] %||% character()
  named <- has_name(own)
  if (!all(named)) record$label <- unname(own[!named])
  replace(record, "values", list(own[named]))
}

quoted_labels <- function(trial, names) in_quotes(variable_words(trial, names))

variable_words <- function(trial, names, with_unit = TRUE) {
  if (length(names) == 0) {
    return(character())
  }
  trial$suffixes <- trial$suffixes %||% name_suffixes(list(trial))
  vapply(names, USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    column <- source_column(name)
    if (startsWith(name, "outcome_index(") && name %in% trial$indices$outcome) {
      column <- paste("Index of", listed(part_words(trial, name), 2))
    }
    crossed <- crossed_columns(name)
    if (length(crossed) > 0) column <- paste(variable_words(trial, crossed), collapse = " \u00d7 ")
    label <- label_record(trial, name)$label %||% column
    paste0(
      one_line(label), if (with_unit) unit_suffix(trial, name, label),
      trial$suffixes[[name]] %||% trial$suffixes[[column]]
    )
  })
}

# The `unit` or the `calendar` of variables that are times, and NA for others; see time_record().
time_field <- function(trial, names, field) {
  vapply(unquoted(names), USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    trial$column_labels[[name]][[field]] %||% NA_character_
  })
}

# A date needs a unit only as an outcome, for the effects on it.
unit_suffix <- function(trial, name, label) {
  unit <- time_field(trial, name, "unit")
  needed <- is.na(time_field(trial, name, "calendar")) || name %in% trial$labels$outcomes
  if (!is.na(unit) && needed && !grepl(unit, tolower(label))) paste0(" (", unit, ")")
}

part_words <- function(trial, index) {
  parts <- trial$indices$part[trial$indices$outcome == index]
  reversed <- grepl("^-[[:alnum:]._]+$", parts)
  paste0(variable_words(trial, substring(parts, 1 + reversed)), ifelse(reversed, " (reversed)", ""))
}

# The same for a covariate's term, which may be a product.
term_words <- function(trial, terms) {
  trial$suffixes <- trial$suffixes %||% name_suffixes(list(trial))
  vapply(terms, USE.NAMES = FALSE, FUN.VALUE = "", function(term) {
    paste(variable_words(trial, term_parts(term, trial)), collapse = " \u00d7 ")
  })
}

term_parts <- function(term, trial) {
  whole <- grepl("::|: ", gsub("`[^`]*`", "", term)) || !is.null(trial$own_labels[[term]])
  if (whole) term else regmatches(term, gregexpr("(`[^`]*`|[^:])+", term, perl = TRUE))[[1]]
}

# `among` are all the values from which these must be told apart.
value_words <- function(trial, name, values, unlabelled = plain_words(among), among = values) {
  told_apart(labelled_values(trial, name, among, unlabelled), among)[match(values, among)]
}

subgroup_words <- function(trial, subgroups) {
  among <- unique(pluck(trial$comparisons, "subgroup", ""))
  value_words(trial, trial$labels$by, subgroups, among = among)
}

# Values reach a fit as their value labels, or as codes if they went through factor() or if two of
# them have one label.
labelled_values <- function(trial, name, values, unlabelled) {
  stored <- label_record(trial, name)
  own <- stored$values
  codes <- as.character(stored$codes)
  # factor() writes a code as the session's options said when the fit was made.
  written <- match(stored$codes, suppressWarnings(as.numeric(chartr(",", ".", values))))
  if (name != source_column(name)) codes <- first_known(values[written], codes)
  texts <- as.character(stored$texts)
  coded <- name != source_column(name) || anyDuplicated(texts[codes %in% values]) > 0
  one_line(first_known(
    own[values], own[codes[match(values, texts)]],
    if (coded) texts[match(values, codes)], unlabelled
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
  value_words(trial, treatment, arms, words, among = trial$arms)
}

bare_answers <- c("0", "1", "false", "true", "no", "yes")

# What the persons, the clusters or the blocks are called, in the plural.
noun_words <- function(trial, kind) {
  key <- paste0(".", kind)
  one_line(label_record(trial, key)$label %||% default_nouns[[key]])
}

tally_words <- function(trial, n, kind) {
  noun <- noun_words(trial, kind)
  paste(counted(n), ifelse(n == 1, singular(noun), noun))
}

singular_endings <- c(
  "children$" = "child", "people$" = "person", "(\\b|wo)men$" = "\\1man", "([^aeiou])ies$" = "\\1y",
  "strata$" = "stratum", "(ss|sh|[^e]ch|x|campus)es$" = "\\1", "([^su])s$" = "\\1"
)

# Users give nouns in the plural, as "classes" or "heads of household".
singular <- function(noun) {
  head <- sub(" (of|in|with|at|for|under|aged|who) .*| [(].*", "", noun)
  ending <- Find(function(ending) grepl(ending, head, perl = TRUE), names(singular_endings))
  if (is.null(ending)) {
    return(noun)
  }
  rest <- substring(noun, nchar(head) + 1)
  paste0(sub(ending, singular_endings[[ending]], head, perl = TRUE), rest)
}

has_clusters <- function(trial) !is.null(trial$labels$clusters) || !is.null(trial$labels$trials)

is_weighted <- function(trial) {
  trial$estimand != "individual" || !is.null(trial$labels$weights)
}

one_line <- function(text) gsub("[[:cntrl:]]+", " ", clean_text(text))

in_quotes <- function(text) sprintf("\u201c%s\u201d", text)

level_words <- function(alpha, noun = "CI") {
  paste0(as_text(signif(100 * (1 - alpha), 6)), "% ", noun)
}

# The columns that tell a result's rows apart, in words.
key_words <- function(trial, table) {
  keys <- list(
    outcome = variable_words(trial, table$outcome %||% rep(trial$labels$outcomes[1], nrow(table))),
    term = if (!is.null(table$term)) arm_words(trial, table$term),
    subgroup = if (!is.null(table$subgroup)) subgroup_words(trial, table$subgroup)
  )
  varies <- vapply(keys, function(key) any(key != key[1]), NA)
  keys[if (any(varies)) varies else "outcome"]
}

joined_keys <- function(keys) do.call(paste, c(unname(keys), sep = ", "))
