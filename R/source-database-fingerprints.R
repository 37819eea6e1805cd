# Numbers by which update() notices that a table has changed. All are sums of whole numbers, which
# do not depend on the order in which a database adds them.
#
# The census sees only the subset, and knows rows only by their group. So a name also says what else
# its number depends on, as in "arm by school where grade > 2", and is compared only with itself.

# A value as a whole number below a million, which keeps about five digits of an ordinary one.
print_sql <- function(value) {
  sprintf("SUM(FLOOR(%1$s / (ABS(%1$s) + 1.0e1) * 5.0e5) + 5.0e5)", value)
}

database_fingerprints <- function(rows, roles, ids) {
  # An expression that refers to a long vector may mean something else next time.
  written <- function(reference) {
    expr <- with_values(reference$expr, reference$env, roles$columns)
    if (all(all.vars(expr) %in% roles$columns)) deparse1(expr, backtick = is.call(expr)) else NA
  }
  references <- Filter(Negate(is.null), rows$references)
  values <- vapply(references, function(reference) as.character(written(reference)), "")
  sums <- rows$groups[paste0("print_", names(references))]
  keys <- setdiff(names(Filter(Negate(is.null), ids)), "clusters")
  outcome <- startsWith(names(references), "y")
  by_cluster <- c(lapply(ids[keys], function(id) rows$groups$size * id_prints(id)), sums[outcome])
  cluster <- id_prints(ids$clusters)
  prints <- c(vapply(sums, whole_print, 0), vapply(by_cluster, whole_print, 0, cluster))
  joined <- function(x, word, y) ifelse(is.na(x) | is.na(y), NA, paste(x, word, y))
  names <- c(values, joined(
    c(unlist(lapply(roles$ids[keys], written)), values[outcome]), "by", written(roles$ids$clusters)
  ))
  if (!is.null(roles$subset)) names <- joined(names, "where", written(roles$subset))
  stats::setNames(prints, names)[!is.na(names)]
}

print_modulus <- 67108859

whole_print <- function(x, multipliers = 1) {
  sum((x %% print_modulus * multipliers) %% print_modulus, na.rm = TRUE) %% print_modulus
}

# A number for each group's id, from its place among the ids and from its name.
id_prints <- function(coded) {
  distinct <- sort(unique(coded$values))
  spelled <- if (length(distinct) <= most_covariate_columns) {
    vapply(id_names(coded, distinct), function(name) sum(as.numeric(charToRaw(name))), 0)
  }
  prints <- ((seq_along(distinct) * 7919 + (spelled %||% 0)) %% print_modulus)^2 %% print_modulus
  unname(prints[match(coded$values, distinct)])
}
