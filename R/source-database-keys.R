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
        key$coded <- code_in_database(database, where, reference, inner, merge_lookalikes = TRUE)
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

# The coding of each role, with one value for each group.
group_codings <- function(rows, ids) {
  coded <- Map(function(key, values) {
    if (!is.null(key$coded)) {
      check_listed(values, key$reference$label)
      key$coded$case <- NULL
      return(replace(key$coded, "values", list(key$coded$values[as.numeric(values)])))
    }
    if (key$logical) values <- values == 1
    code_column(apply_factor(key$reference$expr, values, key$reference$env), key$reference$label)
  }, rows$keys, rows$groups[names(rows$keys)])
  roles <- pluck(rows$keys, "role", "")
  Map(function(reference, role) {
    own <- unname(coded[roles == role])
    if (!is.null(reference$parts)) cross_coded(own, reference$label) else own[1][[1]]
  }, ids, names(ids))
}

cluster_ids <- function(rows) rows$groups[[match("clusters", pluck(rows$keys, "role", ""))]]
