# The columns that the rows are grouped by: cluster, block, treatment and subgroup.

# A key has its `sql`, its `reference` and its `role`. The treatment has one for each of its parts,
# and is `coded` in SQL, so that two spellings of an arm fall in one group.
database_keys <- function(database, translator, where, ids) {
  keys <- list()
  for (role in names(Filter(Negate(is.null), ids))) {
    for (reference in ids[[role]]$parts %||% ids[role]) {
      inner <- translator$translate(reference, without_factor(reference$expr))
      key <- list(reference = reference, role = role, logical = is.logical(inner$example))
      if (role == "treatment") {
        key$coded <- code_in_database(database, where, reference, inner, role)
        key$sql <- key$coded$case(match(key$coded$values, key$coded$values))
      } else {
        uncast <- if (kind_of(inner$example) == "number") inner$column
        key$sql <- uncast %||% sql_selected(database, inner)
      }
      keys[[paste0("k", length(keys) + 1)]] <- key
    }
  }
  keys
}

# Text that is the same for equal values, whichever type the driver chose for them.
key_text <- function(x) {
  if (is.character(x) || inherits(x, c("integer64", "factor"))) {
    as.character(x)
  } else {
    ifelse(is.na(x) & !is.nan(x), NA, sprintf("%.17g", as.numeric(x) + 0))
  }
}

# The position among `found` of each of the groups.
match_groups <- function(groups, found) {
  known <- lapply(groups, key_text)
  identify <- function(table) do.call(paste, unname(Map(match, lapply(table, key_text), known)))
  match(identify(groups), identify(found))
}

# The keys that reached R with fewer digits or fewer distinct values than the database has, as a
# driver may deliver a 64-bit id or a time. `ranks` are the database's own.
blurred_keys <- function(groups, ranks) {
  blurred <- Map(function(key, rank) {
    is_long_number(key) || length(unique(key_text(key))) != max(as.numeric(rank))
  }, groups, ranks)
  names(groups)[unlist(blurred)]
}

# The engine takes each group once, so ids that are one but for their spaces must meet in SQL.
# Returns the rows with such keys rewritten, or NULL if there are none.
with_spellings_merged <- function(rows) {
  keys <- Map(function(key, values) {
    if (!is.null(key$coded) || !is_categorical(values) || is_as_is(key$reference$expr)) {
      return(key)
    }
    given <- unique(as.character(values[!is.na(values)]))
    counts <- rowsum(rows$groups$size, match(values, c(given, NA)))[seq_along(given)]
    meant <- commonest_spelling(clean_text(given), counts)
    shared <- meant %in% meant[duplicated(meant)] & nzchar(squished(meant))
    if (any(shared)) {
      if (!is.null(key$spellings)) check_listed(unlisted, key$reference$label)
      literals <- function(text) sql_value(rows$database, text)
      branches <- paste("WHEN", literals(given[shared]), "THEN", literals(meant[shared]))
      key$sql <- paste("CASE", key$sql, paste(branches, collapse = " "), "ELSE", key$sql, "END")
      key$sql <- rows$database$exact_text(key$sql)
      key$spellings <- list(spellings = clean_text(given[shared]), merged_into = meant[shared])
    }
    key
  }, rows$keys, rows$groups[names(rows$keys)])
  if (!identical(keys, rows$keys)) replace(rows, "keys", list(keys))
}

# The coding of each role, with one value for each group.
group_codings <- function(rows, ids) {
  coded <- Map(function(key, values) {
    if (!is.null(key$coded)) {
      check_listed(values, key$reference$label)
      key$coded$case <- NULL
      return(replace(key$coded, "values", list(key$coded$values[as.numeric(values)])))
    }
    if (key$logical) values <- values == 1
    values <- apply_factor(key$reference$expr, values, key$reference$env)
    utils::modifyList(code_column(values, key$reference, key$role), as.list(key$spellings))
  }, rows$keys, rows$groups[names(rows$keys)])
  roles <- pluck(rows$keys, "role", "")
  Map(function(reference, role) {
    own <- unname(coded[roles == role])
    if (!is.null(reference$parts)) cross_coded(own, reference$label) else own[1][[1]]
  }, ids, names(ids))
}

cluster_ids <- function(rows) rows$groups[[match("clusters", pluck(rows$keys, "role", ""))]]
